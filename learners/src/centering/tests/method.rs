//! The parts of the method, each against a plain statement of it.

use std::f64::consts::{E, PI};

use super::*;
use crate::ScheduleEnd;
use crate::centering::probit::{Edge, ln_normal_cdf};

/// The published update in the plane, with C inverted outright, follows the trace generation by generation.
#[test]
fn generations_follow_the_published_update() {
    let oracle = |x: &[f64]| (x[0] - x[1]).abs() + (x[0] + x[1]).abs() / 5.0 <= 1.0;
    let (learner, _) = solve(&[0.2, 0.0], classic(600).with_trace_every(1.0), &oracle);
    let (mut m, mut r, mut c, mut path) = ([0.2, 0.0], 1.0, [1.0, 0.0, 1.0], [0.0; 2]);
    let (beta, path_rate) = (0.6 / (3.3 * 3.3 + 6.0 / E), 0.5f64.sqrt());
    assert_eq!(learner.trace().len(), 99);
    for row in learner.trace() {
        let q = row.shape.as_ref().unwrap();
        let found = [row.mean[0], row.mean[1], row.radius, q[0] * q[0], q[0] * q[2], q[2] * q[2] + q[3] * q[3]];
        assert!(found.iter().zip([m[0], m[1], r, c[0], c[1], c[2]]).all(|(a, b)| (a - b).abs() < 1e-9), "{row:?}");

        let points =
            learner.evaluations().filter(|call| call.1 == row.generation).map(|call| learner.data().point(call.0));
        let steps: Vec<[f64; 2]> = points.filter(|x| oracle(x)).map(|x| [x[0] - m[0], x[1] - m[1]]).collect();
        let mu = steps.len() as f64;
        r *= (1.0 + beta * (1.0 - 1.0 / E)).powf(mu) * (1.0 - beta / E).powf(6.0 - mu);
        path = path.map(|component| component * (1.0 - path_rate));
        if steps.is_empty() {
            continue;
        }
        let length = |y: &[f64; 2]| (c[2] * y[0] * y[0] - 2.0 * c[1] * y[0] * y[1] + c[0] * y[1] * y[1]).sqrt();
        let shift = [0, 1].map(|axis| steps.iter().map(|y| y[axis]).sum::<f64>() / mu / (2.0 * E));
        m = [m[0] + shift[0], m[1] + shift[1]];
        path =
            [0, 1].map(|axis| path[axis] + (2.0 * path_rate * (2.0 - path_rate)).sqrt() * shift[axis] / length(&shift));
        let median = regions::median(steps.iter().map(length));
        let (c1, cmu) = (0.6 / (3.3 * 3.3 + mu), 0.6 * (mu - 2.0 + 1.0 / mu) / (16.0 + 0.2 * mu));
        let next = [(0, 0), (0, 1), (1, 1)].map(|(i, j)| {
            let spread: f64 =
                steps.iter().map(|y| 2.0 * (1.0 / median).min(2.0 / length(y)).powi(2) * y[i] * y[j]).sum();
            (1.0 - c1 - cmu) * c[i + j] + c1 * path[i] * path[j] + cmu / mu * spread
        });
        c = next.map(|entry| entry / (next[0] * next[2] - next[1] * next[1]).sqrt());
    }
}

#[test]
fn a_fixed_schedule_gives_each_stage_its_share_and_its_hit_rate() {
    let (learner, finish) = solve(&[0.0; 2], calls(80_000).with_schedule(HitSchedule::default()), &unit_ball);
    let report = learner.report();
    assert_eq!(
        (finish, report.method, report.schedule_end),
        (Finish::Complete, VolumeMethod::Classic, Some(ScheduleEnd::StagesDone))
    );
    let evaluations: Vec<usize> = report.stages.iter().map(|stage| stage.evaluations).collect();
    assert_eq!(evaluations, [39_996, 9997, 9999, 9966, 10_000]);
    for stage in &report.stages {
        assert!((stage.hit_rate / stage.hit_probability - 1.0).abs() < 0.5, "{stage:?}");
        assert!((stage.ln_pooled_volume - PI.ln()).abs() < 0.25, "{stage:?}");
    }
    assert_eq!((report.ln_volume, &report.center), (report.stages[4].ln_volume, &report.stages[0].center));
}

#[test]
fn an_adaptive_schedule_says_why_it_ended() {
    let end = |schedule| {
        let (learner, finish) = solve(&[0.0; 2], calls(30_000).with_schedule(schedule), &unit_ball);
        let report = learner.report();
        (finish, report.schedule_end.unwrap(), report.stages.len(), report.evaluations > 29_900)
    };
    assert_eq!(
        end(loose_schedule().with_stop_deviation(1.0)),
        (Finish::Converged, ScheduleEnd::VolumesAgree, 2, false)
    );
    let endless = loose_schedule().with_stop_deviation(0.0);
    assert_eq!(end(endless.clone()), (Finish::Complete, ScheduleEnd::StagesDone, 3, false));
    for test in
        [HitSchedule::with_radius_deviation, HitSchedule::with_hit_rate_deviation, HitSchedule::with_hull_deviation]
    {
        assert_eq!(end(test(endless.clone(), 0.0)), (Finish::Complete, ScheduleEnd::BudgetSpent, 3, true));
    }
}

#[test]
fn a_rising_probability_pulls_the_centre_into_the_thick_part() {
    let pacman = regions::Region::all().into_iter().find(|region| region.id == "pacman").unwrap();
    let rising = HitSchedule::default().with_probabilities(vec![0.35, 0.55, 0.75, 0.9]);
    let schedule = rising.with_budget_shares(vec![0.25; 4]).with_averaged_shares(vec![0.5; 4]);
    let report = solve(&pacman.start, calls(10_000).with_schedule(schedule), &|x| pacman.contains(x)).0.report();
    assert!(!pacman.contains(&report.stages[0].center) && report.center_feasible == Some(true));
}

#[test]
fn volumes_count_the_determinant_of_the_first_shape_and_survive_the_condition_limit() {
    let stretched = |x: &[f64]| unit_ball(&[x[0] / 5.0, x[1] * 5.0]);
    let fixed_shape = classic(8000).with_initial_root(vec![vec![2.0, 0.0], vec![0.0, 2.0]]).with_adapt_shape(false);
    for options in [fixed_shape, classic(8000).with_max_condition(100.0), classic(8000).with_p(101.0)] {
        let report =
            solve(&[0.0; 2], options.clone(), if options.adapt_shape.is_some() { &unit_ball } else { &stretched })
                .0
                .report();
        assert!((report.volume / PI - 1.0).abs() < 0.1, "{options:?}: {}", report.volume);
    }
}

#[test]
fn the_mean_and_the_radius_can_be_held() {
    let options = calls(2000).with_adapt_mean(false).with_min_radius(0.9).with_max_radius(1.1).with_trace_every(1.0);
    let (learner, _) = solve(&[0.3, 0.1], options, &unit_ball);
    assert!(learner.trace().iter().all(|row| row.mean == [0.3, 0.1] && (0.9..=1.1).contains(&row.radius)));
    assert_eq!(learner.report().center, [0.3, 0.1]);
}

#[test]
fn the_trace_follows_its_options() {
    let trace = |options| solve(&[0.0; 2], options, &unit_ball).0.trace().to_vec();
    assert_eq!(trace(classic(602)).iter().map(|row| row.evaluations).collect::<Vec<_>>(), [103, 205, 307, 409, 511]);
    assert!(trace(classic(602).with_trace(false)).is_empty());
    let rows = trace(classic(602).with_trace_all_averaged(true).with_averaged_evals(60.0).with_trace_shapes(false));
    assert!(rows.len() == 5 + 10 && rows.iter().all(|row| row.shape.is_none()));
}

#[test]
fn the_edge_is_recovered_from_answers_that_follow_it() {
    let answers: Vec<(f64, bool)> = (0..20_000)
        .map(|step| (f64::from(step) / 1e4, (f64::from(step) * 0.618_033_988_749_895).fract()))
        .map(|(u, chance)| (u, chance.ln() < ln_normal_cdf((1.2 - u) / 0.15)))
        .collect();
    let edge = Edge { position: 0.3, width: 0.1 }.refit(&answers, 0.05, 0.2);
    assert!((edge.position - 1.2).abs() < 0.005 && (edge.width - 0.15).abs() < 0.005, "{edge:?}");
    assert!((ln_normal_cdf(-40.0) + 804.608_442_013_754).abs() < 1e-5);
}
