//! The checkpoints in `data/` open whole, and their jobs go on.

use std::fs;

use sondage_tests::{Sandbox, project};

#[test]
fn each_learners_file_of_version_1_is_read_and_resumed() {
    let files: Vec<_> = fs::read_dir(project("data/checkpoints/version-1")).unwrap().map(Result::unwrap).collect();
    assert!(files.len() >= 10);
    for file in files {
        let (here, name) = (Sandbox::new(), file.file_name());
        here.write("old.h5", fs::read(file.path()).unwrap());
        let before = here.checkpoint("old.h5");
        let count = before.points.len();
        assert_eq!(here.run("info old.h5 --json").ok().json()["points"], count, "{name:?}");
        here.run("plot old.h5 --out old.svg").ok();

        here.python("import h5py; open('job.toml', 'w').write(h5py.File('old.h5').attrs['job'])");
        let resumed = here.run(&format!("run job.toml --out old.h5 --points {} --json", 2 * count)).ok();
        let after = here.checkpoint("old.h5");
        assert!(after.points.len() > count && resumed.json()["evaluated"] == after.points.len() - count, "{name:?}");
        let kept = |rows: &[Vec<f64>]| format!("{:?}", &rows[..count]);
        assert_eq!((kept(&after.points), kept(&after.values)), (kept(&before.points), kept(&before.values)));
    }
}
