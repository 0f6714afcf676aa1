//! Remembers a spike that a node has seen.
//!
//! The halves of an interval keep only three of its values. If one of the others was the only one to touch a narrow
//! peak, the halves would look smooth and the peak would be lost.

use super::interval::Interval;
use super::simd::Block;
use super::tables::{Coefficients, MAX_NODES, Tables, node_count};

/// A polynomial of degree 4 strays from its mean by at most 3 times the sum of its other coefficients' sizes.
const STRAY: f64 = 8.0;
/// Relative to the mean, a distance that the integrand's own rounding may explain.
const NOISE: f64 = 1e-12;

/// An earlier value in an interval, at none of its nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Witness {
    pub t: f64,
    pub value: f64,
}

impl Witness {
    #[inline(always)]
    pub fn is_in(self, interval: &Interval) -> bool {
        interval.left < self.t && self.t < interval.right
    }

    /// The mass that may hide between it and the nearest node, if it lies beside an end of the interval: its distance
    /// from the interpolant, times that gap.
    pub fn hidden_mass(self, tables: &Tables, interval: &Interval, level: usize, coefficients: &Coefficients) -> f64 {
        let (u, a) = (2.0 * (self.t - interval.left) / interval.width() - 1.0, &tables.recurrence);
        let (mut lower, mut basis, mut sum) = (0.0, 1.0, 0.0);
        for (j, coefficient) in coefficients.iter().flat_map(|block| block.0).take(node_count(level)).enumerate() {
            sum += coefficient * basis;
            (lower, basis) = (a[j] * basis, (u * basis - lower) / a[j]);
        }
        let outermost_node = tables.nodes[if level == 0 { 3 } else { node_count(level - 1) }];
        (self.value - sum).abs() * 0.5 * (1.0 + outermost_node) * interval.width()
    }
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
        let inside = own.chain(inherited).filter(|witness| witness.is_in(half));
        let surprising = inside.filter_map(|witness| Some((self.surprise(witness)?, witness)));
        surprising.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, witness)| witness)
    }
}
