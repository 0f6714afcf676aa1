//! A task on another thread, which its pool can give up on.

use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Waker;
use std::time::Instant;

use super::ExecutorError;
use crate::{Function, StopFlag, Task};

/// The way in which a pool starts its jobs.
pub(super) trait Launcher: Send {
    /// Starts `job`, or queues it. `jobs` is the number now under way, this one included.
    fn launch(&mut self, job: Job, jobs: usize) -> Result<(), ExecutorError>;

    /// Makes up for the thread that an abandoned job holds.
    fn replace_thread(&mut self) -> Result<(), ExecutorError>;

    /// Whether jobs beyond the number of slots wait their turn.
    fn has_queue(&self) -> bool {
        false
    }
}

/// What a job and its pool both see. Whichever of them sets `over` first accounts for the task.
#[derive(Default)]
pub(super) struct Watch {
    pub started: Option<Instant>,
    pub over: bool,
    pub waker: Option<Waker>,
}

#[derive(Clone, Default)]
pub(super) struct SharedWatch(Arc<Mutex<Watch>>);

impl SharedWatch {
    pub fn lock(&self) -> MutexGuard<'_, Watch> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A task under the number of its job.
pub(super) type Finished = (u64, Task);

pub(super) struct Job {
    pub id: u64,
    pub task: Task,
    pub stop: StopFlag,
    pub watch: SharedWatch,
    pub results: Sender<Finished>,
}

impl Job {
    /// Evaluates on this thread. Gives `false` if the pool abandoned the job meanwhile, and so replaced the thread.
    pub fn run(mut self, function: &dyn Function) -> bool {
        if !self.start() {
            return true;
        }
        self.task.evaluate(function, &self.stop);
        self.finish()
    }

    /// Starts the clock. Gives `false` if the job is already abandoned.
    pub fn start(&self) -> bool {
        let mut watch = self.watch.lock();
        watch.started = Some(Instant::now());
        !watch.over
    }

    /// Sends the task back. Gives `false` if it is too late for that.
    pub fn finish(self) -> bool {
        let in_time = !std::mem::replace(&mut self.watch.lock().over, true);
        if in_time {
            // A pool that is gone needs no result.
            let _ = self.results.send((self.id, self.task));
        }
        in_time
    }
}
