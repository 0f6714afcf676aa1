//! The squared error of linear interpolation on an interval, estimated from its neighbours.

use super::interval::{Interval, LEFT, RIGHT, Track};
use super::rank::coarsen;

/// The points on each side that the estimate uses.
pub(super) const REACH: usize = 1;

/// What a flat interval of width h is taken to hide, as a multiple of h^7. That is two powers more than the error of
/// a smooth function, so flat ground is revisited for ever, with a slowly falling share of the points.
const EXPLORATION: f64 = 0.25;

/// Below this width the loss falls by one more power of it, which halves what a jump costs from there on.
const FINE_WIDTH: f64 = 1e-6;

/// The `error` loss: the largest share of the squared error among the components, plus exploration.
///
/// It is rounded to 3%, far finer than the factor of 32 that a split brings. Most changes of a neighbour or of the
/// range then leave it as it is, and equal intervals are split in one sweep, which suits the cache.
#[inline]
pub(super) fn loss(interval: &Interval) -> f64 {
    let width = interval.width();
    let scaled = |track: &Track| mean_square(interval, track) * (track.fine * track.fine);
    // No error exceeds the range, whatever close neighbours suggest.
    let worst = interval.tracks.iter().map(scaled).fold(0.0, f64::max).min(1.0);
    let cube = width * width * width;
    coarsen(width * (worst + EXPLORATION * cube * cube) * (width * (1.0 / FINE_WIDTH)).min(1.0))
}

/// The mean over the interval of the squared error of one component, before its fine factor.
#[inline]
pub(super) fn mean_square(interval: &Interval, track: &Track) -> f64 {
    let (width, rise) = (interval.width(), track.rise(LEFT));
    // A neighbour's width; then, with this interval's width as the unit, the excess of this slope over the
    // neighbour's, and their second divided difference (negated on the right).
    let side = |place: usize| {
        let other = interval.widths[place];
        let excess = rise - track.rise(place) * (width / other);
        (other, excess, excess * (width / (width + other)))
    };
    let parabola = |bend: f64| bend * bend * (1.0 / 30.0);
    match (interval.first < LEFT, interval.last > RIGHT) {
        (false, false) => rise * rise / 12.0,
        (true, false) => parabola(side(LEFT - 1).2),
        (false, true) => parabola(side(RIGHT).2),
        (true, true) => {
            let ((left_width, before, left_bend), (right_width, after, right_bend)) = (side(LEFT - 1), side(RIGHT));
            // The cubic through four points differs from the chord by t (t - 1) (middle + twist (t - 1/2)).
            let third = (left_bend + right_bend) / -(left_width + width + right_width);
            let (middle, twist) = (left_bend + third * (left_width + 0.5 * width), third * width);
            let cubic = parabola(middle) + twist * twist * (1.0 / 840.0);
            if before * after <= 0.0 {
                return cubic;
            }
            // A rise that neither neighbour's slope explains is a jump, anywhere inside. At a smooth inflection it is
            // a vanishing part of the rise, and its weight removes it.
            let jump = before.abs().min(after.abs());
            let weight = jump / (rise.abs() + (before - after).abs()).max(jump);
            cubic + (jump * weight * weight).powi(2) * (1.0 / 6.0)
        }
    }
}
