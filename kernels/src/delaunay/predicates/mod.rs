//! Exact answers to where a point lies with respect to a cell.
//!
//! A question passes through up to three stages. Floating point with an error bound settles nearly all. Ties among
//! short dyadic coordinates, as on a lattice, are settled by showing that nothing was rounded. Integers settle the
//! rest. A point exactly on a sphere is then moved off it symbolically.

/// Writes out `$body` for each constant `$index` below both `$end` and 16, where the compiler would keep a loop.
macro_rules! unrolled {
    ($index:ident < $end:expr, $body:block) => {
        unrolled!($index < $end, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($index:ident < $end:expr, $body:block, $($each:literal)*) => {$(
        if const { $end > $each as usize } {
            const $index: usize = $each;
            $body
        }
    )*};
}

mod exact;
mod filter;
mod lanes;
mod minors;
mod wide;

use std::cmp::Ordering;
use std::hint::select_unpredictable;

use pulp::{Scalar, Simd};

pub use exact::orientation;
use exact::{Signs, exact_signs};
pub use filter::underflow_error;
use filter::{Estimate, estimate, relative_error};
use lanes::greater_bits;
pub use lanes::{MAX_LANES, gather, lanes};
pub use minors::Minors;

use super::buffers::prefetch;
use super::handles::Link;
use super::points::Points;
use super::{CellId, MAX_CORNERS, VertexId};

/// How often insertions needed more than floating point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PredicateCounts {
    /// Tests that were done again in integer arithmetic.
    pub exact: u64,
    /// Tests that found the point exactly on a sphere, and broke the tie.
    pub perturbed: u64,
}

/// Whether a new point destroys a cell: by lying inside its sphere, or beyond its facet of the hull.
enum Conflict {
    Known(bool),
    /// The point is in the plane of a hull facet. There the sphere of the cell behind cuts out the facet's own.
    AsBehind(CellId),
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

    /// The determinants of a cell with cheap error bounds, or `None` for a hull cell.
    #[inline(always)]
    pub fn estimate(&self, cell: CellId) -> Option<Estimate<f64, N>> {
        let mut rows = [self.point; N];
        for (row, vertex) in rows.iter_mut().zip(&self.vertices[cell.index()]) {
            *row = self.rows.get(vertex.index())?;
        }
        Some(estimate(Scalar, &self.offsets(rows), &mut Minors::new(Scalar)))
    }

    /// The determinants of a cell with tight error bounds. Only with `HULL` may it be a hull cell, and only without
    /// may the point be one of its vertices.
    #[inline]
    pub fn refined_estimate<const HULL: bool>(&self, cell: CellId) -> Estimate<f64, N> {
        let offsets = self.offsets(self.corners(cell));
        let mut estimate = estimate(Scalar, &offsets, &mut Minors::new(Scalar));
        estimate.refine::<Scalar, HULL, D>(Scalar, &offsets);
        estimate
    }

    #[inline(always)]
    fn corners(&self, cell: CellId) -> [&'a [f64; D]; N] {
        let mut rows = [self.point; N];
        for (row, &vertex) in rows.iter_mut().zip(&self.vertices[cell.index()]) {
            *row = self.row(vertex);
        }
        rows
    }

    #[inline(always)]
    fn offsets(&self, rows: [&[f64; D]; N]) -> [[f64; D]; N] {
        let mut offsets = [[0.0; D]; N];
        for (offset, row) in offsets.iter_mut().zip(rows) {
            for axis in 0..D {
                offset[axis] = row[axis] - self.point[axis];
            }
        }
        offsets
    }

    /// Starts to fetch the cell on the other side of a facet.
    #[inline(always)]
    pub fn prefetch(&self, link: Link) {
        prefetch(self.vertices, link.cell().index());
        prefetch(self.links, link.cell().index());
    }

    /// A bound on the error of an estimate of this scale.
    #[inline(always)]
    pub fn error(&self, scale: f64) -> f64 {
        relative_error(N) * scale + self.underflow_error
    }

    /// The true signs behind a refined estimate. Of a hull cell, only the weights count.
    #[inline]
    pub fn signs(&mut self, cell: CellId, estimate: &Estimate<f64, N>, is_hull: bool) -> Signs {
        let corners = self.corners(cell);
        if !estimate.is_exact(&corners, self.point, is_hull) {
            self.counts.exact += 1;
            let power_bound = if is_hull { 0.0 } else { estimate.power.abs() + self.error(estimate.power_scale) };
            return exact_signs(&corners.map(|row| row.as_slice()), self.point, power_bound);
        }
        let sign = |value: f64| (value > 0.0).cmp(&(value < 0.0));
        let mut weights = [Ordering::Equal; MAX_CORNERS];
        for (weight, &value) in weights.iter_mut().zip(&estimate.weights) {
            *weight = sign(value);
        }
        Signs { weights, power: sign(estimate.power) }
    }

    /// Whether the point, which is not a vertex of the cell, is inside its sphere or beyond its hull facet.
    #[inline(never)]
    pub fn conflicts(&mut self, cell: CellId) -> bool {
        let estimate = self.refined_estimate::<true>(cell);
        if estimate.power.abs() > self.error(estimate.power_scale) {
            return estimate.power > 0.0;
        }
        match self.settle(cell, &estimate) {
            Conflict::Known(conflict) => conflict,
            Conflict::AsBehind(behind) => self.conflicts(behind),
        }
    }

    /// Decides what a refined estimate left open.
    #[inline(never)]
    fn settle(&mut self, cell: CellId, estimate: &Estimate<f64, N>) -> Conflict {
        let corners = self.corners(cell);
        if let Some(infinite) = self.vertices[cell.index()].iter().position(|&vertex| vertex == VertexId::INFINITE) {
            let on_box_face =
                (0..D).any(|axis| corners.iter().fold(true, |all, row| all & (row[axis] == self.point[axis])));
            return match if on_box_face { Ordering::Equal } else { self.signs(cell, estimate, true).weights[infinite] }
            {
                Ordering::Equal => Conflict::AsBehind(self.links[cell.index()][infinite].cell()),
                side => Conflict::Known(side.is_gt()),
            };
        }
        let signs = self.signs(cell, estimate, false);
        if signs.power.is_ne() {
            return Conflict::Known(signs.power.is_gt());
        }
        // Each point is lifted by an infinitesimal that dwarfs those of all points before it in lexicographic order.
        // Lifting a corner adds its weight to the power, and lifting the point itself lowers the power.
        self.counts.perturbed += 1;
        let mut last = (self.point, Ordering::Less);
        for (row, weight) in corners.into_iter().zip(signs.weights) {
            let is_later = row.iter().zip(last.0).rev().fold(false, |later, (a, b)| (a > b) | ((a == b) & later));
            last = select_unpredictable(weight.is_ne() & is_later, (row, weight), last);
        }
        Conflict::Known(last.1.is_gt())
    }

    /// A bit for each of the first `count` of `cells` that [conflicts](Self::conflicts), testing one in each lane.
    ///
    /// The others may be any slots. A hull cell that conflicts only if the cell behind it does goes to `undecided`.
    #[inline(always)]
    pub fn conflict_bits<S: Simd>(
        &mut self,
        (simd, minors): (S, &mut Minors<S>),
        cells: &[CellId],
        count: usize,
        undecided: &mut Vec<(CellId, CellId)>,
    ) -> u32 {
        let mut origin = [simd.splat_f64s(0.0); D];
        for (vector, &x) in origin.iter_mut().zip(self.point) {
            *vector = simd.splat_f64s(x);
        }
        let mut vertices = [&self.vertices[0]; MAX_LANES];
        for lane in 0..S::F64_LANES {
            vertices[lane] = &self.vertices[cells[lane].index()];
        }
        let mut offsets = [[simd.splat_f64s(0.0); D]; N];
        if const { D <= 4 } {
            // Few enough to stay in registers.
            unrolled!(CORNER < N, { offsets[CORNER] = self.gather_corner(simd, &vertices, CORNER, &origin) });
        } else {
            for (corner, offset) in offsets.iter_mut().enumerate() {
                *offset = self.gather_corner(simd, &vertices, corner, &origin);
            }
        }

        // A hull cell's power is 0 until it is refined.
        let mut estimate = estimate(simd, &offsets, minors);
        let wanted = (1 << count.min(S::F64_LANES)) - 1;
        let (mut inside, mut open) = self.classify(simd, &estimate);
        if open & wanted != 0 {
            estimate.refine::<S, true, D>(simd, &offsets);
            (inside, open) = self.classify(simd, &estimate);
            open &= wanted;
            // Only this copy goes to memory, to be read lane by lane.
            let estimate = estimate;
            while open != 0 {
                let lane = open.trailing_zeros() as usize;
                open &= open - 1;
                match self.settle(cells[lane], &estimate.lane(lane)) {
                    Conflict::Known(conflict) => inside |= u32::from(conflict) << lane,
                    Conflict::AsBehind(behind) => undecided.push((cells[lane], behind)),
                }
            }
        }
        inside & wanted
    }

    #[inline(always)]
    fn gather_corner<S: Simd>(
        &self,
        simd: S,
        vertices: &[&[VertexId; N]; MAX_LANES],
        corner: usize,
        origin: &[S::f64s; D],
    ) -> [S::f64s; D] {
        let mut rows = [self.point; MAX_LANES];
        for lane in 0..S::F64_LANES {
            rows[lane] = self.row(vertices[lane][corner]);
        }
        gather(simd, &rows, origin)
    }

    /// The lanes whose power is certainly positive, and those whose sign is open.
    #[inline(always)]
    fn classify<S: Simd>(&self, simd: S, estimate: &Estimate<S::f64s, N>) -> (u32, u32) {
        let relative = simd.mul_f64s(simd.splat_f64s(relative_error(N)), estimate.power_scale);
        let error = simd.add_f64s(relative, simd.splat_f64s(self.underflow_error));
        (greater_bits(simd, estimate.power, error), !greater_bits(simd, simd.abs_f64s(estimate.power), error))
    }
}

#[cfg(test)]
mod tests;
