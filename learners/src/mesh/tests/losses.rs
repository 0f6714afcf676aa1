//! Losses and point rules against adaptive's figures.

use serde_json::Value;

use super::super::shape::Shape;
use super::super::shape::ShapeRule;
use super::*;

fn reference() -> Value {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/reference/mesh-losses.json");
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// All numbers in a value, in order.
fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(list) => list.iter().flat_map(numbers).collect(),
        Value::String(text) => vec![text.parse().unwrap()],
        other => other.as_f64().into_iter().collect(),
    }
}

fn assert_chooses(rule: ShapeRule, cell: &MeshCell, expected: &Value) {
    let chosen = Shape { rule: Some(rule), anisotropic: false }.ideal(cell);
    assert!(distance_sq(&chosen, &numbers(expected)) < 1e-24, "{chosen:?} is not {expected}");
}

#[test]
fn general_losses_match_the_reference() {
    for case in reference()["learnernd"].as_array().unwrap() {
        let (dimension, outputs) = (numbers(&case["simplex"][0]).len(), numbers(&case["values"][0]).len());
        let rows = |points: &Value, values: &Value| -> Vec<f64> {
            (0..=dimension).flat_map(|row| [numbers(&points[row]), numbers(&values[row])].concat()).collect()
        };
        let lifted =
            [rows(&case["simplex"], &case["values"]), rows(&case["neighbors"], &case["neighbor_values"])].concat();
        let cell = MeshCell { dimension, outputs, lifted, ..MeshCell::default() };
        for (name, expected) in case["losses"].as_object().unwrap() {
            let loss = match name.as_str() {
                "default" => LossND::Surface,
                "curvature_exploration_half" => LossND::Curvature { exploration: 0.5 },
                name => name.parse().unwrap(),
            };
            assert_close(loss.loss(&cell), numbers(expected)[0], 1e-9);
        }
        assert_chooses(ShapeRule::Circumcentre, &cell, &case["chosen_point"]);
    }
}

#[test]
fn planar_losses_match_the_reference() {
    let case = &reference()["learner2d"];
    let values = numbers(&case["values"]);
    let range = values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min);
    let triangles: Vec<Vec<usize>> = serde_json::from_value(case["triangles"].clone()).unwrap();
    for (index, corners) in triangles.iter().enumerate() {
        let shared = |other: &&Vec<usize>| other.iter().filter(|row| corners.contains(row)).count() == 2;
        let across = triangles.iter().filter(shared).flatten().filter(|row| !corners.contains(row));
        let lift = |&row: &usize| [numbers(&case["points"][row]), vec![values[row] / range]].concat();
        let cell = MeshCell {
            dimension: 2,
            outputs: 1,
            lifted: corners.iter().chain(across).flat_map(lift).collect(),
            raw_values: corners.iter().map(|&row| values[row]).collect(),
            gradients: corners.iter().flat_map(|&row| numbers(&case["gradients"][row])).collect(),
        };
        let thresholded = Loss2D::Thresholded { lower: Some(-0.1), upper: Some(0.3), priority_factor: 0.1 };
        for (loss, expected, unit) in [
            (Loss2D::Deviation, &case["default"], 1.0),
            (Loss2D::Uniform, &case["uniform"], 1.0),
            (Loss2D::MinimizeTriangleSurface, &case["minimize_triangle_surface"], 1.0),
            (Loss2D::Resolution { min_distance: 0.15, max_distance: 0.3 }, &case["resolution"]["value"], 1.0),
            (thresholded, &case["thresholded"]["value"], 1.0),
            // The reference leaves the values unscaled in this one.
            (Loss2D::Triangle, &case["triangle"], range),
        ] {
            assert_close(loss.loss(&cell) * unit, numbers(&expected[index])[0], 1e-5);
        }
        assert_chooses(ShapeRule::Area, &cell, &case["chosen_points"][index]);
    }
}

#[test]
fn names_read_back_and_a_wrong_one_lists_them() {
    assert!(LossND::NAMES.iter().all(|name| name.parse::<LossND>().unwrap().to_string() == *name));
    assert!(Loss2D::NAMES.iter().all(|name| name.parse::<Loss2D>().unwrap().to_string() == *name));
    assert!("default".parse::<LossND>().unwrap_err().to_string().contains("error, uniform, surface"));
}

#[test]
fn the_loss_is_the_largest_over_the_cells() {
    let mut learner = sampled(3, options().with_loss(LossND::Uniform), 200, 8, ring);
    assert_close(8.0 * learner.loss(), volumes(&learner).into_iter().fold(0.0, f64::max), 1e-6);
}

#[test]
fn losses_of_zero_infinity_or_nan_sample_evenly() {
    for (loss, reported) in [(0.0, 0.0), (f64::NAN, 0.0), (-1.0, 0.0), (f64::INFINITY, f64::INFINITY)] {
        let mut learner = sampled(2, options().with_loss(move |_: &MeshCell| loss), 200, 1, ring);
        assert_eq!(learner.loss(), reported);
        assert!(volumes(&learner).iter().all(|&area| area < 0.04));
    }
}

#[test]
fn a_custom_loss_can_build_on_the_error() {
    struct LeftHalf;
    impl CellLoss for LeftHalf {
        fn loss(&self, cell: &MeshCell) -> f64 {
            let is_left = (0..cell.corners()).any(|corner| cell.point(corner)[0] < 0.5);
            LossND::Error.loss(cell) * if is_left { 1.0 } else { 1e-3 }
        }
        fn reach(&self) -> CellReach {
            LossND::Error.reach()
        }
    }
    assert!(share(&sampled(2, options().with_loss(LeftHalf), 500, 1, ring), |x| x[0] <= 0.0) > 0.8);
}
