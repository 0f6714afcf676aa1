//! The one trait through which every method is driven.

use super::{Batch, Finish, Ledger, RestoreError, Samples, State, Supply, TellError};

/// A method that says where to evaluate a function next. It never calls the function, reads a clock or does I/O.
///
/// Points and values are rows of `f64`, of the lengths that [`Learner::data`] gives. A point is *pending* from the
/// time it is asked until it is told or cancelled. Every learner keeps these rules:
///
/// - An asked point lies in the domain, and is neither known nor pending.
/// - Results may come in any order, and need not have been asked for. One that the method cannot use (outside the
///   domain, say) is stored and counted, and steers nothing.
/// - A non-finite value is data. A failed evaluation is told as NaN.
/// - The same calls give the same points, bit for bit. Reading a loss or peeking changes no later point.
/// - A loss is never negative or NaN.
pub trait Learner {
    /// The name of the method in checkpoints, such as `"learner-1d"`.
    fn kind(&self) -> &'static str;

    /// What gives the data its meaning, such as the bounds, as one line that never changes for the same problem.
    /// Saved data is refused by a learner with another line. Losses, tolerances and budgets are not part of it.
    fn problem(&self) -> String;

    /// The known and the pending points.
    fn ledger(&self) -> &Ledger;

    /// Replaces the contents of `batch` with up to `wanted` new points, which become pending.
    ///
    /// A finished learner says so even if `wanted` is 0.
    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply;

    /// Stores a result. Telling the same result again changes nothing.
    ///
    /// Errors: see [`TellError`]; the learner is then unchanged.
    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError>;

    /// Makes a point pending, so that `ask` neither returns nor crowds it. A known or pending point stays as it is.
    ///
    /// Errors: the point is malformed.
    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError>;

    /// Puts a pending point's place back on offer. Any other point is ignored.
    fn cancel(&mut self, point: &[f64]);

    /// How much is still unknown, from the results alone. Infinite until there are enough of them.
    fn loss(&mut self) -> f64;

    /// The loss that is expected once the pending points are told.
    fn expected_loss(&mut self) -> f64;

    /// Forgets all known and pending points, and keeps the settings.
    fn clear(&mut self);

    /// For a learner that interpolates: the RMS error of the linear interpolant, as a share of the value range.
    /// Infinite until the sample can support an estimate.
    fn estimated_error(&mut self) -> Option<f64> {
        None
    }

    /// What must be saved beside the data because it cannot be rebuilt from it.
    fn state(&self) -> State {
        State::new()
    }

    /// Replaces all contents with saved ones. Nothing is pending afterwards. An empty `state` is always accepted:
    /// the learner then makes what it can of the data alone.
    ///
    /// Errors: the data or the state does not fit this learner.
    fn restore(&mut self, data: &Samples, state: &State) -> Result<(), RestoreError> {
        let _ = state;
        self.clear();
        self.tell_many(data)
    }

    /// Tells each row in turn.
    ///
    /// Errors: the first row that is refused; those before it stay.
    fn tell_many(&mut self, data: &Samples) -> Result<(), RestoreError> {
        let mut rows = data.iter().enumerate();
        rows.try_for_each(|(row, (point, value))| {
            self.tell(point, value).map_err(|source| RestoreError::Row { row, source })
        })
    }

    /// Gives the points that `ask` would, and commits to nothing.
    fn peek(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        let supply = self.ask(wanted, batch);
        batch.iter().rev().for_each(|point| self.cancel(point));
        supply
    }

    /// Cancels all pending points.
    fn remove_unfinished(&mut self) {
        let pending = self.ledger().pending_points().to_vec();
        pending.chunks_exact(self.data().inputs()).rev().for_each(|point| self.cancel(point));
    }

    /// Why the learner needs no more results, if that is so.
    fn finished(&mut self) -> Option<Finish> {
        match self.ask(0, &mut Batch::new()) {
            Supply::Finished(finish) => Some(finish),
            Supply::Full | Supply::Waiting => None,
        }
    }

    /// The known points and their values, in the order told, as a table with named columns.
    fn data(&self) -> &Samples {
        self.ledger().data()
    }

    /// Replaces all contents with those of `other`, but for its pending points.
    ///
    /// Errors: its data does not fit this learner.
    fn copy_from(&mut self, other: &dyn Learner) -> Result<(), RestoreError> {
        self.restore(other.data(), &other.state())
    }

    /// A learner with the same settings and no data.
    fn fresh(&self) -> Self
    where
        Self: Clone,
    {
        let mut fresh = self.clone();
        fresh.clear();
        fresh
    }
}

/// Every method that a learner may override is forwarded, so that a box changes nothing.
impl<L: Learner + ?Sized> Learner for Box<L> {
    fn kind(&self) -> &'static str {
        (**self).kind()
    }
    fn problem(&self) -> String {
        (**self).problem()
    }
    fn ledger(&self) -> &Ledger {
        (**self).ledger()
    }
    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        (**self).ask(wanted, batch)
    }
    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        (**self).tell(point, value)
    }
    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        (**self).tell_pending(point)
    }
    fn cancel(&mut self, point: &[f64]) {
        (**self).cancel(point);
    }
    fn loss(&mut self) -> f64 {
        (**self).loss()
    }
    fn expected_loss(&mut self) -> f64 {
        (**self).expected_loss()
    }
    fn clear(&mut self) {
        (**self).clear();
    }
    fn estimated_error(&mut self) -> Option<f64> {
        (**self).estimated_error()
    }
    fn state(&self) -> State {
        (**self).state()
    }
    fn restore(&mut self, data: &Samples, state: &State) -> Result<(), RestoreError> {
        (**self).restore(data, state)
    }
    fn tell_many(&mut self, data: &Samples) -> Result<(), RestoreError> {
        (**self).tell_many(data)
    }
    fn peek(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        (**self).peek(wanted, batch)
    }
    fn remove_unfinished(&mut self) {
        (**self).remove_unfinished();
    }
    fn finished(&mut self) -> Option<Finish> {
        (**self).finished()
    }
}
