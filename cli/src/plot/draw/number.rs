//! Numbers as they are printed in a figure.

/// `value` to at most `digits` significant digits, with a power of ten if it is very large or small.
pub fn rounded(value: f64, digits: usize) -> String {
    // Rounding the largest numbers up would overflow.
    let near: f64 = format!("{value:.*e}", digits.max(1) - 1).parse().unwrap_or(value);
    let value = if near.is_finite() { near } else { value };
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) {
        with_minus(&(value + 0.0).to_string())
    } else {
        scientific(value)
    }
}

/// `value ± error`, with the digits that the error leaves meaningful.
pub fn measured(value: f64, error: f64) -> String {
    let known = (value.abs().log10().floor() - error.log10().floor() + 2.0).clamp(2.0, 15.0);
    let digits = if error.is_finite() { known as usize } else { 6 };
    format!("{} ± {}", rounded(value, digits), rounded(error, 2))
}

/// Such as `1 point` and `20 000 points`.
pub fn count(number: usize, noun: &str) -> String {
    let mut digits = number.to_string();
    if number >= 10_000 {
        (1..digits.len()).rev().skip(2).step_by(3).for_each(|place| digits.insert(place, '\u{202f}'));
    }
    format!("{digits} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Such as `2.5×10⁻⁷` and `10⁶`.
pub fn scientific(value: f64) -> String {
    let text = format!("{value:e}");
    let Some((mantissa, exponent)) = text.split_once('e').filter(|_| value != 0.0) else {
        return with_minus(&(value + 0.0).to_string().replace("inf", "∞"));
    };
    let raised = |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    let exponent: String = exponent.chars().map(|digit| raised(digit).unwrap_or('⁻')).collect();
    with_minus(&match mantissa {
        "1" => format!("10{exponent}"),
        "-1" => format!("-10{exponent}"),
        _ => format!("{mantissa}×10{exponent}"),
    })
}

pub fn with_minus(number: &str) -> String {
    number.replace('-', "−")
}
