//! `sondage plot` on every kind of result.

use std::f64::consts::PI;

use sondage_tests::Sandbox;

use super::picture::{HIGHEST, LOWEST, MIDDLE, Picture};

const NOT_FINITE: [u8; 3] = [201, 197, 193];
const SQUARE: &str = "--var x=0:1 --var y=0:1";

/// A folder with `run.h5`, the result of this command.
#[track_caller]
fn result(command: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("hull.csv", "x,y\n0,0\n1,0\n0,1\n");
    sandbox.write("cases.csv", "mass,speed\n1,1\n1,2\n3,1\n3,2\n");
    let outcome = sandbox.run(&format!("{command} --deterministic --out run.h5"));
    assert!([0, 3].contains(&outcome.status), "{command}: {outcome:?}");
    sandbox
}

/// The share of the data's range at this share of an axis, which has a margin of 5% on each side.
fn unpadded(share: f64) -> f64 {
    1.1 * share - 0.05
}

#[test]
fn curves_pass_through_their_samples() {
    let sandbox = result("sample --expr x^2 --expr 1-x --outputs up,down --var x=0:1 --points 30");
    let picture = Picture::of(&sandbox, "");
    picture.expect_labels(&["x^2,  1-x", "30 points", "x", "up", "down", "0.4"]);
    assert_eq!((picture.panels(), picture.layer(0, "up", 1).len()), (1, 30));
    assert!(picture.layer(0, "up", 0).iter().all(|[x, y]| (unpadded(*y) - x * x).abs() < 1e-3));
    assert!(picture.layer(0, "down", 1).iter().all(|[x, y]| (unpadded(*y) - 1.0 + x).abs() < 1e-3));

    let uniform = Picture::of(&sandbox, "--compare --value up").layer(1, "up", 3);
    assert!(
        uniform.len() == 30 && uniform.iter().zip(0..).all(|([x, _], node)| (x - f64::from(node) / 29.0).abs() < 1e-3)
    );
}

#[test]
fn a_power_law_is_straight_on_logarithmic_axes() {
    let picture = Picture::of(&result("sample --expr B^2 --var B=1e-6:10:log --points 40"), "--log");
    picture.expect_labels(&["10⁻⁶", "10⁻³", "10⁻¹²"]);
    assert!(picture.layer(0, "value", 1).iter().all(|[x, y]| (unpadded(*y) - x).abs() < 1e-3));

    let picture = Picture::of(&result("sweep --expr mass-speed --table cases.csv"), "--log");
    picture.expect_labels(&["4 points; 2 values at or below 0, off the scale"]);
}

#[test]
fn a_map_has_its_colours_mesh_and_isolines() {
    let sandbox = result(&format!("sample --expr x+3*y {SQUARE} --points 100"));
    let picture = Picture::of(&sandbox, "");
    picture.expect_labels(&["x", "y", "value", "colour bar", "100 points"]);
    for (place, color) in [([0.01, 0.01], LOWEST), ([0.2, 0.6], MIDDLE), ([0.99, 0.99], HIGHEST)] {
        picture.expect_color(0, place, color);
    }
    Picture::of(&sandbox, "--axes y,x").expect_color(0, [0.6, 0.2], MIDDLE);
    Picture::of(&sandbox, "--range 0:1").expect_color(0, [0.2, 0.1], MIDDLE);

    let picture = Picture::of(&sandbox, "--mesh --dots --level 1.5 --compare");
    picture.expect_labels(&["adaptive", "uniform grid, 10 × 10"]);
    let isoline = picture.layer(0, "isolines", 0);
    assert!(isoline.len() > 100 && isoline.iter().all(|[x, y]| (x + 3.0 * y - 1.5).abs() < 1e-3));
    // Euler's formula gives the edges of a triangulation.
    let points = sandbox.checkpoint("run.h5").points;
    let on_hull = points.iter().filter(|point| point.iter().any(|&x| x == 0.0 || x == 1.0)).count();
    assert_eq!(picture.layer(0, "mesh", 0).len() / 2, 3 * 100 - 3 - on_hull);
    assert_eq!([picture.layer(1, "mesh", 1).len() / 2, picture.layer(1, "samples", 1).len()], [180, 100]);
}

#[test]
fn bad_regions_are_marked_and_the_outside_of_a_hull_is_blank() {
    let picture = Picture::of(&result("sample --expr 'sqrt(x-0.3)' --hull hull.csv --points 300"), "--range 0:1");
    picture.expect_labels(&["not finite"]);
    picture.expect_color(0, [0.1, 0.4], NOT_FINITE);
    picture.expect_color(0, [0.55, 0.2], MIDDLE);
    picture.expect_color(0, [0.8, 0.8], [255; 3]);
    Picture::of(&result("sample --expr 'sqrt(x-0.3)' --var x=0:1 --points 40"), "").expect_color(
        0,
        [0.1, 0.5],
        NOT_FINITE,
    );
}

#[test]
fn slices_cut_where_they_are_told() {
    let sandbox = result(&format!("sample --expr x+z {SQUARE} --var z=0:1 --points 200"));
    let picture = Picture::of(&sandbox, "");
    picture.expect_labels(&["z = 0.25", "z = 0.5", "z = 0.75"]);
    [0.75, 0.5, 0.25].into_iter().enumerate().for_each(|(panel, x)| picture.expect_color(panel, [x, 0.3], MIDDLE));

    let picture = Picture::of(&sandbox, "--slice x=1");
    picture.expect_labels(&["x = 1", "y", "z"]);
    picture.expect_color(0, [0.5, 0.99], HIGHEST);

    let cut = Picture::of(&sandbox, "--slice x=0.5 --slice y=0.2 --range 0:2").layer(0, "value", 0);
    assert!(cut.len() > 100 && cut.iter().all(|[z, value]| (2.0 * value - 0.5 - z).abs() < 1e-3));
}

#[test]
fn balanced_learners_have_labelled_panels() {
    let sandbox = result("sample --expr x^n+k --var x=0:1 --param n=1,2,3 --param k=0,5 --points 120");
    let picture = Picture::of(&sandbox, "");
    picture.expect_labels(&["n = 1, k = 0", "n = 3, k = 5", "120 points"]);
    assert_eq!(picture.panels(), 6);
    let picture = Picture::of(&sandbox, "--slice n=3");
    assert_eq!(picture.panels(), 2);
    assert!(picture.layer(1, "value", 2).iter().all(|[x, y]| (unpadded(*y) - x.powi(3)).abs() < 1e-3));
    sandbox.run("plot run.h5 --out a.png --slice n=4").expect_status(2).expect_message(&["n = 1, 2, 3"]);
}

#[test]
fn averages_have_a_histogram_or_error_bars() {
    let picture = Picture::of(&result("average --expr '4*(uniform() < 0.25)' --points 2000"), "");
    assert!((picture.number_after("mean ") - 1.0).abs() < 0.2);
    // The bar at 4 is a third as high as that at 0.
    let is_bar = |place| picture.color(0, place)[0] < 128;
    assert_eq!([[0.15, 0.9], [0.85, 0.25], [0.85, 0.42], [0.52, 0.05]].map(is_bar), [true, true, false, false]);

    let picture = Picture::of(&result("average --expr 'x + 0.1*normal()' --var x=0:1 --points 1000"), "--range -1:2");
    let bars = picture.layer(0, "standard error", 0);
    assert!(bars.len() > 10);
    for [[x, low], [same_x, high]] in bars.as_chunks().0 {
        let (middle, error) = (1.5 * (low + high) - 1.0, 1.5 * (high - low));
        assert!(
            x == same_x && error > 0.0 && error < 0.2 && (middle - unpadded(*x)).abs() < 0.3,
            "{middle} ± {error} at {x}"
        );
    }
}

#[test]
fn integrals_show_the_integrand_and_its_intervals() {
    let picture = Picture::of(&result("integrate --expr '1/sqrt(x)' --var x=0:1 --rtol 1e-6"), "");
    assert!((picture.number_after("integral ") - 2.0).abs() < 1e-4);
    assert!(picture.labels().any(|label| label.ends_with(" intervals")) && picture.svg.contains("peak cut off"));

    let picture = Picture::of(&result("integrate --expr '1/(1+x^2)' --var x=-inf:inf"), "--range 0:1");
    picture.expect_labels(&["−∞", "∞", "error of each interval"]);
    assert!((picture.number_after("integral ") - PI).abs() < 1e-6);
    // The axis is linear in arctan(x / 2).
    let integrand = |share: f64| 1.0 / (1.0 + (2.0 * (PI * (share - 0.5)).tan()).powi(2));
    assert!(picture.layer(0, "value", 0).iter().all(|[share, y]| (y - integrand(*share)).abs() < 1e-3));
}

#[test]
fn a_sweep_is_shown_against_its_columns() {
    let sandbox = result("sweep --expr mass*speed --table cases.csv");
    let picture = Picture::of(&sandbox, "");
    picture.expect_labels(&["mass", "speed", "4 points"]);
    picture.expect_color(0, [0.05 / 1.1; 2], LOWEST);
    picture.expect_color(0, [1.05 / 1.1; 2], HIGHEST);
    let dots = Picture::of(&sandbox, "--axes index --range 0:10").layer(0, "value", 0);
    assert_eq!(dots.iter().map(|dot| (10.0 * dot[1]).round()).collect::<Vec<_>>(), [1.0, 2.0, 3.0, 6.0]);
}

#[test]
fn design_centering_shows_the_region_and_its_volume() {
    let sandbox = result("center --expr 'x1^2 + (x2/5)^2 <= 1' --start 0.1,0 --points 6000");
    let picture = Picture::of(&sandbox, "");
    picture.expect_labels(&["x1", "x2", "calls"]);
    assert!((picture.number_after("volume ") / (5.0 * PI) - 1.0).abs() < 0.1);
    let radii = |name| picture.layer(0, name, 0).into_iter().map(|[x, y]| (x - 0.5).hypot(y - 0.5));
    assert!(radii("centre").all(|radius| radius < 0.05) && radii("proposal").all(|radius| radius > 0.3));
    // The axes make the ellipse nearly a circle, which parts the two kinds of point.
    let rim = radii("feasible").fold(0.0, f64::max);
    assert!(radii("feasible").count() > 500 && rim > 0.3);
    assert!(radii("infeasible").count() > 50 && radii("infeasible").all(|radius| radius > 0.8 * rim));
    assert!(picture.layer(1, "while adapting", 0).len() > 3);
    Picture::of(&sandbox, "--history").expect_labels(&["loss", "seconds"]);
}

#[test]
fn awkward_results_are_drawn() {
    let values = ["7", "0/0", "1/0", "1.7e308*sign(x-0.5)", "1e-320*x", "1+1e-15*x"];
    let tasks = ["sample --var x=0:1".to_owned(), format!("sample {SQUARE}"), "integrate --var x=0:1".to_owned()];
    let others = [
        "sample --expr x+y --var x=0:1 --var y=0:1 --points 1",
        "sample --expr x --var x=1e-300:1e300:log --points 20",
        "integrate --expr x --var x=1:1",
        "average --expr 0/0 --points 10",
        "average --expr 1e308*normal() --points 50",
        "average --expr 0/0 --var x=0:1 --points 30",
        "center --expr 'abs(x1) < 1' --start 0 --points 300",
    ];
    let runs = tasks.iter().flat_map(|task| values.map(|value| format!("{task} --expr '{value}' --points 40")));
    for command in runs.chain(others.map(String::from)) {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("{command} --out run.h5"));
        sandbox.run("plot run.h5 --out plot.svg").ok();
        let svg = String::from_utf8(sandbox.read("plot.svg")).unwrap();
        let has_no_number = |line: &str| line.split_once(" d=").is_some_and(|(_, steps)| steps.contains(['N', 'i']));
        assert!(svg.contains("\"frame\"") && !svg.lines().any(has_no_number), "{command}");
    }
}

#[test]
fn names_stay_text_and_need_no_font() {
    let sandbox = result("sample --expr θ --var θ=0:1 --outputs '<script>\"&' --points 10");
    let picture = Picture::of(&sandbox, "--title '</svg> ]]>'");
    assert!(!picture.svg.contains("<text") && !picture.svg.contains("font"));
    let code = "import json, xml.etree.ElementTree as x\nprint(json.dumps([e.get('aria-label') for e in x.parse('plot.svg').iter()]))";
    let labels = sandbox.python(code).json();
    assert!(["θ", "<script>\"&", "</svg> ]]>"].iter().all(|&text| labels.as_array().unwrap().contains(&text.into())));
}

#[test]
fn mistakes_are_refused_and_nothing_is_overwritten() {
    let sandbox = result(&format!("sample --expr x {SQUARE} --points 20"));
    sandbox.write("mine.png", "precious");
    let refusals = [
        ("run.h5 --out mine.png", "--force"),
        ("run.h5 --out run.h5 --force", ".png or .svg"),
        ("run.h5 --out nowhere/a.png", "folder"),
        ("absent.h5 --out mine.png --force", "absent.h5"),
        ("run.h5 --out mine.png --force --slice x=2", "runs from 0 to 1"),
        ("run.h5 --out a.png --slice X=0.5", "nearest is x"),
        ("run.h5 --out a.png --slice x=0 --slice y=0", "every variable"),
        ("run.h5 --out a.png --slice x=0 --mesh", "two variables"),
        ("run.h5 --out a.png --value energy", "choose from value"),
        ("run.h5 --out a.png --log --range 0:1", "above 0"),
        ("run.h5 --out a.png --history --mesh", "--history"),
    ];
    for (arguments, message) in refusals {
        sandbox.run(&format!("plot {arguments}")).expect_status(2).expect_message(&[message]);
    }
    assert!(sandbox.read("mine.png") == b"precious" && !sandbox.path("a.png").exists());
}
