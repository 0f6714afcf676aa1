//! Triangulating many points at once.

use super::handles::Link;
use super::mesh::Mesh;
use super::order::insertion_order;
use super::points::Points;
use super::{CellId, DelaunayError, TriangulationOptions, VertexId};

/// Triangulates the rows of `coordinates`, of which `basis` span the space. Row `i` becomes vertex `i`.
pub fn load(
    dimension: usize,
    coordinates: &[f64],
    basis: &[VertexId],
    options: TriangulationOptions,
) -> Result<(Points, Mesh), DelaunayError> {
    let mut order = insertion_order(dimension, coordinates, options.simd);
    order.retain(|vertex| !basis.contains(vertex));
    order.splice(..0, basis.iter().copied());

    // While the mesh is built, vertices are numbered in the order of insertion, so that near ones are near in memory.
    let mut mesh = Mesh::new(dimension, options);
    let mut points = with_dimension!(dimension, insert_in_order::<D, N>(&mut mesh, coordinates, &order))?;
    points.reorder(coordinates);
    for vertex in &mut mesh.cells.vertices {
        *vertex = order.get(vertex.index()).copied().unwrap_or(VertexId::INFINITE);
    }
    let mut incident = vec![CellId::default(); mesh.incident.len()];
    for (vertex, &cell) in [VertexId::INFINITE].iter().chain(&order).zip(&mesh.incident) {
        incident[vertex.index_after_infinite()] = cell;
    }
    mesh.incident = incident;
    mesh.forget_changes();
    Ok((points, mesh))
}

fn insert_in_order<const D: usize, const N: usize>(
    mesh: &mut Mesh,
    coordinates: &[f64],
    order: &[VertexId],
) -> Result<Points, DelaunayError> {
    let rows = coordinates.as_chunks::<D>().0;
    let points = Points::new(D, order.iter().map(|vertex| rows[vertex.index()]).collect::<Vec<_>>().into_flattened());
    // The plane needs two slots for each point. Random points in space need 6.8 and a lattice 6.
    let slots = order.len() * if D == 2 { 2 } else { 6 };
    mesh.cells.reserve((slots + 128).min(mesh.options.max_cells).min(Link::MAX_SLOTS));
    mesh.incident.reserve_exact(order.len() + 1);

    let mut start = mesh.start::<D, N>(&points)?;
    for (point, row) in points.rows::<D>().iter().zip(order).skip(N) {
        mesh.forget_changes();
        match mesh.insert::<D, N>(&points, point, start, false) {
            Ok(()) => start = mesh.created[0],
            Err(DelaunayError::Duplicate(twin)) => {
                let (one, other) = (row.index(), order[twin.index()].index());
                return Err(DelaunayError::DuplicateRows { first: one.min(other), second: one.max(other) });
            }
            Err(error) => return Err(error),
        }
    }
    Ok(points)
}
