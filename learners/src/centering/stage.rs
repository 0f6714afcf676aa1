//! The generations of one hitting probability, and the centre and volumes that they give.

use libm::{exp, log};
use sondage_kernels::lp::{Rates, Search};

use super::CenteringStage;
use super::settings::{Averaged, Settings, StagePlan};

#[derive(Clone, Debug)]
pub(super) struct Stage {
    pub plan: StagePlan,
    pub rates: Rates,
    /// The calls of the run when the stage began.
    pub began: usize,
    /// The generations behind the running hit rate.
    window: usize,
    /// The mean and the radius with which each generation was drawn.
    means: Vec<f64>,
    radii: Vec<f64>,
    /// The hits before each generation, and after the last.
    hits: Vec<usize>,
}

impl Stage {
    pub fn new(settings: &Settings, index: usize, began: usize) -> Self {
        let plan = settings.stages[index];
        let window = settings.options.hit_rate_window.unwrap_or(settings.window(110.0, plan.probability));
        let (rates, window) = (settings.rates(&plan), plan.generations_in(window));
        Self { plan, rates, began, window, means: Vec::new(), radii: Vec::new(), hits: vec![0] }
    }

    pub fn record(&mut self, search: &Search, hits: usize) {
        self.hits.push(self.hits[self.generations()] + hits);
        self.means.extend_from_slice(search.mean());
        self.radii.push(search.radius());
    }

    pub fn generations(&self) -> usize {
        self.radii.len()
    }

    pub fn radii(&self) -> &[f64] {
        &self.radii
    }

    /// The hits of the last `generations`.
    pub fn recent_hits(&self, generations: usize) -> usize {
        self.hits[self.generations()] - self.hits[self.generations() - generations]
    }

    /// The hit rate since the stage began. In the first stage the start counts as a hit.
    pub fn hit_rate(&self) -> f64 {
        let start = usize::from(self.began == 1);
        (start + self.hits[self.generations()]) as f64 / (start + self.generations() * self.plan.population) as f64
    }

    /// The running hit rate after `generations`.
    pub fn window_hit_rate(&self, generations: usize) -> f64 {
        let window = self.window.min(generations);
        (self.hits[generations] - self.hits[generations - window]) as f64 / (window * self.plan.population) as f64
    }

    /// The first generation that is averaged if the stage ends after `generations`.
    pub fn first_averaged(&self, generations: usize, dimension: usize) -> usize {
        let (all, population) = (generations as f64, self.plan.population as f64);
        let averaged = match self.plan.averaged {
            Averaged::Share(share) => share * all,
            Averaged::Calls(calls) => calls / population,
            Averaged::AfterTransient => (all - 1000.0 * dimension as f64 / population).max(0.7 * all),
        };
        generations.saturating_sub((averaged as usize).max(1))
    }

    /// The result so far, if there has been a generation.
    pub fn summary(&self, settings: &Settings, search: &Search) -> Option<CenteringStage> {
        let (n, generations) = (settings.dimension(), self.generations());
        let first = self.first_averaged(generations, n);
        let (radii, last_mean) = (&self.radii[first..], self.means.rchunks_exact(n).next()?);
        let count = radii.len() as f64;
        // Summing differences keeps the digits of a small region that lies far from the origin.
        let offset =
            |axis: usize| self.means[first * n + axis..].iter().step_by(n).map(|m| m - last_mean[axis]).sum::<f64>();
        let radius = radii.iter().sum::<f64>() / count;
        let largest = radii.iter().copied().fold(0.0, f64::max);
        let terms = radii.iter().zip(self.hits[first..].windows(2));
        let pooled: f64 = terms.map(|(r, hits)| (hits[1] - hits[0]) as f64 * exp(n as f64 * log(r / largest))).sum();
        let hit_rate = self.window_hit_rate(generations);
        Some(CenteringStage {
            hit_probability: self.plan.probability,
            center: (0..n).map(|axis| last_mean[axis] + offset(axis) / count).collect(),
            radius,
            shape: search.shape().root(),
            hit_rate,
            ln_volume: log(hit_rate) + settings.ball.ln_volume(radius),
            ln_pooled_volume: log(pooled / (count * self.plan.population as f64)) + settings.ball.ln_volume(largest),
            evaluations: generations * self.plan.population,
        })
    }
}

impl StagePlan {
    /// A length in calls as whole generations.
    pub fn generations_in(&self, calls: f64) -> usize {
        (calls / self.population as f64).ceil().clamp(1.0, f64::from(u32::MAX)) as usize
    }
}
