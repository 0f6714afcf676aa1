//! Distances along an axis, as shares of its length.

use crate::Axis;

/// Told points can be a subnormal apart. Third differences divide by a width three times, and must stay finite.
const LEAST_WIDTH: f64 = 1e-90;

/// Measures from point to point, which keeps the digits that a difference of two places on the axis would lose.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ruler {
    pub axis: Axis,
    length: f64,
}

impl Ruler {
    pub fn new(axis: Axis) -> Self {
        Self { axis, length: distance(axis.is_log(), axis.low(), axis.high()) }
    }

    /// The share of the axis between `left` and `right`; always positive.
    #[inline]
    pub fn width(&self, left: f64, right: f64) -> f64 {
        (distance(self.axis.is_log(), left, right) / self.length).max(LEAST_WIDTH)
    }

    /// The point at `share` of the way, strictly between two numbers that are not adjacent.
    #[inline]
    pub fn between(&self, left: f64, right: f64, share: f64) -> f64 {
        let part = if self.axis.is_log() { Axis::log(left, right) } else { Axis::linear(left, right) };
        part.from_unit(share).max(left.next_up()).min(right.next_down())
    }

    /// 56 bits that rise with `x`, and differ between points that are far enough apart to be split.
    #[inline]
    pub fn place(&self, x: f64) -> u64 {
        if self.axis.is_log() {
            let (low, high) = (self.axis.low().to_bits(), self.axis.high().to_bits());
            (x.to_bits() - low) >> 8_u32.saturating_sub((high - low).leading_zeros())
        } else {
            ((x - self.axis.low()) / self.length * (1_u64 << 55) as f64) as i64 as u64
        }
    }
}

#[inline]
pub(super) fn distance(log: bool, left: f64, right: f64) -> f64 {
    if !log {
        return right - left;
    }
    let excess = (right - left) / left;
    if excess.is_finite() { libm::log1p(excess) } else { libm::log(right) - libm::log(left) }
}
