//! `sondage center`, on regions of known volume.

use sondage_tests::Sandbox;

const DIAMOND: &str = "center --expr 'abs(x1 + 2) + abs(x2)/5 <= 1' --start -2.5,1";

#[test]
fn the_centre_and_volume_of_a_diamond_are_found_on_any_executor() {
    let here = Sandbox::new();
    let job = format!("{DIAMOND} --points 8000 --seed 3 --json");
    let summary = here.run(&job).ok().json();
    let number = |path| summary.pointer(path).unwrap().as_f64().unwrap();
    assert!((number("/volume") - 10.0).abs() < 0.5 && (number("/ln_volume") - number("/volume").ln()).abs() < 1e-12);
    assert!(number("/volume_interval/0") < number("/volume") && number("/volume") < number("/volume_interval/1"));
    assert!((number("/center/0") + 2.0).abs() < 0.3 && number("/center/1").abs() < 1.5, "{summary}");
    assert!(summary["center_feasible"] == true && summary["reliable"] == true && number("/points") <= 8000.0);
    let on_ranks = here.mpirun(3, &job).ok().json();
    assert_eq!((&on_ranks["volume"], &on_ranks["center"]), (&summary["volume"], &summary["center"]));
}

#[test]
fn options_as_python_users_write_them_load_with_a_warning() {
    let here = Sandbox::new();
    here.write("inopts.json", "{\n \"maxEval\": 3e3,\n \"aggplot\": False\n \"hitP_adapt_cond\": true\n}");
    let outcome = here.run(&format!("{DIAMOND} --options inopts.json --json")).ok();
    let summary = outcome.expect_message(&["inopts.json", "line 3"]).json();
    assert!(summary["points"].as_u64().unwrap() <= 3000 && summary["volume_interval"].is_null(), "{summary}");
    assert_eq!(summary["stages"].as_array().unwrap().len(), 5);
}

#[test]
fn each_mistake_has_its_own_message() {
    let here = Sandbox::new();
    here.run("center --expr 'x1^2 + x2^2 < 1' --start 3,3").expect_status(1).expect_message(&["start", "feasible"]);
    here.run("center --expr 'x1 > 0' --start 1,1").expect_status(1).expect_message(&["unbounded"]);
    here.run("center --expr 'x1 + x3 < 1' --start 0,0").expect_status(2).expect_message(&["`x3`", "x1, x2"]);
    for (options, message) in [(r#"{"N": 3}"#, "N"), (r#"{"initQ": [[1, 2], [2, 4]]}"#, "initQ")] {
        here.write("bad.json", options);
        here.run(&format!("{DIAMOND} --options bad.json")).expect_status(2).expect_message(&[message]);
    }
    here.write("typo.json", r#"{"maxEvals": 500}"#);
    here.run(&format!("{DIAMOND} --options typo.json")).expect_message(&["maxEvals", "\"maxEval\""]);
    here.run(&format!("{DIAMOND} --points 500 --threads 40")).ok().expect_message(&["idle", "--population"]);
}
