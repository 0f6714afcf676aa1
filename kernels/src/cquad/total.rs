//! The sums over all intervals for one component.

use super::CquadOptions;
use super::part::Estimate;
use super::wide::Wide;

/// A running sum is taken afresh once it has fallen to this share of its peak, where it still has 6 good digits.
const STALE: f64 = 1e-9;

#[derive(Clone, Debug, Default)]
pub(super) struct Total {
    pub integral: f64,
    /// The error that more values can remove.
    pub reducible: f64,
    /// The share of `reducible` that no step has taken on yet.
    pub queued: f64,
    /// The error that stays.
    pub excess: f64,
    /// Makes this component's errors comparable with those of the others.
    pub weight: f64,
    /// The integrand has no integral: it diverges, or is not finite on a stretch.
    pub undefined: bool,
    peak: f64,
    retired_integral: Wide,
    retired_error: f64,
}

impl Total {
    pub fn new() -> Self {
        Self { weight: 1.0, ..Self::default() }
    }

    /// Adds an estimate (`sign` 1) or takes it out (`sign` -1).
    #[inline(always)]
    pub fn book(&mut self, estimate: &Estimate, sign: f64) {
        self.integral += sign * estimate.integral;
        if estimate.is_final() {
            self.excess += sign * estimate.error;
        } else {
            self.reducible += sign * estimate.error;
        }
    }

    /// Notes that a booked estimate will never be taken out.
    #[inline(always)]
    pub fn retire(&mut self, estimate: &Estimate) {
        self.retired_integral = self.retired_integral + estimate.integral.into();
        self.retired_error += estimate.error;
    }

    /// Whether cancellation may have spoilt the running sums.
    #[inline(always)]
    pub fn is_stale(&mut self) -> bool {
        let error = self.reducible + self.excess;
        self.peak = if error > self.peak { error } else { self.peak };
        error < STALE * self.peak
    }

    /// Takes the sums afresh, from the estimates that are not retired and the errors of those that are queued.
    pub fn resum<'a>(&mut self, live: impl Iterator<Item = &'a Estimate>, queued: impl Iterator<Item = f64>) {
        let mut integral = self.retired_integral;
        (self.reducible, self.excess) = (0.0, self.retired_error);
        for estimate in live {
            self.book(estimate, 1.0);
            integral = integral + estimate.integral.into();
        }
        (self.integral, self.queued, self.peak) = (integral.round(), queued.sum(), self.reducible + self.excess);
    }

    pub fn error(&self) -> f64 {
        if self.undefined || !self.integral.is_finite() { f64::INFINITY } else { self.reducible + self.excess }
    }

    #[inline(always)]
    pub fn tolerance(&self, options: &CquadOptions) -> f64 {
        let relative = options.rel_tol * self.integral.abs();
        if relative > options.abs_tol { relative } else { options.abs_tol }
    }

    /// The reducible error at which to stop. If the tolerance is out of reach, work could then at most halve the error.
    #[inline(always)]
    pub fn goal(&self, options: &CquadOptions) -> f64 {
        let room = self.tolerance(options) - self.excess;
        if room > 0.0 { room } else { self.excess }
    }

    /// The goal, kept steady and above 0 while the integral is lost in its error.
    pub fn scale(&self, options: &CquadOptions) -> f64 {
        self.goal(options).max(options.rel_tol.max(f64::EPSILON) * self.reducible).max(f64::MIN_POSITIVE)
    }
}
