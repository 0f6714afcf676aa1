//! An integrand over its intervals, and the error that is left in each.

use sondage_learners::{IntegratorLearner, Learner, Subinterval};

use super::curves::{self, Pen};
use super::draw::{Color, Layer, Mark, Panel, Point, Ruler, Scale, count, measured};
use super::sketch::Sketch;
use crate::job::Var;

/// A pole is cut off at the height above which it has this share of the area.
const CUT_AREA: f64 = 0.03;
/// A peak is a pole if it is this many times higher than that.
const POLE: f64 = 4.0;

pub fn panels(learner: &IntegratorLearner, var: &Var, sketch: &Sketch) -> Vec<Panel> {
    let (intervals, curves) = (learner.intervals(), curves::sorted(learner.data(), 0, sketch));
    let x = Ruler::new(&var.name, span(var, &curves[0]));
    let stripes: Vec<_> =
        intervals.iter().step_by(2).map(|interval| Panel::stripe(interval.from, interval.to)).collect();
    let stripes =
        Layer::new(count(intervals.len(), "interval"), Mark::Boxes(stripes), Color::BLUE.faded(0.12)).listed(true);
    let (integral, error) = (learner.integral(), learner.error());

    let pair = |(curve, &(column, _)): (usize, &(usize, &str))| {
        let mut integrand = curves::panel(&x, &curves, &[curve], Pen::Both, sketch);
        integrand.layers.insert(0, stripes.clone());
        let mut title = format!("integral {}", measured(integral[column], error[column]));
        let cut = cut_height(&curves[curve], error[column].is_finite())
            .filter(|_| !sketch.choices.log && sketch.choices.range.is_none());
        if let Some(cut) = cut {
            integrand.y = sketch.ruler(&integrand.y.name, curves[curve].iter().map(|point| point[1].clamp(-cut, cut)));
            title += " (peak cut off)";
        }
        [integrand.titled(title), errors(&x, &intervals, column)]
    };
    sketch.values_apart().iter().enumerate().flat_map(pair).collect()
}

fn errors(x: &Ruler, intervals: &[Subinterval], column: usize) -> Panel {
    let known = || intervals.iter().filter(|interval| interval.error[column] > 0.0);
    let bars = known().map(|interval| [[interval.from, 0.0], [interval.to, interval.error[column]]]).collect();
    let y =
        Ruler::new("error of each interval", Scale::fit(known().map(|interval| interval.error[column]), true).padded());
    Panel::new(x.clone(), y, vec![Layer::new("errors", Mark::Boxes(bars), Color::ORANGE.faded(0.8))])
}

/// The range of integration. An infinite one is squeezed around the stretch that holds most of the area.
fn span(var: &Var, curve: &[Point]) -> Scale {
    let [low, high] = [f64::min, f64::max].map(|pick| pick(var.axis.low(), var.axis.high()));
    if low == high || low.is_finite() && high.is_finite() {
        return Scale::fit([low, high], var.axis.is_log() && low > 0.0);
    }
    let centre = [low, high].into_iter().find(|end| end.is_finite()).unwrap_or(0.0);
    let areas = weighted(curve).map(|([x, y], width)| ((x - centre).abs(), y.abs() * width));
    Scale::squeezed(low, high, centre, quantile(areas.collect(), 0.7).unwrap_or(1.0))
}

/// The height at which to cut off a pole, which would otherwise flatten the rest of the curve.
fn cut_height(curve: &[Point], has_area: bool) -> Option<f64> {
    // A pole that diverges has all of the area, so there the share is one of the width.
    let weight = |y: f64, width: f64| if has_area { y.abs() * width } else { width };
    let areas: Vec<_> = weighted(curve).map(|([_, y], width)| (y.abs(), weight(y, width))).collect();
    let highest = areas.iter().map(|area| area.0).fold(0.0, f64::max);
    quantile(areas, 1.0 - CUT_AREA).filter(|cut| highest > POLE * cut)
}

/// The finite points, each with the width of the stretch to which it is nearest.
fn weighted(curve: &[Point]) -> impl Iterator<Item = (Point, f64)> {
    let inner = curve.windows(3).filter(|three| three[1][1].is_finite());
    inner.map(|three| (three[1], three[2][0] / 2.0 - three[0][0] / 2.0))
}

/// The value below which lies `share` of the total weight.
fn quantile(mut weighted: Vec<(f64, f64)>, share: f64) -> Option<f64> {
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * weighted.iter().map(|item| item.1).sum::<f64>();
    let reached = |(_, weight): &(f64, f64)| {
        left -= weight;
        left < 0.0
    };
    weighted.into_iter().find(reached).map(|item| item.0)
}
