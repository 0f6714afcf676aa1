//! Watches how the integrand grows as bisection closes in on a point.
//!
//! Near a pole |x - s|^-a, the sum of 1 / |f| at the two ends of an interval that holds s shrinks by 2^a with each
//! bisection. For a = 1 that is exact wherever s lies, so the test for divergence does not depend on the place.

use super::climb::Climb;
use super::tables::{LEFT, MAX_NODES, MIDDLE, RIGHT, Tables};

/// Growth below this, that of a = 0.38, ends a run or a climb. Such poles need no special care.
pub(super) const LEAST_GROWTH: f64 = 1.3;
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
    /// For a pole with one steep side, whose runs are short.
    climb: Climb,
}

impl Pole {
    pub const NONE: Self = Self { growth: 0.0, run: 0, climb: Climb::NONE };

    /// The state of each half, from the values at the left end, the middle and the right end.
    #[inline(always)]
    pub fn bisect(self, values: [f64; 3]) -> [Self; 2] {
        // Values this close show no growth, and most bisections are spared the divisions.
        let [a, b, c] = values.map(f64::abs);
        let is_near = |end: f64| (end < LEAST_GROWTH * b) & (b < LEAST_GROWTH * end);
        if is_near(a) & is_near(c) & self.climb.is_idle() { [Self::NONE; 2] } else { self.bisect_steep(values) }
    }

    #[inline(always)]
    fn bisect_steep(self, values: [f64; 3]) -> [Self; 2] {
        // A zero or a NaN at an end is most often the pole itself, or its empty side.
        let inverse = |value: f64| if value.abs() > 0.0 { value.abs().recip() } else { 0.0 };
        let (left, middle, right) = (inverse(values[0]), inverse(values[1]), inverse(values[2]));
        let [a, b, c] = values.map(|value| if value.is_finite() { value.abs() } else { 0.0 });
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        [
            Self { climb: self.climb.follow(larger(a, c), larger(a, b)), ..self.follow(left + right, left + middle) },
            Self { climb: self.climb.follow(larger(a, c), larger(b, c)), ..self.follow(left + right, middle + right) },
        ]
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
            Self { growth, run: self.run + 1, ..self }
        }
    }

    #[inline(always)]
    pub fn is_suspected(self) -> bool {
        self.run >= SHORT_RUN || self.climb.is_suspected()
    }

    /// The factor by which the error of an unresolved interval exceeds what its nodes show. The mass between the pole
    /// and the nearest node grows as a / (1 - a), which this follows; it is 1 up to a = 1/2.
    #[inline(always)]
    pub fn hidden_mass(self) -> f64 {
        let steady = if self.run >= SHORT_RUN { self.growth } else { 0.0 };
        let growth = if self.run >= CLEAR_RUN { steady } else { steady.max(self.climb.most_growth()) };
        (1.4 * (growth - 1.0) / (2.0 - growth).max(0.0)).clamp(1.0, MOST_HIDDEN)
    }

    /// Whether the integral diverges, if the growth goes on.
    #[inline(always)]
    pub fn is_too_steep(self) -> bool {
        if self.run >= CLEAR_RUN { self.growth >= DIVERGENT_GROWTH } else { self.climb.is_too_steep() }
    }

    #[inline(always)]
    pub fn is_endless(self) -> bool {
        self.run >= ENDLESS_RUN
    }
}

/// For the left and the right end, the ratio of the differences between the three nearest values, as a share of that
/// of 1 / x. It needs no bisection, and sees a faint pole on a large background.
fn steepness(tables: &Tables, level: usize, values: &[f64; MAX_NODES]) -> [(usize, f64); 2] {
    /// For each level, the nodes nearest to the left end. Their mirror images follow them.
    const NEAREST: [[usize; 3]; 4] = [[3, 0, 4], [5, 3, 7], [9, 5, 11], [17, 9, 19]];
    let mirrored = |node: usize| if node == 0 { 0 } else { node - 1 + 2 * (node % 2) };
    let ratio = |[near, next, far]: [f64; 3]| (near - next) / (next - far);
    let nearest = NEAREST[level];
    let critical = ratio(nearest.map(|node| (1.0 + tables.nodes[node]).recip()));
    let ends = [(LEFT, nearest), (RIGHT, nearest.map(mirrored))];
    ends.map(|(end, nodes)| (end, ratio(nodes.map(|node| values[node])) / critical))
}

/// As [`Pole::hidden_mass`], for a pole at an end that has no finite value.
pub(super) fn hidden_mass_at_ends(tables: &Tables, level: usize, values: &[f64; MAX_NODES]) -> f64 {
    let found = steepness(tables, level, values).into_iter().filter(|&(end, _)| !values[end].is_finite());
    let steepest = found.fold(0.0, |steepest, (_, share)| share.max(steepest)).min(1.0);
    // This is close to -ln(steepest), and that to 1 - a.
    let rest = 2.0 * (1.0 - steepest) / (1.0 + steepest);
    (rest.recip() - 1.0).clamp(1.0, MOST_HIDDEN)
}

/// Whether an end or the middle is infinite, and the nodes beside it show no pole; or whether they rise towards
/// one of the `breaks` faster than any pole with an integral. The mass then lies closer in.
pub(super) fn has_unseen_pole(tables: &Tables, level: usize, values: &[f64; MAX_NODES], breaks: [bool; 2]) -> bool {
    /// From a little below a logarithm's steepness on any level, up to that of 1 / x.
    const POLES: std::ops::RangeInclusive<f64> = 0.25..=1.01;
    let is_unseen = |&(end, share): &(usize, f64)| {
        values[end].is_infinite() && !POLES.contains(&share) || breaks[end - LEFT] && share > *POLES.end()
    };
    values[MIDDLE].is_infinite() || steepness(tables, level, values).iter().any(is_unseen)
}
