//! The settings of a run.

use std::time::Duration;

use sondage_learners::{Learner, OptionError, Samples};

use super::driver::Driver;
use super::log::Logged;
use super::{Goal, Progress, Report, RunError};
use crate::{Checkpoint, Executor, Function, Pool, StopFlag, World};

/// The number of points that a deterministic run keeps pending, unless [`Runner::with_in_flight`] gives another.
pub const DETERMINISTIC_IN_FLIGHT: usize = 32;
const MAX_SEQUENCE_IN_FLIGHT: usize = 10_000_000;

pub(super) type Observer<'a> = Box<dyn FnMut(&Progress, &dyn Learner) + Send + 'a>;

/// Drives a learner to a goal. See the [crate's example](crate).
#[must_use = "a runner does nothing until it is run"]
pub struct Runner<'a> {
    pub(super) goal: Goal,
    pub(super) in_flight: Option<usize>,
    pub(super) deterministic: bool,
    pub(super) retries: u32,
    pub(super) timeout: Option<Duration>,
    pub(super) keep_going: bool,
    pub(super) stop: Option<StopFlag>,
    pub(super) observers: Vec<Observer<'a>>,
    pub(super) checkpoint: Option<Checkpoint>,
    pub(super) imported: Vec<Samples>,
    log: bool,
}

impl<'a> Runner<'a> {
    /// A run with no retries, timeout or checkpoint, which ends at the first failure.
    pub fn new(goal: Goal) -> Self {
        Self {
            goal,
            in_flight: None,
            deterministic: false,
            retries: 0,
            timeout: None,
            keep_going: false,
            stop: None,
            observers: Vec::new(),
            checkpoint: None,
            imported: Vec::new(),
            log: false,
        }
    }

    /// The most points that may be pending at once. By default it is one for each slot or a sixteenth of the known
    /// points, whichever is more.
    pub fn with_in_flight(self, points: usize) -> Self {
        Self { in_flight: Some(points), ..self }
    }

    /// Follows a fixed sequence: keep a fixed number of points pending, tell the oldest, ask for one more. The result
    /// is then the same, bit for bit, on any executor and across any interruption. A slow point holds up the rest.
    pub fn with_deterministic(self, deterministic: bool) -> Self {
        Self { deterministic, ..self }
    }

    /// How many more times a point is tried after a failure.
    pub fn with_retries(self, retries: u32) -> Self {
        Self { retries, ..self }
    }

    /// Fails an evaluation that takes longer than this, not counting its time in a queue.
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Tells the learner NaN for a failed point, keeps the message, and goes on.
    pub fn with_keep_going(self, keep_going: bool) -> Self {
        Self { keep_going, ..self }
    }

    /// Stops in order when `stop` is raised.
    pub fn with_stop(self, stop: StopFlag) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Adds an observer. It is called on the run's thread at the start, about five times a second, and at the end.
    pub fn with_observer(mut self, observer: impl FnMut(&Progress, &dyn Learner) + Send + 'a) -> Self {
        self.observers.push(Box::new(observer));
        self
    }

    /// Resumes from `checkpoint` if it holds results, and saves each new one to it.
    pub fn with_checkpoint(self, checkpoint: Checkpoint) -> Self {
        Self { checkpoint: Some(checkpoint), ..self }
    }

    /// Records the calls to the learner in [`Report::log`].
    pub fn with_log(self, log: bool) -> Self {
        Self { log, ..self }
    }

    /// Tells the learner these rows before the run, but for points that it already knows. They are saved like any
    /// other.
    pub fn with_imported(mut self, rows: Samples) -> Self {
        self.imported.push(rows);
        self
    }

    /// Runs on as many threads as this process has cores.
    ///
    /// Errors: see [`RunError`].
    pub fn run(self, learner: &mut dyn Learner, function: impl Function + 'static) -> Result<Report, RunError> {
        self.run_on(learner, &mut Pool::threads(function, World::alone().default_threads()))
    }

    /// Runs on `executor`, which can serve another run afterwards. The learner is left with nothing pending.
    ///
    /// Errors: see [`RunError`].
    pub fn run_on(self, learner: &mut dyn Learner, executor: &mut dyn Executor) -> Result<Report, RunError> {
        self.validate(learner, executor)?;
        if !self.log {
            return Driver::new(self, learner, executor)?.run();
        }
        let mut logged = Logged::new(learner);
        let mut outcome = Driver::new(self, &mut logged, executor)?.run();
        match &mut outcome {
            Ok(report) => report.log = Some(logged.into_log()),
            Err(RunError::Failed { report, .. }) => report.log = Some(logged.into_log()),
            Err(_) => {}
        }
        outcome
    }

    fn validate(&self, learner: &mut dyn Learner, executor: &dyn Executor) -> Result<(), OptionError> {
        if self.in_flight == Some(0) {
            return Err(OptionError::new("in_flight", "with 0 points pending nothing is evaluated; give 1 or more"));
        }
        if self.deterministic && self.in_flight > Some(MAX_SEQUENCE_IN_FLIGHT) {
            let problem =
                format!("a deterministic run asks for them all at once; give at most {MAX_SEQUENCE_IN_FLIGHT}");
            return Err(OptionError::new("in_flight", problem));
        }
        if self.timeout == Some(Duration::ZERO) {
            return Err(OptionError::new("timeout", "every evaluation would fail; give more than 0"));
        }
        if executor.slots() == 0 {
            return Err(OptionError::new("threads", "the executor has no slot; give it 1 or more"));
        }
        self.goal.validate(learner)
    }
}

impl std::fmt::Debug for Runner<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Runner")
            .field("in_flight", &self.in_flight)
            .field("timeout", &self.timeout)
            .finish_non_exhaustive()
    }
}
