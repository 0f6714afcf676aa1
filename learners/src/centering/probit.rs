//! Where the region ends: the chance of a hit as a function of the logarithm of the distance from the centre.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use libm::{erfc, exp, log};

/// The weight of the old edge in a fit, in units of its own width. It keeps the fit finite when hits and misses
/// separate.
const PRIOR: f64 = 0.25;
/// Below this argument Φ is near underflow, and its asymptotic series is good to 4e-6.
const FAR_TAIL: f64 = -30.0;

/// ln Φ(t), for the normal distribution function Φ.
pub(super) fn ln_normal_cdf(t: f64) -> f64 {
    if t > FAR_TAIL { log(0.5 * erfc(-t * FRAC_1_SQRT_2)) } else { -0.5 * t * t - log(TAU.sqrt() * hazard(t)) }
}

/// φ(t) / Φ(t).
fn hazard(t: f64) -> f64 {
    if t > FAR_TAIL { exp(-0.5 * t * t) / (0.5 * TAU.sqrt() * erfc(-t * FRAC_1_SQRT_2)) } else { -t - t.recip() }
}

/// The model Pr(hit | u) = Φ((position - u) / width).
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub position: f64,
    pub width: f64,
}

impl Edge {
    /// The most likely edge for the answers `(u, hit)`, with a width from `least` to `most`.
    pub fn refit(self, answers: &[(f64, bool)], least: f64, most: f64) -> Self {
        // Newton's method on t = offset + slope v, in which the log-likelihood is concave.
        let (mut offset, mut slope) = (0.0, 1.0);
        for _ in 0..30 {
            let (mut gradient, mut curvature) = ([-PRIOR * offset, -PRIOR * (slope - 1.0)], [PRIOR, 0.0, PRIOR]);
            for &(u, hit) in answers {
                let (v, sign) = ((self.position - u) / self.width, if hit { 1.0 } else { -1.0 });
                let t = sign * (offset + slope * v);
                if t < 6.0 {
                    let pull = hazard(t);
                    let weight = pull * (pull + t);
                    gradient = [gradient[0] + sign * pull, gradient[1] + sign * pull * v];
                    curvature = [curvature[0] + weight, curvature[1] + weight * v, curvature[2] + weight * v * v];
                }
            }
            let [a, b, c] = curvature;
            let free_step = (a * gradient[1] - b * gradient[0]) / (a * c - b * b);
            let slope_step = (slope + free_step).clamp(self.width / most, self.width / least) - slope;
            let offset_step = (gradient[0] - b * slope_step) / a;
            if !offset_step.is_finite() {
                return self;
            }
            (offset, slope) = (offset + offset_step, slope + slope_step);
            if offset_step.abs() + slope_step.abs() < 1e-2 {
                break;
            }
        }
        Self { position: self.position + self.width * offset / slope, width: self.width / slope }
    }
}
