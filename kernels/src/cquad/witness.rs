//! Remembers a spike that a node has seen.
//!
//! The halves of an interval keep only three of its values. If one of the others was the only one to touch a narrow
//! peak, the halves would look smooth and the peak would be lost.

use super::interval::Interval;
use super::simd::Block;
use super::tables::{MAX_NODES, Tables, node_count};

/// A polynomial of degree 4 strays from its mean by at most 3 times the sum of its other coefficients' sizes.
const STRAY: f64 = 8.0;
/// Relative to the mean, a distance that the integrand's own rounding may explain.
const NOISE: f64 = 1e-12;

/// An earlier value in an interval, far from all that the interval's own nodes show.
#[derive(Clone, Copy, Debug)]
pub(super) struct Witness {
    t: f64,
    value: f64,
}

/// The values that an interpolant makes plausible.
#[derive(Clone, Copy)]
pub(super) struct Band {
    mean: f64,
    radius: f64,
}

impl Band {
    #[inline(always)]
    pub fn new(leading: Block) -> Self {
        let [mean, a, b, c, d, ..] = leading.0;
        Self { mean, radius: STRAY * ((a.abs() + b.abs()) + (c.abs() + d.abs())) + NOISE * mean.abs() }
    }

    #[inline(always)]
    fn excludes(self, value: f64) -> bool {
        (value - self.mean).abs() > self.radius
    }

    /// Whether any of the values that the left (`side` 0) or right (1) half of an interval drops lies outside.
    #[inline(always)]
    pub fn excludes_dropped(self, level: usize, values: &[f64; MAX_NODES], side: usize) -> bool {
        (1..node_count(level) / 2).fold(false, |found, pair| found | self.excludes(values[2 * pair + 1 + side]))
    }

    /// The distance of a witness from the mean, unless it lies in the band.
    pub fn surprise(self, witness: Witness) -> Option<f64> {
        (witness.value.is_finite() && self.excludes(witness.value)).then(|| (witness.value - self.mean).abs())
    }

    /// The most surprising value in one of the `halves`, among those of their parent and its own witness.
    #[cold]
    pub fn witness(
        self,
        tables: &Tables,
        halves: &[Interval; 2],
        side: usize,
        values: &[f64],
        inherited: Option<Witness>,
    ) -> Option<Witness> {
        let (half, middle) = (&halves[side], halves[0].right);
        let own =
            tables.nodes.iter().zip(values).map(|(node, &value)| Witness { t: middle + half.width() * node, value });
        let inside = own.chain(inherited).filter(|witness| half.left < witness.t && witness.t < half.right);
        let surprising = inside.filter_map(|witness| Some((self.surprise(witness)?, witness)));
        surprising.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, witness)| witness)
    }
}
