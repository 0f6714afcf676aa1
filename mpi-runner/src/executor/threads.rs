//! Jobs on threads: plain ones, or those of a rayon pool.

use std::fmt::Display;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::job::{Job, Launcher};
use super::{ExecutorError, GRACE};
use crate::Function;

/// That of a main thread, which C and Fortran code with large local arrays counts on.
const STACK_BYTES: usize = 8 << 20;

fn no_thread(error: impl Display) -> ExecutorError {
    ExecutorError::new(format!("cannot start a thread: {error}; use fewer threads"))
}

/// Threads that share one queue. They start when first needed.
pub(super) struct Threads {
    function: Arc<dyn Function>,
    limit: usize,
    /// Not counting the abandoned ones.
    live: usize,
    queue: Option<Sender<Job>>,
    jobs: Arc<Mutex<Receiver<Job>>>,
    exits: (Sender<()>, Receiver<()>),
}

impl Threads {
    pub fn new(function: Arc<dyn Function>, limit: usize) -> Self {
        let (queue, jobs) = channel();
        Self { function, limit, live: 0, queue: Some(queue), jobs: Arc::new(Mutex::new(jobs)), exits: channel() }
    }

    fn add_thread(&mut self) -> Result<(), ExecutorError> {
        let (function, jobs, exit) = (Arc::clone(&self.function), Arc::clone(&self.jobs), self.exits.0.clone());
        let work = move || {
            let next = || jobs.lock().ok()?.recv().ok();
            while let Some(job) = next() {
                if !job.run(&*function) {
                    return;
                }
            }
            drop(function);
            let _ = exit.send(());
        };
        std::thread::Builder::new().name("evaluation".into()).stack_size(STACK_BYTES).spawn(work).map_err(no_thread)?;
        self.live += 1;
        Ok(())
    }
}

impl Launcher for Threads {
    fn launch(&mut self, job: Job, jobs: usize) -> Result<(), ExecutorError> {
        if self.live < jobs.min(self.limit) {
            self.add_thread()?;
        }
        self.queue.as_ref().and_then(|queue| queue.send(job).ok()).ok_or_else(|| no_thread("the queue is closed"))
    }

    fn replace_thread(&mut self) -> Result<(), ExecutorError> {
        self.live -= 1;
        self.add_thread()
    }

    fn has_queue(&self) -> bool {
        true
    }
}

impl Drop for Threads {
    /// Waits for the threads to let go of the function, so that its own `drop` runs here. A join could hang.
    fn drop(&mut self) {
        self.queue = None;
        let deadline = Instant::now() + GRACE;
        for _ in 0..self.live {
            let _ = self.exits.1.recv_timeout(deadline.saturating_duration_since(Instant::now()));
        }
    }
}

/// A rayon pool of its own: on the global one, long evaluations would hold up the learner's parallel passes.
pub(super) struct Rayon {
    function: Arc<dyn Function>,
    threads: usize,
    pool: Option<rayon::ThreadPool>,
}

impl Rayon {
    pub fn new(function: Arc<dyn Function>, threads: usize) -> Self {
        Self { function, threads, pool: None }
    }
}

impl Launcher for Rayon {
    fn launch(&mut self, job: Job, _: usize) -> Result<(), ExecutorError> {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES);
        let pool = self.pool.take().map_or_else(|| builder.build(), Ok).map_err(no_thread)?;
        let function = Arc::clone(&self.function);
        self.pool.insert(pool).spawn_fifo(move || {
            job.run(&*function);
        });
        Ok(())
    }

    /// A rayon pool cannot grow. The old one ends with its last job, and the next launch builds another.
    fn replace_thread(&mut self) -> Result<(), ExecutorError> {
        self.pool = None;
        Ok(())
    }
}
