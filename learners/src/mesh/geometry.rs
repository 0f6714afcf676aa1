//! Small vectors and matrices in the coordinates of the mesh.

use sondage_kernels::delaunay::MAX_DIMENSION;

/// A point or a direction, padded with zeros.
pub(super) type Point = [f64; MAX_DIMENSION];

/// The step of the lattice on which all vertices lie, 2^-40. It is coarse enough that a point survives the trip to the
/// user's units and back, so the mesh and its ties are the same in any units.
pub(super) const LATTICE_STEP: f64 = 1.0 / (1_u64 << 40) as f64;

/// Calls `function::<D>` with the constant `D` that equals `dimension`, so that loops over the axes unroll.
macro_rules! with_dimension {
    ($dimension:expr, $($function:ident)::+($($argument:expr),*)) => {
        match $dimension {
            2 => $($function)::+::<2>($($argument),*),
            3 => $($function)::+::<3>($($argument),*),
            4 => $($function)::+::<4>($($argument),*),
            5 => $($function)::+::<5>($($argument),*),
            6 => $($function)::+::<6>($($argument),*),
            7 => $($function)::+::<7>($($argument),*),
            _ => $($function)::+::<8>($($argument),*),
        }
    };
}
pub(super) use with_dimension;

/// The lattice node nearest to a coordinate in 0..4096.
#[inline]
pub(super) fn snap(coordinate: f64) -> f64 {
    // The doubles just above this are one step apart.
    const SHIFT: f64 = LATTICE_STEP / f64::EPSILON;
    (coordinate + SHIFT) - SHIFT
}

#[inline]
pub(super) fn power_of_two_below(x: f64) -> f64 {
    f64::from_bits(x.to_bits() >> 52 << 52)
}

/// The point whose first `dimension` coordinates are given by `coordinate`.
#[inline]
pub(super) fn point_from(dimension: usize, mut coordinate: impl FnMut(usize) -> f64) -> Point {
    let mut point = [0.0; MAX_DIMENSION];
    point[..dimension].iter_mut().enumerate().for_each(|(axis, x)| *x = coordinate(axis));
    point
}

#[inline]
pub(super) fn midpoint(a: &[f64], b: &[f64]) -> Point {
    point_from(a.len(), |axis| 0.5 * (a[axis] + b[axis]))
}

#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// Over the axes that both have.
#[inline]
pub(super) fn distance_sq(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + (a - b) * (a - b))
}

/// The pairs of places below `count`: the edges of a simplex.
#[inline]
pub(super) fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..count).flat_map(|second| (0..second).map(move |first| (first, second)))
}

/// A number that looks random but depends on the point alone. It breaks ties.
#[inline]
pub(super) fn salt(point: &[f64]) -> u32 {
    let mixed = point.iter().fold(0_u64, |state, x| {
        let state = (state ^ (x / LATTICE_STEP) as i64 as u64).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (state ^ (state >> 32)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29)
    });
    (mixed >> 32) as u32 ^ mixed as u32
}

/// Runs `body` on `len` zeros, which are on the stack if they are few.
#[inline]
pub(super) fn with_buffer<R>(len: usize, body: impl FnOnce(&mut [f64]) -> R) -> R {
    let (mut small, mut large, mut heap);
    body(if len <= 32 {
        small = [0.0; 32];
        &mut small[..len]
    } else if len <= 192 {
        large = [0.0; 192];
        &mut large[..len]
    } else {
        heap = vec![0.0; len];
        &mut heap
    })
}

/// Takes from each row its parts along the rows before it (modified Gram-Schmidt), and gives the product of the
/// squared lengths that remain. Unlike a Gram determinant, this keeps its digits on nearly flat input.
#[inline]
pub(super) fn orthogonalize(mut rows: &mut [f64], width: usize) -> f64 {
    let mut product = 1.0;
    while let Some((row, mut later)) = rows.split_at_mut_checked(width) {
        let length_sq = dot(row, row);
        product *= length_sq;
        while let Some((other, rest)) = later.split_at_mut_checked(width) {
            let share = if length_sq > 0.0 { dot(row, other) / length_sq } else { 0.0 };
            other.iter_mut().zip(&*row).for_each(|(x, along)| *x -= share * along);
            later = rest;
        }
        rows = &mut rows[width..];
    }
    product
}

/// The volume of the simplex with `edges + 1` corners, each taken in its first `width` coordinates.
#[inline]
pub(super) fn simplex_volume<'a>(edges: usize, width: usize, corner: impl Fn(usize) -> &'a [f64]) -> f64 {
    const FACTORIALS: [f64; MAX_DIMENSION + 2] = [1.0, 1.0, 2.0, 6.0, 24.0, 120.0, 720.0, 5040.0, 40320.0, 362_880.0];
    with_buffer(edges * width, |rows| {
        let origin = &corner(0)[..width];
        for edge in 0..edges {
            let row = &mut rows[edge * width..][..width];
            row.iter_mut().zip(corner(edge + 1)).zip(origin).for_each(|((x, end), start)| *x = end - start);
        }
        orthogonalize(rows, width).sqrt() / FACTORIALS[edges]
    })
}

/// Solves a symmetric positive definite system, given by its lower triangle, in place (L D L^T), and gives its
/// determinant. A singular system gives numbers that are not finite.
#[inline]
pub(super) fn solve_definite<const D: usize>(mut matrix: [[f64; D]; D], right: &mut [f64; D]) -> f64 {
    let mut determinant = 1.0;
    for pivot in 0..D {
        determinant *= matrix[pivot][pivot];
        let inverse = 1.0 / matrix[pivot][pivot];
        for row in (pivot + 1..D).rev() {
            let factor = matrix[row][pivot] * inverse;
            (pivot + 1..=row).for_each(|column| matrix[row][column] -= factor * matrix[column][pivot]);
            right[row] -= factor * right[pivot];
            matrix[row][pivot] = factor;
        }
        right[pivot] *= inverse;
    }
    for pivot in (0..D).rev() {
        for row in pivot + 1..D {
            right[pivot] -= matrix[row][pivot] * right[row];
        }
    }
    determinant
}

/// The place of a point of the unit box along a Z-shaped curve, which keeps near points together.
pub(super) fn curve_key(point: &[f64]) -> u32 {
    let bits = u32::BITS / point.len() as u32;
    let mut key = 0;
    for (axis, x) in point.iter().enumerate() {
        let digits = ((x * f64::from(1 << bits)) as u32).min((1 << bits) - 1);
        key |= (0..bits).fold(0, |spread, bit| spread | (digits >> bit & 1) << (bit as usize * point.len() + axis));
    }
    key << (u32::BITS % point.len() as u32)
}
