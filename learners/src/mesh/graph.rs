//! The edges of the mesh, as a list of neighbours for each vertex.
//!
//! In 8 dimensions a vertex has hundreds of neighbours but 100,000 cells, so finding them through the cells is too
//! slow.

use sondage_kernels::delaunay::{CellId, Triangulation, VertexId};

use super::geometry::distance_sq;

const NOT_IN_RING: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    neighbors: Vec<Vec<VertexId>>,
    /// During an update: each vertex's place among the new vertex's neighbours.
    places: Vec<u32>,
    /// During an update: for each of those, a bit for each other one that shared a removed cell with it, and then the
    /// same for the created cells.
    shared: Vec<u64>,
}

impl Graph {
    pub fn new(mesh: &Triangulation) -> Self {
        let (count, corners) = (mesh.vertex_count(), mesh.dimension() + 1);
        // The cells of each vertex, by a counting sort.
        let mut ends = vec![0_usize; count + 1];
        mesh.cells().flat_map(|cell| mesh.cell_vertices(cell)).for_each(|vertex| ends[vertex.index() + 1] += 1);
        (0..count).for_each(|vertex| ends[vertex + 1] += ends[vertex]);
        let mut cells = vec![CellId::new(0); mesh.cell_count() * corners];
        for cell in mesh.cells() {
            for vertex in mesh.cell_vertices(cell) {
                cells[ends[vertex.index()]] = cell;
                ends[vertex.index()] += 1;
            }
        }
        let (mut seen_by, mut ring, mut start) = (vec![NOT_IN_RING; count], Vec::new(), 0);
        let mut neighbors = Vec::with_capacity(count);
        for vertex in 0..count {
            seen_by[vertex] = vertex as u32;
            ring.clear();
            for &other in cells[start..ends[vertex]].iter().flat_map(|&cell| mesh.cell_vertices(cell)) {
                if std::mem::replace(&mut seen_by[other.index()], vertex as u32) != vertex as u32 {
                    ring.push(other);
                }
            }
            neighbors.push(ring.clone());
            start = ends[vertex];
        }
        Self { neighbors, places: vec![NOT_IN_RING; count], shared: Vec::new() }
    }

    #[inline]
    pub fn neighbors(&self, vertex: VertexId) -> &[VertexId] {
        &self.neighbors[vertex.index()]
    }

    /// Follows the insertion of `vertex`. An edge goes if it was
    /// in a removed cell and is in no created one.
    pub fn follow(&mut self, mesh: &Triangulation, vertex: VertexId) {
        self.places.push(0);
        let mut ring = Vec::with_capacity(2 << mesh.dimension());
        for &other in mesh.created().iter().flat_map(|&cell| mesh.cell_vertices(cell)) {
            if self.places[other.index()] == NOT_IN_RING {
                // Place 0 is the new vertex's.
                ring.push(other);
                self.places[other.index()] = ring.len() as u32;
            }
        }
        let words = ring.len() / 64 + 1;
        self.shared.clear();
        self.shared.resize(2 * words * (ring.len() + 1), 0);
        let (before, after) = self.shared.split_at_mut(words * (ring.len() + 1));
        mesh.removed_vertices()
            .chunks_exact(mesh.dimension() + 1)
            .for_each(|cell| join(before, words, &self.places, cell));
        mesh.created().iter().for_each(|&cell| join(after, words, &self.places, mesh.cell_vertices(cell)));
        for (place, other) in (1..).zip(&ring) {
            let lost = |word: usize| before[place * words + word] & !after[place * words + word];
            let neighbors = &mut self.neighbors[other.index()];
            if (0..words).any(|word| lost(word) != 0) {
                neighbors.retain(|neighbor| match self.places[neighbor.index()] {
                    NOT_IN_RING => true,
                    place => lost(place as usize / 64) >> (place % 64) & 1 == 0,
                });
            }
            neighbors.push(vertex);
        }
        ring.iter().chain([&vertex]).for_each(|other| self.places[other.index()] = NOT_IN_RING);
        self.neighbors.push(ring);
    }

    /// The squared distance from `place` to the nearest vertex. On a Delaunay graph, stepping to any nearer neighbour
    /// ends there.
    pub fn nearest_sq(&self, mesh: &Triangulation, place: &[f64], mut vertex: VertexId) -> f64 {
        let mut nearest_sq = distance_sq(mesh.point(vertex), place);
        loop {
            let start = vertex;
            for &other in self.neighbors(start) {
                let other_sq = distance_sq(mesh.point(other), place);
                if other_sq < nearest_sq {
                    (vertex, nearest_sq) = (other, other_sq);
                }
            }
            if vertex == start {
                return nearest_sq;
            }
        }
    }
}

/// Sets the bits of all pairs of a cell's vertices, in a matrix with rows of `words`.
#[inline]
fn join(matrix: &mut [u64], words: usize, places: &[u32], cell: &[VertexId]) {
    let places = cell.iter().map(|vertex| places[vertex.index()] as usize);
    for word in 0..words {
        let bits = places.clone().fold(0, |bits, place| bits | u64::from(place / 64 == word) << (place % 64));
        places.clone().for_each(|place| matrix[place * words + word] |= bits);
    }
}
