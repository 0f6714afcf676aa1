//! Ask/tell learners: they say where to evaluate a function next, and never call it.

mod average;
mod centering;
mod combine;
mod contract;
mod integrator;
mod line;
mod mesh;
mod queue;
mod sampling;
mod sequence;

pub use average::*;
pub use centering::*;
pub use combine::*;
pub use contract::*;
pub use integrator::*;
pub use line::*;
pub use mesh::*;
pub use sampling::*;
pub use sequence::*;
pub use sondage_kernels::Simd;
