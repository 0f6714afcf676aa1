//! The cells of points that span the space, and the insertion of one more point.

use super::buffers::{heap_bytes, reserve_tightly};
use super::cavity::Cavity;
use super::cells::{Cells, state};
use super::handles::Link;
use super::points::Points;
use super::predicates::{PredicateCounts, Probe, orientation};
use super::ridges::Ridges;
use super::walk::walk;
use super::{CellId, DelaunayError, Location, TriangulationOptions, VertexId};

#[derive(Clone, Debug)]
pub struct Mesh {
    pub cells: Cells,
    /// One cell at each vertex, finite or not, by [`VertexId::index_after_infinite`].
    pub incident: Vec<CellId>,
    pub counts: PredicateCounts,
    pub options: TriangulationOptions,
    /// The finite cells that the last insertion removed.
    pub removed: Vec<CellId>,
    /// The corners that those cells had.
    pub removed_vertices: Vec<VertexId>,
    /// The finite cells that the last insertion created.
    pub created: Vec<CellId>,
    cavity: Cavity,
    ridges: Ridges,
}

impl Mesh {
    pub fn new(dimension: usize, options: TriangulationOptions) -> Self {
        Self {
            cells: Cells::new(dimension + 1),
            incident: Vec::new(),
            counts: PredicateCounts::default(),
            options,
            removed: Vec::new(),
            removed_vertices: Vec::new(),
            created: Vec::new(),
            cavity: Cavity::default(),
            ridges: Ridges::default(),
        }
    }

    /// Makes the first cell and its hull from the first `N` points, which must span the space.
    pub fn start<const D: usize, const N: usize>(&mut self, points: &Points) -> Result<CellId, DelaunayError> {
        self.check_budget(1)?;
        let mut vertices: [VertexId; N] = std::array::from_fn(VertexId::new);
        if orientation(&vertices.map(|vertex| points.row(vertex))).is_lt() {
            vertices.swap(0, 1);
        }
        self.cells.exchange(&[], 1, &mut self.created);
        let first = self.created.remove(0);
        self.cells.vertices.as_chunks_mut().0[first.index()] = vertices;
        self.cells.states[first.index()] = state::FINITE;
        self.cells.finite_count = 1;
        self.incident.resize(N + 1, first);
        self.cavity.surround(first, N);
        self.build_star::<N>(VertexId::INFINITE);
        Ok(first)
    }

    /// Makes `point` the next vertex, searching from the finite cell `start`. Changes no cell on an error.
    ///
    /// The lists of removed cells and vertices are filled only on request.
    #[inline(never)]
    pub fn insert<const D: usize, const N: usize>(
        &mut self,
        points: &Points,
        point: &[f64; D],
        start: CellId,
        list_removed: bool,
    ) -> Result<(), DelaunayError> {
        let cells = &mut self.cells;
        let mut probe = Probe::<D, N>::new(point, points, (&cells.vertices, &cells.links), &mut self.counts);
        let first = match walk::<true, D, N>(&mut probe, start) {
            Location::Cell(cell) => cell,
            Location::Outside(facet) => probe.links[facet.cell.index()][facet.corner].cell(),
            Location::Vertex(vertex) => return Err(DelaunayError::Duplicate(vertex)),
            Location::NoCells => unreachable!("the walk began in a cell"),
        };
        self.cavity.find(&mut probe, &mut cells.states, first, self.options.simd);

        if !cells.can_replace(self.cavity.cells().len(), self.cavity.boundary().len()) {
            return Err(DelaunayError::Capacity);
        }
        let finite_count = self.finite_count_after::<N>();
        self.check_budget(finite_count)?;

        self.cells.finite_count = finite_count;
        if list_removed {
            self.list_removed::<N>();
        }
        let vertex = VertexId::new(self.incident.len() - 1);
        reserve_tightly(&mut self.incident, 1);
        self.incident.push(first);
        self.build_star::<N>(vertex);
        Ok(())
    }

    /// The number of finite cells once the cavity is filled.
    #[inline]
    fn finite_count_after<const N: usize>(&self) -> usize {
        let (cells, doomed, boundary) = (&self.cells, self.cavity.cells(), self.cavity.boundary());
        if !self.cavity.changes_hull {
            return cells.finite_count - doomed.len() + boundary.len();
        }
        let vertices = cells.vertices.as_chunks::<N>().0;
        let is_finite = |facet: &&Link| {
            cells.is_finite(facet.cell()) | (vertices[facet.cell().index()][facet.corner()] == VertexId::INFINITE)
        };
        let removed = doomed.iter().filter(|&&cell| cells.is_finite(cell)).count();
        cells.finite_count - removed + boundary.iter().filter(is_finite).count()
    }

    #[inline]
    fn check_budget(&self, finite_count: usize) -> Result<(), DelaunayError> {
        let max_cells = self.options.max_cells;
        if finite_count > max_cells { Err(DelaunayError::CellBudget { max_cells }) } else { Ok(()) }
    }

    #[inline]
    fn list_removed<const N: usize>(&mut self) {
        self.removed.extend_from_slice(self.cavity.cells());
        if self.cavity.changes_hull {
            self.removed.retain(|&cell| self.cells.is_finite(cell));
        }
        let vertices = self.cells.vertices.as_chunks::<N>().0;
        self.removed_vertices.extend(self.removed.iter().flat_map(|cell| vertices[cell.index()]));
    }

    /// Replaces the cavity by cells that join `apex` to each facet of its boundary.
    #[inline]
    fn build_star<const N: usize>(&mut self, apex: VertexId) {
        let (boundary, changes_hull) = (self.cavity.boundary(), self.cavity.changes_hull);
        self.cells.exchange(self.cavity.cells(), boundary.len(), &mut self.created);
        let Cells { vertices, links, states, .. } = &mut self.cells;
        let (vertices, links) = (vertices.as_chunks_mut::<N>().0, links.as_chunks_mut::<N>().0);
        let (states, star) = (states.as_mut_slice(), self.created.as_slice());
        for (&cell, &outside) in star.iter().zip(boundary) {
            let order = &const { &mirrored_orders::<N>() }[outside.corner()];
            let mut corners = [apex; N];
            for corner in 1..N {
                corners[corner] = vertices[outside.cell().index()][order[corner]];
            }
            let is_hull =
                changes_hull && corners.iter().fold(false, |any, &vertex| any | (vertex == VertexId::INFINITE));
            vertices[cell.index()] = corners;
            states[cell.index()] = if is_hull { state::HULL } else { state::FINITE };
            links[cell.index()][0] = outside;
            links[outside.cell().index()][outside.corner()] = Link::new(cell, 0);
        }
        self.ridges.link(star, vertices, links, &mut self.incident);
        self.incident[apex.index_after_infinite()] = star[0];
        if changes_hull {
            self.created.retain(|cell| states[cell.index()] == state::FINITE);
        }
    }

    /// Empties the report of what changed, as must be done before each insertion.
    #[inline]
    pub fn forget_changes(&mut self) {
        self.removed.clear();
        self.removed_vertices.clear();
        self.created.clear();
    }

    /// A finite cell at `vertex`.
    #[inline]
    pub fn cell_at(&self, vertex: VertexId) -> CellId {
        self.cells.finite_at(self.incident[vertex.index_after_infinite()])
    }

    pub fn heap_bytes(&self) -> usize {
        let scratch = self.cavity.heap_bytes() + self.ridges.heap_bytes();
        let changes = heap_bytes(&self.removed) + heap_bytes(&self.removed_vertices) + heap_bytes(&self.created);
        self.cells.heap_bytes() + heap_bytes(&self.incident) + scratch + changes
    }
}

/// For each corner, an odd permutation that brings it to the front. A point across the facet opposite that corner,
/// put in its place, then gives a positively oriented cell.
const fn mirrored_orders<const N: usize>() -> [[usize; N]; N] {
    let mut orders = [[0; N]; N];
    let mut corner = 0;
    while corner < N {
        let mut place = 0;
        while place < N {
            orders[corner][place] = place;
            place += 1;
        }
        if corner == 0 {
            orders[0].swap(1, 2)
        } else {
            orders[corner].swap(0, corner)
        }
        corner += 1;
    }
    orders
}
