//! Runs a learner to a goal on threads or MPI ranks, and loses no result on the way.
//!
//! ```
//! use sondage_learners::{Learner, Learner1D};
//! use sondage_runner::{Goal, Runner, scalar};
//!
//! let mut learner = Learner1D::new(-1.0..=1.0, Default::default())?;
//! let report = Runner::new(Goal::Points(500)).run(&mut learner, scalar(|x| (30.0 * x).tanh()))?;
//! println!("{} points, loss {:.1e}", learner.data().len(), report.progress.loss);
//! # assert_eq!(learner.data().len(), 500);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Runner`] asks the learner for points, hands them as [`Task`]s to an [`Executor`], which calls the [`Function`],
//! and tells the learner the results until its [`Goal`] holds. [`World`] gives an executor on MPI ranks if a launcher
//! started the process, and on threads if not. A [`Checkpoint`] keeps the results, and a [`Snapshot`] reads them.
//!
//! | feature | adds | needs |
//! |---|---|---|
//! | `hdf5` (default) | writing checkpoints; reading them always works | libhdf5 1.10.2 or later |
//! | `hdf5-bundled` | the same, with the library built from source | cmake 3.26 or later |
//! | `mpi` (default) | runs on several ranks | an MPI library, and libclang to build |

#![warn(missing_debug_implementations)]

mod checkpoint;
mod codec;
mod executor;
mod function;
mod run;
mod stop_flag;
#[cfg(test)]
mod testing;
mod world;

pub use checkpoint::{Checkpoint, CheckpointError, Moment, Revision, Snapshot, load, save};
pub use executor::{BoxedFuture, Executor, ExecutorError, Pool, Serial};
pub use function::{Context, Function, Output, Task, array, scalar, slice};
/// The version of the `mpi` crate whose communicators [`World::from_communicator`] takes.
#[cfg(feature = "mpi")]
pub use mpi;
pub use run::{
    Background, DETERMINISTIC_IN_FLIGHT, Failure, Fault, Goal, Log, Predicate, Progress, ReplayError, Report, RunError,
    Runner, Status, Stop,
};
pub use stop_flag::StopFlag;
pub use world::{World, WorldError};
