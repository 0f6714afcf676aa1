//! The method of one-dimensional sampling, without the ledger.

use rayon::prelude::*;

use super::chain::{Chain, HIGH, LOW};
use super::crowd::{Crowds, Piece};
use super::estimate::Estimate;
use super::interval::Interval;
use super::judge::Judge;
use super::rank::{Rank, coarse_bits};
use super::ruler::Ruler;
use super::spline::Spline;
use super::{Learner1DOptions, NONE, error_loss};
use crate::queue::Queue;
use crate::{Axis, Interpolation};

/// Fewer points than this can look flat by chance, so they give no estimate of the error.
const POINTS_FOR_ESTIMATE: usize = 65;
/// The least estimate, per squared spacing, is about that of a parabola at first, and gone at this many points.
const FIRST_DOUBT: f64 = 0.25;
const POINTS_FOR_TRUST: f64 = 1000.0;
/// A full pass over this many intervals pays for waking other threads.
const PARALLEL_PASS: usize = 1 << 14;

/// The next point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offer {
    pub x: f64,
    pub improvement: f64,
    /// A node close to `x`, to pass along with it.
    pub hint: u32,
}

/// An interval or a piece that can be split.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    rank: Rank,
    loss: f64,
    interval: u32,
    piece: Piece,
}

/// The three queues of intervals.
#[derive(Clone, Copy, Debug)]
enum List {
    /// Those with no pending point.
    Idle,
    /// The others, by their own loss.
    Busy,
    /// The same, by the loss of their widest piece.
    Pieces,
}

/// Known and pending points on an axis, and the choice of the next. All that it says depends on the two sets alone.
///
/// Changed intervals are ranked at the next query. A growing value range leaves the ranks of the others too high, so
/// the top of a queue is ranked again until it stands.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    options: Learner1DOptions,
    chain: Chain,
    crowds: Crowds,
    bounds_pending: [bool; 2],
    judge: Judge,
    queues: [Queue<Rank>; 3],
    stale: Vec<u32>,
    all_stale: bool,
    view: Interval,
    /// The interval of the last search.
    recent: u32,
    /// These two are built when first needed.
    estimate: Option<Estimate>,
    spline: Option<Spline>,
}

impl Curve {
    /// The axis and the options must have passed their checks.
    pub fn new(axis: Axis, options: Learner1DOptions) -> Self {
        let ruler = Ruler::new(axis);
        Self {
            chain: Chain::new(ruler, options.outputs),
            crowds: Crowds::new(ruler),
            bounds_pending: [false; 2],
            judge: Judge::new(&options),
            queues: Default::default(),
            stale: Vec::new(),
            all_stale: true,
            view: Interval::new(axis, options.outputs),
            recent: LOW,
            estimate: None,
            spline: None,
            options,
        }
    }

    pub fn clear(&mut self) {
        *self = Self::new(*self.axis(), self.options.clone());
    }

    #[inline]
    pub fn axis(&self) -> &Axis {
        &self.chain.ruler.axis
    }

    /// Makes a point of the axis pending. It is neither known nor pending.
    #[inline]
    pub fn reserve(&mut self, x: f64, hint: Option<u32>) {
        match self.bound(x) {
            Some(bound) => self.bounds_pending[bound as usize] = true,
            None => {
                let left = self.locate(x, hint);
                self.chain[left].crowd = self.crowds.insert(self.chain[left].crowd, x);
                self.mark(left);
            }
        }
    }

    /// Forgets a pending point.
    pub fn release(&mut self, x: f64, hint: Option<u32>) {
        match self.bound(x) {
            Some(bound) => self.bounds_pending[bound as usize] = false,
            None => {
                let left = self.locate(x, hint);
                self.chain[left].crowd = self.crowds.remove(self.chain[left].crowd, x);
                self.mark(left);
            }
        }
    }

    /// Adds a point of the axis that is not known yet, and gives its node.
    #[inline]
    pub fn insert(&mut self, x: f64, hint: Option<u32>, value: &[f64]) -> u32 {
        let interval = self.bound(x).is_none().then(|| self.locate(x, hint));
        let node = self.store(x, value);
        if let Some(left) = interval {
            [self.chain[left].crowd, self.chain[node].crowd] = self.crowds.split(self.chain[left].crowd, x);
            self.chain.link(node, self.chain[left].next);
            self.chain.link(left, node);
        }
        self.mark_around(node);
        node
    }

    /// Whether [`Curve::insert_all`] may be used, and is faster for this many points than one by one.
    pub fn prefers_bulk(&self, count: usize) -> bool {
        self.crowds.is_empty() && count > self.chain.len()
    }

    /// Adds points with one sort, to the same effect as [`Curve::insert`].
    pub fn insert_all<'a>(&mut self, rows: impl Iterator<Item = (f64, &'a [f64])>) {
        for (x, value) in rows {
            self.store(x, value);
        }
        self.chain.link_all();
        self.all_stale = true;
    }

    /// Replaces the value of a node, and leaves the value range as it is.
    pub fn revise(&mut self, node: u32, value: &[f64]) {
        self.chain.set_value(node, value);
        self.note(node);
        self.mark_around(node);
    }

    /// Makes the value range hold `value`.
    pub fn widen(&mut self, value: &[f64]) {
        self.judge.scale.include(value);
    }

    /// One over the range of the first component, or 0 while it has none.
    pub fn value_factor(&self) -> f64 {
        self.judge.scale.ranges.factor(0)
    }

    /// The nodes with a value on each side of `node`, each with its distance as a share of the axis.
    pub fn neighbors(&self, node: u32) -> impl Iterator<Item = (u32, f64)> + use<> {
        let known = |other: u32| other != NONE && self.judge.bounds_known.get(other as usize) != Some(&false);
        let (previous, next) = (self.chain[node].previous, self.chain[node].next);
        let before = known(previous).then(|| (previous, self.chain[previous].width));
        before.into_iter().chain(known(next).then(|| (next, self.chain[node].width)))
    }

    /// The point to evaluate next, unless the spacing leaves none.
    #[inline]
    pub fn offer(&mut self) -> Option<Offer> {
        if let Some(bound) = self.missing_bound() {
            return Some(Offer { x: self.chain[bound].x, improvement: f64::INFINITY, hint: LOW });
        }
        let Candidate { loss, interval, piece, .. } = self.best(List::Pieces)?;
        let x = self.chain.ruler.between(piece.left, piece.right, self.judge.split_share(piece.width));
        // With the share as a factor, all splits of one interval together promise no more than its loss.
        Some(Offer { x, improvement: 0.5 * loss * (piece.width / self.chain[interval].width), hint: interval })
    }

    /// The largest loss of an interval that can still be split.
    pub fn loss(&mut self) -> f64 {
        if self.judge.bounds_known != [true; 2] {
            return f64::INFINITY;
        }
        self.best(List::Busy).map_or(0.0, |best| best.loss)
    }

    /// The largest loss of a piece that can still be split.
    pub fn expected_loss(&mut self) -> f64 {
        if self.missing_bound().is_some() {
            return f64::INFINITY;
        }
        self.best(List::Pieces).map_or(0.0, |best| best.loss)
    }

    /// A loss as the user sees it. That of `error` goes as the fifth power of a width, and its root as other losses do.
    pub fn reported(&self, loss: f64) -> f64 {
        if self.judge.is_error() { libm::pow(loss, 0.2) } else { loss }
    }

    /// The RMS error of the linear interpolant, as a share of the value range.
    pub fn estimated_error(&mut self) -> f64 {
        let too_few = self.chain.len() < POINTS_FOR_ESTIMATE && self.best(List::Busy).is_some();
        if too_few || self.judge.bounds_known != [true; 2] {
            return f64::INFINITY;
        }
        self.refresh();
        self.estimate.take_if(|estimate| estimate.is_outgrown(&self.judge));
        let estimate = self.estimate.get_or_insert_with(|| Estimate::new(&self.chain, &self.judge, &mut self.view));
        let (error, count) = (estimate.error(&self.judge), self.chain.len() as f64);
        // Samples that happen to lie on a line are trusted only as they grow in number.
        let doubt = FIRST_DOUBT / (count * count) * (1.0 - count / POINTS_FOR_TRUST);
        if error < doubt && self.best(List::Busy).is_some() { doubt } else { error }
    }

    /// The values at `points`. The first call after a change costs O(n).
    pub fn interpolate(&mut self, points: &[f64], method: Interpolation) -> Vec<f64> {
        self.refresh();
        let spline = self.spline.get_or_insert_with(|| Spline::new(&self.chain, &self.judge.scale));
        spline.evaluate(self.options.simd, points, method)
    }

    #[inline]
    fn bound(&self, x: f64) -> Option<u32> {
        [LOW, HIGH].into_iter().find(|&bound| self.chain[bound].x == x)
    }

    #[inline]
    fn missing_bound(&self) -> Option<u32> {
        [LOW, HIGH]
            .into_iter()
            .find(|&end| !self.judge.bounds_known[end as usize] && !self.bounds_pending[end as usize])
    }

    #[inline]
    fn locate(&mut self, x: f64, hint: Option<u32>) -> u32 {
        self.recent = self.chain.locate(x, hint.unwrap_or(self.recent));
        self.recent
    }

    /// Gives a bound its value, or makes a node that is not linked yet.
    #[inline]
    fn store(&mut self, x: f64, value: &[f64]) -> u32 {
        let node = match self.bound(x) {
            Some(bound) => {
                self.judge.bounds_known[bound as usize] = true;
                self.chain.set_value(bound, value);
                bound
            }
            None => self.chain.push(x, value),
        };
        self.judge.scale.include(value);
        self.note(node);
        node
    }

    #[inline]
    fn note(&mut self, node: u32) {
        self.judge.poles.include(&self.chain, node);
        self.spline = None;
    }

    #[inline]
    fn mark(&mut self, left: u32) {
        if !std::mem::replace(&mut self.chain[left].stale, true) {
            self.stale.push(left);
        }
    }

    /// Marks the intervals that can see `node`.
    #[inline]
    fn mark_around(&mut self, node: u32) {
        let reach = self.judge.reach.max(if self.estimate.is_some() { error_loss::REACH } else { 0 });
        let (mut before, mut after) = (self.chain[node].previous, node);
        for step in 0..=reach.max(1) {
            // Whatever the reach, an interval with a non-finite end looks at the point beyond it.
            let sees = |chain: &Chain, end: u32| step <= reach || !chain.value(end).iter().all(|y| y.is_finite());
            if before != NONE && sees(&self.chain, self.chain[before].next) {
                self.mark(before);
                before = self.chain[before].previous;
            }
            if after != HIGH && sees(&self.chain, after) {
                self.mark(after);
                after = self.chain[after].next;
            }
        }
    }

    /// The best of the idle intervals and of those in `other`.
    #[inline]
    fn best(&mut self, other: List) -> Option<Candidate> {
        self.refresh();
        loop {
            let [idle, busy] = [List::Idle, other].map(|list| self.queues[list as usize].top());
            let (list, (left, rank)) = match (idle, busy) {
                (Some(idle), Some(busy)) if idle.1 > busy.1 => (List::Idle, idle),
                (_, Some(busy)) => (other, busy),
                (idle, None) => (List::Idle, idle?),
            };
            let loss = self.judge.loss(&self.chain, left, &mut self.view);
            match self.candidate(left, loss, list) {
                Some(candidate) if candidate.rank == rank => return Some(candidate),
                _ => self.enlist(left, loss),
            }
        }
    }

    /// Brings the scales up to date, and ranks the intervals that have changed.
    #[inline]
    fn refresh(&mut self) {
        if self.judge.update(&self.chain) || self.all_stale {
            self.rank_all();
        }
        while let Some(left) = self.stale.pop() {
            self.chain[left].stale = false;
            let loss = self.judge.loss(&self.chain, left, &mut self.view);
            self.enlist(left, loss);
            if let Some(estimate) = &mut self.estimate {
                estimate.revise(&self.chain, &self.judge, left, &mut self.view);
            }
        }
    }

    #[cold]
    fn rank_all(&mut self) {
        let Self { chain, judge, view, .. } = &mut *self;
        let loss = |view: &mut Interval, left: u32| if left == HIGH { 0.0 } else { judge.loss(chain, left, view) };
        let nodes = 0..chain.len() as u32;
        let losses: Vec<f64> = if nodes.len() < PARALLEL_PASS {
            nodes.map(|left| loss(view, left)).collect()
        } else {
            nodes.into_par_iter().with_min_len(PARALLEL_PASS / 4).map_with(view.clone(), loss).collect()
        };
        for (left, loss) in (0..).zip(losses).filter(|&(left, _)| left != HIGH) {
            self.chain[left].stale = false;
            self.enlist(left, loss);
        }
        (self.stale, self.all_stale, self.estimate) = (Vec::new(), false, None);
    }

    /// Puts an interval in the queues where it belongs, and takes it out of the others.
    #[inline]
    fn enlist(&mut self, left: u32, loss: f64) {
        let crowded = self.chain[left].crowd != NONE;
        let ranked_by = if crowded { 0 } else { coarse_bits(loss) };
        if std::mem::replace(&mut self.chain[left].ranked_by, ranked_by) == ranked_by && ranked_by != 0 {
            return;
        }
        let was_crowded = std::mem::replace(&mut self.chain[left].was_crowded, crowded);
        if was_crowded != crowded {
            let others = if crowded { &[List::Idle][..] } else { &[List::Busy, List::Pieces] };
            others.iter().for_each(|&list| self.queues[list as usize].remove(left));
        }
        if crowded {
            self.enter(left, loss, List::Busy);
            self.enter(left, loss, List::Pieces);
        } else {
            self.enter(left, loss, List::Idle);
        }
    }

    #[inline(always)]
    fn enter(&mut self, left: u32, loss: f64, list: List) {
        match self.candidate(left, loss, list) {
            Some(candidate) => self.queues[list as usize].set(left, candidate.rank),
            None => self.queues[list as usize].remove(left),
        }
    }

    #[inline(always)]
    fn candidate(&self, interval: u32, loss: f64, list: List) -> Option<Candidate> {
        let node = &self.chain[interval];
        let whole = Piece { left: node.x, right: self.chain[node.next].x, width: node.width };
        let (piece, loss) = match list {
            List::Idle | List::Busy => (whole, loss),
            List::Pieces => {
                let piece = self.crowds.widest(node.crowd, whole.left, whole.right);
                (piece, self.judge.piece_loss(loss, piece.width / whole.width))
            }
        };
        let loss = if self.judge.is_too_wide(piece.width) { f64::INFINITY } else { loss };
        let rank = Rank::new(loss, piece.width, self.chain.ruler.place(piece.left));
        self.judge.can_split(piece).then_some(Candidate { rank, loss, interval, piece })
    }
}
