//! Drawing, on plain numbers: a [`Figure`] of panels is laid out on a canvas, which becomes a PNG or an SVG file.

mod canvas;
mod figure;
mod frame;
mod marks;
mod number;
mod raster;
mod scale;
mod svg;
mod text;

pub use canvas::Color;
pub use figure::{Figure, Panel, Ruler};
pub use marks::{Field, Layer, Mark, NOT_FINITE, Point};
pub use number::{count, measured, rounded};
pub use scale::{Scale, extent};

#[cfg(test)]
mod tests;
