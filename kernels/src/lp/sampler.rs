//! Exact uniform points of an Lp-ball.

use std::ops::Range;

use super::LpBall;
use super::laws::{Axis, Law, Refill, TILE};
use super::streams::Streams;
use crate::Simd;

/// A seeded source of uniform points of an [`LpBall`].
///
/// Method: Gamma variates over their sum (Barthe, Guédon, Mendelson and Naor, Ann. Probab. 33(2), 2005). No point is
/// rejected, so each costs O(n). A seed gives the same sequence of points, bit for bit, on every instruction set and
/// however it is cut into calls. Drawing does not allocate.
#[derive(Clone, Debug)]
pub struct BallSampler {
    law: Law,
    streams: Streams,
    /// The latest points, axis by axis, and how many of them are handed out.
    tile: Vec<Axis>,
    taken: usize,
    simd: Simd,
}

impl BallSampler {
    pub(super) fn new(ball: &LpBall, seed: u64) -> Self {
        let tile = vec![Axis([0.0; TILE]); ball.dimension()];
        Self { law: Law::of(ball), streams: Streams::new(seed), tile, taken: TILE, simd: Simd::detect() }
    }

    /// Uses this instruction set in place of the widest. The points stay the same.
    pub fn with_simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    pub(super) fn dimension(&self) -> usize {
        self.tile.len()
    }

    /// Fills `points` with the next points, row after row. Panics unless they are whole points.
    pub fn fill(&mut self, points: &mut [f64]) {
        let n = self.dimension();
        self.hand_out(points.len(), |tile, lanes, done| {
            // Integer stores are faster than scalar floating-point ones.
            let rows: &mut [u64] = bytemuck::cast_slice_mut(&mut points[done * n..]);
            for (lane, row) in lanes.zip(rows.chunks_exact_mut(n)) {
                row.iter_mut().zip(tile).for_each(|(entry, axis)| *entry = axis.0[lane].to_bits());
            }
        });
    }

    /// The same points axis by axis: all first coordinates, then all second ones, and so on. This is how they are
    /// made, so it is faster, and it suits a vectorised oracle. Panics unless they are whole points.
    pub fn fill_by_axis(&mut self, axes: &mut [f64]) {
        let count = axes.len() / self.dimension();
        self.hand_out(axes.len(), |tile, lanes, done| {
            for (index, axis) in tile.iter().enumerate() {
                let to = &mut axes[index * count + done..][..lanes.len()];
                match <&mut [f64; TILE]>::try_from(&mut *to) {
                    // A copy of known length needs no call.
                    Ok(whole) => *whole = axis.0,
                    Err(_) => to.copy_from_slice(&axis.0[lanes.clone()]),
                }
            }
        });
    }

    /// Gives `copy` each tile, its lanes that are next, and the number of points before them.
    fn hand_out(&mut self, coordinates: usize, mut copy: impl FnMut(&[Axis], Range<usize>, usize)) {
        assert!(coordinates.is_multiple_of(self.dimension()), "the buffer must hold whole points");
        let (count, mut done) = (coordinates / self.dimension(), 0);
        while done < count {
            if self.taken == TILE {
                self.refill();
            }
            let lanes = self.taken..TILE.min(self.taken + count - done);
            copy(&self.tile, lanes.clone(), done);
            (self.taken, done) = (lanes.end, done + lanes.len());
        }
    }

    #[inline(never)]
    fn refill(&mut self) {
        self.simd.dispatch(Refill { law: self.law, streams: &mut self.streams, tile: &mut self.tile });
        self.taken = 0;
    }
}
