//! A canvas as pixels, and pixels as a PNG file.

use std::io::{self, Write};

use tiny_skia::{
    FillRule, FilterQuality, LineCap, LineJoin, Paint, PathBuilder, Pattern, Pixmap, Rect, SpreadMode, Stroke,
    Transform,
};

use super::canvas::{Color, Item, Shape, runs};

/// Paints `items` on a page of this `size`, at `zoom` pixels to a page unit.
pub fn paint(items: &[Item], size: [f32; 2], zoom: f32, background: Option<Color>) -> Pixmap {
    let [width, height] = size.map(|length| (length * zoom).round().max(1.0) as u32);
    let mut page = Pixmap::new(width, height).expect("the size of a figure is bounded");
    let to_skia = |Color([red, green, blue, opacity])| tiny_skia::Color::from_rgba8(red, green, blue, opacity);
    page.fill(background.map_or(tiny_skia::Color::TRANSPARENT, to_skia));
    let zoom = Transform::from_scale(zoom, zoom);
    for item in items {
        let mut paint = Paint::default();
        paint.set_color(to_skia(item.color));
        // Each run and each dot is a path of its own: the cost of one path grows faster than its length.
        match &item.shape {
            Shape::Fill(path) => page.fill_path(path, &paint, FillRule::Winding, zoom, None),
            Shape::Strokes { spots, width } => {
                let pen =
                    Stroke { width: *width, line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
                for run in runs(spots) {
                    let mut path = PathBuilder::new();
                    path.move_to(run[0][0], run[0][1]);
                    run[1..].iter().for_each(|&[x, y]| path.line_to(x, y));
                    path.finish().inspect(|path| page.stroke_path(path, &paint, &pen, zoom, None));
                }
            }
            Shape::Dots { centres, radius } => {
                for dot in centres.iter().filter_map(|&[x, y]| PathBuilder::from_circle(x, y, *radius)) {
                    page.fill_path(&dot, &paint, FillRule::Winding, zoom, None);
                }
            }
            Shape::Image { area, pixels } => {
                let place = Transform::from_translate(area.left, area.top)
                    .pre_scale(area.width / pixels.width() as f32, area.height / pixels.height() as f32);
                paint.shader = Pattern::new(pixels.as_ref(), SpreadMode::Pad, FilterQuality::Bilinear, 1.0, place);
                let rect = Rect::from_xywh(area.left, area.top, area.width, area.height);
                rect.inspect(|&rect| page.fill_rect(rect, &paint, zoom, None));
            }
        }
    }
    page
}

/// Writes a PNG file, without an alpha channel if nothing shines through.
pub fn write_png(image: &Pixmap, out: &mut dyn Write) -> io::Result<()> {
    let opaque = image.pixels().iter().all(|pixel| pixel.is_opaque());
    let (channels, kind) = if opaque { (3, png::ColorType::Rgb) } else { (4, png::ColorType::Rgba) };
    let pixels = image.pixels().iter().map(|pixel| pixel.demultiply());
    let bytes = pixels.flat_map(|p| [p.red(), p.green(), p.blue(), p.alpha()].into_iter().take(channels));
    let mut encoder = png::Encoder::new(out, image.width(), image.height());
    encoder.set_color(kind);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes.collect::<Vec<u8>>())?;
    Ok(writer.finish()?)
}
