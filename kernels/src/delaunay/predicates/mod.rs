//! Exact answers to where a point lies with respect to a cell.
//!
//! A question passes through up to three stages. Floating point with an error bound settles nearly all. Ties among
//! short dyadic coordinates, as on a lattice, are settled by showing that nothing was rounded. Integers settle the
//! rest. A point exactly on a sphere is then moved off it symbolically.

mod exact;
mod filter;
mod minors;
mod wide;

use std::cmp::Ordering;

use pulp::{Scalar, WithSimd};

use exact::Signs;
pub use exact::exact_signs;
use filter::{Estimate, estimate, relative_error};
pub use filter::{MAX_LANES, gather, lanes, underflow_error};
pub use minors::with_lane_minors;

use super::handles::Link;
use super::points::Points;
use super::{CellId, MAX_CORNERS, VertexId};
use crate::Simd;

/// How often insertions needed more than floating point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PredicateCounts {
    /// Tests that were done again in integer arithmetic.
    pub exact: u64,
    /// Tests that found the point exactly on a sphere, and broke the tie.
    pub perturbed: u64,
}

/// One point, to be tested against cells.
pub struct Probe<'a, const D: usize, const N: usize> {
    pub point: &'a [f64; D],
    pub rows: &'a [[f64; D]],
    pub vertices: &'a [[VertexId; N]],
    pub links: &'a [[Link; N]],
    underflow_error: f64,
    counts: &'a mut PredicateCounts,
}

impl<'a, const D: usize, const N: usize> Probe<'a, D, N> {
    #[inline(always)]
    pub fn new(
        point: &'a [f64; D],
        points: &'a Points,
        (vertices, links): (&'a [VertexId], &'a [Link]),
        counts: &'a mut PredicateCounts,
    ) -> Self {
        let underflow_error = points.underflow_error_with(point);
        Self {
            point,
            rows: points.rows(),
            vertices: vertices.as_chunks().0,
            links: links.as_chunks().0,
            underflow_error,
            counts,
        }
    }

    /// The coordinates of a vertex. The infinite one has those of the point, which gives a row of zeros.
    #[inline(always)]
    fn row(&self, vertex: VertexId) -> &'a [f64; D] {
        self.rows.get(vertex.index()).unwrap_or(self.point)
    }

    /// The determinants of a cell in floating point. Only with `HULL` may it be a hull cell, and only without may the
    /// point be one of its vertices.
    #[inline(always)]
    pub fn estimate<const HULL: bool>(&self, cell: CellId) -> Estimate<f64, N> {
        let mut offsets = [[0.0; D]; N];
        for (offset, &vertex) in offsets.iter_mut().zip(&self.vertices[cell.index()]) {
            let row = if HULL { self.row(vertex) } else { &self.rows[vertex.index()] };
            for axis in 0..D {
                offset[axis] = row[axis] - self.point[axis];
            }
        }
        estimate::<Scalar, HULL, D, N>(Scalar, &offsets)
    }

    /// A bound on the error of an estimate of this scale.
    #[inline(always)]
    pub fn error(&self, scale: f64) -> f64 {
        relative_error(N) * scale + self.underflow_error
    }

    /// The true signs of the determinants of a finite cell, or of the weights of a hull cell.
    #[inline(never)]
    pub fn signs(&mut self, cell: CellId, estimate: &Estimate<f64, N>) -> Signs {
        let corners = self.vertices[cell.index()].map(|vertex| self.row(vertex).as_slice());
        if !estimate.is_exact(exact::grain(&corners, self.point)) {
            self.counts.exact += 1;
            return exact_signs(&corners, self.point);
        }
        let sign = |value: f64| (value > 0.0).cmp(&(value < 0.0));
        let mut weights = [Ordering::Equal; MAX_CORNERS];
        weights[..N].copy_from_slice(&estimate.weights.map(sign));
        Signs { weights, power: sign(estimate.power) }
    }

    /// Whether the point, which is not a vertex of the cell, is inside its sphere or beyond its hull facet.
    #[inline(never)]
    pub fn conflicts(&mut self, cell: CellId) -> bool {
        let estimate = self.estimate::<true>(cell);
        if estimate.power.abs() > self.error(estimate.power_scale) {
            return estimate.power > 0.0;
        }
        self.settle(cell, &estimate)
    }

    /// [`Probe::conflicts`] for a cell that the error bound left open.
    #[inline(never)]
    fn settle(&mut self, cell: CellId, estimate: &Estimate<f64, N>) -> bool {
        let vertices = &self.vertices[cell.index()];
        if let Some(infinite) = vertices.iter().position(|&vertex| vertex == VertexId::INFINITE) {
            let on_box_face = (0..D).any(|axis| vertices.iter().all(|&v| self.row(v)[axis] == self.point[axis]));
            let side = if on_box_face { Ordering::Equal } else { self.signs(cell, estimate).weights[infinite] };
            // In the facet's plane, the sphere of the cell behind it cuts out the facet's own sphere.
            return side.is_gt() || (side.is_eq() && self.conflicts(self.links[cell.index()][infinite].cell()));
        }
        let signs = self.signs(cell, estimate);
        if signs.power.is_ne() {
            return signs.power.is_gt();
        }
        // Each point is lifted by an infinitesimal that dwarfs those of all points before it in lexicographic order.
        // Lifting a corner adds its weight to the power, and lifting the point itself lowers the power.
        self.counts.perturbed += 1;
        let (mut last, mut inside) = (self.point, false);
        for (&vertex, weight) in vertices.iter().zip(signs.weights) {
            if weight.is_ne() && self.row(vertex) > last {
                (last, inside) = (self.row(vertex), weight.is_gt());
            }
        }
        inside
    }

    /// [`Probe::conflicts`] for each of `cells`, one in each SIMD lane.
    #[inline]
    pub fn conflicts_each(&mut self, simd: Simd, cells: &[CellId], answers: &mut [bool]) {
        simd.dispatch(ConflictsEach { probe: self, cells, answers });
    }
}

struct ConflictsEach<'a, 'p, const D: usize, const N: usize> {
    probe: &'a mut Probe<'p, D, N>,
    cells: &'a [CellId],
    answers: &'a mut [bool],
}

impl<const D: usize, const N: usize> WithSimd for ConflictsEach<'_, '_, D, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Self { probe, cells, answers } = self;
        for (cells, answers) in cells.chunks(S::F64_LANES).zip(answers.chunks_mut(S::F64_LANES)) {
            // Spare lanes repeat the last cell.
            let mut vertices = [&probe.vertices[0]; MAX_LANES];
            for lane in 0..S::F64_LANES {
                vertices[lane] = &probe.vertices[cells[lane.min(cells.len() - 1)].index()];
            }
            let mut offsets = [[simd.splat_f64s(0.0); D]; N];
            for (corner, offset) in offsets.iter_mut().enumerate() {
                let mut rows = [probe.point; MAX_LANES];
                for lane in 0..S::F64_LANES {
                    rows[lane] = probe.row(vertices[lane][corner]);
                }
                *offset = gather(simd, &rows);
                for (offset, &origin) in offset.iter_mut().zip(probe.point) {
                    *offset = simd.sub_f64s(*offset, simd.splat_f64s(origin));
                }
            }
            let estimate = estimate::<S, true, D, N>(simd, &offsets);
            let (powers, scales) = (lanes(&estimate.power), lanes(&estimate.power_scale));
            for (lane, (&cell, answer)) in cells.iter().zip(answers).enumerate() {
                let certain = powers[lane].abs() > probe.error(scales[lane]);
                *answer = if certain { powers[lane] > 0.0 } else { probe.settle(cell, &estimate.lane(lane)) };
            }
        }
    }
}

#[cfg(test)]
mod tests;
