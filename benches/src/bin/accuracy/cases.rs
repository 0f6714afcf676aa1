//! The functions on which accuracy is measured.

use std::f64::consts::PI;

use serde_json::Value;
use sondage_benches::peers::Outcome;
use sondage_learners::Axis;

pub type Function = fn(&[f64]) -> f64;

/// A function on a box.
#[derive(Clone)]
pub struct Problem {
    pub name: String,
    pub function: Function,
    pub axes: Vec<Axis>,
}

impl Problem {
    pub fn is_continuous(&self) -> bool {
        !["step", "steep_ramp", "disc_step", "pole"].contains(&self.name.as_str())
    }
}

/// A problem with a budget, and the errors that others reach with it.
pub struct Case {
    pub problem: Problem,
    pub budget: usize,
    pub grid_rms: f64,
    /// With the best of its learners and losses for this case.
    pub adaptive_rms: f64,
}

/// The cases of `data/reference/sampling-accuracy.json`.
pub fn reference() -> Outcome<Vec<Case>> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/reference/sampling-accuracy.json");
    let file: Value = serde_json::from_slice(&std::fs::read(path)?)?;
    let number = |value: &Value| value.as_f64().ok_or("expected a number");
    let mut cases = Vec::new();
    for case in file["cases"].as_array().ok_or("expected a list of cases")? {
        let name = case["name"].as_str().ok_or("expected a name")?;
        let bounds: Vec<[f64; 2]> = serde_json::from_value(case["bounds"].clone())?;
        let axes = bounds.iter().map(|&[low, high]| Axis::linear(low, high)).collect();
        let function = function(name).ok_or_else(|| format!("no function is called {name}"))?;
        let problem = Problem { name: name.to_owned(), function, axes };
        for result in case["results"].as_array().ok_or("expected a list of results")? {
            let peers = result["adaptive_rms"].as_object().ok_or("expected errors by loss")?;
            cases.push(Case {
                problem: problem.clone(),
                budget: number(&result["budget"])? as usize,
                grid_rms: number(&result["grid_rms"])?,
                adaptive_rms: peers.values().filter_map(Value::as_f64).fold(f64::INFINITY, f64::min),
            });
        }
    }
    Ok(cases)
}

fn radius_sq(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

fn blob(x: &[f64], width_sq: f64) -> f64 {
    (-x.iter().zip([0.21, -0.13, 0.34, -0.27]).map(|(x, centre)| (x - centre).powi(2)).sum::<f64>() / width_sq).exp()
}

fn front(x: &[f64], steepness: f64) -> f64 {
    (steepness * (x.iter().zip([1.0, 0.6, -0.35, 0.2]).map(|(x, normal)| x * normal).sum::<f64>() - 0.17)).tanh()
}

fn function(name: &str) -> Option<Function> {
    Some(match name {
        "peak" => |x| x[0] + 1e-4 / (1e-4 + (x[0] - 0.123).powi(2)),
        "gaussian" => |x| (-2.0 * radius_sq(x)).exp() / (0.5 * PI).sqrt(),
        "sinusoidal" => |x| x[0].sin(),
        "exponential_decay" => |x| (-x[0]).exp(),
        "lorentzian" => |x| 0.15 / (PI * (radius_sq(x) + 0.15 * 0.15)),
        "sinc" => |x| (x[0].abs() + 1e-300).sin() / (x[0].abs() + 1e-300),
        "step" => |x| ((x[0] / 10.0).floor() - (-x[0] / 10.0).floor() + 1.0) / 2.0,
        "damped_oscillation" => |x| (-0.1 * x[0]).exp() * x[0].sin(),
        "bump" => |x| (-1.0 / ((1.0 - 4.0 * radius_sq(x)).max(0.0) + 1e-300)).exp(),
        "ring" => |x| x[0] + (-(radius_sq(x) - 0.75 * 0.75).powi(2) / 0.2_f64.powi(4)).exp(),
        "gaussian_surface" => |x| (-radius_sq(x) / 2.0).exp() / (2.0 * PI),
        "sinusoidal_surface" => |x| (0.3 * x[0]).sin() * (3.0 * x[1]).sin(),
        "circular_peak" => |x| radius_sq(x).sqrt() + 1e-4 / (1e-4 + radius_sq(x)),
        "paraboloid" => radius_sq,
        "cross" => |x| (-radius_sq(x) / 0.04).exp() * ((4.0 * PI * x[0]).cos() + (4.0 * PI * x[1]).cos()),
        "mexican_hat" => |x| (1.0 - radius_sq(x)) * (-radius_sq(x) / 2.0).exp(),
        "saddle" => |x| x[0] * x[0] - x[1] * x[1],
        "steep_ramp" => |x| x[1] - 10.0 * x[0] * (x[0].abs() - 0.05).floor(),
        "localized_sharp_peak" => |x| radius_sq(x).sqrt() + 1e-8 / (1e-8 + radius_sq(x).powi(2)),
        "ridge_function" => |x| (-100.0 * x[1] * x[1]).exp() * x[0].sin(),
        "shell_3d" => |x| x[0] + x[2] * x[2] + (-(radius_sq(x) - 0.75 * 0.75).powi(2) / 0.4_f64.powi(4)).exp(),
        "blob_3d" => |x| blob(x, 0.08),
        "front_3d" => |x| front(x, 12.0),
        "blob_4d" => |x| blob(x, 0.2),
        "front_4d" => |x| front(x, 6.0),
        _ => return None,
    })
}

/// Functions outside the reference set, on [-1, 1] in each input, with features off the axes and off the centre.
pub fn others() -> Vec<Problem> {
    let list: [(&str, usize, Function); 12] = [
        ("oblique_wave", 2, |x| (7.0 * x[0] + 4.3 * x[1] + 0.4).sin()),
        ("rosenbrock", 2, |x| {
            (1.0 + (1.0 - 2.0 * x[0]).powi(2) + 100.0 * (2.0 * x[1] - 4.0 * x[0] * x[0]).powi(2)).ln()
        }),
        ("two_peaks", 2, |x| blob(x, 0.01) + 0.5 * blob(&[x[0] + 0.9, x[1] - 0.7], 0.08) + 0.2 * x[0] * x[1]),
        ("curved_front", 2, |x| (25.0 * (x[1] - 0.3 * (4.0 * x[0]).sin() - 0.11)).tanh()),
        ("kink", 2, |x| (x[0] - 0.7 * x[1] * x[1] + 0.23).abs() + 0.3 * (2.0 * x[1]).cos()),
        ("disc_step", 2, |x| f64::from(blob(x, 0.4) > 0.4) + 0.3 * (3.0 * x[0] + x[1]).sin()),
        ("wave_3d", 3, |x| (3.0 * x[0] + 1.7 * x[1]).sin() * (2.0 * x[2] + 0.3).cos()),
        ("runge_3d", 3, |x| 1.0 / (1.0 + 10.0 * radius_sq(&[x[0] - 0.1, x[1] + 0.3, 0.5 * x[2]]))),
        ("corner_3d", 3, |x| (3.5 + x[0] + 0.8 * x[1] + 1.2 * x[2]).powi(-2)),
        ("product_4d", 4, |x| (2.0 * x[0] + x[1]).sin() * (0.7 * x[2]).exp() + 0.3 * x[3] * x[0]),
        ("runge_4d", 4, |x| 1.0 / (1.0 + 3.0 * radius_sq(&[x[0] - 0.1, x[1] + 0.3, 0.5 * x[2], x[3] - 0.4]))),
        ("ridge_4d", 4, |x| (-8.0 * (x[0] - 0.4 * x[1] * x[2]).powi(2)).exp() + 0.2 * x[3]),
    ];
    let problem = |(name, dimension, function): (&str, _, _)| Problem {
        name: name.to_owned(),
        function,
        axes: vec![Axis::linear(-1.0, 1.0); dimension],
    };
    list.map(problem).into()
}
