//! Hard inputs give true Delaunay triangulations, whatever their order and the instruction set.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::inputs::{Source, lattice};
use super::oracle::assert_delaunay;
use super::{bulk, one_by_one, ranked_cells, total_volume};
use crate::Simd;
use crate::delaunay::{DelaunayError, Triangulation, TriangulationOptions};

/// For each dimension, as many points as give some hundreds of cells.
const SIZES: [(usize, usize); 7] = [(2, 100), (3, 50), (4, 28), (5, 20), (6, 18), (7, 17), (8, 17)];

fn assert_order_free(mesh: &Triangulation, source: &mut Source) {
    let (dimension, cells) = (mesh.dimension(), ranked_cells(mesh));
    for simd in Simd::available() {
        let options = TriangulationOptions::default().with_simd(simd);
        let again = one_by_one(dimension, &source.shuffled(dimension, mesh.points()), options);
        assert!(ranked_cells(&again) == cells, "{dimension}D, {}: {:?}", simd.name(), again.points());
    }
}

fn check_family(draw: impl Fn(&mut Source, usize, usize) -> Vec<f64>) {
    for (dimension, count) in SIZES {
        let mut source = Source::new(dimension);
        let mesh = bulk(dimension, &draw(&mut source, dimension, count));
        assert_delaunay(&mesh);
        assert_order_free(&mesh, &mut source);
    }
}

#[test]
fn random_points() {
    check_family(Source::uniform);
}

#[test]
fn integer_lattices() {
    check_family(|source, dimension, count| source.on_lattice(dimension, count, 1.0));
}

#[test]
fn lattices_with_a_rounded_step() {
    check_family(|source, dimension, count| source.on_lattice(dimension, count, 0.1));
}

#[test]
fn points_on_a_sphere() {
    check_family(Source::on_sphere);
}

#[test]
fn points_within_rounding_of_a_sphere() {
    check_family(Source::near_sphere);
}

#[test]
fn spacing_graded_to_1e_minus_12() {
    check_family(|source, dimension, count| source.graded(dimension, count, 0.3));
    check_family(|source, dimension, count| source.graded(dimension, count - dimension / 2, 0.0));
}

#[test]
fn coordinates_over_the_whole_range_of_f64() {
    let values = [0.0, 5e-324, 3e-310, 1e-200, 1e-17, 1.0, 1e17, 1e200, f64::MAX];
    for (dimension, count) in [(2, 25), (3, 14), (4, 9)] {
        let mut source = Source::new(dimension);
        let coordinate = |source: &mut Source| values[source.below(values.len())] * [1.0, -1.0][source.below(2)];
        let mesh =
            bulk(dimension, &source.distinct(count, |source| (0..dimension).map(|_| coordinate(source)).collect()));
        assert_delaunay(&mesh);
        assert_order_free(&mesh, &mut source);
    }
}

#[test]
fn scaling_by_a_power_of_two_changes_no_cell() {
    for (dimension, count) in SIZES.into_iter().take(4) {
        for points in [Source::new(1).uniform(dimension, count), Source::new(1).on_lattice(dimension, count, 1.0)] {
            let cells = ranked_cells(&bulk(dimension, &points));
            // The middle exponents put the determinants at the edges of underflow and overflow.
            for exponent in [
                -1000,
                -1060 / (dimension as i32 + 2),
                -990 / (dimension as i32 + 2),
                980 / (dimension as i32 + 2),
                1000,
            ] {
                let scaled: Vec<_> = points.iter().map(|x| x * 2f64.powi(exponent)).collect();
                assert!(ranked_cells(&bulk(dimension, &scaled)) == cells, "{dimension}D, 2^{exponent}");
            }
        }
    }
}

#[test]
fn whole_lattices_fill_their_boxes_without_integer_arithmetic() {
    for (dimension, side) in [(2, 40), (3, 9), (4, 4), (5, 3), (6, 2), (7, 2)] {
        let points = lattice(dimension, side);
        let mesh = bulk(dimension, &points);
        let boxes = (side - 1).pow(dimension as u32);
        assert!((total_volume(&mesh) / boxes as f64 - 1.0).abs() < 1e-11, "{dimension}D");
        assert_eq!(mesh.validate(), Ok(()));
        assert_eq!(mesh.predicate_counts().exact, 0, "{dimension}D");
        assert!(mesh.predicate_counts().perturbed > 0);
        assert!(ranked_cells(&one_by_one(dimension, &points, TriangulationOptions::default())) == ranked_cells(&mesh));
    }
}

#[test]
fn midpoints_of_edges_in_a_box() {
    for (dimension, count) in [(2, 150), (3, 70), (4, 30), (5, 4)] {
        let (mut mesh, mut source) = (bulk(dimension, &lattice(dimension, 2)), Source::new(dimension));
        let mut cell = mesh.cells().next().unwrap();
        for _ in 0..count {
            let first = source.below(dimension);
            let [a, b] = [first, first + 1].map(|corner| mesh.point(mesh.cell_vertices(cell)[corner]));
            let midpoint: Vec<_> = a.iter().zip(b).map(|(a, b)| (a + b) / 2.0).collect();
            mesh.insert(&midpoint, Some(cell)).unwrap();
            cell = mesh.created()[source.below(mesh.created().len())];
        }
        assert_delaunay(&mesh);
        assert_order_free(&mesh, &mut source);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(300) })]

    #[test]
    fn any_small_integers(dimension in 2..5usize, values in prop::collection::vec(-1..3i8, 0..48)) {
        let mut mesh = Triangulation::new(dimension, TriangulationOptions::default()).unwrap();
        for row in values.chunks_exact(dimension) {
            let point: Vec<_> = row.iter().map(|&x| f64::from(x)).collect();
            let twin = mesh.points().chunks(dimension).position(|row| row == point);
            match mesh.insert(&point, None) {
                Err(DelaunayError::Duplicate(vertex)) => prop_assert_eq!(twin, Some(vertex.index())),
                result => prop_assert!(result.is_ok() && twin.is_none()),
            }
        }
        prop_assert_eq!(ranked_cells(&bulk(dimension, mesh.points())), ranked_cells(&mesh));
        if mesh.cell_count() > 0 {
            assert_delaunay(&mesh);
        }
    }
}
