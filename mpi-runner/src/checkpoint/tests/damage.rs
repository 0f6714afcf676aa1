use std::os::unix::fs::FileExt;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::*;

/// Calls `check` with the file changed at each byte, cut at each byte, and overwritten in seeded stretches.
fn each_damage(path: &std::path::Path, mut check: impl FnMut()) {
    let whole = fs::read(path).unwrap();
    let file = fs::File::options().write(true).open(path).unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    let mut overwrite = |at: usize, bytes: &[u8]| {
        file.write_all_at(bytes, at as u64).unwrap();
        check();
        file.write_all_at(&whole[at..at + bytes.len()], at as u64).unwrap();
    };
    for (at, byte) in whole.iter().enumerate() {
        overwrite(at, &[byte ^ (1 << (random.next_u32() % 8))]);
    }
    for fill in (0..300).map(|round| [Some(0), Some(255), None][round % 3]) {
        let at = random.next_u32() as usize % whole.len();
        let length = (1 + random.next_u32() as usize % 600).min(whole.len() - at);
        overwrite(at, &(0..length).map(|_| fill.unwrap_or(random.next_u32() as u8)).collect::<Vec<_>>());
    }
    for length in (0..whole.len()).rev() {
        file.set_len(length as u64).unwrap();
        check();
    }
}

fn contents(snapshot: &Snapshot) -> String {
    format!("{:?}", Snapshot { warnings: Vec::new(), is_altered: false, ..snapshot.clone() })
}

#[test]
fn damage_to_the_main_file_gives_the_same_contents_or_a_named_error() {
    let place = Place::new();
    let (function, _) = counted(|number, x| if number == 2 { Err("two") } else { Ok(x) });
    place.runner(Goal::Points(10)).with_keep_going(true).run(&mut Chain::new(), function).unwrap();
    let (whole, mut recovered, mut refused) = (contents(&place.read()), 0, 0);
    each_damage(&place.path, || match Snapshot::read(&place.path) {
        Ok(snapshot) => {
            assert_eq!(contents(&snapshot), whole);
            recovered += 1;
        }
        Err(error) => {
            assert!(error.to_string().contains("run.h5 is damaged"), "{error}");
            refused += 1;
        }
    });
    assert!(recovered > 1000 && refused > 1000);
}

#[test]
fn damage_to_the_journal_gives_the_results_before_it() {
    let place = Place::killed(|runner| runner.with_deterministic(true).with_in_flight(4), 20, 23);
    let whole = place.read();
    let mut lengths = std::collections::BTreeSet::new();
    each_damage(&place.beside("journal"), || {
        let snapshot = place.read();
        assert!(
            bits(&whole.data).starts_with(&bits(&snapshot.data))
                && bits(&whole.spare).starts_with(&bits(&snapshot.spare))
        );
        assert_eq!(snapshot.failures.len(), snapshot.data.non_finite());
        lengths.insert(snapshot.data.len());
    });
    assert!(lengths.len() > 3 && lengths.first() == Some(&0));
}

#[test]
fn a_torn_journal_is_reported_and_the_run_goes_on() {
    let place = Place::killed(|runner| runner, 5, 10);
    let journal = fs::read(place.beside("journal")).unwrap();
    fs::write(place.beside("journal"), [&journal, &journal[..30]].concat()).unwrap();
    let report = place.runner(Goal::Points(12)).run(&mut Chain::new(), scalar(uneven)).unwrap();
    assert!(report.progress.evaluated == 2 && report.warnings[0].contains("30 bytes of"), "{report:?}");
}

#[test]
fn the_journal_of_another_run_is_not_believed() {
    let (one, other) = (Place::killed(|runner| runner, 5, 10), Place::killed(|runner| runner, 5, 10));
    fs::copy(other.beside("journal"), one.beside("journal")).unwrap();
    assert!(one.read().data.is_empty());
}

#[test]
fn what_is_no_checkpoint_is_refused_and_left_alone() {
    let place = Place::new();
    assert!(load(&place.path, &mut Chain::new()).unwrap_err().to_string().contains("run.h5: No such file"));
    save(&place.path, &Chain::new()).unwrap();
    let whole = fs::read(&place.path).unwrap();
    let mut future = whole.clone();
    future[8] = 2;
    let checksum = crc32fast::hash(&future[..508]);
    future[508..512].copy_from_slice(&checksum.to_le_bytes());
    for (bytes, problem) in [
        (&whole[..whole.len() / 2], "cut short"),
        (&whole[512..], "lacks the header"),
        (&[], "empty"),
        (&future, "version 2"),
    ] {
        fs::write(&place.path, bytes).unwrap();
        assert!(save(&place.path, &Chain::new()).unwrap_err().to_string().contains(problem), "{problem}");
        assert!(fs::read(&place.path).unwrap() == bytes && place.names() == ["run.h5"]);
    }
    assert!(Checkpoint::open(place.folder.path()).unwrap_err().to_string().contains("not a regular file"));
    assert!(Checkpoint::open(place.folder.path().join("no/run.h5")).unwrap_err().to_string().contains("cannot write"));
}

#[test]
fn a_file_with_a_users_attribute_resumes_and_is_kept() {
    let place = Place::new();
    place.runner(Goal::Points(10)).run(&mut Chain::new(), scalar(uneven)).unwrap();
    let file = hdf5::File::open_rw(&place.path).unwrap();
    file.new_attr::<f64>().create("temperature").unwrap().write_scalar(&4.2).unwrap();
    file.close().unwrap();
    let report = place.runner(Goal::Points(15)).run(&mut Chain::new(), scalar(uneven)).unwrap();
    assert!(report.progress.evaluated == 5 && report.warnings[1].contains("run.h5.edited-1"), "{report:?}");
    assert!(hdf5::File::open(place.beside("edited-1")).unwrap().attr("temperature").is_ok());
    assert!(place.read().warnings.is_empty());
}
