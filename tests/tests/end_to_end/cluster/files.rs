//! The checkpoint among other runs, other programs and a full disk.

use super::*;

const FORMULA: &str = "sample --expr 'sin(9*x)' --var x=0:1 --out run.h5 --json --quiet";

#[test]
fn a_second_run_is_refused_while_readers_are_not() {
    let sandbox = sandbox();
    let first = start(&sandbox, 0, &format!("{JOB} --points 1000000"));
    wait_for_calls(&sandbox, 20);
    let holder = format!("process {}", first.pid());
    sandbox.run(&format!("{JOB} --points 1000000")).expect_status(2).expect_message(&["run.h5", "in use", &holder]);
    assert!(stored_rows(&sandbox).len() >= 10);
    // h5py holds HDF5's own lock while the run ends and replaces the file.
    sandbox.python(&format!(
        "import h5py, os, time\nf = h5py.File('run.h5', 'r')\nos.kill({}, {})\n\
         while os.path.exists('run.h5.lock'): time.sleep(0.01)\nf['points'][:]",
        first.pid(),
        libc::SIGTERM
    ));
    let summary = first.finish().expect_status(128 + libc::SIGTERM).json();
    assert_eq!(summary["points"], sandbox.checkpoint("run.h5").points.len());
}

#[test]
fn a_full_disk_is_a_clear_error_and_loses_nothing_saved() {
    let sandbox = sandbox();
    sandbox.run(&format!("{FORMULA} --points 2000")).ok();
    let (before, rows) = (sandbox.read("run.h5"), stored_rows(&sandbox));
    // The limit on a file's size, in blocks of 512 bytes, stands in for the disk.
    let limited = |blocks: usize| {
        let outcome = start_script(&sandbox, 0, &format!("ulimit -f {blocks}; exec \"$0\" {FORMULA} --points 1000000"));
        let outcome = outcome.finish().expect_message(&["cannot write", "run.h5", "make room"]);
        assert!(matches!(outcome.status, 1 | 2) && !sandbox.path("run.h5.tmp").exists(), "{outcome:?}");
    };
    limited(before.len() / 1024);
    assert!(sandbox.read("run.h5") == before);
    limited(before.len() / 128);
    assert_eq!(sandbox.checkpoint("run.h5").points.len(), 2000);
    let recovered = stored_rows(&sandbox);
    assert!(recovered.len() > 4000 && recovered.starts_with(&rows));
    assert_eq!(sandbox.run(&format!("{FORMULA} --points {}", recovered.len() + 1)).ok().json()["evaluated"], 1);
}

#[test]
fn an_unwritable_file_fails_before_any_evaluation() {
    let sandbox = sandbox();
    let outcome = sandbox.run(&format!("{} --points 10", JOB.replace("run.h5", "missing/run.h5")));
    assert!(outcome.expect_message(&["cannot write", "missing/run.h5"]).status != 0 && calls(&sandbox).is_empty());
}

#[test]
fn h5py_can_annotate_a_file_but_not_change_its_results_unnoticed() {
    let sandbox = sandbox();
    sandbox.run(&format!("{FORMULA} --points 50")).ok();
    sandbox.python(
        "import h5py\nwith h5py.File('run.h5', 'r+') as f:\n\
         \x20assert f.attrs['format_version'] == 1 and f.attrs['learner'] == 'learner-1d' and 'sin' in f.attrs['job']\n\
         \x20assert list(f['points'].attrs['columns']) == ['x'] and f['history'][-1, 1] == 50\n\
         \x20f.attrs['note'] = 'mine'\n f['values'].attrs['unit'] = 'eV'\n f['fit'] = [1, 2, 3]",
    );
    let summary = sandbox.run(&format!("{FORMULA} --points 60")).ok().expect_message(&["run.h5.edited-1"]).json();
    assert_eq!(summary["evaluated"], 10);
    sandbox.python("import h5py\nassert h5py.File('run.h5.edited-1').attrs['note'] == 'mine'");
    sandbox.python("import h5py\nwith h5py.File('run.h5', 'r+') as f: f['values'][7] = 0.25");
    sandbox.run(&format!("{FORMULA} --points 70")).expect_status(2).expect_message(&["run.h5", "/values"]);
}
