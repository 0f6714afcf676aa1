//! The unit ball of an Lp norm.

use libm::{lgamma, log};

use super::{BallSampler, LpError, check_dimension};

/// The points `z` of some dimension with Σ|zᵢ|ᵖ ≤ 1. For an infinite `p` it is the cube \[-1, 1\]ⁿ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LpBall {
    dimension: usize,
    p: f64,
    ln_unit_volume: f64,
}

impl LpBall {
    /// The ball of exponent `p`, which may be infinite.
    ///
    /// Errors: the dimension is out of range, or `p` is not above 0.
    pub fn new(dimension: usize, p: f64) -> Result<Self, LpError> {
        check_dimension(dimension)?;
        if p.is_nan() || p <= 0.0 {
            return Err(LpError::Exponent(p));
        }
        let (n, shape) = (dimension as f64, p.recip().min(1e290));
        let ln_share_of_cube = n * lgamma(1.0 + shape) - lgamma(1.0 + n * shape);
        Ok(Self { dimension, p, ln_unit_volume: n * std::f64::consts::LN_2 + ln_share_of_cube })
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The exponent.
    pub fn p(&self) -> f64 {
        self.p
    }

    /// The logarithm of the volume at `radius`. It stays finite where the volume itself would overflow or underflow.
    pub fn ln_volume(&self, radius: f64) -> f64 {
        self.ln_unit_volume + self.dimension as f64 * log(radius)
    }

    /// A source of uniform points of this ball.
    pub fn sampler(&self, seed: u64) -> BallSampler {
        BallSampler::new(self, seed)
    }
}
