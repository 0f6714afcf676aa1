//! The functions and constants that formulas know. They come from libm, so that all ranks agree on the last bit.

use std::f64::consts;

use super::program::{Step, truth};

/// A function: the step that computes it, and its number of arguments.
#[derive(Clone, Copy)]
pub(super) enum Builtin {
    Fixed(Step, usize),
    /// Two or more arguments, combined in pairs.
    Folded(Step),
}

impl Builtin {
    /// The step and how often it runs, or the arguments that were expected.
    pub fn applied_to(self, arguments: usize) -> Result<(Step, usize), String> {
        match self {
            Self::Fixed(step, count) if count == arguments => Ok((step, 1)),
            Self::Folded(step) if arguments >= 2 => Ok((step, arguments - 1)),
            Self::Fixed(_, 1) => Err("1 argument".to_owned()),
            Self::Fixed(_, count) => Err(format!("{count} arguments")),
            Self::Folded(_) => Err("2 or more arguments".to_owned()),
        }
    }
}

const fn unary(function: fn(f64) -> f64) -> Builtin {
    Builtin::Fixed(Step::Unary(function), 1)
}

const fn binary(function: fn(f64, f64) -> f64) -> Builtin {
    Builtin::Fixed(Step::Binary(function), 2)
}

pub(super) const CONSTANTS: &[(&str, f64)] =
    &[("pi", consts::PI), ("e", consts::E), ("inf", f64::INFINITY), ("nan", f64::NAN)];

pub(super) const FUNCTIONS: &[(&str, Builtin)] = &[
    ("exp", unary(libm::exp)),
    ("expm1", unary(libm::expm1)),
    ("log", unary(libm::log)),
    ("ln", unary(libm::log)),
    ("log1p", unary(libm::log1p)),
    ("log2", unary(libm::log2)),
    ("log10", unary(libm::log10)),
    ("sqrt", unary(f64::sqrt)),
    ("cbrt", unary(libm::cbrt)),
    ("abs", unary(f64::abs)),
    ("floor", unary(f64::floor)),
    ("ceil", unary(f64::ceil)),
    ("round", unary(f64::round)),
    ("sign", unary(|x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("sin", unary(libm::sin)),
    ("cos", unary(libm::cos)),
    ("tan", unary(libm::tan)),
    ("asin", unary(libm::asin)),
    ("acos", unary(libm::acos)),
    ("atan", unary(libm::atan)),
    ("sinh", unary(libm::sinh)),
    ("cosh", unary(libm::cosh)),
    ("tanh", unary(libm::tanh)),
    ("asinh", unary(libm::asinh)),
    ("acosh", unary(libm::acosh)),
    ("atanh", unary(libm::atanh)),
    ("erf", unary(libm::erf)),
    ("erfc", unary(libm::erfc)),
    ("gamma", unary(libm::tgamma)),
    ("atan2", binary(libm::atan2)),
    ("hypot", binary(libm::hypot)),
    ("pow", binary(libm::pow)),
    ("mod", binary(floored_remainder)),
    // Unlike `f64::min`, these do not hide a NaN.
    ("min", Builtin::Folded(Step::Binary(|a, b| if a < b || a.is_nan() { a } else { b }))),
    ("max", Builtin::Folded(Step::Binary(|a, b| if a > b || a.is_nan() { a } else { b }))),
    ("if", Builtin::Fixed(Step::Choose, 3)),
    ("normal", Builtin::Fixed(Step::Normal, 0)),
    ("uniform", Builtin::Fixed(Step::Uniform, 0)),
];

/// The remainder with the sign of `divisor`.
fn floored_remainder(x: f64, divisor: f64) -> f64 {
    let remainder = x % divisor;
    if remainder != 0.0 && (remainder < 0.0) != (divisor < 0.0) { remainder + divisor } else { remainder }
}

/// How tightly operators bind, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Nothing,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
}

pub(super) fn infix(symbol: &str) -> Option<(Binding, Step)> {
    let test = |binding, test: fn(f64, f64) -> f64| (binding, Step::Binary(test));
    Some(match symbol {
        "||" => test(Binding::Or, |a, b| f64::from(truth(a) || truth(b))),
        "&&" => test(Binding::And, |a, b| f64::from(truth(a) && truth(b))),
        "<" => test(Binding::Comparison, |a, b| f64::from(a < b)),
        "<=" => test(Binding::Comparison, |a, b| f64::from(a <= b)),
        ">" => test(Binding::Comparison, |a, b| f64::from(a > b)),
        ">=" => test(Binding::Comparison, |a, b| f64::from(a >= b)),
        "==" => test(Binding::Comparison, |a, b| f64::from(a == b)),
        "!=" => test(Binding::Comparison, |a, b| f64::from(a != b)),
        "+" => (Binding::Sum, Step::Add),
        "-" => (Binding::Sum, Step::Subtract),
        "*" => (Binding::Product, Step::Multiply),
        "/" => (Binding::Product, Step::Divide),
        "^" | "**" => (Binding::Power, Step::Binary(|x, power| if power == 2.0 { x * x } else { libm::pow(x, power) })),
        _ => return None,
    })
}
