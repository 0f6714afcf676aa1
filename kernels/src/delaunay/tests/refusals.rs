//! Bad input gives a typed error and changes nothing.

use super::inputs::{Source, lattice};
use super::{bulk, one_by_one};
use crate::delaunay::{DelaunayError, Triangulation, TriangulationOptions, VertexId};

fn refusal(mesh: &mut Triangulation, point: &[f64]) -> DelaunayError {
    let contents = |mesh: &Triangulation| format!("{:?} {:?} {:?}", mesh.points(), mesh.mesh.cells, mesh.mesh.incident);
    let before = contents(mesh);
    let error = mesh.insert(point, None).unwrap_err();
    assert!(contents(mesh) == before && mesh.created().is_empty() && mesh.removed().is_empty());
    error
}

#[test]
fn dimensions_and_lengths() {
    let options = TriangulationOptions::default();
    for dim in [0, 1, 9] {
        assert_eq!(Triangulation::from_points(dim, &[], options).unwrap_err(), DelaunayError::Dimension { dim });
    }
    assert_eq!(
        Triangulation::from_points(2, &[0.0; 3], options).unwrap_err(),
        DelaunayError::Length { dim: 2, len: 3 }
    );
    let mut mesh = bulk(2, &lattice(2, 2));
    assert_eq!(refusal(&mut mesh, &[0.5; 4]), DelaunayError::Length { dim: 2, len: 4 });
    assert_eq!(mesh.locate(&[], None), Err(DelaunayError::Length { dim: 2, len: 0 }));
}

#[test]
fn numbers_that_are_not_finite() {
    let mut mesh = bulk(2, &lattice(2, 2));
    assert!(matches!(refusal(&mut mesh, &[0.5, f64::NAN]), DelaunayError::NonFinite { row: 0, axis: 1, .. }));
    assert!(mesh.locate(&[f64::NAN, 0.0], None).is_err());
    let error = Triangulation::from_points(2, &[0.0, 0.0, f64::INFINITY, 1.0], TriangulationOptions::default());
    assert_eq!(error.unwrap_err().to_string(), "coordinate 0 of point 1 is inf, expected a finite number");
}

#[test]
fn duplicates() {
    for (dim, side) in [(2, 5), (3, 3), (5, 2)] {
        let points = lattice(dim, side);
        // Neither the first 2 points nor the first `side` span the space.
        for count in [2, side, points.len() / dim] {
            let points = &points[..count * dim];
            let mut mesh = bulk(dim, points);
            assert_eq!(refusal(&mut mesh, &vec![-0.0; dim]), DelaunayError::Duplicate(VertexId::new(0)));
            for (first, point) in points.chunks(dim).enumerate() {
                assert_eq!(refusal(&mut mesh, point), DelaunayError::Duplicate(VertexId::new(first)));
                let error = Triangulation::from_points(dim, &[points, point].concat(), TriangulationOptions::default());
                assert_eq!(error.unwrap_err(), DelaunayError::DuplicateRows { first, second: count });
            }
        }
    }
    let crowd = [lattice(2, 2), vec![0.5; 2000]].concat();
    let error = Triangulation::from_points(2, &crowd, TriangulationOptions::default()).unwrap_err();
    assert!(matches!(error, DelaunayError::DuplicateRows { first: 4.., .. }));
}

#[test]
fn the_cell_budget_is_exact() {
    for dim in 2..=5 {
        let points = Source::new(dim).uniform(dim, 25);
        for count in [dim + 1, dim + 4, 25] {
            let (earlier, last) = points[..count * dim].split_at((count - 1) * dim);
            let needed = bulk(dim, &points[..count * dim]).cell_count();
            let [tight, enough] =
                [needed - 1, needed].map(|cells| TriangulationOptions::default().with_max_cells(cells));
            let error = DelaunayError::CellBudget { max_cells: needed - 1 };
            assert_eq!(refusal(&mut one_by_one(dim, earlier, tight), last), error);
            assert_eq!(Triangulation::from_points(dim, &points[..count * dim], tight).unwrap_err(), error);
            assert_eq!(one_by_one(dim, &points[..count * dim], enough).cell_count(), needed);
        }
    }
}
