//! The one reader of tables of numbers, in whatever form they were saved. What could mean two things is refused.
//!
//! `lines` cuts the text into rows and cells, `layout` finds the header and the separator, `columns` matches names,
//! and `decimal` settles what a comma or a point in a number means.

mod columns;
mod decimal;
mod error;
mod layout;
mod lines;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use columns::{Columns, without_unit};
pub use error::{Fault, TableError};

use crate::text::{self, excerpt};
use decimal::Marks;
use error::Located;
use layout::Layout;
use lines::Line;

/// The wanted columns of a file. There is at least one row, and all inputs are finite.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// The name of each column.
    pub names: Vec<String>,
    /// The numbers, row after row.
    pub numbers: Vec<f64>,
    /// The line of the file on which each row starts.
    pub lines: Vec<usize>,
    /// With [`Columns::All`], the names of the columns that were left out because they hold no number.
    pub remarks: Vec<String>,
}

impl Table {
    /// Reads `columns` from the file at `path`.
    pub fn read(path: &Path, columns: Columns<'_>) -> Result<Self, TableError> {
        Self::parse(&text::read(path)?, path, columns)
    }

    /// Reads `columns` from what [`text::read`] gave for `path`, which serves only for messages.
    pub fn parse(text: &str, path: &Path, columns: Columns<'_>) -> Result<Self, TableError> {
        let lines = lines::of(text);
        if lines.iter().all(|line| line.comment().is_some()) {
            return Err(TableError::Empty { path: path.into() });
        }
        Self::from_lines(&lines, columns).map_err(|(line, fault)| TableError::Content {
            path: path.into(),
            line,
            fault,
        })
    }

    /// The rows, one by one.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.numbers.chunks_exact(self.names.len())
    }

    fn from_lines(lines: &[Line<'_>], columns: Columns<'_>) -> Result<Self, Located> {
        let layout = Layout::find(lines, columns)?;
        let inputs = columns.inputs().map_or(layout.picks.len(), <[String]>::len);
        let names = layout.picks.iter().map(|pick| pick.name.clone()).collect();
        let mut table = Self { names, numbers: Vec::new(), lines: Vec::new(), remarks: layout.remarks.clone() };
        let mut marks = Marks::default();
        // A row may leave out remarks at its end, but if it leaves out a number there is no telling which.
        let (mut shortest, mut needed) = ((layout.width, 0), 0);
        for line in &lines[layout.first_row..] {
            let cells = layout.separator.split(line.text);
            if line.comment().is_some() {
                layout.check_comment(line, &cells)?;
                continue;
            }
            if !layout.fits(&cells) {
                return Err((line.number, Fault::Width { expected: layout.width, found: cells.len() }));
            }
            shortest = shortest.min((cells.len(), line.number));
            needed = (needed..cells.len())
                .rfind(|&column| decimal::is_number(cells[column]))
                .map_or(needed, |last| last + 1);
            for (place, pick) in layout.picks.iter().enumerate() {
                let cell = cells[pick.column];
                let fault = match marks.read(cell, line.number) {
                    Some(value) if place < inputs && is_rounded_integer(cell, value) => {
                        Fault::Inexact { name: pick.name.clone(), cell: excerpt(cell) }
                    }
                    Some(value) if value.is_finite() || place >= inputs => {
                        table.numbers.push(value);
                        continue;
                    }
                    Some(_) => Fault::NotFinite { name: pick.name.clone(), cell: excerpt(cell) },
                    None if cell.is_empty() => Fault::EmptyCell { name: pick.name.clone() },
                    None => Fault::NotANumber { name: pick.name.clone(), cell: excerpt(cell) },
                };
                return Err((line.number, fault));
            }
            table.lines.push(line.number);
        }
        if shortest.0 < needed {
            return Err((shortest.1, Fault::Width { expected: layout.width, found: shortest.0 }));
        }
        marks.check(layout.separator)?;
        layout.check_last_row(lines)?;
        Ok(table)
    }
}

/// A seed or an id that is rounded is another one.
fn is_rounded_integer(cell: &str, value: f64) -> bool {
    let digits = cell.trim_start_matches(['+', '-', '0']);
    digits.len() > f64::DIGITS as usize
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && digits != format!("{:.0}", value.abs())
}
