//! Numbers from and to text.

use std::fmt;

/// The number that `word` spells, correctly rounded, with a decimal point if any.
///
/// Beside the usual forms: Fortran's `1.0D+00`, `1.0Q+00` and `1.0+100`; `nan`, `nan(..)`, `inf` and `infinity` in any
/// case and with a sign; and the typographic minus.
pub fn number(word: &str) -> Option<f64> {
    let word = word.trim();
    if let Ok(value) = word.parse() {
        return Some(value);
    }
    let word = word.to_ascii_lowercase().replace('\u{2212}', "-");
    if word.strip_prefix(['+', '-']).unwrap_or(&word).starts_with("nan(") && word.ends_with(')') {
        return Some(f64::NAN);
    }
    // Fortran drops the letter to make room for a third digit in the exponent.
    if let Some((mantissa, exponent)) = word.rfind(['+', '-']).map(|sign| word.split_at(sign))
        && exponent.len() == 4
        && mantissa.contains('.')
        && mantissa.ends_with(|last: char| last.is_ascii_digit())
    {
        return format!("{mantissa}e{exponent}").parse().ok();
    }
    word.replace(['d', 'q'], "e").parse().ok()
}

/// Shows a number with the fewest digits that read back exactly. A whole number that fits 64 bits has neither point
/// nor exponent, so that a program can read it as an integer.
#[derive(Clone, Copy, Debug)]
pub struct Exact(pub f64);

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            value if value.is_nan() => f.write_str("nan"),
            value if value.fract() == 0.0 && value.abs() < i64::MAX as f64 => write!(f, "{value:.0}"),
            value => write!(f, "{value:?}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn the_spellings_of_fortran_and_c_are_read() {
        let spellings = [
            ("1.5D+02", 150.0),
            ("-.25d-1", -0.025),
            ("1Q3", 1e3),
            ("0.1234-100", 0.1234e-100),
            ("-1.0+300", -1e300),
            ("1.5E+100", 1.5e100),
            (" +7. ", 7.0),
            ("\u{2212}1e\u{2212}2", -0.01),
            ("+Infinity", f64::INFINITY),
            ("-INF", f64::NEG_INFINITY),
        ];
        for (word, value) in spellings {
            assert_eq!(number(word), Some(value), "{word}");
        }
        for word in ["nan", "NaN", "-nan", "-nan(ind)", "NaN(0x7)"] {
            assert!(number(word).unwrap().is_nan(), "{word}");
        }
    }

    #[test]
    fn near_misses_are_not_numbers() {
        for word in
            ["", "-", "d", "1d", "1,5", "1 2", "1-2", "10-100", "1.5-10", "2024-01-02", "****", "0x10", "5-", "1.5m"]
        {
            assert_eq!(number(word), None, "{word}");
        }
    }

    #[test]
    fn written_numbers_read_back_to_the_bit() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let values = (0..20_000).map(|_| f64::from_bits(random.next_u64())).filter(|value| !value.is_nan());
        for value in values.chain([-0.0, 5e-324, f64::MAX, f64::NEG_INFINITY]) {
            assert_eq!(number(&Exact(value).to_string()).map(f64::to_bits), Some(value.to_bits()));
        }
        let shown = [3.0, 2f64.powi(60), 0.1, 1e-7, 1e300, f64::NAN].map(|value| Exact(value).to_string());
        assert_eq!(shown, ["3", "1152921504606846976", "0.1", "1e-7", "1e300", "nan"]);
    }
}
