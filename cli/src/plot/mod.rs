//! The picture that suits a result. `sondage plot` writes it to a file, and `sondage watch` serves it.
//!
//! Each kind of learner has a module that turns it into panels of plain numbers, which `draw` puts on a page.

mod average;
mod centering;
mod choices;
mod curves;
mod draw;
mod history;
mod integral;
mod map;
mod offer;
mod plane;
mod sampled;
mod sketch;
mod sweep;
mod uniform;

pub use choices::{Choices, Size};
pub use draw::Figure;
pub use history::history;
pub use offer::Offer;

use crate::error::Result;
use crate::job::Task;
use crate::model::{Method, Part};
use crate::slice;
use crate::stored::Stored;
use crate::text::Exact;
use draw::{Panel, count};
use sketch::Sketch;

/// More panels than this are too small to read.
const MAX_PANELS: usize = MAX_SIDE * MAX_SIDE;
const MAX_SIDE: usize = 6;

/// The figure of `stored`, whose learners are `parts`.
pub fn figure(stored: &Stored, parts: &mut [Part], choices: &Choices) -> Result<Figure> {
    let offer = Offer::new(stored, parts);
    offer.check(choices, parts)?;
    let mut chosen: Vec<&mut Part> =
        parts.iter_mut().filter(|part| slice::keeps(&choices.slice, &part.labels)).collect();
    let sketch = Sketch::new(&offer, choices, chosen.len());
    let mut subtitle = tally(&mut chosen, &sketch);

    let (table_width, learners) = (table_width(&chosen), chosen.len());
    let (mut panels, mut each) = (Vec::new(), 1);
    for part in chosen {
        if panels.len() > MAX_PANELS {
            break;
        }
        let mut own = panels_of(part, &sketch)?;
        each = own.len();
        if !part.labels.is_empty() {
            let labels: Vec<String> =
                part.labels.iter().map(|(name, value)| format!("{name} = {}", Exact(*value))).collect();
            own.iter_mut().for_each(|panel| panel.titles.insert(0, labels.join(", ")));
        }
        panels.append(&mut own);
    }

    if panels.len() > MAX_PANELS {
        panels.truncate(MAX_PANELS);
        subtitle += &format!("; only the first {MAX_PANELS} panels are shown (choose with --slice and --value)");
    }
    // A row parts no panels that belong together.
    let together =
        if each <= 3 { each } else { 1 + usize::from(choices.compare || stored.job.task == Task::Integrate) };
    let is_table = 1 < table_width && table_width < learners;
    let columns = match panels.len() {
        few @ ..=3 => few,
        many if is_table && table_width * each <= MAX_SIDE && many <= MAX_SIDE * table_width * each => {
            table_width * each
        }
        many => ((many as f64).sqrt().ceil() as usize).next_multiple_of(together),
    };
    Ok(Figure { title: choices.title.clone().unwrap_or_else(|| function_of(stored)), subtitle, panels, columns })
}

/// The number of points, and of the values that a logarithmic scale has no place for.
fn tally(parts: &mut [&mut Part], sketch: &Sketch) -> String {
    let (mut points, mut not_positive) = (0, 0);
    for data in parts.iter_mut().map(|part| part.method.learner().data()) {
        points += data.len();
        let shown = data.iter().flat_map(|(_, value)| sketch.values.iter().map(|&(column, _)| value[column]));
        not_positive += if sketch.choices.log { shown.filter(|&value| value <= 0.0).count() } else { 0 };
    }
    match not_positive {
        0 => count(points, "point"),
        _ => format!("{}; {} at or below 0, off the scale", count(points, "point"), count(not_positive, "value")),
    }
}

/// How many of the first learners differ in their last parameter alone.
fn table_width(parts: &[&mut Part]) -> usize {
    let shared = &parts[0].labels[..parts[0].labels.len().saturating_sub(1)];
    parts.iter().take_while(|part| part.labels.starts_with(shared)).count()
}

fn panels_of(part: &mut Part, sketch: &Sketch) -> Result<Vec<Panel>> {
    Ok(match &mut part.method {
        Method::Line(learner) => sampled::line(learner, sketch)?,
        Method::Mesh(learner) => sampled::mesh(learner, sketch)?,
        Method::Integral(learner) => integral::panels(learner, &part.vars[0], sketch),
        Method::Mean(learner) => vec![average::histogram(learner, sketch)],
        Method::MeanCurve(learner) => vec![average::curve(learner, &part.vars[0], sketch)],
        Method::Sweep(learner) => sweep::panels(learner, sketch),
        Method::Center(learner) => centering::panels(learner, sketch),
    })
}

/// The function, as the user gave it.
pub fn function_of(stored: &Stored) -> String {
    let flags = &stored.job.flags;
    let words = flags.expr.iter().chain(&flags.worker).chain(&flags.command).chain(&flags.lib);
    words.map(String::as_str).collect::<Vec<_>>().join(",  ")
}
