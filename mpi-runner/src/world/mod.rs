//! One entry point for threads and for MPI.

mod launcher;
#[cfg_attr(not(feature = "mpi"), path = "no_ranks.rs")]
mod ranks;

use std::sync::Arc;

use self::ranks::Ranks;
use crate::{Executor, ExecutorError, Function, Pool, StopFlag};

/// The processes of a job: this one alone, or the ranks that a launcher started.
///
/// Rank 0 owns the learner and evaluates too. The others [`serve`](World::serve) until rank 0 drops its world, which
/// also finalises MPI. So drop it before `std::process::exit`; rank 0's status is then that of the job.
///
/// ```
/// use sondage_learners::Learner1D;
/// use sondage_runner::{Goal, Runner, StopFlag, World, scalar};
/// use std::sync::Arc;
///
/// let function = Arc::new(scalar(f64::exp));
/// let mut world = World::join()?;
/// if world.is_root() {
///     let mut learner = Learner1D::new(0.0..=1.0, Default::default())?;
///     Runner::new(Goal::Points(1000)).run_on(&mut learner, &mut world.executor(function, None)?)?;
/// } else {
///     world.serve(&StopFlag::new(), || Ok(function));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct World {
    ranks: Option<Ranks>,
}

/// Why a process cannot take part in its job.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct WorldError {
    message: String,
    rank: usize,
}

impl WorldError {
    /// Whether the launcher made this process rank 0. All ranks get the error, and only that one should print it.
    pub fn is_root(&self) -> bool {
        self.rank == 0
    }
}

impl World {
    /// Initialises MPI if a launcher started this process as one of several, unless `SONDAGE_MPI` is `off`. Call it on
    /// the main thread.
    ///
    /// Errors: there are several ranks, and this build has no MPI or another one than the launcher's.
    pub fn join() -> Result<Self, WorldError> {
        let Some(launch) = launcher::detect(|name| std::env::var(name).ok()) else { return Ok(Self::alone()) };
        Ok(Self { ranks: Ranks::join(launch).map_err(|message| WorldError { message, rank: launch.rank })? })
    }

    /// This process alone, however it was started.
    pub fn alone() -> Self {
        Self { ranks: None }
    }

    /// The ranks of a host code's communicator, all of which must call this. It works on a duplicate, calls MPI only
    /// from this thread, and leaves MPI initialised. The host needs `MPI_THREAD_FUNNELED` or more.
    #[cfg(feature = "mpi")]
    pub fn from_communicator(communicator: &impl mpi::traits::Communicator) -> Self {
        Self { ranks: Some(Ranks::new(communicator.duplicate(), None)) }
    }

    /// This process's number, from 0.
    pub fn rank(&self) -> usize {
        self.ranks.as_ref().map_or(0, Ranks::rank)
    }

    /// The number of processes.
    pub fn ranks(&self) -> usize {
        self.ranks.as_ref().map_or(1, Ranks::count)
    }

    /// Whether this is rank 0.
    pub fn is_root(&self) -> bool {
        self.rank() == 0
    }

    /// The cores that this process may use, less those that it must leave to other ranks on its node.
    pub fn default_threads(&self) -> usize {
        self.ranks.as_ref().map_or_else(cores, Ranks::default_threads)
    }

    /// On rank 0: an executor with `threads` threads on every rank, or each rank's default. It waits until all ranks
    /// have set up their function.
    ///
    /// Errors: a rank could not, or this is not rank 0.
    pub fn executor(
        &mut self,
        function: Arc<dyn Function>,
        threads: Option<usize>,
    ) -> Result<Box<dyn Executor + '_>, ExecutorError> {
        if !self.is_root() {
            return Err(ExecutorError::new(format!("rank {} must serve; only rank 0 has an executor", self.rank())));
        }
        if threads == Some(0) {
            return Err(ExecutorError::new("with 0 threads nothing is evaluated; give 1 or more"));
        }
        let pool = Pool::threads(function, threads.unwrap_or_else(|| self.default_threads()));
        match &mut self.ranks {
            Some(ranks) => ranks.executor(pool, threads),
            None => Ok(Box::new(pool)),
        }
    }

    /// On any other rank: evaluates until rank 0 drops its world. On rank 0 it only drops the world.
    ///
    /// `setup` is called when rank 0 first asks for an executor, if ever, and its error is returned there. Raising
    /// `stop` stops rank 0's run.
    pub fn serve(mut self, stop: &StopFlag, setup: impl FnOnce() -> Result<Arc<dyn Function>, String>) {
        if let Some(ranks) = &mut self.ranks {
            ranks.leave(stop, Box::new(setup));
        }
    }
}

type Setup<'a> = Box<dyn FnOnce() -> Result<Arc<dyn Function>, String> + 'a>;

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

impl std::fmt::Debug for World {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("World").field("rank", &self.rank()).field("ranks", &self.ranks()).finish_non_exhaustive()
    }
}
