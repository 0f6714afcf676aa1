//! Why a checkpoint cannot be used.

use std::io;
use std::path::{Path, PathBuf};

/// Why a checkpoint cannot be read or written. The file is then as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointError {
    /// The system refused.
    #[error("cannot {action} {}: {source}{}", path.display(), remedy(source))]
    Io {
        /// The file.
        path: PathBuf,
        /// What was tried, as a verb.
        action: &'static str,
        /// The system's reason.
        source: io::Error,
    },
    /// Another run is writing it.
    #[error("{} is in use by another run ({holder}); wait for it, stop it, or use another file", path.display())]
    InUse {
        /// The file.
        path: PathBuf,
        /// Its process and host.
        holder: String,
    },
    /// It is damaged, or no checkpoint at all.
    #[error("{} is damaged or not a sondage checkpoint: {problem}; restore a copy, or use another file", path.display())]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
    },
    /// A later version of sondage wrote it.
    #[error("{} has format version {found}, which this sondage is too old to read; upgrade it", path.display())]
    Version {
        /// The file.
        path: PathBuf,
        /// Its format version.
        found: u64,
    },
    /// It holds another problem.
    #[error("{} holds another problem: {difference}; use another file, or the settings that made it", path.display())]
    Mismatch {
        /// The file.
        path: PathBuf,
        /// What differs, and how.
        difference: String,
    },
}

fn remedy(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "; what was saved before is whole, so make room and run again"
        }
        _ => "",
    }
}

impl CheckpointError {
    /// For `map_err`.
    pub(super) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { path: path.to_owned(), action, source }
    }

    pub(super) fn damaged(path: &Path, problem: impl ToString) -> Self {
        Self::Damaged { path: path.to_owned(), problem: problem.to_string() }
    }
}
