//! Double-double arithmetic, in which the tables are derived.

use std::ops::{Add, Div, Mul, Sub};

/// The unevaluated sum of two doubles: about 104 bits, and the same on every CPU.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Wide {
    high: f64,
    low: f64,
}

impl Wide {
    /// The nearest double.
    pub fn round(self) -> f64 {
        self.high
    }

    /// The square root of a positive double.
    pub fn sqrt(square: f64) -> Self {
        let root = square.sqrt();
        Self::sum(root, root.mul_add(-root, square) / (2.0 * root))
    }

    /// The exact sum, by Knuth's two-sum.
    #[inline]
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let b_share = high - a;
        Self { high, low: (a - (high - b_share)) + (b - b_share) }
    }
}

impl From<f64> for Wide {
    #[inline]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let head = Self::sum(self.high, other.high);
        Self::sum(head.high, head.low + (self.low + other.low))
    }
}

impl Sub for Wide {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + Self { high: -other.high, low: -other.low }
    }
}

impl Mul for Wide {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        Self::sum(high, self.high.mul_add(other.high, -high) + (self.high * other.low + self.low * other.high))
    }
}

impl Div for Wide {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let first = self.high / other.high;
        Self::sum(first, (self - other * first.into()).high / other.high)
    }
}
