//! Printing a result.

use std::io::{self, BufWriter, Write};

use crate::error::Result;
use crate::messages::finish_output;

/// Lets `contents` write to stdout through a buffer.
pub fn print(contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    finish_output(contents(&mut out).and_then(|()| out.flush()))
}
