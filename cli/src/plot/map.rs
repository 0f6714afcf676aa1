//! A value over two inputs, in colour.

use super::draw::{Color, Field, Layer, Mark, NOT_FINITE, Panel, Point, Ruler, Scale};
use super::sketch::Sketch;

/// The most steps between the isolines that are chosen for the user.
const LEVEL_STEPS: usize = 10;
/// The colour map is light above this share of its range.
const LIGHT: f64 = 0.6;

/// White or black, whichever stands out more against most of `field`.
pub fn ink(field: &Field, shade: &Ruler) -> Color {
    let shown = || field.values.iter().flatten();
    let light = shown().filter(|value| !value.is_finite() || shade.scale.share(**value) > LIGHT).count();
    if 2 * light > shown().count() { Color::hex(0) } else { Color::WHITE }
}

/// The panel of `field`, with `overlays` on it and the isolines that are asked for.
pub fn panel(rulers: &[Ruler; 2], shade: &Ruler, field: Field, overlays: Vec<Layer>, sketch: &Sketch) -> Panel {
    let mut levels = sketch.choices.level.clone();
    if sketch.choices.isolines {
        let ticks = if shade.scale.is_log() {
            shade.scale.ticks(LEVEL_STEPS as f32, |_| 1.0)
        } else {
            shade.scale.even_ticks(LEVEL_STEPS)
        };
        // A level at an end of the range would trace the noise on a plateau.
        levels.extend(
            ticks.iter().map(|tick| tick.value).filter(|&level| (0.01..0.99).contains(&shade.scale.share(level))),
        );
    }
    let scales = [rulers[0].scale, rulers[1].scale];
    let lines: Vec<_> = levels.iter().flat_map(|&level| isoline(&field, level, scales)).collect();
    let has_gaps = field.values.iter().flatten().any(|value| !value.is_finite());

    let mut layers = vec![Layer::new(format!("map of {}", shade.name), Mark::Image(field), Color::WHITE)];
    layers.extend(has_gaps.then(|| Layer::new("not finite", Mark::Boxes(Vec::new()), NOT_FINITE).listed(true)));
    layers.extend(overlays);
    layers.extend((!levels.is_empty()).then(|| Layer::new("isolines", Mark::Segments(lines, 1.1), Color::WHITE)));
    Panel {
        shade: Some(shade.clone()),
        levels,
        square: true,
        ..Panel::new(rulers[0].clone(), rulers[1].clone(), layers)
    }
}

/// The share of an axis at which the centre of a pixel lies.
pub fn pixel_centre(pixel: usize, side: usize) -> f64 {
    (pixel as f64 + 0.5) / side as f64
}

/// Where `field` crosses `level`, on the two triangles between each four pixels.
fn isoline(field: &Field, level: f64, scales: [Scale; 2]) -> Vec<[Point; 2]> {
    let side = field.side;
    let value = |[column, row]: [usize; 2]| field.values[row * side + column].filter(|value| value.is_finite());
    let crossing = |from: [usize; 2], to: [usize; 2]| {
        let (start, end) = (value(from)?, value(to)?);
        ((start < level) != (end < level)).then(|| {
            let along = (level / 2.0 - start / 2.0) / (end / 2.0 - start / 2.0);
            let share =
                |axis: usize| (1.0 - along) * pixel_centre(from[axis], side) + along * pixel_centre(to[axis], side);
            [0, 1].map(|axis| scales[axis].value_at(share(axis)))
        })
    };
    let squares = (1..side).flat_map(|row| (1..side).map(move |column| [column, row]));
    let triangles = squares.flat_map(|[i, j]| [[i, j - 1], [i - 1, j]].map(|third| [[i - 1, j - 1], [i, j], third]));
    let segment = |[a, b, c]: [[usize; 2]; 3]| {
        let mut ends = [crossing(a, b), crossing(b, c), crossing(c, a)].into_iter().flatten();
        Some([ends.next()?, ends.next()?])
    };
    triangles.filter_map(segment).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_isoline_of_a_cone_is_a_whole_circle() {
        let (side, scale) = (100, Scale::fit([-1.0, 1.0], false));
        let at = |pixel| scale.value_at(pixel_centre(pixel, side));
        let values = (0..side * side).map(|pixel| Some((at(pixel % side) - 0.2).hypot(at(pixel / side)))).collect();
        let segments = isoline(&Field { side, values }, 0.5, [scale; 2]);
        assert!(segments.iter().flatten().all(|[x, y]| ((x - 0.2).hypot(*y) - 0.5).abs() < 1e-3));
        let length: f64 = segments.iter().map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])).sum();
        assert!((length - std::f64::consts::PI).abs() < 1e-2, "{length}");
    }
}
