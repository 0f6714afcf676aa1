//! The order of a bulk load: random rounds of growing size, each along a Hilbert curve.
//!
//! The rounds keep cavities as small as in a random order, and the curve keeps walks short and memory warm (biased
//! randomised insertion order; Amenta, Choi and Rote).

use pulp::WithSimd;
use rayon::prelude::*;

use super::points::bounding_box;
use super::ridges::scramble;
use super::{MAX_DIMENSION, VertexId};
use crate::Simd;

/// An item to sort has the round in its top 4 bits, then this many for the place on the curve, then 32 for the row.
const CURVE_BITS: usize = 28;
/// More rows than this in one place of the curve are sorted again, on a curve through their own bounding box.
const CROWD: usize = 16;
/// Fewer rows than this are not worth waking other threads for.
const PARALLEL_ROWS: usize = 1 << 15;
/// Rows whose keys are computed side by side.
const BLOCK: usize = 64;

/// All rows of `coordinates`, in a good order to insert them. It depends on neither `simd` nor the number of threads.
pub fn insertion_order(dimension: usize, coordinates: &[f64], simd: Simd) -> Vec<VertexId> {
    let count = coordinates.len() / dimension;
    // Each round is 8 times the one before, and the first has some tens of points.
    let last_round = (count.max(1).ilog2().saturating_sub(4) / 3).min(15);
    let round = |row: usize| last_round.saturating_sub(scramble(VertexId::new(row), 0).leading_zeros() / 3);
    let mut items: Vec<u64> = (0..count).map(|row| u64::from(round(row)) << 60 | row as u64).collect();

    let mut unsorted = Vec::new();
    unsorted.push(0..count);
    while let Some(range) = unsorted.pop() {
        let items = &mut items[range.clone()];
        sort_along_curve(dimension, coordinates, items, simd);
        let mut start = range.start;
        for crowd in items.chunk_by(|a, b| a >> 32 == b >> 32) {
            if crowd.len() > CROWD && crowd.len() < range.len() {
                unsorted.push(start..start + crowd.len());
            }
            start += crowd.len();
        }
    }
    items.iter().map(|&item| row_of(item)).collect()
}

fn row_of(item: u64) -> VertexId {
    VertexId::new(item as u32 as usize)
}

fn sort_along_curve(dimension: usize, coordinates: &[f64], items: &mut [u64], simd: Simd) {
    let sides = bounding_box(items.iter().map(|&item| &coordinates[row_of(item).index() * dimension..][..dimension]));
    // Halves cannot overflow when subtracted.
    let half_width = sides[..dimension].iter().fold(0.0, |widest, (low, high)| (high / 2.0 - low / 2.0).max(widest));
    let curve = Curve { dimension, coordinates, half_lows: sides.map(|(low, _)| low / 2.0), half_width };
    if items.len() >= PARALLEL_ROWS && rayon::current_num_threads() > 1 {
        items.par_chunks_mut(PARALLEL_ROWS / 4).for_each(|items| simd.dispatch(SetKeys { curve: &curve, items }));
        items.par_sort_unstable();
    } else {
        simd.dispatch(SetKeys { curve: &curve, items });
        items.sort_unstable();
    }
}

/// A Hilbert curve through a cube.
struct Curve<'a> {
    dimension: usize,
    coordinates: &'a [f64],
    half_lows: [f64; MAX_DIMENSION],
    half_width: f64,
}

struct SetKeys<'a> {
    curve: &'a Curve<'a>,
    items: &'a mut [u64],
}

impl WithSimd for SetKeys<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let &Curve { dimension, coordinates, half_lows, half_width } = self.curve;
        let bits = CURVE_BITS / dimension;
        let scale = f64::from((1 << bits) - 1) / half_width;
        for items in self.items.chunks_mut(BLOCK) {
            let mut axes = [[0; BLOCK]; MAX_DIMENSION];
            for (lane, &item) in items.iter().enumerate() {
                let row = &coordinates[row_of(item).index() * dimension..][..dimension];
                for ((axis, x), half_low) in axes.iter_mut().zip(row).zip(half_lows) {
                    axis[lane] = ((x / 2.0 - half_low) * scale) as u16;
                }
            }
            for (item, key) in items.iter_mut().zip(hilbert_keys(&mut axes[..dimension], bits)) {
                *item = (*item & !(((1 << CURVE_BITS) - 1) << 32)) | u64::from(key) << 32;
            }
        }
    }
}

/// The places on the curve of a block of grid points (Skilling's transform), in loops that the compiler vectorises.
#[inline(always)]
pub(super) fn hilbert_keys(axes: &mut [[u16; BLOCK]], bits: usize) -> [u32; BLOCK] {
    let mut keys = [0u32; BLOCK];
    let (first, others) = axes.split_first_mut().expect("there are at least two axes");
    for level in (0..bits).rev() {
        // Each bit of the Gray code reflects the finer levels of the first axis, or swaps them with its own axis.
        let finer = (1u16 << level) - 1;
        for (key, x) in keys.iter_mut().zip(first.iter_mut()) {
            let bit = *x >> level & 1;
            *key = *key << 1 | (*key ^ u32::from(bit)) & 1;
            *x ^= finer & bit.wrapping_neg();
        }
        for axis in others.iter_mut() {
            for ((key, x), y) in keys.iter_mut().zip(first.iter_mut()).zip(axis) {
                let bit = *y >> level & 1;
                *key = *key << 1 | (*key ^ u32::from(bit)) & 1;
                let swapped = (*x ^ *y) & finer & bit.wrapping_sub(1);
                *x ^= swapped | finer & bit.wrapping_neg();
                *y ^= swapped;
            }
        }
    }
    keys
}
