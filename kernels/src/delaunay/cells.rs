//! The topology: which vertices and neighbours each cell has. It knows nothing of coordinates.
//!
//! Each facet of the hull is joined to the infinite vertex by a *hull cell*, so every facet has a cell on both sides.

use super::buffers::{heap_bytes, reserve_tightly};
use super::handles::Link;
use super::{CellId, VertexId};

/// The values of a slot's state byte.
pub mod state {
    pub const FINITE: u8 = 0;
    pub const HULL: u8 = 1;
    pub const FREE: u8 = 2;
    /// A flag that is set only during an insertion: the search has reached the cell.
    pub const SEEN: u8 = 4;
    /// A flag that is set only during an insertion: the cell is in the cavity.
    pub const IN_CAVITY: u8 = 8;
}

/// Slots are added this many at a time, or more, so that most insertions find enough of them free.
const SLOT_BATCH: usize = 64;

#[derive(Clone, Debug)]
pub struct Cells {
    corners: usize,
    /// `corners` vertices for each slot, positively oriented.
    pub vertices: Vec<VertexId>,
    /// For each of those, the other side of the facet opposite it.
    pub links: Vec<Link>,
    pub states: Vec<u8>,
    free: Vec<CellId>,
    pub finite_count: usize,
}

impl Cells {
    pub fn new(corners: usize) -> Self {
        Self { corners, vertices: Vec::new(), links: Vec::new(), states: Vec::new(), free: Vec::new(), finite_count: 0 }
    }

    #[inline]
    pub fn slots(&self) -> usize {
        self.states.len()
    }

    #[inline]
    pub fn is_finite(&self, cell: CellId) -> bool {
        self.states.get(cell.index()) == Some(&state::FINITE)
    }

    #[inline]
    pub fn vertices_of(&self, cell: CellId) -> &[VertexId] {
        &self.vertices[cell.index() * self.corners..][..self.corners]
    }

    #[inline]
    pub fn links_of(&self, cell: CellId) -> &[Link] {
        &self.links[cell.index() * self.corners..][..self.corners]
    }

    /// The facet that a hull cell rests on, as a facet of the finite cell behind it. `None` for a finite cell.
    #[inline]
    pub fn behind(&self, cell: CellId) -> Option<Link> {
        let corner = self.vertices_of(cell).iter().position(|&vertex| vertex == VertexId::INFINITE)?;
        Some(self.links_of(cell)[corner])
    }

    /// `cell` if it is finite, or else the finite cell behind it.
    #[inline]
    pub fn finite_at(&self, cell: CellId) -> CellId {
        self.behind(cell).map_or(cell, Link::cell)
    }

    /// Whether `created` cells can take the place of `removed` ones.
    #[inline]
    pub fn can_replace(&self, removed: usize, created: usize) -> bool {
        self.slots() - self.free.len() - removed + created + SLOT_BATCH <= Link::MAX_SLOTS
    }

    /// Gives up the slots `old` and adds `count` slots to `new`, for the caller to fill.
    #[inline]
    pub fn exchange(&mut self, old: &[CellId], count: usize, new: &mut Vec<CellId>) {
        let (kept, spare) = old.split_at(count.min(old.len()));
        for &cell in spare {
            self.states[cell.index()] = state::FREE;
            self.free.push(cell);
        }
        let missing = count - kept.len();
        if self.free.len() < missing {
            self.add_slots(missing - self.free.len() + SLOT_BATCH);
        }
        new.extend_from_slice(kept);
        new.extend(self.free.drain(self.free.len() - missing..));
    }

    fn add_slots(&mut self, count: usize) {
        let (old, new) = (self.slots(), self.slots() + count);
        self.reserve(count);
        self.vertices.resize(new * self.corners, VertexId::INFINITE);
        self.links.resize(new * self.corners, Link::default());
        self.states.resize(new, state::FREE);
        self.free.extend((old..new).rev().map(CellId::new));
    }

    pub fn reserve(&mut self, slots: usize) {
        reserve_tightly(&mut self.vertices, slots * self.corners);
        reserve_tightly(&mut self.links, slots * self.corners);
        reserve_tightly(&mut self.states, slots);
    }

    pub fn heap_bytes(&self) -> usize {
        heap_bytes(&self.vertices) + heap_bytes(&self.links) + heap_bytes(&self.states) + heap_bytes(&self.free)
    }
}
