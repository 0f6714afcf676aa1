//! The interpolants.

use super::*;
use crate::Interpolation::{Linear, Smooth};
use crate::{Interpolant, Simd};

fn told(points: &[f64], f: impl Fn(f64) -> f64) -> Learner1D {
    let mut learner = Learner1D::new(0.0..=1.0, Learner1DOptions::default()).unwrap();
    points.iter().for_each(|&x| learner.tell(&[x], &[f(x)]).unwrap());
    learner
}

#[test]
fn samples_are_exact_and_only_gaps_beside_non_finite_ones_are_nan() {
    let mut learner = told(&[0.1, 0.2, 0.4, 0.5, 0.7, 1.0], |x| if x == 0.5 { f64::INFINITY } else { x.exp() });
    for method in [Linear, Smooth] {
        let points = learner.data().points().to_vec();
        assert_eq!(learner.interpolate(&points, method).unwrap(), learner.data().values());
        let values = learner.interpolate(&[0.3, 0.8, 0.05, 0.45, 0.6, -1.0, 1.1, f64::NAN], method).unwrap();
        assert!(values[..2].iter().all(|y| y.is_finite()) && values[2..].iter().all(|y| y.is_nan()), "{values:?}");
    }
}

#[test]
fn the_smooth_interpolant_is_of_fourth_order() {
    let f = |x: f64| (9.0 * x).sin() * x.exp();
    let worst = |count: usize| {
        let uneven = (0..=count).map(|i| (i as f64 + 0.3 * (i % 2) as f64) / count as f64);
        let mut learner = told(&uneven.collect::<Vec<_>>(), f);
        let grid = learner.grid(5001, &[]).unwrap();
        let values = learner.interpolate(&grid, Smooth).unwrap();
        grid.iter().zip(values).map(|(&x, y)| (y - f(x)).abs()).fold(0.0, f64::max)
    };
    assert!(worst(400) < 1e-7 && worst(100) / worst(400) > 150.0, "{} and {}", worst(100), worst(400));
}

#[test]
fn steps_and_spikes_do_not_ring() {
    let points = [0.0, 0.02, 0.1, 0.13, 0.3, 0.31, 0.45, 0.6, 0.61, 0.8, 0.97, 1.0];
    for (from, to) in (0..12).flat_map(|from| (from..12).map(move |to| (from, to))) {
        let mut learner = told(&points, |x| f64::from((points[from]..=points[to]).contains(&x)));
        let values = learner.interpolate(&learner.grid(2001, &[]).unwrap(), Smooth).unwrap();
        assert!(values.iter().all(|y| (-1e-12..1.0 + 1e-12).contains(y)), "high from {from} to {to}");
    }
}

#[test]
fn a_kink_at_a_sample_stays_sharp() {
    let points: Vec<f64> = (0..=10).map(|i| f64::from(i) / 10.0).collect();
    let values = told(&points, |x| (x - 0.5).abs()).interpolate(&[0.47, 0.52], Smooth).unwrap();
    assert!((values[0] - 0.03).abs() < 1e-15 && (values[1] - 0.02).abs() < 1e-15);
}

#[test]
fn every_instruction_set_gives_the_same_bits_at_every_length() {
    for axis in [Axis::linear(0.5, 9.0), Axis::log(0.5, 9.0)] {
        let values = |simd, count| {
            let mut learner = Learner1D::new(axis, options(Loss1D::Error).with_outputs(2).with_simd(simd)).unwrap();
            run(&mut learner, 200, 1, &|x| vec![x[0].sin(), x[0].ln()]);
            let grid = learner.grid(count, &[]).unwrap();
            let values = learner.interpolate(&grid, Smooth).unwrap();
            assert!(grid.iter().zip(values.chunks(2)).all(|(x, y)| (y[0] - x.sin()).hypot(y[1] - x.ln()) < 1e-4));
            values
        };
        for count in [2, 63, 64, 65, 20_001] {
            assert!(Simd::available().into_iter().all(|simd| values(simd, count) == values(Simd::SCALAR, count)));
        }
    }
}
