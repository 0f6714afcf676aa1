use sondage_learners::{CenteringOptions, HitSchedule};

use super::{LpOptions, read};

fn accepted(text: &str) -> LpOptions {
    read(text, 2).unwrap()
}

#[test]
fn every_key_reaches_its_setting() {
    let file = accepted(
        r#"{"N": 2, "maxEval": 3e4, "pn": 1, "nOut": 3.0, "oracle_inopts": [1, {"a b": "x: \" True"}], "plotting": "on",
        "aggplot": 0, "verboseModulo": 1e3, "savingModulo": 10, "bSaving": "off", "bSaveCov": 1, "lastSaveAll": true,
        "unfeasibleSave": false, "numLast": 500, "averageCovNum": 100, "VALP": 0.2, "maxMeanSize": 900,
        "windowSizeEval": 50, "r": 2, "minR": 0.1, "maxR": "np.inf", "initQ": [[1, 2], [3, 4]], "initC": [[5, 0], [0, 6]],
        "maxCond": 2e+20, "N_mu": 7, "N_C": 5.9, "mueff": 1, "beta": 0.01, "ss": 1.1, "sf": 0.9, "ccov1": 0.02,
        "CMA": {"PopSize": 32, "ccovmu": 0.03, "cp": 0.4}, "madapt": 0, "cadapt": "ON", "hitP_adapt": 1,
        "para_hitP_adapt": {"Pvec": [0.3, 0.1], "fixedSchedule": false, "maxEvalSchedule": [0.6, 0.4],
            "numLastSchedule": 0.7, "hitP_testEvery": 48.9, "testStart": 11, "stepSize": {"meanSize": 12, "deviation": 0.13},
            "hitP_mean": 14, "hitP": {"deviation": 0.15}, "VolApprox": {"meanSize": 16, "deviation": 0.17},
            "meanOfLast": 0.18, "deviation_stop": 0.19}}"#,
    );
    let schedule = HitSchedule::default()
        .with_probabilities(vec![0.3, 0.1])
        .with_fixed(false)
        .with_budget_shares(vec![0.6, 0.4])
        .with_averaged_shares(vec![0.7])
        .with_test_every(48.9)
        .with_test_start(11.0)
        .with_radius_window(12.0)
        .with_radius_deviation(0.13)
        .with_hit_rate_window(14.0)
        .with_hit_rate_deviation(0.15)
        .with_hull_window(16.0)
        .with_hull_deviation(0.17)
        .with_adaptive_averaged_share(0.18)
        .with_stop_deviation(0.19);
    let options = CenteringOptions::default()
        .with_max_evals(30_000)
        .with_p(1.0)
        .with_outputs(3)
        .with_trace_every(10.0)
        .with_trace(false)
        .with_trace_shapes(true)
        .with_trace_all_averaged(true)
        .with_averaged_evals(500.0)
        .with_hit_probability(0.2)
        .with_max_window(900.0)
        .with_hit_rate_window(50.0)
        .with_radius(2.0)
        .with_min_radius(0.1)
        .with_max_radius(f64::INFINITY)
        .with_initial_root(vec![vec![1.0, 2.0], vec![3.0, 4.0]])
        .with_initial_covariance(vec![vec![5.0, 0.0], vec![0.0, 6.0]])
        .with_max_condition(2e20)
        .with_mean_inertia(7.0)
        .with_radius_rate(0.01)
        .with_growth(1.1)
        .with_shrinkage(0.9)
        .with_rank_one_rate(0.02)
        .with_population(32)
        .with_rank_mu_rate(0.03)
        .with_path_rate(0.4)
        .with_adapt_mean(false)
        .with_adapt_shape(true)
        .with_schedule(schedule);
    let oracle_options = Some(r#"[1,{"a b":"x: \" True"}]"#.to_owned());
    assert_eq!(
        file,
        LpOptions { options, warnings: vec![], outputs: Some(3), progress_every: Some(1000), oracle_options }
    );
}

#[test]
fn slips_are_repaired_with_their_lines() {
    let file = accepted("\u{feff}{\r\n\"r\": None,\r\n\r\n\"madapt\": False\r\n\"maxR\": Infinity,\r\n}");
    assert_eq!(file.options, CenteringOptions::default().with_adapt_mean(false).with_max_radius(f64::INFINITY));
    let expected =
        ["line 2: `None`", "line 4: `False`", "line 4: a comma is missing", "line 5: `Infinity`", "line 5: the comma"];
    assert_eq!(file.warnings.len(), expected.len());
    assert!(file.warnings.iter().zip(expected).all(|(found, start)| found.starts_with(start)), "{:?}", file.warnings);
}

#[test]
fn an_unknown_key_is_named_with_the_nearest() {
    let cases = [
        (r#"{"maxEvals": 5}"#, "maxEvals", "maxEval"),
        (r#"{"pop-size": 5}"#, "pop-size", "popSize"),
        (r#"{"hitP_adapt": {"pVek": [0.1]}}"#, "hitP_adapt.pVek", "pVec"),
        (r#"{"hitP_adapt": {"hitP": {"deviaton": 1}}}"#, "hitP_adapt.hitP.deviaton", "hitP.deviation"),
        (r#"{"hitP_adpat": {"pVec": [0.1]}}"#, "hitP_adpat", "hitP_adapt"),
    ];
    for (text, unknown, nearest) in cases {
        let warning = format!("line 1: unknown key {unknown:?} is ignored; the nearest known one is {nearest:?}");
        assert_eq!(accepted(text).warnings, [warning]);
    }
}

#[test]
fn a_repeated_key_warns_and_the_later_value_counts() {
    let file = accepted("{\"popSize\": 5,\n\"Pop_size\": 6, \"Pop_size\": 7}");
    assert_eq!((file.options, file.warnings.len()), (CenteringOptions::default().with_population(7), 2));
}

#[test]
fn the_schedule_is_on_if_switched_on_or_if_its_kind_is_given() {
    let is_on = |text| accepted(text).options != CenteringOptions::default();
    assert!(is_on(r#"{"hitP_adapt_cond": true}"#) && is_on(r#"{"hitP_adapt": {"fixedSchedule": true}}"#));
    assert!(!is_on(r#"{"hitP_adapt_cond": false, "hitP_adapt": {"fixedSchedule": true}}"#));
    assert!(accepted(r#"{"hitP_adapt": {"pVec": [0.1]}}"#).warnings[0].contains("hitP_adapt_cond"));
}

#[test]
fn a_refusal_gives_the_line_and_the_cause() {
    let cases = [
        ("{\n\"N\": 3}", "line 2: N: the dimension is 3, but the start has 2"),
        ("{\"maxEval\": \"1e4*N\"}", "line 1: maxEval: found \"1e4*N\", expected a number without quotes"),
        ("{\"maxEval\": 1e4*N}", "line 1: \"1e4*N\" is not valid JSON"),
        ("{\"maxEval\": 10.5}", "line 1: maxEval: found 10.5, expected a whole number"),
        ("{\"bSaving\": 2}", "line 1: bSaving: found 2, expected true, false"),
        ("{\"initQ\": [[1, true]]}", "line 1: initQ: found true, expected a number"),
        ("{\n\n\"r\" 1}", "line 3: this is not valid JSON"),
        ("{\"r\": 1", "line 1: this is not valid JSON"),
        ("[1]", "line 1: expected a JSON object"),
        (" \n", "line 1: the file is empty"),
    ];
    for (text, start) in cases {
        let message = read(text, 2).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn a_file_that_is_cut_short_or_nested_too_deeply_is_refused() {
    let text = r#"{"é\\": "ü\"", "hitP_adapt": {"pVec": [0.3 0.1], "stepSize": {"deviation": True}}}"#;
    assert!(text.char_indices().all(|(end, _)| read(&text[..end], 2).is_err()));
    assert!(read(&"{\"CMA\":".repeat(10_000), 2).is_err());
}
