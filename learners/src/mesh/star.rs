//! The edges at a vertex, and the plane that fits the values at their ends.

use sondage_kernels::delaunay::VertexId;

use super::geometry::{Point, dot, point_from, solve_definite, with_dim};
use super::sample::Sample;

/// Added to the diagonal of a fit, as a share of its trace, in case the finite neighbours do not span the space.
const RIDGE: f64 = 1e-10;

/// Working memory for one vertex at a time. All that it computes depends on that vertex's neighbours alone.
#[derive(Clone, Debug, Default)]
pub(super) struct Star {
    pub edges: Vec<Edge>,
    /// The edges as vectors, row after row.
    offsets: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub end: VertexId,
    pub length: f64,
    /// After a fit: how far the scaled value at the end is above the plane, or NaN if a value is not finite.
    pub miss: f64,
    /// For the caller's use.
    pub priority: f64,
}

impl Star {
    #[inline]
    pub fn gather(&mut self, sample: &Sample, vertex: VertexId) {
        with_dim!(sample.dim(), Self::gather_in(self, sample, vertex));
    }

    fn gather_in<const D: usize>(&mut self, sample: &Sample, vertex: VertexId) {
        let (points, neighbors) = (sample.mesh.points().as_chunks::<D>().0, sample.graph().neighbors(vertex));
        let centre = points[vertex.index()];
        self.offsets.resize(neighbors.len() * D, 0.0);
        self.edges.clear();
        self.edges.extend(neighbors.iter().zip(self.offsets.as_chunks_mut::<D>().0).map(|(&end, offset)| {
            let point = &points[end.index()];
            *offset = std::array::from_fn(|axis| point[axis] - centre[axis]);
            Edge { end, length: dot(offset, offset).sqrt(), miss: 0.0, priority: 0.0 }
        }));
    }

    /// The gradient of a scaled component at the gathered vertex; also sets each edge's miss.
    ///
    /// Least squares with weights 1 / length^3, which along a line is exact for parabolas at any spacing.
    #[inline]
    pub fn fit(&mut self, sample: &Sample, vertex: VertexId, component: usize) -> Point {
        with_dim!(sample.dim(), Self::fit_in(self, sample, vertex, component))
    }

    fn fit_in<const D: usize>(&mut self, sample: &Sample, vertex: VertexId, component: usize) -> Point {
        let (centre, offsets) = (sample.scaled(vertex, component), self.offsets.as_chunks::<D>().0);
        let (mut matrix, mut gradient) = ([[0.0; D]; D], [0.0; D]);
        for (edge, offset) in self.edges.iter_mut().zip(offsets) {
            edge.miss = sample.scaled(edge.end, component) - centre;
            if !edge.miss.is_nan() {
                let weight = 1.0 / (edge.length * edge.length * edge.length);
                for row in 0..D {
                    let weighted = weight * offset[row];
                    gradient[row] += weighted * edge.miss;
                    (0..D).for_each(|column| matrix[row][column] += weighted * offset[column]);
                }
            }
        }
        let ridge = (RIDGE * (0..D).map(|axis| matrix[axis][axis]).sum::<f64>()).max(1e-100);
        (0..D).for_each(|axis| matrix[axis][axis] += ridge);
        solve_definite(matrix, &mut gradient);
        self.edges.iter_mut().zip(offsets).for_each(|(edge, offset)| edge.miss -= dot(&gradient, offset));
        point_from(D, |axis| gradient[axis])
    }

    /// In proportion to the volume around the gathered vertex: that of the ellipsoid that fits its edges.
    #[inline]
    pub fn volume(&self, dim: usize) -> f64 {
        with_dim!(dim, Self::volume_in(self))
    }

    fn volume_in<const D: usize>(&self) -> f64 {
        let mut moments = [[0.0; D]; D];
        for offset in self.offsets.as_chunks::<D>().0 {
            for row in 0..D {
                (0..D).for_each(|column| moments[row][column] += offset[row] * offset[column]);
            }
        }
        let moments = moments.map(|row| row.map(|moment| moment * (D as f64 / self.edges.len() as f64)));
        solve_definite(moments, &mut [0.0; D]).max(0.0).sqrt()
    }
}
