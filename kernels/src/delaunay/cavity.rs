//! Finding the cells that a new point destroys. Exact signs make them a star-shaped region, so nothing needs repair.

use super::CellId;
use super::buffers::{List, heap_bytes};
use super::cells::state::{IN_CAVITY, SEEN};
use super::handles::Link;
use super::predicates::Probe;
use crate::Simd;

#[derive(Clone, Debug, Default)]
pub struct Cavity {
    /// The cells in conflict with the point.
    pub cells: List<CellId>,
    /// The facets around them, each as a facet of the cell outside. In the plane they go round anticlockwise.
    pub boundary: List<Link>,
    seen: List<CellId>,
    answers: Vec<bool>,
    stack: Vec<Link>,
}

impl Cavity {
    /// Finds the cavity, given one cell of it. `states` ends as it began.
    #[inline]
    pub fn find<const D: usize, const N: usize>(
        &mut self,
        probe: &mut Probe<D, N>,
        states: &mut [u8],
        first: CellId,
        simd: Simd,
    ) {
        self.cells.clear();
        self.boundary.clear();
        self.cells.push(first);
        if const { D == 2 } { self.go_round(probe, first) } else { self.flood(probe, states, first, simd) }
    }

    /// In the plane the cells of a cavity form a tree, so a search in depth needs no marks and meets the boundary in
    /// order.
    #[inline]
    fn go_round<const D: usize, const N: usize>(&mut self, probe: &mut Probe<D, N>, first: CellId) {
        self.stack.extend(probe.links[first.index()].iter().rev());
        while let Some(mut link) = self.stack.pop() {
            while probe.conflicts(link.cell()) {
                self.cells.push(link.cell());
                let links = &probe.links[link.cell().index()];
                self.stack.push(links[(link.corner() + 2) % 3]);
                link = links[(link.corner() + 1) % 3];
            }
            self.boundary.push(link);
        }
    }

    /// Spreads layer by layer, so that each layer's tests can share SIMD vectors.
    #[inline]
    fn flood<const D: usize, const N: usize>(
        &mut self,
        probe: &mut Probe<D, N>,
        states: &mut [u8],
        first: CellId,
        simd: Simd,
    ) {
        let links = probe.links;
        self.seen.clear();
        self.seen.push(first);
        states[first.index()] |= SEEN | IN_CAVITY;
        let mut spread = 0;
        while spread < self.cells.len() {
            let (layer, tested) = (&self.cells[spread..], self.seen.len());
            spread += layer.len();
            self.seen.append(layer.len() * N, |seen| {
                for cell in layer {
                    for link in links[cell.index()] {
                        let state = &mut states[link.cell().index()];
                        seen.push_if(link.cell(), *state & SEEN == 0);
                        *state |= SEEN;
                    }
                }
            });
            let candidates = &self.seen[tested..];
            if self.answers.len() < candidates.len() {
                self.answers.resize(candidates.len(), false);
            }
            probe.conflicts_each(simd, candidates, &mut self.answers);
            self.cells.append(candidates.len(), |cells| {
                for (&cell, &conflict) in candidates.iter().zip(&self.answers) {
                    cells.push_if(cell, conflict);
                    states[cell.index()] |= u8::from(conflict) * IN_CAVITY;
                }
            });
        }
        self.boundary.append(self.cells.len() * N, |boundary| {
            for cell in self.cells.iter() {
                for link in links[cell.index()] {
                    boundary.push_if(link, states[link.cell().index()] & IN_CAVITY == 0);
                }
            }
        });
        for cell in self.seen.iter() {
            states[cell.index()] &= !(SEEN | IN_CAVITY);
        }
    }

    pub fn heap_bytes(&self) -> usize {
        let lists = self.cells.heap_bytes() + self.boundary.heap_bytes() + self.seen.heap_bytes();
        lists + heap_bytes(&self.answers) + heap_bytes(&self.stack)
    }
}
