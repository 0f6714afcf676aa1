//! Results on disk: an HDF5 file that is replaced as a whole, a journal of what has come since, and a lock.
//!
//! `docs/checkpoint-format.md` describes the three files.

mod container;
mod error;
mod files;
mod handle;
#[cfg(feature = "hdf5")]
mod image;
mod journal;
mod layout;
mod lock;
mod recorder;
mod snapshot;
#[cfg(all(test, feature = "hdf5"))]
mod tests;

pub use error::CheckpointError;
pub use handle::{Checkpoint, load, save};
pub(crate) use recorder::Recorder;
pub use snapshot::{Moment, Revision, Snapshot};
pub(crate) use snapshot::{Sequence, first_rows};
