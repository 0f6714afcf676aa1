//! The results of a table's rows.

use sondage_learners::{Learner, Samples, SequenceLearner};

use super::curves::{self, Pen};
use super::draw::{Color, Layer, Mark, NOT_FINITE, Panel, Ruler, Scale, extent};
use super::sketch::Sketch;

/// A positive column gets a logarithmic axis if it spans this ratio and is crowded at its low end.
const LOG_RATIO: f64 = 100.0;

/// The values against the one or two columns that vary, or else against the row number.
pub fn panels(learner: &SequenceLearner, sketch: &Sketch) -> Vec<Panel> {
    let data = learner.data();
    let row_number = data.inputs() - 1;
    let varying = (0..row_number).filter(|&input| extent(column(data, input)).is_some_and(|[low, high]| low < high));
    let axes: Vec<usize> = if sketch.axes.is_empty() { varying.collect() } else { sketch.axes.clone() };
    let ruler = |input: usize| Ruler::new(&sketch.inputs[input], scale(data, input));
    let [x, y] = axes[..] else {
        let input = if let [only] = axes[..] { only } else { row_number };
        let pen = if sketch.axes.is_empty() && input != row_number { Pen::Both } else { Pen::Dots };
        return curves::panels(&ruler(input), &curves::sorted(data, input, sketch), pen, sketch);
    };
    let scatter = |&(output, name): &(usize, &str)| {
        let dots: Vec<_> = data.iter().map(|(point, value)| ([point[x], point[y]], value[output])).collect();
        let shade = Some(sketch.shade(name, dots.iter().map(|dot| dot.1)));
        let has_bad = dots.iter().any(|dot| !dot.1.is_finite());
        let key = Layer::new("not finite", Mark::Dots(Vec::new()), NOT_FINITE).listed(has_bad);
        let layers = vec![key, Layer::new(name, Mark::ShadedDots(dots), Color::INK)];
        Panel { shade, square: true, ..Panel::new(ruler(x), ruler(y), layers) }
    };
    sketch.values_apart().iter().map(scatter).collect()
}

fn column(data: &Samples, input: usize) -> impl Iterator<Item = f64> {
    data.iter().map(move |(point, _)| point[input])
}

fn scale(data: &Samples, input: usize) -> Scale {
    let log = extent(column(data, input)).is_some_and(|[low, high]| {
        let crowded = column(data, input).filter(|&x| x <= high / 10.0).count();
        low > 0.0 && high >= LOG_RATIO * low && 5 * crowded >= 2 * data.len()
    });
    Scale::fit(column(data, input), log).padded()
}
