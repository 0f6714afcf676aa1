//! The next points depend on the known and pending ones alone.

use super::*;

fn shuffled(data: &Samples, seed: u64) -> Samples {
    let (mut random, mut shuffled) = (uniform(seed), data.clone());
    let mut rows: Vec<(f64, usize)> = (0..data.len()).map(|row| (random(), row)).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    shuffled.clear();
    rows.iter().for_each(|&(_, row)| shuffled.push(data.point(row), data.value(row)).unwrap());
    shuffled
}

fn variants() -> Vec<LearnerNDOptions> {
    let mut variants = each_kind().to_vec();
    variants
        .extend(each_kind().map(|options| options.with_min_spacing(0.03).with_max_spacing(0.4)).into_iter().take(2));
    variants.push(options().with_loss(LossND::Std).with_anisotropic(true));
    variants.push(options().with_loss(LossND::Triangle));
    // This one rises as the range grows.
    variants.push(options().with_loss(|cell: &MeshCell| cell.volume().powi(2) / LossND::Surface.loss(cell)));
    variants
}

#[test]
fn any_history_leads_to_the_points_of_a_fresh_learner() {
    let function =
        |x: &[f64]| if x[0] + x[1] > 1.2 { f64::NAN } else { ring(x) + 0.1 / (0.01 + distance_sq(x, &[0.3, -0.4])) };
    for (seed, options) in variants().into_iter().enumerate() {
        for dimension in [2, 3] {
            let (mut learner, mut random) = (cube(dimension, -1.0, 1.0, options.clone()), uniform(seed as u64));
            let mut flight: Vec<Vec<f64>> = Vec::new();
            for step in 0..320 {
                match random() {
                    choice if choice < 0.15 || flight.is_empty() => {
                        flight.extend(ask(&mut learner, 1 + (12.0 * random()) as usize))
                    }
                    choice if choice < 0.2 => drop((peek(&mut learner, 3), learner.loss(), learner.estimated_error())),
                    choice => {
                        let point = flight.swap_remove((random() * flight.len() as f64) as usize);
                        if choice < 0.35 {
                            learner.cancel(&point)
                        } else {
                            learner.tell(&point, &[function(&point)]).unwrap()
                        }
                    }
                }
                if step % 40 == 39 {
                    let (mut fresh, data) = (learner.fresh(), shuffled(learner.data(), step));
                    if step % 80 == 39 {
                        data.iter().for_each(|(point, value)| fresh.tell(point, value).unwrap());
                    }
                    fresh.tell_many(&data).unwrap();
                    flight.iter().for_each(|point| fresh.tell_pending(point).unwrap());
                    assert_eq!(
                        peek(&mut fresh, 20),
                        peek(&mut learner, 20),
                        "{options:?} in {dimension}D, step {step}"
                    );
                    assert_close(fresh.loss(), learner.loss(), 1e-9);
                    assert_close(fresh.expected_loss(), learner.expected_loss(), 1e-9);
                    assert_close(fresh.estimated_error().unwrap(), learner.estimated_error().unwrap(), 1e-9);
                }
            }
        }
    }
}

#[test]
fn a_large_mesh_resumes_with_the_same_points() {
    for options in each_kind().into_iter().take(2) {
        let mut learner = sampled(2, options, 34_000, 4, ring);
        let mut resumed = learner.fresh();
        resumed.copy_from(&learner).unwrap();
        assert_eq!(peek(&mut resumed, 200), peek(&mut learner, 200));
    }
}

#[test]
fn units_and_offsets_change_no_point() {
    for (options, pending) in variants().into_iter().zip([1, 8].into_iter().cycle()) {
        let options = options.with_outputs(2);
        let mut plain = cube(2, -1.0, 1.0, options.clone());
        let mut scaled = LearnerND::new([-731.3..=731.3, 0.1..=0.7], options).unwrap();
        let back = |x: &[f64]| [x[0] / 731.3, (x[1] - 0.4) / 0.3];
        run_vector(&mut plain, 400, pending, |x| vec![ring(x), x[0] * x[1]]);
        run_vector(&mut scaled, 400, pending, |x| vec![5.0 - 917.0 * ring(&back(x)), 1e-7 * back(x)[0] * back(x)[1]]);
        assert!(plain.data().iter().zip(scaled.data().iter()).all(|((a, _), (b, _))| distance_sq(a, &back(b)) < 1e-24));
        assert_close(scaled.loss(), plain.loss(), 1e-10);
    }
}

#[test]
fn a_component_that_is_constant_or_nan_does_not_steer() {
    let mut learner = cube(2, -1.0, 1.0, options().with_outputs(3));
    run_vector(&mut learner, 300, 1, |x| vec![f64::NAN, ring(x), 4.0]);
    assert_eq!(learner.data().points(), sampled(2, options(), 300, 1, ring).data().points());
    let value = learner.interpolate(&[0.1, 0.2], Interpolation::Smooth).unwrap();
    assert!(value[0].is_nan() && (value[1] - ring(&[0.1, 0.2])).abs() < 0.01 && value[2] == 4.0);
}

#[test]
fn both_learners_sample_alike_under_the_default_loss() {
    let mut planar =
        Learner2D::new([-1.0..=1.0, -1.0..=1.0], Learner2DOptions::default().with_loss(Loss2D::Error)).unwrap();
    let mut general = sampled(2, options(), 100, 1, ring);
    planar.copy_from(&general).unwrap();
    assert_eq!((planar.kind(), planar.problem()), (general.kind(), general.problem()));
    assert_eq!(peek(&mut planar.into(), 50), peek(&mut general, 50));
}

#[test]
fn the_graph_holds_the_edges_of_the_cells() {
    use super::super::{domain::Domain, graph::Graph, sample::Sample};
    for (dimension, count) in [(2, 300), (3, 200), (5, 120)] {
        let domain = Domain::new(vec![Axis::linear(0.0, 1.0); dimension], 1.0, None, Default::default()).unwrap();
        let mut sample = Sample::new(domain, 1, Default::default()).unwrap();
        sample.keep_graph();
        let points: Vec<f64> = scattered(dimension, count).iter().map(|x| (8.0 * x + 8.0).round() / 16.0).collect();
        for point in points.chunks(dimension) {
            sample.add(point, 0, &[0.0], None).unwrap();
        }
        let fresh = Graph::new(&sample.mesh);
        for vertex in (0..sample.mesh.vertex_count()).map(sondage_kernels::delaunay::VertexId::new) {
            let [mut kept, mut expected] = [sample.graph(), &fresh].map(|graph| graph.neighbors(vertex).to_vec());
            kept.sort();
            expected.sort();
            assert_eq!(kept, expected);
        }
    }
}

#[test]
fn the_estimate_is_near_the_error_and_distrusts_few_points() {
    let mut flat = sampled(2, options(), 60, 1, |_| 1.0);
    assert_eq!(flat.estimated_error(), Some(f64::INFINITY));
    run(&mut flat, 300, 1, |_| 1.0);
    assert!((1e-5..1e-3).contains(&flat.estimated_error().unwrap()));
    for (options, dimension) in each_kind().into_iter().zip([3, 2, 2, 2]) {
        let mut learner = sampled(dimension, options, 1500, 1, |x| (3.0 * x[0] + x[1]).sin());
        let error = rms_error(&mut learner, Interpolation::Linear, |x| (3.0 * x[0] + x[1]).sin()) / 2.0;
        assert!((0.5..2.0).contains(&(learner.estimated_error().unwrap() / error)));
    }
}
