use std::collections::HashSet;
use std::sync::Mutex;

use super::*;

#[test]
fn a_failure_ends_the_run_and_is_not_stored() {
    let (function, _) = counted(|number, x| if number == 30 { Err("no convergence") } else { Ok(x) });
    let mut learner = Chain::new();
    let (fault, report) = fault(Runner::new(Goal::Points(100)).run(&mut learner, function));
    let Fault::Evaluation(failure) = fault else { panic!("{fault:?}") };
    assert_eq!((failure.point[0] as usize, failure.message.as_str()), (30, "no convergence"));
    assert!(!learner.ledger().is_taken(&failure.point) && report.progress.non_finite == 0);
}

#[test]
fn failures_and_panics_are_kept_as_nan_with_their_messages() {
    for deterministic in [false, true] {
        let (function, calls) = counted(|number, x| match number {
            500 => panic!("at {number}"),
            _ if number % 100 == 7 => Err("bad"),
            _ => Ok(x),
        });
        let mut learner = Chain::new();
        let runner = Runner::new(Goal::Points(1000)).with_keep_going(true).with_retries(2);
        let Report { progress, failures, .. } =
            runner.with_deterministic(deterministic).run(&mut learner, function).unwrap();
        assert_eq!((progress.evaluated, progress.failed, progress.non_finite, calls()), (1000, 11, 11, 1022));
        for Failure { point, message } in failures {
            assert!(learner.data().value(learner.ledger().row(&point).unwrap())[0].is_nan());
            assert_eq!(message, if point[0] as usize == 500 { "the function panicked: at 500" } else { "bad" });
        }
    }
}

#[test]
fn a_retry_that_succeeds_leaves_no_failure() {
    let tried = Mutex::new(HashSet::new());
    let (function, calls) =
        counted(move |number, x| if tried.lock().unwrap().insert(number) { Err("once") } else { Ok(x) });
    let report = Runner::new(Goal::Points(200)).with_retries(1).run(&mut Chain::new(), function).unwrap();
    assert_eq!((report.progress.points, report.progress.non_finite, calls()), (200, 0, 400));
}

#[test]
fn a_panic_in_a_batch_fails_only_its_own_point() {
    struct Batched;
    impl Function for Batched {
        fn evaluate(&self, point: &[f64], value: &mut [f64], _: &Context) -> Result<(), String> {
            assert!(point[0] != 2.0, "two");
            value[0] = point[0];
            Ok(())
        }
        fn evaluate_batch(&self, _: &mut Task, _: &Context) {
            panic!("somewhere");
        }
    }
    let mut task = Task::new(1, 1, &[1.0, 2.0]);
    task.evaluate(&Batched, &StopFlag::new());
    assert_eq!((task.values()[0], task.failures().collect::<Vec<_>>()), (1.0, vec![(1, "the function panicked: two")]));
}

#[test]
fn a_closure_of_the_wrong_width_is_named() {
    let run = |function: Box<dyn Function>| Runner::new(Goal::Points(1)).run(&mut Chain::new(), function).unwrap_err();
    assert!(run(Box::new(array(|[x, y]| x + y))).to_string().contains("takes 2 inputs, but the learner gives 1"));
    assert!(run(Box::new(slice(|x| [x[0]; 3]))).to_string().contains("gave 3 values, but the learner takes 1"));
}

#[test]
fn a_hung_evaluation_defeats_no_timeout() {
    let function = || counted(|number, x| if number == 3 || number == 40 { hang() } else { x }).0;
    for mut pool in [Pool::threads(function(), 1), Pool::rayon(function(), 1)] {
        let runner = Runner::new(Goal::Points(60)).with_timeout(300 * MILLISECOND).with_keep_going(true);
        let report = runner.run_on(&mut Chain::new(), &mut pool).unwrap();
        let failed: Vec<_> =
            report.failures.iter().map(|failure| (failure.point[0] as usize, &*failure.message)).collect();
        assert_eq!(failed, [(3, "timed out after 300ms"), (40, "timed out after 300ms")]);
    }
}

#[test]
fn a_hung_evaluation_defeats_neither_a_clock_nor_a_stop_nor_a_goal_that_is_met() {
    // The points before it are cheap enough to be evaluated in place, if nothing forbade that.
    let pool = |threads| Pool::threads(counted(|number, x| if number == 100 { hang() } else { x }).0, threads);
    let report = Runner::new(Goal::Duration(300 * MILLISECOND)).run_on(&mut Chain::new(), &mut pool(1)).unwrap();
    assert!(report.stop == Stop::Time && report.progress.points <= 100 && report.failures.is_empty());

    let run = Runner::new(Goal::Finished).spawn(Chain::new(), pool(1));
    while run.snapshot().len() < 90 {}
    assert_eq!(run.status(), Status::Running);
    run.cancel();
    assert_eq!(run.wait().1.unwrap().stop, Stop::Interrupted);

    let runner = Runner::new(Goal::Loss(1e-3)).with_stop(StopFlag::new());
    assert_eq!(runner.run_on(&mut Chain::new(), &mut pool(2)).unwrap().stop, Stop::Converged);
}

#[test]
fn an_evaluation_sees_its_deadline_and_the_stop_and_then_its_error_is_no_failure() {
    struct Patient(StopFlag);
    impl Function for Patient {
        fn evaluate(&self, _: &[f64], _: &mut [f64], context: &Context) -> Result<(), String> {
            assert!(context.deadline().is_some() && context.timeout() == Some(Duration::from_secs(99)));
            self.0.raise();
            while !context.is_stopping() {
                std::thread::sleep(MILLISECOND);
            }
            Err("killed".into())
        }
    }
    let stop = StopFlag::new();
    let runner = Runner::new(Goal::Finished).with_stop(stop.clone()).with_timeout(Duration::from_secs(99));
    let report = runner.with_keep_going(true).run(&mut Chain::new(), Patient(stop)).unwrap();
    assert_eq!((report.stop, report.progress.points), (Stop::Interrupted, 0));
}
