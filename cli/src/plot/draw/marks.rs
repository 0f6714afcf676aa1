//! What a panel shows, in the user's units, and how it gets onto the canvas.
//!
//! Marks are clipped here and thinned to what the page can resolve, so a million points make a small file.

use std::collections::HashSet;

use tiny_skia::{ColorU8, Pixmap};

use super::canvas::{Area, Canvas, Color, PEN_UP, Shape, Spot};
use super::scale::Scale;

/// A place in the user's units.
pub type Point = [f64; 2];

/// The colour of values that are NaN or infinite, which the colour map does not hold.
pub const NOT_FINITE: Color = Color::hex(0xc9c5c1);

/// Places in one column of this width, in page units, cannot be told apart.
const GRAIN: f32 = 0.5;
/// A place this many panels away is as good as infinitely far, and keeps the clipping finite.
const FAR: f64 = 1e9;

/// Values at the centres of `side` by `side` pixels that fill a panel, from the bottom row up.
#[derive(Clone, Debug)]
pub struct Field {
    pub side: usize,
    /// `None` where there is nothing to show, as outside the domain.
    pub values: Vec<Option<f64>>,
}

#[derive(Clone, Debug)]
pub enum Mark {
    /// A line through the points, broken at those that are not finite.
    Line(Vec<Point>),
    /// Separate lines, and their width.
    Segments(Vec<[Point; 2]>, f32),
    /// Dots that get smaller as they get many.
    Dots(Vec<Point>),
    /// Dots in the colours of their values.
    ShadedDots(Vec<(Point, f64)>),
    /// One place that stands out.
    Pin(Point),
    /// Rectangles by opposite corners, which may be infinite. None is too thin to see.
    Boxes(Vec<[Point; 2]>),
    Image(Field),
}

#[derive(Clone, Debug)]
pub struct Layer {
    pub mark: Mark,
    pub color: Color,
    pub name: String,
    pub in_legend: bool,
}

impl Layer {
    pub fn new(name: impl Into<String>, mark: Mark, color: Color) -> Self {
        Self { mark, color, name: name.into(), in_legend: false }
    }

    pub fn listed(self, in_legend: bool) -> Self {
        Self { in_legend, ..self }
    }
}

/// A panel's place on the page, with its scales.
pub struct Projection {
    pub area: Area,
    pub x: Scale,
    pub y: Scale,
    pub shade: Scale,
}

impl Projection {
    pub fn draw(&self, canvas: &mut Canvas, layer: &Layer) {
        let Layer { mark, color, name, .. } = layer;
        match mark {
            Mark::Line(points) => canvas.add(Shape::Strokes { spots: self.line(points), width: 1.6 }, *color, name),
            Mark::Segments(segments, width) => {
                canvas.add(Shape::Strokes { spots: self.segments(segments), width: *width }, *color, name);
            }
            Mark::Dots(points) => {
                let radius = dot_radius(points.len());
                let centres = self.dots(points.iter().map(|&point| (point, ())), radius).map(|dot| dot.0).collect();
                canvas.add(Shape::Dots { centres, radius }, *color, name);
            }
            Mark::ShadedDots(points) => {
                let radius = 2.2 * dot_radius(points.len());
                for (centre, value) in self.dots(points.iter().copied(), radius) {
                    canvas.add(Shape::Dots { centres: vec![centre], radius }, self.color_of(value), "");
                }
            }
            Mark::Pin(point) => {
                for (radius, color) in [(6.5, Color::WHITE), (4.5, *color)] {
                    let centres = self.dots([(*point, ())].into_iter(), radius).map(|dot| dot.0).collect();
                    canvas.add(Shape::Dots { centres, radius }, color, name);
                }
            }
            Mark::Boxes(boxes) => {
                let mut seen = HashSet::new();
                let areas = boxes.iter().filter_map(|&corners| self.rectangle(corners));
                let key =
                    |area: &Area| [[area.left, area.top], [area.width, area.height]].map(|spot| cell(spot, GRAIN));
                canvas.fill(areas.filter(|area| seen.insert(key(area))), *color, name);
            }
            Mark::Image(field) => {
                let values = field.values.chunks(field.side).rev().flatten();
                let colors = values.map(|value| value.map_or(Color::WHITE, |value| self.color_of(value)));
                canvas.add(image(self.area, [field.side; 2], colors), *color, name);
            }
        }
    }

    fn color_of(&self, value: f64) -> Color {
        // On a logarithmic scale, what is not positive lies below the range.
        if value.is_finite() { Color::of_share(self.shade.share(value).max(0.0)) } else { NOT_FINITE }
    }

    fn shares(&self, [x, y]: Point) -> [f64; 2] {
        [self.x.share(x), self.y.share(y)].map(|share| share.clamp(-FAR, FAR))
    }

    /// The part of a segment that lies in the panel (Liang and Barsky, ACM Trans. Graph. 3(1), 1984).
    fn clip(&self, ends: [Point; 2]) -> Option<[Spot; 2]> {
        let [from, to] = ends.map(|end| self.shares(end));
        let [mut enter, mut leave] = [0.0_f64, 1.0];
        for (from, to) in from.into_iter().zip(to) {
            let step = to - from;
            if step.is_nan() || step == 0.0 && !(0.0..=1.0).contains(&from) {
                return None;
            } else if step != 0.0 {
                let [low, high] = [-from / step, (1.0 - from) / step];
                [enter, leave] = [enter.max(low.min(high)), leave.min(low.max(high))];
            }
        }
        let at = |along: f64| self.area.at([0, 1].map(|axis| from[axis] * (1.0 - along) + to[axis] * along));
        (enter <= leave).then(|| [at(enter), at(leave)])
    }

    fn line(&self, points: &[Point]) -> Vec<Spot> {
        let mut spots: Vec<Spot> = Vec::new();
        let finite = points.windows(2).filter(|pair| pair[0][1].is_finite() && pair[1][1].is_finite());
        for [from, to] in finite.filter_map(|pair| self.clip([pair[0], pair[1]])) {
            if spots.last() != Some(&from) {
                spots.extend([PEN_UP, from]);
            }
            spots.push(to);
        }
        // Within one column only the first, highest, lowest and last place show.
        let columns = spots.chunk_by(|a, b| (a[0] / GRAIN).floor() == (b[0] / GRAIN).floor());
        let mut thinned = Vec::new();
        for column in columns {
            let by_height = |a: &&Spot, b: &&Spot| a[1].total_cmp(&b[1]);
            if column.len() <= 4 {
                thinned.extend(column);
            } else {
                let extremes = [column.iter().min_by(by_height), column.iter().max_by(by_height)];
                thinned.extend([column.first(), extremes[0], extremes[1], column.last()].into_iter().flatten());
            }
        }
        thinned
    }

    fn segments(&self, segments: &[[Point; 2]]) -> Vec<Spot> {
        let mut seen = HashSet::new();
        let clipped = segments.iter().filter_map(|&ends| self.clip(ends));
        let distinct = clipped.filter(|ends| seen.insert(ends.map(|end| cell(end, GRAIN))));
        distinct.flat_map(|[from, to]| [from, to, PEN_UP]).collect()
    }

    /// The dots in the panel, but for those that an earlier one hides.
    fn dots<T>(&self, points: impl Iterator<Item = (Point, T)>, radius: f32) -> impl Iterator<Item = (Spot, T)> {
        let mut seen = HashSet::new();
        points.filter_map(move |(point, extra)| {
            let shares = self.shares(point);
            let spot = self.area.at(shares);
            let inside = shares.iter().all(|share| (0.0..=1.0).contains(share));
            (inside && seen.insert(cell(spot, 0.75 * radius))).then_some((spot, extra))
        })
    }

    fn rectangle(&self, corners: [Point; 2]) -> Option<Area> {
        // A corner without a logarithm lies below the panel.
        let [a, b] = corners.map(|corner| self.shares(corner).map(|share| share.max(-FAR)));
        let [low, high] = [f64::min, f64::max].map(|pick| [pick(a[0], b[0]), pick(a[1], b[1])]);
        if low.iter().any(|&share| share > 1.0) || high.iter().any(|&share| share < 0.0) {
            return None;
        }
        let [[left, bottom], [right, top]] = [low, high].map(|shares| self.area.at(shares.map(|s| s.clamp(0.0, 1.0))));
        let width = (right - left).max(1.0);
        Some(Area { left: (left + right - width) / 2.0, top, width, height: bottom - top })
    }
}

fn dot_radius(count: usize) -> f32 {
    (10.0 / (count as f32).powf(0.27)).clamp(0.8, 3.0)
}

fn cell(spot: Spot, size: f32) -> u32 {
    (((spot[0] / size) as u32) << 16) ^ (spot[1] / size) as u32
}

/// An image from its colours, from the top row down.
pub fn image(area: Area, [columns, rows]: [usize; 2], colors: impl Iterator<Item = Color>) -> Shape {
    let mut pixels = Pixmap::new(columns as u32, rows as u32).expect("an image has pixels");
    for (pixel, Color([red, green, blue, opacity])) in pixels.pixels_mut().iter_mut().zip(colors) {
        *pixel = ColorU8::from_rgba(red, green, blue, opacity).premultiply();
    }
    Shape::Image { area, pixels }
}
