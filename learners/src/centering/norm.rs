//! The norm of the importance proposal. In many dimensions most of a box lies in its corners, and most of a diamond
//! towards its tips, where an ellipsoid seldom reaches.

use libm::log;
use sondage_kernels::lp::LpBall;

use super::norm_sq;

/// The norms that cost no general power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Norm {
    Half,
    One,
    Two,
    Four,
    Eight,
}

impl Norm {
    const ALL: [Self; 5] = [Self::Half, Self::One, Self::Two, Self::Four, Self::Eight];

    pub fn p(self) -> f64 {
        f64::from(1 << self as u8) / 2.0
    }

    pub fn ball(self, dimension: usize) -> LpBall {
        LpBall::new(dimension, self.p()).expect("the dimension is at least 1")
    }

    /// The logarithm of the norm of `z`.
    pub fn ln_of(self, z: &[f64]) -> f64 {
        let sum = match self {
            Self::Half => z.iter().map(|x| x.abs().sqrt()).sum(),
            Self::One => z.iter().map(|x| x.abs()).sum(),
            Self::Two => norm_sq(z),
            Self::Four => z.iter().map(|x| x * x).map(|x| x * x).sum(),
            Self::Eight => z.iter().map(|x| x * x).map(|x| x * x).map(|x| x * x).sum(),
        };
        log(sum) / self.p()
    }

    /// A norm that explains the weighted hits clearly better than this one, and by how much it changes the logarithm of
    /// their typical length. The measure is the likelihood under a log-normal length and a uniform direction.
    pub fn better(self, n: usize, hits: &[f64], weights: &[f64]) -> Option<(Self, f64)> {
        let total: f64 = weights.iter().sum();
        let fits = Self::ALL.map(|norm| {
            let lengths = hits.chunks_exact(n).map(|z| norm.ln_of(z)).zip(weights);
            let (sum, squares) = lengths.fold((0.0, 0.0), |(sum, squares), (u, w)| (sum + w * u, squares + w * u * u));
            let mean = sum / total;
            (norm, mean, -norm.ball(n).ln_volume(1.0) - n as f64 * mean - 0.5 * log(squares / total - mean * mean))
        });
        let (_, old_mean, old_score) = fits[self as usize];
        let noise = (n as f64 / total).sqrt();
        let clearly_better =
            fits.into_iter().filter(|fit| total > 10.0 && fit.2.is_finite() && fit.2 > old_score + noise);
        clearly_better.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(norm, mean, _)| (norm, mean - old_mean))
    }
}
