//! From the bytes of a file to text.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::messages::warn;

/// A file is held in memory whole. This is some twenty million rows of three numbers.
const MAX_BYTES: u64 = 1 << 30;

/// How files that are often mistaken for text begin, and what they are.
const SIGNATURES: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a spreadsheet or a zip archive"),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet"),
    (b"\x89HDF", "an HDF5 file"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"\x1F\x8B", "compressed"),
    (b"\xFF\xFE\0\0", "in UTF-32"),
    (b"\0\0\xFE\xFF", "in UTF-32"),
];

/// Why a file gave no text.
#[derive(Debug, thiserror::Error)]
pub enum TextError {
    #[error("cannot read {path}: {cause}")]
    Unreadable { path: PathBuf, cause: io::Error },
    #[error("{path} is larger than 1 GiB; split it")]
    TooLarge { path: PathBuf },
    #[error("{path} is {kind}; save it as plain text in UTF-8 (a table as CSV)")]
    NotText { path: PathBuf, kind: &'static str },
}

/// The text of the file at `path`, or of standard input for `-`, without a byte-order mark and with `\n` line ends.
///
/// Nothing in a file names its code page. Lines that are not UTF-8 are taken as Windows-1252, and unless they are
/// comments a warning says so.
pub fn read(path: &Path) -> Result<String, TextError> {
    let mut bytes = Vec::new();
    let source: io::Result<Box<dyn Read>> = if path == Path::new("-") {
        Ok(Box::new(io::stdin()))
    } else {
        File::open(path).map(|file| Box::new(file) as _)
    };
    source
        .and_then(|source| source.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| TextError::Unreadable { path: path.into(), cause })?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(TextError::TooLarge { path: path.into() });
    }
    let Decoded { text, guessed } = decode(&bytes).map_err(|kind| TextError::NotText { path: path.into(), kind })?;
    if let Some(line) = guessed {
        warn(format_args!(
            "{}, line {line}: not UTF-8, so read as Windows-1252; save it as UTF-8 if letters come out wrong",
            path.display()
        ));
    }
    Ok(text)
}

#[derive(Debug, PartialEq)]
struct Decoded {
    text: String,
    /// The first line, other than a comment, whose encoding was guessed.
    guessed: Option<usize>,
}

/// The error says what the bytes are instead of text.
fn decode(bytes: &[u8]) -> Result<Decoded, &'static str> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(kind);
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (unicode, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if damaged && encoding != UTF_8 {
        return Err("damaged UTF-16");
    }
    let bytes = if damaged { &bytes[mark..] } else { unicode.as_bytes() };
    if bytes.contains(&0) {
        return Err("not text: it holds NUL bytes");
    }
    // DOS programs end a file with Ctrl-Z.
    let mut rest = bytes.strip_suffix(b"\x1A").unwrap_or(bytes);
    let mut decoded = Decoded { text: String::with_capacity(rest.len()), guessed: None };
    let mut line_number = 0;
    while !rest.is_empty() {
        line_number += 1;
        let (line, end) = rest.split_at(rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len()));
        match str::from_utf8(line) {
            // Files that were joined have a mark at the start of each part.
            Ok(line) => decoded.text.push_str(line.trim_start_matches('\u{FEFF}')),
            Err(_) => {
                decoded.text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0);
                if !line.trim_ascii_start().starts_with(b"#") {
                    decoded.guessed.get_or_insert(line_number);
                }
            }
        }
        // Python's csv module on Windows is known for the first of these.
        let line_end = [&b"\r\r\n"[..], b"\r\n", b"\r", b"\n"].into_iter().find(|ending| end.starts_with(ending));
        decoded.text.extend(line_end.map(|_| '\n'));
        rest = &end[line_end.map_or(0, <[u8]>::len)..];
    }
    Ok(decoded)
}

/// In UTF-16, every other byte of digits and Latin letters is zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(4096)];
    let mostly_zero =
        |place: usize| 4 * start.iter().skip(place).step_by(2).filter(|&&byte| byte == 0).count() > start.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "µ,é\n1,2\n";

    #[test]
    fn unicode_in_any_form_gives_the_same_text() {
        let marked = format!("\u{FEFF}{CLEAN}");
        let mut forms: Vec<Vec<u8>> = ["\r\n", "\r", "\r\r\n"].map(|end| CLEAN.replace('\n', end).into()).into();
        forms.push(format!("{CLEAN}\x1A").into());
        for text in [CLEAN, &marked] {
            forms.push(text.into());
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        for bytes in forms {
            assert_eq!(decode(&bytes), Ok(Decoded { text: CLEAN.into(), guessed: None }), "{bytes:?}");
        }
    }

    #[test]
    fn a_code_page_is_guessed_line_by_line_and_reported_outside_comments() {
        let decoded = decode(b"# \xB0C\n\xC2\xB5\n\xB5,\xE9").unwrap();
        assert_eq!(decoded, Decoded { text: "# °C\nµ\nµ,é".into(), guessed: Some(3) });
    }

    #[test]
    fn other_files_are_named_for_what_they_are() {
        assert!(decode(b"PK\x03\x04abc").unwrap_err().contains("spreadsheet"));
        assert!(decode(b"x,y\n1,\x002\n").unwrap_err().contains("NUL"));
        assert_eq!(decode(b"\xFF\xFEx\0y"), Err("damaged UTF-16"));
        assert!(read(Path::new("no/such.csv")).unwrap_err().to_string().starts_with("cannot read no/such.csv"));
    }
}
