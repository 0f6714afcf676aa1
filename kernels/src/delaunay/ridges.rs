//! Linking the cells of a new star to each other. All have the apex at corner 0, and two are neighbours when their
//! bases share a ridge.

use std::hint::select_unpredictable;

use super::buffers::{heap_bytes, with_room};
use super::handles::Link;
use super::{CellId, VertexId};

/// A ridge that one side has announced. A tag of 0 marks an empty entry.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    tag: u32,
    link: Link,
}

/// In space, a star of up to this many cells numbers their corners in one byte.
const SMALL_STAR: usize = 64;
/// From this many slots on, the table for that, of 64 kB, is no longer most of a mesh's memory.
const LARGE_MESH: usize = 2048;

#[derive(Clone, Debug, Default)]
pub struct Ridges {
    table: Vec<Entry>,
    /// For a small star in space: the corner opposite each directed edge, by the labels of its ends.
    edges: Vec<u8>,
}

impl Ridges {
    /// Sets all links of the cells of `star` but those at corner 0, and an `incident` cell for each base vertex.
    #[inline]
    pub fn link<const N: usize>(
        &mut self,
        star: &[CellId],
        vertices: &[[VertexId; N]],
        links: &mut [[Link; N]],
        incident: &mut [CellId],
    ) {
        if const { N == 3 } {
            return link_ring(star, vertices, links, incident);
        }
        if const { N == 4 } && star.len() <= SMALL_STAR && vertices.len() >= LARGE_MESH {
            self.link_by_edges(star, vertices, links, incident);
        } else {
            let mut seed = 1;
            while !self.link_by_hash(star, vertices, links, |vertex| scramble(vertex, seed)) {
                seed += 1;
            }
        }
        for &cell in star {
            for vertex in &vertices[cell.index()][1..] {
                incident[vertex.index_after_infinite()] = cell;
            }
        }
    }

    /// In space each directed edge is in one base, and its reverse in the neighbour's. Each vertex takes the number
    /// of one of its corners as a label, which is kept in `incident` meanwhile.
    #[inline]
    fn link_by_edges<const N: usize>(
        &mut self,
        star: &[CellId],
        vertices: &[[VertexId; N]],
        links: &mut [[Link; N]],
        incident: &mut [CellId],
    ) {
        let edges = &mut with_room(&mut self.edges, 1 << 16).as_chunks_mut::<256>().0[..256];
        let (mut cells, mut labels) = ([CellId::default(); SMALL_STAR], [[0u8; 4]; SMALL_STAR]);
        for (place, (&cell, copy)) in star.iter().zip(&mut cells).enumerate() {
            *copy = cell;
            for corner in 1..4 {
                incident[vertices[cell.index()][corner].index_after_infinite()] = CellId::new(4 * place + corner);
            }
        }
        for (place, (cell, labels)) in star.iter().zip(&mut labels).enumerate() {
            for corner in 1..4 {
                labels[corner] = incident[vertices[cell.index()][corner].index_after_infinite()].index() as u8;
            }
            for [corner, from, to] in [[1, 2, 3], [2, 3, 1], [3, 1, 2]] {
                edges[usize::from(labels[from])][usize::from(labels[to])] = (4 * place + corner) as u8;
            }
        }
        for (cell, labels) in star.iter().zip(&labels) {
            for [corner, from, to] in [[1, 2, 3], [2, 3, 1], [3, 1, 2]] {
                let twin = usize::from(edges[usize::from(labels[to])][usize::from(labels[from])]);
                links[cell.index()][corner] = Link::new(cells[twin / 4], twin % 4);
            }
        }
    }

    /// Pairs ridges by the sum of the hashes of their vertices, and tells whether that was right.
    ///
    /// Both sides of a ridge end at the same entry. So the pairs are right exactly if there are as many entries as
    /// ridges, and no vertices need to be compared.
    #[inline]
    pub(super) fn link_by_hash<const N: usize>(
        &mut self,
        star: &[CellId],
        vertices: &[[VertexId; N]],
        links: &mut [[Link; N]],
        hash: impl Fn(VertexId) -> u64,
    ) -> bool {
        let ridges = star.len() * (N - 1) / 2;
        // A sparse table avoids mispredicted probes, as long as it fits in the cache.
        let size = (ridges * if ridges < 512 { 8 } else { 3 }).next_power_of_two();
        self.table.clear();
        self.table.resize(size, Entry::default());
        let (table, mut entries) = (&mut self.table[..size], 0);
        for &cell in star {
            let mut hashes = [0; N];
            for corner in 1..N {
                hashes[corner] = hash(vertices[cell.index()][corner]);
            }
            let total = hashes.iter().fold(0u64, |sum, &hash| sum.wrapping_add(hash));
            for corner in 1..N {
                let key = total.wrapping_sub(hashes[corner]);
                let (tag, mut at) = (key as u32 | 1, (key >> 32) as usize & (size - 1));
                while table[at].tag.min(table[at].tag ^ tag) != 0 {
                    at = (at + 1) & (size - 1);
                }
                let (this, first) = (Link::new(cell, corner), table[at].tag == 0);
                // The first side links to itself for now, which spares a branch.
                let other = select_unpredictable(first, this, table[at].link);
                table[at] = Entry { tag, link: this };
                entries += usize::from(first);
                links[cell.index()][corner] = other;
                links[other.cell().index()][other.corner()] = this;
            }
        }
        entries == ridges
    }

    pub fn heap_bytes(&self) -> usize {
        heap_bytes(&self.table) + heap_bytes(&self.edges)
    }
}

/// In the plane each vertex begins one base and ends another.
#[inline]
fn link_ring<const N: usize>(
    star: &[CellId],
    vertices: &[[VertexId; N]],
    links: &mut [[Link; N]],
    incident: &mut [CellId],
) {
    for &cell in star {
        incident[vertices[cell.index()][1].index_after_infinite()] = cell;
    }
    for &cell in star {
        let next = incident[vertices[cell.index()][2].index_after_infinite()];
        links[cell.index()][1] = Link::new(next, 2);
        links[next.index()][2] = Link::new(cell, 1);
    }
}

/// Bits that look random. Sums of them are compared, so the map must be far from linear.
#[inline(always)]
pub fn scramble(vertex: VertexId, seed: u64) -> u64 {
    let spread = (vertex.index() as u64 | seed << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
