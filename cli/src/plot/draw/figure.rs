//! A figure as data, and the grid on which its panels lie.

use std::io::{self, Write};

use super::canvas::{Area, Canvas, Color};
use super::frame::{self, Margins};
use super::marks::{Layer, Point};
use super::scale::Scale;
use super::text::Style;
use super::{raster, svg};

const TITLE: Style = Style::new(18.0, Color::INK).centred();
const SUBTITLE: Style = Style::new(13.0, Color::GREY).centred();
/// The blank edge of the page.
const EDGE: f32 = 8.0;
/// Pixels to a page unit, unless the picture would then be wider than [`WIDEST`].
const SHARPNESS: f32 = 2.0;
const WIDEST: f32 = 3600.0;

/// A named axis.
#[derive(Clone, Debug)]
pub struct Ruler {
    pub name: String,
    pub scale: Scale,
}

impl Ruler {
    pub fn new(name: impl Into<String>, scale: impl Into<Scale>) -> Self {
        Self { name: name.into(), scale: scale.into() }
    }
}

/// One pair of axes.
#[derive(Clone, Debug)]
pub struct Panel {
    /// Lines above it.
    pub titles: Vec<String>,
    pub x: Ruler,
    pub y: Ruler,
    /// The colour bar.
    pub shade: Option<Ruler>,
    /// Values to mark on the colour bar.
    pub levels: Vec<f64>,
    /// From back to front.
    pub layers: Vec<Layer>,
    pub square: bool,
}

impl Panel {
    pub fn new(x: Ruler, y: Ruler, layers: Vec<Layer>) -> Self {
        Self { titles: Vec::new(), x, y, shade: None, levels: Vec::new(), layers, square: false }
    }

    pub fn titled(mut self, title: impl Into<String>) -> Self {
        self.titles.extend(Some(title.into()).filter(|title| !title.is_empty()));
        self
    }

    /// The corners of a box from `from` to `to` that is as high as any panel.
    pub fn stripe(from: f64, to: f64) -> [Point; 2] {
        [[from, f64::NEG_INFINITY], [to, f64::INFINITY]]
    }
}

#[derive(Clone, Debug)]
pub struct Figure {
    pub title: String,
    pub subtitle: String,
    /// At least one.
    pub panels: Vec<Panel>,
    /// The panels in a row.
    pub columns: usize,
}

impl Figure {
    /// Writes a PNG file, `width` pixels wide if that is given.
    pub fn write_png(&self, width: Option<u32>, out: &mut dyn Write) -> io::Result<()> {
        let canvas = self.lay_out();
        let width = width.map_or((SHARPNESS * canvas.size[0]).min(WIDEST), |width| width as f32);
        raster::write_png(&raster::paint(&canvas.items, canvas.size, width / canvas.size[0], Some(Color::WHITE)), out)
    }

    /// Writes an SVG file, `width` pixels wide if that is given.
    pub fn write_svg(&self, width: Option<u32>, out: &mut dyn Write) -> io::Result<()> {
        let canvas = self.lay_out();
        svg::write(&canvas, width.map_or(1.0, |width| width as f32 / canvas.size[0]), out)
    }

    fn lay_out(&self) -> Canvas {
        let count = self.panels.len();
        let columns = self.columns.min(count);
        let (height, wide) = if count == 1 { (380.0, 600.0) } else { (300.0, 400.0) };
        let height = if self.panels.iter().any(|panel| panel.square) { height + 70.0 } else { height };
        let size = |panel: &Panel| [if panel.square { height } else { wide }, height];
        let margins: Vec<Margins> = self.panels.iter().map(|panel| frame::margins(panel, size(panel))).collect();

        // Frames line up: each column and each row has the widest margins among its panels.
        let most = |indices: &mut dyn Iterator<Item = usize>, length: &dyn Fn(usize) -> f32| {
            indices.map(length).fold(0.0, f32::max).ceil()
        };
        let mut lefts = Vec::new();
        let mut right = EDGE;
        for column in 0..columns {
            let members = || (column..count).step_by(columns);
            let left = right + most(&mut members(), &|index| margins[index].left);
            right = left + most(&mut members(), &|index| size(&self.panels[index])[0] + margins[index].right);
            lefts.push(left);
        }

        let mut canvas = Canvas { size: [right + EDGE, 0.0], items: Vec::new() };
        let mut bottom = EDGE;
        for (text, style, line) in [(&self.title, TITLE, 28.0), (&self.subtitle, SUBTITLE, 20.0)] {
            if !text.trim().is_empty() {
                style.draw_within(&mut canvas, text, [(right + EDGE) / 2.0, bottom + line / 2.0], right - EDGE);
                bottom += line;
            }
        }
        for (panels, margins) in self.panels.chunks(columns).zip(margins.chunks(columns)) {
            let top = bottom + most(&mut (0..margins.len()), &|index| margins[index].top);
            for (panel, &left) in panels.iter().zip(&lefts) {
                frame::draw(&mut canvas, panel, Area { left, top, width: size(panel)[0], height });
            }
            bottom = top + height + frame::BELOW;
        }
        canvas.size[1] = bottom + EDGE / 2.0;
        canvas
    }
}
