//! Reading a triangulation.

use std::collections::HashSet;

use super::cells::state;
use super::points::check_rows;
use super::predicates::{PredicateCounts, Probe};
use super::walk::walk;
use super::{CellId, DelaunayError, Facet, Location, Neighbor, Triangulation, VertexId};

impl Triangulation {
    /// The number of coordinates of a point.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.points.dimension()
    }

    /// The number of vertices.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.points.len()
    }

    /// The coordinates of all vertices, row after row in the order of their numbers.
    #[inline]
    pub fn points(&self) -> &[f64] {
        self.points.flat()
    }

    /// The coordinates of a vertex.
    ///
    /// Panics if there is no such vertex.
    #[inline]
    pub fn point(&self, vertex: VertexId) -> &[f64] {
        self.points.row(vertex)
    }

    /// The number of cells, which is 0 until the vertices span the space.
    #[inline]
    pub fn cell_count(&self) -> usize {
        self.mesh.cells.finite_count
    }

    /// The length that an array needs to be indexed by [`CellId::index`]. It never shrinks.
    #[inline]
    pub fn cell_slots(&self) -> usize {
        self.mesh.cells.slots()
    }

    /// Whether the slot holds a cell at present.
    #[inline]
    pub fn contains_cell(&self, cell: CellId) -> bool {
        self.mesh.cells.is_finite(cell)
    }

    #[inline]
    #[track_caller]
    pub(super) fn assert_contains(&self, cell: CellId) {
        assert!(self.contains_cell(cell), "{cell:?} is not a cell of the triangulation");
    }

    /// All cells, in the order of their slots.
    pub fn cells(&self) -> impl Iterator<Item = CellId> {
        (0..self.cell_slots()).map(CellId::new).filter(|&cell| self.contains_cell(cell))
    }

    /// The `dimension + 1` vertices of a cell, positively oriented. Their order depends on how the cell came about.
    ///
    /// Panics if the cell is not [in the triangulation](Self::contains_cell).
    #[inline]
    #[track_caller]
    pub fn cell_vertices(&self, cell: CellId) -> &[VertexId] {
        self.assert_contains(cell);
        self.mesh.cells.vertices_of(cell)
    }

    /// What lies across the facet opposite `cell_vertices(cell)[corner]`, or `None` on the hull.
    ///
    /// Panics if the cell is not [in the triangulation](Self::contains_cell), or `corner` exceeds the dimension.
    #[inline]
    #[track_caller]
    pub fn neighbor(&self, cell: CellId, corner: usize) -> Option<Neighbor> {
        self.assert_contains(cell);
        let link = self.mesh.cells.links_of(cell)[corner];
        let opposite = self.mesh.cells.vertices_of(link.cell())[link.corner()];
        (opposite != VertexId::INFINITE).then_some(Neighbor { cell: link.cell(), opposite })
    }

    /// One cell that has `vertex` as a corner, in constant time. `None` if there are no cells or no such vertex.
    #[inline]
    pub fn incident_cell(&self, vertex: VertexId) -> Option<CellId> {
        (vertex.index() < self.mesh.incident.len().saturating_sub(1)).then(|| self.mesh.cell_at(vertex))
    }

    /// Replaces the contents of `cells` by all cells that have `vertex` as a corner.
    pub fn cells_around(&self, vertex: VertexId, cells: &mut Vec<CellId>) {
        /// Up to this many cells are searched faster than they are hashed.
        const FEW: usize = 96;
        cells.clear();
        cells.extend(self.incident_cell(vertex));
        let mut later_cells = HashSet::new();
        let mut done = 0;
        while let Some(&cell) = cells.get(done) {
            done += 1;
            for (&corner, link) in self.mesh.cells.vertices_of(cell).iter().zip(self.mesh.cells.links_of(cell)) {
                let next = link.cell();
                if corner != vertex
                    && self.contains_cell(next)
                    && !cells[..cells.len().min(FEW)].contains(&next)
                    && (cells.len() < FEW || later_cells.insert(next))
                {
                    cells.push(next);
                }
            }
        }
    }

    /// The facets of the convex hull.
    pub fn hull(&self) -> impl Iterator<Item = Facet> {
        let cells = &self.mesh.cells;
        let hull_cells = (0..cells.slots()).filter(|&slot| cells.states[slot] == state::HULL);
        hull_cells.filter_map(|slot| Some(cells.behind(CellId::new(slot))?.facet()))
    }

    /// Finds where `point` lies, by a walk from `hint`. A hint that is far away or no longer a cell only costs time.
    ///
    /// Errors: `point` is not `dimension` finite numbers.
    pub fn locate(&self, point: &[f64], hint: Option<CellId>) -> Result<Location, DelaunayError> {
        check_rows(self.dimension(), 1, point)?;
        if self.cell_count() == 0 {
            return Ok(self.find_vertex(point).map_or(Location::NoCells, Location::Vertex));
        }
        let (cells, start) = (&self.mesh.cells, self.start_near(point, hint));
        let counts = &mut PredicateCounts::default();
        Ok(with_dimension!(self.dimension(), {
            let mut probe = Probe::new(&point.as_chunks().0[0], &self.points, (&cells.vertices, &cells.links), counts);
            walk::<false, D, N>(&mut probe, start)
        }))
    }

    /// How often the insertions so far needed more than floating point.
    pub fn predicate_counts(&self) -> PredicateCounts {
        self.mesh.counts
    }
}
