//! Quantiles of Student's distribution, by `libm` alone so that all machines agree on the last bit.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, SQRT_2};

/// Beyond this many degrees of freedom the series in their inverse is good to five digits, for tails down to 1e-6.
const EXACT_FREEDOM: usize = 40;

/// The values of t that are exceeded with one given probability.
#[derive(Clone, Debug)]
pub(super) struct Student {
    tail: f64,
    normal: f64,
    /// By degrees of freedom from 1, as far as they have been needed.
    exact: Vec<f64>,
}

impl Student {
    /// `tail` is between 0 and 1/2.
    pub fn new(tail: f64) -> Self {
        Self { tail, normal: solve(40.0, |z| 0.5 * libm::erfc(z / SQRT_2) > tail), exact: Vec::new() }
    }

    /// Infinite with no degree of freedom.
    pub fn quantile(&mut self, freedom: usize) -> f64 {
        if freedom == 0 {
            return f64::INFINITY;
        }
        if freedom > EXACT_FREEDOM {
            // Fisher's expansion about the normal quantile (Abramowitz and Stegun, 26.7.5).
            let (z, square, inverse) = (self.normal, self.normal * self.normal, 1.0 / freedom as f64);
            let terms = [
                (square + 1.0) / 4.0,
                ((5.0 * square + 16.0) * square + 3.0) / 96.0,
                (((3.0 * square + 19.0) * square + 17.0) * square - 15.0) / 384.0,
                ((((79.0 * square + 776.0) * square + 1482.0) * square - 1920.0) * square - 945.0) / 92160.0,
            ];
            return z + z * terms.iter().rev().fold(0.0, |sum, term| (sum + term) * inverse);
        }
        for freedom in self.exact.len() + 1..=freedom {
            let angle = solve(FRAC_PI_2, |angle| central_mass(freedom, angle) < 1.0 - 2.0 * self.tail);
            self.exact.push((freedom as f64).sqrt() * libm::tan(angle));
        }
        self.exact[freedom - 1]
    }
}

/// The probability that |t| is below sqrt(freedom) tan(angle) (Abramowitz and Stegun, 26.7.3 and 26.7.4).
fn central_mass(freedom: usize, angle: f64) -> f64 {
    let ((sin, cos), odd) = (libm::sincos(angle), freedom % 2 == 1);
    let (mut sum, mut term) = (0.0, if odd { cos } else { 1.0 });
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
    }
    if odd { FRAC_2_PI * (angle + sin * sum) } else { sin * sum }
}

/// The place between 0 and `end` at which `is_below` turns false.
fn solve(end: f64, is_below: impl Fn(f64) -> bool) -> f64 {
    let halve = |(low, step): (f64, f64), _| (if is_below(low + step) { low + step } else { low }, 0.5 * step);
    (0..50).fold((0.0, 0.5 * end), halve).0
}
