use super::student::Student;
use super::*;
use crate::testing::run;
use crate::{Batch, Finish, Interpolant, Interpolation, Learner, TellError};

fn average(options: AverageOptions, count: usize, in_flight: usize, f: impl Fn(f64) -> f64) -> AverageLearner {
    let mut learner = AverageLearner::new(options).unwrap();
    run(&mut learner, count, in_flight, &|point| vec![f(point[0])]);
    learner
}

fn within(abs_tol: f64) -> AverageOptions {
    AverageOptions::default().with_abs_tol(abs_tol)
}

/// Uniform noise with a deviation of 1.
fn noise(point: &[f64]) -> f64 {
    let stir = |bits: u64| (bits ^ (bits >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = stir(stir(stir(point[0] as u64 + 1) ^ point[1].to_bits()));
    (bits as f64 / u64::MAX as f64 - 0.5) * 12_f64.sqrt()
}

fn curve(options: Average1DOptions, count: usize, in_flight: usize, f: impl Fn(&[f64]) -> f64) -> AverageLearner1D {
    let mut learner = AverageLearner1D::new(0.0..=1.0, options).unwrap();
    run(&mut learner, count, in_flight, &|point| vec![f(point)]);
    learner
}

#[test]
fn student_quantiles_are_those_of_the_tables() {
    let mut student = Student::new(0.005);
    let table = [(1, 63.6567), (2, 9.92484), (5, 4.03214), (40, 2.70446), (41, 2.70118), (1000, 2.58075)];
    assert!(table.iter().all(|&(freedom, t)| (student.quantile(freedom) / t - 1.0).abs() < 3e-6));
}

#[test]
fn a_nan_is_set_aside_and_counted() {
    for in_flight in [1, 8] {
        let mut learner = average(within(0.1), 2000, in_flight, |seed| if seed == 3.0 { f64::NAN } else { seed % 2.0 });
        assert_eq!((learner.finished(), learner.data().non_finite()), (Some(Finish::Converged), 1));
        assert!((learner.mean() - 0.5).abs() < 0.03 && learner.data().len() < 70);
    }
    assert!(matches!(average(within(0.1), 2000, 1, |_| f64::NAN).finished(), Some(Finish::Failed(_))));
}

#[test]
fn the_deviation_survives_any_offset_and_unit() {
    for (offset, unit) in [(1e9, 1.0), (1e15, 1.0), (0.0, 1e-250), (0.0, 1e300)] {
        let learner = average(within(1e-3 * unit), 1000, 1, |seed| offset + unit * (-1_f64).powf(seed));
        assert!((learner.std() / unit - (1000.0_f64 / 999.0).sqrt()).abs() < 1e-12 && learner.data().len() == 1000);
    }
}

#[test]
fn a_rare_outcome_is_not_missed() {
    for in_flight in [1, 8] {
        let mut learner = average(within(0.01), 5000, in_flight, |seed| f64::from(seed % 10.0 == 9.0));
        assert!((learner.mean() - 0.1).abs() < 0.03 && learner.loss() <= 1.0);
    }
}

#[test]
fn either_tolerance_is_enough_and_none_never_ends() {
    let count = |options| average(options, 3000, 1, |seed| 10.0 + (-1_f64).powf(seed)).data().len();
    assert!((400..404).contains(&count(within(0.05).with_rel_tol(1e-9))));
    assert!((400..404).contains(&count(within(1e-9).with_rel_tol(0.005))));
    assert_eq!(count(AverageOptions::default()), 3000);
}

#[test]
fn seeds_are_the_lowest_free_whole_numbers() {
    let (mut learner, mut batch) = (average(within(1.0).with_first_seed(10), 2, 1, |seed| seed), Batch::new());
    learner.tell(&[13.0], &[0.0]).unwrap();
    learner.ask(3, &mut batch);
    learner.cancel(&[14.0]);
    learner.ask(2, &mut batch);
    assert_eq!(batch.points(), [14.0, 16.0]);
    assert!(matches!(learner.tell(&[-1.0], &[0.0]), Err(TellError::Invalid { .. })));
}

#[test]
fn every_sample_of_a_curve_is_handed_out_once() {
    let options = Average1DOptions::default().with_min_samples(5);
    let (mut learner, mut batch) = (curve(options.clone(), 0, 1, noise), Batch::new());
    for seed in [0.0, 1.0, 2.0] {
        learner.ask(1, &mut batch);
        assert_eq!(batch.points(), [seed, 0.0]);
    }
    let learner = curve(options, 1000, 16, |point| point[1] + 0.1 * noise(point));
    assert_eq!(learner.means().iter().map(|at| at.samples).sum::<usize>(), 1000);
    assert!(learner.means().len() > 5);
}

#[test]
fn samples_go_where_the_noise_is_and_error_bars_hold() {
    let f = |point: &[f64]| (3.0 * point[1]).sin() + noise(point) * if point[1] < 0.5 { 0.2 } else { 0.002 };
    let means = curve(Average1DOptions::default().with_min_samples(10), 20_000, 8, f).means();
    let loud: usize = means.iter().filter(|at| at.x < 0.5).map(|at| at.samples).sum();
    let misses = means.iter().filter(|at| (at.mean - (3.0 * at.x).sin()).abs() > at.half_interval).count();
    assert!(loud > 18_000 && misses <= 2, "{loud} samples in the noise, {misses} misses");
}

#[test]
fn a_tolerance_on_a_curve_is_met_and_a_cap_is_reported() {
    let options = Average1DOptions::default().with_min_samples(10).with_abs_tol(0.01);
    let f = |point: &[f64]| (20.0 * (point[1] - 0.4)).tanh() + 0.1 * noise(point);
    for in_flight in [1, 8] {
        let mut learner = curve(options.clone(), 50_000, in_flight, f);
        let grid = learner.grid(1000, &[]).unwrap();
        let values = learner.interpolate(&grid, Interpolation::Linear).unwrap();
        let squares = grid.iter().zip(values).map(|(x, y)| (y - (20.0 * (x - 0.4)).tanh()).powi(2));
        assert!(learner.finished() == Some(Finish::Converged) && (squares.sum::<f64>() / 1000.0).sqrt() < 0.015);
    }
    assert_eq!(curve(options.with_max_samples(30), 50_000, 1, f).finished(), Some(Finish::Budget));
}

#[test]
fn a_position_that_always_fails_gets_only_its_minimum() {
    let f = |point: &[f64]| if point[1] == 0.5 { f64::NAN } else { 0.3 * noise(point) };
    assert_eq!(curve(Average1DOptions::default().with_min_samples(5), 3000, 1, f).data().non_finite(), 5);
}
