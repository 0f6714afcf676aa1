//! Builds a job's learner, with its wrappers, and takes it apart again.

use sondage_learners::{
    Average1DOptions, AverageLearner, AverageLearner1D, AverageOptions, BalancingLearner, CenteringLearner, DataSaver,
    IntegratorLearner, IntegratorOptions, Learner, Learner1D, Learner1DOptions, Learner2D, Learner2DOptions, LearnerND,
    LearnerNDOptions, OptionError, SequenceLearner, VolumeMethod,
};

use super::loss::{LossFlag, MeshLoss};
use super::{Method, Part, Problem};
use crate::error::{Error, Result};
use crate::job::{Task, Volume};

/// `--seed N` starts an average's seeds at N times this, so that runs with different N share no sample.
const SEEDS_PER_STREAM: u64 = 1_000_000;

/// A job's learner as the run loop sees it.
pub trait Model: Learner + Send {
    /// The learners inside, each with its labels.
    fn unwrap(self: Box<Self>) -> Vec<(Vec<f64>, Method)>;
}

macro_rules! plain_models {
    ($($variant:ident($learner:ty)),*) => {$(
        impl Model for $learner {
            fn unwrap(self: Box<Self>) -> Vec<(Vec<f64>, Method)> {
                vec![(Vec::new(), Method::$variant(self))]
            }
        }
    )*};
}
plain_models!(
    Line(Learner1D),
    Mesh(LearnerND),
    Integral(IntegratorLearner),
    Mean(AverageLearner),
    MeanCurve(AverageLearner1D),
    Sweep(SequenceLearner),
    Center(CenteringLearner)
);

impl Model for DataSaver<Box<dyn Model>> {
    fn unwrap(self: Box<Self>) -> Vec<(Vec<f64>, Method)> {
        self.into_inner().unwrap()
    }
}

impl Model for BalancingLearner<Box<dyn Model>> {
    fn unwrap(self: Box<Self>) -> Vec<(Vec<f64>, Method)> {
        let labels: Vec<_> = (0..self.children().len()).map(|child| self.labels(child).to_vec()).collect();
        let methods = self.into_children().into_iter().flat_map(Model::unwrap).map(|(_, method)| method);
        labels.into_iter().zip(methods).collect()
    }
}

/// A refusal in the words of the command line.
impl From<OptionError> for Error {
    fn from(error: OptionError) -> Self {
        let flag = match error.option() {
            "bounds" | "axes" => "var".to_owned(),
            "rel_tol" => "rtol".to_owned(),
            "abs_tol" => "atol".to_owned(),
            "break_points" => "break".to_owned(),
            "max_evals" => "points".to_owned(),
            "hull" | "loss" | "start" | "outputs" | "anisotropic" => error.option().to_owned(),
            option if option.starts_with("min_") || option.starts_with("max_") => option.replace('_', "-"),
            _ => return Self::input(error),
        };
        Self::input(format!("--{flag}: {}", error.problem()))
    }
}

/// Applies a setting if its flag was given.
fn given<O, T>(options: O, flag: Option<T>, set: impl FnOnce(O, T) -> O) -> O {
    match flag {
        Some(value) => set(options, value),
        None => options,
    }
}

impl Problem<'_> {
    /// The empty learner for a function with `outputs` values.
    pub fn model(&self, outputs: usize) -> Result<Box<dyn Model>> {
        let (flags, steering) = (&self.job.flags, self.steering(outputs)?);
        let labels: Vec<_> = self.labels().map(|param| (&param.name, param.values.clone())).collect();
        let model: Box<dyn Model> = if labels.is_empty() {
            self.plain(steering)?
        } else {
            let balanced = BalancingLearner::from_product(&labels, |_| self.plain(steering))?;
            Box::new(balanced.with_strategy(flags.strategy.unwrap_or_default()))
        };
        Ok(if flags.store.is_empty() { model } else { Box::new(DataSaver::new(model, flags.store.clone())) })
    }

    /// The learners inside `model`.
    pub fn parts(&self, model: Box<dyn Model>) -> Vec<Part> {
        let part = |(labels, method): (Vec<f64>, Method)| {
            let labels = self.labels().map(|param| param.name.clone()).zip(labels).collect();
            Part { labels, vars: self.vars.clone(), method }
        };
        model.unwrap().into_iter().map(part).collect()
    }

    fn plain(&self, outputs: usize) -> Result<Box<dyn Model>> {
        Ok(match (self.job.task, self.vars.len()) {
            (Task::Sample, 1) => Box::new(self.line(outputs)?),
            (Task::Sample, _) => Box::new(self.mesh(outputs)?),
            (Task::Integrate, _) => Box::new(self.integrator(outputs)?),
            (Task::Average, 0) => Box::new(self.mean()?),
            (Task::Average, _) => Box::new(self.mean_curve()?),
            (Task::Sweep, _) => {
                let rows = self.table.as_ref().map(|table| table.numbers.clone()).unwrap_or_default();
                Box::new(SequenceLearner::new(self.inputs[..self.inputs.len() - 1].to_vec(), rows, outputs)?)
            }
            (Task::Center, _) => Box::new(self.centering(outputs)?),
        })
    }

    /// Refuses the first of `flags` that was given.
    fn refuse(&self, flags: &[&str], unless: &str) -> Result<()> {
        match self.job.settings().iter().find(|(flag, _)| flags.contains(&flag.as_str())) {
            Some((flag, _)) => Err(Error::input(format!("--{flag} needs {unless}"))),
            None => Ok(()),
        }
    }

    fn line(&self, outputs: usize) -> Result<Learner1D> {
        self.refuse(&["hull", "anisotropic", "max-cells"], "two or more variables")?;
        let flags = &self.job.flags;
        let loss = LossFlag::new(flags.loss.as_deref()).for_line()?;
        let options = Learner1DOptions::default().with_outputs(outputs).with_loss(loss);
        let options = given(options, flags.min_spacing, Learner1DOptions::with_min_spacing);
        let options = given(options, flags.max_spacing, Learner1DOptions::with_max_spacing);
        Ok(Learner1D::new(self.vars[0].axis, options)?)
    }

    fn mesh(&self, outputs: usize) -> Result<LearnerND> {
        let flags = &self.job.flags;
        macro_rules! options {
            ($options:ident) => {{
                let options = $options::default().with_outputs(outputs);
                let options = given(options, flags.min_spacing, $options::with_min_spacing);
                let options = given(options, flags.max_spacing, $options::with_max_spacing);
                let options = given(options, flags.max_cells, $options::with_max_cells);
                given(options, self.table.as_ref().map(|hull| hull.numbers.clone()), $options::with_hull)
            }};
        }
        match LossFlag::new(flags.loss.as_deref()).for_mesh(self.vars.len())? {
            MeshLoss::Any(loss) => {
                let options = options!(LearnerNDOptions).with_loss(loss).with_anisotropic(flags.anisotropic);
                Ok(LearnerND::new(self.vars.iter().map(|var| var.axis), options)?)
            }
            MeshLoss::Plane(loss) => {
                self.refuse(&["anisotropic"], "a loss that works in any dimension, such as surface")?;
                let options = options!(Learner2DOptions).with_loss(loss);
                Ok(Learner2D::new([self.vars[0].axis, self.vars[1].axis], options)?.into())
            }
        }
    }

    fn integrator(&self, outputs: usize) -> Result<IntegratorLearner> {
        let (flags, axis) = (&self.job.flags, self.vars[0].axis);
        let options = IntegratorOptions::default().with_outputs(outputs).with_break_points(flags.breaks.clone());
        // An absolute tolerance that is given alone must not be overruled by the default relative one.
        let options = given(options, flags.rtol.or(flags.atol.map(|_| 0.0)), IntegratorOptions::with_rel_tol);
        let options = given(options, flags.atol, IntegratorOptions::with_abs_tol);
        let options = given(options, flags.points, IntegratorOptions::with_max_evals);
        Ok(IntegratorLearner::new(axis.low(), axis.high(), options)?)
    }

    fn first_seed(&self) -> u64 {
        // Seeds stay whole numbers in an `f64`; formulas mix in all the bits of --seed besides.
        self.job.flags.seed.unwrap_or(0) % (1 << 32) * SEEDS_PER_STREAM
    }

    fn mean(&self) -> Result<AverageLearner> {
        self.refuse(&["loss", "min-spacing", "max-spacing", "max-samples"], "a --var, for a mean curve")?;
        let flags = &self.job.flags;
        let options = AverageOptions::default().with_first_seed(self.first_seed());
        let options = given(options, flags.rtol, AverageOptions::with_rel_tol);
        let options = given(options, flags.atol, AverageOptions::with_abs_tol);
        Ok(AverageLearner::new(given(options, flags.min_samples, AverageOptions::with_min_samples))?)
    }

    fn mean_curve(&self) -> Result<AverageLearner1D> {
        let flags = &self.job.flags;
        let mut options = Average1DOptions::default().with_first_seed(self.first_seed());
        if flags.loss.is_some() {
            options = options.with_loss(LossFlag::new(flags.loss.as_deref()).for_line()?);
        }
        let options = given(options, flags.rtol, Average1DOptions::with_rel_tol);
        let options = given(options, flags.atol, Average1DOptions::with_abs_tol);
        let options = given(options, flags.min_spacing, Average1DOptions::with_min_spacing);
        let options = given(options, flags.max_spacing, Average1DOptions::with_max_spacing);
        let options = given(options, flags.min_samples, Average1DOptions::with_min_samples);
        let options = given(options, flags.max_samples, Average1DOptions::with_max_samples);
        Ok(AverageLearner1D::new(self.vars[0].axis, options)?)
    }

    /// One design centering, with its share of `--points`.
    pub fn centering(&self, outputs: usize) -> Result<CenteringLearner> {
        let flags = &self.job.flags;
        let options = self.lp.as_ref().map(|lp| lp.options.clone()).unwrap_or_default().with_outputs(outputs);
        let options = given(options, flags.points, |options, all| options.with_max_evals(all / self.combinations()));
        let options = given(options, flags.seed, |options, seed| options.with_seed(seed));
        let options = given(options, flags.population, |options, size| options.with_population(size));
        let options = given(options, flags.volume, |options, volume| match volume {
            Volume::Classic => options.with_volume(VolumeMethod::Classic),
            Volume::Importance => options.with_volume(VolumeMethod::Importance),
        });
        Ok(CenteringLearner::new(&flags.start, options)?)
    }
}
