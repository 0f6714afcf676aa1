//! Where an interval lies, and where its next values are needed.

use super::domain::Map;
use super::tables::{LEFT, MAX_NODES, MIDDLE, RIGHT, TOP_LEVEL, Tables, node_count};

/// Relative to its distance from 0, the width at which the 9 nodes of an interval begin to coincide.
const NARROW: f64 = 16.0 * f64::EPSILON;
/// Relative to its distance from 0, the width below which rounded nodes blur the growth towards a pole by 1e-3.
const BLURRED: f64 = 4096.0 * f64::EPSILON;

/// The share of an interval within which a value is taken beside a point that has none. Any closer, and x^2 / (1 - cos
/// x) would have none there either.
const NEAR_SHARE: f64 = 1e-6;
/// Relative to its distance from 0, the least such distance: three nodes within it are clear of each other.
const NEAR_RESOLUTION: f64 = 64.0 * f64::EPSILON;

/// What is done to an interval next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// Takes all 33 values of a new piece. One just inside stands in for an open end, unless that is at infinity.
    Start { open: [bool; 2] },
    /// Goes up one level.
    Raise,
    /// Gives way to its two halves, at level 0.
    Split,
    /// Takes three values, only to see whether any is finite. Such an interval is no part of the integral.
    Probe,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub left: f64,
    pub right: f64,
    pub map: Map,
    pub level: u8,
    pub next: Action,
    /// Its parent was split before the top level, so it may well be too.
    pub rough: bool,
}

impl Interval {
    pub fn first(left: f64, right: f64, map: Map, open: [bool; 2]) -> Self {
        Self { left, right, map, level: TOP_LEVEL as u8, next: Action::Start { open }, rough: false }
    }

    #[inline(always)]
    pub fn halves(&self) -> [Self; 2] {
        let half = Self { level: 0, next: Action::Raise, rough: usize::from(self.level) < TOP_LEVEL, ..*self };
        [Self { right: self.middle(), ..half }, Self { left: self.middle(), ..half }]
    }

    #[inline(always)]
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    /// The largest |t| in it.
    #[inline(always)]
    pub fn reach(&self) -> f64 {
        if -self.left > self.right { -self.left } else { self.right }
    }

    #[inline(always)]
    pub fn is_narrow(&self) -> bool {
        self.width() <= NARROW * self.reach() + self.map.least_width()
    }

    #[inline(always)]
    pub fn is_blurred(&self) -> bool {
        self.width() <= BLURRED * self.reach()
    }

    /// Its ends in the user's units, the lower first.
    pub fn ends(&self) -> (f64, f64) {
        let (a, b) = (self.map.x(self.left), self.map.x(self.right));
        (a.min(b), a.max(b))
    }

    /// The number of values that its next action takes.
    #[inline(always)]
    pub fn cost(&self) -> usize {
        match self.next {
            Action::Start { .. } => MAX_NODES - usize::from(self.map != Map::Identity),
            Action::Raise => node_count(self.level.into()) - 1,
            Action::Split => 6,
            Action::Probe => 3,
        }
    }

    /// Writes the t of the values that its next action takes into the first [`Interval::cost`] places.
    #[inline(always)]
    pub fn place_nodes(&self, tables: &Tables, nodes: &mut [f64; MAX_NODES]) {
        match (self.next, self.level) {
            (Action::Raise, 0) => self.place(&tables.nodes[5..9], &mut nodes[..4]),
            (Action::Raise, 1) => self.place(&tables.nodes[9..17], &mut nodes[..8]),
            (Action::Raise, _) => self.place(&tables.nodes[17..], &mut nodes[..16]),
            (Action::Split, _) => {
                let [left, right] = self.halves();
                nodes[..3].copy_from_slice(&left.inner_nodes(tables));
                nodes[3..6].copy_from_slice(&right.inner_nodes(tables));
            }
            (Action::Probe, _) => nodes[..3].copy_from_slice(&self.inner_nodes(tables)),
            (Action::Start { open }, _) => {
                let mut all = [0.0; MAX_NODES];
                self.place(&tables.nodes, &mut all);
                (all[MIDDLE], [all[LEFT], all[RIGHT]]) = (self.middle(), self.outermost(open));
                nodes.iter_mut().zip(self.first_nodes()).for_each(|(node, index)| *node = all[index]);
            }
        }
    }

    /// The nodes of a new piece that are evaluated.
    #[inline(always)]
    pub fn first_nodes(&self) -> impl Iterator<Item = usize> {
        let is_tail = self.map != Map::Identity;
        (0..MAX_NODES).filter(move |&node| !(node == LEFT && is_tail))
    }

    /// Its ends, or the places just inside those that are open.
    #[inline(always)]
    pub fn outermost(&self, open: [bool; 2]) -> [f64; 2] {
        let inset = |end: f64, is_open| if is_open { self.nearness(end).min(0.25 * self.width()) } else { 0.0 };
        [self.left + inset(self.left, open[0]), self.right - inset(self.right, open[1])]
    }

    /// The distance that counts as right beside `t`.
    #[inline(always)]
    pub fn nearness(&self, t: f64) -> f64 {
        (NEAR_SHARE * self.width()).max(NEAR_RESOLUTION * t.abs())
    }

    #[inline(always)]
    fn middle(&self) -> f64 {
        0.5 * (self.left + self.right)
    }

    /// The nodes of level 0, but for the ends.
    #[inline(always)]
    fn inner_nodes(&self, tables: &Tables) -> [f64; 3] {
        let offset = 0.5 * self.width() * tables.nodes[4];
        [self.middle(), self.middle() - offset, self.middle() + offset]
    }

    #[inline(always)]
    fn place(&self, standard: &[f64], nodes: &mut [f64]) {
        let (middle, radius) = (self.middle(), 0.5 * self.width());
        for (node, standard) in nodes.iter_mut().zip(standard) {
            // Rounding can push an outer node of a narrow interval over its end.
            let t = middle + radius * standard;
            let t = if t > self.left { t } else { self.left };
            *node = if t < self.right { t } else { self.right };
        }
    }
}
