//! From text to lines, and from a line to cells.

use super::decimal::is_number;

/// A line that is not blank. It spans several lines of the file if a quoted cell does.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    /// The text after the comment sign, if there is one.
    pub fn comment(&self) -> Option<&'a str> {
        let text = self.text.trim_start();
        let rest = ["#", "%", "!", "//"].iter().find_map(|sign| text.strip_prefix(sign))?;
        (!starts_with_spreadsheet_error(text)).then_some(rest)
    }
}

/// `#N/A`, `#DIV/0!`, `#NAME?` and their translations stand where a number should, so they start no comment.
fn starts_with_spreadsheet_error(text: &str) -> bool {
    let cell = text.split(|letter| letter == ' ' || DELIMITERS.contains(&letter)).next().unwrap_or(text);
    let shouted = cell.len() > 3 && cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
    // A number too wide for its column is shown as `####`; a comment has no further cell right behind that.
    let overflows =
        cell.len() > 2 && cell.bytes().all(|sign| sign == b'#') && text[cell.len()..].starts_with(DELIMITERS);
    cell.starts_with('#') && (shouted || overflows || cell.starts_with("#N/") || cell == "#NV")
}

pub(super) const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];

/// The lines of `text` that say something.
pub(super) fn of(text: &str) -> Vec<Line<'_>> {
    let (mut lines, mut rest, mut number) = (Vec::new(), text, 1);
    while !rest.is_empty() {
        let mut line = Line { number, text: rest.split('\n').next().unwrap_or(rest) };
        if line.text.contains('"') && line.comment().is_none() {
            line.text = &rest[..end_outside_quotes(rest)];
        }
        number += 1 + line.text.matches('\n').count();
        rest = rest.get(line.text.len() + 1..).unwrap_or("");
        if !is_decoration(line.text) {
            lines.push(line);
        }
    }
    lines
}

/// Empty rows, rules, Markdown's fences and Excel's `sep=;`.
fn is_decoration(text: &str) -> bool {
    let is_filler = |letter: char| letter.is_whitespace() || letter == '"' || DELIMITERS.contains(&letter);
    let is_rule = (text.contains("---") || text.contains("==="))
        && text.chars().all(|letter| is_filler(letter) || "-=+:#".contains(letter));
    text.trim_start_matches("sep=").chars().all(is_filler) || is_rule || text.starts_with("```")
}

/// The place of the first line end that is not within a quoted cell.
fn end_outside_quotes(text: &str) -> usize {
    let mut from = 0;
    while let Some(place) = text[from..].find(['"', '\n']).map(|offset| from + offset) {
        if text[place..].starts_with('\n') {
            return place;
        }
        let before = text[..place].trim_end_matches(' ');
        let ends_cell = |after: &str| {
            after.trim_start_matches(' ').chars().next().is_none_or(|next| next == '\n' || DELIMITERS.contains(&next))
        };
        from = match quoted(&text[place..]) {
            Some((_, after)) if (before.is_empty() || before.ends_with(DELIMITERS)) && ends_cell(after) => {
                text.len() - after.len()
            }
            _ => place + 1,
        };
    }
    text.len()
}

/// If `text` starts with a quotation: what is inside, and what follows. A doubled quote does not end it.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('"')?;
    let mut end = inside.find('"')?;
    while inside[end + 1..].starts_with('"') {
        end += 2 + inside[end + 2..].find('"')?;
    }
    Some((&inside[..end], &inside[end + 1..]))
}

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    /// Each of these starts a new cell.
    Sign(char),
    /// Any run of spaces and tabs.
    Blanks,
    /// The line is one cell.
    Nothing,
}

impl Separator {
    /// The separators that `text` may have. Those that are least likely to stand within a cell come first.
    pub fn candidates(text: &str) -> impl Iterator<Item = Self> {
        let signs = DELIMITERS.into_iter().filter(|&sign| text.contains(sign)).map(Self::Sign);
        signs.chain([Self::Blanks, Self::Nothing])
    }

    fn matches(self, letter: char) -> bool {
        match self {
            Self::Sign(sign) => letter == sign,
            Self::Blanks => letter == ' ' || letter == '\t',
            Self::Nothing => false,
        }
    }

    /// The cells of `text`, trimmed and unquoted, up to a `#` comment that follows a number.
    pub fn split(self, text: &str) -> Vec<&str> {
        let is_padding = |letter: char| letter.is_whitespace() && !self.matches(letter);
        let mut cells = Vec::new();
        let mut rest = if self == Self::Blanks { text.trim() } else { text };
        loop {
            rest = rest.trim_start_matches(is_padding);
            let in_quotes = quoted(rest)
                .map(|(cell, after)| (cell, after.trim_start_matches(is_padding)))
                .filter(|(_, after)| after.chars().next().is_none_or(|next| self.matches(next)));
            let (cell, after) = in_quotes
                .unwrap_or_else(|| rest.split_at(rest.find(|letter| self.matches(letter)).unwrap_or(rest.len())));
            if let Some((number, _)) =
                cell.split_once(" #").filter(|(start, _)| in_quotes.is_none() && is_number(start))
            {
                cells.push(number.trim());
                return cells;
            }
            cells.push(cell.trim());
            if after.is_empty() || (self == Self::Blanks && after.trim_start().starts_with('#') && is_number(cell)) {
                return cells;
            }
            rest = if self == Self::Blanks { after.trim_start() } else { &after[1..] };
        }
    }
}

/// The number of cells up to the last that is not empty.
pub(super) fn filled(cells: &[&str]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}
