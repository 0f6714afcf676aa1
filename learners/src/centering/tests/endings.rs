//! Bad settings and regions that cannot be measured.

use super::*;

fn failure(finish: Finish) -> String {
    let Finish::Failed(message) = finish else { panic!("it ended with {finish:?}") };
    message
}

#[test]
fn an_infeasible_start_ends_the_run_after_one_call() {
    let (learner, finish) = solve(&[2.0, 0.0], calls(1000), &unit_ball);
    assert!(failure(finish).contains("start [2.0, 0.0] is not feasible"));
    assert_eq!((learner.data().len(), learner.report().feasible_point), (1, None));
}

#[test]
fn unbounded_regions_are_named() {
    let regions: [Oracle; 5] = [
        &|_| true,
        &|x| x[0] >= 0.0,
        &|x| x[0].abs() <= 1.0,
        &|x| (x[0] - x[1]).abs() <= 1.0 && x[0] >= 0.0 && x[2..].iter().all(|x| x.abs() <= 1.0),
        &|x| x[1..].iter().all(|y| y.abs() <= 1.0 + x[0]),
    ];
    for (index, oracle) in regions.into_iter().enumerate() {
        for (n, budget) in [(2, 2000), (2, 20_000), (5, 20_000)] {
            for options in [calls(budget), classic(budget)] {
                let (learner, finish) = solve(&vec![0.5; n], options.clone(), oracle);
                assert!(
                    matches!(&finish, Finish::Failed(text) if text.contains("unbounded")),
                    "{index}, {n}: {options:?}"
                );
                assert!(!learner.report().reliable);
            }
        }
    }
}

#[test]
fn a_bounded_region_far_from_the_first_radius_is_measured() {
    for (size, seed) in [1e-9, 1e9].into_iter().flat_map(|size| (0..5).map(move |seed| (size, seed))) {
        let (learner, finish) = solve(&[0.0; 2], calls(8000).with_seed(seed), &|x| x[0].hypot(x[1]) <= size);
        assert_eq!(finish, Finish::Complete);
        assert!((learner.report().volume / (size * size) - std::f64::consts::PI).abs() < 0.15, "{size}, seed {seed}");
    }
}

#[test]
fn every_small_budget_is_kept_and_completes() {
    for (budget, n) in (1..130).flat_map(|budget| [1, 2, 6].map(|n| (budget, n))) {
        let scheduled = |schedule| calls(budget).with_schedule(schedule);
        let large = calls(budget).with_population(100);
        for options in
            [calls(budget), classic(budget), large, scheduled(HitSchedule::default()), scheduled(loose_schedule())]
        {
            let (learner, finish) = solve(&vec![0.1; n], options, &unit_ball);
            let report = learner.report();
            assert!(!matches!(finish, Finish::Failed(_)) && !report.reliable, "{budget}, {n}: {finish:?}");
            assert!(report.feasible_point.is_some() && (budget == 1 || report.center_feasible.is_some()));
        }
    }
}

#[test]
fn one_dimension_gives_the_middle_and_length_of_an_interval() {
    let report = solve(&[2.1], calls(4000), &|x| (2.0..=7.0).contains(&x[0])).0.report();
    assert!(
        report.reliable && (report.volume - 5.0).abs() < 0.25 && (report.center[0] - 4.5).abs() < 0.2,
        "{report:?}"
    );
}

#[test]
fn a_region_of_a_few_floats_exhausts_the_points_whatever_the_budget() {
    for options in [calls(2_000_000_000), classic(2_000_000_000), calls(50_000)] {
        let (learner, finish) = solve(&[1.0, 1.0], options, &|x| x.iter().all(|x| (x - 1.0).abs() < 1e-15));
        assert_eq!(finish, Finish::Exhausted);
        assert!(learner.report().doubt.unwrap().contains("coincide"));
    }
}

#[test]
fn regions_without_volume_are_never_reliable() {
    let regions: [Oracle; 2] = [&|x| x.iter().all(|&x| x == 0.0), &|x| x[0] == 0.0 && unit_ball(x)];
    for (oracle, n) in regions.into_iter().flat_map(|oracle| [1, 2].map(|n| (oracle, n))) {
        for options in [calls(150_000), classic(50_000).with_p(1.0)] {
            let report = solve(&vec![0.0; n], options, oracle).0.report();
            assert!(!report.reliable && report.volume < 1e-12, "{report:?}");
        }
    }
}

#[test]
fn extreme_rates_end_without_a_panic() {
    let extremes = [
        calls(2000).with_growth(1e300),
        calls(2000).with_shrinkage(1e-300),
        calls(2000).with_rank_one_rate(1.0).with_path_rate(1.0),
        calls(2000).with_rank_mu_rate(1.0).with_p(0.01).with_population(1),
        calls(2000).with_radius(1e280).with_max_condition(1.0),
        calls(2000).with_min_radius(1e308),
        calls(2000).with_hit_probability(0.999_999).with_hit_rate_window(1e300).with_trace_every(1e300),
    ];
    for options in
        extremes.into_iter().flat_map(|options| [options.clone(), options.with_volume(VolumeMethod::Classic)])
    {
        let report = solve(&[0.1, 0.2, 0.0], options.clone(), &unit_ball).0.report();
        assert!(!report.reliable || (report.volume / 4.18879 - 1.0).abs() < 0.2, "{options:?}");
    }
}

#[test]
fn a_bad_setting_is_named_by_its_key() {
    let schedule = |schedule: HitSchedule| calls(9).with_schedule(schedule);
    let cases = [
        (calls(0), "maxEval: found 0 calls"),
        (calls(9).with_p(f64::NAN), "pn: found NaN"),
        (calls(9).with_hit_probability(1.0), "valP: found 1.0"),
        (calls(9).with_population(0), "popSize: found 0"),
        (calls(9).with_min_radius(2.0).with_max_radius(1.0), "minR: found 2.0"),
        (calls(9).with_initial_root(vec![vec![1.0]]), "initQ: the matrix has 1 rows, but the start has 2"),
        (calls(9).with_initial_root(vec![vec![1.0, 0.0], vec![1.0]]), "initQ: row 2 of the matrix has 1 entries"),
        (calls(9).with_initial_root(vec![vec![1.0; 2]; 2]), "initQ: the matrix is singular"),
        (calls(9).with_initial_covariance(vec![vec![1.0, 2.0], vec![2.0, 1.0]]), "initC: the matrix is not positive"),
        (schedule(HitSchedule::default().with_probabilities(vec![])), "pVec: the list is empty"),
        (schedule(HitSchedule::default().with_budget_shares(vec![1.0])), "maxEvalSchedule: [1.0] has 1 entries"),
    ];
    for (options, start) in cases {
        let message = CenteringLearner::new(&[0.0; 2], options).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
    for start in [&[][..], &[f64::NAN], &[0.0; 1001]] {
        assert_eq!(CenteringLearner::new(start, calls(9)).unwrap_err().option(), "start");
    }
}

#[test]
fn doubtful_settings_warn() {
    let cases = [
        (classic(100).with_averaged_evals(101.0), "numLast"),
        (calls(100).with_schedule(HitSchedule::default().with_budget_shares(vec![0.1; 5])), "sum to 0.5"),
        (calls(100).with_schedule(loose_schedule().with_adaptive_averaged_share(2.0)), "meanOfLast"),
    ];
    for (options, part) in cases {
        assert!(CenteringLearner::new(&[0.0], options).unwrap().warnings()[0].contains(part));
    }
}
