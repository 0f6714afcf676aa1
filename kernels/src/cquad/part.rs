//! One component of the integrand on one interval, and the rules that judge it.

use std::f64::consts::SQRT_2;

use super::domain::Map;
use super::interpolant::{Cover, Fit, bisect, fit};
use super::interval::Interval;
use super::pole::{Pole, has_unseen_pole, hidden_mass_at_ends};
use super::simd::{Block, Isa};
use super::tables::{
    Coefficients, LEFT, MAX_BLOCKS, MAX_NODES, MIDDLE, RIGHT, TOP_LEVEL, Tables, block_count, node_count,
};
use super::witness::{Band, Witness};

/// A rise in level that changes the interpolant by more than this share shows that more degree does not help.
const ROUGH_CHANGE: f64 = 0.1;
/// Next to a pole, but clear of it, the share is far below this; around one it is far above.
const UNRESOLVED_CHANGE: f64 = 0.02;
/// The change, relative to the size, that rounding alone can cause: the Vandermonde matrices' condition is below 8.
const VALUE_NOISE: f64 = 8.0 * f64::EPSILON;
/// An integrand's own rounding can be this many times that. It shows in that more nodes do not halve the change.
const PLATEAU: f64 = 64.0;
/// The bisections that look for the mass at an infinite value or a break point, down to 1e-12 of the piece.
const SEARCH_DEPTH: u8 = 40;
/// Keeps a sum of errors finite.
const MAX_ERROR: f64 = 1e305;

/// What more values could do for a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// A higher degree may lower its error.
    Smooth,
    /// Only bisection will.
    Rough,
    /// Bisection must close in on a gap in its values or on a spike, if they matter.
    Doubtful,
    /// Bisection must close in on an infinite value or a break point, however small the error looks.
    Unexplained,
    /// Nothing: its error is that of rounding, or it is too narrow.
    Settled,
    /// Nothing: it has no finite value, or its integral overflows.
    Void,
    /// Nothing: it holds a pole that cannot be integrated.
    Divergent,
}

/// What a part adds to the totals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub integral: f64,
    pub error: f64,
    pub verdict: Verdict,
}

impl Estimate {
    pub const NONE: Self = Self { integral: 0.0, error: 0.0, verdict: Verdict::Settled };

    #[inline(always)]
    pub fn is_final(&self) -> bool {
        matches!(self.verdict, Verdict::Settled | Verdict::Void | Verdict::Divergent)
    }

    /// The error that more values can remove.
    #[inline(always)]
    pub fn reducible(&self) -> f64 {
        if self.is_final() { 0.0 } else { self.error }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Part {
    coefficients: Coefficients,
    values: [f64; MAX_NODES],
    pole: Pole,
    witness: Option<Witness>,
    /// Whether each end is a break point.
    breaks: [bool; 2],
    /// The values just inside the open ends of its piece, while they are in it.
    insets: [Option<Witness>; 2],
    /// The bisections from its piece to it.
    depth: u8,
    pub estimate: Estimate,
}

impl Part {
    pub const EMPTY: Self = Self {
        coefficients: [Block::ZERO; MAX_BLOCKS],
        values: [0.0; MAX_NODES],
        pole: Pole::NONE,
        witness: None,
        breaks: [false; 2],
        insets: [None; 2],
        depth: 0,
        estimate: Estimate::NONE,
    };

    pub fn values(&self) -> &[f64; MAX_NODES] {
        &self.values
    }

    /// Takes the first values of a piece, and compares the top level with the one below.
    #[inline(always)]
    pub fn start<S: Isa>(&mut self, isa: S, tables: &Tables, interval: &Interval, open: [bool; 2], new: Column) {
        (self.values[LEFT], self.pole, self.witness, self.depth) = (f64::NAN, Pole::NONE, None, 0);
        for (row, node) in interval.first_nodes().enumerate() {
            self.values[node] = new.get(row);
        }
        self.breaks = open.map(|is_open| is_open && interval.map == Map::Identity);
        for (side, t) in interval.outermost(open).into_iter().enumerate() {
            let inset = open[side].then(|| std::mem::replace(&mut self.values[LEFT + side], f64::NAN));
            self.insets[side] = inset.filter(|value| value.is_finite()).map(|value| Witness { t, value });
        }
        fit(isa, tables, TOP_LEVEL - 1, &self.values, &[Block::ZERO], &mut self.coefficients);
        self.refit(isa, tables, TOP_LEVEL, interval);
    }

    /// Takes the values that `level` adds.
    #[inline(always)]
    pub fn raise<S: Isa>(&mut self, isa: S, tables: &Tables, level: usize, interval: &Interval, new: Column) {
        let known = node_count(level - 1);
        for row in 0..known - 1 {
            self.values[known + row] = new.get(row);
        }
        self.refit(isa, tables, level, interval);
    }

    /// Becomes the left half, and makes `right` the right one. `new` has three values for each.
    #[inline(always)]
    pub fn split<S: Isa>(
        &mut self,
        isa: S,
        tables: &Tables,
        level: usize,
        right: &mut Self,
        halves: &[Interval; 2],
        new: Column,
    ) {
        let expected = bisect(isa, tables, level, &self.coefficients);
        let ends = [self.values[LEFT], self.values[MIDDLE], self.values[RIGHT]];
        let poles = if halves[0].is_blurred() { [self.pole; 2] } else { self.pole.bisect(ends) };
        let (blocks, inherited) = (block_count(level), self.witness);
        let mut parent = [0.0; MAX_NODES];
        parent[..node_count(level)].copy_from_slice(&self.values[..node_count(level)]);
        let family = Family { level, halves, parent: &parent, inherited };
        self.values[..5].copy_from_slice(&[new.get(0), ends[0], ends[1], new.get(1), new.get(2)]);
        right.values[..5].copy_from_slice(&[new.get(3), ends[1], ends[2], new.get(4), new.get(5)]);
        (self.pole, right.pole) = (poles[0], poles[1]);
        self.depth = self.depth.saturating_add(1);
        right.breaks = [false, std::mem::take(&mut self.breaks[1])];
        (right.depth, right.insets) = (self.depth, [None, self.insets[1].take()]);
        self.become_half(isa, tables, family, 0, &expected[0][..blocks]);
        right.become_half(isa, tables, family, 1, &expected[1][..blocks]);
    }

    #[inline(always)]
    fn become_half<S: Isa>(&mut self, isa: S, tables: &Tables, family: Family, side: usize, expected: &[Block]) {
        let Family { level, halves, parent, inherited } = family;
        let fit = fit(isa, tables, 0, &self.values, expected, &mut self.coefficients);
        let band = Band::new(self.coefficients[0]);
        self.witness = None;
        if band.excludes_dropped(level, parent, side) || inherited.is_some() {
            self.witness = band.witness(tables, halves, side, &parent[..node_count(level)], inherited);
        }
        self.judge(tables, &halves[side], fit, 0);
    }

    #[inline(always)]
    fn refit<S: Isa>(&mut self, isa: S, tables: &Tables, level: usize, interval: &Interval) {
        let old = self.coefficients;
        let fit = fit(isa, tables, level, &self.values, &old[..block_count(level - 1)], &mut self.coefficients);
        self.judge(tables, interval, fit, level);
    }

    #[inline(always)]
    fn judge(&mut self, tables: &Tables, interval: &Interval, fit: Fit, level: usize) {
        let [mean, slope, curvature, ..] = self.coefficients[0].0;
        let width = interval.width();
        // A node is off by up to eps |t| / 2, and its value by that times the derivative.
        let node_noise = 2.0 * f64::EPSILON * interval.reach() * (slope.abs() + curvature.abs());
        let noise = width * (VALUE_NOISE * fit.size + f64::MIN_POSITIVE) + node_noise;
        let has_stalled = level >= 2 && 2.0 * SQRT_2 * width * fit.change > self.estimate.error;
        let is_noise = width * fit.change <= if has_stalled { PLATEAU * noise } else { noise };
        let verdict = match fit.cover {
            _ if interval.is_narrow() => Verdict::Settled,
            Cover::Gapped => Verdict::Doubtful,
            _ if is_noise => Verdict::Settled,
            _ if level > 0 && fit.change > ROUGH_CHANGE * fit.size => Verdict::Rough,
            _ => Verdict::Smooth,
        };
        // Two interpolants can agree by chance more closely than either is rounded.
        let rounding = 0.5 * f64::EPSILON * fit.size;
        let error = SQRT_2 * width * if fit.change > rounding { fit.change } else { rounding };
        self.estimate = Estimate { integral: width * mean, error, verdict };
        let is_ordinary = fit.cover == Cover::Whole && error + (width * fit.size) < MAX_ERROR;
        if !is_ordinary || self.pole.is_suspected() || self.witness.is_some() {
            self.judge_extremes(tables, interval, fit, level);
        }
        if self.insets[0].is_some() || self.insets[1].is_some() {
            self.judge_insets(tables, interval, level, PLATEAU * noise);
        }
    }

    /// Amends the estimate near a pole or a spike, and where values are missing or huge.
    #[inline(never)]
    fn judge_extremes(&mut self, tables: &Tables, interval: &Interval, fit: Fit, level: usize) {
        let estimate = &mut self.estimate;
        if fit.cover == Cover::Void || !(estimate.integral.is_finite() && fit.size.is_finite()) {
            let verdict = if self.pole.is_too_steep() { Verdict::Divergent } else { Verdict::Void };
            (*estimate, self.coefficients) = (Estimate { verdict, ..Estimate::NONE }, [Block::ZERO; MAX_BLOCKS]);
            return;
        }
        let mut hidden_mass = 1.0;
        if fit.cover == Cover::Holed && !estimate.is_final() {
            hidden_mass = hidden_mass_at_ends(tables, level, &self.values);
        }
        if fit.change > UNRESOLVED_CHANGE * fit.size {
            hidden_mass = self.pole.hidden_mass().max(hidden_mass);
            let ends_on_pole = !(self.values[LEFT].is_finite() && self.values[RIGHT].is_finite());
            if self.pole.is_too_steep() && (estimate.is_final() || ends_on_pole && self.pole.is_endless()) {
                estimate.verdict = Verdict::Divergent;
            }
        }
        estimate.error *= hidden_mass;
        if let Some(surprise) = self.witness.and_then(|witness| Band::new(self.coefficients[0]).surprise(witness)) {
            estimate.error = estimate.error.max(surprise * interval.width());
            if estimate.verdict != Verdict::Divergent && !interval.is_narrow() {
                estimate.verdict = Verdict::Doubtful;
            }
        }
        estimate.error = estimate.error.min(MAX_ERROR);
        if fit.cover == Cover::Holed && has_unseen_pole(tables, level, &self.values, self.breaks) {
            self.search(interval);
        }
    }

    fn search(&mut self, interval: &Interval) {
        let is_open = !matches!(self.estimate.verdict, Verdict::Divergent | Verdict::Void);
        if self.depth < SEARCH_DEPTH && !interval.is_narrow() && is_open {
            self.estimate.verdict = Verdict::Unexplained;
        }
    }

    /// Amends the estimate if a value beside an open end is far from the interpolant, as at a narrow peak there.
    #[inline(never)]
    fn judge_insets(&mut self, tables: &Tables, interval: &Interval, level: usize, noise: f64) {
        self.insets = self.insets.map(|inset| inset.filter(|inset| inset.is_in(interval)));
        let insets = self.insets.iter().flatten();
        let hidden: f64 = insets.map(|inset| inset.hidden_mass(tables, interval, level, &self.coefficients)).sum();
        let is_open = matches!(self.estimate.verdict, Verdict::Smooth | Verdict::Doubtful | Verdict::Settled);
        if hidden > self.estimate.error.max(noise) && is_open && !interval.is_narrow() {
            (self.estimate.error, self.estimate.verdict) = (hidden.min(MAX_ERROR), Verdict::Doubtful);
        }
        // It may be no more than the foot of a peak, so its height says nothing about the mass.
        let band = Band::new(self.coefficients[0]);
        if self.insets.iter().flatten().any(|&inset| band.surprise(inset).is_some()) {
            self.search(interval);
        }
    }
}

/// What the two halves of a part know of their parent.
#[derive(Clone, Copy)]
struct Family<'a> {
    level: usize,
    halves: &'a [Interval; 2],
    parent: &'a [f64; MAX_NODES],
    inherited: Option<Witness>,
}

/// One component of the values of a step.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub rows: &'a [f64],
    pub outputs: usize,
    pub component: usize,
}

impl Column<'_> {
    #[inline(always)]
    fn get(self, row: usize) -> f64 {
        self.rows[row * self.outputs + self.component]
    }
}
