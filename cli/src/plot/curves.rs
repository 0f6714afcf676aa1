//! Values against one input.

use sondage_learners::Samples;

use super::draw::{Color, Layer, Mark, NOT_FINITE, Panel, Point, Ruler, extent};
use super::sketch::Sketch;

/// Curves get panels of their own if one is this many times flatter than all of them together.
const TOO_FLAT: f64 = 25.0;
/// More curves than this always share a panel.
const MOST_APART: usize = 6;
/// Beyond this, the legend names only the first curve and the last.
const MOST_LISTED: usize = 10;

/// How a curve's points are drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Pen {
    Line,
    Dots,
    Both,
}

/// A curve for each value that is shown, against the `input` column of `data`, in rising order.
pub fn sorted(data: &Samples, input: usize, sketch: &Sketch) -> Vec<Vec<Point>> {
    let mut rows: Vec<(f64, &[f64])> = data.iter().map(|(point, value)| (point[input], value)).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    sketch.values.iter().map(|&(column, _)| rows.iter().map(|(x, value)| [*x, value[column]]).collect()).collect()
}

/// The panels of `curves`, one for each of the sketch's values. They share a panel unless that would flatten one.
pub fn panels(x: &Ruler, curves: &[Vec<Point>], pen: Pen, sketch: &Sketch) -> Vec<Panel> {
    groups(curves, sketch).iter().map(|group| panel(x, curves, group, pen, sketch)).collect()
}

/// The indices of the curves in each panel.
pub fn groups(curves: &[Vec<Point>], sketch: &Sketch) -> Vec<Vec<usize>> {
    let height = |curves: &[Vec<Point>]| {
        extent(curves.iter().flatten().map(|point| point[1])).map_or(0.0, |[low, high]| high / 2.0 - low / 2.0)
    };
    let together = height(curves);
    let flattened = curves.chunks(1).map(height).any(|own| own > 0.0 && own < together / TOO_FLAT);
    let scale_is_chosen = sketch.choices.log || sketch.choices.range.is_some();
    let all = 0..curves.len();
    if flattened && curves.len() <= MOST_APART && !scale_is_chosen {
        all.map(|curve| vec![curve]).collect()
    } else {
        vec![all.collect()]
    }
}

/// One panel, with the `shown` ones among `curves`.
pub fn panel(x: &Ruler, curves: &[Vec<Point>], shown: &[usize], pen: Pen, sketch: &Sketch) -> Panel {
    let broken: Vec<usize> = shown.iter().copied().filter(|&curve| gaps(&curves[curve]).next().is_some()).collect();
    let key = match broken[..] {
        [only] if shown.len() > 1 => format!("{} not finite", sketch.values[only].1),
        _ => "not finite".to_owned(),
    };
    let stripes = broken.iter().flat_map(|&curve| gaps(&curves[curve])).collect();
    let mut layers = vec![Layer::new(key, Mark::Boxes(stripes), NOT_FINITE).listed(!broken.is_empty())];
    for &curve in shown {
        let (points, name, color) = (&curves[curve], sketch.values[curve].1, Color::of_series(curve, curves.len()));
        let listed = shown.len() > 1 && (shown.len() <= MOST_LISTED || [0, curves.len() - 1].contains(&curve));
        if pen != Pen::Dots {
            layers.push(Layer::new(name, Mark::Line(points.clone()), color).listed(listed));
        }
        if pen != Pen::Line {
            layers.push(Layer::new(name, Mark::Dots(points.clone()), color).listed(listed && pen == Pen::Dots));
        }
    }
    let name = if let [only] = shown { sketch.values[*only].1 } else { "value" };
    let heights = shown.iter().flat_map(|&curve| &curves[curve]).map(|point| point[1]);
    Panel::new(x.clone(), sketch.ruler(name, heights), layers)
}

/// A stripe over each run of points whose value is not finite.
fn gaps(points: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    let runs = points.split(|point| point[1].is_finite());
    runs.filter_map(|run| Some(Panel::stripe(run.first()?[0], run.last()?[0])))
}
