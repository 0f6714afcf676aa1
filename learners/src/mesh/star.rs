//! The edges at a vertex, and the plane that fits the values at their ends.

use sondage_kernels::delaunay::{CellId, VertexId};

use super::geometry::{Point, dot, point_from, solve_definite, with_dimension};
use super::sample::Sample;

/// Added to the diagonal of a fit, as a share of its trace, in case the finite neighbours do not span the space.
const RIDGE: f64 = 1e-10;
/// The share of its own span by which a plane may pass the neighbours' values, as it does along a crest.
const PLATEAU_SLACK: f64 = 0.05;

/// Working memory for one vertex at a time. All that it computes depends on that vertex's neighbours alone.
#[derive(Clone, Debug, Default)]
pub(super) struct Star {
    pub edges: Vec<Edge>,
    /// The edges as vectors, row after row.
    offsets: Vec<f64>,
    cells: Vec<CellId>,
    ring: Vec<VertexId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub end: VertexId,
    pub length: f64,
    /// After a fit: how far the scaled value at the end is above that at the start, or NaN if one is not finite.
    pub rise: f64,
    /// And how far it is above the plane.
    pub miss: f64,
    /// For the caller's use.
    pub priority: f64,
}

impl Star {
    #[inline]
    pub fn gather(&mut self, sample: &Sample, vertex: VertexId) {
        with_dimension!(sample.dimension(), Self::gather_in(self, sample, vertex));
    }

    fn gather_in<const D: usize>(&mut self, sample: &Sample, vertex: VertexId) {
        let neighbors = if sample.is_on_hull(vertex) {
            self.find_ring_without_slivers(sample, vertex);
            &self.ring
        } else {
            sample.graph().neighbors(vertex)
        };
        let points = sample.mesh.points().as_chunks::<D>().0;
        let centre = points[vertex.index()];
        self.offsets.resize(neighbors.len() * D, 0.0);
        self.edges.clear();
        self.edges.extend(neighbors.iter().zip(self.offsets.as_chunks_mut::<D>().0).map(|(&end, offset)| {
            let point = &points[end.index()];
            *offset = std::array::from_fn(|axis| point[axis] - centre[axis]);
            Edge { end, length: dot(offset, offset).sqrt(), rise: 0.0, miss: 0.0, priority: 0.0 }
        }));
    }

    /// The slivers along a hull join vertices that are far apart, and would pass for large cells with large errors.
    fn find_ring_without_slivers(&mut self, sample: &Sample, vertex: VertexId) {
        sample.mesh.cells_around(vertex, &mut self.cells);
        let cells = self.cells.iter().map(|&cell| sample.mesh.cell_vertices(cell));
        self.ring.clear();
        self.ring.extend(cells.filter(|corners| !sample.lies_in_hull(corners)).flatten().filter(|&&end| end != vertex));
        self.ring.sort_unstable();
        self.ring.dedup();
    }

    /// The gradient of a scaled component at the gathered vertex; also sets each edge's miss.
    ///
    /// Least squares with weights 1 / length^3, which along a line is exact for parabolas at any spacing.
    #[inline]
    pub fn fit(&mut self, sample: &Sample, vertex: VertexId, component: usize) -> Point {
        with_dimension!(sample.dimension(), Self::fit_in(self, sample, vertex, component))
    }

    fn fit_in<const D: usize>(&mut self, sample: &Sample, vertex: VertexId, component: usize) -> Point {
        let (centre, offsets) = (sample.scaled(vertex, component), self.offsets.as_chunks::<D>().0);
        let (mut matrix, mut gradient) = ([[0.0; D]; D], [0.0; D]);
        for (edge, offset) in self.edges.iter_mut().zip(offsets) {
            edge.rise = sample.scaled(edge.end, component) - centre;
            if !edge.rise.is_nan() {
                let weight = 1.0 / (edge.length * edge.length * edge.length);
                for row in 0..D {
                    let weighted = weight * offset[row];
                    gradient[row] += weighted * edge.rise;
                    (0..D).for_each(|column| matrix[row][column] += weighted * offset[column]);
                }
            }
        }
        let ridge = (RIDGE * (0..D).map(|axis| matrix[axis][axis]).sum::<f64>()).max(1e-100);
        (0..D).for_each(|axis| matrix[axis][axis] += ridge);
        solve_definite(matrix, &mut gradient);
        self.edges.iter_mut().zip(offsets).for_each(|(edge, offset)| edge.miss = edge.rise - dot(&gradient, offset));
        point_from(D, |axis| gradient[axis])
    }

    /// After a fit: replaces each miss with its size, or with less beside a front.
    ///
    /// On the plateau next to a front, the plane is tilted by the neighbours beyond it, and misses those on the
    /// plateau, where there is no error. It then also rises above all neighbours, so it is flattened until, halfway
    /// along the edges, it does not.
    #[inline]
    pub fn discount_plateau(&mut self) {
        // The farthest below and above the centre. A comparison with NaN is false.
        let (mut rises, mut planes) = ([0.0_f64; 2], [0.0_f64; 2]);
        let larger = |x: f64, most: f64| if x > most { x } else { most };
        for edge in &self.edges {
            let plane = edge.rise - edge.miss;
            rises = [larger(-edge.rise, rises[0]), larger(edge.rise, rises[1])];
            planes = [larger(-plane, planes[0]), larger(plane, planes[1])];
        }
        let slack = PLATEAU_SLACK * (planes[0] + planes[1]) + f64::MIN_POSITIVE;
        let room = |side: usize| (rises[side] + slack) / (0.5 * planes[side] + slack);
        let tilt = room(0).min(room(1)).min(1.0);
        for edge in &mut self.edges {
            edge.miss = (edge.rise - tilt * (edge.rise - edge.miss)).abs().min(edge.miss.abs());
        }
    }

    /// In proportion to the volume around the gathered vertex: that of the ellipsoid that fits its edges.
    #[inline]
    pub fn volume(&self, dimension: usize) -> f64 {
        with_dimension!(dimension, Self::volume_in(self))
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
