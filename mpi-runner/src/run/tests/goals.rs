use std::time::SystemTime;

use sondage_learners::{Finish, Samples};

use super::*;

fn run(goal: Goal, learner: &mut Chain) -> Result<Report, RunError> {
    Runner::new(goal).run_on(learner, &mut Pool::threads(scalar(uneven), 3))
}

#[test]
fn a_budget_is_met_exactly_and_later_runs_add_to_it() {
    let mut learner = Chain::new();
    let (function, calls) = counted(|_, x| 2.0 * x);
    let mut pool = Pool::threads(function, 3);
    for (budget, points, evaluated) in [(0, 0, 0), (1, 1, 1), (2, 2, 1), (5003, 5003, 5001), (10, 5003, 0)] {
        let runner = Runner::new(Goal::Points(budget).or(Goal::Loss(0.0))).with_stop(StopFlag::new());
        let report = runner.run_on(&mut learner, &mut pool).unwrap();
        assert_eq!((report.stop, report.progress.points, report.progress.evaluated), (Stop::Points, points, evaluated));
        assert_eq!((calls(), learner.ledger().pending_count()), (points, 0));
    }
    assert!(learner.data().iter().all(|(x, y)| y[0] == 2.0 * x[0]));
    assert!(learner.most_excess <= 3, "beyond the share, only as many points are pending as there are slots");
}

#[test]
fn goals_combine() {
    let at_least = |points| Goal::when(move |learner| learner.data().len() >= points);
    for (goal, stop, points) in [
        (Goal::Loss(0.02), Stop::Converged, 50..60),
        (Goal::Loss(0.02).or(Goal::Points(20)), Stop::Points, 20..21),
        (Goal::Loss(0.02).and(Goal::Points(20)), Stop::Converged, 50..60),
        (Goal::Points(20).and(Goal::Points(30)), Stop::Points, 30..31),
        (at_least(40), Stop::Converged, 40..50),
        (Goal::Until(SystemTime::UNIX_EPOCH), Stop::Time, 0..1),
        (Goal::Duration(Duration::MAX).or(Goal::All(vec![])).or(Goal::Points(5)), Stop::Points, 5..6),
    ] {
        let name = format!("{goal:?}");
        let report = run(goal, &mut Chain::new()).unwrap();
        assert!(report.stop == stop && points.contains(&report.progress.points), "{name}: {report:?}");
    }
}

#[test]
fn a_goal_that_late_results_undo_is_pursued_further() {
    let goal = Goal::when(|learner| matches!(learner.data().len(), 1 | 20..));
    let function = scalar(|x| {
        std::thread::sleep(if x < 1.0 { Duration::ZERO } else { 20 * MILLISECOND });
        x
    });
    let report = Runner::new(goal).run_on(&mut Chain::new(), &mut Pool::threads(function, 4)).unwrap();
    assert!(report.progress.points == 1 || report.progress.points >= 20, "{report:?}");
}

#[test]
fn a_learner_ends_the_run_with_its_own_reason() {
    let ending = |finish| Chain { end: Some((7, finish)), generation: 1, ..Chain::new() };
    for (finish, stop) in [(Finish::Complete, Stop::Points), (Finish::Exhausted, Stop::Exhausted)] {
        assert_eq!(run(Goal::Points(100), &mut ending(finish)).unwrap().stop, stop);
    }
    assert_eq!(run(Goal::Points(7), &mut ending(Finish::Converged)).unwrap().stop, Stop::Converged);
    assert_eq!(run(Goal::Points(7), &mut ending(Finish::Exhausted)).unwrap().stop, Stop::Points);
    let (fault, report) = fault(run(Goal::Finished, &mut ending(Finish::Failed("no way".into()))));
    assert_eq!((fault.to_string().as_str(), report.stop, report.progress.points), ("no way", Stop::Failed, 7));
}

#[test]
fn a_learner_that_waits_for_nothing_is_an_error_and_not_a_hang() {
    let (fault, _) = fault(run(Goal::Points(5), &mut Chain { generation: 0, ..Chain::new() }));
    assert!(fault.to_string().contains("no point to offer"));
}

#[test]
fn impossible_settings_are_refused_before_any_evaluation() {
    let points = || Runner::new(Goal::Points(5));
    for (runner, threads) in [
        (Runner::new(Goal::Loss(f64::NAN)), 1),
        (Runner::new(Goal::Points(1).and(Goal::Error(0.1))), 1),
        (points().with_in_flight(0), 1),
        (points().with_timeout(Duration::ZERO), 1),
        (points().with_deterministic(true).with_in_flight(usize::MAX), 1),
        (points(), 0),
    ] {
        let outcome = runner.run_on(&mut Chain::new(), &mut Pool::threads(scalar(|_| hang()), threads));
        assert!(matches!(outcome, Err(RunError::Options(_))), "{outcome:?}");
    }
}

#[test]
fn imported_rows_count_and_are_not_evaluated() {
    let mut rows = Samples::new(vec!["a".into()], vec!["b".into()]);
    [(-1.0, 5.0), (-2.0, f64::NAN), (-1.0, 6.0)].iter().for_each(|&(x, y)| rows.push(&[x], &[y]).unwrap());
    let mut learner = Chain::new();
    let progress =
        Runner::new(Goal::Points(10)).with_imported(rows).run(&mut learner, scalar(uneven)).unwrap().progress;
    assert_eq!((progress.points, progress.evaluated, progress.non_finite, progress.failed), (10, 8, 1, 0));
    assert_eq!(learner.data().value(0), [5.0]);
}

#[test]
fn observers_see_the_start_the_middle_and_the_end() {
    let mut seen = Vec::new();
    let runner = Runner::new(Goal::Duration(1100 * MILLISECOND)).with_observer(|progress, learner| {
        assert_eq!(progress.points, learner.data().len());
        seen.push(progress.clone());
    });
    let report = runner.run(&mut Chain::new(), scalar(uneven)).unwrap();
    assert!((3..=8).contains(&seen.len()) && seen[0].points == 0, "{seen:?}");
    assert_eq!(seen.last(), Some(&report.progress));
    assert!(report.progress.elapsed >= 1100 * MILLISECOND && (0.0..100.0).contains(&report.progress.overhead));
}
