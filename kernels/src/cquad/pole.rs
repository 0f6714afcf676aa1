//! Watches how the integrand grows as bisection closes in on a point.
//!
//! Near a pole |x - s|^-a, the sum of 1 / |f| at the two ends of an interval that holds s shrinks by 2^a with each
//! bisection. For a = 1 that is exact wherever s lies, so the test for divergence does not depend on the place.

use super::tables::{LEFT, MAX_NODES, RIGHT, Tables};

/// Growth below this, that of a = 0.38, ends a run. Such poles need no special care.
const LEAST_GROWTH: f64 = 1.3;
/// One sudden step counts for no more than this, that of a = 2.
const MOST_GROWTH: f64 = 4.0;
/// That of a = 0.998. Rounding hides the difference from 2, and `f64` cannot reach the mass of such a pole anyway.
const DIVERGENT_GROWTH: f64 = 1.997;
/// The hidden mass at that growth.
const MOST_HIDDEN: f64 = 500.0;
/// Bisections in a row before the growth is believed at all, and before it may show divergence.
const SHORT_RUN: u32 = 3;
const CLEAR_RUN: u32 = 8;
/// Next to 0, bisection could go on a thousand times. After 38 decades the trend is taken to last.
const ENDLESS_RUN: u32 = 128;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pole {
    /// A moving mean of 2^a over the run.
    growth: f64,
    /// The number of bisections in a row that showed growth.
    run: u32,
}

impl Pole {
    pub const NONE: Self = Self { growth: 0.0, run: 0 };

    /// The state of each half, from the values at the left end, the middle and the right end.
    #[inline(always)]
    pub fn bisect(self, values: [f64; 3]) -> [Self; 2] {
        // A zero or a NaN at an end is most often the pole itself, or its empty side.
        let inverse = |value: f64| if value.abs() > 0.0 { value.abs().recip() } else { 0.0 };
        let (left, middle, right) = (inverse(values[0]), inverse(values[1]), inverse(values[2]));
        [self.follow(left + right, left + middle), self.follow(left + right, middle + right)]
    }

    #[inline(always)]
    fn follow(self, before: f64, after: f64) -> Self {
        if before < LEAST_GROWTH * after {
            Self::NONE
        } else if after == 0.0 {
            self
        } else {
            let latest = (before / after).min(MOST_GROWTH);
            let growth = if self.run == 0 { latest } else { 0.75 * self.growth + 0.25 * latest };
            Self { growth, run: self.run + 1 }
        }
    }

    #[inline(always)]
    pub fn is_suspected(self) -> bool {
        self.run >= SHORT_RUN
    }

    /// The factor by which the error of an unresolved interval exceeds what its nodes show. The mass between the pole
    /// and the nearest node grows as a / (1 - a), which this follows; it is 1 up to a = 1/2.
    #[inline(always)]
    pub fn hidden_mass(self) -> f64 {
        if !self.is_suspected() {
            return 1.0;
        }
        (1.4 * (self.growth - 1.0) / (2.0 - self.growth).max(0.0)).clamp(1.0, MOST_HIDDEN)
    }

    /// Whether the integral diverges, if the growth goes on.
    #[inline(always)]
    pub fn is_too_steep(self) -> bool {
        self.run >= CLEAR_RUN && self.growth >= DIVERGENT_GROWTH
    }

    #[inline(always)]
    pub fn is_endless(self) -> bool {
        self.run >= ENDLESS_RUN
    }
}

/// As [`Pole::hidden_mass`], for a pole at an end that has no finite value. It compares the differences between the
/// three nearest values with those of 1 / x, so it needs no bisection and sees a faint pole on a large background.
pub(super) fn hidden_mass_at_ends(tables: &Tables, level: usize, values: &[f64; MAX_NODES]) -> f64 {
    /// For each level, the nodes nearest to the left end. Their mirror images follow them.
    const NEAREST: [[usize; 3]; 4] = [[3, 0, 4], [5, 3, 7], [9, 5, 11], [17, 9, 19]];
    let mirrored = |node: usize| if node == 0 { 0 } else { node - 1 + 2 * (node % 2) };
    let steepness = |[near, next, far]: [f64; 3]| (near - next) / (next - far);
    let nearest = NEAREST[level];
    let critical = steepness(nearest.map(|node| (1.0 + tables.nodes[node]).recip()));
    let ends = [(LEFT, nearest), (RIGHT, nearest.map(mirrored))];
    let found = ends.iter().filter(|(end, _)| !values[*end].is_finite()).map(|(_, nodes)| nodes.map(|at| values[at]));
    let steepest = found.map(steepness).fold(0.0, f64::max).min(critical);
    // This is close to ln(critical / steepest), and that to 1 - a.
    let rest = 2.0 * (critical - steepest) / (critical + steepest);
    (rest.recip() - 1.0).clamp(1.0, MOST_HIDDEN)
}
