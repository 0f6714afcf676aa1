//! The real learners through the run loop and its files.

use sondage_learners::{
    AverageLearner, AverageLearner1D, BalancingLearner, CenteringLearner, CenteringOptions, IntegratorLearner,
    Learner1D, LearnerND, SequenceLearner,
};

use super::*;

fn line(to: f64) -> Learner1D {
    Learner1D::new(0.0..=to, Default::default()).unwrap()
}

fn square() -> LearnerND {
    LearnerND::new([0.0..=1.0, 0.0..=1.0], Default::default()).unwrap()
}

fn every_method() -> Vec<Box<dyn Learner>> {
    vec![
        Box::new(line(1.0)),
        Box::new(square()),
        Box::new(IntegratorLearner::new(0.0, 9.0, Default::default()).unwrap()),
        Box::new(AverageLearner::new(Default::default()).unwrap()),
        Box::new(AverageLearner1D::new(0.0..=1.0, Default::default()).unwrap()),
        Box::new(SequenceLearner::indices(1000, 1).unwrap()),
        Box::new(BalancingLearner::new(vec![line(1.0), line(2.0)]).unwrap()),
    ]
}

fn rough(threads: usize) -> Pool {
    Pool::threads(slice(|x| uneven((7.0 * x.iter().sum::<f64>()).sin().abs().sqrt())), threads)
}

#[test]
fn every_method_is_deterministic_across_threads_and_stages() {
    for (mut direct, mut staged) in every_method().into_iter().zip(every_method()) {
        Runner::new(Goal::Points(300)).with_deterministic(true).run_on(&mut direct, &mut rough(1)).unwrap();
        let place = Place::new();
        for points in [5, 120, 300] {
            staged.clear();
            let runner = place.runner(Goal::Points(points)).with_deterministic(true);
            assert_eq!(runner.run_on(&mut staged, &mut rough(5)).unwrap().warnings, [""; 0], "{}", direct.kind());
        }
        assert!(direct.data().len() == 300 && direct.data() == staged.data(), "{}", direct.kind());
    }
}

#[test]
fn every_method_resumes_and_replays_its_log() {
    for (mut learner, mut replayed) in every_method().into_iter().zip(every_method()) {
        let place = Place::new();
        place.runner(Goal::Points(100)).run_on(&mut learner, &mut rough(4)).unwrap();
        learner.clear();
        let report = place.runner(Goal::Points(250)).with_log(true).run_on(&mut learner, &mut rough(4)).unwrap();
        assert_eq!((report.progress.points, report.progress.evaluated), (250, 150), "{}", learner.kind());
        report.log.unwrap().replay(&mut replayed).unwrap();
        assert!(replayed.data() == learner.data() && replayed.loss() == learner.loss(), "{}", learner.kind());
    }
}

#[test]
fn a_learner_that_plans_by_its_budget_keeps_to_a_raised_one() {
    let run = |place: &Place, budget, goal| {
        let mut learner =
            CenteringLearner::new(&[0.1, 0.0], CenteringOptions::default().with_max_evals(budget)).unwrap();
        let runner = place.runner(goal).with_deterministic(true);
        let report = runner.run(&mut learner, array(|[x, y]| x * x + y * y <= 1.0)).unwrap();
        (report.progress.points, report.warnings.len())
    };
    let (direct, staged) = (Place::new(), Place::new());
    assert_eq!([run(&direct, 600, Goal::Finished), run(&direct, 3000, Goal::Finished)], [(600, 0), (3000, 1)]);
    assert_eq!([run(&staged, 600, Goal::Finished), run(&staged, 3000, Goal::Points(900))], [(600, 0), (900, 1)]);
    assert_eq!(run(&staged, 3000, Goal::Finished), (3000, 0));
    assert!(staged.read().data == direct.read().data);
}

#[test]
fn a_failed_corner_hides_no_part_of_the_box() {
    let mut learner = square();
    let function = array(|[x, y]| if x == 0.0 && y == 0.0 { Err("singular") } else { Ok(x * y) });
    let report = Runner::new(Goal::Points(200)).with_keep_going(true).run(&mut learner, function).unwrap();
    assert_eq!(report.failures, [Failure { point: vec![0.0, 0.0], message: "singular".into() }]);
    assert!(learner.data().iter().filter(|(point, _)| point[0] + point[1] < 0.99).count() >= 50);
}

#[test]
fn points_that_were_pending_at_a_save_are_released() {
    let (place, mut learner, mut loaded) = (Place::new(), square(), square());
    Runner::new(Goal::Points(60)).run_on(&mut learner, &mut rough(1)).unwrap();
    learner.ask(6, &mut sondage_learners::Batch::new());
    save(&place.path, &learner).unwrap();
    load(&place.path, &mut loaded).unwrap();
    assert_eq!((loaded.data(), loaded.ledger().pending_count()), (learner.data(), 0));
}

#[test]
fn other_bounds_are_refused() {
    let place = Place::new();
    save(&place.path, &line(1.0)).unwrap();
    assert!(matches!(load(&place.path, &mut line(0.5)), Err(CheckpointError::Mismatch { .. })));
}

#[test]
fn a_balancing_learner_with_no_data_loads_and_runs() {
    let (place, mut learner) = (Place::new(), BalancingLearner::new(vec![line(1.0), line(1.0)]).unwrap());
    save(&place.path, &learner).unwrap();
    load(&place.path, &mut learner).unwrap();
    assert_eq!(Runner::new(Goal::Points(10)).run_on(&mut learner, &mut rough(1)).unwrap().progress.points, 10);
}
