//! A record of the calls that change a learner.

use sondage_learners::{Batch, Learner, Ledger, RestoreError, Samples, State, Supply, TellError};

/// Every call by which a run changed its learner, from [`Runner::with_log`](super::Runner::with_log).
///
/// A parallel run depends on the order in which results arrive. Its log repeats it exactly, with no evaluation.
#[derive(Clone, Debug, Default)]
pub struct Log {
    calls: Vec<Call>,
    /// The points and values of the calls, one after the other.
    numbers: Vec<f64>,
}

#[derive(Clone, Debug)]
enum Call {
    Ask { wanted: usize, given: usize },
    Tell,
    TellPending,
    Cancel,
    RemoveUnfinished,
    Clear,
    Restore(Box<(Samples, State)>),
}

/// A learner did not answer as the logged one did.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the learner departs from the log at call {call}; it needs the settings and data that the run began with")]
#[non_exhaustive]
pub struct ReplayError {
    /// The place of the call in the log, from 0.
    pub call: usize,
}

impl Log {
    /// The number of calls.
    pub fn len(&self) -> usize {
        self.calls.len()
    }

    /// Whether there is no call.
    pub fn is_empty(&self) -> bool {
        self.calls.is_empty()
    }

    /// Repeats the calls on a learner that is as the logged one was before the run.
    ///
    /// Errors: it asks for other points, or refuses a result.
    pub fn replay(&self, learner: &mut dyn Learner) -> Result<(), ReplayError> {
        let (mut numbers, mut batch) = (self.numbers.as_slice(), Batch::new());
        let mut calls = self.calls.iter().enumerate();
        calls.try_for_each(|(place, call)| {
            call.repeat(learner, &mut numbers, &mut batch).ok_or(ReplayError { call: place })
        })
    }
}

impl Call {
    fn repeat(&self, learner: &mut dyn Learner, numbers: &mut &[f64], batch: &mut Batch) -> Option<()> {
        let (inputs, outputs) = (learner.data().inputs(), learner.data().outputs());
        match self {
            Self::Ask { wanted, given } => {
                learner.ask(*wanted, batch);
                (batch.points() == numbers.split_off(..given * inputs)?).then_some(())?;
            }
            Self::Tell => learner.tell(numbers.split_off(..inputs)?, numbers.split_off(..outputs)?).ok()?,
            Self::TellPending => learner.tell_pending(numbers.split_off(..inputs)?).ok()?,
            Self::Cancel => learner.cancel(numbers.split_off(..inputs)?),
            Self::RemoveUnfinished => learner.remove_unfinished(),
            Self::Clear => learner.clear(),
            Self::Restore(saved) => learner.restore(&saved.0, &saved.1).ok()?,
        }
        Some(())
    }
}

/// A learner whose changes are logged, so that the run loop need not know of logs.
pub(super) struct Logged<'a> {
    learner: &'a mut dyn Learner,
    log: Log,
}

impl<'a> Logged<'a> {
    pub fn new(learner: &'a mut dyn Learner) -> Self {
        Self { learner, log: Log::default() }
    }

    pub fn into_log(self) -> Log {
        self.log
    }

    fn note(&mut self, call: Call, rows: &[&[f64]]) {
        self.log.calls.push(call);
        rows.iter().for_each(|row| self.log.numbers.extend_from_slice(row));
    }
}

impl Learner for Logged<'_> {
    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        let supply = self.learner.ask(wanted, batch);
        // An idle run asks for nothing many times a second.
        if wanted > 0 {
            self.note(Call::Ask { wanted, given: batch.len() }, &[batch.points()]);
        }
        supply
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        self.learner.tell(point, value).inspect(|()| self.note(Call::Tell, &[point, value]))
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        self.learner.tell_pending(point).inspect(|()| self.note(Call::TellPending, &[point]))
    }

    fn cancel(&mut self, point: &[f64]) {
        self.learner.cancel(point);
        self.note(Call::Cancel, &[point]);
    }

    fn remove_unfinished(&mut self) {
        self.learner.remove_unfinished();
        self.note(Call::RemoveUnfinished, &[]);
    }

    fn clear(&mut self) {
        self.learner.clear();
        self.note(Call::Clear, &[]);
    }

    fn restore(&mut self, data: &Samples, state: &State) -> Result<(), RestoreError> {
        self.learner.restore(data, state)?;
        self.note(Call::Restore(Box::new((data.clone(), state.clone()))), &[]);
        Ok(())
    }

    fn peek(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        self.learner.peek(wanted, batch)
    }

    fn loss(&mut self) -> f64 {
        self.learner.loss()
    }

    fn expected_loss(&mut self) -> f64 {
        self.learner.expected_loss()
    }

    fn estimated_error(&mut self) -> Option<f64> {
        self.learner.estimated_error()
    }

    fn kind(&self) -> &'static str {
        self.learner.kind()
    }

    fn problem(&self) -> String {
        self.learner.problem()
    }

    fn ledger(&self) -> &Ledger {
        self.learner.ledger()
    }

    fn state(&self) -> State {
        self.learner.state()
    }
}
