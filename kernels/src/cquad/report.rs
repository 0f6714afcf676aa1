//! What an integration has found so far.

use super::interval::{Action, Interval};
use super::part::Estimate;
use super::total::Total;
use super::{Refinement, Step};

/// Why an integration ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ending {
    /// The estimated error meets the tolerance.
    Converged,
    /// The precision of `f64` puts the tolerance out of reach. The value and its error are the best that it allows.
    Roundoff,
    /// The integrand grows as 1 / |x - s| or faster towards some point, or falls no faster than 1 / |x| towards
    /// infinity. The error is infinite.
    Divergent,
    /// The next step would exceed the budget of evaluations.
    Budget,
    /// On a whole stretch the integrand is NaN or infinite, or its integral overflows. The value is that of the rest,
    /// as far as the stretches were traced, and the error is infinite.
    NonFinite {
        /// The lower end of the first such stretch that was found; it may well reach further.
        from: f64,
        /// Its upper end.
        to: f64,
    },
}

/// One of the intervals into which the range has been divided.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Subinterval {
    /// Its lower end, which may be infinite.
    pub from: f64,
    /// Its upper end, which may be infinite.
    pub to: f64,
    /// Its share of each component's integral.
    pub integral: Vec<f64>,
    /// Its share of each component's error.
    pub error: Vec<f64>,
}

impl Refinement {
    /// Why there are no more steps, once [`Refinement::next_step`] has found that to be so.
    pub fn ending(&self) -> Option<Ending> {
        self.ending
    }

    /// The integral of each component.
    pub fn integral(&self) -> impl ExactSizeIterator<Item = f64> {
        // Adding 0 turns -0 into 0.
        self.totals.iter().map(|total| self.sign * total.integral + 0.0)
    }

    /// The estimated error of each component. It is infinite until every piece of the range has an estimate.
    pub fn error(&self) -> impl ExactSizeIterator<Item = f64> {
        self.totals.iter().map(|total| if self.unstarted > 0 { f64::INFINITY } else { total.error() })
    }

    /// The largest ratio of a component's error to its tolerance: at most 1 once converged, and never NaN.
    pub fn error_ratio(&self) -> f64 {
        let largest = self.integral().fold(0.0, |largest: f64, integral| largest.max(integral.abs()));
        let ratios = self.totals.iter().zip(self.error()).map(|(total, error)| {
            // A component that cancels, like the real part of an imaginary result, has no scale of its own.
            let borrowed = if total.integral.abs() <= error { self.options.rel_tol * largest } else { 0.0 };
            if error.is_finite() { error / self.allowance(total).max(borrowed) } else { error }
        });
        ratios.fold(0.0, f64::max)
    }

    /// The share of [`Refinement::error_ratio`] that lies in a step's interval; infinite if it has no estimate yet.
    #[doc(hidden)] // For sondage-learners, and no part of the API.
    pub fn step_ratio(&self, step: &Step) -> f64 {
        if let Action::Start { .. } | Action::Probe = self.intervals[step.slot as usize].next {
            return f64::INFINITY;
        }
        let parts = self.totals.iter().zip(&self.parts[step.slot as usize * self.options.outputs..]);
        parts.map(|(total, part)| part.estimate.reducible() / self.allowance(total)).fold(0.0, f64::max)
    }

    /// The intervals that have an estimate, by rising x.
    pub fn intervals(&self) -> Vec<Subinterval> {
        let outputs = self.options.outputs;
        let describe = |interval: &Interval, estimates: &[Estimate]| {
            let (from, to) = interval.ends();
            let (integral, error) = estimates.iter().map(|part| (self.sign * part.integral, part.error)).unzip();
            Subinterval { from, to, integral, error }
        };
        let retired = self.retired.iter().zip(self.retired_estimates.chunks_exact(outputs));
        let mut all: Vec<_> = retired.map(|(interval, estimates)| describe(interval, estimates)).collect();
        for (interval, parts) in self.intervals.iter().zip(self.parts.chunks_exact(outputs)) {
            let estimates: Vec<_> = parts.iter().map(|part| part.estimate).collect();
            if !estimates.iter().all(Estimate::is_final) {
                all.push(describe(interval, &estimates));
            }
        }
        all.sort_by(|a, b| a.from.total_cmp(&b.from));
        all
    }

    /// The least and the largest x.
    pub(super) fn range(&self) -> (f64, f64) {
        let ends = self.intervals.iter().chain(&self.retired).map(Interval::ends);
        ends.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), (from, to)| (low.min(from), high.max(to)))
    }

    /// The tolerance, kept above 0 so that ratios stay finite.
    fn allowance(&self, total: &Total) -> f64 {
        total.tolerance(&self.options).max(f64::EPSILON * (total.reducible + total.excess)).max(f64::from_bits(1))
    }
}
