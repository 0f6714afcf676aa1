//! The loss against time.

use sondage_runner::Moment;

use super::draw::{Color, Figure, Layer, Mark, Panel, Point, Ruler, Scale};

/// The course of the loss, and of the estimated error where there is one.
pub fn history(moments: &[Moment]) -> Figure {
    let end = moments.last().map_or(0.0, |moment| moment.seconds);
    let units = [("days", 86400.0), ("hours", 3600.0), ("minutes", 60.0)];
    let (unit, seconds) = units.into_iter().find(|unit| end >= 3.0 * unit.1).unwrap_or(("seconds", 1.0));
    let course = |value: fn(&Moment) -> Option<f64>| -> Vec<Point> {
        moments.iter().filter_map(|moment| Some([moment.seconds / seconds, value(moment)?])).collect()
    };
    let courses =
        [("loss", course(|moment| Some(moment.loss))), ("estimated error", course(|moment| moment.estimated_error))];
    let y = Ruler::new(
        "loss",
        Scale::fit(courses.iter().flat_map(|course| &course.1).map(|point| point[1]), true).padded(),
    );
    let several = courses[1].1.iter().any(|point| point[1].is_finite());
    let mut layers = Vec::new();
    for ((name, points), color) in courses.into_iter().zip([Color::BLUE, Color::ORANGE]) {
        layers.extend(points.last().map(|&latest| Layer::new("", Mark::Dots(vec![latest]), color)));
        layers.push(Layer::new(name, Mark::Line(points), color).listed(several));
    }
    let x = Ruler::new(unit, Scale::fit([0.0, (1.03 * end / seconds).max(1e-3)], false));
    Figure { title: String::new(), subtitle: String::new(), panels: vec![Panel::new(x, y, layers)], columns: 1 }
}
