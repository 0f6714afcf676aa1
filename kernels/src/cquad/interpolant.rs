//! The kernels: from values to coefficients, from an interval to its halves, and the distance between polynomials.
//!
//! Callers pass the level as a literal, so that after inlining every loop has a fixed length.

use super::simd::{Block, Isa, LANES};
use super::tables::{Coefficients, MAX_BLOCKS, MAX_NODES, RANKS, TOP_LEVEL, Tables, block_count, node_count};

/// Sums of squares in this range have lost nothing that matters to overflow or underflow.
const SAFE_SQUARES: std::ops::Range<f64> = 1e-250..1e300;

/// How well the finite values cover an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cover {
    /// All values are finite.
    Whole,
    /// Isolated ones are not, and are left out.
    Holed,
    /// Neighbours, or too many to leave out, are not finite.
    Gapped,
    /// None is finite.
    Void,
}

/// A new interpolant beside the one before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fit {
    /// The RMS distance between the two.
    pub change: f64,
    /// The RMS value of the new one.
    pub size: f64,
    pub cover: Cover,
}

/// Interpolates the finite values of a level into the first `block_count(level)` blocks of `new`.
#[inline(always)]
pub(super) fn fit<S: Isa>(
    isa: S,
    tables: &Tables,
    level: usize,
    values: &[f64; MAX_NODES],
    old: &[Block],
    new: &mut Coefficients,
) -> Fit {
    let blocks = block_count(level);
    let coefficients = interpolate(isa, tables, level, values);
    let (change_sq, size_sq) = squares(isa, &coefficients[..blocks], old);
    // A value that is not finite spreads to the sums, so the common case needs no other test.
    if SAFE_SQUARES.contains(&(change_sq + size_sq)) {
        new[..blocks].copy_from_slice(&coefficients[..blocks]);
        Fit { change: change_sq.sqrt(), size: size_sq.sqrt(), cover: Cover::Whole }
    } else {
        let mut padded = [Block::ZERO; MAX_BLOCKS];
        padded[..old.len()].copy_from_slice(old);
        fit_with_care(isa, tables, level, values, padded, new)
    }
}

/// The product with the inverse Vandermonde matrix. Even coefficients need only the sum of a mirrored pair of values,
/// and odd ones only the difference, which halves the work.
#[inline(always)]
pub(super) fn interpolate<S: Isa>(isa: S, tables: &Tables, level: usize, values: &[f64; MAX_NODES]) -> Coefficients {
    let columns = &tables.lagrange[level];
    let mut sum = [Block::ZERO; MAX_BLOCKS];
    for block in 0..block_count(level) {
        sum[block] = columns[0][block].times(isa, Block::splat(isa, values[0]));
    }
    for pair in 1..node_count(level).div_ceil(2) {
        let (left, right) = (Block::splat(isa, values[2 * pair - 1]), Block::splat(isa, values[2 * pair]));
        let folded = right.plus_product(isa, left, Block::PARITY);
        for block in 0..block_count(level) {
            sum[block] = sum[block].plus_product(isa, columns[pair][block], folded);
        }
    }
    sum
}

/// The same polynomial on the left and on the right half. The two triangular matrices differ only in signs, so one
/// pass over the even columns and one over the odd give both products.
#[inline(always)]
pub(super) fn bisect<S: Isa>(isa: S, tables: &Tables, level: usize, whole: &Coefficients) -> [Coefficients; 2] {
    let (mut left, mut right) = ([Block::ZERO; MAX_BLOCKS], [Block::ZERO; MAX_BLOCKS]);
    let last = node_count(level) - 1;
    let weight = |column: usize| whole[column / LANES].0[column % LANES];
    for block in 0..block_count(level) {
        let mut even = tables.right_half[last][block].times(isa, Block::splat(isa, weight(last)));
        let mut odd = Block::ZERO;
        for pair in block * LANES / 2..last / 2 {
            let column = 2 * pair;
            even = even.plus_product(isa, tables.right_half[column][block], Block::splat(isa, weight(column)));
            odd = odd.plus_product(isa, tables.right_half[column + 1][block], Block::splat(isa, weight(column + 1)));
        }
        left[block] = even.minus(isa, odd).times(isa, Block::PARITY);
        right[block] = even.plus(isa, odd);
    }
    [left, right]
}

/// The squared norms of `new - old` and of `new`.
#[inline(always)]
fn squares<S: Isa>(isa: S, new: &[Block], old: &[Block]) -> (f64, f64) {
    let first = new[0].minus(isa, old[0]);
    let (mut change, mut size) = (first.times(isa, first), new[0].times(isa, new[0]));
    for block in 1..new.len().max(old.len()) {
        let difference = match (new.get(block), old.get(block)) {
            (Some(&new), Some(&old)) => new.minus(isa, old),
            (Some(&alone), None) | (None, Some(&alone)) => alone,
            (None, None) => Block::ZERO,
        };
        change = change.plus_product(isa, difference, difference);
        if let Some(&new) = new.get(block) {
            size = size.plus_product(isa, new, new);
        }
    }
    (change.sum(), size.sum())
}

/// [`fit`] for values that are not finite, or whose squares leave the range of `f64`.
#[cold]
#[inline(never)]
fn fit_with_care<S: Isa>(
    isa: S,
    tables: &Tables,
    level: usize,
    values: &[f64; MAX_NODES],
    mut old: Coefficients,
    new: &mut Coefficients,
) -> Fit {
    let missing = (0..node_count(level)).filter(|&node| !values[node].is_finite());
    let cover = cover(level, missing.clone().fold(0, |ranks, node| ranks | 1 << RANKS[node]));
    let finite = values.map(|value| if value.is_finite() { value } else { 0.0 });
    let peak = finite[..node_count(level)].iter().fold(0.0, |peak: f64, value| peak.max(value.abs()));
    let scale = old.iter().flat_map(|block| block.0).fold(peak.max(f64::MIN_POSITIVE), |top, c| top.max(c.abs()));
    let (change_sq, size_sq) = isa.vectorize(
        #[inline(always)]
        || {
            *new = interpolate(isa, tables, level, &finite);
            if cover == Cover::Holed {
                downdate(isa, tables, level, missing, new);
            }
            let (mut scaled, shrink) = (*new, Block::splat(isa, scale.recip()));
            for block in scaled.iter_mut().chain(&mut old) {
                *block = block.times(isa, shrink);
            }
            squares(isa, &scaled, &old)
        },
    );
    // Nothing is known in a gap, so the whole height of the values beside it is in doubt.
    let doubt = if cover == Cover::Gapped { peak } else { 0.0 };
    Fit { change: (scale * change_sq.sqrt()).max(doubt), size: scale * size_sq.sqrt(), cover }
}

/// `missing` has a bit for the rank of each node without a finite value.
fn cover(level: usize, missing: u64) -> Cover {
    let (count, nodes) = (missing.count_ones() as usize, node_count(level));
    let has_neighbours = missing & (missing >> (1 << (TOP_LEVEL - level))) != 0;
    // With all its new nodes left out, a level would repeat the one before and show no error at all.
    match count {
        0 => Cover::Whole,
        _ if count == nodes => Cover::Void,
        _ if has_neighbours || count > nodes / 4 + 1 => Cover::Gapped,
        _ => Cover::Holed,
    }
}

/// Takes the `missing` nodes out of an interpolant: each lowers the degree by one, and changes no other node's value.
#[inline(always)]
fn downdate<S: Isa>(
    isa: S,
    tables: &Tables,
    level: usize,
    missing: impl Iterator<Item = usize>,
    coefficients: &mut Coefficients,
) {
    let (mut newton, a) = (tables.newton[level], &tables.recurrence);
    for (node, degree) in missing.zip((0..node_count(level)).rev()) {
        // The quotient by t - node vanishes at all the nodes that remain.
        let mut quotient = [Block::ZERO; MAX_BLOCKS];
        let (mut above, mut here, mut dividend) = (0.0, 0.0, newton[degree + 1]);
        for j in (0..=degree).rev() {
            (above, here) = (here, (dividend + tables.nodes[node] * here - a[j + 1] * above) / a[j]);
            dividend = std::mem::replace(&mut newton[j], here);
            quotient[j / LANES].0[j % LANES] = here;
        }
        let (block, lane) = (degree / LANES, degree % LANES);
        let factor = Block::splat(isa, -coefficients[block].0[lane] / newton[degree]);
        for (coefficients, quotient) in coefficients.iter_mut().zip(quotient) {
            *coefficients = coefficients.plus_product(isa, quotient, factor);
        }
        coefficients[block].0[lane] = 0.0;
    }
}
