//! The public type, and the ways to add points to it.

use std::hint::select_unpredictable;
use std::sync::OnceLock;

use super::buffers::prefetch;
use super::handles::Link;
use super::hints::HintTree;
use super::mesh::Mesh;
use super::points::{Points, check_rows};
use super::span::Span;
use super::{CellId, DelaunayError, MAX_DIMENSION, MIN_DIMENSION, VertexId, bulk};
use crate::Simd;

/// Up to this many vertices, a search without a hint does without the tree.
const FEW_VERTICES: usize = 300;
const MAX_VERTICES: usize = Link::MAX_SLOTS - 1;

/// The settings of a [`Triangulation`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[must_use]
pub struct TriangulationOptions {
    pub(super) max_cells: usize,
    pub(super) simd: Simd,
}

impl Default for TriangulationOptions {
    fn default() -> Self {
        Self { max_cells: usize::MAX, simd: Simd::detect() }
    }
}

impl TriangulationOptions {
    /// Refuses any point that would bring the number of cells above `max_cells`. By default there is no budget.
    pub fn with_max_cells(self, max_cells: usize) -> Self {
        Self { max_cells, ..self }
    }

    /// Uses this instruction set instead of the widest. No result depends on it.
    pub fn with_simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }
}

/// The Delaunay triangulation of a growing set of points in 2 to 8 dimensions.
///
/// Coordinates may be any finite numbers, and are taken exactly. No cell is flat, no vertex is strictly inside the
/// sphere of a cell, and the cells do not depend on the order of the points, even where many lie on one sphere.
///
/// ```
/// use sondage_kernels::delaunay::{Location, Triangulation, TriangulationOptions};
///
/// let square = [0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0];
/// let mut mesh = Triangulation::from_points(2, &square, TriangulationOptions::default())?;
/// let centre = mesh.insert(&[0.5, 0.5], None)?;
/// assert_eq!((mesh.removed().len(), mesh.created().len()), (2, 4));
///
/// let mut areas = Vec::new();
/// mesh.volumes(mesh.created(), &mut areas);
/// assert_eq!(areas, [0.25; 4]);
///
/// let Location::Cell(cell) = mesh.locate(&[0.5, 0.1], None)? else { unreachable!() };
/// assert!(mesh.cell_vertices(cell).contains(&centre));
/// # Ok::<(), sondage_kernels::delaunay::DelaunayError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Triangulation {
    pub(super) points: Points,
    pub(super) mesh: Mesh,
    /// Of use only until there are cells.
    span: Span,
    /// Built by the first search that needs it, so a caller who always has hints never pays for it.
    hints: OnceLock<HintTree>,
}

impl Triangulation {
    /// A triangulation without points.
    ///
    /// Errors: `dimension` is not from [`MIN_DIMENSION`] to [`MAX_DIMENSION`].
    pub fn new(dimension: usize, options: TriangulationOptions) -> Result<Self, DelaunayError> {
        if !(MIN_DIMENSION..=MAX_DIMENSION).contains(&dimension) {
            return Err(DelaunayError::Dimension { dimension });
        }
        let (points, mesh) = (Points::new(dimension, Vec::new()), Mesh::new(dimension, options));
        Ok(Self { points, mesh, span: Span::default(), hints: OnceLock::new() })
    }

    /// Triangulates rows of `dimension` coordinates, faster than inserting them one by one. Row `i` becomes vertex `i`.
    ///
    /// A large input is sorted on the threads of the current rayon pool.
    ///
    /// Errors: the dimension is not supported, a row is incomplete or not finite, two rows are equal, or the cells
    /// exceed the budget at any stage.
    pub fn from_points(dimension: usize, points: &[f64], options: TriangulationOptions) -> Result<Self, DelaunayError> {
        let mut this = Self::new(dimension, options)?;
        check_rows(dimension, points.len() / dimension, points)?;
        if points.len() / dimension > MAX_VERTICES {
            return Err(DelaunayError::Capacity);
        }
        for (row, point) in points.chunks_exact(dimension).enumerate() {
            let span = this.span_with(point).map_err(|error| match error {
                DelaunayError::Duplicate(twin) => DelaunayError::DuplicateRows { first: twin.index(), second: row },
                other => other,
            })?;
            if span.is_full(dimension) {
                this.load(points, &span)?;
                break;
            }
            this.span = span;
            this.record(point);
        }
        Ok(this)
    }

    /// Adds a point. [`removed`](Self::removed) and [`created`](Self::created) then tell what changed.
    ///
    /// The best `hint` is a cell whose sphere holds the point; one that is far away or no longer a cell only costs
    /// time. Without one, a search tree finds a start in logarithmic time.
    ///
    /// There are no cells while all points lie in one hyperplane. The first point off it creates them all.
    ///
    /// Errors: `point` is not `dimension` finite numbers or is a vertex already, or the cells would exceed the budget.
    /// The vertices and cells are then unchanged.
    pub fn insert(&mut self, point: &[f64], hint: Option<CellId>) -> Result<VertexId, DelaunayError> {
        self.mesh.forget_changes();
        check_rows(self.dimension(), 1, point)?;
        if self.cell_count() == 0 {
            return self.insert_without_cells(point);
        }
        let start = self.start_near(point, hint);
        with_dimension!(
            self.dimension(),
            self.mesh.insert::<D, N>(&self.points, &point.as_chunks().0[0], start, true)
        )?;
        Ok(self.record(point))
    }

    /// The cells that the last call of [`insert`](Self::insert) removed. Created cells may have their slots now.
    #[inline]
    pub fn removed(&self) -> &[CellId] {
        &self.mesh.removed
    }

    /// The corners that the [`removed`](Self::removed) cells had, `dimension + 1` for each.
    #[inline]
    pub fn removed_vertices(&self) -> &[VertexId] {
        &self.mesh.removed_vertices
    }

    /// The cells that the last call of [`insert`](Self::insert) created.
    #[inline]
    pub fn created(&self) -> &[CellId] {
        &self.mesh.created
    }

    /// The bytes that the triangulation has allocated, spare capacity included.
    pub fn memory_bytes(&self) -> usize {
        self.points.heap_bytes() + self.mesh.heap_bytes() + self.hints.get().map_or(0, HintTree::heap_bytes)
    }

    #[cold]
    fn insert_without_cells(&mut self, point: &[f64]) -> Result<VertexId, DelaunayError> {
        let span = self.span_with(point)?;
        if !span.is_full(self.dimension()) {
            self.span = span;
            return Ok(self.record(point));
        }
        self.load(&[self.points(), point].concat(), &span)?;
        for cell in self.cells().collect::<Vec<_>>() {
            self.mesh.created.push(cell);
        }
        Ok(VertexId::new(self.vertex_count() - 1))
    }

    /// The span that the vertices would have with one more, while there are no cells.
    fn span_with(&self, point: &[f64]) -> Result<Span, DelaunayError> {
        if let Some(twin) = self.find_vertex(point) {
            return Err(DelaunayError::Duplicate(twin));
        }
        if self.vertex_count() == MAX_VERTICES {
            return Err(DelaunayError::Capacity);
        }
        let mut span = self.span.clone();
        span.offer(&self.points, VertexId::new(self.vertex_count()), point);
        Ok(span)
    }

    /// Replaces everything by the triangulation of `coordinates`, unless that fails.
    fn load(&mut self, coordinates: &[f64], span: &Span) -> Result<(), DelaunayError> {
        (self.points, self.mesh) = bulk::load(self.dimension(), coordinates, &span.basis, self.mesh.options)?;
        self.hints.take();
        Ok(())
    }

    /// Stores the coordinates of the next vertex.
    fn record(&mut self, point: &[f64]) -> VertexId {
        let vertex = VertexId::new(self.vertex_count());
        self.points.push(point);
        if let Some(tree) = self.hints.get_mut() {
            tree.add(&self.points, vertex);
        }
        vertex
    }

    fn hint_tree(&self) -> Option<&HintTree> {
        (self.vertex_count() > FEW_VERTICES).then(|| self.hints.get_or_init(|| HintTree::new(&self.points)))
    }

    pub(super) fn find_vertex(&self, point: &[f64]) -> Option<VertexId> {
        let is_equal = |&vertex: &VertexId| self.point(vertex) == point;
        match self.hint_tree() {
            Some(tree) => tree.near(point).iter().copied().find(is_equal),
            None => (0..self.vertex_count()).map(VertexId::new).find(is_equal),
        }
    }

    /// A cell from which to walk to `point`. There must be cells.
    #[inline]
    pub(super) fn start_near(&self, point: &[f64], hint: Option<CellId>) -> CellId {
        hint.filter(|&cell| self.contains_cell(cell)).unwrap_or_else(|| {
            let latest = || VertexId::new(self.vertex_count() - 1);
            self.mesh.cell_at(self.hint_tree().map_or_else(latest, |tree| self.nearest(tree.near(point), point)))
        })
    }

    /// Reading all `vertices` takes little longer than reading one, and a step of the walk that it saves does not.
    fn nearest(&self, vertices: &[VertexId], point: &[f64]) -> VertexId {
        let mut nearest = (vertices[0], u64::MAX);
        for &vertex in vertices {
            prefetch(&self.mesh.incident, vertex.index_after_infinite());
            let distance: f64 = self.point(vertex).iter().zip(point).map(|(a, b)| (a - b) * (a - b)).sum();
            nearest = select_unpredictable(distance.to_bits() < nearest.1, (vertex, distance.to_bits()), nearest);
        }
        nearest.0
    }
}
