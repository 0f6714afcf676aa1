//! The example job of each learner runs under `mpirun`, resumes, and is read back.

use std::fs;

use sondage_tests::{Sandbox, project};

#[test]
fn each_example_job_stops_early_on_ranks_and_resumes_to_its_goal() {
    let files = fs::read_dir(project("data/jobs")).unwrap().map(|entry| entry.unwrap().path());
    let jobs: Vec<_> = files.filter(|path| path.extension().is_some_and(|ending| ending == "toml")).collect();
    assert!(jobs.len() >= 9);
    for path in jobs {
        let (here, name) = (Sandbox::new(), path.file_stem().unwrap().to_str().unwrap());
        let (run, file) = (format!("run {path:?} --json"), format!("{name}.h5"));
        let early = if name == "throws" { 3 } else { 70 };
        let first = here.mpirun(2, &format!("{run} --points {early}")).ok().json();
        let before = here.checkpoint(&file);
        assert!(first["stop"] == "points" && before.points.len() <= early, "{name}: {first}");

        let second = here.mpirun(2, &run).ok().json();
        let after = here.checkpoint(&file);
        assert_eq!(after.points[..before.points.len()], before.points, "{name}");
        assert!(after.points.len() > early && second["points"] == after.points.len(), "{name}: {second}");
        assert_eq!(second["evaluated"], after.points.len() - before.points.len(), "{name}");

        let third = here.run(&run).ok().json();
        assert_eq!((&third["evaluated"], &third["stop"]), (&0.into(), &second["stop"]), "{name}");
        assert_eq!(here.run(&format!("info {file} --json")).ok().json()["points"], second["points"], "{name}");
    }
}

#[test]
fn a_sweep_evaluates_each_row_once_for_each_parameter() {
    let here = Sandbox::new();
    here.write("rows.csv", "Mass,index\n2,3\n2,3\n4,0.5\n");
    let summary = here.run("sweep --expr 'k*mass*index' --table rows.csv --param k=1,10 --out f.h5 --json").ok().json();
    assert_eq!((&summary["stop"], &summary["points"]), (&"points".into(), &6.into()));
    let mut values = here.checkpoint("f.h5").values.concat();
    values.sort_by(f64::total_cmp);
    assert_eq!(values, [2.0, 6.0, 6.0, 20.0, 60.0, 60.0]);
}
