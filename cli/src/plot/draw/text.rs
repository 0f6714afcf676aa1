//! Text as outlines of an embedded font, so that a picture looks the same everywhere.

use std::sync::LazyLock;

use tiny_skia::{PathBuilder, Transform};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::canvas::{Canvas, Color, Shape, Spot};

static FONT: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the embedded font is sound"));

/// Half the height of a digit, as a share of the font size.
const HALF_DIGIT: f32 = 0.365;

/// How a line of text is set. It is placed by the middle of its height.
#[derive(Clone, Copy)]
pub struct Style {
    size: f32,
    color: Color,
    /// The share of the text that lies before its place.
    anchor: f32,
    upwards: bool,
}

impl Style {
    pub const fn new(size: f32, color: Color) -> Self {
        Self { size, color, anchor: 0.0, upwards: false }
    }

    pub const fn centred(self) -> Self {
        Self { anchor: 0.5, ..self }
    }

    pub const fn flush_right(self) -> Self {
        Self { anchor: 1.0, ..self }
    }

    pub const fn upwards(self) -> Self {
        Self { upwards: true, ..self }
    }

    pub fn width(&self, text: &str) -> f32 {
        text.chars().map(|letter| self.advance(letter)).sum()
    }

    /// `text`, cut short with an ellipsis if it is wider than `room`.
    pub fn elided(&self, text: &str, room: f32) -> String {
        if self.width(text) <= room {
            return text.to_owned();
        }
        let mut left = room - self.advance('…');
        let fits = |&letter: &char| {
            left -= self.advance(letter);
            left >= 0.0
        };
        text.chars().take_while(fits).chain(['…']).collect()
    }

    /// Draws `text` within `room`: up to a quarter smaller if need be, and then cut short.
    pub fn draw_within(&self, canvas: &mut Canvas, text: &str, place: Spot, room: f32) {
        let style = Self { size: self.size * (0.99 * room / self.width(text)).clamp(0.75, 1.0), ..*self };
        style.draw(canvas, &style.elided(text, room), place);
    }

    pub fn draw(&self, canvas: &mut Canvas, text: &str, [x, y]: Spot) {
        let mut pen = Pen { path: PathBuilder::new(), x: 0.0 };
        for glyph in text.chars().map(glyph) {
            FONT.outline_glyph(glyph, &mut pen);
            pen.x += advance(glyph);
        }
        let place = Transform::from_translate(x, y)
            .pre_rotate(if self.upwards { -90.0 } else { 0.0 })
            .pre_translate(-self.anchor * self.width(text), HALF_DIGIT * self.size)
            .pre_scale(self.scale(), -self.scale());
        if let Some(path) = pen.path.finish().and_then(|path| path.transform(place)) {
            canvas.add(Shape::Fill(path), self.color, text);
        }
    }

    fn scale(&self) -> f32 {
        self.size / f32::from(FONT.units_per_em())
    }

    fn advance(&self, letter: char) -> f32 {
        self.scale() * advance(glyph(letter))
    }
}

/// A letter that the font lacks gets glyph 0, an empty box.
fn glyph(letter: char) -> GlyphId {
    FONT.glyph_index(if letter.is_control() { ' ' } else { letter }).unwrap_or_default()
}

fn advance(glyph: GlyphId) -> f32 {
    FONT.glyph_hor_advance(glyph).map_or(0.0, f32::from)
}

/// Collects glyphs along a line, in the font's units.
struct Pen {
    path: PathBuilder,
    x: f32,
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.x + x, y);
    }
    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.x + x, y);
    }
    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.x + x1, y1, self.x + x, y);
    }
    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.x + x1, y1, self.x + x2, y2, self.x + x, y);
    }
    fn close(&mut self) {
        self.path.close();
    }
}
