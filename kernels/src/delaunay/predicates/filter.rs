//! The floating-point stage: the determinants of one cell in each SIMD lane, with bounds on their errors.

use pulp::Simd;

use super::lanes::lanes;
use super::minors::{Minors, all_but};

/// The determinants of a cell and a point, in floating point. The *scale* of one is no less than the sum of the
/// magnitudes of its terms.
#[derive(Clone, Copy)]
pub struct Estimate<V, const N: usize> {
    /// The orientation of the cell with the point in the place of each corner: its unscaled barycentric weights.
    pub weights: [V; N],
    /// The sum of the weights times the squared distances to the corners. Positive inside the sphere.
    pub power: V,
    pub weight_scale: V,
    pub power_scale: V,
    /// The sum of the squared distances to the corners.
    lifts: V,
}

/// The error of a determinant relative to its scale.
///
/// A term of `power` passes through `N - 1` rounded differences, `N + 1` roundings in its squared distance and `k` at
/// each level `k` from 2 to `N` of the expansion: fewer than `N (N + 5) / 2` in all. The spare one covers the second
/// order and the rounding of the scale itself.
pub const fn relative_error(corners: usize) -> f64 {
    (corners * (corners + 5) / 2) as f64 * (f64::EPSILON / 2.0)
}

/// A bound on the absolute error that underflow can add to a determinant when no coordinate exceeds `magnitude`.
/// It is infinite, which turns the filter off, if a determinant might overflow.
pub fn underflow_error(dimension: usize, magnitude: f64) -> f64 {
    // Fewer than 2^30 products can underflow, each by 2^-1075, and later factors multiply that by at most `growth`.
    const UNDERFLOWS: f64 = 1e-300;
    const SAFE_GROWTH: f64 = 1e300;
    let growth = (2.0 * (dimension + 1) as f64 * magnitude).max(1.0).powi(dimension as i32 + 2);
    if growth < SAFE_GROWTH { UNDERFLOWS * growth } else { f64::INFINITY }
}

/// Estimates the determinants from `offsets`, the corners less the point, with scales that cost next to nothing and
/// suit a well-shaped cell.
#[inline(always)]
pub fn estimate<S: Simd, const D: usize, const N: usize>(
    simd: S,
    offsets: &[[S::f64s; D]; N],
    minors: &mut Minors<S>,
) -> Estimate<S::f64s, N> {
    let (mut subsets, mut row_lifts, mut lifts) = ([0; N], [nothing(simd); N], nothing(simd));
    for (corner, row) in offsets.iter().enumerate() {
        subsets[corner] = all_but(corner, N);
        row_lifts[corner] = lift(simd, row);
        lifts = simd.add_f64s(lifts, row_lifts[corner]);
    }
    // The product of the 1-norms of any D rows is at most lifts^(D / 2), by Cauchy-Schwarz and the inequality of
    // means. Squares that underflow are missing from `lifts`, and the root would magnify that, hence the least value.
    let mut weight_scale = simd.splat_f64s(1.0);
    if D % 2 == 1 {
        weight_scale = simd.sqrt_f64s(simd.add_f64s(lifts, simd.splat_f64s(1e-300)));
    }
    for _ in 0..D / 2 {
        weight_scale = simd.mul_f64s(weight_scale, lifts);
    }
    let (mut weights, mut power) = (minors.of(simd, offsets, subsets), nothing(simd));
    for (corner, weight) in weights.iter_mut().enumerate() {
        if corner % 2 == 1 {
            *weight = simd.sub_f64s(nothing(simd), *weight);
        }
        power = simd.add_f64s(power, simd.mul_f64s(row_lifts[corner], *weight));
    }
    Estimate { weights, power, weight_scale, power_scale: simd.mul_f64s(weight_scale, lifts), lifts }
}

/// The start of a sum. The compiler may drop -0.0 from it, unlike 0.0.
#[inline(always)]
fn nothing<S: Simd>(simd: S) -> S::f64s {
    simd.splat_f64s(-0.0)
}

#[inline(always)]
fn lift<S: Simd, const D: usize>(simd: S, row: &[S::f64s; D]) -> S::f64s {
    let mut sum = nothing(simd);
    for &offset in row {
        sum = simd.add_f64s(sum, simd.mul_f64s(offset, offset));
    }
    sum
}

impl<V: bytemuck::Pod, const N: usize> Estimate<V, N> {
    /// Tightens the scales, by the norms of rows for a graded mesh and of columns for a stretched one.
    ///
    /// With `HULL`, a row of zeros stands for the infinite vertex, and `power` becomes the weight of that corner.
    #[inline(always)]
    pub fn refine<S: Simd<f64s = V>, const HULL: bool, const D: usize>(&mut self, simd: S, offsets: &[[V; D]; N]) {
        let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
        let (mut columns, mut row_product, mut row_scale) = ([nothing(simd); D], one, zero);
        for (row, &weight) in offsets.iter().zip(&self.weights) {
            let (mut norm, mut lift) = (nothing(simd), lift(simd, row));
            for (&offset, column) in row.iter().zip(&mut columns) {
                norm = simd.add_f64s(norm, simd.abs_f64s(offset));
                *column = simd.add_f64s(*column, simd.abs_f64s(offset));
            }
            if HULL {
                let is_infinite = simd.equal_f64s(norm, zero);
                lift = simd.select_f64s(is_infinite, one, lift);
                self.lifts = simd.select_f64s(is_infinite, one, self.lifts);
                self.power = simd.select_f64s(is_infinite, weight, self.power);
            }
            row_scale = simd.add_f64s(simd.mul_f64s(row_scale, norm), simd.mul_f64s(row_product, lift));
            row_product = simd.mul_f64s(row_product, norm);
        }
        self.weight_scale = one;
        for column in columns {
            self.weight_scale = simd.mul_f64s(self.weight_scale, column);
        }
        let column_scale = simd.mul_f64s(self.weight_scale, self.lifts);
        self.power_scale = simd.select_f64s(simd.less_than_f64s(row_scale, column_scale), row_scale, column_scale);
    }

    /// The estimate in one lane.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Estimate<f64, N> {
        Estimate {
            weights: std::array::from_fn(|corner| lanes(&self.weights[corner])[lane]),
            power: lanes(&self.power)[lane],
            weight_scale: lanes(&self.weight_scale)[lane],
            power_scale: lanes(&self.power_scale)[lane],
            lifts: lanes(&self.lifts)[lane],
        }
    }
}

impl<const N: usize> Estimate<f64, N> {
    /// Whether it can be shown that nothing in a refined estimate was rounded, given that no column is zero. Of a hull
    /// cell, only the weights are vouched for.
    ///
    /// If all coordinates are multiples of a power of two, then in that unit every value on the way is a whole number,
    /// and the product of the norms of the columns bounds them all. The unit must keep that below 2^52.
    #[inline]
    pub fn is_exact<const D: usize>(&self, corners: &[&[f64; D]; N], point: &[f64; D], is_hull: bool) -> bool {
        let (bound, degree) = if is_hull { (self.weight_scale, D) } else { (self.weight_scale * self.lifts, D + 2) };
        // Beyond this range a product of units might underflow, or a value overflow.
        if !(1e-280..1e280).contains(&bound) {
            return false;
        }
        let unit_exponent = (bits_above(bound) - 52 + degree as i32 - 1).div_euclid(degree as i32);
        // Adding this rounds to a multiple of the unit.
        let rounder = f64::from_bits(((1023 + 52 + unit_exponent) as u64) << 52);
        let mut residues = [0; D];
        for row in corners.iter().chain([&point]) {
            for (residue, x) in residues.iter_mut().zip(*row) {
                *residue |= ((x.abs() + rounder) - rounder - x.abs()).to_bits();
            }
        }
        residues == [0; D]
    }
}

/// An exponent with `value < 2^exponent`, for a finite value that is not negative.
#[inline]
pub fn bits_above(value: f64) -> i32 {
    (value.to_bits() >> 52) as i32 - 1022
}
