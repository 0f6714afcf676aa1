//! A mistake in a formula, shown where it is.

use std::fmt;
use std::ops::Range;

/// What is wrong, and the bytes of the formula that it concerns.
#[derive(Debug)]
pub(super) struct Mistake {
    pub span: Range<usize>,
    pub problem: String,
}

impl Mistake {
    pub fn at(span: Range<usize>, problem: impl Into<String>) -> Self {
        Self { span, problem: problem.into() }
    }
}

/// A formula that cannot be read.
#[derive(Debug, thiserror::Error)]
pub struct FormulaError {
    pub(super) text: String,
    pub(super) mistake: Mistake,
}

/// The characters shown on each side of a mistake, so that its mark stays on the same terminal line.
const CONTEXT: usize = 36;

impl fmt::Display for FormulaError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Mistake { span, problem } = &self.mistake;
        let position = self.text[..span.start].chars().count();
        let width = self.text[span.clone()].chars().count().clamp(1, CONTEXT);
        let skipped = position.saturating_sub(CONTEXT);
        let excerpt = self.text.chars().skip(skipped).take(position - skipped + width + CONTEXT);
        let excerpt: String = excerpt.map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
        writeln!(f, "in the formula, at position {}: {problem}\n  {excerpt}", position + 1)?;
        write!(f, "  {}{}", " ".repeat(position - skipped), "^".repeat(width))
    }
}
