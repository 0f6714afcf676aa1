//! The random numbers of `normal()` and `uniform()`.

use std::f64::consts::TAU;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// The random stream of one evaluation. It depends on its key alone, not on the thread or rank.
pub struct Noise(SplitMix64);

impl Noise {
    /// The stream that the run's `seed` gives to `key`.
    pub fn new(seed: u64, key: &[f64]) -> Self {
        let scramble = |state| SplitMix64::seed_from_u64(state).next_u64();
        let state = key.iter().fold(scramble(seed), |state, part| scramble(state ^ part.to_bits()));
        Self(SplitMix64::seed_from_u64(state))
    }

    /// Uniform strictly between 0 and 1.
    pub(super) fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) * f64::EPSILON
    }

    /// Standard normal, by Box and Muller's transform.
    pub(super) fn normal(&mut self) -> f64 {
        (-2.0 * libm::log(self.uniform())).sqrt() * libm::cos(TAU * self.uniform())
    }
}
