//! Finding the first points that span the space.

use super::points::Points;
use super::predicates::orientation;
use super::{MAX_CORNERS, MAX_DIMENSION, VertexId};

/// Affinely independent vertices whose span holds all points offered so far.
#[derive(Clone, Debug, Default)]
pub struct Span {
    pub basis: Vec<VertexId>,
    /// One fewer axes than vertices, on which the basis is still independent when projected.
    axes: Vec<usize>,
}

impl Span {
    /// Takes `point`, which is or will be `vertex`, into the basis if it adds a dimension.
    pub fn offer(&mut self, points: &Points, vertex: VertexId, point: &[f64]) {
        if !self.basis.is_empty() {
            let is_new = |axis: &usize| !self.axes.contains(axis) && self.leaves_span_along(*axis, points, point);
            let Some(axis) = (0..points.dimension()).find(is_new) else { return };
            self.axes.push(axis);
        }
        self.basis.push(vertex);
    }

    /// Whether the basis and `point` have a volume when projected on the axes so far and `axis`.
    fn leaves_span_along(&self, axis: usize, points: &Points, point: &[f64]) -> bool {
        let rank = self.basis.len();
        let mut projected = [[0.0; MAX_DIMENSION]; MAX_CORNERS];
        for (target, row) in projected.iter_mut().zip(self.basis.iter().map(|&v| points.row(v)).chain([point])) {
            for (x, &axis) in target.iter_mut().zip(self.axes.iter().chain([&axis])) {
                *x = row[axis];
            }
        }
        let corners = projected.each_ref().map(|row| &row[..rank]);
        orientation(&corners[..=rank]).is_ne()
    }

    pub fn is_full(&self, dimension: usize) -> bool {
        self.basis.len() > dimension
    }
}
