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
