//! The learner of a noisy curve.

use std::collections::HashMap;

use super::Average1DOptions;
use super::indices::{FreeIndices, whole_number};
use super::mean::nothing_finite;
use super::moments::Moments;
use super::student::Student;
use super::tolerance::Tolerance;
use crate::line::Curve;
use crate::queue::Queue;
use crate::{
    Axis, Batch, Finish, Interpolant, InterpolateError, Interpolation, Learner, Ledger, OptionError, Supply, TellError,
};

/// A position with more results than this for each finite one gets no more than its minimum.
const MOST_TRIES: usize = 20;

/// What is known at one position of an [`AverageLearner1D`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeanPoint {
    /// The position.
    pub x: f64,
    /// The mean of its finite samples; NaN without one.
    pub mean: f64,
    /// Their standard deviation; infinite below two samples, like the two errors.
    pub std: f64,
    /// The standard error of the mean.
    pub standard_error: f64,
    /// Half of the confidence interval of the mean.
    pub half_interval: f64,
    /// The number of finite samples.
    pub samples: usize,
}

/// A position that has, or once had, samples told or pending.
#[derive(Clone, Debug)]
struct Site {
    x: f64,
    moments: Moments,
    /// With the non-finite ones.
    told: usize,
    pending: usize,
    seeds: FreeIndices,
    /// Its place in the curve, from its first result on.
    node: Option<u32>,
}

/// Why a site needs another sample, from the weakest reason to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Need {
    /// Its error over the distance to its nearer neighbour.
    Noisy(f64),
    /// Its standard error, which misses the tolerance.
    Imprecise(f64),
    /// It has too few samples.
    Undersampled,
}

/// Finds the mean of a noisy function of one input. A point is `[seed, x]`, and the value is a scalar.
///
/// Each sample goes to a position that has too few, or else to the one whose error is largest beside the distance to
/// its neighbours, or else to a new position, chosen from the means as [`Learner1D`](crate::Learner1D) would. Pending
/// samples count in all three. It interpolates over `x` alone.
///
/// ```
/// use sondage_learners::{Average1DOptions, AverageLearner1D, Batch, Learner};
///
/// let mut learner = AverageLearner1D::new(0.0..=1.0, Average1DOptions::default().with_min_samples(20))?;
/// let mut batch = Batch::new();
/// for _ in 0..100 {
///     learner.ask(10, &mut batch);
///     for point in batch.iter() {
///         let (seed, x) = (point[0], point[1]);
///         learner.tell(point, &[x * x + 0.05 * (seed * seed + 99.0 * x).sin()])?;
///     }
/// }
/// assert!(learner.means().iter().all(|at| (at.mean - at.x * at.x).abs() < 0.03));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct AverageLearner1D {
    options: Average1DOptions,
    ledger: Ledger,
    curve: Curve,
    student: Student,
    sites: Vec<Site>,
    by_position: HashMap<u64, u32>,
    by_node: Vec<u32>,
    /// The sites that need samples, leftmost first among equals. A growing value range only lowers a need, so the top
    /// is checked before use.
    needs: Queue<(Need, f64)>,
    standard_errors: Queue<f64>,
}

impl AverageLearner1D {
    /// A learner with no data.
    ///
    /// Errors: the axis or an option is out of range.
    pub fn new(axis: impl Into<Axis>, options: Average1DOptions) -> Result<Self, OptionError> {
        let axis = axis.into().checked()?;
        options.check()?;
        Ok(Self::empty(axis, options))
    }

    fn empty(axis: Axis, options: Average1DOptions) -> Self {
        Self {
            ledger: Ledger::new(vec!["seed".to_owned(), "x".to_owned()], vec!["y".to_owned()]),
            curve: Curve::new(axis, options.for_curve()),
            student: Student::new(options.alpha),
            sites: Vec::new(),
            by_position: HashMap::new(),
            by_node: Vec::new(),
            needs: Queue::default(),
            standard_errors: Queue::default(),
            options,
        }
    }

    /// The positions within the bounds that have results, from left to right.
    pub fn means(&self) -> Vec<MeanPoint> {
        let mut student = self.student.clone();
        let summary = |&Site { x, moments, .. }: &Site| {
            let (samples, standard_error) = (moments.count, moments.standard_error(0));
            let half_interval = student.quantile(samples.saturating_sub(1)) * standard_error;
            MeanPoint { x, mean: moments.mean(), std: moments.std(), standard_error, half_interval, samples }
        };
        let mut means: Vec<MeanPoint> = self.sites.iter().filter(|site| site.told > 0).map(summary).collect();
        means.sort_by(|one, other| one.x.total_cmp(&other.x));
        means
    }

    /// The site at `x`, new if need be, or `None` outside the bounds.
    fn site(&mut self, x: f64) -> Option<u32> {
        let seeds = FreeIndices::new(self.options.first_seed);
        let create = || {
            self.sites.push(Site { x, moments: Moments::default(), told: 0, pending: 0, seeds, node: None });
            self.sites.len() as u32 - 1
        };
        self.curve.axis().contains(x).then(|| *self.by_position.entry((x + 0.0).to_bits()).or_insert_with(create))
    }

    fn neighbors(&self, id: u32) -> impl Iterator<Item = (u32, f64)> {
        let nodes = self.sites[id as usize].node.into_iter().flat_map(|node| self.curve.neighbors(node));
        nodes.map(|(node, width)| (self.by_node[node as usize], width))
    }

    /// Whether there is a tolerance, and interpolation between the means meets it.
    fn is_resolved(&mut self) -> bool {
        let Tolerance { absolute, relative } = self.options.tolerance;
        self.options.tolerance.is_set()
            && self.curve.estimated_error() <= relative.max(absolute * self.curve.value_factor())
    }

    /// Whether a standard error is above the tolerance. No error is, while there is no tolerance.
    fn misses_tolerance(&self, error: f64) -> bool {
        let tolerance = self.options.tolerance;
        tolerance.is_set() && error > tolerance.at(self.curve.value_factor().recip().min(f64::MAX))
    }

    fn need(&mut self, id: u32) -> Option<(Need, f64)> {
        let (options, &Site { x, moments, told, pending, .. }) = (&self.options, &self.sites[id as usize]);
        let count = told + pending;
        if count == 0 || count >= options.max_samples {
            return None;
        }
        let factor = self.curve.value_factor();
        let (mut neighbors, mut their_samples, mut nearest) = (0, 0, f64::INFINITY);
        for (other, width) in self.neighbors(id) {
            let other = &self.sites[other as usize];
            (neighbors, their_samples) = (neighbors + 1, their_samples + other.told);
            nearest = nearest.min(libm::hypot(width, (other.moments.mean() - moments.mean()) * factor));
        }
        let hopeless = told > moments.count * MOST_TRIES;
        let behind = ((count * neighbors) as f64) < options.neighbor_sampling * their_samples as f64;
        let standard_error = moments.standard_error(pending);
        let need = if count < options.min_samples || (!hopeless && (behind || moments.count + pending < 2)) {
            Need::Undersampled
        } else if moments.count < 2 || hopeless {
            return None;
        } else if self.misses_tolerance(standard_error) {
            Need::Imprecise(standard_error)
        } else {
            let error = self.student.quantile(moments.count + pending - 1) * standard_error;
            let ratio = error * factor / nearest;
            (!options.tolerance.is_set() && error > options.min_error && ratio > options.delta)
                .then_some(Need::Noisy(ratio))?
        };
        Some((need, -x))
    }

    fn review(&mut self, id: u32) {
        match self.need(id) {
            Some(need) => self.needs.set(id, need),
            None => self.needs.remove(id),
        }
    }

    fn neediest(&mut self) -> Option<u32> {
        loop {
            let (id, need) = self.needs.top()?;
            if self.need(id) == Some(need) {
                return Some(id);
            }
            self.review(id);
        }
    }

    fn count_pending(&mut self, id: u32) {
        let site = &mut self.sites[id as usize];
        if site.told + site.pending == 0 {
            self.curve.reserve(site.x, None);
        }
        site.pending += 1;
        self.review(id);
    }

    fn largest_standard_error(&self) -> f64 {
        self.standard_errors.top().map_or(f64::INFINITY, |(_, error)| error)
    }

    /// The site of the next sample and what it promises, or why there is none.
    fn choose(&mut self) -> Result<(u32, f64), Finish> {
        // The samples of a position share what its split promised.
        let min_samples = self.options.min_samples;
        if let Some(id) = self.neediest() {
            let count = self.sites[id as usize].told + self.sites[id as usize].pending;
            return Ok((id, 0.5 * self.curve.expected_loss() / count.max(min_samples) as f64));
        }
        if self.is_resolved() {
            if self.standard_errors.top().is_none() {
                return Err(nothing_finite(self.ledger.data().len()));
            }
            let missed = self.misses_tolerance(self.largest_standard_error());
            return Err(if missed { Finish::Budget } else { Finish::Converged });
        }
        let offer = self.curve.offer().ok_or(Finish::Exhausted)?;
        Ok((self.site(offer.x).expect("an offer is within the bounds"), offer.improvement / min_samples as f64))
    }
}

impl Learner for AverageLearner1D {
    fn kind(&self) -> &'static str {
        "average-1d"
    }

    fn problem(&self) -> String {
        format!("means on the axis {}", self.curve.axis())
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        batch.clear();
        while batch.len() < wanted.max(1) {
            let (id, improvement) = match self.choose() {
                Ok(_) if wanted == 0 => break,
                Ok(choice) => choice,
                Err(_) if self.ledger.pending_count() > 0 => return Supply::Waiting,
                Err(finish) => return Supply::Finished(finish),
            };
            let site = &mut self.sites[id as usize];
            let point = [site.seeds.take() as f64, site.x];
            self.ledger.reserve_new(&point, 0);
            self.count_pending(id);
            batch.push(&point, improvement);
        }
        Supply::Full
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        let seed = whole_number(point, 0)?;
        let Some(entry) = self.ledger.record(point, value)? else { return Ok(()) };
        let Some(id) = self.site(point[1]) else { return Ok(()) };
        let site = &mut self.sites[id as usize];
        (site.told, site.pending) = (site.told + 1, site.pending - usize::from(entry.tag.is_some()));
        site.seeds.claim(seed);
        site.moments.add(value[0]);
        self.curve.widen(value);
        match site.node {
            Some(node) => self.curve.revise(node, &[site.moments.mean()]),
            None => {
                let node = *site.node.insert(self.curve.insert(site.x, None, &[site.moments.mean()])) as usize;
                self.by_node.resize(self.by_node.len().max(node + 1), 0);
                self.by_node[node] = id;
            }
        }
        if site.moments.count > 0 {
            self.standard_errors.set(id, site.moments.standard_error(0));
        }
        let mut around = [id; 3];
        around.iter_mut().zip(self.neighbors(id)).for_each(|(place, (other, _))| *place = other);
        around.into_iter().for_each(|id| self.review(id));
        Ok(())
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        let seed = whole_number(point, 0)?;
        if self.ledger.reserve(point, 0)?
            && let Some(id) = self.site(point[1])
        {
            self.sites[id as usize].seeds.claim(seed);
            self.count_pending(id);
        }
        Ok(())
    }

    fn cancel(&mut self, point: &[f64]) {
        let Some(id) = self.ledger.release(point).and_then(|_| self.site(point[1])) else { return };
        let site = &mut self.sites[id as usize];
        site.pending -= 1;
        site.seeds.put_back(point[0] as u64);
        if site.told + site.pending == 0 {
            self.curve.release(site.x, None);
        }
        self.review(id);
    }

    fn loss(&mut self) -> f64 {
        let loss = self.curve.loss();
        self.curve.reported(loss)
    }

    fn expected_loss(&mut self) -> f64 {
        let loss = self.curve.expected_loss();
        self.curve.reported(loss)
    }

    /// The larger of the error between the means and their largest standard error, over the range of the samples.
    fn estimated_error(&mut self) -> Option<f64> {
        let noise = self.largest_standard_error();
        Some(self.curve.estimated_error().max(if noise.is_finite() {
            noise * self.curve.value_factor()
        } else {
            noise
        }))
    }

    fn clear(&mut self) {
        *self = Self::empty(*self.curve.axis(), self.options.clone());
    }
}

impl Interpolant for AverageLearner1D {
    fn axes(&self) -> &[Axis] {
        std::slice::from_ref(self.curve.axis())
    }

    fn interpolate(&mut self, points: &[f64], method: Interpolation) -> Result<Vec<f64>, InterpolateError> {
        Ok(self.curve.interpolate(points, method))
    }
}
