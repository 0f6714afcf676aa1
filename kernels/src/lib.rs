//! The numerical kernels of sondage, on plain slices and free of system libraries.
//!
//! | module | does |
//! |---|---|
//! | [`delaunay`] | exact incremental Delaunay triangulation in 2 to 8 dimensions |
//! | [`cquad`] | doubly adaptive quadrature |
//! | [`lp`] | uniform points of Lp-balls, and the covariance updates that shape them |
//!
//! ```
//! use sondage_kernels::cquad::{Cquad, CquadOptions};
//! use sondage_kernels::delaunay::{Triangulation, TriangulationOptions};
//!
//! let square = [0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0];
//! let mut mesh = Triangulation::from_points(2, &square, TriangulationOptions::default())?;
//! mesh.insert(&[0.5, 0.5], None)?;
//! assert_eq!((mesh.removed().len(), mesh.created().len()), (2, 4));
//!
//! let integral = Cquad::new(CquadOptions::default())?.integrate(0.0, 1.0, f64::sqrt)?;
//! assert!((integral.value - 2.0 / 3.0).abs() <= integral.error);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each kernel uses the widest instruction set of the CPU that it runs on: see [`Simd`].

#![warn(missing_debug_implementations)]

pub mod cquad;
pub mod delaunay;
pub mod lp;
mod simd;

pub use simd::Simd;
