//! The ways to draw a uniform point of a ball, for a tile of points at a time.
//!
//! With gᵢ ~ Gamma(1/p), E ~ Exp(1) and fair signs, zᵢ = ±(gᵢ / (E + Σg))^(1/p) is uniform in the ball.

use super::LpBall;
use super::lanes::{GROUP, Reals};
use super::streams::{DEPTH, Generator, Streams};

/// The points that are made at a time.
pub(super) const TILE: usize = GROUP * DEPTH;
/// A product of this many uniform numbers, each at least 2⁻⁵³, is still a normal `f64`.
const MOST_FACTORS: f64 = 16.0;
/// So many numbers are sorted in registers.
const MOST_GAPS: usize = 12;
/// Below this exponent every coordinate underflows to 0 in two or more dimensions, so a smaller one changes nothing.
const LEAST_P: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Law {
    Cube,
    /// p = 1 in few dimensions.
    SortedDiamond,
    /// p = 2 in few dimensions.
    SortedRound,
    Round,
    /// 1/p is this whole number.
    Star(u32),
    General(f64),
}

impl Law {
    pub fn of(ball: &LpBall) -> Self {
        let (n, shape) = (ball.dimension(), ball.p().recip());
        match ball.p() {
            p if p.is_infinite() || n == 1 => Self::Cube,
            1.0 if n <= MOST_GAPS => Self::SortedDiamond,
            2.0 if n <= 2 * MOST_GAPS => Self::SortedRound,
            2.0 => Self::Round,
            _ if shape.fract() == 0.0 && shape <= MOST_FACTORS => Self::Star(shape as u32),
            p => Self::General(p.max(LEAST_P)),
        }
    }
}

/// One coordinate of the points of a tile. A vector that straddled two cache lines would be slow to store.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Axis(pub [f64; TILE]);

/// Replaces the points of `tile`, which holds them axis by axis.
pub(super) struct Refill<'a> {
    pub law: Law,
    pub streams: &'a mut Streams,
    pub tile: &'a mut [Axis],
}

impl pulp::WithSimd for Refill<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Self { law, streams, tile } = self;
        let n = tile.len();
        for vector in 0..GROUP / S::F64_LANES {
            let first = vector * S::F64_LANES;
            let mut draw = Draw { simd, random: streams.load(simd, first), tile, first };
            match law {
                Law::Cube => draw.cube(),
                Law::SortedDiamond | Law::SortedRound => {
                    draw.gaps(if law == Law::SortedRound { n.div_ceil(2) } else { n });
                    if law == Law::SortedRound {
                        draw.round_from_gaps();
                    }
                }
                _ => {
                    let slack = draw.random.exponential();
                    match law {
                        Law::Star(shape) => draw.star(slack, shape),
                        Law::General(p) => draw.general(slack, p),
                        _ => draw.round(slack),
                    }
                }
            }
            streams.store(draw.random, first);
        }
    }
}

/// The points of the streams that fit in a vector, written to the tile from lane `first` on. Each `sum` begins as E.
struct Draw<'a, S: pulp::Simd> {
    simd: S,
    random: Generator<S>,
    tile: &'a mut [Axis],
    first: usize,
}

impl<S: pulp::Simd> Draw<'_, S> {
    #[inline(always)]
    fn cube(&mut self) {
        for axis in &mut *self.tile {
            let word = self.random.word();
            word.fraction().flip_by(word).store(&mut axis.0[self.first..]);
        }
    }

    /// Exponential numbers over their sum are distributed like the gaps between sorted uniform ones, which take no
    /// logarithm. Writes `count` gaps with fair signs.
    #[inline(always)]
    fn gaps(&mut self, count: usize) {
        match count {
            ..=4 => self.gaps_among::<4>(count),
            5..=6 => self.gaps_among::<6>(count),
            7..=8 => self.gaps_among::<8>(count),
            9..=10 => self.gaps_among::<10>(count),
            _ => self.gaps_among::<MOST_GAPS>(count),
        }
    }

    #[inline(always)]
    fn gaps_among<const N: usize>(&mut self, count: usize) {
        let one = Reals::splat(self.simd, 1.0);
        for depth in 0..DEPTH {
            let (mut words, mut cuts) = ([one.bits(); N], [one.1[0]; N]);
            for cut in 0..N {
                if cut < count {
                    words[cut] = self.random.step();
                    cuts[cut] = words[cut].fraction().1[0];
                }
            }
            sort(self.simd, &mut cuts);
            let mut previous = Reals::splat(self.simd, 0.0);
            for cut in 0..N {
                let next = Reals(self.simd, [cuts[cut]]);
                if cut < count {
                    (next - previous).flip_by(words[cut]).store(&mut self.tile[cut].0[depth * GROUP + self.first..]);
                }
                previous = next;
            }
        }
    }

    /// In a round ball of even dimension, the squared lengths of the pairs of coordinates are such gaps.
    #[inline(always)]
    fn round_from_gaps(&mut self) {
        let n = self.tile.len();
        let mut spare = None;
        for pair in (0..n.div_ceil(2)).rev() {
            let length = Reals::load(self.simd, &self.tile[pair].0[self.first..]).abs().sqrt();
            let (one, other) = self.random.pair_of_length(length);
            one.store(&mut self.tile[2 * pair].0[self.first..]);
            match self.tile.get_mut(2 * pair + 1) {
                Some(axis) => other.store(&mut axis.0[self.first..]),
                None => spare = Some(other),
            }
        }
        // A slice through a ball is a ball again.
        if let Some(spare) = spare {
            self.shrink_by((Reals::splat(self.simd, 1.0) - spare * spare).sqrt());
        }
    }

    #[inline(always)]
    fn shrink_by(&mut self, divisor: Reals<S, DEPTH>) {
        let scale = Reals::splat(self.simd, 1.0) / divisor;
        for axis in &mut *self.tile {
            (Reals::load(self.simd, &axis.0[self.first..]) * scale).store(&mut axis.0[self.first..]);
        }
    }

    /// The square of a normal number of variance ½ is Gamma(½).
    #[inline(always)]
    fn round(&mut self, mut sum: Reals<S, DEPTH>) {
        for axes in self.tile.chunks_mut(2) {
            let (one, other) = self.random.normal_pair();
            one.store(&mut axes[0].0[self.first..]);
            sum = sum + one * one;
            if let Some(axis) = axes.get_mut(1) {
                other.store(&mut axis.0[self.first..]);
                sum = sum + other * other;
            }
        }
        self.shrink_by(sum.sqrt());
    }

    /// For a whole `shape`, Gamma(shape) is minus the logarithm of a product of that many uniform numbers.
    #[inline(always)]
    fn star(&mut self, mut sum: Reals<S, DEPTH>, shape: u32) {
        for axis in &mut *self.tile {
            let word = self.random.word();
            let mut product = word.fraction();
            for _ in 1..shape {
                product = product * self.random.word().fraction();
            }
            let ln = product.ln();
            sum = sum - ln;
            ln.flip_by(word).store(&mut axis.0[self.first..]);
        }
        let scale = Reals::splat(self.simd, 1.0) / sum;
        for axis in &mut *self.tile {
            let share = Reals::load(self.simd, &axis.0[self.first..]) * scale;
            let mut power = share;
            for _ in 1..shape {
                power = power * share.abs();
            }
            power.store(&mut axis.0[self.first..]);
        }
    }

    /// Gamma(1/p) is G Uᵖ with G ~ Gamma(1 + 1/p). It underflows for a large p, so the tile holds ln(g) / p, which
    /// does not; in the sum such a term is lost beside E anyway.
    #[inline(always)]
    fn general(&mut self, mut sum: Reals<S, DEPTH>, p: f64) {
        let shape = p.recip();
        for axis in &mut *self.tile {
            let ln_root = self.random.gamma(self.simd, 1.0 + shape).ln() * shape - self.random.exponential();
            sum = sum + (ln_root * p).exp();
            ln_root.store(&mut axis.0[self.first..]);
        }
        let ln_scale = sum.ln() * shape;
        for axis in &mut *self.tile {
            let size = (Reals::load(self.simd, &axis.0[self.first..]) - ln_scale).exp();
            size.flip_by(self.random.word()).store(&mut axis.0[self.first..]);
        }
    }
}

/// Sorts each lane of up to [`MOST_GAPS`] vectors by Batcher's odd-even merge. It is written out to stay in registers.
#[inline(always)]
pub(super) fn sort<S: pulp::Simd, const N: usize>(simd: S, values: &mut [S::f64s; N]) {
    macro_rules! exchange {
        ($($low:literal-$high:literal)*) => {$(
            if $high < N {
                let (low, high) = (values[$low % N], values[$high % N]);
                (values[$low % N], values[$high % N]) = (simd.min_f64s(low, high), simd.max_f64s(low, high));
            }
        )*};
    }
    exchange!(0-1 2-3 4-5 6-7 8-9 10-11 0-2 1-3 4-6 5-7 8-10 9-11 1-2 5-6 9-10);
    exchange!(0-4 1-5 2-6 3-7 2-4 3-5 1-2 3-4 5-6 9-10);
    exchange!(0-8 1-9 2-10 3-11 4-8 5-9 6-10 7-11 2-4 3-5 6-8 7-9 1-2 3-4 5-6 7-8 9-10);
}
