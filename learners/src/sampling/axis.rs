//! One input's range, and its map to the unit interval.

use std::fmt;
use std::ops::RangeInclusive;

use crate::OptionError;

/// The range of one input, linear or logarithmic. `-1.0..=1.0` converts to a linear axis.
///
/// The learner that is given an axis checks it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    low: f64,
    high: f64,
    log: bool,
}

impl Axis {
    /// An axis on which equal differences are equal distances.
    pub fn linear(low: f64, high: f64) -> Self {
        Self { low, high, log: false }
    }

    /// An axis on which equal ratios are equal distances.
    pub fn log(low: f64, high: f64) -> Self {
        Self { low, high, log: true }
    }

    /// The lower bound.
    #[inline]
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The upper bound.
    #[inline]
    pub fn high(&self) -> f64 {
        self.high
    }

    /// Whether the axis is logarithmic.
    #[inline]
    pub fn is_log(&self) -> bool {
        self.log
    }

    /// Whether `x` is within the bounds, which count as inside.
    #[inline]
    pub fn contains(&self, x: f64) -> bool {
        self.low <= x && x <= self.high
    }

    /// The place of `x` along the axis: exactly 0 at the lower bound and 1 at the upper.
    #[inline]
    pub fn to_unit(&self, x: f64) -> f64 {
        if self.log { self.log_ratio(x) / self.log_ratio(self.high) } else { (x - self.low) / (self.high - self.low) }
    }

    /// The inverse of [`Axis::to_unit`], exact at 0 and 1 and never outside the bounds.
    #[inline]
    pub fn from_unit(&self, unit: f64) -> f64 {
        // Measuring from the nearer end makes both ends exact.
        let (end, share) = if unit <= 0.5 { (self.low, unit) } else { (self.high, unit - 1.0) };
        let x = if self.log {
            // Half of the widest ratio can still overflow, so the factor is applied in two steps.
            let root = libm::exp(0.5 * share * self.log_ratio(self.high));
            end * root * root
        } else {
            end + share * (self.high - self.low)
        };
        x.max(self.low).min(self.high)
    }

    /// ln(x / low), by libm so that all machines agree on the last bit.
    fn log_ratio(&self, x: f64) -> f64 {
        let excess = (x - self.low) / self.low;
        if excess.is_finite() { libm::log1p(excess) } else { libm::log(x) - libm::log(self.low) }
    }

    /// The axis itself, if a learner can sample it.
    ///
    /// Errors: the bounds are not finite, not in rising order, too far apart, or not positive on a logarithmic axis.
    pub fn checked(self) -> Result<Self, OptionError> {
        let problem = if !(self.low.is_finite() && self.high.is_finite()) {
            "both bounds must be finite"
        } else if self.low >= self.high {
            "the lower bound must be below the upper"
        } else if !(self.high - self.low).is_finite() {
            "the width overflows; use smaller units"
        } else if self.log && self.low <= 0.0 {
            "a logarithmic axis needs positive bounds"
        } else {
            return Ok(self);
        };
        Err(OptionError::new("bounds", format!("in {self}, {problem}")))
    }
}

impl From<RangeInclusive<f64>> for Axis {
    fn from(range: RangeInclusive<f64>) -> Self {
        Self::linear(*range.start(), *range.end())
    }
}

/// `LOW:HIGH` or `LOW:HIGH:log`, with digits that read back exactly.
impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}:{:?}{}", self.low + 0.0, self.high + 0.0, if self.log { ":log" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ends_are_exact_and_the_maps_are_inverse() {
        for axis in [Axis::linear(0.1, 0.7), Axis::log(1e-3, 10.0), Axis::log(1e-308, 1e308), Axis::log(1.0, 1.001)] {
            assert_eq!([axis.from_unit(0.0), axis.from_unit(1.0)], [axis.low(), axis.high()]);
            assert_eq!([axis.to_unit(axis.low()), axis.to_unit(axis.high())], [0.0, 1.0]);
            for unit in [0.01, 0.5, 0.77] {
                assert!((axis.to_unit(axis.from_unit(unit)) - unit).abs() < 1e-12, "{axis} at {unit}");
            }
        }
        assert!((Axis::log(1e-3, 10.0).from_unit(0.5) - 0.1).abs() < 1e-16);
    }

    #[test]
    fn unusable_bounds_are_refused() {
        let bad = [(1.0, 1.0), (2.0, 1.0), (0.0, f64::NAN), (0.0, f64::INFINITY), (-1e308, 1e308)];
        assert!(bad.iter().all(|&(low, high)| Axis::linear(low, high).checked().is_err()));
        assert!(Axis::log(0.0, 1.0).checked().is_err());
    }
}
