//! Evaluation on the caller's thread.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Executor, ExecutorError};
use crate::{Function, StopFlag, Task};

/// Evaluates on the thread of the run loop, so the function may borrow local data.
///
/// Nothing can interrupt an evaluation: clocks, timeouts and stop requests take effect when it returns.
pub struct Serial<'a> {
    function: &'a dyn Function,
    tasks: VecDeque<Task>,
    stop: StopFlag,
    cancelled: bool,
}

impl<'a> Serial<'a> {
    /// An executor with one slot.
    pub fn new(function: &'a dyn Function) -> Self {
        Self { function, tasks: VecDeque::new(), stop: StopFlag::new(), cancelled: false }
    }
}

impl Executor for Serial<'_> {
    fn slots(&self) -> usize {
        1
    }

    fn submit(&mut self, task: Task) -> Result<(), ExecutorError> {
        self.tasks.push_back(task);
        Ok(())
    }

    fn collect(&mut self, wait: Duration) -> Result<Option<Task>, ExecutorError> {
        // Evaluating is this executor's way of waiting.
        let Some(mut task) = (!wait.is_zero()).then(|| self.tasks.pop_front()).flatten() else { return Ok(None) };
        if self.cancelled {
            task.done = 0;
        } else {
            task.evaluate(self.function, &self.stop);
        }
        Ok(Some(task))
    }

    fn begin(&mut self, stop: &StopFlag) {
        *self = Self { stop: stop.clone(), ..Self::new(self.function) };
    }

    fn cancel(&mut self) {
        self.cancelled = true;
    }

    fn function(&self) -> Option<&dyn Function> {
        Some(self.function)
    }
}

impl std::fmt::Debug for Serial<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Serial").finish_non_exhaustive()
    }
}
