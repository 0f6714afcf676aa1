//! `sondage integrate`, against closed forms.

use std::f64::consts::PI;

use serde_json::Value;
use sondage_tests::Sandbox;

fn integrate(arguments: &str, status: i32) -> Value {
    Sandbox::new().run(&format!("integrate {arguments} --json")).expect_status(status).json()
}

#[track_caller]
fn assert_near(found: &Value, truth: f64) {
    assert!((found.as_f64().unwrap() - truth).abs() <= 1e-10 * truth.abs().max(1.0), "{found} is not {truth}");
}

#[test]
fn integrals_meet_their_tolerance() {
    let cases = [
        ("--expr 'floor(exp(x))' --var x=0:3", 60.0 - (2..=20).map(|n| f64::from(n).ln()).sum::<f64>()),
        ("--expr 'exp(-x^2)' --var x=-inf:inf", PI.sqrt()),
        ("--expr 'sin(x)' --var x=pi:0", -2.0),
        ("--expr 'log(abs(x + 0.3))' --var x=-1.3:0.7 --break -0.3", -2.0),
    ];
    for (problem, truth) in cases {
        let summary = integrate(&format!("{problem} --rtol 1e-10"), 0);
        assert_eq!(summary["stop"], "converged", "{problem}");
        assert_near(&summary["integral"], truth);
    }
}

#[test]
fn vectors_and_parameters_give_lists() {
    let summary = integrate("--expr 'cos(x)' --expr 'sin(x)' --var x=0:pi --atol 1e-11", 0);
    assert_near(&summary["integral"][0], 0.0);
    assert_near(&summary["integral"][1], 2.0);
    let summary = integrate("--expr 'x^n' --var x=0:1 --param n=0.5,3 --rtol 1e-10", 0);
    assert_near(&summary["integral"][0], 2.0 / 3.0);
    assert_near(&summary["integral"][1], 0.25);
    assert_eq!(summary["children"][1]["params"]["n"], 3.0);
}

#[test]
fn endings_are_honest() {
    assert_eq!(integrate("--expr 'abs(x - 0.45)^-1.5' --var x=0:1", 3)["stop"], "divergent");
    assert_eq!(integrate("--expr 'abs(x - 0.45)^-0.5' --var x=0:1 --rtol 1e-12", 3)["stop"], "roundoff");
    let short = integrate("--expr 'floor(exp(x))' --var x=0:3 --rtol 1e-10 --points 200", 0);
    assert!(short["stop"] == "points" && short["points"].as_u64().unwrap() <= 200, "{short}");
    assert!(short["error"].as_f64().unwrap() > 1e-6);
    let nowhere = integrate("--expr 'sqrt(-1 - x^2)' --var x=0:1", 1);
    assert_eq!((&nowhere["stop"], &nowhere["non_finite"]), (&"failed".into(), &nowhere["points"]));
}
