//! A list of shapes in page units, with y downwards. Both file formats are written from it.

use tiny_skia::{Path, PathBuilder, Pixmap, Rect};

/// A place on the page.
pub type Spot = [f32; 2];

/// Red, green, blue and opacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub [u8; 4]);

impl Color {
    pub const INK: Self = Self::hex(0x22262b);
    pub const GREY: Self = Self::hex(0x6b7280);
    pub const WHITE: Self = Self::hex(0xffffff);
    pub const BLUE: Self = Self::hex(0x1f77b4);
    pub const ORANGE: Self = Self::hex(0xf07c0e);
    pub const RED: Self = Self::hex(0xd62728);

    pub const fn hex(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Self([red, green, blue, 255])
    }

    /// The colour of a value at `share` of its range, on a perceptually uniform map.
    pub fn of_share(share: f64) -> Self {
        colorous::VIRIDIS.eval_continuous(share.clamp(0.0, 1.0)).into()
    }

    /// The colour of curve `index` among `count`.
    pub fn of_series(index: usize, count: usize) -> Self {
        if count <= colorous::CATEGORY10.len() {
            colorous::CATEGORY10[index].into()
        } else {
            Self::of_share(index as f64 / count as f64)
        }
    }

    pub fn faded(self, opacity: f32) -> Self {
        let [red, green, blue, _] = self.0;
        Self([red, green, blue, (255.0 * opacity) as u8])
    }
}

impl From<colorous::Color> for Color {
    fn from(color: colorous::Color) -> Self {
        Self([color.r, color.g, color.b, 255])
    }
}

/// A rectangle on the page.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub left: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
}

impl Area {
    pub fn right(&self) -> f32 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f32 {
        self.top + self.height
    }

    /// The place at these shares of the width and the height, from the lower left corner.
    pub fn at(&self, [across, up]: [f64; 2]) -> Spot {
        [self.left + self.width * across as f32, self.bottom() - self.height * up as f32]
    }

    pub fn outline(&self) -> Vec<Spot> {
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]].map(|corner| self.at(corner)).to_vec()
    }
}

pub enum Shape {
    Fill(Path),
    /// Lines through runs of places. A place that is NaN lifts the pen.
    Strokes {
        spots: Vec<Spot>,
        width: f32,
    },
    Dots {
        centres: Vec<Spot>,
        radius: f32,
    },
    Image {
        area: Area,
        pixels: Pixmap,
    },
}

/// Ends a run of [`Shape::Strokes`].
pub const PEN_UP: Spot = [f32::NAN; 2];

/// The runs of [`Shape::Strokes`].
pub fn runs(spots: &[Spot]) -> impl Iterator<Item = &[Spot]> {
    spots.split(|spot| spot[0].is_nan()).filter(|run| run.len() > 1)
}

pub struct Item {
    pub shape: Shape,
    pub color: Color,
    /// What it says or shows, for readers of the SVG who cannot see it.
    pub label: String,
}

pub struct Canvas {
    pub size: [f32; 2],
    pub items: Vec<Item>,
}

impl Canvas {
    pub fn add(&mut self, shape: Shape, color: Color, label: &str) {
        self.items.push(Item { shape, color, label: label.to_owned() });
    }

    pub fn stroke(&mut self, spots: Vec<Spot>, width: f32, color: Color) {
        self.add(Shape::Strokes { spots, width }, color, "");
    }

    pub fn fill(&mut self, areas: impl IntoIterator<Item = Area>, color: Color, label: &str) {
        let mut path = PathBuilder::new();
        let rects = areas.into_iter().filter_map(|area| Rect::from_xywh(area.left, area.top, area.width, area.height));
        rects.for_each(|rect| path.push_rect(rect));
        if let Some(path) = path.finish() {
            self.add(Shape::Fill(path), color, label);
        }
    }
}
