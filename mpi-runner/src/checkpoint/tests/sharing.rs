use std::io::Write;

use super::*;
use crate::checkpoint::lock::Repeater;

fn is_in_use(path: &std::path::Path) -> bool {
    matches!(Checkpoint::open(path), Err(CheckpointError::InUse { .. }))
}

#[test]
fn a_second_writer_is_refused_under_any_name_but_a_dead_one_blocks_nobody() {
    let place = Place::new();
    let link = place.folder.path().join("link.h5");
    std::os::unix::fs::symlink("run.h5", &link).unwrap();
    let first = place.open();
    assert!(is_in_use(&link));
    let left_by_a_kill = fs::read(place.beside("lock")).unwrap();
    drop(first);
    fs::write(place.beside("lock"), left_by_a_kill).unwrap();
    save(&link, &Chain::new()).unwrap();
    assert!(link.is_symlink() && place.names() == ["link.h5", "run.h5"]);
}

#[test]
fn a_holder_whose_lock_does_not_reach_this_host_is_known_by_its_pulse() {
    let place = Place::new();
    let mut file = fs::File::create(place.beside("lock")).unwrap();
    writeln!(file, "process 1 on elsewhere").unwrap();
    let pulse = Repeater::start(Duration::from_millis(50), move || write!(file, "1").unwrap()).unwrap();
    assert!(is_in_use(&place.path));
    drop(pulse);
    assert!(!is_in_use(&place.path));
}

#[test]
fn a_reader_sees_a_growing_prefix_while_runs_come_and_go_and_save() {
    let place = Place::new();
    save(&place.path, &Chain::new()).unwrap();
    let (mut seen, mut statuses) = (Vec::new(), std::collections::BTreeSet::new());
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for milliseconds in [0, 30, 900, 0, 30] {
                let checkpoint = place.open().with_interval(Duration::ZERO);
                let runner = Runner::new(Goal::Duration(Duration::from_millis(milliseconds)));
                runner.with_checkpoint(checkpoint).run(&mut Chain::new(), scalar(uneven)).unwrap();
            }
        });
        while !writer.is_finished() {
            let snapshot = place.read();
            assert!(bits(&snapshot.data).starts_with(&seen) && snapshot.warnings.is_empty());
            seen = bits(&snapshot.data);
            statuses.insert(snapshot.status.name());
            if snapshot.status == Status::Running && snapshot.journal.offset > 0 && snapshot.state_rows > 0 {
                statuses.insert("resumed or saved in passing");
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    });
    assert!(statuses.contains("resumed or saved in passing") && !statuses.contains("killed"), "{statuses:?}");
}

#[test]
fn a_revision_changes_with_the_results_and_with_the_end_of_a_run() {
    let place = Place::new();
    let absent = Revision::of(&place.path);
    save(&place.path, &Chain::new()).unwrap();
    let saved = Revision::of(&place.path);
    assert!(saved != absent && saved == Revision::of(&place.path));
    let run = place.runner(Goal::Finished).spawn(Chain::new(), Pool::threads(scalar(uneven), 1));
    let known = run.snapshot().len();
    let running = Revision::of(&place.path);
    while run.snapshot().len() < known + 2 {}
    assert!(running != saved && running != Revision::of(&place.path));
    run.cancel();
    run.wait().1.unwrap();
    assert_eq!(place.read().status, Status::Stopped(Stop::Interrupted));
}
