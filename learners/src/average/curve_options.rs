//! The settings of an [`AverageLearner1D`](super::AverageLearner1D).

use super::indices::check_first_seed;
use super::tolerance::Tolerance;
use crate::{IntervalLoss, Learner1DOptions, Loss1D, OptionError};

/// The settings of an [`AverageLearner1D`](super::AverageLearner1D).
#[derive(Clone, Debug)]
#[must_use]
pub struct Average1DOptions {
    line: Learner1DOptions,
    has_own_loss: bool,
    pub(super) tolerance: Tolerance,
    pub(super) min_samples: usize,
    pub(super) max_samples: usize,
    pub(super) delta: f64,
    pub(super) alpha: f64,
    pub(super) neighbor_sampling: f64,
    pub(super) min_error: f64,
    pub(super) first_seed: u64,
}

impl Default for Average1DOptions {
    fn default() -> Self {
        Self {
            line: Learner1DOptions::default(),
            has_own_loss: false,
            tolerance: Tolerance::default(),
            min_samples: 50,
            max_samples: usize::MAX,
            delta: 0.2,
            alpha: 0.005,
            neighbor_sampling: 0.3,
            min_error: 0.0,
            first_seed: 0,
        }
    }
}

impl Average1DOptions {
    /// The learner has converged once the standard error of every mean, and the estimated RMS error of interpolating
    /// between them, are at most this. Default: 0, for none.
    pub fn with_abs_tol(self, absolute: f64) -> Self {
        Self { tolerance: Tolerance { absolute, ..self.tolerance }, ..self }
    }

    /// The same, as a share of the range of the samples. Meeting either tolerance is enough. Default: 0, for none.
    pub fn with_rel_tol(self, relative: f64) -> Self {
        Self { tolerance: Tolerance { relative, ..self.tolerance }, ..self }
    }

    /// The loss that places new positions, from the means. Default: [`Loss1D::Error`] with a tolerance, which keeps the
    /// noise of the means small; else [`Loss1D::ArcLength`], which noise misleads least.
    pub fn with_loss(self, loss: impl IntervalLoss) -> Self {
        Self { line: self.line.with_loss(loss), has_own_loss: true, ..self }
    }

    /// See [`Learner1DOptions::with_min_spacing`].
    pub fn with_min_spacing(self, min_spacing: f64) -> Self {
        Self { line: self.line.with_min_spacing(min_spacing), ..self }
    }

    /// See [`Learner1DOptions::with_max_spacing`].
    pub fn with_max_spacing(self, max_spacing: f64) -> Self {
        Self { line: self.line.with_max_spacing(max_spacing), ..self }
    }

    /// The samples that every position gets; at least 1. Default: 50.
    pub fn with_min_samples(self, min_samples: usize) -> Self {
        Self { min_samples, ..self }
    }

    /// The samples after which a position gets no more. Default: no limit.
    pub fn with_max_samples(self, max_samples: usize) -> Self {
        Self { max_samples, ..self }
    }

    /// A position is sampled again while its confidence interval exceeds this share of the scaled distance to the
    /// nearer neighbour; in (0, 1]. A tolerance replaces this rule. Default: 0.2.
    pub fn with_delta(self, delta: f64) -> Self {
        Self { delta, ..self }
    }

    /// The probability beyond each end of that interval; in (0, 0.5). Default: 0.005.
    pub fn with_alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// A position gets at least this share of the mean count of its neighbours; in (0, 1]. Default: 0.3.
    pub fn with_neighbor_sampling(self, neighbor_sampling: f64) -> Self {
        Self { neighbor_sampling, ..self }
    }

    /// A confidence interval, in the units of the values, at which that rule stops. Default: 0.
    pub fn with_min_error(self, min_error: f64) -> Self {
        Self { min_error, ..self }
    }

    /// The seed that each position counts up from; at most 2^52. Default: 0.
    pub fn with_first_seed(self, first_seed: u64) -> Self {
        Self { first_seed, ..self }
    }

    /// The options of the curve through the means.
    pub(super) fn for_curve(&self) -> Learner1DOptions {
        let line = self.line.clone();
        if self.has_own_loss || self.tolerance.is_set() { line } else { line.with_loss(Loss1D::ArcLength) }
    }

    pub(super) fn check(&self) -> Result<(), OptionError> {
        self.line.check()?;
        self.tolerance.check()?;
        check_first_seed(self.first_seed)?;
        let is_share = |number: f64| 0.0 < number && number <= 1.0;
        let rules = [
            ("min_samples", self.min_samples as f64, self.min_samples >= 1, "at least 1"),
            ("max_samples", self.max_samples as f64, self.max_samples >= self.min_samples, "at least min_samples"),
            ("delta", self.delta, is_share(self.delta), "a number in (0, 1]"),
            ("alpha", self.alpha, 0.0 < self.alpha && self.alpha < 0.5, "a number in (0, 0.5)"),
            ("neighbor_sampling", self.neighbor_sampling, is_share(self.neighbor_sampling), "a number in (0, 1]"),
            ("min_error", self.min_error, self.min_error >= 0.0, "at least 0"),
        ];
        rules.iter().find(|rule| !rule.2).map_or(Ok(()), |(option, found, _, expected)| {
            Err(OptionError::new(option, format!("found {found}, expected {expected}")))
        })
    }
}
