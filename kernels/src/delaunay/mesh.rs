//! The cells of points that span the space, and the insertion of one more point.

use super::buffers::{List, heap_bytes, reserve_tightly};
use super::cavity::Cavity;
use super::cells::{Cells, state};
use super::handles::Link;
use super::points::Points;
use super::predicates::{PredicateCounts, Probe, exact_signs};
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
    pub removed: List<CellId>,
    /// The corners that those cells had.
    pub removed_vertices: Vec<VertexId>,
    /// The finite cells that the last insertion created.
    pub created: List<CellId>,
    cavity: Cavity,
    ridges: Ridges,
}

impl Mesh {
    pub fn new(dim: usize, options: TriangulationOptions) -> Self {
        Self {
            cells: Cells::new(dim + 1),
            incident: Vec::new(),
            counts: PredicateCounts::default(),
            options,
            removed: List::default(),
            removed_vertices: Vec::new(),
            created: List::default(),
            cavity: Cavity::default(),
            ridges: Ridges::default(),
        }
    }

    /// Makes the first cell and its hull from the first `N` points, which must span the space.
    pub fn start<const D: usize, const N: usize>(&mut self, points: &Points) -> Result<CellId, DelaunayError> {
        self.check_budget(1)?;
        let mut vertices: [VertexId; N] = std::array::from_fn(VertexId::new);
        let corners = vertices.map(|vertex| points.row(vertex));
        if exact_signs(&corners, corners[0]).weights[0].is_lt() {
            vertices.swap(0, 1);
        }
        self.cells.ensure_free(1);
        let first = self.cells.free.pop().expect("a slot was just freed");
        self.cells.vertices.as_chunks_mut().0[first.index()] = vertices;
        self.cells.states[first.index()] = state::FINITE;
        self.cells.finite_count = 1;
        self.incident.resize(N + 1, first);
        for corner in (0..N).rev() {
            self.cavity.boundary.push(Link::new(first, corner));
        }
        self.build_star::<N>(VertexId::INFINITE, true);
        Ok(first)
    }

    /// Makes `point` the next vertex, searching from the finite cell `start`. Changes no cell on an error.
    #[inline(never)]
    pub fn insert<const D: usize, const N: usize>(
        &mut self,
        points: &Points,
        point: &[f64; D],
        start: CellId,
    ) -> Result<VertexId, DelaunayError> {
        let cells = &mut self.cells;
        let mut probe = Probe::<D, N>::new(point, points, (&cells.vertices, &cells.links), &mut self.counts);
        let first = match walk::<true, D, N>(&mut probe, &cells.states, start) {
            Location::Cell(cell) => cell,
            Location::Outside(facet) => probe.links[facet.cell.index()][facet.corner].cell(),
            Location::Vertex(vertex) => return Err(DelaunayError::Duplicate(vertex)),
            Location::NoCells => unreachable!("the walk began in a cell"),
        };
        self.cavity.find(&mut probe, &mut cells.states, first, self.options.simd);

        let Cavity { cells: doomed, boundary, .. } = &self.cavity;
        let removed = doomed.iter().filter(|&&cell| cells.is_finite(cell)).count();
        let changes_hull = removed < doomed.len();
        let is_finite = |link: &&Link| {
            let mut vertices = cells.vertices.as_chunks::<N>().0[link.cell().index()];
            vertices[link.corner()] = VertexId::default();
            !vertices.contains(&VertexId::INFINITE)
        };
        let created = if changes_hull { boundary.iter().filter(is_finite).count() } else { boundary.len() };
        let finite_count = cells.finite_count - removed + created;
        if !cells.can_replace(doomed.len(), boundary.len()) {
            return Err(DelaunayError::Capacity);
        }
        self.check_budget(finite_count)?;

        self.cells.finite_count = finite_count;
        self.remove_cavity::<N>();
        let vertex = VertexId::new(self.incident.len() - 1);
        reserve_tightly(&mut self.incident, 1);
        self.incident.push(first);
        self.build_star::<N>(vertex, changes_hull);
        Ok(vertex)
    }

    #[inline]
    fn check_budget(&self, finite_count: usize) -> Result<(), DelaunayError> {
        let max_cells = self.options.max_cells;
        if finite_count > max_cells { Err(DelaunayError::CellBudget { max_cells }) } else { Ok(()) }
    }

    #[inline]
    fn remove_cavity<const N: usize>(&mut self) {
        let (doomed, states) = (&*self.cavity.cells, &mut *self.cells.states);
        self.removed.append(doomed.len(), |removed| {
            for &cell in doomed {
                removed.push_if(cell, std::mem::replace(&mut states[cell.index()], state::FREE) == state::FINITE);
            }
        });
        let vertices = self.cells.vertices.as_chunks::<N>().0;
        for cell in self.removed.iter() {
            self.removed_vertices.extend_from_slice(&vertices[cell.index()]);
        }
        self.cells.free.extend_from_slice(doomed);
    }

    /// Joins `apex` to each facet of the cavity's boundary. Hull cells can arise only if `changes_hull`.
    #[inline]
    fn build_star<const N: usize>(&mut self, apex: VertexId, changes_hull: bool) {
        let boundary = &*self.cavity.boundary;
        self.cells.ensure_free(boundary.len());
        let Cells { vertices, links, states, free, .. } = &mut self.cells;
        let (vertices, links) = (vertices.as_chunks_mut::<N>().0, links.as_chunks_mut::<N>().0);
        let (states, incident) = (states.as_mut_slice(), self.incident.as_mut_slice());
        let still_free = free.len() - boundary.len();
        let star = &free[still_free..];
        self.created.append(star.len(), |created| {
            for (&cell, &outside) in star.iter().zip(boundary) {
                let order = &const { &mirrored_orders::<N>() }[outside.corner()];
                let mut corners = [apex; N];
                for corner in 1..N {
                    corners[corner] = vertices[outside.cell().index()][usize::from(order[corner])];
                    incident[corners[corner].index_after_infinite()] = cell;
                }
                let is_hull = changes_hull && corners.contains(&VertexId::INFINITE);
                vertices[cell.index()] = corners;
                states[cell.index()] = if is_hull { state::HULL } else { state::FINITE };
                links[cell.index()][0] = outside;
                links[outside.cell().index()][outside.corner()] = Link::new(cell, 0);
                created.push_if(cell, !is_hull);
            }
        });
        incident[apex.index_after_infinite()] = star[0];
        self.ridges.link(star, vertices, links);
        free.truncate(still_free);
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
        let changes = self.removed.heap_bytes() + heap_bytes(&self.removed_vertices) + self.created.heap_bytes();
        self.cells.heap_bytes() + heap_bytes(&self.incident) + scratch + changes
    }
}

/// For each corner, an odd permutation that brings it to the front. A point across the facet opposite that corner,
/// put in its place, then gives a positively oriented cell.
const fn mirrored_orders<const N: usize>() -> [[u8; N]; N] {
    let mut orders = [[0; N]; N];
    let mut corner = 0;
    while corner < N {
        let mut place = 0;
        while place < N {
            orders[corner][place] = place as u8;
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
