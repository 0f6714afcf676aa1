//! The convex hull of a list of points, as a domain.

use sondage_kernels::delaunay::{Location, Triangulation, TriangulationOptions, VertexId};

use super::geometry::{Point, dot, orthogonalize, point_from};
use crate::OptionError;

/// Rounding moves a point of the boundary by about 1e-12 of the box. Within this share of the way to the centre, a
/// point counts as on the boundary.
const SLACK: f64 = 1e-9;

/// A convex polytope in the coordinates of the mesh.
#[derive(Clone, Debug)]
pub(super) struct Hull {
    cells: Triangulation,
    centre: Point,
}

impl Hull {
    /// The hull of distinct points, and the rows of those that are its corners.
    pub fn new(
        dimension: usize,
        points: &[f64],
        options: TriangulationOptions,
    ) -> Result<(Self, Vec<usize>), OptionError> {
        let triangulate = |points: &[f64]| {
            let cells = Triangulation::from_points(dimension, points, options);
            cells.map_err(|error| OptionError::new("hull", format!("{error}; list fewer points")))
        };
        let count = points.len() / dimension;
        let centre =
            point_from(dimension, |axis| points.iter().skip(axis).step_by(dimension).sum::<f64>() / count as f64);
        let corners = corners(&triangulate(points)?, &centre);
        let corner_points: Vec<f64> =
            corners.iter().flat_map(|row| &points[row * dimension..][..dimension]).copied().collect();
        let cells = triangulate(&corner_points)?;
        if cells.cell_count() == 0 {
            let problem =
                format!("the points enclose no volume; give {} or more that are not in one plane", dimension + 1);
            return Err(OptionError::new("hull", problem));
        }
        Ok((Self { cells, centre }, corners))
    }

    /// The point itself, moved inwards by more than rounding can have moved it out.
    pub fn nudge(&self, point: &[f64]) -> Point {
        point_from(point.len(), |axis| point[axis] + SLACK * (self.centre[axis] - point[axis]))
    }

    /// Whether a point of the hull is on its boundary, up to rounding.
    pub fn borders(&self, point: &[f64]) -> bool {
        let beyond = point_from(point.len(), |axis| point[axis] + 100.0 * SLACK * (point[axis] - self.centre[axis]));
        !self.contains(&beyond[..point.len()])
    }

    pub fn contains(&self, point: &[f64]) -> bool {
        let location = self.cells.locate(&self.nudge(point)[..point.len()], None);
        matches!(location, Ok(Location::Cell(_) | Location::Vertex(_)))
    }
}

/// The vertices that are not between others. The normals of the facets at a vertex add up to a direction in which a
/// corner is alone in front, while any other vertex ties with a neighbour along its face.
fn corners(cells: &Triangulation, centre: &Point) -> Vec<usize> {
    let dimension = cells.dimension();
    let mut facets = Vec::new();
    let mut directions: Vec<Option<Point>> = vec![None; cells.vertex_count()];
    for facet in cells.hull() {
        let mut vertices = cells.cell_vertices(facet.cell).to_vec();
        vertices.remove(facet.corner);
        if let Some(normal) = inward_normal(cells, &vertices, centre) {
            for vertex in &vertices {
                let sum = directions[vertex.index()].get_or_insert_default();
                *sum = point_from(dimension, |axis| sum[axis] + normal[axis]);
            }
            facets.push(vertices);
        }
    }
    for vertices in &facets {
        for (&vertex, &other) in vertices.iter().flat_map(|a| vertices.iter().map(move |b| (a, b))) {
            let Some(direction) = directions[vertex.index()].filter(|_| vertex != other) else { continue };
            let edge = point_from(dimension, |axis| cells.point(other)[axis] - cells.point(vertex)[axis]);
            if dot(&direction, &edge) <= 0.01 * SLACK * dot(&direction, &direction).sqrt() {
                directions[vertex.index()] = None;
            }
        }
    }
    let mut corners: Vec<usize> = (0..directions.len()).filter(|&row| directions[row].is_some()).collect();
    // Two corners within rounding of each other can both lose the tie, so whatever is left outside comes back.
    let kept: Vec<f64> = corners.iter().flat_map(|&row| cells.point(VertexId::new(row))).copied().collect();
    if let Ok(kept) = Triangulation::from_points(dimension, &kept, TriangulationOptions::default()) {
        let hull = Hull { cells: kept, centre: *centre };
        let is_outside = |vertex: &&VertexId| !hull.contains(cells.point(**vertex));
        corners.extend(facets.iter().flatten().filter(is_outside).map(|vertex| vertex.index()));
    }
    corners.sort_unstable();
    corners.dedup();
    corners
}

/// The unit normal of a facet, unless the facet or the whole hull is too flat to have one.
fn inward_normal(cells: &Triangulation, facet: &[VertexId], centre: &Point) -> Option<Point> {
    let (dimension, origin) = (cells.dimension(), cells.point(facet[0]));
    let ends = facet[1..].iter().map(|&vertex| cells.point(vertex)).chain([&centre[..dimension]]);
    let mut rows: Vec<f64> = ends.flat_map(|end| end.iter().zip(origin).map(|(end, start)| end - start)).collect();
    orthogonalize(&mut rows, dimension);
    let normal = &rows[(dimension - 1) * dimension..];
    let is_solid = rows.chunks_exact(dimension).all(|row| dot(row, row) > SLACK * SLACK);
    is_solid.then(|| point_from(dimension, |axis| normal[axis] / dot(normal, normal).sqrt()))
}
