//! Agreement with adaptive, for the losses that it has.

use super::*;
use crate::line::interval::{LEFT, RIGHT};
use crate::{Interval, IntervalLoss};

fn function(name: &str, x: f64) -> Vec<f64> {
    match name {
        "peak_on_slope" => vec![x + 1e-4 / (1e-4 + (x - 0.123).powi(2))],
        "chirp" => vec![(-0.6 * x).exp() * (1.7 * x * x + 0.3).sin()],
        "front_and_log" => vec![(30.0 * (x - 1.37)).tanh() + 0.4 * x.ln()],
        "vector" => {
            vec![(3.0 * x + 0.2).sin() * (0.3 * x).exp(), 2.0 / (1.0 + 200.0 * (x - 0.61).powi(2)), 0.3 * x.powi(3)]
        }
        _ => panic!("no function {name}"),
    }
}

#[test]
fn sequences_are_those_of_adaptive_with_current_scales() {
    for case in reference("sequences") {
        let (name, loss) = (case["name"].as_str().unwrap(), case["loss"].as_str().unwrap().parse().unwrap());
        let mut learner = Learner1D::new(bounds(&case), options(loss).with_outputs(function(name, 1.0).len())).unwrap();
        for (row, expected) in case["points"].as_array().unwrap().iter().enumerate() {
            run(&mut learner, row + 1, 1, &|point| function(name, point[0]));
            let x = learner.data().point(row)[0];
            assert!((x - expected.as_f64().unwrap()).abs() < 1e-12, "{name}, {loss}, point {row}: {x} for {expected}");
            if let Some(expected) = case["loss_after"][(row + 1).to_string()].as_f64() {
                assert!((learner.loss() / expected - 1.0).abs() < 1e-9, "{name}, {loss}, loss at {row}");
            }
        }
    }
}

#[test]
fn losses_are_those_of_adaptive() {
    for case in reference("losses") {
        let parameter = |name: &str| case["parameters"][name].as_f64().unwrap();
        let loss = match case["loss"].as_str().unwrap() {
            "curvature" => Loss1D::Curvature {
                area: parameter("area_factor"),
                arc_length: parameter("euclid_factor"),
                width: parameter("horizontal_factor"),
            },
            "resolution" => {
                Loss1D::Resolution { min_length: parameter("min_length"), max_length: parameter("max_length") }
            }
            name => name.parse().unwrap(),
        };
        let row = |y: &Value| y.as_array().map_or_else(|| vec![y.clone()], Clone::clone);
        let (xs, ys) = (case["xs"].as_array().unwrap(), case["ys"].as_array().unwrap());
        let mut interval = Interval::new(Axis::linear(0.0, 1.0), row(&ys[1]).len());
        for (point, place) in (LEFT - loss.reach()..=RIGHT + loss.reach()).enumerate() {
            let Some(x) = xs[point].as_f64() else { continue };
            (interval.first, interval.last) = (interval.first.min(place), interval.last.max(place));
            interval.widths[place] = xs.get(point + 1).and_then(Value::as_f64).map_or(0.0, |next| next - x);
            for (track, y) in interval.tracks.iter_mut().zip(row(&ys[point])) {
                (track.values[place], track.finite) = (y.as_f64().unwrap(), true);
            }
        }
        let (found, expected) = (loss.loss(&interval), case["value"].as_f64().unwrap_or(f64::INFINITY));
        assert!(found == expected || (found / expected - 1.0).abs() < 1e-9, "{found} for {case}");
    }
}

#[test]
fn names_read_back_and_a_wrong_one_lists_them() {
    assert!(Loss1D::NAMES.iter().all(|name| name.parse::<Loss1D>().unwrap().to_string() == *name));
    assert!("surface".parse::<Loss1D>().unwrap_err().to_string().contains("error, uniform, arc-length"));
}
