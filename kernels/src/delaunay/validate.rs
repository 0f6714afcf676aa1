//! Checking a triangulation against its definition.

use super::cells::state;
use super::handles::Link;
use super::predicates::{PredicateCounts, Probe, orientation};
use super::{CellId, Triangulation, VertexId};

/// A broken invariant, found by [`Triangulation::validate`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Defect {
    /// This cell and a neighbour do not agree on their shared facet.
    #[error("cell {} and a neighbour do not agree on their shared facet", .0.index())]
    Adjacency(CellId),
    /// This cell is flat or inside out.
    #[error("cell {} is flat or inside out", .0.index())]
    Orientation(CellId),
    /// A neighbour's vertex is inside this cell's sphere, or beyond this facet of the hull.
    #[error("vertex {} conflicts with cell {}", .1.index(), .0.index())]
    NotDelaunay(CellId, VertexId),
    /// This vertex is not a corner of the cell that is recorded for it.
    #[error("vertex {} is not a corner of its cell", .0.index())]
    Incidence(VertexId),
    /// The number of cells is not the recorded one.
    #[error("the number of cells is not the recorded one")]
    Count,
}

impl Triangulation {
    /// Checks that the cells fit together, are positively oriented, use every vertex and are locally Delaunay, and
    /// that the hull is convex. It takes about as long as building them, or some times longer.
    ///
    /// Errors: the first defect found, which would be a bug in this crate.
    pub fn validate(&self) -> Result<(), Defect> {
        let cells = &self.mesh.cells;
        if self.cells().count() != self.cell_count() {
            return Err(Defect::Count);
        }
        let is_live = |cell: &CellId| matches!(cells.states.get(cell.index()), Some(&(state::FINITE | state::HULL)));
        let live = || (0..cells.slots()).map(CellId::new).filter(is_live);
        for cell in live() {
            let fits = |(corner, link): (usize, &Link)| {
                is_live(&link.cell()) && self.share_facet(Link::new(cell, corner), *link)
            };
            if cells.is_finite(cell) == cells.behind(cell).is_some()
                || !cells.links_of(cell).iter().enumerate().all(fits)
            {
                return Err(Defect::Adjacency(cell));
            }
        }
        for (index, cell) in self.mesh.incident.iter().skip(1).enumerate() {
            if !is_live(cell) || !cells.vertices_of(*cell).contains(&VertexId::new(index)) {
                return Err(Defect::Incidence(VertexId::new(index)));
            }
        }
        live().try_for_each(|cell| with_dimension!(self.dimension(), self.check_geometry::<D, N>(cell)))
    }

    fn share_facet(&self, this: Link, other: Link) -> bool {
        let cells = &self.mesh.cells;
        let (ours, theirs) = (cells.vertices_of(this.cell()), cells.vertices_of(other.cell()));
        cells.links_of(other.cell()).get(other.corner()) == Some(&this)
            && !ours.contains(&theirs[other.corner()])
            && ours.iter().enumerate().all(|(corner, vertex)| theirs.contains(vertex) != (corner == this.corner()))
    }

    fn check_geometry<const D: usize, const N: usize>(&self, cell: CellId) -> Result<(), Defect> {
        let (cells, rows) = (&self.mesh.cells, self.points.rows::<D>());
        let counts = &mut PredicateCounts::default();
        let topology = (cells.vertices.as_slice(), cells.links.as_slice());
        if cells.is_finite(cell) {
            let corners: [&[f64]; N] = std::array::from_fn(|corner| self.point(cells.vertices_of(cell)[corner]));
            let probe = Probe::<D, N>::new(&rows[cells.vertices_of(cell)[0].index()], &self.points, topology, counts);
            let estimate = probe.refined_estimate::<false>(cell);
            let is_positive = estimate.weights[0] > probe.error(estimate.weight_scale) || orientation(&corners).is_gt();
            if !is_positive {
                return Err(Defect::Orientation(cell));
            }
        }
        for link in cells.links_of(cell) {
            let opposite = cells.vertices_of(link.cell())[link.corner()];
            // Two finite cells ask the same question of each other.
            let is_repeat = cells.is_finite(cell) && link.cell() < cell;
            if let Some(point) = rows.get(opposite.index())
                && !is_repeat
                && Probe::<D, N>::new(point, &self.points, topology, counts).conflicts(cell)
            {
                return Err(Defect::NotDelaunay(cell, opposite));
            }
        }
        Ok(())
    }
}
