//! MPI as a good citizen.

use std::collections::HashSet;
use std::time::Duration;

use sondage_tests::Outcome;

use super::*;

#[track_caller]
fn expect_once(outcome: Outcome, status: i32, message: &str) {
    let outcome = outcome.expect_status(status);
    assert_eq!(outcome.stderr.matches(message).count(), 1, "{}", outcome.stderr);
}

#[test]
fn every_rank_evaluates_and_no_point_twice_and_a_met_goal_needs_none() {
    let sandbox = sandbox();
    let job = format!("{JOB} --points 300 --threads 2");
    assert_eq!(start(&sandbox, 3, &job).finish().ok().json()["ranks"], 3);
    let (points, ranks): (HashSet<_>, HashSet<_>) = calls(&sandbox).into_iter().unzip();
    assert_eq!((calls(&sandbox).len(), points.len(), ranks), (300, 300, [0, 1, 2].into()));
    assert_eq!(start(&sandbox, 3, &job).finish().ok().json()["evaluated"], 0);
    assert_eq!(calls(&sandbox).len(), 300);
}

#[test]
fn what_rank_0_refuses_is_said_once_and_gives_the_status() {
    let sandbox = sandbox();
    expect_once(sandbox.mpirun(3, &format!("{JOB} --points 10 --no-such-flag")), 2, "error:");
    sandbox.write("run.h5", "notes");
    expect_once(sandbox.mpirun(3, &format!("{JOB} --points 10")), 2, "run.h5 is damaged");
    assert!(calls(&sandbox).is_empty());
    let narrow = "sample --expr x --var x=0:1 --min-spacing 0.1 --points 100 --out narrow.h5 --json";
    assert_eq!(sandbox.mpirun(2, narrow).expect_status(3).json()["stop"], "exhausted");
}

#[test]
fn a_failure_on_one_rank_ends_the_job_with_one_message() {
    let sandbox = sandbox();
    sandbox.write("model.sh", format!("[ \"$RANK\" = 2 ] && {{ echo 'no licence here' >&2; exit 7; }}\n{MODEL}"));
    expect_once(start(&sandbox, 3, &format!("{JOB} --points 1000000")).finish(), 1, "no licence here");
    assert_eq!(checkpoint_files(&sandbox), ["run.h5"]);
}

#[test]
fn a_rank_that_cannot_set_up_its_function_ends_the_job_with_one_message() {
    let sandbox = sandbox();
    sandbox.write("f.c", "int f(void) { return 0; }");
    Running::start(sandbox.program("cc").args(["-shared", "-fPIC", "-o", "f.so", "f.c"])).finish().ok();
    // As on nodes that do not share the folder.
    let job = "sample --lib ./f.so:f --var x=0:1 --points 1000000 --out run.h5";
    let script = format!("[ $OMPI_COMM_WORLD_RANK = 0 ] || {{ mkdir -p empty; cd empty; }}; exec \"$0\" {job}");
    let outcome = start_script(&sandbox, 3, &script).finish().expect_message(&["f.so"]);
    assert!(outcome.status != 0 && outcome.stderr.matches("rank 1 and 1 more").count() == 1, "{outcome:?}");
}

#[test]
fn waiting_ranks_leave_their_cores_alone() {
    let sandbox = sandbox();
    let running = start(&sandbox, 2, &format!("{JOB} --points 1000000 --threads 1"));
    wait_for_calls(&sandbox, 10);
    sandbox.write("hang", "");
    wait_until("both ranks hang", || (0..2).all(|rank| sandbox.path(&format!("hung-{rank}")).exists()));
    let ticks = |rank| {
        let stat = fs::read_to_string(format!("/proc/{}/stat", pid(&sandbox, rank))).unwrap();
        let fields = stat.rsplit(") ").next().unwrap().split(' ');
        fields.skip(11).take(2).map(|field| field.parse::<u64>().unwrap()).sum::<u64>()
    };
    let before = [0, 1].map(ticks);
    std::thread::sleep(Duration::from_secs(2));
    let used = [0, 1].map(|rank| ticks(rank) - before[rank]);
    Running::send(pid(&sandbox, 0), libc::SIGTERM);
    running.finish();
    assert!(used.iter().all(|&ticks| ticks < 30), "{used:?} of 200 ticks");
}

#[test]
fn a_launcher_of_another_mpi_is_refused() {
    let sandbox = sandbox();
    let mut command = sandbox.command(0, &format!("{JOB} --points 10"));
    let outcome = Running::start(command.envs([("PMI_SIZE", "4"), ("PMI_RANK", "0")])).finish();
    assert!(outcome.expect_message(&["one of 4 ranks"]).status != 0 && calls(&sandbox).is_empty());
    Running::start(command.env("SONDAGE_MPI", "off")).finish().ok();
}
