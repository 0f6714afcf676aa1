//! The proposal of the importance estimate: an Lp-ball with a log-normal radius, so that no part of the region is
//! cut off, refitted round by round to the points that hit.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use libm::{cos, exp, log, log1p};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use sondage_kernels::lp::{BallSampler, Root, Shape};

use super::norm::Norm;
use super::probit::{Edge, ln_normal_cdf};
use super::{CenteringProposal, hits, norm_sq};

/// The share of the points whose radius is spread more widely, which bounds the weights in the tails.
const WIDE_SHARE: f64 = 0.25;
const MOST_POOLED_ROUNDS: usize = 10;
/// The rounds to which the edge is fitted.
const EDGE_ROUNDS: usize = 3;

/// An axis of the shape that grows by this factor is following the region; noise moves it less.
const STRETCH: f64 = 1.2;
const SETTLING_ROUNDS: usize = 5;

#[derive(Clone, Debug, Default)]
struct Round {
    points: Vec<f64>,
    feasible: Vec<bool>,
    /// For each hit: the logarithm of 1/q while the round is open, and then its weight in the fit.
    weights: Vec<f64>,
    /// The extent along each axis of the shape that drew it.
    extents: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Proposal {
    pub mean: Vec<f64>,
    pub shape: Shape,
    norm: Norm,
    edge: Edge,
    sampler: BallSampler,
    random: Xoshiro256PlusPlus,
    open_round: Round,
    /// The latest comes first.
    rounds: VecDeque<Round>,
    pub refits: usize,
}

/// How the radius is distributed: its logarithm is normal, such that the density falls off around `edge`.
#[derive(Clone, Copy, Debug)]
pub(super) struct RadialLaw {
    edge: f64,
    narrow: f64,
    wide: f64,
}

impl Proposal {
    /// A proposal around `mean`, of the shape `root`, for a region of about the given volume.
    pub fn new(mean: Vec<f64>, root: &[f64], ln_volume: f64, seed: u64) -> Self {
        let n = mean.len();
        let ball = Norm::Two.ball(n);
        let shape = Shape::from_root(n, root, Root::Cholesky).map(|(shape, _)| shape);
        let shape = shape.or_else(|_| Shape::identity(n, Root::Cholesky)).expect("the dimension is at least 1");
        let edge = Edge { position: (ln_volume - ball.ln_volume(1.0)) / n as f64, width: 1.0 / n as f64 };
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let sampler = ball.sampler(random.next_u64());
        Self {
            mean,
            shape,
            norm: Norm::Two,
            edge,
            sampler,
            random,
            open_round: Round::default(),
            rounds: VecDeque::new(),
            refits: 0,
        }
    }

    /// The body on whose surface half of the points hit.
    pub fn body(&self) -> CenteringProposal {
        CenteringProposal { p: self.norm.p(), mean: self.mean.clone(), radius: self.radius(), shape: self.shape.root() }
    }

    /// The unit in which [`Self::whiten`] measures.
    pub fn radius(&self) -> f64 {
        exp(self.edge.position.max(-650.0))
    }

    pub fn refitting_law(&self) -> RadialLaw {
        RadialLaw { edge: 0.0, narrow: self.edge.width, wide: self.widened(self.edge.width) }
    }

    /// A little wider than the region, because a rare hit far out costs more than a wasted miss. But a spread s puts
    /// most points n s² beyond the edge, so past s = 2/n widening would only waste them.
    pub fn measuring_law(&self) -> RadialLaw {
        let (width, n) = (self.edge.width, self.mean.len() as f64);
        RadialLaw { edge: 0.5 * width, narrow: (2.0 / n).clamp(width, 1.4 * width), wide: self.widened(1.4 * width) }
    }

    fn widened(&self, spread: f64) -> f64 {
        let n = self.mean.len() as f64;
        (1.5 * spread + 1.0 / n).min(spread.max(3.0 / n) + 0.5 / n)
    }

    pub fn draw(&mut self, law: RadialLaw, points: &mut [f64]) {
        self.sampler.fill(points);
        let n = self.mean.len();
        let mut uniform = || ((self.random.next_u64() >> 11) + 1) as f64 / (1u64 << 53) as f64;
        for point in points.chunks_exact_mut(n) {
            let spread = if uniform() <= WIDE_SHARE { law.wide } else { law.narrow };
            let normal = (-2.0 * log(uniform())).sqrt() * cos(TAU * uniform());
            let scale = exp(law.edge + spread * (n as f64 * spread + normal));
            point.iter_mut().for_each(|z| *z *= scale);
        }
        let radius = self.radius();
        self.shape.map(&self.mean, radius, points);
    }

    /// The points in the frame where the proposal is round, centred and of radius 1.
    pub fn whiten<'a>(&mut self, points: impl Iterator<Item = &'a [f64]>) -> Vec<f64> {
        let (mut whitened, scale) = (Vec::new(), self.radius().recip());
        points.for_each(|point| whitened.extend(point.iter().zip(&self.mean).map(|(x, m)| (x - m) * scale)));
        self.shape.whiten(&mut whitened);
        whitened
    }

    /// The logarithm of 1/q at each hit, for the density q that `law` gives.
    pub fn ln_weights(&mut self, law: RadialLaw, points: &[f64], feasible: &[bool]) -> Vec<f64> {
        let whitened = self.whiten(hits(points, feasible));
        let n = self.mean.len() as f64;
        let ln_volume = self.norm.ball(self.mean.len()).ln_volume(self.radius()) + n * law.edge;
        let parts = [(1.0 - WIDE_SHARE, law.narrow), (WIDE_SHARE, law.wide)];
        let parts = parts.map(|(share, spread)| (log(share) - 0.5 * (n * spread) * (n * spread), spread));
        let ln_weight = |z| {
            let inside = law.edge - self.norm.ln_of(z);
            let [a, b] = parts.map(|(ln_height, spread)| ln_height + ln_normal_cdf(inside / spread));
            ln_volume - a.max(b) - log1p(exp(-(a - b).abs()))
        };
        whitened.chunks_exact(self.mean.len()).map(ln_weight).collect()
    }

    /// The points of the round that is being collected.
    pub fn collected(&self) -> usize {
        self.open_round.feasible.len()
    }

    /// Adds points to the round, with the logarithm of 1/q at each hit.
    pub fn collect(&mut self, points: &[f64], feasible: &[bool], ln_weights: &[f64]) {
        self.open_round.weights.extend(ln_weights);
        self.open_round.points.extend_from_slice(points);
        self.open_round.feasible.extend_from_slice(feasible);
    }

    /// Ends the round, and fits mean, shape, norm and edge to it and to those before.
    pub fn refit(&mut self) {
        let is_settled = self.is_settled();
        self.open_round.extents = self.extents();
        let mut rounds = std::mem::take(&mut self.rounds);
        rounds.push_front(std::mem::take(&mut self.open_round));
        rounds.truncate(MOST_POOLED_ROUNDS);
        temper(&mut rounds[0].weights);
        let latest = rounds.make_contiguous();
        let pooled = &latest[..latest.len().min(self.refits / 3 + 1)];
        self.refit_ellipsoid(pooled);
        // A norm that fits closely has a sharp edge, which would all but stop the shape from growing.
        if is_settled {
            self.refit_norm(&pooled[..pooled.len().min(EDGE_ROUNDS)]);
        }
        self.refit_edge(&latest[..latest.len().min(EDGE_ROUNDS)]);
        (self.rounds, self.refits) = (rounds, self.refits + 1);
    }

    /// Whether the shape has held for the last few rounds.
    pub fn is_settled(&self) -> bool {
        self.rounds.get(SETTLING_ROUNDS - 1).is_some_and(|round| !self.has_stretched_since(round))
    }

    /// Whether the shape grew along some axis over all the rounds that are kept.
    pub fn is_stretching(&self) -> bool {
        self.rounds.back().is_some_and(|round| self.has_stretched_since(round))
    }

    fn has_stretched_since(&self, round: &Round) -> bool {
        self.extents().iter().zip(&round.extents).any(|(now, then)| *now > STRETCH * then)
    }

    fn extents(&self) -> Vec<f64> {
        self.shape.root().chunks(self.mean.len()).map(|row| norm_sq(row).sqrt()).collect()
    }

    fn refit_ellipsoid(&mut self, rounds: &[Round]) {
        let n = self.mean.len();
        let weights: Vec<f64> = rounds.iter().flat_map(|round| &round.weights).copied().collect();
        let total: f64 = weights.iter().sum();
        if total == 0.0 {
            return;
        }
        let mut offsets = self.whiten(rounds.iter().flat_map(|round| hits(&round.points, &round.feasible)));
        let mut centroid = weighted_mean(n, offsets.chunks_exact(n).zip(weights.iter().copied()));
        for (z, weight) in offsets.chunks_exact_mut(n).zip(&weights) {
            z.iter_mut().zip(&centroid).for_each(|(z, mean)| *z = (*z - mean) * weight.sqrt());
        }
        // A covariance has about n²/2 entries, so the old one counts as that many points.
        let gain = total / (total + 0.5 * (n * n) as f64);
        centroid.iter_mut().for_each(|z| *z *= gain);
        let radius = self.radius();
        self.shape.map(&self.mean, radius, &mut centroid);
        self.mean = centroid;
        if weights.len() > 1 {
            let to_trace = (gain * n as f64 / norm_sq(&offsets)).sqrt();
            self.shape.map(&vec![0.0; n], to_trace, &mut offsets);
            self.shape.update(1.0 - gain, &offsets);
        }
    }

    fn refit_norm(&mut self, rounds: &[Round]) {
        let weights: Vec<f64> = rounds.iter().flat_map(|round| &round.weights).copied().collect();
        let whitened = self.whiten(rounds.iter().flat_map(|round| hits(&round.points, &round.feasible)));
        if let Some((norm, shift)) = self.norm.better(self.mean.len(), &whitened, &weights) {
            self.norm = norm;
            self.edge.position += shift;
            self.sampler = norm.ball(self.mean.len()).sampler(self.random.next_u64());
        }
    }

    fn refit_edge(&mut self, rounds: &[Round]) {
        let (n, ln_radius) = (self.mean.len(), log(self.radius()));
        let whitened = self.whiten(rounds.iter().flat_map(|round| round.points.chunks_exact(n)));
        let distances = whitened.chunks_exact(n).map(|z| ln_radius + self.norm.ln_of(z));
        let mut answers: Vec<_> = distances.zip(rounds.iter().flat_map(|round| &round.feasible).copied()).collect();
        // Misses near the middle come from holes, and say nothing about the outer edge.
        let mut inner: Vec<f64> = answers.iter().filter(|(_, hit)| *hit).map(|(u, _)| *u).collect();
        let quartile = inner.len() / 4;
        let cut = if inner.is_empty() { f64::MIN } else { *inner.select_nth_unstable_by(quartile, f64::total_cmp).1 };
        answers.retain(|(u, _)| *u >= cut && u.is_finite());
        let within = |width: f64| width.clamp(0.02 / n as f64, 0.1 + 0.5 / (n as f64).sqrt());
        self.edge = self.edge.refit(&answers, within(0.5 * self.edge.width), within(2.0 * self.edge.width));
    }
}

/// The mean of rows of length `n` with their weights.
pub(super) fn weighted_mean<'a>(n: usize, rows: impl Iterator<Item = (&'a [f64], f64)>) -> Vec<f64> {
    let (mut sum, mut total) = (vec![0.0; n], 0.0);
    for (row, weight) in rows {
        sum.iter_mut().zip(row).for_each(|(sum, x)| *sum += weight * x);
        total += weight;
    }
    sum.iter().map(|sum| sum / total).collect()
}

/// Turns logarithms of weights into the highest power of them that leaves half of the points effective, scaled to
/// sum to the effective number.
pub(super) fn temper(ln_weights: &mut Vec<f64>) {
    let largest = ln_weights.iter().copied().fold(f64::MIN, f64::max);
    for power in [1.0, 0.75, 0.5, 0.25] {
        let weights: Vec<f64> = ln_weights.iter().map(|ln| exp(power * (ln - largest))).collect();
        let (sum, squares) = (weights.iter().sum::<f64>(), norm_sq(&weights));
        if sum * sum / squares >= 0.5 * weights.len() as f64 {
            *ln_weights = weights.iter().map(|weight| weight * sum / squares).collect();
            return;
        }
    }
    ln_weights.fill(1.0);
}
