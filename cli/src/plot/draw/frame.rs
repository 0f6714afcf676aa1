//! All that surrounds a panel's marks: ticks, names, titles, the legend and the colour bar.

use super::canvas::{Area, Canvas, Color, PEN_UP, Shape, Spot};
use super::figure::{Panel, Ruler};
use super::marks::{Layer, Mark, Projection, image};
use super::scale::{Scale, Tick};
use super::text::Style;

const LABEL: Style = Style::new(13.0, Color::INK);
const NAME: Style = Style::new(15.0, Color::INK).centred();
const TITLE: Style = Style::new(14.0, Color::INK).centred();
const GRID: Color = Color::hex(0xe9ebee);

/// The height of a line of text.
const LINE: f32 = 20.0;
const TICK: f32 = 5.0;
/// From the frame to the labels of its ticks.
const LABEL_GAP: f32 = 8.0;
const BAR_GAP: f32 = 14.0;
const BAR_WIDTH: f32 = 16.0;
/// The sample of a mark in the legend, with the space after it.
const SWATCH: f32 = 22.0;
/// The margin below the frame.
pub const BELOW: f32 = 56.0;

/// The room that a panel needs around its frame.
pub struct Margins {
    pub left: f32,
    pub right: f32,
    pub top: f32,
}

pub fn margins(panel: &Panel, [width, height]: [f32; 2]) -> Margins {
    let beside = |ruler: &Ruler| labels_width(&upright_ticks(&ruler.scale, height)) + LABEL_GAP + 1.6 * LINE;
    let overhang = labels_width(&level_ticks(&panel.x.scale, width)) / 2.0;
    let bar = panel.shade.as_ref().map_or(0.0, |shade| BAR_GAP + BAR_WIDTH + beside(shade));
    let lines = panel.titles.len() + legend_rows(panel, width).len();
    Margins { left: beside(&panel.y).max(overhang), right: bar.max(overhang) + 8.0, top: 12.0 + LINE * lines as f32 }
}

pub fn draw(canvas: &mut Canvas, panel: &Panel, area: Area) {
    let [x, y] = [panel.x.scale, panel.y.scale];
    let (x_ticks, y_ticks) = (level_ticks(&x, area.width), upright_ticks(&y, area.height));
    if !panel.layers.iter().any(|layer| matches!(layer.mark, Mark::Image(_))) {
        let upright = x_ticks.iter().map(|tick| [0.0, 1.0].map(|end| area.at([x.share(tick.value), end])));
        let level = y_ticks.iter().map(|tick| [0.0, 1.0].map(|end| area.at([end, y.share(tick.value)])));
        canvas.stroke(upright.chain(level).flat_map(|[from, to]| [from, to, PEN_UP]).collect(), 1.0, GRID);
    }
    let projection = Projection { area, x, y, shade: panel.shade.as_ref().unwrap_or(&panel.y).scale };
    panel.layers.iter().for_each(|layer| projection.draw(canvas, layer));
    canvas.add(Shape::Strokes { spots: area.outline(), width: 1.0 }, Color::INK, "frame");

    draw_ticks(canvas, &x, &x_ticks, |share| area.at([share, 0.0]), [0.0, 1.0]);
    NAME.draw_within(canvas, &panel.x.name, [area.left + area.width / 2.0, area.bottom() + 39.0], area.width);
    draw_upright(canvas, &panel.y, area, -1.0);
    if let Some(shade) = &panel.shade {
        draw_bar(canvas, shade, &panel.levels, Area { left: area.right() + BAR_GAP, width: BAR_WIDTH, ..area });
    }

    let rows = legend_rows(panel, area.width);
    let mut middle = area.top - 4.0 - LINE * ((panel.titles.len() + rows.len()) as f32 - 0.5);
    for title in &panel.titles {
        TITLE.draw_within(canvas, title, [area.left + area.width / 2.0, middle], area.width + 2.0 * LINE);
        middle += LINE;
    }
    for row in rows {
        let mut left = area.left + (area.width - row.iter().map(entry_width).sum::<f32>() + LINE) / 2.0;
        for entry in &row {
            draw_swatch(canvas, entry.0, [left, middle]);
            LABEL.draw(canvas, &entry.1, [left + SWATCH, middle]);
            left += entry_width(entry);
        }
        middle += LINE;
    }
}

fn level_ticks(scale: &Scale, width: f32) -> Vec<Tick> {
    scale.ticks(width, |label| LABEL.width(label) + 22.0)
}

fn upright_ticks(scale: &Scale, height: f32) -> Vec<Tick> {
    scale.ticks(height, |_| 40.0)
}

fn labels_width(ticks: &[Tick]) -> f32 {
    ticks.iter().map(|tick| LABEL.width(&tick.label)).fold(0.0, f32::max)
}

/// Draws ticks from `place(share)` in the direction `outwards`, and their labels.
fn draw_ticks(canvas: &mut Canvas, scale: &Scale, ticks: &[Tick], place: impl Fn(f64) -> Spot, outwards: Spot) {
    let out = |value: f64, by: f32| [0, 1].map(|axis| place(scale.share(value))[axis] + by * outwards[axis]);
    let minor = scale.minor_ticks().into_iter().map(|value| (value, TICK / 2.0));
    let all = ticks.iter().map(|tick| (tick.value, TICK)).chain(minor);
    canvas.stroke(
        all.flat_map(|(value, length)| [out(value, 0.0), out(value, length), PEN_UP]).collect(),
        1.0,
        Color::INK,
    );
    let (style, gap) = match outwards[0] {
        0.0 => (LABEL.centred(), 2.0 * LABEL_GAP),
        ..0.0 => (LABEL.flush_right(), LABEL_GAP),
        _ => (LABEL, LABEL_GAP),
    };
    ticks.iter().for_each(|tick| style.draw(canvas, &tick.label, out(tick.value, gap)));
}

/// Draws an upright axis on the left of `area` if `side` is -1, and on its right if it is 1.
fn draw_upright(canvas: &mut Canvas, ruler: &Ruler, area: Area, side: f32) {
    let ticks = upright_ticks(&ruler.scale, area.height);
    let place = |share| area.at([f64::from(side.max(0.0)), share]);
    draw_ticks(canvas, &ruler.scale, &ticks, place, [side, 0.0]);
    let [edge, middle] = place(0.5);
    let name_place = [edge + side * (LABEL_GAP + labels_width(&ticks) + 0.8 * LINE), middle];
    NAME.upwards().draw_within(canvas, &ruler.name, name_place, area.height);
}

fn draw_bar(canvas: &mut Canvas, shade: &Ruler, levels: &[f64], area: Area) {
    let colors = (0..=255).rev().map(|step| Color::of_share(f64::from(step) / 255.0));
    canvas.add(image(area, [1, 256], colors), Color::INK, "colour bar");
    let shares = levels.iter().map(|&level| shade.scale.share(level)).filter(|share| (0.0..=1.0).contains(share));
    canvas.stroke(shares.flat_map(|up| [area.at([0.0, up]), area.at([1.0, up]), PEN_UP]).collect(), 1.0, Color::WHITE);
    canvas.stroke(area.outline(), 1.0, Color::INK);
    draw_upright(canvas, shade, area, 1.0);
}

type Entry<'a> = (&'a Layer, String);

fn entry_width(entry: &Entry) -> f32 {
    SWATCH + LABEL.width(&entry.1) + LINE
}

/// The legend lies above the frame, where it hides nothing, in as many rows as it needs.
fn legend_rows(panel: &Panel, width: f32) -> Vec<Vec<Entry<'_>>> {
    let mut rows: Vec<Vec<Entry>> = Vec::new();
    for layer in panel.layers.iter().filter(|layer| layer.in_legend) {
        let entry = (layer, LABEL.elided(&layer.name, width - SWATCH));
        match rows.last_mut() {
            Some(row) if row.iter().chain([&entry]).map(entry_width).sum::<f32>() <= width + 3.0 * LINE => {
                row.push(entry)
            }
            _ => rows.push(vec![entry]),
        }
    }
    rows
}

fn draw_swatch(canvas: &mut Canvas, layer: &Layer, [left, middle]: Spot) {
    match layer.mark {
        Mark::Line(_) | Mark::Segments(..) => {
            canvas.stroke(vec![[left, middle], [left + 16.0, middle]], 2.0, layer.color)
        }
        Mark::Dots(_) | Mark::ShadedDots(_) | Mark::Pin(_) => {
            canvas.add(Shape::Dots { centres: vec![[left + 11.0, middle]], radius: 4.0 }, layer.color, "");
        }
        Mark::Boxes(_) | Mark::Image(_) => {
            canvas.fill([Area { left, top: middle - 6.0, width: 16.0, height: 12.0 }], layer.color, "");
        }
    }
}
