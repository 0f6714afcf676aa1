//! One generation of Lp-Adaptation: the ball moves towards its hits, takes on their shape, and grows or shrinks.

use std::f64::consts::E;

use libm::{exp, log1p};

use super::matrix::dot;
use super::{BallSampler, Shape};

/// The radius stays above this, so that its inverse is finite.
const LEAST_RADIUS: f64 = 1e-290;

/// How fast a [`Search`] learns. Below, n is the dimension and μ the hits of a generation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rates {
    /// The logarithm of the factor by which each hit grows the radius.
    pub ln_growth: f64,
    /// The same for each miss; it is negative.
    pub ln_shrinkage: f64,
    /// The least radius.
    pub min_radius: f64,
    /// The greatest radius.
    pub max_radius: f64,
    /// The share of the way to the centroid of the hits that the mean moves.
    pub mean: f64,
    /// The share of the evolution path that a generation replaces.
    pub path: f64,
    /// Whether the shape learns at all.
    pub adapt_shape: bool,
    /// The weight of the path in the covariance. `None` is 0.6 / ((n + 1.3)² + μ).
    pub rank_one: Option<f64>,
    /// The weight of the hits in the covariance. `None` is 0.6 (μ - 2 + 1/μ) / ((n + 2)² + 0.2 μ).
    pub rank_mu: Option<f64>,
}

impl Rates {
    /// The published rates for generations of `population` points, of which a share `probability` should hit.
    pub fn new(dimension: usize, probability: f64, population: usize) -> Self {
        let n = dimension as f64;
        let rates = Self {
            ln_growth: 0.0,
            ln_shrinkage: 0.0,
            min_radius: 0.0,
            max_radius: f64::INFINITY,
            mean: (E * n).recip(),
            path: n.sqrt().recip(),
            adapt_shape: true,
            rank_one: None,
            rank_mu: None,
        };
        rates.with_radius_rate(0.6 / ((n + 1.3) * (n + 1.3) + probability * population as f64), probability)
    }

    /// Sets growth and shrinkage such that the radius learns at `rate` and rests when a share `probability` hits.
    pub fn with_radius_rate(self, rate: f64, probability: f64) -> Self {
        Self { ln_growth: log1p(rate * (1.0 - probability)), ln_shrinkage: log1p(-rate * probability), ..self }
    }

    /// The weights of the rank-one and the rank-μ update.
    pub(super) fn covariance(&self, dimension: usize, hits: usize) -> (f64, f64) {
        let (n, mu) = (dimension as f64, hits as f64);
        let one = self.rank_one.unwrap_or(0.6 / ((n + 1.3) * (n + 1.3) + mu));
        let many = self.rank_mu.unwrap_or(0.6 * (mu - 2.0 + 1.0 / mu) / ((n + 2.0) * (n + 2.0) + 0.2 * mu));
        (one, many.min(1.0 - one))
    }
}

/// The body `mean + radius · shape · ball`, which adapts to a region. It does not allocate once it is warm.
///
/// ```
/// use sondage_kernels::lp::{LpBall, Rates, Root, Search, Shape};
///
/// let (shape, sampler) = (Shape::identity(2, Root::Cholesky)?, LpBall::new(2, 2.0)?.sampler(0));
/// let (mut search, rates) = (Search::new(&[0.1, 0.1], 1.0, shape, sampler), Rates::new(2, 0.35, 6));
/// let mut points = [0.0; 2 * 6];
/// for _ in 0..500 {
///     search.draw(&mut points);
///     let feasible: Vec<bool> = points.chunks(2).map(|x| x.iter().all(|x| (0.0..10.0).contains(x))).collect();
///     search.adapt(&rates, &points, &feasible);
/// }
/// assert!(search.mean().iter().all(|x| (x - 5.0).abs() < 2.0));
/// # Ok::<(), sondage_kernels::lp::LpError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Search {
    mean: Vec<f64>,
    radius: f64,
    shape: Shape,
    path: Vec<f64>,
    sampler: BallSampler,
    /// From the mean to each hit, in radii, and then the sum of these.
    steps: Vec<f64>,
    whitened: Vec<f64>,
    lengths: Vec<f64>,
    sorted: Vec<f64>,
}

impl Search {
    /// A search that begins with this body. Panics unless the mean, the shape and the ball have one dimension.
    pub fn new(mean: &[f64], radius: f64, shape: Shape, sampler: BallSampler) -> Self {
        assert!(mean.len() == shape.dimension() && mean.len() == sampler.dimension(), "the dimensions must agree");
        let [steps, whitened, lengths, sorted] = Default::default();
        let path = vec![0.0; mean.len()];
        Self { mean: mean.to_vec(), radius, shape, path, sampler, steps, whitened, lengths, sorted }
    }

    /// The middle of the body.
    pub fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// Its scale.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// Changes its scale at once.
    pub fn set_radius(&mut self, radius: f64) {
        self.radius = radius;
    }

    /// Its shape.
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Clears the evolution path, as is done when the hitting probability changes.
    pub fn forget_path(&mut self) {
        self.path.fill(0.0);
    }

    /// Fills `points` with uniform points of the body, row after row. Panics unless they are whole rows.
    pub fn draw(&mut self, points: &mut [f64]) {
        self.sampler.fill(points);
        self.shape.map(&self.mean, self.radius, points);
    }

    /// Learns from a generation of `points` and the oracle's answers. Panics unless there is one answer for each row.
    ///
    /// Cost: O(n²) for each hit.
    pub fn adapt(&mut self, rates: &Rates, points: &[f64], feasible: &[bool]) {
        assert_eq!(points.len(), feasible.len() * self.mean.len(), "each point needs one answer");
        let (n, old_radius) = (self.mean.len(), self.radius);
        self.steps.clear();
        for (hit, _) in points.chunks_exact(n).zip(feasible).filter(|(_, hit)| **hit) {
            self.steps.extend(hit.iter().zip(&self.mean).map(|(x, m)| (x - m) * old_radius.recip()));
        }
        let count = self.steps.len() / n;
        let change = exp(count as f64 * rates.ln_growth + (feasible.len() - count) as f64 * rates.ln_shrinkage);
        self.radius = (old_radius * change).min(rates.max_radius).max(rates.min_radius).max(LEAST_RADIUS);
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
        let n = self.mean.len();
        self.whitened.clone_from(&self.steps);
        self.shape.whiten(&mut self.whitened);
        self.lengths.clear();
        self.lengths.extend(self.whitened.chunks_exact(n).map(|step| dot(step, step).sqrt()));
        let (steps, last) = self.steps.split_at_mut(count * n);
        if rates.mean > 0.0 && self.lengths[count] > 0.0 {
            let push = (rates.path * (2.0 - rates.path)).sqrt() * (n as f64).sqrt() / self.lengths[count];
            self.path.iter_mut().zip(&*last).for_each(|(component, y)| *component += push * y);
        }

        self.sorted.clear();
        self.sorted.extend_from_slice(&self.lengths[..count]);
        self.sorted.sort_unstable_by(f64::total_cmp);
        let median = 0.5 * (self.sorted[(count - 1) / 2] + self.sorted[count / 2]);
        let (rank_one, rank_mu) = rates.covariance(n, count);
        let root_weight = (rank_mu / count as f64).sqrt();
        for (step, length) in steps.chunks_exact_mut(n).zip(&self.lengths) {
            let alpha = (n as f64).sqrt() / median.max(0.5 * length);
            let factor = root_weight * if alpha.is_finite() { alpha } else { 1.0 };
            step.iter_mut().for_each(|y| *y *= factor);
        }
        last.iter_mut().zip(&self.path).for_each(|(entry, component)| *entry = rank_one.sqrt() * component);
        self.shape.update(1.0 - rank_one - rank_mu, &self.steps);
    }
}
