//! Hulls, logarithmic axes, aspect ratios, and the settings that are refused.

use super::*;

#[test]
fn a_hull_is_filled_and_never_left() {
    // A triangle, with a point inside it, one on a side and a repeated corner.
    let points = [-0.9, -0.7, 0.1, 0.0, 0.9, -0.1, 0.0, -0.4, 0.1, 0.9, 0.9, -0.1];
    for (options, pending) in each_run().chain([(options(), 300)]) {
        let mut learner = cube(2, -1.0, 1.0, options.with_hull(points));
        assert_eq!(peek(&mut learner, 3), [-0.9, -0.7, 0.1, 0.9, 0.9, -0.1]);
        assert!(learner.problem().ends_with("hull [-0.9, -0.7] [0.1, 0.9] [0.9, -0.1]"));
        run(&mut learner, 600, pending, ring);
        assert_close(volumes(&learner).iter().sum(), 1.14, 1e-9);
        let data = learner.data().clone();
        assert!((0..600).all(|row| (0..row).all(|other| distance_sq(data.point(row), data.point(other)) > 1e-7)));
        let values = learner.interpolate(&[0.18, -0.34, 0.8, 0.8], Interpolation::Smooth).unwrap();
        assert!((values[0] - ring(&[0.18, -0.34])).abs() < 0.02 && values[1].is_nan());
        let mut resumed = learner.fresh();
        resumed.copy_from(&learner).unwrap();
        assert_eq!(peek(&mut resumed, 10), peek(&mut learner, 10));
    }
}

#[test]
fn the_error_falls_up_to_the_boundary_of_a_hull() {
    let wave = |x: &[f64]| (3.0 * x[0] + 2.0 * x[1]).sin();
    let triangle = [-0.9, -0.7, 0.9, -0.1, 0.1, 0.9];
    let tetrahedron = [-0.9, -0.7, -0.3, 0.9, -0.1, -0.7, 0.1, 0.9, -0.1, 0.3, 0.1, 0.9];
    for (dimension, corners) in [(2, &triangle[..]), (3, &tetrahedron[..])] {
        let (mut learner, mut random) = (sampled(dimension, options().with_hull(corners), 1500, 4, wave), uniform(3));
        // Even mixes of all corners fill the hull, and those of all but one fill a facet.
        let [inside, facet] = [dimension + 1, dimension].map(|count| {
            let mut squares = 0.0;
            for _ in 0..500 {
                let weights: Vec<f64> = (0..count).map(|_| -random().ln()).collect();
                let mix = |axis| weights.iter().zip(corners.chunks(dimension)).map(|(w, x)| w * x[axis]).sum::<f64>();
                let point: Vec<f64> = (0..dimension).map(|axis| mix(axis) / weights.iter().sum::<f64>()).collect();
                squares += (learner.interpolate(&point, Interpolation::Linear).unwrap()[0] - wave(&point)).powi(2);
            }
            (squares / 500.0).sqrt()
        });
        let estimate = 2.0 * learner.estimated_error().unwrap();
        assert!(facet < 4.0 * inside && (0.5..2.0).contains(&(estimate / inside)), "{inside}, {facet}, {estimate}");
    }
}

#[test]
fn the_corners_of_a_hull_are_its_extreme_points() {
    let grid = cube(3, -0.7, 0.9, options()).grid(4, &[]).unwrap();
    let simplex: Vec<f64> = grid.chunks(3).filter(|x| x.iter().sum::<f64>() < -0.49).flatten().copied().collect();
    for (points, corners, volume) in [(grid, 8, 1.6_f64.powi(3)), (simplex, 4, 1.6_f64.powi(3) / 6.0)] {
        let mut learner = cube(3, -1.0, 1.0, options().with_hull(points));
        run(&mut learner, corners, 1, ring);
        assert!(learner.loss().is_finite());
        run(&mut learner, 300, 8, ring);
        assert_close(volumes(&learner).iter().sum(), volume, 1e-9);
    }
}

#[test]
fn a_logarithmic_axis_samples_like_its_logarithm() {
    let mut learner = LearnerND::new([Axis::log(0.1, 10.0), Axis::linear(-1.0, 1.0)], options()).unwrap();
    run(&mut learner, 300, 1, |x| ring(&[x[0].log10(), x[1]]));
    let plain = sampled(2, options(), 300, 1, ring);
    let mut pairs = learner.data().iter().zip(plain.data().iter());
    assert!(pairs.all(|((a, _), (b, _))| distance_sq(&[a[0].log10(), a[1]], b) < 1e-24));
}

/// The mean extent of the cells along the first axis over that along the second.
fn elongation(learner: &LearnerND) -> f64 {
    let (cells, data) = (learner.cells(), learner.data());
    let step = |rows: &[usize], axis: usize| -> f64 {
        (0..3).map(|a| (data.point(rows[a])[axis] - data.point(rows[(a + 1) % 3])[axis]).abs()).sum()
    };
    cells.chunks(3).map(|rows| step(rows, 0)).sum::<f64>() / cells.chunks(3).map(|rows| step(rows, 1)).sum::<f64>()
}

#[test]
fn an_aspect_ratio_stretches_the_cells() {
    let options = Learner2DOptions::default().with_loss(Loss2D::Uniform).with_aspect_ratio(4.0);
    let mut learner = Learner2D::new([0.0..=1.0, 0.0..=1.0], options).unwrap().into();
    run(&mut learner, 500, 1, ring);
    assert!((3.0..5.0).contains(&elongation(&learner)));
}

#[test]
fn anisotropic_cells_are_short_across_a_front() {
    let [plain, stretched] = [false, true].map(|anisotropic| {
        let options = options().with_loss(LossND::Surface).with_anisotropic(anisotropic);
        let mut learner = sampled(2, options, 1000, 1, |x| (20.0 * x[1]).tanh());
        rms_error(&mut learner, Interpolation::Linear, |x| (20.0 * x[1]).tanh())
    });
    assert!(stretched < 0.8 * plain, "{stretched} against {plain}");
}

#[test]
fn unusable_settings_are_refused_by_name() {
    let refused = |dimension, options| LearnerND::new(vec![0.0..=1.0; dimension], options).unwrap_err().option();
    assert_eq!([refused(1, options()), refused(9, options())], ["bounds"; 2]);
    assert_eq!(refused(2, options().with_outputs(0)), "outputs");
    assert_eq!(refused(2, options().with_min_spacing(f64::NAN)), "min_spacing");
    assert_eq!(refused(2, options().with_min_spacing(0.1).with_max_spacing(0.1)), "max_spacing");
    assert_eq!(refused(3, options().with_max_cells(2)), "max_cells");
    assert_eq!(refused(2, options().with_loss(LossND::Curvature { exploration: -1.0 })), "loss");
    let flat = [0.0, 0.0, 0.1, 0.3, 0.3, 0.9];
    for hull in [&flat[..], &flat[..5], &flat[..2], &[], &[0.0, 0.0, 0.0, 1.0, 2.0, 0.0], &[f64::NAN; 6]] {
        assert_eq!(refused(2, options().with_hull(hull)), "hull");
    }
    assert!(Learner2D::new([0.0..=1.0, 0.0..=1.0], Learner2DOptions::default().with_aspect_ratio(0.0)).is_err());
}
