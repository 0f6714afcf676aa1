//! The results, on their triangulation.

use std::ops::Range;

use rayon::prelude::*;
use sondage_kernels::delaunay::{CellId, DelaunayError, Triangulation, TriangulationOptions, VertexId};

use super::domain::Domain;
use super::geometry::{curve_key, point_from, salt};
use super::graph::Graph;
use crate::Samples;
use crate::sampling::ValueScale;

const NO_ROW: u32 = u32::MAX;

/// The results that are in the domain. Its corners are the first vertices whether they have a value or not, so the
/// cells always cover it, and a slow or failed corner holds nothing up.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub domain: Domain,
    pub mesh: Triangulation,
    pub scale: ValueScale,
    pub outputs: usize,
    options: TriangulationOptions,
    /// For each vertex: its row in the data, its salt and curve key, and its value with NaN for all that is not finite.
    rows: Vec<u32>,
    keys: Vec<[u32; 2]>,
    values: Vec<f64>,
    /// For each vertex, if the domain is a hull: whether it is on the boundary.
    on_hull: Vec<bool>,
    missing_corners: usize,
    graph: Option<Graph>,
}

/// What a result changed.
pub(super) struct Change {
    pub vertex: VertexId,
    /// Whether the vertex is new, and not a corner that got its value.
    pub inserted: bool,
    pub range_grew: bool,
}

impl Sample {
    pub fn new(domain: Domain, outputs: usize, options: TriangulationOptions) -> Result<Self, DelaunayError> {
        let dimension = domain.dimension();
        let places = domain.corners().filter_map(|corner| domain.place(corner));
        let places: Vec<f64> = places.flat_map(|place| place.into_iter().take(dimension)).collect();
        let missing_corners = domain.corners().len();
        let mut sample = Self {
            mesh: Triangulation::from_points(dimension, &places, options)?,
            scale: ValueScale::new(outputs),
            missing_corners,
            domain,
            outputs,
            options,
            rows: Vec::new(),
            keys: Vec::new(),
            values: Vec::new(),
            on_hull: Vec::new(),
            graph: None,
        };
        sample.extend_to_mesh();
        Ok(sample)
    }

    /// The same domain, with no results.
    pub fn emptied(&self) -> Self {
        Self::new(self.domain.clone(), self.outputs, self.options).expect("these corners were triangulated before")
    }

    #[inline]
    pub fn dimension(&self) -> usize {
        self.domain.dimension()
    }

    /// The vertex's row in the data, unless it is a corner with no result yet.
    #[inline]
    pub fn row(&self, vertex: VertexId) -> Option<usize> {
        Some(self.rows[vertex.index()]).filter(|&row| row != NO_ROW).map(|row| row as usize)
    }

    #[inline]
    pub fn salt(&self, vertex: VertexId) -> u32 {
        self.keys[vertex.index()][0]
    }

    #[inline]
    pub fn curve_key(&self, vertex: VertexId) -> u32 {
        self.keys[vertex.index()][1]
    }

    #[inline]
    pub fn value(&self, vertex: VertexId) -> &[f64] {
        &self.values[vertex.index() * self.outputs..][..self.outputs]
    }

    /// The values of all vertices, row after row.
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// A component of a value, from 0 to 1 over its range, or NaN.
    #[inline]
    pub fn scaled(&self, vertex: VertexId, component: usize) -> f64 {
        self.scale.scaled(component, self.values[vertex.index() * self.outputs + component])
    }

    /// The number of results.
    pub fn len(&self) -> usize {
        self.rows.len() - self.missing_corners
    }

    #[inline]
    pub fn lacks_corners(&self) -> bool {
        self.missing_corners > 0
    }

    #[inline]
    pub fn is_on_hull(&self, vertex: VertexId) -> bool {
        self.on_hull.get(vertex.index()) == Some(&true)
    }

    /// Whether an edge or a cell lies in the boundary of a hull. Such a cell is a sliver that rounding has left there.
    #[inline]
    pub fn lies_in_hull(&self, vertices: &[VertexId]) -> bool {
        self.domain.hull().is_some_and(|hull| {
            let sum = |axis: usize| vertices.iter().map(|&vertex| self.mesh.point(vertex)[axis]).sum::<f64>();
            vertices.iter().all(|&vertex| self.is_on_hull(vertex))
                && hull.borders(
                    &point_from(self.dimension(), |axis| sum(axis) / vertices.len() as f64)[..self.dimension()],
                )
        })
    }

    /// The corners of each cell that has all its results and is no sliver.
    pub fn cells(&self) -> impl Iterator<Item = &[VertexId]> {
        let cells = self.mesh.cells().map(|cell| self.mesh.cell_vertices(cell));
        cells.filter(|corners| corners.iter().all(|&vertex| self.row(vertex).is_some()) && !self.lies_in_hull(corners))
    }

    /// From now on, keeps the edges up to date.
    #[inline]
    pub fn keep_graph(&mut self) {
        self.graph.get_or_insert_with(|| Graph::new(&self.mesh));
    }

    /// Panics unless [`Sample::keep_graph`] was called.
    #[inline]
    pub fn graph(&self) -> &Graph {
        self.graph.as_ref().expect("the graph is kept for all that need it")
    }

    /// Adds the result in `row`. Gives `None` if another result is within the lattice step.
    ///
    /// Errors: the mesh is at its budget.
    pub fn add(
        &mut self,
        place: &[f64],
        row: usize,
        value: &[f64],
        hint: Option<CellId>,
    ) -> Result<Option<Change>, DelaunayError> {
        let (vertex, inserted) = match self.mesh.insert(place, hint) {
            Ok(vertex) => (vertex, true),
            Err(DelaunayError::Duplicate(vertex)) if self.row(vertex).is_none() => (vertex, false),
            Err(DelaunayError::Duplicate(_)) => return Ok(None),
            Err(error) => return Err(error),
        };
        if inserted {
            self.extend_to_mesh();
            if let Some(graph) = &mut self.graph {
                graph.follow(&self.mesh, vertex);
            }
        }
        Ok(Some(Change { vertex, inserted, range_grew: self.set_result(vertex.index(), row, value) }))
    }

    /// Adds many results by triangulating afresh. Vertices keep their ids, cells do not.
    ///
    /// Errors: the mesh would pass its budget; nothing changes then.
    pub fn add_all(&mut self, data: &Samples, rows: Range<usize>) -> Result<(), DelaunayError> {
        let (dimension, old_count) = (self.dimension(), self.mesh.vertex_count());
        let (mut places, mut new_rows) = (self.mesh.points().to_vec(), Vec::with_capacity(rows.len()));
        for row in rows {
            if let Some(place) = self.domain.place(data.point(row)) {
                places.extend_from_slice(&place[..dimension]);
                new_rows.push(row);
            }
        }
        // Sorting finds the points that coincide, and puts neighbours near each other in memory.
        let place = |index: usize| &places[index * dimension..][..dimension];
        let mut order: Vec<(u32, usize)> =
            places.par_chunks_exact(dimension).enumerate().map(|(index, place)| (curve_key(place), index)).collect();
        order.par_sort_unstable_by(|a, b| {
            let by_place = || place(a.1).partial_cmp(place(b.1)).expect("places are finite");
            a.0.cmp(&b.0).then_with(by_place).then(a.1.cmp(&b.1))
        });
        let (mut points, mut results) = (self.mesh.points().to_vec(), Vec::with_capacity(new_rows.len()));
        for same in order.chunk_by(|a, b| a.0 == b.0 && place(a.1) == place(b.1)) {
            let first = same[0].1;
            if first >= old_count {
                results.push((points.len() / dimension, new_rows[first - old_count]));
                points.extend_from_slice(place(first));
            } else if same.len() > 1 && self.rows[first] == NO_ROW {
                results.push((first, new_rows[same[1].1 - old_count]));
            }
        }
        self.mesh = Triangulation::from_points(dimension, &points, self.options)?;
        self.graph = None;
        self.extend_to_mesh();
        for (vertex, row) in results {
            self.set_result(vertex, row, data.value(row));
        }
        Ok(())
    }

    #[inline]
    fn extend_to_mesh(&mut self) {
        let count = self.mesh.vertex_count();
        let points = (self.rows.len()..count).map(|vertex| self.mesh.point(VertexId::new(vertex)));
        if let Some(hull) = self.domain.hull() {
            self.on_hull.extend(points.clone().map(|point| hull.borders(point)));
        }
        self.keys.extend(points.map(|point| [salt(point), curve_key(point)]));
        self.rows.resize(count, NO_ROW);
        self.values.resize(count * self.outputs, f64::NAN);
    }

    /// Says whether a value range grew.
    #[inline]
    fn set_result(&mut self, vertex: usize, row: usize, value: &[f64]) -> bool {
        if self.lacks_corners() && vertex < self.domain.corners().len() {
            self.missing_corners -= 1;
        }
        self.rows[vertex] = row as u32;
        for (stored, &component) in self.values[vertex * self.outputs..].iter_mut().zip(value) {
            *stored = if component.is_finite() { component } else { f64::NAN };
        }
        self.scale.include(value)
    }
}
