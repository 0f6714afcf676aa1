//! What a run says about itself.

use std::fmt;
use std::time::Duration;

use sondage_learners::{Finish, OptionError, RestoreError};

use super::Log;
use crate::{CheckpointError, ExecutorError};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// A loss, an error, a tolerance or a predicate was met.
    Converged,
    /// The budget of points is spent, or the learner's list is done.
    Points,
    /// The time is up.
    Time,
    /// The minimum spacing or the precision of `f64` leaves no new point.
    Exhausted,
    /// Rounding errors put the tolerance out of reach.
    Roundoff,
    /// The integral diverges.
    Divergent,
    /// The [`StopFlag`](crate::StopFlag) was raised.
    Interrupted,
    /// See [`Fault`].
    Failed,
}

impl Stop {
    /// One word in lower case, such as `"converged"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::Points => "points",
            Self::Time => "time",
            Self::Exhausted => "exhausted",
            Self::Roundoff => "roundoff",
            Self::Divergent => "divergent",
            Self::Interrupted => "interrupted",
            Self::Failed => "failed",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        use Stop::*;
        [Converged, Points, Time, Exhausted, Roundoff, Divergent, Interrupted, Failed]
            .into_iter()
            .find(|stop| stop.name() == name)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl From<&Finish> for Stop {
    fn from(finish: &Finish) -> Self {
        match finish {
            Finish::Converged => Self::Converged,
            Finish::Complete | Finish::Budget => Self::Points,
            Finish::Exhausted => Self::Exhausted,
            Finish::Roundoff => Self::Roundoff,
            Finish::Divergent => Self::Divergent,
            _ => Self::Failed,
        }
    }
}

/// Where a run stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It is going on now.
    Running,
    /// It ended without a last save.
    Killed,
    /// It ended in order.
    Stopped(Stop),
    /// The file was written outside a run.
    Saved,
}

impl Status {
    /// `"running"`, `"killed"`, `"saved"`, or the name of the [`Stop`].
    pub fn name(self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Killed => "killed",
            Self::Stopped(stop) => stop.name(),
            Self::Saved => "saved",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        let unstopped = [Self::Running, Self::Killed, Self::Saved].into_iter().find(|status| status.name() == name);
        unstopped.or(Stop::named(name).map(Self::Stopped))
    }
}

/// How far a run has come.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The points that the learner knows, resumed and imported ones included.
    pub points: usize,
    /// The points that this run has evaluated. Retries are not counted.
    pub evaluated: usize,
    /// How many of `points` are failures.
    pub failed: usize,
    /// How many of `points` have a NaN or an infinity in their value, failures included.
    pub non_finite: usize,
    /// The points that are pending.
    pub pending: usize,
    /// How many evaluations can go on at once.
    pub slots: usize,
    /// The learner's loss.
    pub loss: f64,
    /// The learner's estimated error, if it has one.
    pub estimated_error: Option<f64>,
    /// The time since this run began.
    pub elapsed: Duration,
    /// The percentage of the slots' time that was not spent in finished evaluations; 0 before the first.
    pub overhead: f64,
}

/// A point at which the function failed on every try.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("the function failed at {point:?}: {message}")]
#[non_exhaustive]
pub struct Failure {
    /// The point.
    pub point: Vec<f64>,
    /// What the last try said.
    pub message: String,
}

/// The outcome of a run. The results are in the learner.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Why it ended.
    pub stop: Stop,
    /// How far it came.
    pub progress: Progress,
    /// The number of processes.
    pub ranks: usize,
    /// The failures that are stored as NaN, resumed ones included.
    pub failures: Vec<Failure>,
    /// What the user should know, such as a repair of the checkpoint.
    pub warnings: Vec<String>,
    /// The calls to the learner, if [`Runner::with_log`](super::Runner::with_log) asked for them.
    pub log: Option<Log>,
}

/// Why a run was refused or failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// A setting was refused. Nothing was evaluated.
    #[error(transparent)]
    Options(#[from] OptionError),
    /// The learner refused the rows that it was to start from. Nothing was evaluated.
    #[error("cannot import the results: {0}")]
    Import(#[from] RestoreError),
    /// The checkpoint was refused or cannot be written. Nothing was evaluated.
    #[error(transparent)]
    Checkpoint(#[from] CheckpointError),
    /// The run began and could not go on. The learner and the checkpoint keep the results so far.
    #[error("{fault}")]
    Failed {
        /// What went wrong.
        fault: Fault,
        /// How far the run came.
        report: Box<Report>,
    },
}

/// What ended a run that had begun.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The function failed. The point is not stored, so the next run tries it again.
    #[error(transparent)]
    Evaluation(Failure),
    /// The learner cannot solve the problem as posed.
    #[error("{0}")]
    Learner(String),
    /// The executor broke down.
    #[error(transparent)]
    Executor(#[from] ExecutorError),
    /// The results cannot be saved.
    #[error(transparent)]
    Checkpoint(#[from] CheckpointError),
}
