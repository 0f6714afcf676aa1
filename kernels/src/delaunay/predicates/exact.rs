//! The exact stage: the coordinates become integers in a common unit, and the determinants are expanded at the
//! narrowest width that holds them.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::minors::{all_but, with_minors};
use super::wide::{Integer, Wide};
use crate::delaunay::{MAX_CORNERS, MAX_DIM};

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

/// The largest `grain` for which all coordinates are multiples of `2^grain`.
#[inline]
pub fn grain(corners: &[&[f64]], point: &[f64]) -> i32 {
    let of_row = |row: &[f64]| row.iter().fold(i32::MAX, |grain, &x| grain.min(split(x).1));
    corners.iter().fold(of_row(point), |grain, row| grain.min(of_row(row)))
}

/// The signs for `point` and one more corner than it has coordinates.
pub fn exact_signs(corners: &[&[f64]], point: &[f64]) -> Signs {
    let (dim, grain) = (point.len(), grain(corners, point));
    let Some((offsets, entry_bits)) = narrow_offsets(corners, point, grain) else {
        let whole = |x: f64| BigInt::from(split(x).0) << (split(x).1 - grain);
        let offsets: Vec<Vec<_>> =
            corners.iter().map(|row| row.iter().zip(point).map(|(&x, &p)| whole(x) - whole(p)).collect()).collect();
        return signs::<BigInt>(&offsets, dim);
    };
    // The power is a sum of dim * (dim + 1)! products of dim + 2 entries, and needs a sign bit.
    let terms = dim * (1..=dim + 1).product::<usize>();
    let offsets = &offsets[..=dim];
    match (entry_bits * (dim as u32 + 2) + terms.ilog2() + 2).div_ceil(64) {
        ..=2 => signs::<Wide<2>>(offsets, dim),
        3..=4 => signs::<Wide<4>>(offsets, dim),
        5..=6 => signs::<Wide<6>>(offsets, dim),
        7..=9 => signs::<Wide<9>>(offsets, dim),
        // Ten entries of 127 bits and 23 bits more.
        _ => signs::<Wide<21>>(offsets, dim),
    }
}

/// The corners less the point in units of `2^grain`, and the bits of the largest, if they fit in an `i128`.
fn narrow_offsets(corners: &[&[f64]], point: &[f64], grain: i32) -> Option<([[i128; MAX_DIM]; MAX_CORNERS], u32)> {
    let whole = |x: f64| {
        let (mantissa, exponent) = split(x);
        let shift = if mantissa == 0 { 0 } else { (exponent - grain) as u32 };
        (shift + 2 <= 64 + mantissa.unsigned_abs().leading_zeros()).then(|| i128::from(mantissa) << shift)
    };
    let (mut offsets, mut all_bits) = ([[0; MAX_DIM]; MAX_CORNERS], 0);
    for (axis, &origin) in point.iter().enumerate() {
        let origin = whole(origin)?;
        for (row, corner) in offsets.iter_mut().zip(corners) {
            row[axis] = whole(corner[axis])? - origin;
            all_bits |= row[axis].unsigned_abs();
        }
    }
    Some((offsets, u128::BITS - all_bits.leading_zeros()))
}

#[inline(never)]
fn signs<T: Integer>(offsets: &[impl AsRef<[T::Entry]>], dim: usize) -> Signs {
    let zero = T::small(0);
    let mul_sub = |row: usize, axis: usize, minor: &T, sum: &T| minor.mul_sub(&offsets[row].as_ref()[axis], sum);
    with_minors((dim + 1, dim), (zero.clone(), T::small(1)), mul_sub, |minors| {
        let mut weights = [Ordering::Equal; MAX_CORNERS];
        // Each step negates the sum so far, so the terms of even and odd corners take turns.
        let mut sum = zero.clone();
        for (corner, weight) in weights[..=dim].iter_mut().enumerate() {
            let sign = minors[all_but(corner, dim + 1)].sign();
            *weight = if corner % 2 == 0 { sign } else { sign.reverse() };
        }
        for axis in 0..dim {
            for corner in 0..=dim {
                let once = mul_sub(corner, axis, &minors[all_but(corner, dim + 1)], &zero);
                sum = mul_sub(corner, axis, &once, &sum);
            }
            // An odd number of corners needs one more negation before the next axis starts with an even one.
            if dim.is_multiple_of(2) {
                sum = mul_sub(0, 0, &zero, &sum);
            }
        }
        Signs { weights, power: sum.sign().reverse() }
    })
}
