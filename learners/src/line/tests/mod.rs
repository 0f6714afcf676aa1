mod accuracy;
mod hard_cases;
mod interpolation;
mod order;
mod reference;

use serde_json::Value;

use crate::testing::run;
use crate::{Axis, Learner, Learner1D, Learner1DOptions, Loss1D};

fn reference(section: &str) -> Vec<Value> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/reference/learner1d.json");
    let file: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    file[section].as_array().unwrap().clone()
}

fn bounds(case: &Value) -> Axis {
    Axis::linear(case["bounds"][0].as_f64().unwrap(), case["bounds"][1].as_f64().unwrap())
}

fn options(loss: Loss1D) -> Learner1DOptions {
    Learner1DOptions::default().with_loss(loss)
}

fn all_losses() -> impl Iterator<Item = Loss1D> {
    Loss1D::NAMES.iter().map(|name| name.parse().unwrap())
}

fn jump(x: f64) -> f64 {
    (x - 0.3).signum() + 0.2 * (9.0 * x).sin()
}

/// A learner that has been told `count` points of `f`, with `in_flight` pending at a time.
fn sampled(
    axis: impl Into<Axis>,
    options: Learner1DOptions,
    count: usize,
    in_flight: usize,
    f: impl Fn(f64) -> f64,
) -> Learner1D {
    let mut learner = Learner1D::new(axis, options).unwrap();
    run(&mut learner, count, in_flight, &|point| vec![f(point[0])]);
    learner
}

fn sorted(learner: &Learner1D) -> Vec<f64> {
    let mut points = learner.data().points().to_vec();
    points.sort_by(f64::total_cmp);
    points
}

fn count_near(learner: &Learner1D, x: f64, radius: f64) -> usize {
    learner.data().points().iter().filter(|point| (*point - x).abs() <= radius).count()
}
