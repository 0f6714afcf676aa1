//! The learner of one mean.

use super::indices::{FreeIndices, check_first_seed, whole_number};
use super::moments::Moments;
use super::tolerance::Tolerance;
use crate::{Batch, Finish, Learner, Ledger, OptionError, Supply, TellError};

/// With this many results and no finite one, more are not worth their cost.
const HOPELESS: usize = 1000;
/// So many zeros alone are taken for a mean of 0, and not for the absence of a rare event.
const ZEROS_TO_BELIEVE: usize = 1000;

pub(super) fn nothing_finite(results: usize) -> Finish {
    Finish::Failed(format!("none of {results} results is finite; check the function"))
}

/// The settings of an [`AverageLearner`].
#[derive(Clone, Debug)]
#[must_use]
pub struct AverageOptions {
    tolerance: Tolerance,
    min_samples: usize,
    first_seed: u64,
}

impl Default for AverageOptions {
    fn default() -> Self {
        Self { tolerance: Tolerance::default(), min_samples: 50, first_seed: 0 }
    }
}

impl AverageOptions {
    /// A standard error that is small enough. Default: 0, for none.
    pub fn with_abs_tol(self, absolute: f64) -> Self {
        Self { tolerance: Tolerance { absolute, ..self.tolerance }, ..self }
    }

    /// A standard error that is small enough, as a share of the mean. Meeting either tolerance is enough; a mean of
    /// zero needs the absolute one. Default: 0, for none.
    pub fn with_rel_tol(self, relative: f64) -> Self {
        Self { tolerance: Tolerance { relative, ..self.tolerance }, ..self }
    }

    /// The loss is infinite below this many finite results; at least 2. An outcome that is rarer than one in so many
    /// can be missed altogether. Default: 50.
    pub fn with_min_samples(self, min_samples: usize) -> Self {
        Self { min_samples, ..self }
    }

    /// The seed to count up from; at most 2^52. Default: 0.
    pub fn with_first_seed(self, first_seed: u64) -> Self {
        Self { first_seed, ..self }
    }
}

/// Finds the mean of a random variable. A point is a seed: a whole number that selects the function's random stream.
///
/// The loss is the standard error over the tolerance, and at 1 the learner has converged. With no tolerance it is the
/// standard error, and the learner goes on for ever. Non-finite results are stored, and left out of the mean.
///
/// ```
/// use sondage_learners::{AverageLearner, AverageOptions, Batch, Learner, Supply};
///
/// let mut learner = AverageLearner::new(AverageOptions::default().with_abs_tol(0.05))?;
/// let mut batch = Batch::new();
/// while learner.ask(1, &mut batch) == Supply::Full {
///     let seed = batch.point(0)[0];
///     learner.tell(&[seed], &[3.0 + (seed * seed).sin()])?;
/// }
/// assert!(learner.standard_error() <= 0.05 && (learner.mean() - 3.0).abs() < 0.15);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct AverageLearner {
    options: AverageOptions,
    ledger: Ledger,
    moments: Moments,
    seeds: FreeIndices,
}

impl AverageLearner {
    /// A learner with no data.
    ///
    /// Errors: an option is out of range.
    pub fn new(options: AverageOptions) -> Result<Self, OptionError> {
        options.tolerance.check()?;
        check_first_seed(options.first_seed)?;
        if options.min_samples < 2 {
            return Err(OptionError::new("min_samples", format!("found {}, expected at least 2", options.min_samples)));
        }
        let ledger = Ledger::new(vec!["seed".to_owned()], vec!["y".to_owned()]);
        Ok(Self { ledger, moments: Moments::default(), seeds: FreeIndices::new(options.first_seed), options })
    }

    /// The mean of the finite results; NaN without one.
    pub fn mean(&self) -> f64 {
        self.moments.mean()
    }

    /// Their sample standard deviation; infinite below two.
    pub fn std(&self) -> f64 {
        self.moments.std()
    }

    /// The standard error of their mean; infinite below two.
    pub fn standard_error(&self) -> f64 {
        self.moments.standard_error(0)
    }

    /// The loss after `more` results of the same mean and deviation.
    fn loss_after(&self, more: usize) -> f64 {
        let (error, tolerance) = (self.moments.standard_error(more), self.options.tolerance);
        let has_no_scale = tolerance.is_set() && error == 0.0 && tolerance.at(self.mean().abs()) == 0.0;
        if self.moments.count < self.options.min_samples.max(if has_no_scale { ZEROS_TO_BELIEVE } else { 0 })
            || error.is_infinite()
        {
            f64::INFINITY
        } else if tolerance.is_set() && error > 0.0 {
            // Finite even at a mean of exactly zero, which one more result may end.
            (error / tolerance.at(self.mean().abs())).min(f64::MAX)
        } else {
            error
        }
    }
}

impl Learner for AverageLearner {
    fn kind(&self) -> &'static str {
        "average"
    }

    fn problem(&self) -> String {
        "one mean".to_owned()
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        batch.clear();
        if self.options.tolerance.is_set() && self.loss() <= 1.0 {
            return Supply::Finished(Finish::Converged);
        }
        if self.moments.count == 0 && self.data().len() >= HOPELESS {
            return Supply::Finished(nothing_finite(self.data().len()));
        }
        while batch.len() < wanted {
            let (seed, pending) = ([self.seeds.take() as f64], self.ledger.pending_count());
            self.ledger.reserve_new(&seed, 0);
            let count = (self.moments.count + pending) as f64;
            batch.push(&seed, self.loss_after(pending) * (1.0 - (count / (count + 1.0)).sqrt()));
        }
        Supply::Full
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        let seed = whole_number(point, 0)?;
        if self.ledger.record(point, value)?.is_some() {
            self.seeds.claim(seed);
            self.moments.add(value[0]);
        }
        Ok(())
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        let seed = whole_number(point, 0)?;
        self.ledger.reserve(point, 0).map(|_| self.seeds.claim(seed))
    }

    fn cancel(&mut self, point: &[f64]) {
        if self.ledger.release(point).is_some() {
            self.seeds.put_back(point[0] as u64);
        }
    }

    fn loss(&mut self) -> f64 {
        self.loss_after(0)
    }

    fn expected_loss(&mut self) -> f64 {
        self.loss_after(self.ledger.pending_count())
    }

    fn clear(&mut self) {
        self.ledger.clear();
        (self.moments, self.seeds) = (Moments::default(), FreeIndices::new(self.options.first_seed));
    }
}
