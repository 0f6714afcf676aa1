//! Cuts a formula into numbers, names and symbols.

use std::ops::Range;

use super::error::Mistake;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Symbol(&'static str),
    End,
}

/// Longer symbols come before their beginnings.
const SYMBOLS: [&str; 18] =
    ["**", "<=", ">=", "==", "!=", "&&", "||", "^", "+", "-", "*", "/", "<", ">", "!", "(", ")", ","];

/// Whether a formula can use `text` as a variable.
pub fn is_name(text: &str) -> bool {
    text.starts_with(begins_name) && text.chars().all(continues_name)
}

fn begins_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

fn continues_name(letter: char) -> bool {
    begins_name(letter) || letter.is_ascii_digit()
}

/// The tokens with their bytes in `text`. The last is [`Token::End`].
pub(super) fn tokenize(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, Mistake> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (token, length) = if first.is_ascii_digit() || first == '.' {
            let digits = &rest[..number_length(rest)];
            let malformed = |_| Mistake::at(start..start + digits.len(), format!("`{digits}` is not a number"));
            (Token::Number(digits.parse().map_err(malformed)?), digits.len())
        } else if begins_name(first) {
            let length = rest.find(|letter| !continues_name(letter)).unwrap_or(rest.len());
            (Token::Name(&rest[..length]), length)
        } else if let Some(symbol) = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
            (Token::Symbol(symbol), symbol.len())
        } else {
            return Err(Mistake::at(start..start + first.len_utf8(), stray(first)));
        };
        tokens.push((token, start..start + length));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, text.trim_end().len()..text.trim_end().len()));
    Ok(tokens)
}

fn number_length(text: &str) -> usize {
    let mantissa = text.find(|letter: char| !letter.is_ascii_digit() && letter != '.').unwrap_or(text.len());
    let Some(signed) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let exponent = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    match exponent.bytes().take_while(u8::is_ascii_digit).count() {
        0 => mantissa,
        digits => text.len() - exponent.len() + digits,
    }
}

fn stray(letter: char) -> String {
    let meant = match letter {
        '=' => "==",
        '&' => "&&",
        '|' => "|| or abs(..)",
        '%' => "mod(a, b)",
        '[' | '{' => "(",
        ']' | '}' => ")",
        '\u{2212}' | '\u{2013}' => "-",
        '\u{d7}' | '\u{b7}' => "*",
        '\u{b2}' => "^2",
        _ => return format!("{letter:?} has no meaning here"),
    };
    format!("{letter:?} has no meaning here; write {meant}")
}
