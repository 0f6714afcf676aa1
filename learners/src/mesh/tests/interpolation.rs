//! Interpolants and level sets against closed forms.

use std::f64::consts::PI;

use super::*;
use crate::Simd;

#[test]
fn polynomials_are_reproduced() {
    let plane = |x: &[f64]| 1.0 + x.iter().zip(1..).map(|(x, slope)| x * f64::from(slope)).sum::<f64>();
    let quadratic = |x: &[f64]| radius_sq(x) + 0.5 * x[0] * x[1] + 0.3 * x[0];
    for dim in 2..=4 {
        assert!(rms_error(&mut sampled(dim, options(), 100, 1, plane), Interpolation::Linear, plane) < 1e-10);
        let error = rms_error(&mut sampled(dim, options(), 300, 1, quadratic), Interpolation::Smooth, quadratic);
        assert!(error < 1e-6, "{dim} inputs: {error}");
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
