//! The learners behind a job, by their own types, for what the common trait does not offer.

use sondage_learners::{
    AverageLearner, AverageLearner1D, CenteringLearner, IntegratorLearner, Interpolant, Learner, Learner1D, LearnerND,
    SequenceLearner,
};

use crate::job::Var;

/// The learner of one combination of parameters. It has the job's own inputs and the values that steer.
pub struct Part {
    /// The value of each `--param` that has several.
    pub labels: Vec<(String, f64)>,
    /// The axes: the `--var` flags, or the box around a hull.
    pub vars: Vec<Var>,
    pub method: Method,
}

pub enum Method {
    Line(Box<Learner1D>),
    Mesh(Box<LearnerND>),
    Integral(Box<IntegratorLearner>),
    Mean(Box<AverageLearner>),
    MeanCurve(Box<AverageLearner1D>),
    Sweep(Box<SequenceLearner>),
    Center(Box<CenteringLearner>),
}

impl Method {
    pub fn learner(&mut self) -> &mut dyn Learner {
        match self {
            Self::Line(learner) => &mut **learner,
            Self::Mesh(learner) => &mut **learner,
            Self::Integral(learner) => &mut **learner,
            Self::Mean(learner) => &mut **learner,
            Self::MeanCurve(learner) => &mut **learner,
            Self::Sweep(learner) => &mut **learner,
            Self::Center(learner) => &mut **learner,
        }
    }

    pub fn interpolant(&mut self) -> Option<&mut dyn Interpolant> {
        match self {
            Self::Line(learner) => Some(&mut **learner),
            Self::Mesh(learner) => Some(&mut **learner),
            Self::MeanCurve(learner) => Some(&mut **learner),
            Self::Integral(_) | Self::Mean(_) | Self::Sweep(_) | Self::Center(_) => None,
        }
    }
}
