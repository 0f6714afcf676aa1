//! Doubly adaptive quadrature, after P. Gonnet, "Increasing the reliability of adaptive quadrature using explicit
//! interpolants", ACM TOMS 37(3), 2010.
//!
//! Each interval holds the polynomial through 5, 9, 17 or 33 Clenshaw-Curtis nodes. Its error is the distance to the
//! polynomial before it. The worst interval gets more nodes or, where that does not help, is bisected.
//!
//! [`Cquad`] calls the integrand itself. [`Refinement`] is the same method turned inside out, for callers that
//! evaluate the points elsewhere. Results are the same, bit for bit, on every instruction set.

mod climb;
mod direct;
mod domain;
mod holes;
mod interpolant;
mod interval;
mod options;
mod overflow;
mod part;
mod pole;
mod refinement;
mod report;
mod rules;
mod simd;
mod tables;
#[cfg(test)]
mod tests;
mod total;
mod wide;
mod witness;

pub use direct::{Cquad, Integral};
pub use options::{CquadError, CquadOptions};
pub use refinement::{Refinement, Step};
pub use report::{Ending, Subinterval};
