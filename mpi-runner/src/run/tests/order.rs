use sondage_learners::{Batch, Samples};

use super::*;

/// The deterministic sequence, written out.
fn by_hand(mut learner: Chain, in_flight: usize, points: usize) -> Samples {
    let (mut pending, mut batch) = (std::collections::VecDeque::new(), Batch::new());
    while learner.data().len() < points {
        while pending.len() < in_flight.min(learner.generation) {
            learner.ask(1, &mut batch);
            pending.push_back(batch.point(0)[0]);
        }
        let x = pending.pop_front().unwrap();
        learner.tell(&[x], &[2.0 * x]).unwrap();
    }
    learner.data().clone()
}

#[test]
fn a_deterministic_run_is_the_fixed_sequence_on_every_executor() {
    let function = scalar(|x| 2.0 * x);
    for (in_flight, generation) in [(1, usize::MAX), (7, usize::MAX), (32, 10), (1 << 20, 50)] {
        let executors: [Box<dyn Executor>; 4] = [
            Box::new(Serial::new(&function)),
            Box::new(Pool::threads(scalar(uneven), 2)),
            Box::new(Pool::threads(scalar(uneven), 9)),
            Box::new(Pool::rayon(scalar(uneven), 3)),
        ];
        for mut executor in executors {
            let mut learner = Chain { generation, ..Chain::new() };
            let expected = by_hand(learner.clone(), in_flight, 150);
            let runner = Runner::new(Goal::Points(150)).with_deterministic(true).with_in_flight(in_flight);
            runner.run_on(&mut learner, &mut executor).unwrap();
            assert_eq!(learner.data(), &expected, "{in_flight} in flight");
        }
    }
}

#[test]
fn a_deterministic_run_stops_at_the_first_result_that_meets_its_goal() {
    let mut learner = Chain::new();
    Runner::new(Goal::Loss(0.01)).with_deterministic(true).run(&mut learner, scalar(uneven)).unwrap();
    assert_eq!(learner.data(), &by_hand(Chain::new(), DETERMINISTIC_IN_FLIGHT, 100));
}

#[test]
fn a_log_replays_a_parallel_run_with_failures_and_cancelled_points() {
    let (function, _) = counted(|number, x| if number % 9 == 4 { Err("bad") } else { Ok(uneven(x)) });
    let mut learner = Chain::new();
    let runner = Runner::new(Goal::Duration(100 * MILLISECOND).and(Goal::Points(50))).with_keep_going(true);
    let log = runner.with_log(true).run_on(&mut learner, &mut Pool::threads(function, 5)).unwrap().log.unwrap();
    let mut replayed = Chain::new();
    log.replay(&mut replayed).unwrap();
    assert_eq!(format!("{:?}", replayed.data()), format!("{:?}", learner.data()));
    let next = |learner: &mut Chain| {
        let mut batch = Batch::new();
        learner.ask(3, &mut batch);
        batch
    };
    assert_eq!(next(&mut replayed), next(&mut learner));
    assert_eq!(log.replay(&mut Chain { seed: 99, ..Chain::new() }).unwrap_err().call, 0);
}
