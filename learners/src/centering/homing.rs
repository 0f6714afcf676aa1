//! Finds the size of a region that is far smaller than the first ball.
//!
//! The published rule takes some 10 n² calls to halve the radius. So after a long time without a hit, ever smaller
//! copies of the ball are tried, once. At a sharp corner no copy does better, and the search goes on as it was.

use sondage_kernels::lp::Search;

/// The share of the budget without a hit after which it begins; it is given up after thrice that share.
const PATIENCE: f64 = 0.02;
const LEAST_PATIENCE: f64 = 100.0;
/// Smaller balls would hold few distinct points, relative to their distance from 0.
const RESOLUTION: f64 = 1e-14;
const LEAST_RADIUS: f64 = 1e-280;

#[derive(Clone, Debug, Default)]
pub(super) struct Homing {
    /// The calls since the last generation with a hit.
    barren: usize,
    halvings: i32,
    has_succeeded: bool,
    /// The budget under which it was given up. A new one may leave it more room.
    given_up: Option<usize>,
}

impl Homing {
    /// Takes note of an ordinary generation.
    pub fn record(&mut self, feasible: &[bool], budget: usize) {
        self.barren = if feasible.contains(&true) { 0 } else { self.barren + feasible.len() };
        if self.halvings > 0 {
            (self.barren, self.halvings, self.given_up) = (0, 0, Some(budget));
        }
    }

    /// Whether the next generation should try a smaller ball.
    pub fn is_due(&self, search: &Search, budget: usize, min_radius: f64) -> bool {
        let patience = (PATIENCE * budget as f64).max(LEAST_PATIENCE);
        let least = search.mean().iter().fold(min_radius.max(LEAST_RADIUS), |least, x| least.max(RESOLUTION * x.abs()));
        let is_over = self.has_succeeded || self.given_up == Some(budget);
        !is_over && (patience..4.0 * patience).contains(&(self.barren as f64)) && self.radius(search) >= least
    }

    pub fn draw(&self, search: &mut Search, points: &mut [f64]) {
        let radius = search.radius();
        search.set_radius(self.radius(search));
        search.draw(points);
        search.set_radius(radius);
    }

    /// Takes the answers to a smaller ball. If a third are hits, the search takes its radius; gives that factor.
    pub fn absorb(&mut self, search: &mut Search, feasible: &[bool]) -> Option<f64> {
        let (before, tried) = (search.radius(), self.radius(search));
        // The steps grow, so that the whole range of `f64` takes some 80 generations.
        (self.barren, self.halvings) = (self.barren + feasible.len(), self.halvings + 1 + self.halvings / 16);
        self.has_succeeded = 3 * feasible.iter().filter(|hit| **hit).count() >= feasible.len().max(4);
        self.has_succeeded.then(|| {
            search.set_radius(tried);
            tried / before
        })
    }

    fn radius(&self, search: &Search) -> f64 {
        libm::ldexp(search.radius(), -1 - self.halvings)
    }
}
