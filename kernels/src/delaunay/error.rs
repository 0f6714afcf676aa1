//! Why a triangulation refuses its input.

use super::{MAX_DIMENSION, MIN_DIMENSION, VertexId};

/// A refused operation. The triangulation is as it was before.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DelaunayError {
    /// The dimension is not supported.
    #[error("cannot triangulate in {dimension} dimensions, only in {MIN_DIMENSION} to {MAX_DIMENSION}")]
    Dimension {
        /// The dimension asked for.
        dimension: usize,
    },
    /// The coordinates do not make up a point, or a whole number of points.
    #[error("got {len} coordinates, but each point needs {dimension}")]
    Length {
        /// The dimension of the triangulation.
        dimension: usize,
        /// The number of coordinates given.
        len: usize,
    },
    /// A coordinate is NaN or infinite.
    #[error("coordinate {axis} of point {row} is {value}, expected a finite number")]
    NonFinite {
        /// The point's row in the input; 0 for a single point.
        row: usize,
        /// The coordinate's axis.
        axis: usize,
        /// The coordinate.
        value: f64,
    },
    /// The point is this vertex already.
    #[error("the point is already vertex {}", .0.index())]
    Duplicate(VertexId),
    /// Two rows of a bulk load are the same point.
    #[error("points {first} and {second} are equal; remove one of them")]
    DuplicateRows {
        /// The earlier row.
        first: usize,
        /// The later row.
        second: usize,
    },
    /// There would be more cells than the options allow.
    #[error("the triangulation would have more than {max_cells} cells; raise the cell budget or use fewer points")]
    CellBudget {
        /// The budget.
        max_cells: usize,
    },
    /// There would be about 2^28 vertices, or cells and hull facets.
    #[error("a triangulation holds fewer than 2^28 points, and as many cells and hull facets; use fewer points")]
    Capacity,
}
