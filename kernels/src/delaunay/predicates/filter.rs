//! The floating-point stage: the determinants of one cell in each SIMD lane, with bounds on their errors.

use pulp::Simd;

use super::minors::{all_but, with_lane_minors};

/// The determinants of a cell and a point, in floating point.
#[derive(Clone, Copy)]
pub struct Estimate<V, const N: usize> {
    /// The orientation of the cell with the point in the place of each corner: its unscaled barycentric weights.
    pub weights: [V; N],
    /// The sum of the weights times the squared distances to the corners. Positive inside the sphere.
    pub power: V,
    /// No less than the sum of the magnitudes of the terms of any weight.
    pub weight_scale: V,
    /// No less than the sum of the magnitudes of the terms of `power`.
    pub power_scale: V,
    /// The product of the 1-norms of the matrix's columns, the squared distances included.
    pub column_product: V,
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
pub fn underflow_error(dim: usize, magnitude: f64) -> f64 {
    // Fewer than 2^30 products can underflow, each by 2^-1075, and later factors multiply that by at most `growth`.
    const UNDERFLOWS: f64 = 1e-300;
    const SAFE_GROWTH: f64 = 1e300;
    let growth = (2.0 * (dim + 1) as f64 * magnitude).max(1.0).powi(dim as i32 + 2);
    if growth < SAFE_GROWTH { UNDERFLOWS * growth } else { f64::INFINITY }
}

/// Estimates the determinants from `offsets`, the corners less the point.
///
/// With `HULL`, a row of zeros stands for the infinite vertex, and `power` is then the weight of that corner.
#[inline(always)]
pub fn estimate<S: Simd, const HULL: bool, const D: usize, const N: usize>(
    simd: S,
    offsets: &[[S::f64s; D]; N],
) -> Estimate<S::f64s, N> {
    let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
    let mut weights = [zero; N];
    with_lane_minors(
        simd,
        offsets,
        #[inline(always)]
        |minors| {
            for (corner, weight) in weights.iter_mut().enumerate() {
                let minor = minors[all_but(corner, N)];
                *weight = if corner % 2 == 0 { minor } else { simd.neg_f64s(minor) };
            }
        },
    );

    // Norms of rows give a tight bound on a graded mesh, and norms of columns on a stretched one.
    // Sums start from -0.0, which the compiler may drop, unlike 0.0.
    let nothing = simd.splat_f64s(-0.0);
    let (mut power, mut lifts, mut columns) = (nothing, nothing, [nothing; D]);
    let (mut row_product, mut row_scale) = (one, zero);
    for (row, &weight) in offsets.iter().zip(&weights) {
        let (mut norm, mut lift) = (nothing, nothing);
        for (&offset, column) in row.iter().zip(&mut columns) {
            let length = simd.abs_f64s(offset);
            norm = simd.add_f64s(norm, length);
            *column = simd.add_f64s(*column, length);
            lift = simd.add_f64s(lift, simd.mul_f64s(offset, offset));
        }
        if HULL {
            lift = simd.select_f64s(simd.equal_f64s(norm, zero), one, lift);
        }
        power = simd.add_f64s(power, simd.mul_f64s(lift, weight));
        lifts = simd.add_f64s(lifts, lift);
        row_scale = simd.add_f64s(simd.mul_f64s(row_scale, norm), simd.mul_f64s(row_product, lift));
        row_product = simd.mul_f64s(row_product, norm);
    }
    let mut weight_scale = one;
    for column in columns {
        weight_scale = simd.mul_f64s(weight_scale, column);
    }
    let column_product = simd.mul_f64s(weight_scale, lifts);
    let power_scale = simd.select_f64s(simd.less_than_f64s(row_scale, column_product), row_scale, column_product);
    Estimate { weights, power, weight_scale, power_scale, column_product }
}

impl<V: bytemuck::Pod, const N: usize> Estimate<V, N> {
    /// The estimate in one lane.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Estimate<f64, N> {
        Estimate {
            weights: std::array::from_fn(|corner| lanes(&self.weights[corner])[lane]),
            power: lanes(&self.power)[lane],
            weight_scale: lanes(&self.weight_scale)[lane],
            power_scale: lanes(&self.power_scale)[lane],
            column_product: lanes(&self.column_product)[lane],
        }
    }
}

impl<const N: usize> Estimate<f64, N> {
    /// Whether nothing was rounded, given that all coordinates are multiples of `2^grain` and no column is zero.
    ///
    /// In units of the grain every value on the way is then a whole number, and `column_product` bounds them all.
    pub fn is_exact(&self, grain: i32) -> bool {
        let unit = grain.saturating_mul(N as i32 + 1);
        (-1000..900).contains(&unit) && self.column_product < f64::from_bits(((1023 + 52 + unit) as u64) << 52)
    }
}

/// The widest vector has this many lanes.
pub const MAX_LANES: usize = 8;

#[inline(always)]
pub fn lanes<V: bytemuck::Pod>(vector: &V) -> &[f64] {
    bytemuck::cast_slice(std::slice::from_ref(vector))
}

/// Transposes one point for each lane into one vector for each axis.
#[inline(always)]
pub fn gather<S: Simd, const D: usize>(simd: S, points: &[&[f64; D]; MAX_LANES]) -> [S::f64s; D] {
    let mut vectors = [simd.splat_f64s(0.0); D];
    for (axis, vector) in vectors.iter_mut().enumerate() {
        let values: &mut [f64] = bytemuck::cast_slice_mut(std::slice::from_mut(vector));
        for lane in 0..S::F64_LANES {
            values[lane] = points[lane][axis];
        }
    }
    vectors
}
