//! `sondage average`, against known means.

use sondage_tests::Sandbox;

#[test]
fn a_mean_converges_within_its_standard_error() {
    let here = Sandbox::new();
    let mean = |seed: u64| {
        let job = format!("average --expr '5 + 2*normal()' --rtol 0.005 --seed {seed} --deterministic --json");
        let summary = here.run(&job).ok().json();
        let [mean, std, error] = ["mean", "std", "standard_error"].map(|key| summary[key].as_f64().unwrap());
        assert_eq!(summary["stop"], "converged");
        assert!(error <= 0.005 * mean && (mean - 5.0).abs() < 4.0 * error && (std - 2.0).abs() < 0.1, "{summary}");
        mean
    };
    assert_eq!(mean(1), mean(1));
    assert_ne!(mean(1), mean(2));
}

#[test]
fn a_mean_curve_follows_the_function() {
    let job = "average --expr 'x^2 + 0.05*normal()' --var x=-1:1 --points 3000 --deterministic --json";
    let summary = Sandbox::new().run(job).ok().json();
    let [at, mean, error] = ["at", "mean", "standard_error"].map(|key| summary[key].as_array().unwrap());
    assert!(at.len() > 10 && summary["points"] == 3000, "{summary}");
    for ((x, mean), error) in at.iter().zip(mean).zip(error).filter(|(_, error)| error.is_number()) {
        let miss = mean.as_f64().unwrap() - x.as_f64().unwrap().powi(2);
        assert!(miss.abs() < 0.05 + 5.0 * error.as_f64().unwrap(), "at {x}: {mean}");
    }
}

#[test]
fn a_curve_that_misses_its_tolerance_says_so() {
    let job = "average --expr 'x + normal()' --var x=0:1 --atol 0.05 --max-samples 60";
    Sandbox::new().run(job).expect_status(3).expect_message(&["--max-samples"]);
}

#[test]
fn a_rare_event_is_not_taken_for_none() {
    let here = Sandbox::new();
    here.run("average --expr '1 + 1000*(uniform() < 1e-9)' --rtol 0.01").ok().expect_message(&["--min-samples"]);
    for seed in 0..5 {
        let summary =
            here.run(&format!("average --expr 'uniform() < 0.01' --rtol 0.1 --seed {seed} --json")).ok().json();
        assert!((summary["mean"].as_f64().unwrap() - 0.01).abs() < 0.005, "{summary}");
    }
}

#[test]
fn a_periodic_curve_is_not_aliased() {
    let summary = Sandbox::new().run("average --expr 'sin(2*pi*x) + 0.1*normal()' --var x=0:64 --atol 0.05 --json");
    assert!(summary.ok().json()["at"].as_array().unwrap().len() > 6 * 64);
}
