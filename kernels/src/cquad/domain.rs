//! The range of integration, cut into pieces that each have a finite coordinate.

use super::CquadError;
use super::interval::Interval;

/// The largest finite bound or break point. It leaves a tail room for its first nodes.
pub(super) const MAX_BOUND: f64 = 1e290;

/// From an interval's coordinate t to the user's x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Map {
    Identity,
    /// x = origin + scale / t for t in (0, 1]. Infinity lies at t = 0, where doubles are densest.
    Tail {
        origin: f64,
        scale: f64,
    },
}

impl Map {
    #[inline(always)]
    pub fn x(self, t: f64) -> f64 {
        match self {
            Self::Identity => t,
            Self::Tail { origin, scale } => origin + scale / t,
        }
    }

    /// The narrowest interval that may be bisected: its nodes, and their images, are still normal numbers.
    #[inline(always)]
    pub fn least_width(self) -> f64 {
        match self {
            Self::Identity => 1e-300,
            Self::Tail { scale, .. } => 1e-300 * scale.abs(),
        }
    }
}

/// Appends the first intervals of the range from `low` to `high`. `breaks` is sorted and free of repeats.
///
/// A break point itself is never evaluated: at a jump, its value would be wrong for one of the two sides.
pub(super) fn cut(low: f64, high: f64, breaks: &[f64], pieces: &mut Vec<Interval>) -> Result<(), CquadError> {
    if let Some(&found) = [low, high].iter().find(|bound| !(bound.is_infinite() || bound.abs() <= MAX_BOUND)) {
        return Err(CquadError::Bound { found });
    }
    if let Some(&found) = breaks.iter().find(|point| !(low..=high).contains(point)) {
        return Err(CquadError::BreakPoint { found, low, high });
    }
    if low == high {
        return Ok(());
    }
    // A tail starts some way beyond the last named point, so that a singularity there keeps its full resolution.
    let named = || [low].into_iter().chain(breaks.iter().copied()).chain([high]).filter(|point| point.is_finite());
    let tail = |origin: Option<f64>, side: f64| {
        let origin = origin.unwrap_or(0.0);
        Map::Tail { origin, scale: side * origin.abs().max(1.0) }
    };
    let below = low.is_infinite().then(|| tail(named().next(), -1.0));
    let above = high.is_infinite().then(|| tail(named().next_back(), 1.0));
    pieces.extend([below, above].into_iter().flatten().map(|map| Interval::first(0.0, 1.0, map, [true, false])));

    let is_break = |point: f64| breaks.binary_search_by(|other| other.total_cmp(&(point + 0.0))).is_ok();
    let mut left = below.map_or(low, |map| map.x(1.0));
    for right in breaks.iter().copied().chain([above.map_or(high, |map| map.x(1.0))]) {
        if left < right {
            pieces.push(Interval::first(left, right, Map::Identity, [is_break(left), is_break(right)]));
        }
        left = right;
    }
    Ok(())
}
