//! Inputs that have broken other samplers.

use super::*;
use crate::TellError;

#[test]
fn sides_of_very_different_length_sample_like_a_square() {
    for (options, pending) in each_run() {
        let mut thin = LearnerND::new([0.0..=2000.0, 0.0..=1e-5], options.clone()).unwrap();
        let mut square = cube(2, 0.0, 1.0, options);
        run(&mut thin, 500, pending, |x| (20.0 * (x[0] / 2000.0 + x[1] / 1e-5 - 1.0)).tanh());
        run(&mut square, 500, pending, |x| (20.0 * (x[0] + x[1] - 1.0)).tanh());
        assert_eq!(thin.data().len(), 500);
        assert_close(thin.loss(), square.loss(), 1e-6);
    }
}

#[test]
fn a_box_far_from_the_origin_is_covered() {
    for (options, pending) in each_run() {
        let mut learner = LearnerND::new([1e8..=1e8 + 1.0, 0.0..=1.0], options).unwrap();
        run(&mut learner, 400, pending, |x| (3.0 * (x[0] - 1e8)).sin() * (2.0 * x[1]).cos());
        assert_eq!(learner.data().len(), 400);
        assert_close(volumes(&learner).iter().sum(), 1.0, 1e-9);
    }
}

#[test]
fn a_told_grid_leaves_no_flat_cell() {
    for options in each_kind() {
        let (mut learner, function) = (cube(3, 0.0, 1.0, options), |x: &[f64]| x[0] * x[1] + x[2]);
        for point in learner.grid(5, &[]).unwrap().chunks(3) {
            learner.tell(point, &[function(point)]).unwrap();
        }
        run(&mut learner, 200, 8, function);
        assert_eq!(learner.data().len(), 325);
        assert!(volumes(&learner).iter().all(|&volume| volume > 0.0));
        assert_close(volumes(&learner).iter().sum(), 1.0, 1e-9);
    }
}

#[test]
fn points_that_almost_coincide_are_both_kept() {
    for (options, gap) in each_kind().into_iter().flat_map(|options| [(options.clone(), 1e-10), (options, 1e-15)]) {
        let (mut learner, function) = (cube(2, 0.0, 1.0, options), |x: &[f64]| x[0] * x[1]);
        run(&mut learner, 4, 1, function);
        for point in [[0.3, 0.4], [0.3 + gap, 0.4], [0.5 + gap, 0.5]] {
            learner.tell(&point, &[function(&point)]).unwrap();
        }
        run(&mut learner, 50, 1, function);
        assert_eq!(learner.data().len(), 57);
        assert!((learner.interpolate(&[0.31, 0.41], Interpolation::Smooth).unwrap()[0] - 0.31 * 0.41).abs() < 1e-4);
    }
}

#[test]
fn axes_with_few_doubles_are_used_up() {
    for (options, pending) in each_run() {
        let mut learner = cube(2, 1.0, 1.0 + 11.0 * f64::EPSILON, options.clone());
        run(&mut learner, 1000, pending, |x| x[0] * x[1]);
        assert_eq!((learner.data().len(), learner.finished()), (144, Some(Finish::Exhausted)));
        let mut learner = LearnerND::new([1.0..=1.0 + 2.0 * f64::EPSILON, 0.0..=1.0], options).unwrap();
        run(&mut learner, 200, pending, |x| x[1] * x[1]);
        assert_eq!(learner.data().len(), 200);
    }
}

#[test]
fn interpolation_reaches_the_edges_of_awkward_bounds() {
    let mut learner = LearnerND::from(Learner2D::new([1.1..=1.9, 130.0..=470.0], Learner2DOptions::default()).unwrap());
    run(&mut learner, 200, 1, |x| x[0] + x[1] * x[1]);
    let (data, grid) = (learner.data().clone(), learner.grid(50, &[]).unwrap());
    for method in [Interpolation::Linear, Interpolation::Smooth] {
        assert_eq!(learner.interpolate(data.points(), method).unwrap(), data.values());
        assert!(learner.interpolate(&grid, method).unwrap().iter().all(|value| value.is_finite()));
    }
}

#[test]
fn a_nan_region_gets_few_points() {
    for (options, pending) in each_run() {
        let mut learner = sampled(2, options, 400, pending, |x| (0.64 - radius_sq(x)).sqrt());
        let inside = share(&learner, |x| radius_sq(x) <= 0.64);
        assert!(learner.loss().is_finite() && inside >= 0.6, "{inside}");
        assert_eq!(learner.data().non_finite(), (400.0 * (1.0 - inside)).round() as usize);
    }
}

#[test]
fn an_island_in_a_sea_of_nan_is_found_and_outlined() {
    for (options, pending) in each_run() {
        let island = |x: &[f64]| if distance_sq(x, &[0.6, -0.3]) < 0.04 { 1.0 } else { f64::NAN };
        let learner = sampled(2, options, 1000, pending, island);
        // This band is 3% of the box.
        let shore = share(&learner, |x| (distance_sq(x, &[0.6, -0.3]).sqrt() - 0.2).abs() < 0.05);
        assert!(shore > 0.1, "{shore}");
    }
}

#[test]
fn a_failed_or_slow_corner_holds_nothing_up() {
    for (options, fails) in each_kind().into_iter().flat_map(|options| [(options.clone(), true), (options, false)]) {
        let mut learner = cube(2, 0.0, 1.0, options);
        assert_eq!(ask(&mut learner, 1), [[0.0, 0.0]]);
        if fails {
            learner.tell(&[0.0, 0.0], &[f64::NAN]).unwrap();
        }
        run(&mut learner, 199, 1, |x| x[0] * x[1]);
        assert!((0.25..0.75).contains(&share(&learner, |x| x[0] + x[1] < 0.99)));
        assert_eq!(learner.loss().is_finite(), fails);
    }
}

#[test]
fn jumps_and_poles_leave_points_for_the_rest() {
    let jump = sampled(2, options(), 4000, 1, |x| f64::from(x[0] > 0.3 * x[1] + 0.1) + 0.3 * (4.0 * x[1]).sin());
    let away = share(&jump, |x| (x[0] - 0.3 * x[1] - 0.1).abs() > 0.05);
    assert!(away > 0.2, "{away}");
    let pole = sampled(2, options(), 2000, 1, |x| 1.0 / distance_sq(x, &[0.3, 0.1]));
    let away = share(&pole, |x| distance_sq(x, &[0.3, 0.1]) > 0.01);
    assert!(away > 0.5, "{away}");
}

#[test]
fn extreme_values_leave_everything_finite() {
    for (options, size) in each_kind().into_iter().flat_map(|options| [(options.clone(), 8e307), (options, 1e-300)]) {
        let (mut learner, mut plain) = (cube(2, -1.0, 1.0, options.clone()), sampled(2, options, 200, 1, ring));
        run(&mut learner, 200, 1, |x| size * ring(x));
        assert_close(learner.loss(), plain.loss(), 1e-9);
        assert_close(learner.estimated_error().unwrap(), plain.estimated_error().unwrap(), 1e-9);
    }
}

#[test]
fn dropped_points_are_offered_again() {
    for options in each_kind() {
        let mut learner = sampled(2, options, 4, 1, |x| (3.0 * x[0]).sin() * x[1]);
        let asked = ask(&mut learner, 12);
        learner.remove_unfinished();
        assert_eq!(ask(&mut learner, 12), asked);
        learner.clear();
        let corners = ask(&mut learner, 4);
        corners[1..].iter().for_each(|corner| learner.tell(corner, &[1.0]).unwrap());
        learner.remove_unfinished();
        assert_eq!(ask(&mut learner, 1), corners[..1]);
    }
}

#[test]
fn a_second_value_is_a_conflict_and_an_outside_point_steers_nothing() {
    for options in each_kind() {
        let mut learner = cube(2, -1.0, 1.0, options.clone());
        learner.tell(&[2.0, 3.0], &[1e9]).unwrap();
        learner.tell_pending(&[0.0, 1.5]).unwrap();
        assert_eq!(learner.tell(&[2.0, 3.0], &[2.0]), Err(TellError::Conflict { row: 0 }));
        run(&mut learner, 200, 1, ring);
        assert_eq!(&learner.data().points()[2..], sampled(2, options, 200, 1, ring).data().points());
    }
}

#[test]
fn restoring_releases_pending_points_and_obeys_new_bounds() {
    let mut saved = sampled(3, options(), 60, 1, radius_sq);
    let pending = ask(&mut saved, 6);
    let mut resumed = saved.clone();
    resumed.restore(saved.data(), &State::new()).unwrap();
    assert_eq!(ask(&mut resumed, 6), pending);
    let mut smaller = cube(3, -1.0, 0.2, options());
    assert_ne!(smaller.problem(), saved.problem());
    smaller.copy_from(&saved).unwrap();
    run(&mut smaller, 100, 1, radius_sq);
    assert_close(volumes(&smaller).iter().sum(), 1.2_f64.powi(3), 1e-9);
}

#[test]
fn a_full_mesh_ends_the_run_and_loses_no_result() {
    let mut learner = sampled(3, options().with_max_cells(500), 1000, 8, ring);
    assert!(matches!(learner.finished(), Some(Finish::Failed(cause)) if cause.contains("cells")));
    assert!(learner.data().len() < 300 && learner.ledger().pending_count() == 0 && volumes(&learner).len() <= 500);
    learner.copy_from(&sampled(3, options(), 400, 1, ring)).unwrap();
    assert!(learner.data().len() == 400 && learner.finished().is_some());
}

#[test]
fn interior_points_come_early_in_many_dimensions() {
    let surface = options().with_loss(LossND::Surface);
    for (dimension, count, options, least) in [(6, 100, options(), 0.1), (7, 40, options(), 0.1), (6, 60, surface, 0.0)]
    {
        let learner = sampled(dimension, options, count, 4, radius_sq);
        let interior = share(&learner, |x| x.iter().all(|x| x.abs() < 1.0));
        assert!(learner.data().len() == count && interior > least, "{dimension} inputs, {count} points: {interior}");
    }
}
