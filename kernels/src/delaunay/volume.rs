//! The volumes of many cells at once; from 5 dimensions up, one in each SIMD lane.

use pulp::{Simd, WithSimd};

use super::predicates::{MAX_LANES, Minors, gather, lanes};
use super::{CellId, Triangulation, VertexId};

impl Triangulation {
    /// Replaces the contents of `volumes` by the volume of each of `cells`.
    ///
    /// The error is a few rounding errors of the product of the edges at the cell's lowest vertex, so a sliver may get
    /// 0. The bits depend neither on the instruction set nor on how the cell came about.
    ///
    /// Panics if one of `cells` is not [in the triangulation](Self::contains_cell).
    pub fn volumes(&self, cells: &[CellId], volumes: &mut Vec<f64>) {
        cells.iter().for_each(|&cell| self.assert_contains(cell));
        volumes.clear();
        // Room for whole vectors.
        volumes.resize(cells.len().next_multiple_of(MAX_LANES), 0.0);
        with_dimension!(self.dimension(), {
            let job = Volumes::<D, N> { triangulation: self, cells, volumes };
            // Up to 4 dimensions, filling the lanes costs more than the few products that they would share.
            if const { D <= 4 } { job.with_simd(pulp::Scalar) } else { self.mesh.options.simd.dispatch(job) }
        });
        volumes.truncate(cells.len());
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
        for (cells, volumes) in self.cells.chunks(S::F64_LANES).zip(self.volumes.chunks_exact_mut(S::F64_LANES)) {
            // Spare lanes repeat the last cell.
            let mut corners = [[&rows[0]; MAX_LANES]; N];
            for lane in 0..S::F64_LANES {
                let cell = cells[lane.min(cells.len() - 1)];
                for (corner, vertex) in corners.iter_mut().zip(sorted(&vertices[cell.index()])) {
                    corner[lane] = &rows[vertex as usize];
                }
            }
            let origin = gather(simd, &corners[0], &[simd.splat_f64s(0.0); D]);
            let mut edges = [[simd.splat_f64s(0.0); D]; D];
            for (edge, corner) in edges.iter_mut().zip(&corners[1..]) {
                *edge = gather(simd, corner, &origin);
            }
            let [determinant] = minors.of(simd, &edges, [(1 << D) - 1]);
            volumes.copy_from_slice(lanes(&simd.div_f64s(simd.abs_f64s(determinant), factorial)));
        }
    }
}

/// The numbers of the vertices in rising order, by an insertion sort that does not branch.
#[inline(always)]
fn sorted<const N: usize>(vertices: &[VertexId; N]) -> [u32; N] {
    let mut sorted = [u32::MAX; N];
    for (count, vertex) in vertices.iter().enumerate() {
        let mut carried = vertex.index() as u32;
        for place in &mut sorted[..=count] {
            (*place, carried) = (carried.min(*place), carried.max(*place));
        }
    }
    sorted
}
