//! Finding the table among titles and comments: its header, its separator and its first row.
//!
//! The table starts at the first line that has numbers where the line above it has the wanted names. Failing that it
//! starts at the first line of nothing but numbers, and has no header. What is skipped above must not look like a row.

use super::columns::{Columns, Pick};
use super::decimal::is_number;
use super::error::{Fault, Located};
use super::lines::{DELIMITERS, Line, Separator, filled};
use crate::text::excerpt;

/// How many lines that are not comments may stand above the table, and how many comments are searched for a header.
const MAX_PREAMBLE: usize = 200;

#[derive(Debug)]
pub(super) struct Layout {
    pub separator: Separator,
    pub picks: Vec<Pick>,
    /// The names of wanted columns that hold no number.
    pub remarks: Vec<String>,
    /// The number of columns.
    pub width: usize,
    /// The index of the first row among the lines.
    pub first_row: usize,
}

/// One way to read two lines as a header and a row.
struct Reading<'a> {
    header_line: Line<'a>,
    header: Vec<&'a str>,
    row: Vec<&'a str>,
    separator: Separator,
    first_row: usize,
}

impl Layout {
    /// `lines` must not be empty.
    pub fn find(lines: &[Line<'_>], columns: Columns<'_>) -> Result<Self, Located> {
        let plain: Vec<usize> = (0..lines.len())
            .filter(|&index| lines[index].comment().is_none() && !is_units(lines[index].text))
            .take(MAX_PREAMBLE)
            .collect();
        // The reading that came nearest to a table gives the most helpful error.
        let mut nearest: Option<(usize, Located)> = None;
        for (place, &row) in plain.iter().enumerate() {
            let above = place.checked_sub(1).map(|place| plain[place]);
            let numbers = only_numbers(lines[row].text);
            for reading in readings(lines, above, row) {
                match reading.layout(lines, columns) {
                    Ok(layout) => return layout.below(&lines[..row], reading.header_line, columns),
                    Err(fault) => {
                        let merit = reading.merit(columns);
                        if merit > nearest.as_ref().map_or(0, |(best, _)| *best) {
                            nearest = Some((merit, (reading.line_of(&fault, lines), fault)));
                        }
                    }
                }
            }
            // A lone number above a wider table is a count or a date.
            let next = plain.get(place + 1).map(|&next| lines[next].text);
            if let Some((separator, width)) = numbers
                && (width > 1 || next.is_none_or(|next| only_numbers(next).is_some()) || nearest.is_some())
            {
                return match nearest {
                    Some((_, fault)) => Err(fault),
                    None => Self::headerless(lines, row, separator, width, columns),
                };
            }
        }
        let last = lines[plain.last().copied().unwrap_or(0)];
        Err(nearest.map_or((last.number, Fault::NoRows { text: excerpt(last.text) }), |(_, fault)| fault))
    }

    fn headerless(
        lines: &[Line<'_>],
        first_row: usize,
        separator: Separator,
        width: usize,
        columns: Columns<'_>,
    ) -> Result<Self, Located> {
        let mut above = lines[..first_row].iter().filter(|line| line.comment().is_none());
        let is_row = |text: &str| {
            starts_like_a_number(text)
                || (separator != Separator::Blanks && separator.split(text).into_iter().any(is_number))
        };
        if let Some(line) = above.find(|line| is_row(line.text)) {
            return Err((line.number, Fault::RowAboveTable { text: excerpt(line.text) }));
        }
        let picks = columns.by_position(width).map_err(|fault| (lines[first_row].number, fault))?;
        if let Some(line) = lines[..first_row].iter().find(|line| names_in_another_order(line.text, &picks)) {
            return Err((line.number, Fault::OrderInDoubt { text: excerpt(line.text) }));
        }
        Ok(Self { separator, picks, remarks: Vec::new(), width, first_row })
    }

    /// The layout itself, if nothing in `above` could be a row of it, or its header instead of `header`.
    fn below(self, above: &[Line<'_>], header: Line<'_>, columns: Columns<'_>) -> Result<Self, Located> {
        let separator = if self.separator == Separator::Nothing { Separator::Blanks } else { self.separator };
        for line in above.iter().filter(|line| line.number != header.number) {
            let cells = separator.split(line.text);
            if line.comment().is_some() {
                self.check_comment(line, &cells)?;
                continue;
            }
            if self.has_row(&cells) {
                return Err((line.number, Fault::RowAboveTable { text: excerpt(line.text) }));
            }
            // With no names to look for, a header over a row of units looks like a title over a header.
            let is_name = |cell: &&str| {
                !cell.is_empty()
                    && cell.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
                    && !is_number(cell)
            };
            let could_be_header =
                filled(&cells) == self.width && self.picks.iter().map(|pick| &cells[pick.column]).all(is_name);
            if columns.inputs().is_none()
                && line.number + 1 == header.number
                && header.comment().is_none()
                && could_be_header
            {
                return Err((line.number, Fault::TwoHeaders { other: header.number }));
            }
        }
        Ok(self)
    }

    /// Whether `cells` has all wanted columns, and none beyond the last of the table.
    pub fn fits(&self, cells: &[&str]) -> bool {
        filled(cells) <= self.width && self.picks.iter().all(|pick| pick.column < cells.len())
    }

    fn has_row(&self, cells: &[&str]) -> bool {
        self.fits(cells) && self.picks.iter().all(|pick| is_number(cells[pick.column]))
    }

    /// Refuses a line such as `#12,0.5`, whose first cell may be a label.
    pub fn check_comment(&self, line: &Line<'_>, cells: &[&str]) -> Result<(), Located> {
        if self.has_row(cells) && line.comment().is_some_and(|rest| !rest.starts_with([' ', '\t'])) {
            return Err((line.number, Fault::RowOrComment { text: excerpt(line.text) }));
        }
        Ok(())
    }

    /// Refuses the sums that a spreadsheet has below its rows.
    pub fn check_last_row(&self, lines: &[Line<'_>]) -> Result<(), Located> {
        let Some(line) = lines.iter().rfind(|line| line.comment().is_none()) else { return Ok(()) };
        let is_summary = |cell: &&str| {
            ["total", "totals", "grand total", "sum", "mean", "average"]
                .contains(&cell.trim_end_matches(':').to_lowercase().as_str())
        };
        let label = self.separator.split(line.text).into_iter().find(is_summary);
        label.map_or(Ok(()), |label| Err((line.number, Fault::Summary { label: label.into() })))
    }
}

impl Reading<'_> {
    fn layout(&self, lines: &[Line<'_>], columns: Columns<'_>) -> Result<Layout, Fault> {
        let mut picks = columns.by_name(&self.header, &self.row)?;
        let mut remarks = Vec::new();
        if columns.inputs().is_none() && self.row.iter().any(|cell| is_number(cell)) {
            let rows = lines[self.first_row..].iter().filter(|line| line.comment().is_none());
            let is_numeric = |cell: &&str| is_number(cell) || starts_like_a_number(cell);
            let is_remark = |pick: &mut Pick| {
                !rows.clone().any(|row| self.separator.split(row.text).get(pick.column).is_some_and(is_numeric))
            };
            remarks.extend(picks.extract_if(.., is_remark).map(|pick| pick.name));
        }
        let layout =
            Layout { separator: self.separator, picks, remarks, width: self.header.len(), first_row: self.first_row };
        // Words of a title must not pass for names, so blanks give no leeway.
        if !layout.fits(&self.row) || (self.separator == Separator::Blanks && self.row.len() != layout.width) {
            return Err(Fault::Width { expected: layout.width, found: self.row.len() });
        }
        match layout.picks.iter().find(|pick| !is_number(self.row[pick.column])) {
            Some(Pick { name, column }) if self.row[*column].is_empty() => Err(Fault::EmptyCell { name: name.clone() }),
            Some(Pick { name, column }) => {
                Err(Fault::NotANumber { name: name.clone(), cell: excerpt(self.row[*column]) })
            }
            None => Ok(layout),
        }
    }

    /// How much this looks like a table with a fault. It is 0 if the header is no more than a title.
    fn merit(&self, columns: Columns<'_>) -> usize {
        let has_numbers = self.row.iter().any(|cell| is_number(cell));
        let is_level = filled(&self.header) == filled(&self.row);
        let is_prose = |cell: &&str| cell.contains(' ') || cell.contains(DELIMITERS);
        let is_terse = !self.header.iter().any(is_prose);
        let has_names = columns.mentioned_in(&self.header);
        let is_plain = self.header_line.comment().is_none();
        let is_delimited = self.separator != Separator::Blanks && self.header.len() > 1;
        let is_header = if is_plain {
            (has_names
                && (is_level || is_delimited || self.header.len() <= 1 + columns.inputs().map_or(0, <[String]>::len)))
                || (has_numbers && is_level && (is_terse || self.header.len() > 1))
                || (has_numbers && is_delimited && is_terse && filled(&self.header) > 1)
        } else {
            has_names && has_numbers && (is_level || is_delimited)
        };
        if is_header {
            1 + 8 * usize::from(has_names)
                + 4 * usize::from(has_numbers)
                + 2 * usize::from(is_level)
                + usize::from(is_terse)
        } else {
            0
        }
    }

    fn line_of(&self, fault: &Fault, lines: &[Line<'_>]) -> usize {
        match fault {
            Fault::Width { .. } | Fault::EmptyCell { .. } | Fault::NotANumber { .. } => lines[self.first_row].number,
            _ => self.header_line.number,
        }
    }
}

/// The ways to read line `row` as the first row, the likeliest first. Its header is the line `above` or, as NumPy and
/// gnuplot write it, a comment in between.
fn readings<'a>(lines: &[Line<'a>], above: Option<usize>, row: usize) -> Vec<Reading<'a>> {
    let between = lines[above.map_or(0, |above| above + 1)..row].iter().rev().take(MAX_PREAMBLE);
    let comments = between.filter_map(|line| Some((*line, line.comment()?.trim_start_matches('#'))));
    let mut readings = Vec::new();
    for (header_line, text) in above.map(|above| (lines[above], lines[above].text)).into_iter().chain(comments) {
        let is_comment = header_line.comment().is_some();
        for own in Separator::candidates(text) {
            let mut header = own.split(text);
            if own == Separator::Blanks && header.len() > 1 {
                // Only the names count in `columns: T (K) B (T)`.
                header.retain(|word| !is_units(word) && !word.ends_with(':'));
            }
            let numbers = header.iter().filter(|cell| is_number(cell)).count();
            let is_whole = !matches!(header[..], [only] if only.contains(DELIMITERS));
            if filled(&header) == 0 || 2 * numbers >= filled(&header) || !is_whole || only_numbers(text).is_some() {
                continue;
            }
            // One column has no separator, and a header in a comment need not have that of its rows.
            let own = if header.len() == 1 { Separator::Nothing } else { own };
            let others =
                Separator::candidates(lines[row].text).filter(|&other| is_comment && header.len() > 1 && other != own);
            for separator in [own].into_iter().chain(others) {
                let cells = separator.split(lines[row].text);
                // `1,5` is one number only under a single name that is sure to be a header.
                let is_doubtful =
                    header.len() == 1 && lines[row].text.contains(',') && (is_comment || text.trim().contains(' '));
                if !is_doubtful {
                    readings.push(Reading {
                        header_line,
                        header: header.clone(),
                        row: cells,
                        separator,
                        first_row: row,
                    });
                }
            }
        }
    }
    readings
}

/// The separator and the number of columns, if `text` has nothing but numbers.
fn only_numbers(text: &str) -> Option<(Separator, usize)> {
    Separator::candidates(text).find_map(|separator| {
        let cells = separator.split(text);
        let width = filled(&cells);
        (width > 0 && cells[..width].iter().all(|cell| is_number(cell))).then_some((separator, width))
    })
}

/// Whether words of `text` are names of `picks`, and first appear in another order than theirs.
fn names_in_another_order(text: &str, picks: &[Pick]) -> bool {
    let text = text.to_lowercase();
    let words: Vec<&str> = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').collect();
    !picks.iter().filter_map(|pick| words.iter().position(|word| *word == pick.name.to_lowercase())).is_sorted()
}

fn starts_like_a_number(text: &str) -> bool {
    text.trim_start_matches([' ', '\t', '"', '+', '-', '\u{2212}', '.', '(']).starts_with(char::is_numeric)
}

/// Whether `text` is like `[K], [1/s]`.
fn is_units(text: &str) -> bool {
    let is_unit = |cell: &str| {
        let inside = cell.strip_prefix(['[', '(']).and_then(|rest| rest.strip_suffix([']', ')']));
        inside.is_some_and(|unit| unit == "-" || (unit.contains(char::is_alphabetic) && !is_number(unit)))
    };
    Separator::candidates(text)
        .any(|separator| separator.split(text).into_iter().all(|cell| cell.is_empty() || is_unit(cell)))
}
