//! The order in which intervals are split.

use std::cmp::Ordering;

/// Finite losses are held between these, which leaves room above and below for those that rank by width.
const LEAST_LOSS: f64 = 1e-200;
const GREATEST_LOSS: f64 = 1e200;

/// The leading 40 bits of a positive number, rounded. Numbers that differ by rounding errors alone then tie.
#[inline]
pub(super) fn leading_bits(number: f64) -> u64 {
    (number.to_bits() + (1 << 22)) >> 23
}

/// The bits of a coarse number that are zero: all but its exponent and five more.
const FINE_BITS: u32 = 47;

/// The nearest coarse number to a positive one.
#[inline]
pub(super) fn coarsen(number: f64) -> f64 {
    f64::from_bits((number.to_bits() + (1 << (FINE_BITS - 1))) >> FINE_BITS << FINE_BITS)
}

/// All of a positive coarse number, and 0 for any other.
#[inline]
pub(super) fn coarse_bits(number: f64) -> u16 {
    if number.to_bits().trailing_zeros() >= FINE_BITS { (number.to_bits() >> FINE_BITS) as u16 } else { 0 }
}

/// Higher loss first, and leftmost first among equals. Infinite losses come before all others and zero losses after,
/// the widest first. With its id, a rank fills 16 bytes of a queue.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, packed(4))]
pub(super) struct Rank {
    high: u64,
    low: u32,
}

impl Rank {
    /// `place` has 56 bits.
    #[inline]
    pub fn new(loss: f64, width: f64, place: u64) -> Self {
        let worth = if loss == f64::INFINITY {
            width * 1e300
        } else if loss > LEAST_LOSS {
            loss.min(GREATEST_LOSS)
        } else {
            width * LEAST_LOSS
        };
        let leftness = (1 << 56) - 1 - place;
        Self { high: leading_bits(worth) << 24 | leftness >> 32, low: leftness as u32 }
    }

    #[inline]
    fn whole(self) -> u128 {
        u128::from(self.high) << 64 | u128::from(self.low)
    }
}

impl PartialOrd for Rank {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.whole().cmp(&other.whole()))
    }

    #[inline]
    fn gt(&self, other: &Self) -> bool {
        self.whole() > other.whole()
    }
}
