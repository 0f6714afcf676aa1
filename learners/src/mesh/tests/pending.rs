//! Asking far ahead of the results.

use super::*;

#[test]
fn points_are_even_without_any_result() {
    for (options, (dimension, side)) in
        each_kind().into_iter().flat_map(|options| [(options.clone(), (2, 32)), (options, (3, 10))])
    {
        let mut learner = cube(dimension, 0.0, 1.0, options);
        let points = ask(&mut learner, 1000);
        let nearest_sq = |node: &[f64], skip: usize| {
            let others = points.iter().enumerate().filter(|&(row, _)| row != skip);
            others.map(|(_, point)| distance_sq(point, node)).fold(f64::INFINITY, f64::min)
        };
        let cell_sq = 1.0 / f64::from(side * side);
        let grid = learner.grid(side as usize, &[]).unwrap();
        assert!(grid.chunks(dimension).all(|node| nearest_sq(node, usize::MAX) < dimension as f64 * cell_sq));
        assert!((0..1000).all(|row| nearest_sq(&points[row], row) > 0.1 * cell_sq));
    }
}

#[test]
fn a_large_batch_goes_where_the_loss_is() {
    let bump = |x: &[f64]| (-30.0 * radius_sq(x)).exp();
    for options in [options(), options().with_loss(LossND::CURVATURE)] {
        let mut learner = sampled(2, options, 200, 1, bump);
        let points = ask(&mut learner, 4000);
        // This disc is a fifth of the box.
        assert!(points.iter().filter(|point| radius_sq(point) < 0.25).count() > 1600);
    }
}

#[test]
fn many_pending_points_cost_little_accuracy() {
    let error = |pending| rms_error(&mut sampled(2, options(), 4000, pending, ring), Interpolation::Linear, ring);
    let serial = error(1);
    let growths = [error(200) / serial, error(1000) / serial];
    assert!(growths[0] < 1.15 && growths[1] < 2.0, "{growths:?}");
}

#[test]
fn the_minimum_spacing_binds_known_and_pending_points() {
    for (options, pending) in each_run().chain(each_kind().map(|options| (options, 2000))) {
        let mut learner = cube(2, 0.0, 1.0, options.with_min_spacing(0.05));
        run(&mut learner, 5000, pending, |x| f64::from(x[0] > 0.3 + 0.2 * x[1]));
        assert_eq!((learner.finished(), learner.loss()), (Some(Finish::Exhausted), 0.0));
        let data = learner.data();
        let is_clear = |row| (0..row).all(|other| distance_sq(data.point(row), data.point(other)) >= 0.05 * 0.05);
        assert!(data.len() > 150 && (0..data.len()).all(is_clear));
    }
}

#[test]
fn the_maximum_spacing_comes_first() {
    for (options, pending) in each_run() {
        let mut learner = cube(2, -1.0, 1.0, options.with_max_spacing(0.1));
        while learner.loss().is_infinite() {
            assert_eq!(learner.estimated_error(), Some(f64::INFINITY));
            run(&mut learner, pending, pending, |x| (-400.0 * radius_sq(x)).exp());
            assert!(learner.data().len() < 600);
        }
        let length_sq = |a, b| distance_sq(learner.data().point(a), learner.data().point(b));
        assert!(
            learner.cells().chunks(3).all(|rows| (0..3).all(|a| length_sq(rows[a], rows[(a + 1) % 3]) <= 0.2 * 0.2))
        );
    }
}

#[test]
fn a_reserved_point_is_not_crowded() {
    for options in each_kind() {
        let mut learner = sampled(2, options, 30, 1, ring);
        let (next, loss) = (peek(&mut learner, 1), learner.loss());
        learner.tell_pending(&[next[0] * 0.9999, next[1] * 0.9999]).unwrap();
        assert!(ask(&mut learner, 40).iter().all(|point| distance_sq(point, &next) > 1e-4));
        assert!(learner.loss() == loss && learner.expected_loss() < loss);
    }
}
