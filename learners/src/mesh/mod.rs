//! Adaptive sampling in 2 to 8 dimensions, on one Delaunay mesh.
//!
//! `sample` holds the results on a triangulation that covers the `domain` from the start. Pending points stay out of
//! it, in `crowd`. The mesh is divided into *sites*: its vertices under the `error` loss (`by_vertex`), its cells
//! under any other (`by_cell`). A site makes an `offer` that depends only on the results and the pending points around
//! it, and `ranking` finds the best offer. So the next point depends on no order of arrival.

mod by_cell;
mod by_vertex;
mod cell;
mod crowd;
mod domain;
mod estimate;
mod geometry;
mod graph;
mod hull;
mod interpolate;
mod lattice;
mod learner;
mod level_set;
mod losses;
mod marks;
mod offer;
mod options;
mod patch;
mod planar;
mod ranking;
mod sample;
mod shape;
mod star;
#[cfg(test)]
mod tests;

pub use cell::{CellLoss, CellReach, MeshCell};
pub use learner::LearnerND;
pub use level_set::{LevelSet, LevelSetError};
pub use losses::{Loss2D, LossND};
pub use options::LearnerNDOptions;
pub use planar::{Learner2D, Learner2DOptions};
