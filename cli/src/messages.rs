//! What the user is told on stderr. A closed stream is never a panic, since a run must outlive its terminal.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use crate::error::{Error, Result};

pub fn say(message: impl Display) {
    // One write, so that the line stays whole when a launcher forwards it.
    let _ = io::stderr().write_all(format!("sondage: {message}\n").as_bytes());
}

pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// Judges a write to stdout. A reader that has seen enough, such as `head`, is no failure.
pub fn finish_output(written: io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::failed(format!("cannot print: {error}"))),
        _ => Ok(()),
    }
}
