//! The integers of the exact stage.

use std::cmp::Ordering;

use num_bigint::BigInt;

/// What a determinant needs of its numbers.
pub trait Integer {
    /// An entry of the matrix.
    type Entry;

    const ZERO: Self;

    fn from_entry(entry: &Self::Entry) -> Self;

    /// `entry * self - subtrahend`.
    fn mul_sub(&self, entry: &Self::Entry, subtrahend: &Self) -> Self;

    /// `self` times the sum of the squares of `row`, less `subtrahend`.
    fn lift_sub(&self, row: &[Self::Entry], subtrahend: Self) -> Self;

    fn sign(&self) -> Ordering;
}

/// An integer modulo `2^(64 LIMBS)` in two's complement, lowest limb first.
#[derive(Clone, Copy)]
pub struct Wide<const LIMBS: usize>(pub [u64; LIMBS]);

impl<const LIMBS: usize> Wide<LIMBS> {
    #[inline(always)]
    fn short_mul_sub(&self, factor: i64, subtrahend: &Self) -> Self {
        // As -x = !x + 1, the result is |factor| * self + !subtrahend + 1, or for a negative factor
        // |factor| * !self + |factor| + !subtrahend + 1.
        let (flip, size) = ((factor >> 63).cast_unsigned(), factor.unsigned_abs());
        let (mut limbs, mut carry) = ([0; LIMBS], (size & flip) + 1);
        for (place, limb) in limbs.iter_mut().enumerate() {
            let product = u128::from(size) * u128::from(self.0[place] ^ flip);
            let sum = product + u128::from(!subtrahend.0[place]) + u128::from(carry);
            (*limb, carry) = (sum as u64, (sum >> 64) as u64);
        }
        Self(limbs)
    }

    /// For a factor of at most 2^126 in magnitude.
    #[inline(never)]
    fn long_mul_sub(&self, factor: i128, subtrahend: &Self) -> Self {
        let low = factor as i64;
        let high = ((factor - i128::from(low)) >> 64) as i64;
        let mut shifted = Self::ZERO;
        shifted.0[1..].copy_from_slice(&self.0[..LIMBS - 1]);
        self.short_mul_sub(low, &shifted.short_mul_sub(high, &Self::ZERO).sub_from(subtrahend))
    }

    /// `minuend - self`.
    #[inline(always)]
    fn sub_from(&self, minuend: &Self) -> Self {
        minuend.short_mul_sub(1, self)
    }
}

impl<const LIMBS: usize> Integer for Wide<LIMBS> {
    type Entry = i128;

    const ZERO: Self = Self([0; LIMBS]);

    #[inline]
    fn from_entry(&entry: &i128) -> Self {
        Self(std::array::from_fn(|limb| (entry >> (64 * limb).min(127)) as u64))
    }

    #[inline(always)]
    fn mul_sub(&self, &entry: &i128, subtrahend: &Self) -> Self {
        match i64::try_from(entry) {
            Ok(short) => self.short_mul_sub(short, subtrahend),
            Err(_) => self.long_mul_sub(entry, subtrahend),
        }
    }

    #[inline]
    fn lift_sub(&self, row: &[i128], subtrahend: Self) -> Self {
        // Eight squares below 2^122 make an entry.
        if row.iter().all(|entry| entry.unsigned_abs() < 1 << 61) {
            return self.long_mul_sub(row.iter().map(|&entry| i128::from(entry as i64).pow(2)).sum(), &subtrahend);
        }
        let subtract_term = |rest: Self, &entry: &i128| {
            self.long_mul_sub(entry, &Self::ZERO).long_mul_sub(entry, &rest).sub_from(&Self::ZERO)
        };
        row.iter().fold(subtrahend, subtract_term).sub_from(&Self::ZERO)
    }

    #[inline]
    fn sign(&self) -> Ordering {
        if self.0[LIMBS - 1].cast_signed() < 0 {
            Ordering::Less
        } else {
            self.0.iter().fold(0, |bits, limb| bits | limb).cmp(&0)
        }
    }
}

impl Integer for BigInt {
    type Entry = BigInt;

    const ZERO: Self = BigInt::ZERO;

    fn from_entry(entry: &BigInt) -> Self {
        entry.clone()
    }

    fn lift_sub(&self, row: &[BigInt], subtrahend: Self) -> Self {
        self * row.iter().map(|entry| entry * entry).sum::<BigInt>() - subtrahend
    }

    fn mul_sub(&self, entry: &BigInt, subtrahend: &Self) -> Self {
        entry * self - subtrahend
    }

    fn sign(&self) -> Ordering {
        BigInt::sign(self).cmp(&num_bigint::Sign::NoSign)
    }
}
