//! What the tests share: a driver that checks the contract at each step, and measures of a sample.

mod domains;
mod hard_cases;
mod interpolation;
mod losses;
mod pending;
mod properties;

use std::collections::VecDeque;

use super::geometry::{distance_sq, simplex_volume};
use super::*;
use crate::{Axis, Batch, Finish, Interpolant, Interpolation, Learner, Samples, State};

fn options() -> LearnerNDOptions {
    LearnerNDOptions::default()
}

fn cube(dimension: usize, low: f64, high: f64, options: LearnerNDOptions) -> LearnerND {
    LearnerND::new(vec![low..=high; dimension], options).unwrap()
}

/// The default loss, and a loss on cells for each reach.
fn each_kind() -> [LearnerNDOptions; 4] {
    let with = |loss: LossND| options().with_loss(loss);
    [options(), with(LossND::Surface), with(LossND::CURVATURE), options().with_loss(Loss2D::Deviation)]
}

/// Each kind with 1 and with 8 points pending.
fn each_run() -> impl Iterator<Item = (LearnerNDOptions, usize)> {
    each_kind().into_iter().flat_map(|options| [(options.clone(), 1), (options, 8)])
}

fn ask(learner: &mut LearnerND, wanted: usize) -> Vec<Vec<f64>> {
    let mut batch = Batch::new();
    learner.ask(wanted, &mut batch);
    assert!(batch.iter().all(|point| learner.contains(point) && learner.ledger().row(point).is_none()));
    assert!(batch.improvements().iter().all(|&improvement| improvement >= 0.0));
    batch.iter().map(<[f64]>::to_vec).collect()
}

fn peek(learner: &mut LearnerND, wanted: usize) -> Vec<f64> {
    let mut batch = Batch::new();
    learner.peek(wanted, &mut batch);
    batch.points().to_vec()
}

/// Keeps `pending` points in flight and tells the oldest, until `count` more are told or there are no more.
fn run_vector(learner: &mut LearnerND, count: usize, pending: usize, function: impl Fn(&[f64]) -> Vec<f64>) {
    let mut flight = VecDeque::new();
    for told in 0..count {
        flight.extend(ask(learner, pending.min(count - told) - flight.len()));
        let Some(point) = flight.pop_front() else { return };
        learner.tell(&point, &function(&point)).unwrap();
    }
}

fn run(learner: &mut LearnerND, count: usize, pending: usize, function: impl Fn(&[f64]) -> f64) {
    run_vector(learner, count, pending, |point| vec![function(point)]);
}

/// A learner on [-1, 1] in each input, after a run.
fn sampled(
    dimension: usize,
    options: LearnerNDOptions,
    count: usize,
    pending: usize,
    function: fn(&[f64]) -> f64,
) -> LearnerND {
    let mut learner = cube(dimension, -1.0, 1.0, options);
    run(&mut learner, count, pending, function);
    learner
}

fn ring(x: &[f64]) -> f64 {
    x[0] + (-(radius_sq(x) - 0.75 * 0.75).powi(2) / 0.3_f64.powi(4)).exp()
}

fn radius_sq(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

/// The share of the known points that pass a test.
fn share(learner: &LearnerND, test: impl Fn(&[f64]) -> bool) -> f64 {
    learner.data().iter().filter(|(point, _)| test(point)).count() as f64 / learner.data().len() as f64
}

/// The volume of each cell, in the user's units.
fn volumes(learner: &LearnerND) -> Vec<f64> {
    let (data, dimension) = (learner.data(), learner.data().inputs());
    learner
        .cells()
        .chunks(dimension + 1)
        .map(|rows| simplex_volume(dimension, dimension, |corner| data.point(rows[corner])))
        .collect()
}

/// Seeded numbers from 0 to 1.
fn uniform(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// Seeded points on [-1, 1] in each input.
fn scattered(dimension: usize, count: usize) -> Vec<f64> {
    std::iter::repeat_with(uniform(7)).take(dimension * count).map(|x| 2.0 * x - 1.0).collect()
}

fn rms_error(learner: &mut LearnerND, method: Interpolation, function: impl Fn(&[f64]) -> f64) -> f64 {
    let dimension = learner.data().inputs();
    let probes = scattered(dimension, 4000);
    let truth: Vec<f64> = probes.chunks(dimension).map(function).collect();
    (distance_sq(&learner.interpolate(&probes, method).unwrap(), &truth) / truth.len() as f64).sqrt()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(found == expected || (found - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}
