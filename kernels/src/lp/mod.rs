//! The kernels of Lp-Adaptation (Asmus, Müller and Sbalzarini, Sci. Rep. 7:6660, 2017): uniform points of Lp-balls, and
//! the shape matrix that maps them onto a region and learns from the points that hit it.
//!
//! ```
//! use sondage_kernels::lp::{LpBall, Root, Shape};
//!
//! let ball = LpBall::new(2, 1.0)?;
//! assert!((ball.ln_volume(1.0).exp() - 2.0).abs() < 1e-14);
//!
//! let mut points = [0.0; 2 * 100];
//! ball.sampler(7).fill(&mut points);
//! let (mut shape, radius) = Shape::from_root(2, &[4.0, 0.0, 0.0, 1.0], Root::Eigen)?;
//! shape.map(&[10.0, 0.0], radius, &mut points);
//! assert!(points.chunks(2).all(|x| (x[0] - 10.0).abs() / 4.0 + x[1].abs() <= 1.0));
//! # Ok::<(), sondage_kernels::lp::LpError>(())
//! ```

mod ball;
mod eigen;
mod lanes;
mod laws;
mod matrix;
mod sampler;
mod search;
mod shape;
mod streams;
#[cfg(test)]
mod tests;

pub use ball::LpBall;
pub use sampler::BallSampler;
pub use search::{Rates, Search};
pub use shape::{Root, Shape};

/// The highest dimension of a ball or a shape. A shape of this size takes a few gigabytes.
pub const MAX_DIMENSION: usize = 10_000;

fn check_dimension(dimension: usize) -> Result<(), LpError> {
    if (1..=MAX_DIMENSION).contains(&dimension) { Ok(()) } else { Err(LpError::Dimension(dimension)) }
}

/// Why a ball or a shape cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LpError {
    /// The dimension is 0, or above [`MAX_DIMENSION`].
    #[error("the dimension is {0}, expected 1 to {MAX_DIMENSION}")]
    Dimension(usize),
    /// The exponent is not above 0.
    #[error("p is {0}, expected a number above 0 or infinity")]
    Exponent(f64),
    /// The matrix has the wrong number of entries.
    #[error("the matrix has {found} entries, expected {dimension} rows of {dimension}")]
    Size {
        /// The number of rows and of columns that it should have.
        dimension: usize,
        /// Its number of entries.
        found: usize,
    },
    /// An entry of the matrix is NaN or infinite.
    #[error("the matrix has an entry that is not a finite number")]
    NonFinite,
    /// The root has no inverse.
    #[error("the matrix is singular, so its ball has no volume; its rows must be linearly independent")]
    Singular,
    /// The covariance differs from its transpose.
    #[error("the matrix is not symmetric, as a covariance must be")]
    Asymmetric,
    /// The covariance has an eigenvalue that is not above 0.
    #[error("the matrix is not positive definite, as a covariance must be")]
    Indefinite,
}
