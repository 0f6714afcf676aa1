//! Interpolants and level sets against closed forms.

use std::f64::consts::PI;

use super::*;
use crate::Simd;

#[test]
fn planes_are_reproduced_and_quadratics_nearly() {
    let plane = |x: &[f64]| 1.0 + x.iter().zip(1..).map(|(x, slope)| x * f64::from(slope)).sum::<f64>();
    let quadratic = |x: &[f64]| radius_sq(x) + 0.5 * x[0] * x[1] + 0.3 * x[0];
    for dimension in 2..=4 {
        assert!(rms_error(&mut sampled(dimension, options(), 100, 1, plane), Interpolation::Linear, plane) < 1e-10);
        let mut learner = sampled(dimension, options(), 300, 1, quadratic);
        let [linear, smooth] =
            [Interpolation::Linear, Interpolation::Smooth].map(|method| rms_error(&mut learner, method, quadratic));
        assert!(smooth < 0.03 * linear, "{dimension} inputs: {smooth} against {linear}");
    }
}

#[test]
fn the_smooth_interpolant_does_not_ring_at_a_jump() {
    let steps: [fn(&[f64]) -> f64; 2] = [|x| f64::from(radius_sq(x) < 0.4), |x| f64::from(x[0] > 0.3 * x[1] + 0.1)];
    for (step, (dimension, options)) in
        steps.into_iter().flat_map(|step| [2, 2, 3, 2].into_iter().zip(each_kind()).map(move |kind| (step, kind)))
    {
        let values = sampled(dimension, options, 1000, 1, step)
            .interpolate(&scattered(dimension, 20_000), Interpolation::Smooth);
        let overshoot = values.unwrap().iter().map(|value| (value - 0.5).abs() - 0.5).fold(0.0, f64::max);
        assert!(overshoot < 1e-9, "{dimension} inputs: {overshoot}");
    }
}

#[test]
fn the_smooth_interpolant_is_continuous() {
    let line: Vec<f64> =
        (0..20_000).flat_map(|step| [f64::from(step) * 1e-4 - 1.0, 0.3 + f64::from(step) * 2e-5]).collect();
    let values = sampled(2, options(), 200, 1, ring).interpolate(&line, Interpolation::Smooth).unwrap();
    assert!(values.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 5e-3));
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let values = |simd| {
        sampled(3, options().with_simd(simd), 200, 1, ring).interpolate(&scattered(3, 333), Interpolation::Smooth)
    };
    let scalar = values(Simd::SCALAR);
    assert!(Simd::available().into_iter().all(|simd| values(simd) == scalar));
}

#[test]
fn values_are_nan_only_where_nothing_is_known() {
    let mut learner = sampled(2, options(), 300, 1, |x| if x[0] > 0.5 { f64::INFINITY } else { x[0] * x[1] });
    for method in [Interpolation::Linear, Interpolation::Smooth] {
        let values = learner.interpolate(&[0.4, 0.3, 0.8, 0.0, 0.0, 1.1, f64::NAN, 0.0], method).unwrap();
        assert!((values[0] - 0.12).abs() < 0.03 && values[1..].iter().all(|value| value.is_nan()));
        assert!(learner.interpolate(&[0.0; 3], method).is_err());
        assert!(learner.fresh().interpolate(&[0.1, 0.2], method).unwrap()[0].is_nan());
    }
}

#[test]
fn level_sets_enclose_the_right_volume() {
    // The second level passes through samples.
    for level in [0.3_f64, 0.25] {
        let circle = sampled(2, options(), 1000, 1, |x| -radius_sq(x)).level_set(0, -level).unwrap();
        let at = |row: usize| &circle.points()[2 * row..];
        let area: f64 = circle.facets().chunks(2).map(|f| at(f[0])[0] * at(f[1])[1] - at(f[0])[1] * at(f[1])[0]).sum();
        assert_close(area / 2.0, PI * level, 0.02);
        assert_eq!(circle.facets().len(), circle.points().len());

        let sphere = sampled(3, options(), 3000, 1, radius_sq).level_set(0, level).unwrap();
        let at = |row: usize, axis: usize| sphere.points()[3 * row + axis % 3];
        let term =
            |f: &[usize], k| at(f[0], k) * (at(f[1], k + 1) * at(f[2], k + 2) - at(f[1], k + 2) * at(f[2], k + 1));
        let volume: f64 = sphere.facets().chunks(3).map(|f| (0..3).map(|k| term(f, k)).sum::<f64>()).sum();
        assert_close(volume / 6.0, 4.0 / 3.0 * PI * level.powf(1.5), 0.12);
        // Euler's formula for a closed surface of triangles.
        assert_eq!(sphere.points().len() / 3, 2 + sphere.facets().len() / 6);
    }
}

#[test]
fn a_missing_level_set_says_why() {
    let learner = sampled(2, options(), 20, 1, radius_sq);
    assert_eq!(learner.level_set(0, 3.0), Err(LevelSetError::NoCut { level: 3.0, low: 0.0, high: 2.0 }));
    assert_eq!(learner.level_set(1, 1.0), Err(LevelSetError::Component { component: 1, outputs: 1 }));
    assert_eq!(cube(4, 0.0, 1.0, options()).level_set(0, 1.0), Err(LevelSetError::Inputs { inputs: 4 }));
}
