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

impl<const LIMBS: usize> Integer for Wide<LIMBS> {
    type Entry = i128;

    const ZERO: Self = Self([0; LIMBS]);

    #[inline]
    fn from_entry(&entry: &i128) -> Self {
        Self(std::array::from_fn(|limb| (entry >> (64 * limb).min(127)) as u64))
    }

    #[inline(always)]
    fn mul_sub(&self, entry: &i128, subtrahend: &Self) -> Self {
        // With !x = -x - 1, the result is |entry| * self + !subtrahend + 1, or |entry| * !self + !subtrahend + 1 +
        // |entry| for a negative entry.
        let flip = (entry >> 127) as u64;
        let (low, high) = (entry.unsigned_abs() as u64, (entry.unsigned_abs() >> 64) as u64);
        let mut limbs = subtrahend.0.map(|limb| !limb);
        let add_multiple = |sums: &mut [u64], factor: u64, mut carry: u128| {
            for (sum, limb) in sums.iter_mut().zip(&self.0) {
                carry += u128::from(factor) * u128::from(limb ^ flip) + u128::from(*sum);
                *sum = carry as u64;
                carry >>= 64;
            }
        };
        if high == 0 && low != u64::MAX {
            add_multiple(&mut limbs, low, u128::from(low & flip) + 1);
        } else {
            add_multiple(&mut limbs, low, u128::from(low & flip));
            add_multiple(&mut limbs[1..], high, u128::from(high & flip));
            for limb in &mut limbs {
                *limb = limb.wrapping_add(1);
                if *limb != 0 {
                    break;
                }
            }
        }
        Self(limbs)
    }

    #[inline]
    fn lift_sub(&self, row: &[i128], subtrahend: Self) -> Self {
        // Eight squares below 2^124 make an entry.
        if row.iter().all(|entry| entry.unsigned_abs() < 1 << 62) {
            return self.mul_sub(&row.iter().map(|&entry| i128::from(entry as i64).pow(2)).sum(), &subtrahend);
        }
        let negate = |value: Self| Self::ZERO.mul_sub(&0, &value);
        negate(row.iter().fold(subtrahend, |sum, entry| negate(self.mul_sub(entry, &Self::ZERO).mul_sub(entry, &sum))))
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
