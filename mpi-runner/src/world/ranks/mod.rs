//! The ranks of an MPI job, from joining it to leaving it.
//!
//! On each rank only the main thread calls MPI, and it evaluates nothing that could hang. So a rank always answers,
//! and the job can always end in order.

mod link;
mod message;
mod root;
mod worker;

use mpi::Threading;
use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};

use self::link::Link;
use super::launcher::Launch;
use super::{Setup, cores};
use crate::{Executor, ExecutorError, Pool, StopFlag};

pub(super) struct Ranks {
    link: Link,
    default_threads: usize,
    has_left: bool,
    /// Finalises MPI if we initialised it, so it is dropped last.
    _universe: Option<Universe>,
}

impl Ranks {
    pub fn join(launch: Launch) -> Result<Option<Self>, String> {
        if mpi::environment::is_finalized() {
            return Err("MPI has been finalised and cannot start again; keep one `World` for all runs".into());
        }
        let universe = mpi::initialize_with_threading(Threading::Funneled).map(|(universe, _)| universe);
        let world = SimpleCommunicator::world();
        match launch.ranks {
            Some(ranks) if world.size() == 1 => Err(format!(
                "started as one of {ranks} ranks, but MPI finds only one; use the launcher of the MPI that this \
                 program was built with (for srun, try --mpi=pmix), or set SONDAGE_MPI=off for separate jobs"
            )),
            _ => Ok(Some(Self::new(world.duplicate(), universe))),
        }
    }

    pub fn new(communicator: SimpleCommunicator, universe: Option<Universe>) -> Self {
        let default_threads = share_of_cores(&communicator.split_shared(0));
        Self { link: Link::new(communicator), default_threads, has_left: false, _universe: universe }
    }

    pub fn rank(&self) -> usize {
        self.link.rank
    }

    pub fn count(&self) -> usize {
        self.link.ranks
    }

    pub fn default_threads(&self) -> usize {
        self.default_threads
    }

    pub fn executor(&mut self, pool: Pool, threads: Option<usize>) -> Result<Box<dyn Executor + '_>, ExecutorError> {
        Ok(Box::new(root::Scatter::start(&mut self.link, pool, threads)?))
    }

    /// Rank 0 releases the others, which serve until then.
    pub fn leave(&mut self, stop: &StopFlag, setup: Setup) {
        if self.link.rank == 0 {
            root::release(&mut self.link);
        } else {
            worker::serve(&mut self.link, self.default_threads, stop, setup);
        }
        self.link.flush();
        self.has_left = true;
    }
}

impl Drop for Ranks {
    fn drop(&mut self) {
        if self.has_left {
            return;
        }
        if std::thread::panicking() && self.link.rank != 0 {
            // Rank 0 may be waiting for results that are lost.
            self.link.abort();
        }
        self.leave(&StopFlag::new(), Box::new(|| Err("it left the job without serving".into())));
    }
}

/// Ranks that are bound to a socket, or not at all, must share its cores.
fn share_of_cores(node: &SimpleCommunicator) -> usize {
    let mine = allowed_cores();
    let mut users = vec![0_u32; mine.len()];
    node.all_reduce_into(&mine[..], &mut users[..], SystemOperation::sum());
    let sharers = mine.iter().zip(users).map(|(is_mine, users)| is_mine * users).max().unwrap_or(1);
    (cores() / sharers.max(1) as usize).max(1)
}

/// For each core, 1 if this process may run on it.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn allowed_cores() -> Vec<u32> {
    // SAFETY: the set is plain bits, its size is the one given, and each index is below `CPU_SETSIZE`.
    unsafe {
        let mut set: libc::cpu_set_t = std::mem::zeroed();
        let is_unknown = libc::sched_getaffinity(0, size_of_val(&set), &raw mut set) != 0;
        (0..libc::CPU_SETSIZE as usize).map(|core| u32::from(is_unknown || libc::CPU_ISSET(core, &set))).collect()
    }
}

#[cfg(not(target_os = "linux"))]
fn allowed_cores() -> Vec<u32> {
    vec![1]
}
