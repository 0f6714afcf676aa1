//! Text as people and their programs write it: the one way to open a text file, and to read and write a number.

mod file;
mod number;

pub use file::{TextError, read};
pub use number::{Exact, number};

/// The start of `text`, short and free of control characters, to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let mut shown = text.trim().chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let start: String = shown.by_ref().take(LONGEST).collect();
    if shown.next().is_some() { start + "..." } else { start }
}
