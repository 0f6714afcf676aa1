//! A canvas as an SVG file that refers to nothing outside itself.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tiny_skia::{Path, PathSegment, Pixmap, Point};

use super::canvas::{Area, Canvas, Color, Item, Shape, runs};
use super::raster;

/// A layer with more places than this would stall a viewer, and is embedded as an image.
const MOST_PLACES: usize = 150_000;
const ROUND_PEN: &str = r#"fill="none" stroke-linecap="round" stroke-linejoin="round""#;

/// Writes `canvas`, to be shown at `zoom` pixels to a page unit.
pub fn write(canvas: &Canvas, zoom: f32, out: &mut dyn Write) -> io::Result<()> {
    let [width, height] = canvas.size;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{:.0}" height="{:.0}" viewBox="0 0 {width} {height}">"#,
        zoom * width,
        zoom * height
    )?;
    writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    for item in &canvas.items {
        let label =
            if item.label.is_empty() { String::new() } else { format!(r#" aria-label="{}""#, escaped(&item.label)) };
        let pen = |width: f32| format!(r#"{ROUND_PEN} stroke-width="{width:.2}" {}"#, paint("stroke", item.color));
        match &item.shape {
            Shape::Strokes { spots: places, .. } | Shape::Dots { centres: places, .. }
                if places.len() > MOST_PLACES =>
            {
                let pixels = raster::paint(std::slice::from_ref::<Item>(item), canvas.size, 2.0, None);
                write_image(out, &label, Area { left: 0.0, top: 0.0, width, height }, &pixels)?;
            }
            Shape::Image { area, pixels } => write_image(out, &label, *area, pixels)?,
            Shape::Fill(path) => {
                writeln!(out, r#"<path{label} {} d="{}"/>"#, paint("fill", item.color), outline(path))?
            }
            Shape::Strokes { spots, width } => {
                let places = |run: &[[f32; 2]]| run.iter().map(|[x, y]| format!("{x:.2} {y:.2}")).collect::<Vec<_>>();
                let steps: String = runs(spots).map(|run| format!("M{}", places(run).join(" "))).collect();
                writeln!(out, r#"<path{label} {} d="{steps}"/>"#, pen(*width))?;
            }
            Shape::Dots { centres, radius } => {
                // Some viewers drop a line of no length at all.
                let steps: String = centres.iter().map(|[x, y]| format!("M{x:.2} {y:.2}h.01")).collect();
                writeln!(out, r#"<path{label} {} d="{steps}"/>"#, pen(2.0 * radius))?;
            }
        }
    }
    writeln!(out, "</svg>")
}

fn write_image(out: &mut dyn Write, label: &str, area: Area, pixels: &Pixmap) -> io::Result<()> {
    let mut png = Vec::new();
    raster::write_png(pixels, &mut png)?;
    let Area { left, top, width, height } = area;
    write!(out, r#"<image{label} x="{left}" y="{top}" width="{width}" height="{height}" preserveAspectRatio="none" "#)?;
    writeln!(out, r#"xlink:href="data:image/png;base64,{}"/>"#, STANDARD.encode(png))
}

fn paint(property: &str, Color([red, green, blue, opacity]): Color) -> String {
    let solid = format!(r##"{property}="#{red:02x}{green:02x}{blue:02x}""##);
    if opacity == 255 { solid } else { format!(r#"{solid} {property}-opacity="{:.2}""#, f32::from(opacity) / 255.0) }
}

fn outline(path: &Path) -> String {
    let at = |point: Point| format!("{:.2} {:.2}", point.x, point.y);
    let step = |segment| match segment {
        PathSegment::MoveTo(to) => format!("M{}", at(to)),
        PathSegment::LineTo(to) => format!("L{}", at(to)),
        PathSegment::QuadTo(via, to) => format!("Q{} {}", at(via), at(to)),
        PathSegment::CubicTo(first, second, to) => format!("C{} {} {}", at(first), at(second), at(to)),
        PathSegment::Close => "Z".to_owned(),
    };
    path.segments().map(step).collect()
}

/// Text for an attribute. Letters that XML forbids become spaces.
fn escaped(text: &str) -> String {
    let text = text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
