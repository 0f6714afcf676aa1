//! The options, checked once, and the stages that follow from them.

use std::f64::consts::E;
use std::fmt::Write;

use sondage_kernels::lp::{LpBall, LpError, Rates, Root, Search, Shape};

use super::{CenteringOptions, HitSchedule, VolumeMethod, norm_sq};
use crate::OptionError;
use crate::contract::check_outputs;

/// The shape takes O(n²) memory and O(n³) time to set up, and adapts over some n² calls.
const MAX_DIMENSION: usize = 1000;
/// The coordinates of one generation, which are held in memory.
const MAX_GENERATION: usize = 100_000_000;
/// The ledger holds fewer than 2^31 rows.
const MAX_EVALS: usize = 2_000_000_000;

/// What a number may be, and how to say so.
type Range = (f64, f64, &'static str);
const POSITIVE: Range = (f64::MIN_POSITIVE, f64::MAX, "a finite number above 0");
const NOT_NEGATIVE: Range = (0.0, f64::MAX, "a finite number of at least 0");
const FROM_ONE: Range = (1.0, f64::MAX, "a finite number of at least 1");
const SHARE: Range = (0.0, 1.0, "a number from 0 to 1");
const PROBABILITY: Range = (1e-6, 1.0 - f64::EPSILON, "a probability of at least 1e-6 and below 1");

/// Which generations of a stage are averaged.
#[derive(Clone, Copy, Debug)]
pub(super) enum Averaged {
    Share(f64),
    Calls(f64),
    /// All but the first 1000 n calls, and at least 70%.
    AfterTransient,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct StagePlan {
    pub probability: f64,
    pub population: usize,
    /// Its share of the calls of the search; an adaptive stage has none.
    pub share: Option<f64>,
    pub averaged: Averaged,
}

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub options: CenteringOptions,
    pub start: Vec<f64>,
    pub budget: usize,
    pub method: VolumeMethod,
    pub ball: LpBall,
    pub shape: Shape,
    pub radius: f64,
    pub stages: Vec<StagePlan>,
    pub warnings: Vec<String>,
}

impl Settings {
    pub fn new(start: &[f64], options: CenteringOptions) -> Result<Self, OptionError> {
        let n = start.len();
        check_count("start", n, MAX_DIMENSION, "coordinates")?;
        start.iter().try_for_each(|&x| check("start", x, (f64::MIN, f64::MAX, "finite coordinates")))?;
        let budget = options.max_evals.unwrap_or(10_000 * n);
        check_count("maxEval", budget, MAX_EVALS, "calls")?;
        check_outputs("nOut", options.outputs.unwrap_or(1))?;
        check_numbers(&options)?;

        let by_default = if options.schedule.is_some() { VolumeMethod::Classic } else { VolumeMethod::Importance };
        let method = options.volume.unwrap_or(by_default);
        let p = options.p.map_or(2.0, |p| if p > 100.0 { f64::INFINITY } else { p });
        let ball = LpBall::new(n, p).map_err(|error| OptionError::new("pn", error.to_string()))?;
        let (shape, radius) = first_ball(n, &options, if p == 2.0 { Root::Cholesky } else { Root::Eigen })?;
        let shape = shape.with_max_condition(options.max_condition.unwrap_or(f64::INFINITY));

        let start = start.to_vec();
        let (stages, warnings) = (Vec::new(), Vec::new());
        let mut settings = Self { options, start, budget, method, ball, shape, radius, stages, warnings };
        match settings.options.schedule.clone() {
            Some(schedule) => settings.plan_schedule(&schedule)?,
            None => settings.plan_without_schedule(),
        }
        for stage in &settings.stages {
            check_count("popSize", stage.population, MAX_GENERATION / n, "points")?;
        }
        Ok(settings)
    }

    pub fn dimension(&self) -> usize {
        self.start.len()
    }

    pub fn search(&self) -> Search {
        Search::new(&self.start, self.radius, self.shape.clone(), self.ball.sampler(self.options.seed.unwrap_or(0)))
    }

    pub fn rates(&self, plan: &StagePlan) -> Rates {
        let (options, published) = (&self.options, Rates::new(self.dimension(), plan.probability, plan.population));
        let mut rates =
            options.radius_rate.map_or(published, |rate| published.with_radius_rate(rate, plan.probability));
        rates.ln_growth = options.growth.map_or(rates.ln_growth, libm::log);
        rates.ln_shrinkage = options.shrinkage.map_or(rates.ln_shrinkage, libm::log);
        rates.min_radius = options.min_radius.unwrap_or(rates.min_radius);
        rates.max_radius = options.max_radius.unwrap_or(rates.max_radius);
        rates.mean = options.mean_inertia.map_or(rates.mean, f64::recip) * f64::from(options.adapt_mean != Some(false));
        rates.path = options.path_rate.unwrap_or(rates.path);
        rates.adapt_shape = options.adapt_shape != Some(false);
        (rates.rank_one, rates.rank_mu) = (options.rank_one_rate, options.rank_mu_rate);
        rates
    }

    /// The hitting probability that defines the design centre: the highest that was asked for.
    pub fn centering_probability(&self) -> f64 {
        match self.options.schedule {
            Some(_) => self.stages.iter().map(|stage| stage.probability).fold(0.0, f64::max),
            None => self.options.hit_probability.unwrap_or(1.0 / E),
        }
    }

    /// The default length of a window that should hold `hits` hits.
    pub fn window(&self, hits: f64, probability: f64) -> f64 {
        (hits / probability).min(self.options.max_window.unwrap_or(2000.0))
    }

    /// About how far the first ball reaches along an axis.
    pub fn first_extent(&self) -> f64 {
        self.radius * self.shape.root().chunks(self.dimension()).map(norm_sq).fold(0.0, f64::max).sqrt()
    }

    /// The start and every setting that steers the points, as one line.
    pub fn describe(&self) -> String {
        let options = &self.options;
        let method = if self.method == VolumeMethod::Classic { "classic" } else { "importance" };
        let mut line = format!("start={:?} seed={} volume={method}", self.start, options.seed.unwrap_or(0));
        let mut add = |key: &str, value: Option<&dyn std::fmt::Debug>| {
            value.into_iter().for_each(|value| write!(line, " {key}={value:?}").expect("a string takes any text"));
        };
        steering_numbers(options).iter().for_each(|(key, value, _)| add(key, value.as_ref().map(|value| value as _)));
        add("popSize", options.population.as_ref().map(|value| value as _));
        add("madapt", options.adapt_mean.as_ref().map(|value| value as _));
        add("cadapt", options.adapt_shape.as_ref().map(|value| value as _));
        add("initQ", options.initial_root.as_ref().map(|value| value as _));
        add("initC", options.initial_covariance.as_ref().map(|value| value as _));
        if let Some(schedule) = &options.schedule {
            add("pVec", Some(&self.stages.iter().map(|stage| stage.probability).collect::<Vec<_>>()));
            let shares: Option<Vec<f64>> = self.stages.iter().map(|stage| stage.share).collect();
            add("maxEvalSchedule", shares.as_ref().map(|value| value as _));
            add("numLastSchedule", schedule.averaged_shares.as_ref().map(|value| value as _));
            add("meanOfLast", schedule.adaptive_averaged_share.as_ref().map(|value| value as _));
        }
        line
    }

    fn add_stage(&mut self, probability: f64, share: Option<f64>, averaged: Averaged) {
        let by_default = (4 + (3.0 * libm::log(self.dimension() as f64)) as usize).max((2.0 / probability) as usize);
        let population = self.options.population.unwrap_or(by_default);
        self.stages.push(StagePlan { probability, population, share, averaged });
    }

    fn plan_without_schedule(&mut self) {
        let mut averaged = self.options.averaged_evals;
        if let Some(calls) = averaged.take_if(|calls| *calls > self.budget as f64) {
            self.warnings.push(format!("numLast is {calls}, above maxEval ({}); the default is used", self.budget));
        }
        if self.method == VolumeMethod::Classic {
            let averaged = averaged.map_or(Averaged::AfterTransient, Averaged::Calls);
            self.add_stage(self.centering_probability(), Some(1.0), averaged);
        } else {
            // The second stage widens the ball until it covers most of the region.
            self.add_stage(self.options.hit_probability.unwrap_or(0.35), Some(0.5), Averaged::Share(0.6));
            self.add_stage(0.1, Some(0.5), Averaged::Share(0.6));
        }
    }

    fn plan_schedule(&mut self, schedule: &HitSchedule) -> Result<(), OptionError> {
        let probabilities = schedule.probabilities.as_deref().unwrap_or(&[0.35, 0.15, 0.06, 0.03, 0.01]);
        if probabilities.is_empty() {
            return Err(OptionError::new("pVec", "the list is empty, expected a hitting probability for each stage"));
        }
        probabilities.iter().try_for_each(|&probability| check("pVec", probability, PROBABILITY))?;
        if schedule.fixed == Some(false) {
            let mut share = schedule.adaptive_averaged_share;
            if let Some(share) = share.take_if(|share| !(0.0..=1.0).contains(share)) {
                self.warnings.push(format!("meanOfLast is {share}, outside 0 to 1; the default is used"));
            }
            let averaged = Averaged::Share(share.unwrap_or(0.25));
            probabilities.iter().for_each(|&probability| self.add_stage(probability, None, averaged));
            return Ok(());
        }
        let shares = schedule.budget_shares.as_deref().unwrap_or(&[0.5, 0.125, 0.125, 0.125, 0.125]);
        let averaged = schedule.averaged_shares.as_deref().unwrap_or(&[0.5, 0.75, 0.75, 0.75, 0.75]);
        for (key, list) in [("maxEvalSchedule", shares), ("numLastSchedule", averaged)] {
            if list.len() != probabilities.len() {
                let (found, stages) = (list.len(), probabilities.len());
                let problem = format!("{list:?} has {found} entries, but pVec has {stages}; give one for each stage");
                return Err(OptionError::new(key, problem));
            }
            list.iter().try_for_each(|&share| check(key, share, NOT_NEGATIVE))?;
        }
        let total: f64 = shares.iter().sum();
        if (total - 1.0).abs() > 1e-4 {
            self.warnings.push(format!("the shares of maxEvalSchedule sum to {total:.4}, not to 1"));
        }
        for ((&probability, &share), &averaged) in probabilities.iter().zip(shares).zip(averaged) {
            self.add_stage(probability, Some(share), Averaged::Share(averaged.clamp(0.1, 0.9)));
        }
        Ok(())
    }
}

fn steering_numbers(options: &CenteringOptions) -> Vec<(&'static str, Option<f64>, Range)> {
    let mut numbers = vec![
        ("pn", options.p, (0.01, f64::INFINITY, "a number of at least 0.01")),
        ("valP", options.hit_probability, PROBABILITY),
        ("r", options.radius, POSITIVE),
        ("minR", options.min_radius, NOT_NEGATIVE),
        ("maxR", options.max_radius, (f64::MIN_POSITIVE, f64::INFINITY, "a number above 0")),
        ("maxCond", options.max_condition, (1.0, f64::INFINITY, "a number of at least 1")),
        ("N_mu", options.mean_inertia, FROM_ONE),
        ("beta", options.radius_rate, SHARE),
        ("ss", options.growth, FROM_ONE),
        ("sf", options.shrinkage, (f64::MIN_POSITIVE, 1.0, "a number above 0 and up to 1")),
        ("ccov1", options.rank_one_rate, SHARE),
        ("ccovmu", options.rank_mu_rate, SHARE),
        ("cp", options.path_rate, SHARE),
        ("numLast", options.averaged_evals, POSITIVE),
        ("windowSizeEval", options.hit_rate_window, POSITIVE),
        ("maxMeanSize", options.max_window, POSITIVE),
    ];
    if let Some(schedule) = &options.schedule {
        numbers.extend([
            ("testEvery", schedule.test_every, POSITIVE),
            ("testStart", schedule.test_start, NOT_NEGATIVE),
            ("stepSize.meanSize", schedule.radius_window, POSITIVE),
            ("stepSize.deviation", schedule.radius_deviation, NOT_NEGATIVE),
            ("hitP.meanSize", schedule.hit_rate_window, POSITIVE),
            ("hitP.deviation", schedule.hit_rate_deviation, NOT_NEGATIVE),
            ("VolApprox.meanSize", schedule.hull_window, POSITIVE),
            ("VolApprox.deviation", schedule.hull_deviation, NOT_NEGATIVE),
            ("deviation_stop", schedule.stop_deviation, NOT_NEGATIVE),
        ]);
    }
    numbers
}

fn check_numbers(options: &CenteringOptions) -> Result<(), OptionError> {
    for (key, value, range) in
        steering_numbers(options).into_iter().chain([("savingModulo", options.trace_every, POSITIVE)])
    {
        value.map_or(Ok(()), |value| check(key, value, range))?;
    }
    if let (Some(least), Some(most)) = (options.min_radius, options.max_radius) {
        check("minR", least, (0.0, most, "a radius that is not above maxR"))?;
    }
    if let (Some(one), Some(mu)) = (options.rank_one_rate, options.rank_mu_rate) {
        check("ccov1 + ccovmu", one + mu, SHARE)?;
    }
    Ok(())
}

fn check(key: &'static str, value: f64, (least, most, expected): Range) -> Result<(), OptionError> {
    let within = (least..=most).contains(&value);
    within.then_some(()).ok_or_else(|| OptionError::new(key, format!("found {value:?}, expected {expected}")))
}

fn check_count(key: &'static str, count: usize, most: usize, things: &str) -> Result<(), OptionError> {
    let within = (1..=most).contains(&count);
    within.then_some(()).ok_or_else(|| OptionError::new(key, format!("found {count} {things}, expected 1 to {most}")))
}

fn first_ball(n: usize, options: &CenteringOptions, root: Root) -> Result<(Shape, f64), OptionError> {
    type Build = fn(usize, &[f64], Root) -> Result<(Shape, f64), LpError>;
    let read = |key, rows: &[Vec<f64>], build: Build| {
        let found = match rows.iter().position(|row| row.len() != n) {
            _ if rows.len() != n => format!("the matrix has {} rows", rows.len()),
            Some(row) => format!("row {} of the matrix has {} entries", row + 1, rows[row].len()),
            None => return build(n, &rows.concat(), root).map_err(|error| OptionError::new(key, error.to_string())),
        };
        Err(OptionError::new(key, format!("{found}, but the start has {n} coordinates; give {n} rows of {n} numbers")))
    };
    let radius = options.radius.unwrap_or(1.0);
    let (shape, radius) = match (&options.initial_root, &options.initial_covariance) {
        (Some(rows), _) => read("initQ", rows, Shape::from_root).map(|(shape, scale)| (shape, radius * scale))?,
        (None, Some(rows)) => read("initC", rows, Shape::from_covariance)?,
        (None, None) => (Shape::identity(n, root).expect("the dimension is at least 1"), radius),
    };
    check("r", radius, (1e-280, 1e280, "a first ball whose size is within 1e-280 and 1e280"))?;
    Ok((shape, radius))
}
