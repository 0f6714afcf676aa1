//! Samples a problem and measures the error of the interpolants.

use std::collections::VecDeque;

use sondage_benches::peers::Outcome;
use sondage_learners::{
    Batch, Interpolant, Interpolation, Learner, Learner1D, Learner1DOptions, LearnerND, LearnerNDOptions,
};

use crate::cases::Problem;

const PROBES: usize = 50_000;

pub trait Sampler: Learner + Interpolant {}
impl<T: Learner + Interpolant> Sampler for T {}

/// A learner with all settings at their defaults.
pub fn default_sampler(problem: &Problem) -> Outcome<Box<dyn Sampler>> {
    Ok(match problem.axes[..] {
        [axis] => Box::new(Learner1D::new(axis, Learner1DOptions::default())?),

        _ => Box::new(LearnerND::new(problem.axes.clone(), LearnerNDOptions::default())?),
    })
}

/// Keeps `pending` points in flight and tells the oldest, until `budget` are told.
pub fn run(sampler: &mut dyn Sampler, problem: &Problem, budget: usize, pending: usize) -> Outcome<()> {
    let (mut batch, mut flight) = (Batch::new(), VecDeque::new());
    while sampler.data().len() < budget {
        sampler.ask(pending - flight.len(), &mut batch);
        flight.extend(batch.iter().map(<[f64]>::to_vec));
        let point = flight.pop_front().ok_or("the learner ran out of points")?;
        sampler.tell(&point, &[(problem.function)(&point)])?;
    }
    sampler.remove_unfinished();
    Ok(())
}

/// The Halton points of a problem, with the true values there.
pub struct Probes {
    points: Vec<f64>,
    truth: Vec<f64>,
}

impl Probes {
    pub fn new(problem: &Problem) -> Self {
        let bases = || problem.axes.iter().zip([2, 3, 5, 7]);
        let probe = |index| bases().map(move |(axis, base)| axis.from_unit(radical_inverse(index, base)));
        let points: Vec<f64> = (1..=PROBES).flat_map(probe).collect();
        Self { truth: points.chunks(problem.axes.len()).map(problem.function).collect(), points }
    }

    pub fn rms(&self, sampler: &mut dyn Sampler, method: Interpolation) -> Outcome<f64> {
        let values = sampler.interpolate(&self.points, method)?;
        let squares = values.iter().zip(&self.truth).map(|(value, truth)| (value - truth).powi(2));
        Ok((squares.sum::<f64>() / self.truth.len() as f64).sqrt())
    }
}

fn radical_inverse(index: usize, base: usize) -> f64 {
    if index == 0 { 0.0 } else { ((index % base) as f64 + radical_inverse(index / base, base)) / base as f64 }
}

/// What the default learner reaches on a problem. All errors are RMS, in the function's units.
pub struct Errors {
    pub linear: f64,
    pub smooth: f64,
    /// Linear, with 16 points pending.
    pub pending: f64,
    pub estimated: f64,
}

impl Errors {
    pub fn measure(problem: &Problem, budget: usize) -> Outcome<Self> {
        let (probes, mut serial) = (Probes::new(problem), default_sampler(problem)?);
        let mut parallel = default_sampler(problem)?;
        run(serial.as_mut(), problem, budget, 1)?;
        run(parallel.as_mut(), problem, budget, 16)?;
        let values = || serial.data().values().iter().copied();
        let range = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
        Ok(Self {
            linear: probes.rms(serial.as_mut(), Interpolation::Linear)?,
            smooth: probes.rms(serial.as_mut(), Interpolation::Smooth)?,
            pending: probes.rms(parallel.as_mut(), Interpolation::Linear)?,
            estimated: range * serial.estimated_error().ok_or("the learner gives no estimate")?,
        })
    }
}
