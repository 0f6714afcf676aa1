//! The volumes of many cells at once, one in each SIMD lane.

use pulp::{Simd, WithSimd};

use super::predicates::{MAX_LANES, Minors, gather, lanes};
use super::{CellId, Triangulation, VertexId};

impl Triangulation {
    /// Replaces the contents of `volumes` by the volume of each of `cells`.
    ///
    /// The error is a few rounding errors of the product of the edges at the cell's lowest vertex, so a sliver may get
    /// 0. The bits depend neither on the instruction set nor on how the cell came about.
    ///
    /// # Panics
    /// If one of `cells` is not [in the triangulation](Self::contains_cell).
    pub fn volumes(&self, cells: &[CellId], volumes: &mut Vec<f64>) {
        cells.iter().for_each(|&cell| self.assert_contains(cell));
        volumes.clear();
        volumes.resize(cells.len(), 0.0);
        with_dim!(self.dim(), self.mesh.options.simd.dispatch(Volumes::<D, N> { triangulation: self, cells, volumes }));
    }
}

struct Volumes<'a, const D: usize, const N: usize> {
    triangulation: &'a Triangulation,
    cells: &'a [CellId],
    volumes: &'a mut [f64],
}

impl<const D: usize, const N: usize> WithSimd for Volumes<'_, D, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let rows = self.triangulation.points.rows::<D>();
        let vertices = self.triangulation.mesh.cells.vertices.as_chunks::<N>().0;
        let mut minors = Minors::new(simd);
        let factorial = simd.splat_f64s((1..=D).product::<usize>() as f64);
        for (cells, volumes) in self.cells.chunks(S::F64_LANES).zip(self.volumes.chunks_mut(S::F64_LANES)) {
            // Spare lanes keep vertex 0.
            let mut corners = [[VertexId::default(); MAX_LANES]; N];
            for (lane, cell) in cells.iter().enumerate() {
                for (corner, &vertex) in corners.iter_mut().zip(&vertices[cell.index()]) {
                    corner[lane] = vertex;
                }
            }
            sort_each_lane::<S, N>(&mut corners);
            let origin = gather_vertices(simd, rows, &corners[0], &[simd.splat_f64s(0.0); D]);
            let mut edges = [origin; D];
            for (edge, corner) in edges.iter_mut().zip(&corners[1..]) {
                *edge = gather_vertices(simd, rows, corner, &origin);
            }
            let [determinant] = minors.of(simd, &edges, [(1 << D) - 1]);
            let volume = simd.div_f64s(simd.abs_f64s(determinant), factorial);
            volumes.copy_from_slice(&lanes(&volume)[..volumes.len()]);
        }
    }
}

#[inline(always)]
fn gather_vertices<S: Simd, const D: usize>(
    simd: S,
    rows: &[[f64; D]],
    vertices: &[VertexId; MAX_LANES],
    origin: &[S::f64s; D],
) -> [S::f64s; D] {
    let mut points = [&rows[0]; MAX_LANES];
    for lane in 0..S::F64_LANES {
        points[lane] = &rows[vertices[lane].index()];
    }
    gather(simd, &points, origin)
}

/// An insertion sort that does not branch.
#[inline(always)]
fn sort_each_lane<S: Simd, const N: usize>(corners: &mut [[VertexId; MAX_LANES]; N]) {
    for end in 1..N {
        for at in (0..end).rev() {
            let (low, high) = (corners[at], corners[at + 1]);
            for lane in 0..S::F64_LANES {
                corners[at][lane] = VertexId::new(low[lane].index().min(high[lane].index()));
                corners[at + 1][lane] = VertexId::new(low[lane].index().max(high[lane].index()));
            }
        }
    }
}
