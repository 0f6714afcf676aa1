use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::*;

fn formula(text: &str) -> Result<Formula, FormulaError> {
    Formula::new(text, &["x".to_owned(), "θ".to_owned()])
}

fn at_three(text: &str) -> f64 {
    formula(text).unwrap().evaluate(&[3.0, 0.25], &mut Noise::new(0, &[]), &mut Vec::new())
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("-2**2", -4.0),
        ("2^x^2", 512.0),
        ("θ^-0.5", 2.0),
        ("2^-x^2*512", 1.0),
        ("1/2", 0.5),
        ("x-1-1", 1.0),
        ("36/x/2", 6.0),
        ("2*-x + +1", -5.0),
        ("1e1+.5+2.E-1*5", 11.5),
        ("(1<x)+(x<=3)+(x>3)+(x==3)+(x!=3)+(x>=4)", 3.0),
        ("1 || 0 && 0", 1.0),
        ("x > 1 && x < 2 || !θ", 0.0),
        ("!nan", 1.0),
        ("min(x, 2, 5) + max(x, -1)", 5.0),
        ("sign(0) + sign(-x) + floor(-θ)", -2.0),
        ("mod(-1, x)", 2.0),
        ("if(x > 5, nan, 7) + if(x, 1, 2)", 8.0),
        ("log(e) + cos(pi)", 0.0),
    ];
    for (text, value) in cases {
        assert_eq!(at_three(text), value, "{text}");
    }
    assert!(["0/0", "min(nan, x)", "max(x, nan)", "sign(nan)"].iter().all(|text| at_three(text).is_nan()));
}

#[test]
fn a_mistake_is_shown_at_its_position() {
    let shown = formula("θ + sinn(x)").unwrap_err().to_string();
    let problem = "`sinn` is not a known function; the nearest is `sin`";
    assert_eq!(shown, format!("in the formula, at position 5: {problem}\n  θ + sinn(x)\n      ^^^^"));
    let cases = [
        ("", "1: it ends"),
        ("x + * 2", "5: expected a number"),
        ("2x", "2: expected an operator"),
        ("exp(x", "4: this `(` is never closed"),
        ("x)", "2: this `)` closes nothing"),
        ("x + y", "5: `y` is unknown"),
        ("1.2.3", "1: `1.2.3` is not a number"),
        ("0 < x < 1", "7: comparisons do not chain"),
        ("atan2(x)", "1: `atan2` takes 2 arguments, not 1"),
        ("x − 1", "3: '−' has no meaning here; write -"),
    ];
    for (text, message) in cases {
        let shown = formula(text).unwrap_err().to_string();
        assert!(shown.contains(&format!("position {message}")), "{shown}");
    }
}

#[test]
fn long_formulas_work_and_deep_ones_are_refused() {
    assert_eq!(at_three(&["x"; 100_000].join("+")), 300_000.0);
    for opening in ["(", "-", "x^"] {
        assert!(formula(&format!("{}x", opening.repeat(100_000))).unwrap_err().to_string().contains("200 levels"));
    }
}

#[test]
fn random_text_is_refused_with_a_position_or_evaluates() {
    let pieces = ["x", "θ", "2", ".", "e", "-", "^", "*", "(", ")", ",", "min(", "if(", "normal(", "<", "!", " ", "²"];
    let (mut rng, mut accepted) = (SplitMix64::seed_from_u64(1), 0);
    for _ in 0..50_000 {
        let length = rng.next_u32() % 9;
        let text: String = (0..length).map(|_| pieces[rng.next_u32() as usize % pieces.len()]).collect();
        match formula(&text) {
            Ok(formula) => {
                let mut stack = Vec::new();
                formula.evaluate(&[3.0, 0.25], &mut Noise::new(0, &[]), &mut stack);
                assert_eq!(stack.len(), 1, "{text}");
                accepted += 1;
            }
            Err(error) => assert!(error.to_string().ends_with('^'), "{text}"),
        }
    }
    assert!(accepted > 1000);
}

#[test]
fn draws_have_the_right_moments_over_seeds() {
    let cases = [
        ("normal()", 0.0),
        ("normal()^2", 1.0),
        ("normal()*normal()", 0.0),
        ("uniform()", 0.5),
        ("uniform()^2", 1.0 / 3.0),
    ];
    for (text, mean) in cases {
        let (formula, mut stack) = (formula(text).unwrap(), Vec::new());
        let draws = (0..100_000).map(|seed| formula.evaluate(&[], &mut Noise::new(7, &[seed as f64]), &mut stack));
        assert!((draws.sum::<f64>() / 1e5 - mean).abs() < 0.015, "{text}");
    }
}
