//! The built-in interval losses, and the trait for others.

use super::error_loss;
use super::interval::{Interval, LEFT, RIGHT, Track};
use crate::OptionError;
use crate::sampling::{NamedLoss, as_text};

/// How much an interval needs another point. The interval of the highest loss is split first.
///
/// A closure `Fn(&Interval) -> f64` is a loss that sees no neighbours.
///
/// ```
/// use sondage_learners::{Interval, Learner1D, Learner1DOptions};
///
/// // Twice as many points in the right half.
/// let loss = |interval: &Interval| interval.width() * if interval.x(0) < Some(0.5) { 1.0 } else { 2.0 };
/// let learner = Learner1D::new(0.0..=1.0, Learner1DOptions::default().with_loss(loss))?;
/// # Ok::<(), sondage_learners::OptionError>(())
/// ```
pub trait IntervalLoss: Send + Sync + 'static {
    /// The loss, from `interval` alone. NaN and negative numbers count as 0. Intervals of infinite loss come first
    /// and those of zero loss last, both in order of width.
    fn loss(&self, interval: &Interval) -> f64;

    /// How many points the loss needs on each side of the interval; at most 4.
    fn reach(&self) -> usize {
        0
    }

    /// A promise that no loss rises when the range of a component grows. Without it, each such growth costs a pass
    /// over all intervals at the next `ask`.
    fn falls_with_range(&self) -> bool {
        false
    }
}

impl<F: Fn(&Interval) -> f64 + Send + Sync + 'static> IntervalLoss for F {
    fn loss(&self, interval: &Interval) -> f64 {
        self(interval)
    }
}

/// The built-in losses of an interval, in the scaled units of [`Interval`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Loss1D {
    /// The interval's share of the squared error of linear interpolation, plus a little for its width.
    #[default]
    Error,
    /// The width.
    Uniform,
    /// The length of the chord; the longest among the components.
    ArcLength,
    /// The length of the chord of the logarithm of the smallest absolute component, which seeks out zeros.
    AbsMinLog,
    /// The mean area of the triangles that the interval makes with its neighbours.
    Triangle,
    /// A weighted sum of three other losses. [`Loss1D::CURVATURE`] has the usual weights.
    Curvature {
        /// The weight of the square root of [`Loss1D::Triangle`].
        area: f64,
        /// The weight of [`Loss1D::ArcLength`].
        arc_length: f64,
        /// The weight of the width.
        width: f64,
    },
    /// [`Loss1D::ArcLength`] between two widths, 0 below them and infinite above.
    Resolution {
        /// The width below which the loss is 0.
        min_length: f64,
        /// The width above which the loss is infinite.
        max_length: f64,
    },
}

/// The least triangle loss, as a multiple of width^3, so that a stretch whose first samples are in line is revisited.
const TRIANGLE_FLOOR: f64 = 3e-4;

impl Loss1D {
    /// The curvature loss with its usual weights.
    pub const CURVATURE: Self = Self::Curvature { area: 1.0, arc_length: 0.02, width: 0.02 };

    /// The names that `parse` accepts.
    pub const NAMES: &[&str] =
        &["error", "uniform", "arc-length", "abs-min-log", "triangle", "curvature", "resolution"];

    const NAMED: [Self; 7] = [
        Self::Error,
        Self::Uniform,
        Self::ArcLength,
        Self::AbsMinLog,
        Self::Triangle,
        Self::CURVATURE,
        Self::Resolution { min_length: 0.0, max_length: 1.0 },
    ];

    pub(super) fn check(&self) -> Result<(), OptionError> {
        let problem = match *self {
            Self::Curvature { area, arc_length, width }
                if ![area, arc_length, width].iter().all(|weight| (0.0..f64::INFINITY).contains(weight)) =>
            {
                "finite weights of at least 0"
            }
            Self::Resolution { min_length, max_length } if !(0.0..=max_length).contains(&min_length) => {
                "0 <= min_length <= max_length"
            }
            _ => return Ok(()),
        };
        Err(OptionError::new("loss", format!("found {self:?}, expected {problem}")))
    }
}

impl IntervalLoss for Loss1D {
    #[inline]
    fn loss(&self, interval: &Interval) -> f64 {
        let dx = interval.width();
        match *self {
            Self::Error => error_loss::loss(interval),
            Self::Uniform => dx,
            Self::AbsMinLog => abs_min_log(interval),
            Self::Triangle => triangle(interval).max(TRIANGLE_FLOOR * dx * dx * dx),
            Self::Curvature { area, arc_length, width } => {
                area * triangle(interval).sqrt() + arc_length * chord(interval) + width * dx
            }
            Self::Resolution { min_length, .. } if dx < min_length => 0.0,
            Self::Resolution { max_length, .. } if dx > max_length => f64::INFINITY,
            Self::ArcLength | Self::Resolution { .. } => chord(interval),
        }
    }

    fn reach(&self) -> usize {
        match self {
            Self::Error => error_loss::REACH,
            Self::Triangle | Self::Curvature { .. } => 1,
            Self::Uniform | Self::ArcLength | Self::AbsMinLog | Self::Resolution { .. } => 0,
        }
    }

    fn falls_with_range(&self) -> bool {
        // Which component is the smallest depends on their scales.
        *self != Self::AbsMinLog
    }
}

#[inline]
fn chord(interval: &Interval) -> f64 {
    let rise = (0..interval.outputs()).map(|component| interval.rise(component).abs()).fold(0.0, f64::max);
    (interval.width() * interval.width() + rise * rise).sqrt()
}

fn abs_min_log(interval: &Interval) -> f64 {
    let least = |place: usize| {
        let sizes = interval.tracks.iter().filter(|track| track.finite).map(|t| (t.values[place].abs(), t.fine));
        sizes.min_by(|one, other| (one.0 * one.1).total_cmp(&(other.0 * other.1))).unwrap_or((1.0, 1.0))
    };
    // In this order a shared scale cancels to the last bit.
    let (left, right) = (least(LEFT), least(RIGHT));
    let ratio = right.0 / left.0 * (right.1 / left.1);
    // An exact zero has no logarithm. It counts as a rounding error of the other end, or as equal to another zero.
    let ratio = match (left.0 == 0.0, right.0 == 0.0) {
        (true, true) => 1.0,
        (false, false) => ratio.clamp(f64::MIN_POSITIVE, f64::MAX),
        _ => f64::EPSILON,
    };
    libm::hypot(interval.width(), libm::log(ratio))
}

fn triangle(interval: &Interval) -> f64 {
    match (interval.first < LEFT, interval.last > RIGHT) {
        (false, false) => interval.width(),
        (true, false) => area(interval, LEFT),
        (false, true) => area(interval, RIGHT),
        (true, true) => 0.5 * (area(interval, LEFT) + area(interval, RIGHT)),
    }
}

/// The area of the triangle around `place`, from its shadows on the coordinate planes, which loses no digits when the
/// triangle is nearly flat.
fn area(interval: &Interval, place: usize) -> f64 {
    let edges = |track: &Track| ([track.rise(place - 1), track.rise(place)], track.fine);
    let along = ([interval.widths[place - 1], interval.widths[place]], 1.0);
    let mut sum_sq = 0.0;
    for (component, (a, a_fine)) in interval.tracks.iter().map(edges).enumerate() {
        for (b, b_fine) in interval.tracks[..component].iter().map(edges).chain([along]) {
            let shadow = (a[0] * b[1] - a[1] * b[0]) * a_fine * b_fine;
            sum_sq += shadow * shadow;
        }
    }
    0.5 * sum_sq.sqrt()
}

impl NamedLoss for Loss1D {
    const NAMES: &[&str] = Self::NAMES;
    const DEFAULTS: &[Self] = &Self::NAMED;
    const KEYS: &str = "curvature takes area, arc-length and width, and resolution takes min and max";

    fn parameter(&mut self, key: &str) -> Option<&mut f64> {
        match (self, key) {
            (Self::Curvature { area: field, .. }, "area")
            | (Self::Curvature { arc_length: field, .. }, "arc-length")
            | (Self::Curvature { width: field, .. }, "width")
            | (Self::Resolution { min_length: field, .. }, "min")
            | (Self::Resolution { max_length: field, .. }, "max") => Some(field),
            _ => None,
        }
    }
}
as_text!(Loss1D);
