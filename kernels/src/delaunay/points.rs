//! The coordinates of the vertices.

use super::buffers::{heap_bytes, reserve_tightly};
use super::predicates::underflow_error;
use super::{DelaunayError, VertexId};

/// Rows of finite coordinates.
#[derive(Clone, Debug)]
pub struct Points {
    dimension: usize,
    coordinates: Vec<f64>,
    /// No coordinate is larger than this in magnitude.
    magnitude: f64,
    underflow_error: f64,
}

impl Points {
    pub fn new(dimension: usize, coordinates: Vec<f64>) -> Self {
        let magnitude = largest_magnitude(&coordinates);
        Self { dimension, coordinates, magnitude, underflow_error: underflow_error(dimension, magnitude) }
    }

    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    #[inline]
    pub fn flat(&self) -> &[f64] {
        &self.coordinates
    }

    #[inline]
    pub fn row(&self, vertex: VertexId) -> &[f64] {
        &self.coordinates[vertex.index() * self.dimension..][..self.dimension]
    }

    #[inline(always)]
    pub fn rows<const D: usize>(&self) -> &[[f64; D]] {
        self.coordinates.as_chunks().0
    }

    pub fn push(&mut self, point: &[f64]) {
        self.underflow_error = self.underflow_error_with(point);
        self.magnitude = self.magnitude.max(largest_magnitude(point));
        reserve_tightly(&mut self.coordinates, self.dimension);
        self.coordinates.extend_from_slice(point);
    }

    /// Replaces the rows by the same rows in another order.
    pub fn reorder(&mut self, coordinates: &[f64]) {
        self.coordinates.copy_from_slice(coordinates);
    }

    /// The absolute error that the filters must allow for among these points and `point`.
    #[inline(always)]
    pub fn underflow_error_with(&self, point: &[f64]) -> f64 {
        if point.iter().all(|x| x.abs() <= self.magnitude) {
            self.underflow_error
        } else {
            underflow_error(self.dimension, largest_magnitude(point))
        }
    }

    pub fn heap_bytes(&self) -> usize {
        heap_bytes(&self.coordinates)
    }
}

fn largest_magnitude(coordinates: &[f64]) -> f64 {
    coordinates.iter().fold(0.0, |largest, x| x.abs().max(largest))
}

/// Checks that `coordinates` are `rows` finite points.
#[inline]
pub fn check_rows(dimension: usize, rows: usize, coordinates: &[f64]) -> Result<(), DelaunayError> {
    if coordinates.len() != rows * dimension {
        return Err(DelaunayError::Length { dimension, len: coordinates.len() });
    }
    match coordinates.iter().position(|x| !x.is_finite()) {
        Some(at) => Err(DelaunayError::NonFinite { row: at / dimension, axis: at % dimension, value: coordinates[at] }),
        None => Ok(()),
    }
}

/// The lowest and the highest coordinate on each axis, for the first `dimension` axes.
pub fn bounding_box<'a>(rows: impl Iterator<Item = &'a [f64]>) -> [(f64, f64); super::MAX_DIMENSION] {
    let mut sides = [(f64::INFINITY, f64::NEG_INFINITY); super::MAX_DIMENSION];
    for row in rows {
        for ((low, high), &x) in sides.iter_mut().zip(row) {
            *low = if x < *low { x } else { *low };
            *high = if x > *high { x } else { *high };
        }
    }
    sides
}
