//! Why a command failed, and the exit status that says so.

use std::fmt::Display;

/// The result of a command, or of a step of one.
pub type Result<T> = std::result::Result<T, Error>;

/// A message for the user, with the exit status.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    status: u8,
}

impl Error {
    /// Bad flags or input: status 2.
    pub fn input(cause: impl Display) -> Self {
        Self { message: cause.to_string(), status: 2 }
    }

    /// The work itself failed: status 1.
    pub fn failed(cause: impl Display) -> Self {
        Self { message: cause.to_string(), status: 1 }
    }

    /// The exit status.
    pub fn status(&self) -> u8 {
        self.status
    }
}
