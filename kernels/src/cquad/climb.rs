//! The growth towards a pole that has only one steep side.
//!
//! There the largest value at an interval's ends stalls and leaps, so single bisections say nothing. But just before a
//! leap, the nearer end on the steep side is between a half and a whole width from the pole. So the values before two
//! leaps, k bisections apart, differ by between 2^(a (k - 1)) and 2^(a (k + 1)) for a pole |x - s|^-a.

use super::pole::LEAST_GROWTH;

/// Bisections between two leaps before they give an estimate, and before it is kept and the count starts again. An old
/// start would carry along whatever smooth factor the pole has.
const SHORT_SPAN: u32 = 4;
const LONG_SPAN: u32 = 14;

#[derive(Clone, Copy, Debug)]
pub(super) struct Climb {
    /// The value before the first leap, and the bisections since.
    base: f64,
    span: u32,
    /// The value that the slowest growth would have reached by now.
    floor: f64,
    /// The ratio of the values before two leaps, and the bisections between them.
    gain: f64,
    gain_span: u32,
}

impl Climb {
    pub const NONE: Self = Self { base: 0.0, span: 0, floor: 0.0, gain: 0.0, gain_span: 0 };

    /// The state after a bisection that takes the largest value at the ends from `before` to `after`.
    #[inline(always)]
    pub fn follow(self, before: f64, after: f64) -> Self {
        if after <= before && self.is_idle() { Self::NONE } else { self.go_on(before, after) }
    }

    #[inline(always)]
    pub fn is_idle(self) -> bool {
        self.span == 0
    }

    #[inline(never)]
    fn go_on(mut self, before: f64, after: f64) -> Self {
        if after > before {
            if self.span >= SHORT_SPAN.max(self.gain_span.min(LONG_SPAN)) {
                (self.gain, self.gain_span) = (before / self.base, self.span);
            }
            if self.span == 0 {
                self.floor = before;
            }
            if self.span == 0 || self.span >= LONG_SPAN {
                (self.base, self.span, self.floor) = (before, 0, self.floor.max(before / 64.0));
            }
        }
        (self.span, self.floor) = (self.span + 1, self.floor * LEAST_GROWTH);
        if self.base > 0.0 && after >= self.floor { self } else { Self::NONE }
    }

    #[inline(always)]
    pub fn is_suspected(self) -> bool {
        self.gain_span > 0
    }

    /// The most that 2^a can be.
    pub fn most_growth(self) -> f64 {
        if self.is_suspected() { libm::pow(self.gain, f64::from(self.gain_span - 1).recip()) } else { 0.0 }
    }

    /// Whether a is certainly above 1.
    pub fn is_too_steep(self) -> bool {
        self.gain_span >= LONG_SPAN && libm::log2(self.gain) > f64::from(self.gain_span + 1)
    }
}
