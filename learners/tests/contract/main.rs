//! The rules of the `Learner` trait, checked on every learner through the public API.

mod cases;
mod interleaving;
mod properties;
mod subjects;

use std::collections::VecDeque;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use sondage_learners::{Batch, Learner};
use subjects::Subject;

/// Checks `property` on seeded inputs for each of `subjects`, and reports all that fail, each with its smallest input.
fn check<S: Strategy>(
    subjects: impl IntoIterator<Item = Subject>,
    cases: u32,
    inputs: S,
    property: impl Fn(&Subject, S::Value) -> Result<(), TestCaseError>,
) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 500,
        ..Config::default()
    };
    let outcomes = subjects.into_iter().map(|subject| {
        let outcome = TestRunner::new(config.clone()).run(&inputs, |input| property(&subject, input));
        outcome.err().map(|failure| match failure {
            TestError::Fail(reason, input) => format!("{}: {input:?}: {reason}", subject.name),
            TestError::Abort(reason) => format!("{}: {reason}", subject.name),
        })
    });
    let outcomes: Vec<Option<String>> = outcomes.collect();
    assert!(!outcomes.is_empty(), "no subject was checked");
    let failures: Vec<String> = outcomes.into_iter().flatten().collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn ask(learner: &mut dyn Learner, wanted: usize) -> Batch {
    let mut batch = Batch::new();
    learner.ask(wanted, &mut batch);
    batch
}

/// Keeps `in_flight` points pending and tells the oldest, until the learner has `count` results or no more points.
fn run(learner: &mut dyn Learner, count: usize, in_flight: usize, f: &dyn Fn(&[f64]) -> Vec<f64>) {
    let mut pending = VecDeque::new();
    while learner.data().len() < count {
        let wanted = in_flight.min(count - learner.data().len()) - pending.len();
        pending.extend(ask(learner, wanted).iter().map(<[f64]>::to_vec));
        let Some(point) = pending.pop_front() else { return };
        learner.tell(&point, &f(&point)).unwrap();
    }
}

/// The numbers below `count` in an order that `seed` selects.
fn shuffled(count: usize, seed: u64) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&place| stir(stir(seed) ^ place as u64));
    order
}

fn stir(bits: u64) -> u64 {
    (0..3).fold(bits.wrapping_add(1), |bits, _| (bits ^ (bits >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

/// Whether two rows agree to a relative `tolerance`. Equal infinities agree, and so do NaNs.
fn close(one: &[f64], other: &[f64], tolerance: f64) -> bool {
    let agree = |(a, b): (&f64, &f64)| a.total_cmp(b).is_eq() || (a / b - 1.0).abs() <= tolerance || a == b;
    one.len() == other.len() && one.iter().zip(other).all(agree)
}
