//! What each learner offers beyond the common trait.

use sondage_learners::{
    AverageLearner, AverageLearner1D, BalancingLearner, CenteringLearner, DataSaver, IntegratorLearner, Interpolant,
    Learner, Learner1D, LearnerND, MeanPoint, SequenceLearner,
};

use crate::boundary::set_last_error;

pub trait Embedded: Learner + Send {
    fn duplicate(&self) -> Box<dyn Embedded>;

    /// The result of this kind of learner that is called `name`.
    fn result(&mut self, name: &str) -> Option<Vec<f64>>;

    /// Calls `query`, if the learner interpolates.
    fn interpolant(&mut self, _query: &mut dyn FnMut(&mut dyn Interpolant)) {}

    /// A copy of a balancing learner's child.
    fn child(&self, _index: usize) -> Option<Box<dyn Embedded>> {
        None
    }
}

impl Clone for Box<dyn Embedded> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

macro_rules! duplicate {
    () => {
        fn duplicate(&self) -> Box<dyn Embedded> {
            Box::new(self.clone())
        }
    };
}

macro_rules! interpolates {
    () => {
        fn interpolant(&mut self, query: &mut dyn FnMut(&mut dyn Interpolant)) {
            query(self);
        }
    };
}

impl Embedded for Learner1D {
    duplicate!();
    interpolates!();

    fn result(&mut self, _: &str) -> Option<Vec<f64>> {
        None
    }
}

impl Embedded for LearnerND {
    duplicate!();
    interpolates!();

    fn result(&mut self, name: &str) -> Option<Vec<f64>> {
        (name == "cells").then(|| self.cells().into_iter().map(|row| row as f64).collect())
    }
}

impl Embedded for IntegratorLearner {
    duplicate!();

    fn result(&mut self, name: &str) -> Option<Vec<f64>> {
        match name {
            "integral" => Some(self.integral()),
            "error" => Some(self.error()),
            _ => None,
        }
    }
}

impl Embedded for AverageLearner {
    duplicate!();

    fn result(&mut self, name: &str) -> Option<Vec<f64>> {
        match name {
            "mean" => Some(vec![self.mean()]),
            "std" => Some(vec![self.std()]),
            "standard_error" => Some(vec![self.standard_error()]),
            _ => None,
        }
    }
}

impl Embedded for AverageLearner1D {
    duplicate!();
    interpolates!();

    fn result(&mut self, name: &str) -> Option<Vec<f64>> {
        let column: fn(&MeanPoint) -> f64 = match name {
            "at" => |point| point.x,
            "mean" => |point| point.mean,
            "std" => |point| point.std,
            "standard_error" => |point| point.standard_error,
            _ => return None,
        };
        Some(self.means().iter().map(column).collect())
    }
}

impl Embedded for SequenceLearner {
    duplicate!();

    fn result(&mut self, name: &str) -> Option<Vec<f64>> {
        (name == "results").then(|| self.results().unwrap_or_default())
    }
}

impl Embedded for CenteringLearner {
    duplicate!();

    fn result(&mut self, name: &str) -> Option<Vec<f64>> {
        let report = self.report();
        Some(match name {
            "center" => report.center,
            "center_feasible" => report.center_feasible.into_iter().map(f64::from).collect(),
            "feasible_point" => report.feasible_point.unwrap_or_default(),
            "volume" => vec![report.volume],
            "ln_volume" => vec![report.ln_volume],
            "volume_interval" => report.volume_interval.into_iter().flatten().collect(),
            "reliable" => {
                set_last_error(report.doubt.as_deref().unwrap_or_default());
                vec![f64::from(report.reliable)]
            }
            "radius" => vec![report.proposal.radius],
            "shape" => report.proposal.shape,
            _ => return None,
        })
    }
}

impl Embedded for BalancingLearner<Box<dyn Embedded>> {
    duplicate!();

    fn result(&mut self, _: &str) -> Option<Vec<f64>> {
        None
    }

    fn child(&self, index: usize) -> Option<Box<dyn Embedded>> {
        self.children().get(index).cloned()
    }
}

impl Embedded for DataSaver<Box<dyn Embedded>> {
    duplicate!();

    fn result(&mut self, name: &str) -> Option<Vec<f64>> {
        self.query(|inner| inner.result(name))
    }

    fn interpolant(&mut self, query: &mut dyn FnMut(&mut dyn Interpolant)) {
        self.query(|inner| inner.interpolant(query));
    }

    fn child(&self, index: usize) -> Option<Box<dyn Embedded>> {
        self.inner().child(index)
    }
}
