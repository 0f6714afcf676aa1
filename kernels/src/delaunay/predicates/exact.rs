//! The exact stage: the coordinates become integers in a common unit, and the determinants are expanded at the
//! narrowest width that holds them.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::filter::bits_above;
use super::minors::{all_but, take_highest};
use super::wide::{Integer, Wide};
use crate::delaunay::{MAX_CORNERS, MAX_DIMENSION};

/// The signs of the determinants that [`Estimate`](super::filter::Estimate) describes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signs {
    pub weights: [Ordering; MAX_CORNERS],
    pub power: Ordering,
}

/// The mantissa and exponent with `x = mantissa * 2^exponent`. The mantissa is odd; zero has a huge exponent instead.
#[inline]
fn split(x: f64) -> (i64, i32) {
    let biased = (x.to_bits() >> 52) as i32 & 0x7ff;
    let mantissa = (x.to_bits() as i64 & ((1 << 52) - 1)) | (i64::from(biased != 0) << 52);
    let zeros = mantissa.trailing_zeros() % 64;
    let exponent = if mantissa == 0 { 2048 } else { biased.max(1) - 1075 + zeros as i32 };
    (if x < 0.0 { -mantissa } else { mantissa } >> zeros, exponent)
}

/// The orientation of one more corner than each has coordinates.
pub fn orientation(corners: &[&[f64]]) -> Ordering {
    exact_signs(corners, corners[0], 0.0).weights[0]
}

/// The signs for `point` and one more corner than it has coordinates.
///
/// The sign of the power is right unless its magnitude is above `power_bound`. Sums may wrap around on the way, so the
/// filter's bound saves most of a limb.
pub fn exact_signs(corners: &[&[f64]], point: &[f64], power_bound: f64) -> Signs {
    // All coordinates are multiples of 2^grain.
    let grain_of = |row: &[f64]| row.iter().fold(i32::MAX, |grain, &x| grain.min(split(x).1));
    let (dimension, grain) = (point.len(), corners.iter().fold(grain_of(point), |grain, row| grain.min(grain_of(row))));
    let mut offsets = [[0; MAX_DIMENSION]; MAX_CORNERS];
    let Some(entry_bits) = narrow_offsets(corners, point, grain, &mut offsets) else {
        let whole = |x: f64| BigInt::from(split(x).0) << (split(x).1 - grain);
        let offsets: Vec<Vec<_>> =
            corners.iter().map(|row| row.iter().zip(point).map(|(&x, &p)| whole(x) - whole(p)).collect()).collect();
        return signs::<BigInt>(&offsets);
    };
    // A weight is a sum of dimension! products of dimension entries, and the power of dimension (dimension + 1)!
    // products of dimension + 2.
    let (terms, degree) = ((1..=dimension as i32).product::<i32>(), dimension as i32);
    let weight_bits = entry_bits * degree + terms.ilog2() as i32 + 1;
    let mut power_bits = weight_bits + 2 * entry_bits + 7;
    if power_bound.is_finite() {
        power_bits = power_bits.min(bits_above(power_bound) - grain * (degree + 2));
    }
    let offsets = &offsets[..=dimension];
    // One more bit is for the sign.
    match weight_bits.max(power_bits) / 64 + 1 {
        ..=2 => wide_signs::<2>(offsets),
        3 => wide_signs::<3>(offsets),
        4 => wide_signs::<4>(offsets),
        5..=6 => wide_signs::<6>(offsets),
        7..=9 => wide_signs::<9>(offsets),
        // Ten entries of 126 bits, and 24 bits more.
        _ => wide_signs::<21>(offsets),
    }
}

/// Writes the corners less the point in units of `2^grain`, and gives the bits of the largest, if they fit.
fn narrow_offsets(corners: &[&[f64]], point: &[f64], grain: i32, offsets: &mut [[i128; MAX_DIMENSION]]) -> Option<i32> {
    let whole = |x: f64| {
        let (mantissa, exponent) = split(x);
        let shift = if mantissa == 0 { 0 } else { (exponent - grain) as u32 };
        (shift + 3 <= 64 + mantissa.unsigned_abs().leading_zeros()).then(|| i128::from(mantissa) << shift)
    };
    let mut all_bits = 0;
    for (axis, &origin) in point.iter().enumerate() {
        let origin = whole(origin)?;
        for (row, corner) in offsets.iter_mut().zip(corners) {
            row[axis] = whole(corner[axis])? - origin;
            all_bits |= row[axis].unsigned_abs();
        }
    }
    Some((u128::BITS - all_bits.leading_zeros()) as i32)
}

#[inline(never)]
fn wide_signs<const LIMBS: usize>(offsets: &[[i128; MAX_DIMENSION]]) -> Signs {
    match offsets.len() {
        3 if const { LIMBS <= 4 } => small_signs::<LIMBS, 3>(offsets),
        4 if const { LIMBS <= 6 } => small_signs::<LIMBS, 4>(offsets),
        _ => signs::<Wide<LIMBS>>(offsets),
    }
}

/// [`signs`] without loops or allocation, for grids with a rounded step in the plane and in space.
#[inline(always)]
fn small_signs<const LIMBS: usize, const ROWS: usize>(offsets: &[[i128; MAX_DIMENSION]]) -> Signs {
    let (offsets, mut minors) = (&offsets[..ROWS], [Wide::<LIMBS>::ZERO; 16]);
    unrolled!(SUBSET < (1 << ROWS) - 1, {
        if const { SUBSET != 0 } {
            minors[SUBSET] = minor(offsets, &minors, SUBSET);
        }
    });
    read_signs(offsets, &minors)
}

fn signs<T: Integer>(offsets: &[impl AsRef<[T::Entry]>]) -> Signs {
    let subsets = (1 << offsets.len()) - 1;
    let mut minors = Vec::with_capacity(subsets);
    minors.push(T::ZERO);
    for subset in 1..subsets {
        minors.push(minor(offsets, &minors, subset));
    }
    read_signs(offsets, &minors)
}

/// The minor of a subset of the rows, given those of all lower subsets.
#[inline(always)]
fn minor<T: Integer>(offsets: &[impl AsRef<[T::Entry]>], minors: &[T], subset: usize) -> T {
    let size = subset.count_ones() as usize;
    let entry = |row: usize| &offsets[row].as_ref()[offsets.len() - 1 - size];
    if size == 1 {
        return T::from_entry(entry(subset.ilog2() as usize));
    }
    let (mut sum, mut rest) = (T::ZERO, subset);
    for _ in 0..size {
        let row = take_highest(&mut rest);
        sum = minors[subset ^ (1 << row)].mul_sub(entry(row), &sum);
    }
    sum
}

#[inline(always)]
fn read_signs<T: Integer>(offsets: &[impl AsRef<[T::Entry]>], minors: &[T]) -> Signs {
    let (mut weights, mut power) = ([Ordering::Equal; MAX_CORNERS], T::ZERO);
    for (corner, row) in offsets.iter().enumerate().rev() {
        let minor = &minors[all_but(corner, offsets.len())];
        weights[corner] = if corner.is_multiple_of(2) { minor.sign() } else { minor.sign().reverse() };
        power = minor.lift_sub(&row.as_ref()[..offsets.len() - 1], power);
    }
    Signs { weights, power: power.sign() }
}
