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
    let (dim, cells) = (mesh.dim(), ranked_cells(mesh));
    for simd in Simd::available() {
        let options = TriangulationOptions::default().with_simd(simd);
        let again = one_by_one(dim, &source.shuffled(dim, mesh.points()), options);
        assert!(ranked_cells(&again) == cells, "{dim}D, {}: {:?}", simd.name(), again.points());
    }
}

fn check_family(draw: impl Fn(&mut Source, usize, usize) -> Vec<f64>) {
    for (dim, count) in SIZES {
        let mut source = Source::new(dim);
        let mesh = bulk(dim, &draw(&mut source, dim, count));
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
    check_family(|source, dim, count| source.on_lattice(dim, count, 1.0));
}

#[test]
fn lattices_with_a_rounded_step() {
    check_family(|source, dim, count| source.on_lattice(dim, count, 0.1));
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
    check_family(|source, dim, count| source.graded(dim, count, 0.3));
    check_family(|source, dim, count| source.graded(dim, count - dim / 2, 0.0));
}

#[test]
fn coordinates_over_the_whole_range_of_f64() {
    let values = [0.0, 5e-324, 3e-310, 1e-200, 1e-17, 1.0, 1e17, 1e200, f64::MAX];
    for (dim, count) in [(2, 25), (3, 14), (4, 9)] {
        let mut source = Source::new(dim);
        let coordinate = |source: &mut Source| values[source.below(values.len())] * [1.0, -1.0][source.below(2)];
        let mesh = bulk(dim, &source.distinct(count, |source| (0..dim).map(|_| coordinate(source)).collect()));
        assert_delaunay(&mesh);
        assert_order_free(&mesh, &mut source);
    }
}

#[test]
fn scaling_by_a_power_of_two_changes_no_cell() {
    for (dim, count) in SIZES.into_iter().take(4) {
        for points in [Source::new(1).uniform(dim, count), Source::new(1).on_lattice(dim, count, 1.0)] {
            let cells = ranked_cells(&bulk(dim, &points));
            // The middle exponents put the determinants at the edges of underflow and overflow.
            for exponent in [-1000, -1060 / (dim as i32 + 2), -990 / (dim as i32 + 2), 980 / (dim as i32 + 2), 1000] {
                let scaled: Vec<_> = points.iter().map(|x| x * 2f64.powi(exponent)).collect();
                assert!(ranked_cells(&bulk(dim, &scaled)) == cells, "{dim}D, 2^{exponent}");
            }
        }
    }
}

#[test]
fn whole_lattices_fill_their_boxes_without_integer_arithmetic() {
    for (dim, side) in [(2, 40), (3, 9), (4, 4), (5, 3), (6, 2), (7, 2)] {
        let points = lattice(dim, side);
        let mesh = bulk(dim, &points);
        let boxes = (side - 1).pow(dim as u32);
        assert!((total_volume(&mesh) / boxes as f64 - 1.0).abs() < 1e-11, "{dim}D");
        assert_eq!(mesh.validate(), Ok(()));
        assert_eq!(mesh.predicate_counts().exact, 0, "{dim}D");
        assert!(mesh.predicate_counts().perturbed > 0);
        assert!(ranked_cells(&one_by_one(dim, &points, TriangulationOptions::default())) == ranked_cells(&mesh));
    }
}

#[test]
fn midpoints_of_edges_in_a_box() {
    for (dim, count) in [(2, 150), (3, 70), (4, 30), (5, 4)] {
        let (mut mesh, mut source) = (bulk(dim, &lattice(dim, 2)), Source::new(dim));
        let mut cell = mesh.cells().next().unwrap();
        for _ in 0..count {
            let first = source.below(dim);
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
    fn any_small_integers(dim in 2..5usize, values in prop::collection::vec(-1..3i8, 0..48)) {
        let mut mesh = Triangulation::new(dim, TriangulationOptions::default()).unwrap();
        for row in values.chunks_exact(dim) {
            let point: Vec<_> = row.iter().map(|&x| f64::from(x)).collect();
            let twin = mesh.points().chunks(dim).position(|row| row == point);
            match mesh.insert(&point, None) {
                Err(DelaunayError::Duplicate(vertex)) => prop_assert_eq!(twin, Some(vertex.index())),
                result => prop_assert!(result.is_ok() && twin.is_none()),
            }
        }
        prop_assert_eq!(ranked_cells(&bulk(dim, mesh.points())), ranked_cells(&mesh));
        if mesh.cell_count() > 0 {
            assert_delaunay(&mesh);
        }
    }
}
