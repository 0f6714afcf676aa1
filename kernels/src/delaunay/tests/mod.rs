//! Tests of the public type, against exact rational arithmetic and closed forms.

mod exactness;
pub mod inputs;
mod operations;
pub mod oracle;
mod refusals;
mod structure;

use std::collections::BTreeSet;

use super::{Triangulation, TriangulationOptions};

fn bulk(dimension: usize, points: &[f64]) -> Triangulation {
    Triangulation::from_points(dimension, points, TriangulationOptions::default()).unwrap()
}

fn one_by_one(dimension: usize, points: &[f64], options: TriangulationOptions) -> Triangulation {
    let mut mesh = Triangulation::new(dimension, options).unwrap();
    for (index, point) in points.chunks(dimension).enumerate() {
        assert_eq!(mesh.insert(point, None).unwrap().index(), index);
    }
    mesh
}

/// The cells by the lexicographic ranks of their corners, which do not depend on the order of the points.
fn ranked_cells(mesh: &Triangulation) -> BTreeSet<Vec<usize>> {
    let mut rows: Vec<_> = mesh.points().chunks(mesh.dimension()).collect();
    rows.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let ranks: Vec<_> =
        mesh.points().chunks(mesh.dimension()).map(|row| rows.partition_point(|&other| other < row)).collect();
    let ranked = |cell| {
        let mut corners: Vec<_> = mesh.cell_vertices(cell).iter().map(|vertex| ranks[vertex.index()]).collect();
        corners.sort_unstable();
        corners
    };
    mesh.cells().map(ranked).collect()
}

fn total_volume(mesh: &Triangulation) -> f64 {
    let mut volumes = Vec::new();
    mesh.volumes(&mesh.cells().collect::<Vec<_>>(), &mut volumes);
    volumes.iter().sum()
}
