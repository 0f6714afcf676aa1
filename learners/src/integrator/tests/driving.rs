//! Order, cancelling, peeking and resuming.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::{IntegratorLearner, relative, run, shuffle};
use crate::{BalancingLearner, Batch, Finish, Learner, Samples, State, Supply, TellError};

const INF: f64 = f64::INFINITY;

fn unit(rel_tol: f64) -> IntegratorLearner {
    IntegratorLearner::new(0.0, 1.0, relative(rel_tol)).unwrap()
}

fn rugged(x: f64) -> f64 {
    (5.0 * x).floor() + (x - 0.3).abs().sqrt() + x.ln()
}

fn asked(learner: &mut IntegratorLearner, wanted: usize) -> Vec<f64> {
    let mut batch = Batch::new();
    learner.ask(wanted, &mut batch);
    batch.points().to_vec()
}

fn shuffled(data: &Samples, rows: usize) -> Samples {
    let mut all: Vec<_> = data.iter().collect();
    shuffle(&mut all, &mut Xoshiro256PlusPlus::seed_from_u64(1));
    let mut copy = Samples::new(data.input_names().to_vec(), data.output_names().to_vec());
    all[..rows].iter().for_each(|(point, value)| copy.push(point, value).unwrap());
    copy
}

#[test]
fn any_order_with_cancellations_gives_the_serial_intervals() {
    let mut serial = unit(1e-9);
    run(&mut serial, 1, &rugged);
    for (seed, workers) in [2, 5, 16, 16, 16, 64, 1000].into_iter().enumerate() {
        let (mut learner, mut rng) = (unit(1e-9), Xoshiro256PlusPlus::seed_from_u64(seed as u64));
        let mut running = Vec::new();
        while learner.finished().is_none() {
            running.extend(asked(&mut learner, workers - running.len()));
            let x = running.swap_remove(rng.next_u32() as usize % running.len());
            if rng.next_u32() % 5 == 0 { learner.cancel(&[x]) } else { learner.tell(&[x], &[rugged(x)]).unwrap() }
        }
        assert_eq!(learner.finished(), Some(Finish::Converged));
        assert_eq!(learner.intervals(), serial.intervals());
        assert!(2 * learner.data().len() < 3 * serial.data().len(), "{workers} workers");
    }
}

#[test]
fn peeking_and_cancelling_change_no_later_point() {
    let (mut plain, mut probed, mut batch) = (unit(1e-9), unit(1e-9), Batch::new());
    let (mut rng, mut running) = (Xoshiro256PlusPlus::seed_from_u64(3), Vec::new());
    while plain.finished().is_none() {
        probed.peek(200, &mut batch);
        asked(&mut probed, 7).iter().for_each(|&x| probed.cancel(&[x]));
        let wanted = rng.next_u32() as usize % 6;
        let points = asked(&mut plain, wanted);
        assert_eq!(asked(&mut probed, wanted), points);
        assert!(batch.points().starts_with(&points));
        assert_eq!(probed.expected_loss(), plain.expected_loss());
        running.extend(points);
        shuffle(&mut running, &mut rng);
        for x in running.split_off(running.len().saturating_sub(2)) {
            plain.tell(&[x], &[rugged(x)]).unwrap();
            probed.tell(&[x], &[rugged(x)]).unwrap();
            probed.peek(50, &mut batch);
        }
    }
}

#[test]
fn dropped_points_are_asked_again() {
    let mut learner = unit(1e-8);
    let first = asked(&mut learner, 5);
    learner.remove_unfinished();
    assert_eq!(asked(&mut learner, 5), first);
    learner.remove_unfinished();
    assert_eq!(run(&mut learner, 1, &f64::sqrt).0, Finish::Converged);
    assert!((learner.integral()[0] - 2.0 / 3.0).abs() < 1e-8 && learner.data().len() < 1000);
}

#[test]
fn the_data_alone_resumes_a_run() {
    let mut done = unit(1e-6);
    run(&mut done, 16, &rugged);
    let rows = done.data().len();

    let mut again = unit(1e-6);
    again.restore(&shuffled(done.data(), rows), &State::new()).unwrap();
    assert_eq!(again.finished(), Some(Finish::Converged));
    assert_eq!(again.intervals(), done.intervals());

    again.restore(&shuffled(done.data(), rows / 2), &State::new()).unwrap();
    run(&mut again, 16, &rugged);
    assert_eq!(again.intervals(), done.intervals());

    let (mut tighter, mut unbroken) = (unit(1e-11), unit(1e-11));
    assert_eq!(tighter.problem(), done.problem());
    tighter.copy_from(&done).unwrap();
    run(&mut tighter, 1, &rugged);
    run(&mut unbroken, 1, &rugged);
    assert_eq!(tighter.intervals(), unbroken.intervals());
    assert!(tighter.data().len() < unbroken.data().len() + rows / 10);
}

#[test]
fn points_that_were_not_asked_are_stored_and_used_if_they_are_nodes() {
    let mut learner = unit(1e-8);
    for x in [0.123, -7.0, 0.5, 1.0] {
        learner.tell(&[x], &[f64::exp(x)]).unwrap();
    }
    learner.tell_pending(&[0.0]).unwrap();
    assert_eq!(learner.tell(&[0.5], &[0.0]), Err(TellError::Conflict { row: 2 }));
    assert!(learner.tell(&[INF], &[0.0]).is_err() && learner.tell(&[], &[0.0]).is_err());
    let mut batch = Batch::new();
    assert_eq!((learner.ask(100, &mut batch), batch.len()), (Supply::Waiting, 30));
    batch.iter().for_each(|point| learner.tell(point, &[point[0].exp()]).unwrap());
    assert_eq!((learner.loss(), learner.error()[0]), (INF, INF));
    learner.tell(&[-0.0], &[1.0]).unwrap();
    assert_eq!(learner.finished(), Some(Finish::Converged));
    assert!((learner.integral()[0] - 1f64.exp_m1()).abs() < 1e-15 && learner.loss() <= 1.0);
}

#[test]
fn a_vector_on_an_infinite_range_is_tiled_by_its_intervals() {
    let options = relative(1e-10).with_outputs(2).with_break_points([2.0]);
    let (mut learner, mut batch) = (IntegratorLearner::new(INF, -INF, options).unwrap(), Batch::new());
    while !matches!(learner.ask(40, &mut batch), Supply::Finished(_)) {
        for point in batch.iter().rev() {
            let height = (-(point[0] - 2.0).abs()).exp();
            learner.tell(point, &[height * point[0].cos(), height * point[0].sin()]).unwrap();
        }
    }
    assert_eq!(learner.finished(), Some(Finish::Converged));
    let intervals = learner.intervals();
    assert_eq!((intervals[0].from, intervals[intervals.len() - 1].to), (-INF, INF));
    assert!(intervals.windows(2).all(|pair| pair[0].to == pair[1].from));
    for (component, truth) in [-2f64.cos(), -2f64.sin()].into_iter().enumerate() {
        let sum: f64 = intervals.iter().map(|interval| interval.integral[component]).sum();
        assert!((learner.integral()[component] - truth).abs() < 1e-10 && (sum - truth).abs() < 1e-10);
    }
}

#[test]
fn endings_state_their_reason() {
    for size in [1, 64] {
        let mut nowhere = unit(1e-8);
        assert!(matches!(run(&mut nowhere, size, &|_| f64::NAN).0, Finish::Failed(_)));
        assert_eq!((nowhere.non_finite(), nowhere.loss()), (33, INF));
        assert!(matches!(run(&mut unit(1e-8), size, &|x| (x - 0.3).sqrt()).0, Finish::Failed(_)));
        assert_eq!(run(&mut unit(1e-8), size, &f64::recip).0, Finish::Divergent);
        assert_eq!(run(&mut unit(1e-8), size, &|x| x - 0.5).0, Finish::Roundoff);
        let mut short = IntegratorLearner::new(0.0, 1.0, relative(1e-12).with_max_evals(500)).unwrap();
        assert_eq!(run(&mut short, size, &rugged).0, Finish::Budget);
        assert!((480..=500).contains(&short.data().len()) && short.error()[0] < 0.2);
        let truth = 1.0 + (0.3f64.powf(1.5) + 0.7f64.powf(1.5)) / 1.5;
        assert!((short.integral()[0] - truth).abs() < short.error()[0]);
    }
    assert_eq!(IntegratorLearner::new(2.0, 2.0, relative(1e-8)).unwrap().finished(), Some(Finish::Converged));
    assert_eq!(IntegratorLearner::new(0.0, f64::NAN, relative(1e-8)).unwrap_err().option(), "bounds");
}

#[test]
fn losses_and_improvements_do_not_depend_on_units() {
    let (mut small, mut large) = (unit(1e-8), IntegratorLearner::new(0.0, 1024.0, relative(1e-8)).unwrap());
    let (mut small_batch, mut large_batch) = (Batch::new(), Batch::new());
    while small.finished().is_none() {
        small.ask(8, &mut small_batch);
        large.ask(8, &mut large_batch);
        assert_eq!(small_batch.improvements(), large_batch.improvements());
        assert!(small.expected_loss() < small.loss() || small.loss() == INF);
        small_batch.iter().for_each(|point| small.tell(point, &[point[0].sqrt()]).unwrap());
        large_batch.iter().for_each(|point| large.tell(point, &[point[0].sqrt()]).unwrap());
        assert_eq!(small.loss(), large.loss());
    }
}

#[test]
fn balanced_integrators_all_converge_and_a_finished_one_gets_no_more() {
    let (mut both, mut batch) = (BalancingLearner::new(vec![unit(1e-8), unit(1e-8)]).unwrap(), Batch::new());
    while !matches!(both.ask(4, &mut batch), Supply::Finished(_)) {
        for point in batch.iter() {
            both.tell(point, &[if point[1] == 0.0 { point[0].sqrt() } else { point[0].exp() }]).unwrap();
        }
    }
    assert_eq!(both.finished(), Some(Finish::Converged));
    let [root, exponential] = both.children() else { panic!("there are two") };
    assert!((root.integral()[0] - 2.0 / 3.0).abs() < 1e-8 && (exponential.integral()[0] - 1f64.exp_m1()).abs() < 1e-8);
    assert_eq!(exponential.data().len(), 33);
}

#[test]
fn batches_waste_little_on_a_vector() {
    let [serial, parallel] = [1, 64].map(|size| {
        let (mut learner, mut batch) =
            (IntegratorLearner::new(0.0, 1.0, relative(1e-9).with_outputs(3)).unwrap(), Batch::new());
        while !matches!(learner.ask(size, &mut batch), Supply::Finished(_)) {
            for &x in batch.points().iter().rev() {
                learner.tell(&[x], &[rugged(x), 1e-9 * (300.0 * x).sin(), 1e9 / (1e-4 + (x - 0.7).powi(2))]).unwrap();
            }
        }
        learner
    });
    assert_eq!(parallel.intervals(), serial.intervals());
    let (serial, parallel) = (serial.data().len(), parallel.data().len());
    assert!(10 * parallel < 12 * serial, "{parallel} beside {serial}");
}
