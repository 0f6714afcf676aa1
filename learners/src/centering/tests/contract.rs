//! Order, cancelling and resuming change nothing.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::*;
use crate::{RestoreError, Samples, State};

const START: [f64; 3] = [0.3, 0.0, -0.2];

fn variants(budget: usize) -> [CenteringOptions; 5] {
    let scheduled = |schedule| calls(budget).with_schedule(schedule);
    [
        calls(budget),
        calls(budget).with_p(1.0),
        classic(budget),
        scheduled(HitSchedule::default()),
        scheduled(loose_schedule()),
    ]
}

fn stopped_at(options: &CenteringOptions, points: usize) -> CenteringLearner {
    let mut learner = CenteringLearner::new(&START, options.clone()).unwrap();
    drive_to(&mut learner, &unit_ball, points);
    learner
}

/// From a checkpoint, and a journal that goes on to the data of `later`.
fn resumed(options: &CenteringOptions, checkpoint: &CenteringLearner, later: &CenteringLearner) -> CenteringLearner {
    let mut learner = CenteringLearner::new(&START, options.clone()).unwrap();
    learner.copy_from(checkpoint).unwrap();
    later.data().iter().skip(checkpoint.data().len()).for_each(|(point, value)| learner.tell(point, value).unwrap());
    learner
}

#[test]
fn order_peeking_cancelling_and_foreign_points_change_nothing() {
    for options in variants(1500) {
        let mut learner = CenteringLearner::new(&START, options.clone()).unwrap();
        let (mut random, mut batch, mut pending) = (Xoshiro256PlusPlus::seed_from_u64(1), Batch::new(), Vec::new());
        let mut below = |bound: usize| random.next_u64() as usize % bound;
        while learner.finished().is_none() {
            match below(12) {
                0 => _ = learner.peek(below(9), &mut batch),
                1 => learner.tell(&[below(1000) as f64, 0.5, 0.5], &[1.0]).unwrap(),
                2 => {
                    learner.peek(2, &mut batch);
                    batch.iter().for_each(|point| learner.tell_pending(point).unwrap());
                    pending.extend(batch.iter().map(<[f64]>::to_vec));
                }
                3..6 => {
                    learner.ask(below(9), &mut batch);
                    pending.extend(batch.iter().map(<[f64]>::to_vec));
                }
                _ if pending.is_empty() => {}
                6 => learner.cancel(&pending.swap_remove(below(pending.len()))),
                _ => {
                    let point = pending.swap_remove(below(pending.len()));
                    learner.tell(&point, &[f64::from(unit_ball(&point))]).unwrap();
                }
            }
        }
        assert_eq!(learner.report(), stopped_at(&options, usize::MAX).report());
    }
}

#[test]
fn a_resumed_run_equals_the_uninterrupted_one() {
    for options in variants(1500) {
        let whole = stopped_at(&options, usize::MAX);
        for (saved, journal) in
            [(0, 0), (1, 3), (13, 13), (100, 457), (310, 1203), (950, 1499), (1499, 1500), (1500, 1500)]
        {
            let mut learner = resumed(&options, &stopped_at(&options, saved), &stopped_at(&options, journal));
            drive(&mut learner, &unit_ball);
            assert_eq!(
                (learner.data(), learner.report(), learner.trace()),
                (whole.data(), whole.report(), whole.trace())
            );
        }
    }
}

#[test]
fn data_alone_is_replayed_in_any_order() {
    for options in variants(1500) {
        let whole = stopped_at(&options, usize::MAX);
        let (mut learner, mut reversed) = (whole.fresh(), whole.fresh().data().clone());
        whole.data().iter().rev().for_each(|(point, value)| reversed.push(point, value).unwrap());
        learner.restore(&reversed, &State::new()).unwrap();
        assert!(learner.finished().is_some());
        assert_eq!(learner.report(), whole.report());
    }
}

#[test]
fn a_higher_budget_gives_one_run_wherever_it_was_interrupted() {
    for (low, high) in variants(1000).iter().zip(&variants(3000)) {
        let first = stopped_at(low, usize::MAX);
        let mut whole = resumed(high, &first, &first);
        if drive(&mut whole, &unit_ball) == Finish::Complete && whole.report().schedule_end.is_none() {
            assert!(whole.data().len() > 2990);
        }
        assert!(whole.report().evaluations >= whole.data().len(), "no evaluation is wasted");
        for (saved, journal) in [(50, 50), (50, 700), (900, 2000)] {
            let mut later = resumed(high, &first, &first);
            drive_to(&mut later, &unit_ball, journal);
            let later = if journal < 1000 { stopped_at(low, journal) } else { later };
            let mut learner = resumed(high, &stopped_at(low, saved), &later);
            drive_to(&mut learner, &unit_ball, 2500);
            let mut learner = resumed(high, &learner, &learner);
            drive(&mut learner, &unit_ball);
            assert_eq!((learner.data(), learner.report()), (whole.data(), whole.report()));
        }
    }
}

#[test]
fn a_higher_budget_narrows_the_interval() {
    let mut learner = stopped_at(&calls(1000), usize::MAX);
    for budget in [1300, 3000, 40_000] {
        let loss = learner.loss();
        learner = resumed(&calls(budget), &learner, &learner);
        assert_eq!(drive(&mut learner, &unit_ball), Finish::Complete);
        assert!(learner.data().len() == budget && learner.loss() < loss);
        assert!((learner.report().volume / 4.18879 - 1.0).abs() < 2.0 * learner.loss());
    }
}

#[test]
fn a_lower_budget_applies_at_once() {
    let long = stopped_at(&calls(100_000), 503);
    let mut learner = resumed(&calls(4000), &long, &long);
    assert_eq!(drive(&mut learner, &unit_ball), Finish::Complete);
    assert!(learner.data().len() == 4000 && learner.report().reliable);
    assert_eq!(resumed(&calls(4000), &learner, &learner).report(), learner.report());
    assert_eq!(resumed(&calls(100), &long, &long).finished(), Some(Finish::Complete));
}

#[test]
fn a_damaged_state_is_refused_and_the_learner_stays() {
    let mut learner = stopped_at(&calls(1000), 100);
    let (data, good) = (learner.data().clone(), learner.state());
    let damage =
        [("rows", vec![0, 1]), ("rows", vec![100]), ("rows", vec![1]), ("budgets", vec![]), ("budgets", vec![5])];
    for (name, array) in damage {
        let mut state = good.clone();
        state.set_integers(name, array);
        assert_eq!(learner.restore(&data, &state), Err(RestoreError::State { name: name.into() }));
    }
    assert_eq!(learner.state(), good);
}

#[test]
fn the_problem_names_what_steers_the_points_and_not_the_budget() {
    let problem = |options| CenteringLearner::new(&[0.5, 0.0], options).unwrap().problem();
    assert_eq!(problem(calls(10).with_trace(false)), "start=[0.5, 0.0] seed=0 volume=importance");
    assert_eq!(
        problem(classic(99).with_population(8).with_p(1.0)),
        "start=[0.5, 0.0] seed=0 volume=classic pn=1.0 popSize=8"
    );
}

#[test]
fn extra_outputs_are_stored_and_a_failed_call_is_infeasible() {
    let mut learner = CenteringLearner::new(&START, calls(500).with_outputs(3)).unwrap();
    let mut batch = Batch::new();
    while learner.ask(1, &mut batch) == Supply::Full {
        let x = batch.point(0);
        learner.tell(x, &[if unit_ball(x) { -2.5 } else { f64::NAN }, x[0], f64::NAN]).unwrap();
    }
    assert_eq!(learner.report(), stopped_at(&calls(500), usize::MAX).report());
    let data: &Samples = learner.data();
    assert_eq!(data.output_names(), ["feasible", "y1", "y2"]);
    assert!(data.iter().all(|(point, value)| value[1] == point[0]));
    assert_eq!(learner.evaluations().take(3).collect::<Vec<_>>(), [(0, 0), (1, 1), (2, 1)]);
}

#[test]
fn a_generation_offers_the_population_and_the_importance_phases_many_more() {
    let offered = |options: &CenteringOptions, known| {
        let (mut learner, mut batch) = (stopped_at(options, known), Batch::new());
        assert_eq!(learner.ask(usize::MAX, &mut batch), Supply::Waiting);
        (learner.population(), batch.len())
    };
    assert_eq!(offered(&calls(10_000), 1), (7, 7));
    assert_eq!(offered(&calls(10_000).with_population(64), 1), (64, 64));
    assert_eq!(offered(&calls(10_000), 8000).1, 1999);
}
