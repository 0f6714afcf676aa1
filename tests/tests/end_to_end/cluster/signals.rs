//! Stopping in order, whatever the function is doing.

use super::*;

#[test]
fn each_signal_stops_a_run_in_order() {
    let sandbox = sandbox();
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGUSR1] {
        let running = start(&sandbox, 0, &format!("{JOB} --points 1000000"));
        wait_for_calls(&sandbox, calls(&sandbox).len() + 20);
        running.signal(signal);
        let summary = running.finish().expect_status(128 + signal).json();
        assert_eq!((&summary["stop"], &summary["failed"]), (&"interrupted".into(), &0.into()));
        assert_eq!(summary["points"], sandbox.checkpoint("run.h5").points.len());
        assert_eq!(checkpoint_files(&sandbox), ["run.h5"]);
    }
}

#[test]
fn a_signal_to_any_rank_stops_a_job_whose_evaluations_all_hang() {
    for rank in [0, 2] {
        let sandbox = sandbox();
        let running = start(&sandbox, 3, &format!("{JOB} --points 1000000 --threads 1"));
        wait_for_calls(&sandbox, 30);
        sandbox.write("hang", "");
        wait_until("all ranks hang", || (0..3).all(|rank| sandbox.path(&format!("hung-{rank}")).exists()));
        Running::send(pid(&sandbox, rank), libc::SIGUSR1);
        assert_eq!(running.finish().expect_status(128 + libc::SIGUSR1).json()["stop"], "interrupted");
        assert!(sandbox.checkpoint("run.h5").points.len() >= 20);
        assert_eq!(checkpoint_files(&sandbox), ["run.h5"]);
    }
}

#[test]
fn a_signal_to_a_worker_rank_stops_a_job_that_sends_it_nothing() {
    let sandbox = sandbox();
    let running = start(&sandbox, 2, "average --expr 'normal()' --time 1h --out run.h5 --json --quiet");
    wait_until("the run begins", || sandbox.path("run.h5.journal").exists());
    Running::send(pid(&sandbox, 1), libc::SIGTERM);
    assert_eq!(running.finish().expect_status(128 + libc::SIGTERM).json()["stop"], "interrupted");
}

#[test]
fn a_signal_to_mpirun_loses_nothing() {
    let sandbox = sandbox();
    let running = start(&sandbox, 2, &format!("{JOB} --points 1000000 --threads 1 --in-flight 2"));
    wait_for_calls(&sandbox, 30);
    running.signal(libc::SIGTERM);
    assert_ne!(running.finish().status, 0);
    assert!(stored_rows(&sandbox).len() + 2 >= calls(&sandbox).len());
}

/// A C function that never returns for x between 0.3 and 0.7, which only abandoning its thread can escape.
fn hanging_library(sandbox: &Sandbox) -> &'static str {
    sandbox.write(
        "hang.c",
        "#include <stddef.h>\n#include <unistd.h>\n\
         int f(size_t count, size_t inputs, const double *x, size_t outputs, double *y) {\n\
           for (size_t i = 0; i < count; i++) { while (x[i] > 0.3 && x[i] < 0.7) pause(); y[i] = x[i]; }\n\
           return 0;\n}\n",
    );
    Running::start(sandbox.program("cc").args(["-shared", "-fPIC", "-o", "hang.so", "hang.c"])).finish().ok();
    "sample --lib ./hang.so:f --var x=0:1 --loss uniform --threads 1 --json --quiet"
}

#[test]
fn a_hung_library_defeats_neither_the_clock_nor_a_timeout_on_any_rank() {
    let sandbox = sandbox();
    let job = hanging_library(&sandbox);
    for ranks in [0, 2] {
        let summary = sandbox.mpirun(ranks, &format!("{job} --time 1s --out time-{ranks}.h5")).ok().json();
        assert_eq!(summary["stop"], "time");
        let file = format!("timeout-{ranks}.h5");
        sandbox.mpirun(ranks, &format!("{job} --points 9 --timeout 0.5s --keep-going --out {file}")).ok();
        let stored = sandbox.checkpoint(&file);
        let hangs = stored.points.iter().map(|x| x[0] > 0.3 && x[0] < 0.7);
        assert!(hangs.clone().any(|hangs| hangs) && hangs.eq(stored.values.iter().map(|y| y[0].is_nan())));
    }
}
