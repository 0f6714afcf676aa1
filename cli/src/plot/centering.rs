//! Design centering: the points with the centre and the proposal, and the course of the volume.

use std::f64::consts::{LN_10, TAU};

use sondage_learners::{CenteringLearner, CenteringProposal, CenteringReport, Learner};

use super::draw::{Color, Layer, Mark, Panel, Point, Ruler, Scale, rounded};
use super::sketch::Sketch;

/// A multiple of 8, so that the outline meets the corners of a cube and of a cross.
const OUTLINE_POINTS: usize = 720;
/// A volume whose logarithm is larger in size than this is near overflow or underflow.
const LN_LIMIT: f64 = 690.0;

pub fn panels(learner: &CenteringLearner, sketch: &Sketch) -> Vec<Panel> {
    let report = learner.report();
    vec![region(learner, &report, sketch), volume(learner, &report)]
}

/// The points as seen along two inputs, or one input against the order of the calls.
fn region(learner: &CenteringLearner, report: &CenteringReport, sketch: &Sketch) -> Panel {
    let data = learner.data();
    let axes: Vec<usize> =
        if sketch.axes.is_empty() { (0..data.inputs().min(2)).collect() } else { sketch.axes.clone() };
    let place = |point: &[f64], row: usize| [point[axes[0]], axes.get(1).map_or(row as f64, |&input| point[input])];
    let [mut feasible, mut infeasible] = [Vec::new(), Vec::new()];
    for (row, (point, value)) in data.iter().enumerate() {
        if value[0].is_finite() && value[0] != 0.0 { &mut feasible } else { &mut infeasible }.push(place(point, row));
    }
    let (proposal, centre) = (&report.proposal, place(&report.center, data.len()));
    let outline = match axes[..] {
        [x, y] => shadow(proposal, [x, y]),
        _ => {
            let ends = shadow(proposal, [axes[0]; 2]);
            [f64::min, f64::max].map(|pick| [ends.iter().map(|end| end[0]).fold(centre[0], pick), centre[1]]).to_vec()
        }
    };
    let ruler = |axis: usize| {
        let name = axes.get(axis).map_or("call", |&input| &sketch.inputs[input]);
        let inner = feasible.iter().chain(&outline).chain([&centre]).map(|point| point[axis]);
        Ruler::new(name, Scale::fit(inner, false).padded())
    };
    let (x, y) = (ruler(0), ruler(1));
    let layers = [
        Layer::new("infeasible", Mark::Dots(infeasible), Color::hex(0xc5cad1)),
        Layer::new("feasible", Mark::Dots(feasible), Color::BLUE),
        Layer::new("proposal", Mark::Line(outline), Color::ORANGE),
        Layer::new("centre", Mark::Pin(centre), Color::RED),
    ];
    let note =
        if data.inputs() > axes.len() { format!("projected from {} variables", data.inputs()) } else { String::new() };
    Panel::new(x, y, layers.map(|layer| layer.listed(true)).to_vec()).titled(note)
}

/// The outline of the proposal as seen along two inputs. Beyond two dimensions, that of its convex hull.
fn shadow(proposal: &CenteringProposal, inputs: [usize; 2]) -> Vec<Point> {
    let (dimension, p) = (proposal.mean.len(), proposal.p);
    let rows = inputs.map(|input| &proposal.shape[input * dimension..][..dimension]);
    let point = |step: usize| {
        let (sin, cos) = (TAU * step as f64 / OUTLINE_POINTS as f64).sin_cos();
        let unit = if dimension == 2 {
            on_sphere(vec![cos, sin], p)
        } else {
            farthest(rows[0].iter().zip(rows[1]).map(|(x, y)| cos * x + sin * y).collect(), p)
        };
        let offset = |row: &[f64]| row.iter().zip(&unit).map(|(entry, along)| entry * along).sum::<f64>();
        [0, 1].map(|axis| proposal.mean[inputs[axis]] + proposal.radius * offset(rows[axis]))
    };
    (0..=OUTLINE_POINTS).map(point).collect()
}

fn largest(vector: &[f64]) -> f64 {
    vector.iter().map(|entry| entry.abs()).fold(0.0, f64::max)
}

/// `vector`, scaled onto the unit sphere of exponent `p`.
fn on_sphere(vector: Vec<f64>, p: f64) -> Vec<f64> {
    let largest = largest(&vector);
    let norm = largest * vector.iter().map(|entry| (entry.abs() / largest).powf(p)).sum::<f64>().powf(1.0 / p);
    vector.into_iter().map(|entry| entry / norm).collect()
}

/// The point of the unit ball that lies farthest in `direction`, by the case of equality in Hölder's inequality.
fn farthest(direction: Vec<f64>, p: f64) -> Vec<f64> {
    let (largest, power) = (largest(&direction), 1.0 / (p - 1.0).max(0.0));
    on_sphere(direction.iter().map(|entry| (entry.abs() / largest).powf(power).copysign(*entry)).collect(), p.max(1.0))
}

fn volume(learner: &CenteringLearner, report: &CenteringReport) -> Panel {
    let running =
        learner.trace().iter().map(|row| [row.evaluations as f64, row.ln_ball_volume + row.window_hit_rate.ln()]);
    let running: Vec<Point> = running.collect();
    let logs = || running.iter().map(|point| point[1]).chain([report.ln_volume]).filter(|log| log.is_finite());
    let as_volume = logs().all(|log| log.abs() < LN_LIMIT);
    let height = |log: f64| if as_volume { log.exp() } else { log / LN_10 };
    let name = if as_volume { "volume" } else { "log₁₀ volume" };
    let y = Ruler::new(name, Scale::fit(logs().map(height), as_volume).padded());

    let (calls, estimate) = (learner.data().len().max(10) as f64, height(report.ln_volume));
    let running = running.iter().map(|&[calls, log]| [calls, height(log)]).collect();
    let mut layers = vec![Layer::new("while adapting", Mark::Line(running), Color::BLUE).listed(true)];
    let mut title = String::new();
    if estimate.is_finite() {
        title = format!("{name} {}", rounded(estimate, 5));
        layers.push(
            Layer::new("estimate", Mark::Line(vec![[0.0, estimate], [calls, estimate]]), Color::ORANGE).listed(true),
        );
    }
    if let Some([low, high]) = report.volume_interval.filter(|_| as_volume) {
        title += &format!(" (95%: {} to {})", rounded(low, 4), rounded(high, 4));
        layers.push(Layer::new("interval", Mark::Boxes(vec![[[0.0, low], [calls, high]]]), Color::ORANGE.faded(0.25)));
    }
    if report.volume_interval.is_some() && !report.reliable {
        title += ", not reliable";
    }
    Panel::new(Ruler::new("calls", Scale::fit([0.0, calls], false)), y, layers).titled(title)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_farthest_point_reaches_the_dual_norm() {
        let direction = [3.0, -4.0, 0.5];
        for (p, reach) in [(0.5, 4.0), (1.0, 4.0), (2.0, 25.25_f64.sqrt()), (f64::INFINITY, 7.5)] {
            let point = farthest(direction.to_vec(), p);
            let along: f64 = point.iter().zip(direction).map(|(x, towards)| x * towards).sum();
            assert!((along - reach).abs() < 1e-12, "p = {p}: {point:?}");
        }
    }
}
