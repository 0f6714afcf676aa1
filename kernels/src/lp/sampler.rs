//! Exact uniform points of an Lp-ball.

use super::LpBall;
use super::lanes::{GROUP, Reals};
use super::streams::{Generator, Streams};
use crate::Simd;

/// A product of this many uniform numbers, each at least 2⁻⁵³, is still a normal `f64`.
const MOST_FACTORS: f64 = 16.0;
/// Below this exponent every coordinate underflows to 0 in two or more dimensions, so a smaller one changes nothing.
const LEAST_P: f64 = 1e-6;

/// A seeded source of uniform points of an [`LpBall`].
///
/// Method: with gᵢ ~ Gamma(1/p), E ~ Exp(1) and fair signs, zᵢ = ±(gᵢ / (E + Σg))^(1/p) is uniform in the ball (Barthe,
/// Guédon, Mendelson and Naor, Ann. Probab. 33(2), 2005). No point is rejected, so the cost is O(n) for each.
/// A seed gives the same bits on every instruction set.
#[derive(Clone, Debug)]
pub struct BallSampler {
    law: Law,
    streams: Streams,
    /// A group of points, coordinate by coordinate.
    tile: Vec<[f64; GROUP]>,
    simd: Simd,
}

#[derive(Clone, Copy, Debug)]
enum Law {
    Cube,
    Round,
    Diamond,
    /// 1/p is this whole number.
    Star(u32),
    General(f64),
}

impl BallSampler {
    pub(super) fn new(ball: &LpBall, seed: u64) -> Self {
        let shape = ball.p().recip();
        let law = match ball.p() {
            p if p.is_infinite() || ball.dimension() == 1 => Law::Cube,
            2.0 => Law::Round,
            1.0 => Law::Diamond,
            _ if shape.fract() == 0.0 && shape <= MOST_FACTORS => Law::Star(shape as u32),
            p => Law::General(p.max(LEAST_P)),
        };
        Self { law, streams: Streams::new(seed), tile: vec![[0.0; GROUP]; ball.dimension()], simd: Simd::detect() }
    }

    /// Uses this instruction set in place of the widest. The points stay the same.
    pub fn with_simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    pub(super) fn dimension(&self) -> usize {
        self.tile.len()
    }

    /// Fills `points` with new points, row after row, and does not allocate.
    ///
    /// Points are made eight at a time, and those that do not fit are dropped. Panics unless the length is a multiple
    /// of the dimension.
    pub fn fill(&mut self, points: &mut [f64]) {
        assert!(points.len().is_multiple_of(self.tile.len()), "the buffer must hold whole points");
        self.simd.dispatch(Fill { sampler: self, points });
    }
}

struct Fill<'a> {
    sampler: &'a mut BallSampler,
    points: &'a mut [f64],
}

impl pulp::WithSimd for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let BallSampler { law, streams, tile, .. } = self.sampler;
        let tile = tile.as_mut_slice();
        let dimension = tile.len();
        for group in self.points.chunks_mut(GROUP * dimension) {
            for vector in 0..GROUP / S::F64_LANES {
                let first = vector * S::F64_LANES;
                let mut draw = Draw { simd, random: streams.load(simd, first), tile, first };
                match *law {
                    Law::Cube => draw.cube(),
                    Law::Round => draw.round(),
                    Law::Diamond => draw.star(1),
                    Law::Star(2) => draw.star(2),
                    Law::Star(shape) => draw.star(shape),
                    Law::General(p) => draw.general(p),
                }
                streams.store(draw.random, first);
            }
            transpose(tile, group);
        }
    }
}

/// Copies the first points of `tile` into `rows`.
#[inline(always)]
fn transpose(tile: &[[f64; GROUP]], rows: &mut [f64]) {
    for (lane, row) in (0..GROUP).zip(rows.chunks_exact_mut(tile.len())) {
        let ((pairs, last), (sources, last_source)) = (row.as_chunks_mut::<2>(), tile.as_chunks::<2>());
        for (pair, [first, second]) in pairs.iter_mut().zip(sources) {
            *pair = [first[lane], second[lane]];
        }
        if let ([last], [source]) = (last, last_source) {
            *last = source[lane];
        }
    }
}

/// One point for each lane of a vector, written to the tile from lane `first` on.
struct Draw<'a, S: pulp::Simd> {
    simd: S,
    random: Generator<S>,
    tile: &'a mut [[f64; GROUP]],
    first: usize,
}

impl<S: pulp::Simd> Draw<'_, S> {
    #[inline(always)]
    fn cube(&mut self) {
        for axis in &mut *self.tile {
            let word = self.random.word();
            word.fraction().flip_by(word).store(&mut axis[self.first..]);
        }
    }

    /// The square of a normal number of variance ½ is Gamma(½).
    #[inline(always)]
    fn round(&mut self) {
        let mut sum = self.random.exponential();
        for axes in self.tile.chunks_mut(2) {
            let (one, other) = self.random.normal_pair();
            one.store(&mut axes[0][self.first..]);
            sum = sum + one * one;
            if let Some(axis) = axes.get_mut(1) {
                other.store(&mut axis[self.first..]);
                sum = sum + other * other;
            }
        }
        let scale = Reals::splat(self.simd, 1.0) / sum.sqrt();
        for axis in &mut *self.tile {
            (Reals::load(self.simd, &axis[self.first..]) * scale).store(&mut axis[self.first..]);
        }
    }

    /// For a whole `shape`, Gamma(shape) is minus the logarithm of a product of that many uniform numbers.
    #[inline(always)]
    fn star(&mut self, shape: u32) {
        let mut sum = self.random.exponential();
        for axis in &mut *self.tile {
            let word = self.random.word();
            let mut product = word.fraction();
            for _ in 1..shape {
                product = product * self.random.word().fraction();
            }
            let ln = product.ln();
            sum = sum - ln;
            ln.flip_by(word).store(&mut axis[self.first..]);
        }
        let scale = Reals::splat(self.simd, 1.0) / sum;
        for axis in &mut *self.tile {
            let share = Reals::load(self.simd, &axis[self.first..]) * scale;
            let mut power = share;
            for _ in 1..shape {
                power = power * share.abs();
            }
            power.store(&mut axis[self.first..]);
        }
    }

    /// Gamma(1/p) is G Uᵖ with G ~ Gamma(1 + 1/p). It underflows for a large p, so the tile holds ln(g) / p, which
    /// does not; in the sum such a term is lost beside E anyway.
    #[inline(always)]
    fn general(&mut self, p: f64) {
        let shape = p.recip();
        let mut sum = self.random.exponential();
        for axis in &mut *self.tile {
            let ln_root = self.random.gamma(self.simd, 1.0 + shape).ln() * shape - self.random.exponential();
            sum = sum + (ln_root * p).exp();
            ln_root.store(&mut axis[self.first..]);
        }
        let ln_scale = sum.ln() * shape;
        for axis in &mut *self.tile {
            let size = (Reals::load(self.simd, &axis[self.first..]) - ln_scale).exp();
            size.flip_by(self.random.word()).store(&mut axis[self.first..]);
        }
    }
}
