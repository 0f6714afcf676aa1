use sondage_learners::{Batch, Ledger, RestoreError, Samples, State, Supply, TellError};

use super::*;

fn doubling() -> (impl Function + 'static, impl Fn() -> usize) {
    counted(|number, x| if number == 2 { Err("two") } else { Ok(2.0 * x) })
}

fn deterministic(runner: Runner<'static>) -> Runner<'static> {
    runner.with_deterministic(true).with_in_flight(8).with_keep_going(true)
}

fn uninterrupted(points: usize) -> Vec<[u64; 2]> {
    let mut learner = Chain::new();
    deterministic(Runner::new(Goal::Points(points))).run(&mut learner, doubling().0).unwrap();
    bits(learner.data())
}

#[test]
fn a_clean_exit_leaves_one_file_with_everything() {
    let place = Place::new();
    let checkpoint =
        place.open().with_job("a = 'µ\0'").with_identity("2x").with_names(vec!["T".into()], vec!["E".into()]);
    let mut learner = Chain::new();
    let runner = Runner::new(Goal::Points(5000)).with_keep_going(true).with_checkpoint(checkpoint);
    let report = runner.run(&mut learner, doubling().0).unwrap();
    assert_eq!(place.names(), ["run.h5"]);
    let stored = place.read();
    assert_eq!((bits(&stored.data), &stored.failures), (bits(learner.data()), &report.failures));
    assert_eq!(
        [&stored.kind, &stored.problem, &stored.identity, &stored.job],
        ["chain", "x from 0", "2x", "a = 'µ\0'"]
    );
    assert_eq!([stored.data.input_names(), stored.data.output_names()], [["T"], ["E"]]);
    assert!(stored.status == Status::Stopped(Stop::Points) && stored.warnings.is_empty());
    assert!(stored.history.len() > 10 && stored.history.is_sorted_by_key(|moment| (moment.points, moment.seconds)));
    assert_eq!(stored.history.last().map(|last| (last.points, last.loss)), Some((5000, 2e-4)));

    // libhdf5 must find there what our own reader does.
    let file = hdf5::File::open(&place.path).unwrap();
    assert_eq!(file.dataset("points").unwrap().shape(), [5000, 1]);
    assert_eq!(file.dataset("points").unwrap().read_raw::<f64>().unwrap(), learner.data().points());
    assert_eq!(file.attr("learner").unwrap().read_scalar::<hdf5::types::VarLenUnicode>().unwrap().as_str(), "chain");
}

#[test]
fn a_kill_costs_only_the_point_in_flight() {
    let place = Place::killed(|runner| runner, 20, 40);
    let before = place.read();
    assert_eq!((before.status, before.data.len(), before.failures.len()), (Status::Killed, 40, 1));
    let (function, calls) = doubling();
    let report = place.runner(Goal::Points(50)).run(&mut Chain::new(), function).unwrap();
    assert_eq!((calls(), report.progress.failed, report.progress.non_finite), (10, 1, 1));
    assert!(bits(&place.read().data).starts_with(&bits(&before.data)));
    assert_eq!(place.names(), ["run.h5"]);
}

#[test]
fn a_deterministic_run_goes_on_after_a_kill_and_uses_the_results_that_came_early() {
    let place = Place::killed(deterministic, 20, 27);
    assert_eq!(place.read().data.len(), 20);
    // A run that has no use for the early results must keep them.
    deterministic(place.runner(Goal::Points(3))).run(&mut Chain::new(), doubling().0).unwrap();
    assert_eq!((place.read().data.len(), place.read().spare.len()), (20, 7));
    let (function, calls) = doubling();
    let report = deterministic(place.runner(Goal::Points(100))).run(&mut Chain::new(), function).unwrap();
    assert_eq!((bits(&place.read().data), calls(), report.warnings), (uninterrupted(100), 73, vec![]));
    assert!(place.read().spare.is_empty());
}

#[test]
fn a_deterministic_run_in_stages_equals_one_in_a_single_go() {
    let place = Place::new();
    for points in [0, 3, 9, 60, 40, 100] {
        deterministic(place.runner(Goal::Points(points))).run(&mut Chain::new(), doubling().0).unwrap();
    }
    assert_eq!((bits(&place.read().data), place.read().failures.len()), (uninterrupted(100), 1));
}

#[test]
fn other_settings_start_a_new_sequence_after_the_stored_points() {
    let run = |place: &Place, seed, points| {
        let runner = deterministic(place.runner(Goal::Points(points)));
        runner.run(&mut Chain { seed, ..Chain::new() }, doubling().0).unwrap().warnings.len()
    };
    let (direct, staged) = (Place::new(), Place::new());
    assert_eq!([run(&direct, 0, 30), run(&direct, 1, 90)], [0, 1]);
    assert_eq!([run(&staged, 0, 30), run(&staged, 1, 50), run(&staged, 1, 90)], [0, 1, 0]);
    assert_eq!(bits(&staged.read().data), bits(&direct.read().data));
    assert!(bits(&staged.read().data).starts_with(&uninterrupted(30)));
}

/// A checkpoint of each format version stays in `data/`: here a deterministic run of `2x` with one failure,
/// killed while a point hung.
#[test]
fn format_version_1_stays_readable() {
    let stored = Snapshot::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../data/checkpoints/version-1.h5")).unwrap();
    assert_eq!((stored.format_version, stored.status, stored.kind.as_str()), (1, Status::Killed, "learner-1d"));
    assert_eq!((stored.data.len(), stored.failures.len(), stored.warnings.len()), (15, 1, 0));
    assert!(
        stored.data.iter().chain(stored.spare.iter()).all(|(x, y)| y[0] == 2.0 * x[0] || x == stored.failures[0].point)
    );
    assert!(
        stored.state_rows == 8
            && stored.data.non_finite() == 1
            && !stored.spare.is_empty()
            && stored.sequence.is_some()
    );
}

#[test]
fn imported_rows_and_a_learners_own_are_saved() {
    let place = Place::new();
    let mut rows = Chain::new().data().clone();
    rows.push(&[-1.0], &[7.0]).unwrap();
    for (own, points) in [(-2.0, 10), (-3.0, 20)] {
        let mut learner = Chain::new();
        learner.tell(&[own], &[8.0]).unwrap();
        deterministic(place.runner(Goal::Points(points)))
            .with_imported(rows.clone())
            .run(&mut learner, scalar(uneven))
            .unwrap();
    }
    let data = place.read().data;
    assert_eq!((data.len(), [0, 1, 10].map(|row| data.point(row)[0])), (20, [-2.0, -1.0, -3.0]));
}

#[test]
fn the_point_that_ended_a_run_is_tried_again() {
    let place = Place::new();
    let runner = || place.runner(Goal::Points(10)).with_deterministic(true).with_in_flight(1);
    let (fault, _) = fault(runner().run(&mut Chain::new(), doubling().0));
    assert_eq!((place.read().status, place.read().message), (Status::Stopped(Stop::Failed), fault.to_string()));
    let report = runner().run(&mut Chain::new(), scalar(uneven)).unwrap();
    assert_eq!((report.progress.evaluated, report.progress.non_finite, place.read().message.as_str()), (8, 0, ""));
}

/// Holds a state, and as many outputs as it is given.
struct Keeper(Ledger, State);

impl Keeper {
    fn new(outputs: usize) -> Self {
        Self(Ledger::new(Samples::numbered("x", 1), Samples::numbered("y", outputs)), State::new())
    }
}

impl Learner for Keeper {
    fn kind(&self) -> &'static str {
        "keeper"
    }
    fn problem(&self) -> String {
        format!("{:?}", self.1.integers("bound").ok())
    }
    fn ledger(&self) -> &Ledger {
        &self.0
    }
    fn ask(&mut self, _: usize, _: &mut Batch) -> Supply {
        Supply::Waiting
    }
    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        self.0.record(point, value).map(drop)
    }
    fn tell_pending(&mut self, _: &[f64]) -> Result<(), TellError> {
        Ok(())
    }
    fn cancel(&mut self, _: &[f64]) {}
    fn loss(&mut self) -> f64 {
        0.0
    }
    fn expected_loss(&mut self) -> f64 {
        0.0
    }
    fn clear(&mut self) {
        self.0.clear();
    }
    fn state(&self) -> State {
        self.1.clone()
    }
    fn restore(&mut self, data: &Samples, state: &State) -> Result<(), RestoreError> {
        self.1 = state.clone();
        self.tell_many(data)
    }
}

#[test]
fn save_and_load_keep_the_state_and_any_number_of_columns() {
    let (place, mut learner, mut loaded) = (Place::new(), Keeper::new(5000), Keeper::new(5000));
    learner.tell(&[1.0], &[0.5; 5000]).unwrap();
    learner.1.set_floats("child/0/mean", [1.5, -0.0]);
    learner.1.set_floats("none", []);
    learner.1.set_integers("child/0/stream@7", [u64::MAX, 1]);
    save(&place.path, &learner).unwrap();
    load(&place.path, &mut loaded).unwrap();
    assert_eq!((loaded.data(), &loaded.1, place.read().status), (learner.data(), &learner.1, Status::Saved));
}

#[test]
fn another_problem_is_refused_by_name_and_left_alone() {
    let place = Place::new();
    place.open().with_identity("sin").save(&Keeper::new(1)).unwrap();
    let before = fs::read(&place.path).unwrap();
    let mut bounded = Keeper::new(1);
    bounded.1.set_integers("bound", [3]);
    let learners: [(&mut dyn Learner, _, _); 4] = [
        (&mut Chain::new(), "sin", "its learner is `keeper`, not `chain`"),
        (&mut Keeper::new(2), "sin", "its number of outputs is `1`, not `2`"),
        (&mut bounded, "sin", "its problem is `None`, not `Some([3])`"),
        (&mut Keeper::new(1), "cos", "its function is `sin`, not `cos`"),
    ];
    for (learner, identity, difference) in learners {
        let runner = Runner::new(Goal::Points(1)).with_checkpoint(place.open().with_identity(identity));
        let message = runner.run(learner, scalar(|_| hang())).unwrap_err().to_string();
        assert!(message.contains("run.h5") && message.contains(difference), "{message}");
        assert_eq!((fs::read(&place.path).unwrap() == before, place.names()), (true, vec!["run.h5".to_owned()]));
    }
}
