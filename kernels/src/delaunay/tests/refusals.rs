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
    for dimension in [0, 1, 9] {
        assert_eq!(
            Triangulation::from_points(dimension, &[], options).unwrap_err(),
            DelaunayError::Dimension { dimension }
        );
    }
    assert_eq!(
        Triangulation::from_points(2, &[0.0; 3], options).unwrap_err(),
        DelaunayError::Length { dimension: 2, len: 3 }
    );
    let mut mesh = bulk(2, &lattice(2, 2));
    assert_eq!(refusal(&mut mesh, &[0.5; 4]), DelaunayError::Length { dimension: 2, len: 4 });
    assert_eq!(mesh.locate(&[], None), Err(DelaunayError::Length { dimension: 2, len: 0 }));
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
    for (dimension, side) in [(2, 5), (3, 3), (5, 2)] {
        let points = lattice(dimension, side);
        // Neither the first 2 points nor the first `side` span the space.
        for count in [2, side, points.len() / dimension] {
            let points = &points[..count * dimension];
            let mut mesh = bulk(dimension, points);
            assert_eq!(refusal(&mut mesh, &vec![-0.0; dimension]), DelaunayError::Duplicate(VertexId::new(0)));
            for (first, point) in points.chunks(dimension).enumerate() {
                assert_eq!(refusal(&mut mesh, point), DelaunayError::Duplicate(VertexId::new(first)));
                let error =
                    Triangulation::from_points(dimension, &[points, point].concat(), TriangulationOptions::default());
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
    for dimension in 2..=5 {
        let points = Source::new(dimension).uniform(dimension, 25);
        for count in [dimension + 1, dimension + 4, 25] {
            let (earlier, last) = points[..count * dimension].split_at((count - 1) * dimension);
            let needed = bulk(dimension, &points[..count * dimension]).cell_count();
            let [tight, enough] =
                [needed - 1, needed].map(|cells| TriangulationOptions::default().with_max_cells(cells));
            let error = DelaunayError::CellBudget { max_cells: needed - 1 };
            assert_eq!(refusal(&mut one_by_one(dimension, earlier, tight), last), error);
            assert_eq!(Triangulation::from_points(dimension, &points[..count * dimension], tight).unwrap_err(), error);
            assert_eq!(one_by_one(dimension, &points[..count * dimension], enough).cell_count(), needed);
        }
    }
}
