//! The settings of an integration, and why they can be refused.

use super::domain::MAX_BOUND;
use super::simd::FASTEST;
use crate::Simd;

/// An interval takes about 700 bytes for each component, so with this many each takes 46 MB.
const MAX_OUTPUTS: usize = 65_536;

/// The tolerances, budget and break points of an integration.
///
/// Each component has converged when its error is at most `max(abs_tol, rel_tol * |integral|)`.
#[derive(Clone, Debug)]
#[must_use]
pub struct CquadOptions {
    pub(super) rel_tol: f64,
    pub(super) abs_tol: f64,
    pub(super) max_evals: usize,
    pub(super) break_points: Vec<f64>,
    pub(super) outputs: usize,
    pub(super) simd: Simd,
}

impl Default for CquadOptions {
    fn default() -> Self {
        let simd = *FASTEST;
        Self { rel_tol: 1e-8, abs_tol: 0.0, max_evals: 1_000_000, break_points: Vec::new(), outputs: 1, simd }
    }
}

impl CquadOptions {
    /// The error allowed, as a share of the integral. The default is 1e-8.
    pub fn with_rel_tol(self, rel_tol: f64) -> Self {
        Self { rel_tol, ..self }
    }

    /// The error allowed whatever the integral is. The default is 0; an integral that may vanish needs more.
    pub fn with_abs_tol(self, abs_tol: f64) -> Self {
        Self { abs_tol, ..self }
    }

    /// The most points at which the integrand is evaluated. The default is a million; a first estimate takes 33.
    pub fn with_max_evals(self, max_evals: usize) -> Self {
        Self { max_evals, ..self }
    }

    /// Places of jumps, kinks, poles or narrow peaks, in any order. They are never evaluated, and may be the bounds.
    pub fn with_break_points(self, points: impl IntoIterator<Item = f64>) -> Self {
        // Adding 0 turns -0 into 0.
        let mut break_points: Vec<f64> = points.into_iter().map(|point| point + 0.0).collect();
        break_points.sort_by(f64::total_cmp);
        break_points.dedup();
        Self { break_points, ..self }
    }

    /// The number of components of the integrand: 1 by default, 2 for a complex one.
    pub fn with_outputs(self, outputs: usize) -> Self {
        Self { outputs, ..self }
    }

    /// The instruction set, by default the widest up to AVX2. It changes the speed and nothing else.
    pub fn with_simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    /// The number of components of the integrand.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The most points at which the integrand is evaluated.
    pub fn max_evals(&self) -> usize {
        self.max_evals
    }

    pub(super) fn check(&self) -> Result<(), CquadError> {
        for (option, found) in [("rel_tol", self.rel_tol), ("abs_tol", self.abs_tol)] {
            if !(0.0..f64::INFINITY).contains(&found) {
                return Err(CquadError::Tolerance { option, found });
            }
        }
        if self.rel_tol == 0.0 && self.abs_tol == 0.0 {
            return Err(CquadError::NoTolerance);
        }
        if !(1..=MAX_OUTPUTS).contains(&self.outputs) {
            return Err(CquadError::Outputs { found: self.outputs });
        }
        match self.break_points.iter().find(|point| !(-MAX_BOUND..=MAX_BOUND).contains(*point)) {
            Some(&found) => Err(CquadError::BreakPoint { found, low: -MAX_BOUND, high: MAX_BOUND }),
            None => Ok(()),
        }
    }
}

/// Why an integration cannot start.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CquadError {
    /// A tolerance is negative or not finite.
    #[error("a tolerance is {found:?}, expected a finite number that is not negative")]
    Tolerance {
        /// Which of the two it is.
        option: &'static str,
        /// What it is.
        found: f64,
    },
    /// Both tolerances are 0.
    #[error("the relative and the absolute tolerance are both 0; make one of them positive")]
    NoTolerance,
    /// A bound is NaN, or finite and too large.
    #[error("a bound is {found:?}, expected an infinity or a number of size at most {MAX_BOUND:e}")]
    Bound {
        /// What it is.
        found: f64,
    },
    /// A break point is not a finite number between the bounds.
    #[error("a break point is {found:?}, expected a number from {low:?} to {high:?}")]
    BreakPoint {
        /// What it is.
        found: f64,
        /// The least that would be accepted.
        low: f64,
        /// The most that would be accepted.
        high: f64,
    },
    /// The number of components is 0 or too large.
    #[error("the integrand has {found} components, expected 1 to {MAX_OUTPUTS}")]
    Outputs {
        /// What it is.
        found: usize,
    },
    /// A call for scalar integrands was made with options for a vector.
    #[error("the options name {outputs} components, but this call takes one; use `integrate_vector`")]
    NotScalar {
        /// The number of components in the options.
        outputs: usize,
    },
    /// The budget does not cover the first estimate.
    #[error("the budget is {found} evaluations, but the first estimate takes {needed}; allow at least that many")]
    Budget {
        /// What it is.
        found: usize,
        /// The least that would be accepted.
        needed: usize,
    },
}

impl CquadError {
    /// The name of the setting at fault.
    pub fn option(&self) -> &'static str {
        match self {
            Self::Tolerance { option, .. } => option,
            Self::NoTolerance => "rel_tol",
            Self::Bound { .. } => "bounds",
            Self::BreakPoint { .. } => "break_points",
            Self::Outputs { .. } | Self::NotScalar { .. } => "outputs",
            Self::Budget { .. } => "max_evals",
        }
    }
}
