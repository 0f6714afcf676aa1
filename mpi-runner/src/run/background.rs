//! A run on a thread of its own.

use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::JoinHandle;

use sondage_learners::{Learner, Samples};

use super::{Progress, Report, RunError, Runner, Status, Stop};
use crate::{Executor, StopFlag};

/// A run that goes on while the caller does something else. Dropping the handle cancels it.
///
/// ```
/// use sondage_learners::{Learner, Learner1D};
/// use sondage_runner::{Goal, Pool, Runner, Stop, scalar};
///
/// let learner = Learner1D::new(0.0..=1.0, Default::default())?;
/// let run = Runner::new(Goal::Finished).spawn(learner, Pool::threads(scalar(f64::sqrt), 2));
/// while run.snapshot().len() < 100 {
///     println!("{:?}", run.progress());
/// }
/// run.cancel();
/// let (learner, report) = run.wait();
/// assert_eq!(report?.stop, Stop::Interrupted);
/// assert!(learner.data().len() >= 100);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use = "dropping the handle cancels the run"]
pub struct Background<L> {
    shared: Arc<Shared<L>>,
    requests: Sender<Sender<Samples>>,
    thread: JoinHandle<Result<Report, RunError>>,
    stop: RaisedOnDrop,
}

struct Shared<L> {
    /// Locked for the whole run.
    learner: Mutex<L>,
    progress: Mutex<Progress>,
    end: OnceLock<Stop>,
}

/// Holds no flag once the run is known to be over, since the flag may be the caller's.
struct RaisedOnDrop(Option<StopFlag>);

impl Drop for RaisedOnDrop {
    fn drop(&mut self) {
        self.0.iter().for_each(StopFlag::raise);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Runner<'static> {
    /// Starts the run on a new thread.
    pub fn spawn<L>(mut self, learner: L, mut executor: impl Executor + Send + 'static) -> Background<L>
    where
        L: Learner + Send + 'static,
    {
        let stop = self.stop.get_or_insert_default().clone();
        let progress = Mutex::new(Progress { loss: f64::INFINITY, ..Progress::default() });
        let shared = Arc::new(Shared { learner: Mutex::new(learner), progress, end: OnceLock::new() });
        let (requests, inbox) = channel::<Sender<Samples>>();
        let (observed, driven) = (Arc::clone(&shared), Arc::clone(&shared));
        let runner = self.with_observer(move |progress, learner| {
            lock(&observed.progress).clone_from(progress);
            inbox.try_iter().collect::<Vec<_>>().iter().for_each(|reply| drop(reply.send(learner.data().clone())));
        });
        let thread = std::thread::spawn(move || {
            let outcome = runner.run_on(&mut *lock(&driven.learner), &mut executor);
            driven.end.get_or_init(|| outcome.as_ref().map_or(Stop::Failed, |report| report.stop));
            outcome
        });
        Background { shared, requests, thread, stop: RaisedOnDrop(Some(stop)) }
    }
}

impl<L: Learner> Background<L> {
    /// [`Status::Running`], or why the run has stopped.
    pub fn status(&self) -> Status {
        let has_panicked = self.thread.is_finished().then_some(Stop::Failed);
        self.shared.end.get().copied().or(has_panicked).map_or(Status::Running, Status::Stopped)
    }

    /// The counts, loss, elapsed time and overhead, as the observers last saw them.
    pub fn progress(&self) -> Progress {
        lock(&self.shared.progress).clone()
    }

    /// A copy of the results so far. It waits for the observers' next turn.
    pub fn snapshot(&self) -> Samples {
        let (reply, answer) = channel();
        // If the run is over, the request is dropped, here or in its inbox.
        drop(self.requests.send(reply));
        answer.recv().unwrap_or_else(|_| lock(&self.shared.learner).data().clone())
    }

    /// Asks the run to stop in order, and does not wait for that.
    pub fn cancel(&self) {
        self.stop.0.iter().for_each(StopFlag::raise);
    }

    /// Waits for the end, and gives the learner back. A panic of the learner or an observer continues here.
    pub fn wait(mut self) -> (L, Result<Report, RunError>) {
        let outcome = self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        self.stop.0 = None;
        let shared = Arc::into_inner(self.shared).expect("the run's thread has ended");
        (shared.learner.into_inner().unwrap_or_else(PoisonError::into_inner), outcome)
    }
}

impl<L> std::fmt::Debug for Background<L> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Background").finish_non_exhaustive()
    }
}
