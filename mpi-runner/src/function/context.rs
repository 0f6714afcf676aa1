//! What an evaluation can see of its run.

use std::time::{Duration, Instant};

use crate::StopFlag;

/// The limits on one evaluation.
///
/// A function that starts a program should look at them every few tens of milliseconds, end the program when one is
/// reached, and return any error. A thread that has not returned 300 ms later is abandoned and replaced.
#[derive(Clone, Debug, Default)]
pub struct Context {
    timeout: Option<Duration>,
    deadline: Option<Instant>,
    stop: StopFlag,
}

impl Context {
    /// No limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the deadline to `timeout` from now.
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), deadline: Instant::now().checked_add(timeout), ..self }
    }

    /// Makes [`Context::is_stopping`] follow `stop`.
    pub fn with_stop(self, stop: StopFlag) -> Self {
        Self { stop, ..self }
    }

    /// The time that the evaluation was given.
    pub fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    /// When that time is up.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Whether the run is ending. An error returned from then on is not recorded as a failure.
    #[inline]
    pub fn is_stopping(&self) -> bool {
        self.stop.is_raised()
    }

    pub(super) fn starting_at(started: Instant, timeout: Option<Duration>, stop: &StopFlag) -> Self {
        Self { timeout, deadline: timeout.and_then(|timeout| started.checked_add(timeout)), stop: stop.clone() }
    }
}
