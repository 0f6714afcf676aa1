//! The learner of a function of one input.

use super::{Curve, Learner1DOptions};
use crate::{
    Axis, Batch, Finish, Interpolant, InterpolateError, Interpolation, Learner, Ledger, OptionError, RestoreError,
    Samples, Supply, TellError,
};

/// The tag of a pending point that came without a hint of its place.
const NO_HINT: u64 = u64::MAX;

/// Samples a function of one input, with a scalar or a vector value, by splitting the interval of the highest loss.
///
/// The first two points are the bounds. What it asks depends on the sets of known and pending points alone, and not on
/// their order. `ask` and `tell` cost O(log n), with any number of points pending.
///
/// ```
/// use sondage_learners::{Batch, Interpolant, Interpolation, Learner, Learner1D, Learner1DOptions};
///
/// let peak = |x: f64| x + 1e-4 / (1e-4 + x * x);
/// let mut learner = Learner1D::new(-1.0..=1.0, Learner1DOptions::default())?;
/// let mut batch = Batch::new();
/// while learner.estimated_error() > Some(1e-4) {
///     learner.ask(1, &mut batch);
///     learner.tell(batch.point(0), &[peak(batch.point(0)[0])])?;
/// }
/// let between = learner.interpolate(&[0.003], Interpolation::Smooth)?;
/// assert!((between[0] - peak(0.003)).abs() < 1e-4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Learner1D {
    ledger: Ledger,
    curve: Curve,
}

impl Learner1D {
    /// A learner with no data.
    ///
    /// Errors: the axis or an option is out of range.
    pub fn new(axis: impl Into<Axis>, options: Learner1DOptions) -> Result<Self, OptionError> {
        let axis = axis.into().checked()?;
        options.check()?;
        let ledger = Ledger::new(Samples::numbered("x", 1), Samples::numbered("y", options.outputs));
        Ok(Self { ledger, curve: Curve::new(axis, options) })
    }
}

fn hint(tag: u64) -> Option<u32> {
    u32::try_from(tag).ok()
}

impl Learner for Learner1D {
    fn kind(&self) -> &'static str {
        "learner-1d"
    }

    fn problem(&self) -> String {
        format!("axes {}; outputs {}", self.curve.axis(), self.data().outputs())
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        batch.clear();
        for _ in 0..wanted.max(1) {
            let Some(offer) = self.curve.offer() else {
                let waiting = self.ledger.pending_count() > 0;
                return if waiting { Supply::Waiting } else { Supply::Finished(Finish::Exhausted) };
            };
            if wanted > 0 {
                self.ledger.reserve_new(&[offer.x], offer.hint.into());
                self.curve.reserve(offer.x, Some(offer.hint));
                batch.push(&[offer.x], offer.improvement);
            }
        }
        Supply::Full
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        if let Some(entry) = self.ledger.record(point, value)?
            && self.curve.axis().contains(point[0])
        {
            self.curve.insert(point[0], entry.tag.and_then(hint), value);
        }
        Ok(())
    }

    fn tell_many(&mut self, data: &Samples) -> Result<(), RestoreError> {
        let (bulk, before) = (self.curve.prefers_bulk(data.len()), self.data().len());
        let outcome = data.iter().enumerate().try_for_each(|(row, (point, value))| {
            let told = if bulk { self.ledger.record(point, value).map(drop) } else { self.tell(point, value) };
            told.map_err(|source| RestoreError::Row { row, source })
        });
        if bulk {
            let axis = *self.curve.axis();
            let rows = self.ledger.data().iter().skip(before).map(|(point, value)| (point[0], value));
            self.curve.insert_all(rows.filter(|&(x, _)| axis.contains(x)));
        }
        outcome
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        if self.ledger.reserve(point, NO_HINT)? && self.curve.axis().contains(point[0]) {
            self.curve.reserve(point[0], None);
        }
        Ok(())
    }

    fn cancel(&mut self, point: &[f64]) {
        if let Some(tag) = self.ledger.release(point)
            && self.curve.axis().contains(point[0])
        {
            self.curve.release(point[0], hint(tag));
        }
    }

    fn loss(&mut self) -> f64 {
        let loss = self.curve.loss();
        self.curve.reported(loss)
    }

    fn expected_loss(&mut self) -> f64 {
        let loss = self.curve.expected_loss();
        self.curve.reported(loss)
    }

    fn estimated_error(&mut self) -> Option<f64> {
        Some(self.curve.estimated_error())
    }

    fn clear(&mut self) {
        self.ledger.clear();
        self.curve.clear();
    }
}

/// The first query after a `tell` costs O(n), and each point O(log n).
impl Interpolant for Learner1D {
    fn axes(&self) -> &[Axis] {
        std::slice::from_ref(self.curve.axis())
    }

    fn interpolate(&mut self, points: &[f64], method: Interpolation) -> Result<Vec<f64>, InterpolateError> {
        Ok(self.curve.interpolate(points, method))
    }
}
