//! What a program prints: lines of values on stdout, and its last words on stderr. Memory is bounded for both.

use std::collections::VecDeque;

use crate::text::{excerpt, number};

/// Room for some 600,000 values.
const MAX_LINE_BYTES: usize = 1 << 24;
/// Enough for the end of a traceback, and small enough to keep with each failure.
const TAIL_BYTES: usize = 2000;

/// Cuts a stream into its lines that are not blank.
#[derive(Default)]
pub(super) struct Lines {
    complete: VecDeque<String>,
    partial: Vec<u8>,
    is_cut: bool,
}

impl Lines {
    pub fn feed(&mut self, bytes: &[u8]) {
        for (place, piece) in bytes.split(|byte| b"\r\n".contains(byte)).enumerate() {
            if place > 0 {
                self.end_line();
            }
            let room = MAX_LINE_BYTES - self.partial.len();
            self.is_cut |= piece.len() > room;
            self.partial.extend_from_slice(&piece[..piece.len().min(room)]);
        }
    }

    pub fn end_line(&mut self) {
        let text = String::from_utf8_lossy(&self.partial);
        let text = text.trim_start_matches('\u{FEFF}').trim();
        if self.is_cut {
            self.complete.push_back(format!("(over 16 MiB) {}", excerpt(text)));
        } else if !text.is_empty() {
            self.complete.push_back(text.into());
        }
        self.partial.clear();
        self.is_cut = false;
    }

    pub fn take(&mut self) -> Option<String> {
        self.complete.pop_front()
    }

    /// The line that has begun and not ended.
    pub fn unfinished(&self) -> &[u8] {
        self.partial.trim_ascii()
    }
}

/// The end of a stream.
#[derive(Default)]
pub(super) struct Tail(Vec<u8>);

impl Tail {
    pub fn feed(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
        self.0.drain(..self.0.len().saturating_sub(TAIL_BYTES));
    }

    /// The text, without the control characters that would act on a terminal.
    pub fn text(&self) -> String {
        let text = String::from_utf8_lossy(&self.0);
        let start = if self.0.len() == TAIL_BYTES { "..." } else { "" };
        start
            .chars()
            .chain(text.trim().chars().filter(|&letter| !letter.is_control() || "\n\t".contains(letter)))
            .collect()
    }
}

/// The values on `line`, if it holds nothing else. Blanks or commas separate them, and brackets may enclose them.
/// `true` and `false` are 1 and 0.
pub(super) fn values(line: &str) -> Option<Vec<f64>> {
    let value = |word: &str| {
        number(word).or_else(|| word.trim().to_ascii_lowercase().parse().ok().map(|truth: bool| f64::from(truth)))
    };
    let inside = |(open, close)| line.strip_prefix(open)?.strip_suffix(close);
    let line = [('[', ']'), ('(', ')')].into_iter().find_map(inside).unwrap_or(line);
    // `1,5 2,5` has decimal commas, and is refused rather than read as four values.
    let values: Option<Vec<f64>> = if line.contains(',') {
        line.split_terminator(',').map(value).collect()
    } else {
        line.split_whitespace().map(value).collect()
    };
    values.filter(|values| !values.is_empty())
}

/// `values` itself, if there are as many as `outputs` says.
pub(super) fn counted(values: Vec<f64>, outputs: Option<usize>, line: &str) -> Result<Vec<f64>, String> {
    match outputs {
        Some(outputs) if outputs != values.len() => {
            Err(format!("printed `{}`: expected {outputs} values and found {}", excerpt(line), values.len()))
        }
        _ => Ok(values),
    }
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    use super::*;

    fn lines_of<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<String> {
        let mut lines = Lines::default();
        pieces.into_iter().for_each(|piece| lines.feed(piece));
        lines.end_line();
        lines.complete.into()
    }

    #[test]
    fn values_may_be_separated_and_enclosed_as_languages_do() {
        for line in
            ["1 -2.5", "1.0D+00\t-0.25d1", "1,-2.5", "1 , -2.5,", "[1, -2.5]", "(1.0,-2.5)", "[ 1.  -2.5]", "True -2.5"]
        {
            assert_eq!(values(line), Some(vec![1.0, -2.5]), "{line}");
        }
        for line in ["E = 1", "1,,2", "1,5 2,5", "[]", ",", "[1, 2", "1 ******", "1.0-2.0"] {
            assert_eq!(values(line), None, "{line}");
        }
    }

    #[test]
    fn floods_are_cut_and_never_read_as_values() {
        let flood = vec![b'1'; MAX_LINE_BYTES + 1];
        let lines = lines_of([&flood[..], b"\n2"]);
        assert_eq!(lines.iter().map(|line| values(line)).collect::<Vec<_>>(), [None, Some(vec![2.0])]);
        let mut tail = Tail::default();
        tail.feed(&flood);
        tail.feed(b"\x1B[0m end\n");
        assert!(tail.text().len() <= TAIL_BYTES + 3 && tail.text().ends_with("1[0m end"));
    }

    #[test]
    fn damage_to_one_line_leaves_the_others_whole_however_the_bytes_arrive() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
        let mut below = |bound: usize| random.next_u64() as usize % bound;
        for _ in 0..20_000 {
            let mut damaged = b"(-1.25D+03, nan, 0.5-100, inf)".to_vec();
            for _ in 0..=below(3) {
                let place = below(damaged.len());
                damaged.splice(place..place + below(2), (0..below(3)).map(|_| below(256) as u8));
            }
            let stream = [b"1 2\r\n", &damaged[..], b"\r\n\r\n3 4"].concat();
            let lines = lines_of(stream.chunks(1 + below(9)));
            assert_eq!(lines, lines_of([&stream[..]]));
            let read: Vec<_> = lines.iter().map(|line| values(line)).collect();
            assert_eq!((&read[0], &read[read.len() - 1]), (&Some(vec![1.0, 2.0]), &Some(vec![3.0, 4.0])));
            for (line, _) in lines.iter().zip(&read).filter(|(_, values)| values.is_some()) {
                assert!(!line.contains(['\u{FFFD}', '*', '=', '\0']) || line.contains("nan("), "{line}");
            }
        }
    }
}
