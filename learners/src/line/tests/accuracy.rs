//! The accuracy of the default sample. `--nocapture` shows the figures.

use std::f64::consts::PI;

use super::*;
use crate::{Interpolant, Interpolation};

type Function = fn(f64) -> f64;

fn benchmark(name: &str) -> Function {
    match name {
        "peak" => |x| x + 1e-4 / (1e-4 + (x - 0.123).powi(2)),
        "gaussian" => |x| (-2.0 * x * x).exp() / (0.5 * PI).sqrt(),
        "sinusoidal" => f64::sin,
        "exponential_decay" => |x| (-x).exp(),
        "lorentzian" => |x| 0.15 / (PI * (x * x + 0.0225)),
        "sinc" => |x| (x.abs() + 1e-300).sin() / (x.abs() + 1e-300),
        "damped_oscillation" => |x| (-0.1 * x).exp() * x.sin(),
        "bump" => |x| (-1.0 / ((1.0 - 4.0 * x * x).max(0.0) + 1e-300)).exp(),
        _ => panic!("no function {name}"),
    }
}

/// Continuous functions on [0, 1] that are not among the benchmarks.
const OTHERS: [(&str, Function); 10] = [
    ("chirp", |x| (40.0 * x * x).sin()),
    ("front", |x| (200.0 * (x - 0.37)).tanh()),
    ("root", f64::sqrt),
    ("kinks", |x| (7.0 * x).sin().abs()),
    ("cusp", |x| (x - 0.3).abs().sqrt()),
    ("needle", |x| (3.0 * x).cos() + 1e-7 / (1e-7 + (x - 0.71).powi(2))),
    ("two peaks", |x| (-3e3 * (x - 0.2).powi(2)).exp() + 0.3 * (-2e4 * (x - 0.83).powi(2)).exp()),
    ("parabola", |x| x * x),
    ("power", |x| x.powi(20)),
    ("ripple", |x| x + 0.02 * (32.0 * PI * x).sin()),
];

/// The RMS error at the first 50,000 points of the base-2 Halton sequence.
fn rms(learner: &mut Learner1D, f: Function, method: Interpolation) -> f64 {
    let axis = learner.axes()[0];
    let probes: Vec<f64> = (1..=50_000_u32).map(|i| axis.from_unit(i.reverse_bits() as f64 / 2_f64.powi(32))).collect();
    let values = learner.interpolate(&probes, method).unwrap();
    (probes.iter().zip(values).map(|(&x, y)| (y - f(x)).powi(2)).sum::<f64>() / 50_000.0).sqrt()
}

fn geometric_mean(name: &str, ratios: impl Iterator<Item = f64>) -> f64 {
    let ratios: Vec<f64> = ratios.collect();
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    println!("{name}: {mean:.3} from {ratios:.2?}");
    mean
}

fn all_functions() -> Vec<(Axis, Function)> {
    let cases =
        reference("accuracy").into_iter().map(|case| (bounds(&case), benchmark(case["name"].as_str().unwrap())));
    cases.chain(OTHERS.map(|(_, f)| (Axis::linear(0.0, 1.0), f))).collect()
}

fn gain_over_adaptive(count: usize, method: Interpolation) -> f64 {
    let ratios = reference("accuracy").into_iter().map(|case| {
        let f = benchmark(case["name"].as_str().unwrap());
        let mut learner = sampled(bounds(&case), options(Loss1D::Error), count, 1, f);
        case["rms"][count.to_string()].as_f64().unwrap() / rms(&mut learner, f, method)
    });
    geometric_mean(&format!("adaptive's error over ours, {method:?}, {count} points"), ratios)
}

#[test]
fn the_default_beats_the_best_loss_of_adaptive() {
    let linear = [100, 1000].map(|count| gain_over_adaptive(count, Interpolation::Linear));
    let smooth = [100, 1000].map(|count| gain_over_adaptive(count, Interpolation::Smooth));
    assert!(linear[0] >= 1.0 && linear[1] >= 1.0 && smooth[1] >= 20.0);
}

#[test]
fn the_default_beats_the_other_losses_on_other_functions() {
    let gains = [150, 400, 1500].map(|count| {
        let ratios = OTHERS.iter().map(|&(_, f)| {
            let error = |loss| rms(&mut sampled(0.0..=1.0, options(loss), count, 1, f), f, Interpolation::Linear);
            error(Loss1D::Triangle).min(error(Loss1D::CURVATURE)) / error(Loss1D::Error)
        });
        geometric_mean(&format!("triangle or curvature over error, {count} points"), ratios)
    });
    assert!(gains.iter().all(|&gain| gain >= 1.0));
}

#[test]
fn sixteen_pending_points_cost_little() {
    for method in [Interpolation::Linear, Interpolation::Smooth] {
        let ratios = all_functions().into_iter().map(|(axis, f)| {
            let error = |in_flight| rms(&mut sampled(axis, options(Loss1D::Error), 1000, in_flight, f), f, method);
            error(16) / error(1)
        });
        assert!(geometric_mean(&format!("16 pending over 1, {method:?}"), ratios) <= 1.15);
    }
}

#[test]
fn the_estimate_is_close_to_the_true_error() {
    for count in [200, 1000, 5000] {
        let ratios = all_functions().into_iter().map(|(axis, f)| {
            let mut learner = sampled(axis, options(Loss1D::Error), count, 1, f);
            let values = learner.data().values().iter().copied();
            let range = values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min);
            learner.estimated_error().unwrap() * range / rms(&mut learner, f, Interpolation::Linear)
        });
        let ratios: Vec<f64> = ratios.collect();
        geometric_mean(&format!("estimate over truth, {count} points"), ratios.iter().copied());
        assert!(ratios.iter().all(|ratio| (0.5..2.0).contains(ratio)));
    }
}

#[test]
fn an_error_goal_is_not_met_by_points_that_only_look_flat() {
    let hidden: [Function; 6] = [
        |x| (200.0 * x).sin(),
        |x| (1000.0 * x).sin(),
        |x| x + (64.0 * PI * x).sin(),
        |x| (256.0 * PI * x).cos(),
        |x| x + (-1e4 * (x - 0.41).powi(2)).exp(),
        |x| if x < 0.3 { 0.0 } else { 1.0 },
    ];
    for (case, f) in hidden.into_iter().enumerate() {
        let (mut learner, mut count) = (sampled(0.0..=1.0, options(Loss1D::Error), 0, 1, f), 0);
        while learner.estimated_error() > Some(3e-3) {
            count += 1;
            run(&mut learner, count, 1, &|point| vec![f(point[0])]);
        }
        let error = rms(&mut learner, f, Interpolation::Linear);
        assert!(error < 2e-2, "case {case} stopped at {count} with an error of {error}");
    }
}
