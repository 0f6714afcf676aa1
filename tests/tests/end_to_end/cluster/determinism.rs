//! `--deterministic` on threads, on ranks and across a kill.

use super::*;

#[test]
fn threads_ranks_stages_and_kills_give_the_same_bits() {
    let job = |points: usize, threads: usize| format!("{JOB} --deterministic --points {points} --threads {threads}");
    let finished = |sandbox: &Sandbox, ranks, threads| {
        start(sandbox, ranks, &job(300, threads)).finish().ok();
        sandbox.checkpoint("run.h5")
    };
    let expected = finished(&sandbox(), 0, 1);
    assert_eq!(expected.points.len(), 300);
    assert!(finished(&sandbox(), 0, 2) == expected && finished(&sandbox(), 5, 1) == expected);

    let sandbox = sandbox();
    start(&sandbox, 0, &job(20, 3)).finish().ok();
    for (ranks, after) in [(0, 80), (2, 170)] {
        let running = start(&sandbox, ranks, &job(280, 2));
        wait_for_calls(&sandbox, after);
        sandbox.write("hang", "");
        Running::send(pid(&sandbox, 0), libc::SIGKILL);
        wait_for_ranks_to_end(&sandbox, ranks, running);
        fs::remove_file(sandbox.path("hang")).unwrap();
    }
    assert!(finished(&sandbox, 0, 4) == expected);
}

#[test]
fn a_formula_gives_the_same_bits_in_place_and_on_ranks() {
    let sandbox = sandbox();
    let job = "sample --expr 'tanh(20*(x*y-z))' --var x=0:1 --var y=0:1 --var z=0:1 --deterministic --points 1000";
    sandbox.run(&format!("{job} --threads 1 --out one.h5")).ok();
    sandbox.mpirun(5, &format!("{job} --out five.h5")).ok();
    assert!(sandbox.checkpoint("one.h5") == sandbox.checkpoint("five.h5"));
}
