//! The comparison with peers: one module for each family of rows, over one harness.

mod bench;
pub mod cquad;
pub mod delaunay;
pub mod learners;
pub mod lp;
pub mod mpi;

pub use bench::{Bench, Outcome, json_output, timed};
