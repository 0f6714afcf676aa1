//! The standard test set, beside true values and GSL's counts.

use std::f64::consts::PI;

use serde_json::Value;
use sondage_kernels::cquad::{Cquad, Ending};

use super::{IntegratorLearner, relative, run};
use crate::Learner;

const BATTERY: usize = 25;

/// In the order of the reference file.
const INTEGRANDS: [fn(f64) -> f64; 36] = [
    f64::exp,
    |x| (x - 0.3).floor() + 1.0,
    f64::sqrt,
    |x| 23.0 / 25.0 * x.cosh() - x.cos(),
    |x| 1.0 / (x.powi(4) + x * x + 0.9),
    |x| x.powi(3).sqrt(),
    |x| 1.0 / x.sqrt(),
    |x| 1.0 / (1.0 + x.powi(4)),
    |x| 2.0 / (2.0 + (10.0 * PI * x).sin()),
    |x| 1.0 / (1.0 + x),
    |x| 1.0 / (1.0 + x.exp()),
    |x| x / (x.exp() - 1.0),
    |x| (100.0 * PI * x).sin() / (PI * x),
    |x| 50f64.sqrt() * (-50.0 * PI * x * x).exp(),
    |x| 25.0 * (-25.0 * x).exp(),
    |x| 50.0 / (PI * (2500.0 * x * x + 1.0)),
    |x| 50.0 * ((50.0 * PI * x).sin() / (50.0 * PI * x)).powi(2),
    |x| (x.cos() + 3.0 * x.sin() + 2.0 * (2.0 * x).cos() + 3.0 * (2.0 * x).sin() + 3.0 * (3.0 * x).cos()).cos(),
    f64::ln,
    |x| 1.0 / (x * x + 1.005),
    |x| [(20.0, 0.2), (400.0, 0.4), (8000.0, 0.6)].iter().map(|(rate, at)| (rate * (x - at)).cosh().recip()).sum(),
    |x| 4.0 * PI * PI * x * (20.0 * PI * x).sin() * (2.0 * PI * x).cos(),
    |x| 1.0 / (1.0 + (230.0 * x - 30.0).powi(2)),
    |x| x.exp().floor(),
    |x| 2.0 - (x - 1.0).abs() * (1.0 + ((3.0 - x) / 10.0).floor()),
    |x| x * (1.0 / x).sin() * (1.0 - x).abs().sqrt(),
    |x| (x - 0.45).abs().powf(0.987654321),
    |x| if x == 0.0 { f64::NAN } else { 1.0 },
    |x| (x - 0.45).abs().powf(-0.5),
    |x| (x - 0.45).abs().powf(-0.7),
    |x| (x - 0.45).abs().powf(-0.9),
    |x| (x - 0.987654321).abs().powf(-1.1),
    |x| (x - 0.45).abs().recip(),
    |x| (x - 0.45).abs().powf(-1.5),
    |x| (x + 0.45).abs().powf(-0.5),
    f64::sin,
];

#[test]
fn the_battery_is_right_and_cheap_in_any_batches() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/reference/quadrature.json");
    let reference: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
    let cases = reference["cases"].as_array().unwrap();
    assert_eq!(cases.len(), INTEGRANDS.len());
    for (column, tolerance) in reference["tolerances"].as_array().unwrap().iter().enumerate() {
        let tolerance = tolerance.as_f64().unwrap();
        let (mut gsl, mut evals, mut rounds) = (0, [0; 3], [0; 3]);
        for (index, (case, integrand)) in cases.iter().zip(INTEGRANDS).enumerate() {
            let [from, to] = [0, 1].map(|end| case["bounds"][end].as_f64().unwrap());
            let direct = Cquad::new(relative(tolerance)).unwrap().integrate(from, to, integrand).unwrap();
            let context = format!("{} at {tolerance:e}: {direct:?}", case["name"]);
            let gsl_evals = case["gsl_evaluations"][column].as_u64().unwrap() as usize;
            if index >= BATTERY || case["gsl_correct"][column] == false {
                println!("{context}; GSL {gsl_evals}");
            }
            match case["true_value"].as_f64() {
                None => assert_eq!(direct.ending, Ending::Divergent, "{context}"),
                Some(0.0) => assert_eq!(direct.ending, Ending::Roundoff, "{context}"),
                Some(truth) => {
                    let miss = (direct.value - truth).abs();
                    let is_right = direct.ending == Ending::Converged && miss <= tolerance * truth.abs();
                    let is_honest = matches!(direct.ending, Ending::Roundoff | Ending::Budget) && miss <= direct.error;
                    let gsl_is_right = case["gsl_correct"][column] == true;
                    assert!(is_right || !gsl_is_right && (index < BATTERY || is_honest), "{context}");
                }
            }
            for (place, size) in [1, 8, 64].into_iter().enumerate() {
                let mut learner = IntegratorLearner::new(from, to, relative(tolerance)).unwrap();
                let (_, taken) = run(&mut learner, size, &integrand);
                if direct.ending == Ending::Budget {
                    assert!((learner.integral()[0] - direct.value).abs() <= learner.error()[0], "{context}");
                } else {
                    assert_eq!((learner.integral()[0], learner.error()[0]), (direct.value, direct.error), "{context}");
                }
                if index < BATTERY {
                    evals[place] += learner.data().len();
                    rounds[place] += taken;
                }
            }
            gsl += if index < BATTERY { gsl_evals } else { 0 };
        }
        println!("{tolerance:e}: GSL {gsl}; batches of 1, 8, 64 take {evals:?} evaluations in {rounds:?} rounds");
        assert!(100 * evals[0] <= 102 * gsl && 2 * evals[1] <= 3 * evals[0]);
        assert!(rounds[1] * 7 < evals[0] && rounds[2] * 20 < evals[0], "the workers are kept busy");
    }
}
