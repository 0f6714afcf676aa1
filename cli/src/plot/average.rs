//! A mean as a histogram, and a mean curve with its error bars.

use sondage_learners::{AverageLearner, AverageLearner1D, Learner};

use super::draw::{Color, Layer, Mark, NOT_FINITE, Panel, Point, Ruler, Scale, count, extent, measured};
use super::sketch::Sketch;
use crate::job::Var;

const MOST_BINS: usize = 80;
/// The gap on each side of a bar, as a share of its bin.
const BAR_INSET: f64 = 0.04;
/// Half the width of an error bar's ends, as a share of the axis.
const CAP: f64 = 0.005;

pub fn histogram(learner: &AverageLearner, sketch: &Sketch) -> Panel {
    let (values, name) = (learner.data().values(), sketch.values[0].1);
    let scale = sketch.shade(name, values.iter().copied()).scale;
    let mut edges = bin_edges(values, scale);
    edges.dedup();
    let mut counts = vec![0.0; edges.len() - 1];
    for value in values.iter().filter(|&value| (edges[0]..=edges[edges.len() - 1]).contains(value)) {
        let bin = edges.partition_point(|edge| edge <= value).min(counts.len()) - 1;
        counts[bin] += 1.0;
    }
    let tallest = counts.iter().copied().fold(1.0, f64::max);
    let filled = edges.windows(2).zip(counts).filter(|bin| bin.1 > 0.0);
    let x = sketch.ruler(name, edges.iter().copied());
    let inset =
        |from: f64, to: f64| x.scale.value_at((1.0 - BAR_INSET) * x.scale.share(from) + BAR_INSET * x.scale.share(to));
    let bars = filled.map(|(ends, count)| [[inset(ends[0], ends[1]), 0.0], [inset(ends[1], ends[0]), count]]).collect();
    let (mean, error) = (learner.mean(), learner.standard_error());
    let mut layers = vec![Layer::new("histogram", Mark::Boxes(bars), Color::BLUE.faded(0.75))];
    if mean.is_finite() {
        let (line, band) = (vec![[mean, 0.0], [mean, 2.0 * tallest]], vec![Panel::stripe(mean - error, mean + error)]);
        layers.push(Layer::new("standard error", Mark::Boxes(band), Color::ORANGE.faded(0.35)));
        layers
            .push(Layer::new(format!("mean {}", measured(mean, error)), Mark::Line(line), Color::ORANGE).listed(true));
    }
    let y = Ruler::new("samples", Scale::fit([0.0, (1.05 * tallest).max(6.0)], false));
    let bad = learner.data().non_finite();
    let note = if bad > 0 { format!("without {} that are not finite", count(bad, "sample")) } else { String::new() };
    Panel::new(x, y, layers).titled(note)
}

/// Equal bins over `scale`. Whole numbers get bins around them, since any others would make a comb.
fn bin_edges(values: &[f64], scale: Scale) -> Vec<f64> {
    // Rice's rule.
    let bins = ((2.0 * (values.len() as f64).cbrt()).ceil() as usize).clamp(5, MOST_BINS);
    let [low, high] = scale.bounds();
    let whole = values.iter().all(|value| !value.is_finite() || value.fract() == 0.0);
    match extent(values.iter().map(|value| value.clamp(low, high).round())) {
        Some([low, high]) if whole && !scale.is_log() && low.abs().max(high.abs()) < 1e15 => {
            let width = ((high - low + 1.0) / bins as f64).round().max(1.0);
            let bins = ((high - low + 1.0) / width).ceil() as usize;
            (0..=bins).map(|edge| low - 0.5 + width * edge as f64).collect()
        }
        _ => {
            let inner = (1..bins).map(|edge| scale.value_at(edge as f64 / bins as f64).clamp(low, high));
            [low].into_iter().chain(inner).chain([high]).collect()
        }
    }
}

pub fn curve(learner: &mut AverageLearner1D, var: &Var, sketch: &Sketch) -> Panel {
    let means = learner.means();
    let line: Vec<_> = means.iter().map(|at| [at.x, at.mean]).collect();
    let bars = means.iter().filter(|at| at.standard_error.is_finite());
    let bars: Vec<_> = bars.map(|at| [-1.0, 1.0].map(|side| [at.x, at.mean + side * at.standard_error])).collect();
    let samples = || learner.data().iter().map(|(point, value)| [point[1], value[0]]);
    let dots: Vec<_> = samples().filter(|_| sketch.choices.dots).collect();
    let bad: Vec<_> = samples().filter(|sample| !sample[1].is_finite()).map(|[x, _]| Panel::stripe(x, x)).collect();

    let y =
        sketch.ruler(sketch.values[0].1, line.iter().chain(bars.iter().flatten()).chain(&dots).map(|point| point[1]));
    let (x, has_bad) = (Scale::from(var.axis).padded(), !bad.is_empty());
    let cap = |&[at, end]: &Point| [-CAP, CAP].map(|side| [x.value_at(x.share(at) + side), end]);
    let caps = bars.iter().flatten().map(cap).collect();
    let layers = vec![
        Layer::new("not finite", Mark::Boxes(bad), NOT_FINITE).listed(has_bad),
        Layer::new("samples", Mark::Dots(dots), Color::hex(0xb4bcc6)).listed(sketch.choices.dots),
        Layer::new("mean", Mark::Line(line), Color::BLUE).listed(true),
        Layer::new("standard error", Mark::Segments(bars, 1.4), Color::ORANGE).listed(true),
        Layer::new("", Mark::Segments(caps, 1.4), Color::ORANGE),
    ];
    Panel::new(Ruler::new(&var.name, x), y, layers)
}
