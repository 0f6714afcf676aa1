//! The importance estimate: a mean of weights. Each is unbiased, since its proposal was fixed before it was drawn.

use libm::{exp, log};

use super::hits;
use super::norm::Norm;
use super::proposal::{Proposal, temper, weighted_mean};

/// The coordinates that are kept for placing the centre. More would not move it noticeably.
const MOST_KEPT: usize = 1 << 21;
/// A ball with fewer hits says too little about its hit rate.
const FEWEST_IN_BALL: usize = 20;
/// The estimate starts afresh with a batch whose hit rate is this many times that of all before.
const BREAKTHROUGH: usize = 4;

#[derive(Clone, Debug, Default)]
pub(super) struct Measure {
    calls: usize,
    hits: usize,
    /// Whether the proposal found the region only after measuring had begun.
    pub has_restarted: bool,
    /// Weights are summed in units of the largest, since they can lie beyond the range of `f64`.
    ln_largest: f64,
    sum: f64,
    squares: f64,
    /// The first hits, with the logarithms of their weights, and the calls that they took.
    kept: Vec<f64>,
    ln_weights: Vec<f64>,
    kept_calls: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub ln_volume: f64,
    /// 1.96 standard errors, over the volume.
    pub margin: f64,
    pub effective_samples: f64,
    pub largest_weight_share: f64,
}

impl Estimate {
    /// A sample that lacks the rare large weights has too low a mean and too low a variance together, so the upper end
    /// allows for two more of the largest seen.
    pub fn interval(self) -> [f64; 2] {
        let ends = [(1.0 - self.margin).max(0.0), 1.0 + self.margin + 2.0 * self.largest_weight_share];
        ends.map(|end| exp(self.ln_volume + log(end)))
    }
}

impl Measure {
    /// Takes in points with the logarithm of 1/q at each hit.
    pub fn add(&mut self, points: &[f64], feasible: &[bool], ln_weights: &[f64]) {
        // A proposal that was far too large all but never drew the rare hits that would make its mean right.
        let is_breakthrough = ln_weights.len() * self.calls > BREAKTHROUGH * self.hits * feasible.len();
        if is_breakthrough && ln_weights.len() >= FEWEST_IN_BALL {
            *self = Self { has_restarted: true, ..Self::default() };
        }
        self.hits += ln_weights.len();
        let keep = self.kept.len() < MOST_KEPT;
        for &ln_weight in ln_weights {
            if self.sum == 0.0 || ln_weight > self.ln_largest {
                let shrink = exp((self.ln_largest - ln_weight).min(0.0));
                (self.sum, self.squares, self.ln_largest) =
                    (self.sum * shrink, self.squares * shrink * shrink, ln_weight);
            }
            let weight = exp(ln_weight - self.ln_largest);
            (self.sum, self.squares) = (self.sum + weight, self.squares + weight * weight);
            self.ln_weights.extend(keep.then_some(ln_weight));
        }
        self.calls += feasible.len();
        if keep {
            self.kept.extend(hits(points, feasible).flatten());
            self.kept_calls = self.calls;
        }
    }

    /// `None` until there are two calls and a hit.
    pub fn estimate(&self) -> Option<Estimate> {
        let calls = self.calls as f64;
        let effective_samples = self.sum * self.sum / self.squares;
        (self.calls > 1 && self.sum > 0.0).then(|| Estimate {
            ln_volume: self.ln_largest + log(self.sum / calls),
            margin: 1.96 * ((calls / effective_samples - 1.0).max(0.0) / (calls - 1.0)).sqrt(),
            effective_samples,
            largest_weight_share: self.sum.recip(),
        })
    }

    /// The point at which the search comes to rest: the centroid of the region within the ellipsoid around that very
    /// point whose hit rate is `probability`. Found by iteration from `from`; `None` if there are too few hits.
    pub fn center(&self, proposal: &mut Proposal, from: &[f64], probability: f64) -> Option<Vec<f64>> {
        let (n, radius) = (from.len(), proposal.radius());
        let weights: Vec<f64> = self.ln_weights.iter().map(|ln| exp(ln - self.ln_largest)).collect();
        let ln_unit = self.ln_largest - log(self.kept_calls as f64) - Norm::Two.ball(n).ln_volume(radius);
        let whitened = proposal.whiten(self.kept.chunks_exact(n));
        let point = |hit: usize| &whitened[hit * n..][..n];
        let mut center = proposal.whiten([from].into_iter());
        let mut nearest: Vec<(f64, usize)> = (0..weights.len()).map(|hit| (0.0, hit)).collect();
        for _ in 0..30 {
            for (distance_sq, hit) in &mut nearest {
                *distance_sq = point(*hit).iter().zip(&center).map(|(z, c)| (z - c) * (z - c)).sum();
            }
            nearest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            // The largest ball that reaches the probability or, if none does, the one that comes closest.
            let mut held = 0.0;
            let ln_rates = nearest.iter().map(|&(distance_sq, hit)| {
                held += weights[hit];
                ln_unit + log(held) - 0.5 * n as f64 * log(distance_sq)
            });
            let ln_probability = log(probability);
            let capped = ln_rates.map(|ln_rate| ln_rate.min(ln_probability)).enumerate().skip(FEWEST_IN_BALL);
            let inside = &nearest[..=capped.max_by(|a, b| a.1.total_cmp(&b.1))?.0];
            // Tempered weights trade a slight pull towards the middle of the proposal for much less noise.
            let mut inner_weights: Vec<f64> = inside.iter().map(|&(_, hit)| self.ln_weights[hit]).collect();
            temper(&mut inner_weights);
            let effective: f64 = inner_weights.iter().sum();
            let next = weighted_mean(n, inside.iter().map(|&(_, hit)| point(hit)).zip(inner_weights));
            let step_sq: f64 = next.iter().zip(&center).map(|(a, b)| (a - b) * (a - b)).sum();
            center = next;
            // A step far below the noise of the centroid changes nothing.
            if step_sq * effective < 0.01 {
                break;
            }
        }
        proposal.shape.map(&proposal.mean, radius, &mut center);
        Some(center)
    }
}
