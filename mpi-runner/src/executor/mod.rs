//! Executors move tasks to the function and back. Goals, retries, order and saving are the run loop's.

mod futures;
mod job;
mod pool;
mod serial;
mod threads;

use std::time::{Duration, Instant};

pub use futures::BoxedFuture;
pub use pool::Pool;
pub use serial::Serial;

use crate::{Function, StopFlag, Task};

/// How long an evaluation may take to notice its deadline or a stop. With the save that follows, it must fit into the
/// second that `mpirun` leaves between SIGTERM and SIGKILL.
pub(crate) const GRACE: Duration = Duration::from_millis(300);

/// Something that evaluates tasks: see [`Pool`], [`Serial`] and [`World::executor`](crate::World::executor).
///
/// An implementation calls [`Task::evaluate`], or fills [`Task::rows_mut`] and calls [`Task::set_busy`].
pub trait Executor {
    /// How many tasks it works on at once. It is read anew in each round, and must not be 0.
    fn slots(&self) -> usize;

    /// Takes a task without waiting for it. Up to two for each slot are submitted.
    ///
    /// Errors: the executor cannot go on, and the run fails.
    fn submit(&mut self, task: Task) -> Result<(), ExecutorError>;

    /// Gives back any finished task, after waiting at most `wait` for one.
    ///
    /// Errors: the executor cannot go on, and the run fails.
    fn collect(&mut self, wait: Duration) -> Result<Option<Task>, ExecutorError>;

    /// Called at the start of a run with that run's flag, which the executor may watch and raise.
    fn begin(&mut self, stop: &StopFlag) {
        let _ = stop;
    }

    /// Asks for the tasks submitted so far to come back soon, finished or not. The run waits half a second at most.
    fn cancel(&mut self) {}

    /// The function, if the run loop may call it on its own thread when a batch is too cheap to hand over.
    fn function(&self) -> Option<&dyn Function> {
        None
    }

    /// The number of processes.
    fn ranks(&self) -> usize {
        1
    }

    /// The clock by which the run is timed. A simulation has its own.
    fn now(&self) -> Instant {
        Instant::now()
    }
}

impl<E: Executor + ?Sized> Executor for Box<E> {
    fn slots(&self) -> usize {
        (**self).slots()
    }
    fn submit(&mut self, task: Task) -> Result<(), ExecutorError> {
        (**self).submit(task)
    }
    fn collect(&mut self, wait: Duration) -> Result<Option<Task>, ExecutorError> {
        (**self).collect(wait)
    }
    fn begin(&mut self, stop: &StopFlag) {
        (**self).begin(stop);
    }
    fn cancel(&mut self) {
        (**self).cancel();
    }
    fn function(&self) -> Option<&dyn Function> {
        (**self).function()
    }
    fn ranks(&self) -> usize {
        (**self).ranks()
    }
    fn now(&self) -> Instant {
        (**self).now()
    }
}

/// Why an executor cannot go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ExecutorError(String);

impl ExecutorError {
    /// An error with this message.
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}
