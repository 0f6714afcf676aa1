//! Finding the cells that a new point destroys. Exact signs make them a star-shaped region, so nothing needs repair.

use pulp::WithSimd;

use super::CellId;
use super::buffers::{heap_bytes, prefetch, with_room};
use super::cells::state::{HULL, IN_CAVITY, SEEN};
use super::handles::Link;
use super::predicates::{MAX_LANES, Minors, Probe};
use crate::Simd;

/// The lists here are buffers with a separate length. An item is written whether it is wanted or not and only the
/// length depends on the test, because a branch on a conflict cannot be predicted.
#[derive(Clone, Debug, Default)]
pub struct Cavity {
    cells: Vec<CellId>,
    cell_count: usize,
    boundary: Vec<Link>,
    facet_count: usize,
    /// Whether any of the cells is a hull cell.
    pub changes_hull: bool,
    seen: Vec<CellId>,
    /// Hull cells that have the point in the plane of their facet, each with the cell behind it.
    coplanar: Vec<(CellId, CellId)>,
    crossings: Vec<Link>,
}

impl Cavity {
    /// The cells in conflict with the point.
    #[inline]
    pub fn cells(&self) -> &[CellId] {
        &self.cells[..self.cell_count]
    }

    /// The facets around them, each as a facet of the cell outside.
    #[inline]
    pub fn boundary(&self) -> &[Link] {
        &self.boundary[..self.facet_count]
    }

    /// Makes the cavity all of space outside `cell`.
    pub fn surround(&mut self, cell: CellId, corners: usize) {
        self.boundary = (0..corners).map(|corner| Link::new(cell, corner)).collect();
        (self.cell_count, self.facet_count, self.changes_hull) = (0, corners, true);
    }

    /// Finds the cavity, given one cell of it. `states` ends as it began.
    #[inline]
    pub fn find<const D: usize, const N: usize>(
        &mut self,
        probe: &mut Probe<D, N>,
        states: &mut [u8],
        first: CellId,
        simd: Simd,
    ) {
        if const { D == 2 } {
            self.branch_out(probe, first);
        } else {
            simd.dispatch(Flood { cavity: self, probe, states, first });
        }
    }

    /// In the plane the cells of a cavity form a tree, so the search needs no marks. It has too few tests at a time
    /// to fill a SIMD vector.
    #[inline]
    fn branch_out<const D: usize, const N: usize>(&mut self, probe: &mut Probe<D, N>, first: CellId) {
        const BATCH: usize = 32;
        self.changes_hull = probe.vertices[first.index()].contains(&super::VertexId::INFINITE);
        with_room(&mut self.cells, 1)[0] = first;
        with_room(&mut self.crossings, N)[..N].copy_from_slice(&probe.links[first.index()]);
        // Each cell after the first adds two facets to cross, and each facet crossed is a cell or on the boundary.
        let (mut crossed, mut count) = (0, 1);
        while crossed <= 2 * count {
            let end = crossed + BATCH;
            let cells = with_room(&mut self.cells, end + 1);
            let (boundary, crossings) =
                (with_room(&mut self.boundary, end), with_room(&mut self.crossings, 2 * end + 3));
            while crossed <= 2 * count && crossed < end {
                let link = crossings[crossed];
                let (cell, links) = (link.cell(), &probe.links[link.cell().index()]);
                let onward = [links[[1, 2, 0][link.corner()]], links[[2, 0, 1][link.corner()]]];
                onward.iter().for_each(|&link| probe.prefetch(link));
                let conflict = match probe.estimate(cell) {
                    Some(estimate) if estimate.power.abs() > probe.error(estimate.power_scale) => estimate.power > 0.0,
                    estimate => {
                        let conflict = probe.conflicts(cell);
                        self.changes_hull |= conflict && estimate.is_none();
                        conflict
                    }
                };
                crossings[2 * count + 1..][..2].copy_from_slice(&onward);
                (cells[count], boundary[crossed + 1 - count]) = (cell, link);
                count += usize::from(conflict);
                crossed += 1;
            }
        }
        (self.cell_count, self.facet_count) = (count, count + 2);
    }

    pub fn heap_bytes(&self) -> usize {
        let results = heap_bytes(&self.cells) + heap_bytes(&self.boundary);
        results + heap_bytes(&self.seen) + heap_bytes(&self.coplanar) + heap_bytes(&self.crossings)
    }
}

/// A search in breadth that tests [`MAX_LANES`] cells at a time on every instruction set, so that the order of the
/// cells does not depend on it.
struct Flood<'a, 'p, const D: usize, const N: usize> {
    cavity: &'a mut Cavity,
    probe: &'a mut Probe<'p, D, N>,
    states: &'a mut [u8],
    first: CellId,
}

impl<const D: usize, const N: usize> WithSimd for Flood<'_, '_, D, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Self { cavity, probe, states, first } = self;
        let (links, mut minors) = (probe.links, Minors::new(simd));
        with_room(&mut cavity.seen, 1)[0] = first;
        states[first.index()] |= SEEN;
        let (mut batch, mut conflicts) = (0, 1u32);
        let (mut tested, mut seen_count, mut count, mut kinds) = (1, 1, 0, 0);
        loop {
            let seen = with_room(&mut cavity.seen, seen_count + MAX_LANES * (N + 1));
            let cells = with_room(&mut cavity.cells, count + MAX_LANES);
            while conflicts != 0 {
                let cell = seen[batch + conflicts.trailing_zeros() as usize];
                conflicts &= conflicts - 1;
                cells[count] = cell;
                count += 1;
                kinds |= states[cell.index()];
                states[cell.index()] |= IN_CAVITY;
                for link in links[cell.index()] {
                    let state = &mut states[link.cell().index()];
                    seen[seen_count] = link.cell();
                    seen_count += usize::from(*state & SEEN == 0);
                    *state |= SEEN;
                    prefetch(links, link.cell().index());
                }
            }
            if tested == seen_count {
                break;
            }
            (batch, tested) = (tested, seen_count.min(tested + MAX_LANES));
            let mut next = batch;
            while next < tested {
                let cells = &seen[next..next + S::F64_LANES];
                let bits = probe.conflict_bits((simd, &mut minors), cells, tested - next, &mut cavity.coplanar);
                conflicts |= bits << (next - batch);
                next += S::F64_LANES;
            }
        }
        // The search need not go on from these: without them the cavity is that of a point just inside the hull,
        // which is connected too.
        for (cell, behind) in cavity.coplanar.drain(..) {
            if states[behind.index()] & IN_CAVITY != 0 {
                with_room(&mut cavity.cells, count + 1)[count] = cell;
                count += 1;
                kinds |= HULL;
                states[cell.index()] |= IN_CAVITY;
            }
        }

        let (boundary, mut facets) = (with_room(&mut cavity.boundary, count * N), 0);
        for cell in &cavity.cells[..count] {
            for link in links[cell.index()] {
                boundary[facets] = link;
                facets += usize::from(states[link.cell().index()] & IN_CAVITY == 0);
            }
        }
        for cell in &cavity.seen[..seen_count] {
            states[cell.index()] &= !(SEEN | IN_CAVITY);
        }
        (cavity.cell_count, cavity.facet_count, cavity.changes_hull) = (count, facets, kinds & HULL != 0);
    }
}
