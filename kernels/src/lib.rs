//! The numerical kernels of sondage, on plain slices and free of system libraries.

pub mod cquad;
pub mod delaunay;
pub mod lp;
mod simd;

pub use simd::Simd;
