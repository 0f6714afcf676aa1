//! The rules that turn a loss function into a priority: spacing, pending points and non-finite values.

use super::chain::{Chain, HIGH, LOW};
use super::crowd::Piece;
use super::interval::Interval;
use super::options::AnyLoss;
use super::poles::Poles;
use super::scale::{Change, Scale};
use super::{IntervalLoss, Learner1DOptions, NONE};

/// The `error` loss starts with 16 intervals, none wider than this, and no error is estimated from a wider one.
pub(super) const FIRST_SPACING: f64 = 1.0 / 11.0;
/// Down to this width it splits off centre.
const UNEVEN_WIDTH: f64 = 1.0 / 256.0;
/// The relative slack of the spacing limits, for the rounding errors in a width.
const SLACK: f64 = 1e-12;

/// What an interval with a non-finite end may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Blind {
    /// Both ends are non-finite: probably nothing.
    Inside,
    /// One end is a lone NaN, as a failed evaluation leaves: an ordinary stretch.
    Lone,
    /// The edge of a non-finite region, or a pole.
    Edge,
}

/// Everything beside the chain that an interval's loss depends on.
#[derive(Clone, Debug)]
pub(super) struct Judge {
    loss: AnyLoss,
    falls_with_range: bool,
    pub reach: usize,
    pub scale: Scale,
    pub poles: Poles,
    /// Whether each bound has a value.
    pub bounds_known: [bool; 2],
    min_spacing: f64,
    max_spacing: f64,
}

impl Judge {
    pub fn new(options: &Learner1DOptions) -> Self {
        let is_error = options.loss.is_error();
        Self {
            loss: options.loss.clone(),
            falls_with_range: options.falls_with_range(),
            reach: options.loss.as_dyn().reach(),
            scale: Scale::new(options.outputs, options.shares_scale()),
            poles: Poles::new(if is_error { options.outputs } else { 0 }),
            bounds_known: [false; 2],
            min_spacing: options.min_spacing.max(0.5 * f64::EPSILON) * (1.0 - SLACK),
            max_spacing: options.max_spacing.min(if is_error { FIRST_SPACING } else { 1.0 }) * (1.0 + SLACK),
        }
    }

    /// Brings the scales up to date, and says whether that can have raised the loss of an untouched interval.
    #[inline]
    pub fn update(&mut self, chain: &Chain) -> bool {
        let raised = match self.scale.update() {
            Change::None => false,
            Change::Fell => !self.falls_with_range,
            Change::Rose => true,
        };
        self.poles.update(chain, &self.scale) | raised
    }

    pub fn is_error(&self) -> bool {
        self.loss.is_error()
    }

    #[inline]
    pub fn can_split(&self, piece: Piece) -> bool {
        piece.width >= 2.0 * self.min_spacing && piece.left.next_up() < piece.right
    }

    #[inline]
    pub fn is_too_wide(&self, width: f64) -> bool {
        width > self.max_spacing
    }

    /// Whether both ends of the interval right of `left` have values.
    #[inline]
    pub fn is_enclosed(&self, chain: &Chain, left: u32) -> bool {
        (left != LOW || self.bounds_known[0]) && (chain[left].next != HIGH || self.bounds_known[1])
    }

    /// The loss of the interval right of `left`, whatever its width.
    #[inline]
    pub fn loss(&self, chain: &Chain, left: u32, view: &mut Interval) -> f64 {
        if !self.is_enclosed(chain, left) {
            return f64::INFINITY;
        }
        let all_finite = view.show(chain, left, self.reach, &self.scale, &self.poles);
        if all_finite { self.call(view) } else { self.blind_loss(chain, left, view) }
    }

    /// The loss of a piece that is `share` of an interval with this `loss`.
    #[inline]
    pub fn piece_loss(&self, loss: f64, share: f64) -> f64 {
        if self.loss.is_error() && loss.is_finite() {
            // Steeper than the fifth power of a smooth function: at a jump only one piece keeps the error, and a
            // second point there is better placed once the first has returned.
            loss * share.powi(8)
        } else {
            loss * share
        }
    }

    /// Where to split a piece, as a share of its width.
    ///
    /// The `error` loss halves 2^u, for the place u on the axis (de Bruijn and Erdos, Indag. Math. 11, 1949). Gaps stay
    /// within a factor of 2, as with plain halving, but no two are equal, so no periodic function hides between them.
    #[inline]
    pub fn split_share(&self, width: f64) -> f64 {
        if !self.loss.is_error() || width < UNEVEN_WIDTH {
            return 0.5;
        }
        let share = libm::log2(0.5 + 0.5 * libm::exp2(width)) / width;
        if width * (1.0 - share) >= self.min_spacing { share } else { 0.5 }
    }

    #[inline]
    fn call(&self, view: &Interval) -> f64 {
        let loss = match &self.loss {
            AnyLoss::BuiltIn(loss) => loss.loss(view),
            AnyLoss::Custom(loss) => loss.loss(view),
        };
        if loss > 0.0 { loss } else { 0.0 }
    }

    /// The finite components count as usual. The others count as a flat interval of another width, so that every loss
    /// locates an edge some times finer than it samples flat ground, and spends little inside.
    #[cold]
    fn blind_loss(&self, chain: &Chain, left: u32, view: &mut Interval) -> f64 {
        let seen = if view.tracks.iter().any(|track| track.finite) { self.call(view) } else { 0.0 };
        let width = view.width();
        let blind = (0..chain.outputs).filter_map(|component| classify(chain, left, component)).max();
        let stretch = match (blind, self.loss.is_error()) {
            // Flat ground is all but ignored by this loss. An edge is worth a shrinking jump; a lone NaN, a strong
            // bend.
            (Some(Blind::Edge), true) => return seen.max(0.1 * width * width),
            (Some(Blind::Lone), true) => return seen.max(10.0 * width.powi(5)),
            (Some(Blind::Edge), false) => 64.0,
            (Some(Blind::Lone), false) => 2.0,
            _ => 0.5,
        };
        view.flatten((stretch * width).min(1.0), self.reach);
        let mut unseen = self.call(view);
        if unseen.is_infinite() {
            // A limit on the width applies to the true one.
            view.flatten(width, self.reach);
            unseen = self.call(view);
        }
        seen.max(unseen)
    }
}

fn classify(chain: &Chain, left: u32, component: usize) -> Option<Blind> {
    let right = chain[left].next;
    let is_finite = |node| node != NONE && chain.component(node, component).is_finite();
    let (end, beyond) = match (is_finite(left), is_finite(right)) {
        (true, true) => return None,
        (false, false) => return Some(Blind::Inside),
        (false, true) => (left, chain[left].previous),
        (true, false) => (right, chain[right].next),
    };
    Some(if chain.component(end, component).is_nan() && is_finite(beyond) { Blind::Lone } else { Blind::Edge })
}
