//! Evaluation beside the run loop, in this process.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use super::futures::Futures;
use super::job::{Finished, Job, Launcher, SharedWatch};
use super::threads::{Rayon, Threads};
use super::{BoxedFuture, Executor, ExecutorError, GRACE};
use crate::{Function, Output, StopFlag, Task};

/// How often the jobs are searched for overdue ones.
const PATROL: Duration = Duration::from_millis(10);

/// Evaluates on threads, on a rayon pool or on an async runtime.
///
/// An evaluation that outlasts its timeout or its run by 300 ms is abandoned. A future is then dropped. A thread
/// cannot be killed, so it is left to itself and replaced; it does not keep the process from exiting.
///
/// ```
/// use sondage_runner::{Executor, Pool, Task, scalar};
/// use std::time::Duration;
///
/// let mut pool = Pool::threads(scalar(|x| x * x), 4);
/// pool.submit(Task::new(1, 1, &[2.0, 3.0]))?;
/// let task = pool.collect(Duration::from_secs(60))?.expect("a minute is enough");
/// assert_eq!(task.values()[0], 4.0);
/// # Ok::<(), sondage_runner::ExecutorError>(())
/// ```
pub struct Pool {
    launcher: Box<dyn Launcher>,
    function: Option<Arc<dyn Function>>,
    slots: usize,
    /// Every task that was submitted and not yet collected, by the number of its job.
    out: BTreeMap<u64, Out>,
    /// Jobs that the launcher has no room for yet.
    backlog: VecDeque<Job>,
    results: (Sender<Finished>, Receiver<Finished>),
    submitted: u64,
    /// Shared by the jobs since the last `cancel`.
    stop: StopFlag,
    next_patrol: Instant,
}

struct Out {
    /// Stands in for the task if its job is abandoned.
    copy: Task,
    watch: SharedWatch,
    cancelled: Option<Instant>,
}

impl Pool {
    /// Evaluates on `threads` threads.
    pub fn threads(function: impl Function + 'static, threads: usize) -> Self {
        let function: Arc<dyn Function> = Arc::new(function);
        Self::new(Box::new(Threads::new(Arc::clone(&function), threads)), Some(function), threads)
    }

    /// Evaluates on a new rayon pool of `threads` threads, which the function's own parallel iterators share. The
    /// last evaluations of a run then get the cores that are idle.
    pub fn rayon(function: impl Function + 'static, threads: usize) -> Self {
        Self::new(Box::new(Rayon::new(Arc::new(function), threads)), None, threads)
    }

    /// Evaluates an async function, `slots` points at a time. `spawn` hands a future to any runtime, which must drive
    /// it on another thread than the run loop's: for tokio, `move |future| drop(handle.spawn(future))`.
    pub fn futures<R>(
        function: impl Fn(Vec<f64>) -> R + Send + Sync + 'static,
        slots: usize,
        spawn: impl FnMut(BoxedFuture) + Send + 'static,
    ) -> Self
    where
        R: Future<Output: Output> + Send + 'static,
    {
        Self::new(Box::new(Futures { spawn, function: Arc::new(function) }), None, slots)
    }

    fn new(launcher: Box<dyn Launcher>, function: Option<Arc<dyn Function>>, slots: usize) -> Self {
        Self {
            launcher,
            function,
            slots,
            out: BTreeMap::new(),
            backlog: VecDeque::new(),
            results: channel(),
            submitted: 0,
            stop: StopFlag::new(),
            next_patrol: Instant::now(),
        }
    }

    /// Whether every slot has a task.
    #[cfg(feature = "mpi")]
    pub(crate) fn is_full(&self) -> bool {
        self.out.len() >= self.slots
    }

    fn launch_backlog(&mut self) -> Result<(), ExecutorError> {
        loop {
            let jobs = self.out.len() - self.backlog.len();
            let has_room = jobs < self.slots || self.launcher.has_queue();
            let Some(job) = has_room.then(|| self.backlog.pop_front()).flatten() else { return Ok(()) };
            self.launcher.launch(job, jobs + 1)?;
        }
    }

    /// Gives up on the overdue jobs, and sends their stand-ins in their place.
    fn patrol(&mut self, now: Instant) -> Result<(), ExecutorError> {
        for (&id, out) in self.out.iter().filter(|(_, out)| out.cancelled.is_some() || out.copy.timeout.is_some()) {
            let mut watch = out.watch.lock();
            let busy = watch.started.map_or(Duration::ZERO, |started| now.saturating_duration_since(started));
            let timed_out = out.copy.timeout.is_some_and(|timeout| busy > timeout.saturating_add(GRACE));
            if watch.over || !(timed_out || out.cancelled.is_some_and(|cancelled| now > cancelled + GRACE)) {
                continue;
            }
            watch.over = true;
            let (holds_thread, waker) = (watch.started.is_some(), watch.waker.take());
            drop(watch);
            waker.into_iter().for_each(std::task::Waker::wake);
            let mut task = out.copy.clone();
            if !timed_out {
                task.done = 0;
            }
            task.set_busy(busy);
            let _ = self.results.0.send((id, task));
            if holds_thread {
                self.launcher.replace_thread()?;
            }
        }
        Ok(())
    }
}

impl Executor for Pool {
    fn slots(&self) -> usize {
        self.slots
    }

    fn submit(&mut self, task: Task) -> Result<(), ExecutorError> {
        self.submitted += 1;
        let (id, watch) = (self.submitted, SharedWatch::default());
        self.out.insert(id, Out { copy: task.clone(), watch: watch.clone(), cancelled: None });
        self.backlog.push_back(Job { id, task, stop: self.stop.clone(), watch, results: self.results.0.clone() });
        self.launch_backlog()
    }

    fn collect(&mut self, wait: Duration) -> Result<Option<Task>, ExecutorError> {
        let started = Instant::now();
        let mut now = started;
        loop {
            if now >= self.next_patrol {
                self.next_patrol = now + PATROL;
                self.patrol(now)?;
            }
            let left = wait.saturating_sub(now - started);
            let results = &self.results.1;
            let result =
                if left.is_zero() { results.try_recv().ok() } else { results.recv_timeout(left.min(PATROL)).ok() };
            if let Some((id, task)) = result {
                self.out.remove(&id);
                self.launch_backlog()?;
                return Ok(Some(task));
            }
            if left <= PATROL {
                return Ok(None);
            }
            now = Instant::now();
        }
    }

    fn cancel(&mut self) {
        std::mem::take(&mut self.stop).raise();
        let now = Instant::now();
        self.out.values_mut().for_each(|out| out.cancelled = out.cancelled.or(Some(now)));
        for mut job in self.backlog.drain(..) {
            job.task.done = 0;
            job.finish();
        }
    }

    fn function(&self) -> Option<&dyn Function> {
        self.function.as_deref()
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.stop.raise();
    }
}

impl std::fmt::Debug for Pool {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pool").field("slots", &self.slots).field("tasks", &self.out.len()).finish_non_exhaustive()
    }
}
