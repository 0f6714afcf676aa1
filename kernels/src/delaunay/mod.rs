//! Exact incremental Delaunay triangulation in 2 to 8 dimensions. Start at [`Triangulation`].
//!
//! Points go in one at a time (Bowyer; Watson): the cells whose spheres hold the new point form a cavity, which is
//! replaced by a star of cells around it. Every sign is exact, and ties are broken by the coordinates alone, so the
//! cells depend only on the set of points.

/// Evaluates `$body` with the constants `D`, the dimension, and `N = D + 1`, the corners of a cell.
macro_rules! with_dimension {
    ($dimension:expr, $body:expr) => {
        with_dimension!($dimension, $body, [2 3 4 5 6 7 8])
    };
    ($dimension:expr, $body:expr, [$($each:literal)*]) => {
        match $dimension {
            $($each => {
                const D: usize = $each;
                const N: usize = D + 1;
                $body
            })*
            _ => unreachable!("the dimension was checked on construction"),
        }
    };
}

mod buffers;
mod bulk;
mod cavity;
mod cells;
mod error;
mod handles;
mod hints;
mod mesh;
mod order;
mod points;
mod predicates;
mod queries;
mod ridges;
mod span;
mod triangulation;
mod validate;
mod volume;
mod walk;

pub use error::DelaunayError;
pub use handles::{CellId, Facet, Location, Neighbor, VertexId};
pub use predicates::PredicateCounts;
pub use triangulation::{Triangulation, TriangulationOptions};
pub use validate::Defect;

/// The lowest dimension of a [`Triangulation`].
pub const MIN_DIMENSION: usize = 2;
/// The highest dimension of a [`Triangulation`].
pub const MAX_DIMENSION: usize = 8;

const MAX_CORNERS: usize = MAX_DIMENSION + 1;

#[cfg(test)]
mod tests;
