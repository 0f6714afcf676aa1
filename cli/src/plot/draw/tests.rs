use super::canvas::{Area, Canvas, Shape, runs};
use super::marks::Projection;
use super::*;

const AWKWARD: [f64; 14] = [
    0.0,
    -0.0,
    5e-324,
    3e-320,
    1e-300,
    1.0,
    1.0 + 2e-16,
    1.0 + 1e-13,
    -7.0,
    1e300,
    f64::MAX,
    f64::MIN,
    f64::INFINITY,
    f64::NAN,
];

fn labels(scale: Scale) -> Vec<String> {
    scale.ticks(400.0, |_| 50.0).into_iter().map(|tick| tick.label).collect()
}

/// The shape that `mark` becomes on 100 by 100 page units that show the unit square.
fn projected(mark: Mark) -> Shape {
    let unit = Scale::fit([0.0, 1.0], false);
    let area = Area { left: 0.0, top: 0.0, width: 100.0, height: 100.0 };
    let mut canvas = Canvas { size: [100.0; 2], items: Vec::new() };
    Projection { area, x: unit, y: unit, shade: unit }.draw(&mut canvas, &Layer::new("", mark, Color::INK));
    canvas.items.remove(0).shape
}

#[test]
fn ticks_are_round() {
    assert_eq!(labels(Scale::fit([-1.0, 1.0], false)), ["−1.0", "−0.5", "0.0", "0.5", "1.0"]);
    assert_eq!(labels(Scale::fit([0.0, 3e-7], false))[..3], ["0", "5×10⁻⁸", "10⁻⁷"]);
    assert_eq!(labels(Scale::fit([1e-3, 10.0], true)), ["0.001", "0.01", "0.1", "1", "10"]);
    assert_eq!(labels(Scale::fit([1.0, 20.0], true)), ["1", "2", "5", "10", "20"]);
    assert_eq!(labels(Scale::fit([1e-300, 1e300], true))[..2], ["10⁻³⁰⁰", "10⁻²⁰⁰"]);
    assert_eq!(labels(Scale::squeezed(0.0, f64::INFINITY, 0.0, 1.3))[..3], ["0", "∞", "1"]);
}

#[test]
fn numbers_keep_their_meaningful_digits() {
    assert_eq!(measured(1.772_453_85, 0.000_312), "1.77245 ± 3.1×10⁻⁴");
    assert_eq!(measured(-2.5e9, f64::INFINITY), "−2.5×10⁹ ± ∞");
    assert_eq!(measured(0.0, 0.0), "0 ± 0");
    assert_eq!([count(1, "point"), count(1_234_567, "point")], ["1 point", "1\u{202f}234\u{202f}567 points"]);
}

#[test]
fn any_range_has_distinct_ticks_within_it() {
    for (a, b) in AWKWARD.into_iter().flat_map(|a| AWKWARD.map(|b| (a, b))) {
        for scale in
            [false, true].map(|log| Scale::fit([a, b], log)).into_iter().flat_map(|scale| [scale, scale.padded()])
        {
            assert_eq!(scale.bounds().map(|end| scale.share(end)), [0.0, 1.0], "{scale:?}");
            let ticks = scale.ticks(400.0, |_| 36.0);
            assert!(
                ticks.len() > 1 && ticks.windows(2).all(|pair| pair[0].label != pair[1].label),
                "{scale:?}: {ticks:?}"
            );
            assert!(ticks.iter().all(|tick| (0.0..=1.0).contains(&scale.share(tick.value))), "{scale:?}");
        }
    }
}

#[test]
fn lines_are_clipped_and_broken() {
    let points = vec![[0.0, 0.5], [0.5, 1.5], [0.5, 0.5], [0.6, f64::NAN], [0.75, 0.25], [1.0, 0.25]];
    let Shape::Strokes { spots, .. } = projected(Mark::Line(points)) else { panic!("not a line") };
    let expected = [[[0.0, 50.0], [25.0, 0.0]], [[50.0, 0.0], [50.0, 50.0]], [[75.0, 75.0], [100.0, 75.0]]];
    assert_eq!(runs(&spots).collect::<Vec<_>>(), expected);
}

#[test]
fn thinning_keeps_a_spike() {
    let points = (0..100_000).map(|step| [f64::from(step) / 1e5, if step == 31_234 { 1.0 } else { 0.0 }]);
    let Shape::Strokes { spots, .. } = projected(Mark::Line(points.collect())) else { panic!("not a line") };
    assert!(spots.len() < 1000 && spots.iter().any(|spot| spot[1] == 0.0));
}

#[test]
fn an_image_has_its_first_row_at_the_bottom() {
    let field = Field { side: 2, values: vec![Some(0.0), Some(1.0), Some(f64::NAN), None] };
    let Shape::Image { pixels, .. } = projected(Mark::Image(field)) else { panic!("not an image") };
    let expected = [NOT_FINITE, Color::WHITE, Color::of_share(0.0), Color::of_share(1.0)];
    assert_eq!(pixels.data(), expected.map(|color| color.0).as_flattened());
}

#[test]
fn awkward_numbers_and_names_are_drawn() {
    let points: Vec<Point> = AWKWARD.into_iter().flat_map(|x| AWKWARD.map(|y| [x, y])).collect();
    let pairs: Vec<[Point; 2]> = points.iter().zip(points.iter().rev().skip(3)).map(|(&a, &b)| [a, b]).collect();
    let shaded = points.iter().map(|&point| (point, point[1])).collect();
    let marks = [
        Mark::Line(points.clone()),
        Mark::Dots(points),
        Mark::ShadedDots(shaded),
        Mark::Boxes(pairs.clone()),
        Mark::Segments(pairs, 1.0),
    ];
    let name = format!("<b>&\"\0\u{ffff}温度{}", "long".repeat(500));
    let layers = marks.map(|mark| Layer::new(&name, mark, Color::BLUE).listed(true)).to_vec();
    let panel =
        |scale: Scale| Panel::new(Ruler::new(&name, scale), Ruler::new("", scale), layers.clone()).titled(&name);
    let scales =
        [Scale::fit(AWKWARD, false), Scale::fit(AWKWARD, true), Scale::fit([], false), Scale::fit([1e-300], false)];
    let figure =
        Figure { title: name.clone(), subtitle: String::new(), panels: scales.map(panel).to_vec(), columns: 2 };
    let [mut png, mut svg] = [Vec::new(), Vec::new()];
    figure.write_png(Some(500), &mut png).unwrap();
    figure.write_svg(None, &mut svg).unwrap();
    assert_eq!(png[16..20], 500_u32.to_be_bytes());
    let svg = String::from_utf8(svg).unwrap();
    assert!(
        svg.contains("&lt;b&gt;&amp;&quot;  温度")
            && !svg.contains("<b>")
            && !svg.contains(" NaN")
            && !svg.contains(" inf")
    );
}
