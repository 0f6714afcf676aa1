//! The names of vertices, cells and facets.

/// An index that is too large stays so, and names nothing.
#[inline]
const fn narrow(index: usize) -> u32 {
    if index < u32::MAX as usize { index as u32 } else { u32::MAX - 1 }
}

/// A vertex. Vertices are numbered from 0 in the order of insertion, and stay valid for good.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(u32);

impl VertexId {
    /// The symbolic vertex that each hull facet is joined to.
    pub(super) const INFINITE: Self = Self(u32::MAX);

    /// The vertex that was inserted after `index` others.
    #[inline]
    pub const fn new(index: usize) -> Self {
        Self(narrow(index))
    }

    /// The number of vertices inserted before this one.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The place in an array that has the infinite vertex first.
    #[inline]
    pub(super) const fn index_after_infinite(self) -> usize {
        self.0.wrapping_add(1) as usize
    }
}

/// The slot of a cell. An insertion that removes the cell may give the slot to another at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId(u32);

impl CellId {
    /// The cell in slot `index`.
    #[inline]
    pub const fn new(index: usize) -> Self {
        Self(narrow(index))
    }

    /// The slot, which is below [`cell_slots`](super::Triangulation::cell_slots) and so can index a side array.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// The facet of `cell` that lies opposite one of its corners.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Facet {
    /// The cell that has the facet.
    pub cell: CellId,
    /// The position, among the cell's vertices, of the one that is not on the facet.
    pub corner: usize,
}

/// What lies across a facet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Neighbor {
    /// The cell on the other side.
    pub cell: CellId,
    /// Its vertex that is not on the facet.
    pub opposite: VertexId,
}

/// Where a point lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    /// In this cell or on its boundary, but not on a vertex.
    Cell(CellId),
    /// On this vertex.
    Vertex(VertexId),
    /// Outside the hull, strictly beyond this facet of it.
    Outside(Facet),
    /// On no vertex, and there are no cells because the vertices do not span the space.
    NoCells,
}

/// A facet packed into one word, so that a step to a neighbour also gives the way back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Link(u32);

impl Link {
    const CORNER_BITS: u32 = 4;
    pub const MAX_SLOTS: usize = 1 << (u32::BITS - Self::CORNER_BITS);

    #[inline]
    pub fn new(cell: CellId, corner: usize) -> Self {
        Self(cell.0 << Self::CORNER_BITS | corner as u32)
    }

    #[inline]
    pub fn cell(self) -> CellId {
        CellId(self.0 >> Self::CORNER_BITS)
    }

    #[inline]
    pub fn corner(self) -> usize {
        (self.0 % (1 << Self::CORNER_BITS)) as usize
    }

    #[inline]
    pub fn facet(self) -> Facet {
        Facet { cell: self.cell(), corner: self.corner() }
    }
}
