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
#[inline(always)]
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
#[inline(always)]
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
#[inline(always)]
pub(super) fn simplex_volume<'a>(edges: usize, width: usize, corner: impl Fn(usize) -> &'a [f64]) -> f64 {
    if (edges, width) == (2, 3) {
        triangle_area([corner(0), corner(1), corner(2)])
    } else {
        by_edges(edges, width, corner)
    }
}

#[inline(never)]
fn by_edges<'a>(edges: usize, width: usize, corner: impl Fn(usize) -> &'a [f64]) -> f64 {
    const FACTORIALS: [f64; MAX_DIMENSION + 2] = [1.0, 1.0, 2.0, 6.0, 24.0, 120.0, 720.0, 5040.0, 40320.0, 362_880.0];
    // The common sizes are constants, so that the loops unroll and the rows stay in registers.
    let volume_sq = match (edges, width) {
        (2, 2) => spanned_sq(&mut [0.0; 2 * 2], 2, corner),
        (3, 3) => spanned_sq(&mut [0.0; 3 * 3], 3, corner),
        (3, 4) => spanned_sq(&mut [0.0; 3 * 4], 4, corner),
        (4, 4) => spanned_sq(&mut [0.0; 4 * 4], 4, corner),
        (4, 5) => spanned_sq(&mut [0.0; 4 * 5], 5, corner),
        _ => with_buffer(edges * width, |rows| spanned_sq(rows, width, corner)),
    };
    volume_sq.sqrt() / FACTORIALS[edges]
}

/// The area of a triangle in space, by the cross product, which needs no division.
#[inline(always)]
fn triangle_area([origin, first, second]: [&[f64]; 3]) -> f64 {
    let edge = |end: &[f64]| [end[0] - origin[0], end[1] - origin[1], end[2] - origin[2]];
    let (a, b) = (edge(first), edge(second));
    let normal = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
    0.5 * dot(&normal, &normal).sqrt()
}

/// The squared volume of the parallelepiped on the edges from the first corner, which are put in `rows`.
#[inline(always)]
fn spanned_sq<'a>(rows: &mut [f64], width: usize, corner: impl Fn(usize) -> &'a [f64]) -> f64 {
    let origin = &corner(0)[..width];
    for edge in 0..rows.len() / width {
        let (row, end) = (&mut rows[edge * width..][..width], &corner(edge + 1)[..width]);
        (0..width).for_each(|axis| row[axis] = end[axis] - origin[axis]);
    }
    orthogonalize(rows, width)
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
    with_dimension!(point.len(), interleave(point))
}

fn interleave<const D: usize>(point: &[f64]) -> u32 {
    let bits = u32::BITS / D as u32;
    let mut key = 0;
    for (axis, x) in point[..D].iter().enumerate() {
        let mut digits = ((x * f64::from(1 << bits)) as u32).min((1 << bits) - 1);
        // Each round parts the groups of digits into halves, until each digit has D places to itself.
        for round in (0..bits.next_power_of_two().ilog2()).rev() {
            digits = (digits | digits << ((D - 1) << round)) & const { group_masks(D) }[round as usize];
        }
        key |= digits << axis;
    }
    key << (u32::BITS % D as u32)
}

/// For groups of 1, 2, 4 and 8 digits: the bits that they take up when each is followed by room for the other axes.
const fn group_masks(dimension: usize) -> [u32; 4] {
    let (mut masks, mut place) = ([0; 4], 0);
    while place < 4 * 32 {
        let (round, bit) = (place / 32, place % 32);
        masks[round] |= ((bit % (dimension << round) < 1 << round) as u32) << bit;
        place += 1;
    }
    masks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_key_takes_the_digits_of_the_axes_in_turn() {
        for (dimension, seed) in (2..=MAX_DIMENSION).flat_map(|dimension| (1..50).map(move |seed| (dimension, seed))) {
            let point: Vec<f64> = (1..=dimension).map(|axis| ((axis * seed) as f64).sin().abs()).collect();
            let digit = |place: usize| {
                let x = point[dimension - 1 - place % dimension];
                (x * f64::from(2 << (place / dimension))) as u32 & 1
            };
            let expected = (0..32 - 32 % dimension).map(|place| digit(place) << (31 - place)).sum::<u32>();
            assert_eq!(curve_key(&point), expected, "{point:?}");
        }
    }
}
