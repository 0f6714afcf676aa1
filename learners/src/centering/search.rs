//! One generation of Lp-Adaptation: the ball moves towards its hits, takes on their shape, and grows or shrinks.

use std::f64::consts::E;

use libm::{exp, log};
use sondage_kernels::lp::{BallSampler, Shape};

use super::settings::{Settings, StagePlan};
use super::{hits, norm_sq};

/// The radius stays above this, so that its inverse is finite.
const LEAST_RADIUS: f64 = 1e-290;

/// The learning rates of one stage.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rates {
    dimension: f64,
    pub ln_growth: f64,
    pub ln_shrinkage: f64,
    radius_bounds: (f64, f64),
    /// 0 if the mean stays.
    mean: f64,
    path: f64,
    adapt_shape: bool,
    rank_one: Option<f64>,
    rank_mu: Option<f64>,
}

impl Rates {
    pub fn new(settings: &Settings, plan: &StagePlan) -> Self {
        let (options, n, probability) = (&settings.options, settings.dimension() as f64, plan.probability);
        let beta = options.radius_rate.unwrap_or(0.6 / ((n + 1.3) * (n + 1.3) + probability * plan.population as f64));
        let bounds = [options.min_radius.unwrap_or(0.0), options.max_radius.unwrap_or(f64::INFINITY)];
        Self {
            dimension: n,
            ln_growth: log(options.growth.unwrap_or(1.0 + beta * (1.0 - probability))),
            ln_shrinkage: log(options.shrinkage.unwrap_or(1.0 - beta * probability)),
            radius_bounds: bounds.map(|bound| bound.max(LEAST_RADIUS)).into(),
            mean: f64::from(options.adapt_mean.unwrap_or(true)) / options.mean_inertia.unwrap_or(E * n),
            path: options.path_rate.unwrap_or(n.sqrt().recip()),
            adapt_shape: options.adapt_shape.unwrap_or(true),
            rank_one: options.rank_one_rate,
            rank_mu: options.rank_mu_rate,
        }
    }

    /// The rates of the rank-one and the rank-μ update after `mu` hits.
    pub fn covariance(&self, mu: f64) -> (f64, f64) {
        let n = self.dimension;
        let one = self.rank_one.unwrap_or(0.6 / ((n + 1.3) * (n + 1.3) + mu));
        let many = self.rank_mu.unwrap_or(0.6 * (mu - 2.0 + 1.0 / mu) / ((n + 2.0) * (n + 2.0) + 0.2 * mu));
        (one, many.min(1.0 - one))
    }
}

/// The body `mean + radius · shape · ball`, and what it has learnt.
#[derive(Clone, Debug)]
pub(super) struct Search {
    pub mean: Vec<f64>,
    pub radius: f64,
    pub shape: Shape,
    path: Vec<f64>,
    sampler: BallSampler,
    /// From the mean to each hit, in radii, and then to the centroid of the hits.
    steps: Vec<f64>,
    whitened: Vec<f64>,
    lengths: Vec<f64>,
    sorted: Vec<f64>,
}

impl Search {
    pub fn new(settings: &Settings) -> Self {
        Self {
            mean: settings.start.clone(),
            radius: settings.radius,
            shape: settings.shape.clone(),
            path: vec![0.0; settings.dimension()],
            sampler: settings.ball.sampler(settings.options.seed.unwrap_or(0)),
            steps: Vec::new(),
            whitened: Vec::new(),
            lengths: Vec::new(),
            sorted: Vec::new(),
        }
    }

    pub fn forget_path(&mut self) {
        self.path.fill(0.0);
    }

    pub fn draw(&mut self, points: &mut [f64]) {
        self.sampler.fill(points);
        self.shape.map(&self.mean, self.radius, points);
    }

    pub fn adapt(&mut self, rates: &Rates, points: &[f64], feasible: &[bool]) {
        let (n, old_radius) = (self.mean.len(), self.radius);
        self.steps.clear();
        for hit in hits(points, feasible) {
            self.steps.extend(hit.iter().zip(&self.mean).map(|(x, m)| (x - m) * old_radius.recip()));
        }
        let count = self.steps.len() / n;
        let change = exp(count as f64 * rates.ln_growth + (feasible.len() - count) as f64 * rates.ln_shrinkage);
        self.radius = (old_radius * change).clamp(rates.radius_bounds.0, rates.radius_bounds.1);
        self.path.iter_mut().for_each(|component| *component *= 1.0 - rates.path);
        if count == 0 {
            return;
        }
        self.steps.resize((count + 1) * n, 0.0);
        let (steps, sum) = self.steps.split_at_mut(count * n);
        steps.chunks_exact(n).for_each(|step| sum.iter_mut().zip(step).for_each(|(sum, y)| *sum += y));
        let pull = rates.mean * old_radius / count as f64;
        self.mean.iter_mut().zip(&*sum).for_each(|(m, y)| *m += pull * y);
        if rates.adapt_shape {
            self.adapt_shape(rates, count);
        }
    }

    fn adapt_shape(&mut self, rates: &Rates, count: usize) {
        let (n, root_n) = (self.mean.len(), rates.dimension.sqrt());
        self.whitened.clone_from(&self.steps);
        self.shape.whiten(&mut self.whitened);
        self.lengths.clear();
        self.lengths.extend(self.whitened.chunks_exact(n).map(|step| norm_sq(step).sqrt()));
        let (steps, last) = self.steps.split_at_mut(count * n);
        if rates.mean > 0.0 && self.lengths[count] > 0.0 {
            let push = (rates.path * (2.0 - rates.path)).sqrt() * root_n / self.lengths[count];
            self.path.iter_mut().zip(&*last).for_each(|(component, y)| *component += push * y);
        }

        self.sorted.clear();
        self.sorted.extend_from_slice(&self.lengths[..count]);
        self.sorted.sort_unstable_by(f64::total_cmp);
        let median = 0.5 * (self.sorted[(count - 1) / 2] + self.sorted[count / 2]);
        let (rank_one, rank_mu) = rates.covariance(count as f64);
        let root_weight = (rank_mu / count as f64).sqrt();
        for (step, length) in steps.chunks_exact_mut(n).zip(&self.lengths) {
            let alpha = root_n / median.max(0.5 * length);
            let factor = root_weight * if alpha.is_finite() { alpha } else { 1.0 };
            step.iter_mut().for_each(|y| *y *= factor);
        }
        last.iter_mut().zip(&self.path).for_each(|(entry, component)| *entry = rank_one.sqrt() * component);
        self.shape.update(1.0 - rank_one - rank_mu, &self.steps);
    }
}
