//! Decimal commas, and telling them from thousands separators by the evidence of the whole table.

use super::error::{Fault, Located};
use super::lines::Separator;
use crate::text::{excerpt, number};

/// The number in `cell`, with either decimal mark. A comma needs a digit after it, or it is just punctuation.
fn either_mark(cell: &str) -> Option<f64> {
    match cell.split_once(',') {
        None => number(cell),
        Some((whole, rest)) if rest.starts_with(|next: char| next.is_ascii_digit()) => {
            number(&format!("{whole}.{rest}"))
        }
        Some(_) => None,
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    either_mark(cell).is_some()
}

/// The uses of one mark so far.
#[derive(Default)]
struct Uses<'a> {
    /// The first cell with the mark, and its line.
    first: Option<(&'a str, usize)>,
    /// Whether it stood anywhere that a thousands separator cannot.
    is_decimal: bool,
}

/// Reads numbers, and remembers which decimal marks they had.
#[derive(Default)]
pub(super) struct Marks<'a> {
    comma: Uses<'a>,
    point: Uses<'a>,
}

impl<'a> Marks<'a> {
    pub fn read(&mut self, cell: &'a str, line: usize) -> Option<f64> {
        for (mark, uses) in [(',', &mut self.comma), ('.', &mut self.point)] {
            if let Some((whole, rest)) = cell.split_once(mark) {
                let whole = whole.trim_start_matches(['+', '-', '\u{2212}']);
                let leads_a_group = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
                uses.first.get_or_insert((cell, line));
                uses.is_decimal |=
                    !(leads_a_group && rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit()));
            }
        }
        either_mark(cell)
    }

    /// Whether all marks that were read are sure to be decimal ones.
    pub fn check(&self, separator: Separator) -> Result<(), Located> {
        // Semicolons are the sign of a place that writes one and a half as 1,5 and a thousand as 1.000.
        let unexpected = if separator == Separator::Sign(';') { &self.point } else { &self.comma };
        match (self.comma.first, self.point.first, unexpected.first) {
            (Some((comma, line)), Some((point, other)), _) => {
                Err((line, Fault::MixedMarks { comma: excerpt(comma), point: excerpt(point), other }))
            }
            (_, _, Some((cell, line))) if !unexpected.is_decimal => {
                Err((line, Fault::Thousands { cell: excerpt(cell) }))
            }
            _ => Ok(()),
        }
    }
}
