//! Programs and libraries as the function: with every command, when they fail, and under MPI.

use std::fs;

use sondage_tests::{Running, Sandbox, project, wait_until};

/// The sum of the squares of the inputs, and whether it is below 1 if built with -DORACLE, as all three kinds.
const SQUARES: &str = r#"
#include <stdio.h>
#include <stdlib.h>
#ifdef ORACLE
#define VALUE(sum) ((sum) < 1)
#else
#define VALUE(sum) (sum)
#endif
int f(size_t count, size_t inputs, const double *x, size_t outputs, double *y) {
    for (size_t row = 0; row < count; row++) {
        double sum = 0;
        for (size_t input = 0; input < inputs; input++, x++) sum += *x * *x;
        y[row * outputs] = VALUE(sum);
    }
    return 0;
}
int main(int count, char **words) {
    double x[9], y;
    char line[999], *at, *end;
    for (int word = 1; word < count; word++) x[word - 1] = atof(words[word]);
    if (count > 1) return f(1, count - 1, x, 1, &y), printf("log\n%.17g\n", y), 0;
    while ((at = fgets(line, sizeof line, stdin))) {
        for (count = 0; x[count] = strtod(at, &end), end != at; at = end) count++;
        f(1, count, x, 1, &y), printf("%.17g\n", y), fflush(stdout);
    }
}
"#;

/// Prints its argument times the number of its ranks.
const MPI_PROGRAM: &str = r#"
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
int main(int count, char **words) {
    int rank;
    double x = atof(words[1]), sum;
    MPI_Init(&count, &words);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Reduce(&x, &sum, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0) printf("%.17g\n", sum);
    return MPI_Finalize();
}
"#;

/// Adds its own id and those of two children to `pids`, and hangs. One child leaves the group, and none heeds SIGTERM.
/// It prints first: once the run is killed, SIGPIPE would end it and orphan that child, which is then out of reach.
const HANG: &str = "trap '' TERM; sleep 600 & a=$!; setsid sleep 600 & echo stuck >&2; echo $$ $a $! >> pids; wait";

fn shell(sandbox: &Sandbox, command: &str) {
    Running::start(sandbox.program("sh").args(["-ec", command])).finish().ok();
}

fn pids(sandbox: &Sandbox) -> Vec<String> {
    fs::read_to_string(sandbox.path("pids")).unwrap_or_default().split_whitespace().map(String::from).collect()
}

#[track_caller]
fn assert_none_left(sandbox: &Sandbox) {
    let is_alive =
        |pid: &String| fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z "));
    assert!(!pids(sandbox).is_empty());
    wait_until("all children are gone", || !pids(sandbox).iter().any(is_alive));
}

#[test]
fn each_kind_gives_what_the_formula_gives_with_every_command() {
    let sandbox = Sandbox::new();
    sandbox.write("f.c", SQUARES);
    sandbox.write("rows.csv", "a,b\n0.1,1e-7\n3,-4\n");
    shell(
        &sandbox,
        "cc='cc -ffp-contract=off f.c'; $cc -o sum; $cc -shared -fPIC -o sum.so
         $cc -DORACLE -o oracle; $cc -DORACLE -shared -fPIC -o oracle.so",
    );
    let jobs = [
        (
            "sample --var x=-1:2 --var y=1:9:log --param k=1,2 --param c=3 --points 40",
            "sum",
            "x*x+y*y+k*k+c*c",
            "{x} {y} {k} {c}",
        ),
        ("integrate --var x=0:3 --rtol 1e-6", "sum", "x*x", "{x}"),
        ("average --points 20", "sum", "seed*seed", "{seed}"),
        ("average --var x=0:1 --points 60", "sum", "seed*seed+x*x", "{seed} {x}"),
        ("sweep --table rows.csv", "sum", "a*a+b*b", "{a} {b}"),
        ("center --start 0.1,0 --points 400", "oracle", "x1*x1+x2*x2<1", "{x1} {x2}"),
    ];
    for (job, program, formula, arguments) in jobs {
        let result = |function: String| {
            sandbox.run(&format!("{job} {function} --deterministic --in-flight 4 --threads 2 --out f.h5")).ok();
            let points = sandbox.run("export f.h5 --out -").ok().stdout;
            fs::remove_file(sandbox.path("f.h5")).unwrap();
            points
        };
        let truth = result(format!("--expr '{formula}'"));
        for function in [
            format!("--worker ./{program}"),
            format!("--command './{program} {arguments}'"),
            format!("--lib {program}.so:f"),
        ] {
            assert_eq!(result(function.clone()), truth, "{job} {function}");
        }
    }
}

#[test]
fn the_examples_run_as_their_first_lines_say() {
    let sandbox = Sandbox::new();
    let mut printed = String::new();
    for name in ["ring.py", "planck.f90", "resonance.c"] {
        let source = fs::read_to_string(project("data/functions").join(name)).unwrap();
        sandbox.write(name, &source);
        for line in source.lines().map(|line| line.trim_start_matches([' ', '*', '!'])) {
            match line.split_once(' ') {
                Some(("cc" | "gfortran", _)) => shell(&sandbox, line),
                Some(("sondage", arguments)) => printed += &sandbox.run(arguments).ok().stdout,
                _ => {}
            }
        }
    }
    // pi^4 / 15
    assert!(printed.contains("6.4939394"), "{printed}");
    let ring = sandbox.checkpoint("ring.h5");
    assert!(ring.points.iter().zip(&ring.values).any(|(point, value)| value[0] - point[0] > 0.99));
    let resonance = sandbox.checkpoint("resonance.h5");
    for (point, value) in resonance.points.iter().zip(&resonance.values) {
        assert!((value[1].sin() - value[0] * point[0] * point[1]).abs() < 1e-12);
    }
}

#[test]
fn a_crash_ends_the_run_or_is_retried_or_is_kept_with_its_stderr() {
    let sandbox = Sandbox::new();
    sandbox.write("rows.csv", "x\n1\n2\n3\n4\n");
    sandbox.write(
        "w.sh",
        "while read x; do [ $x = 3 ] && mkdir $1 && { echo no convergence >&2; kill -KILL $$; }; echo $x; done",
    );
    let sweep = |flags: &str| sandbox.run(&format!("sweep --table rows.csv --in-flight 1 --json {flags}"));
    sweep("--worker 'sh w.sh a'").expect_status(1).expect_message(&["no convergence"]);
    assert_eq!(sweep("--worker 'sh w.sh b' --retries 1 --out b.h5").ok().json()["failed"], 0);
    assert_eq!(sandbox.checkpoint("b.h5").values, [[1.0], [2.0], [3.0], [4.0]]);
    assert_eq!(sweep("--worker 'sh w.sh c' --keep-going --out c.h5").ok().json()["failed"], 1);
    let failure = &sandbox.run("info c.h5 --json").ok().json()["failures"][0];
    assert!(failure["point"][0] == 3.0 && failure["message"].as_str().unwrap().contains("no convergence"), "{failure}");
    assert!(sandbox.run("info c.h5").ok().stdout.contains("failed at x = 3"));
}

#[test]
fn a_bad_function_is_refused_before_the_run() {
    let sandbox = Sandbox::new();
    let refusals = [
        ("--command 'echo {y}'", "has {y}"),
        ("--command './none {x}'", "./none"),
        ("--lib none.so:f", "cannot load"),
        ("--worker ''", "empty"),
    ];
    for (function, message) in refusals {
        sandbox.run(&format!("sample --var x=0:1 --points 5 {function}")).expect_status(2).expect_message(&[message]);
    }
}

#[test]
fn a_worker_that_never_flushes_gets_a_hint_with_or_without_a_timeout() {
    let sandbox = Sandbox::new();
    let sample = "sample --worker 'cat | sort' --var x=0:1 --points 5";
    sandbox.run(&format!("{sample} --timeout 0.3s")).expect_status(1).expect_message(&["timed out", "flush"]);
    sandbox.run(&format!("{sample} --time 7s")).ok().expect_message(&["hint", "flush=True"]);
}

#[test]
fn a_hung_program_is_ended_with_its_children_at_the_timeout() {
    for flag in ["--worker", "--command"] {
        let sandbox = Sandbox::new();
        sandbox.write("hang.sh", HANG);
        let outcome = sandbox.run(&format!("sample {flag} 'sh hang.sh' --var x=0:1 --points 5 --timeout 2s"));
        outcome.expect_status(1).expect_message(&["timed out", "stuck"]);
        assert_none_left(&sandbox);
    }
}

#[test]
fn nothing_is_left_behind_whatever_signal_ends_the_run() {
    let cases = [
        (0, "--worker", libc::SIGKILL),
        (0, "--command", libc::SIGKILL),
        (0, "--worker", libc::SIGINT),
        (2, "--command", libc::SIGTERM),
    ];
    for (ranks, flag, signal) in cases {
        let sandbox = Sandbox::new();
        sandbox.write("hang.sh", HANG);
        let running =
            sandbox.start(ranks, &format!("sample {flag} 'sh hang.sh' --outputs y --var x=0:1 --points 9 --threads 2"));
        wait_until("two programs hang", || pids(&sandbox).len() >= 6);
        running.signal(signal);
        assert_ne!(running.finish().status, 0);
        assert_none_left(&sandbox);
    }
}

#[test]
fn programs_may_use_mpi_themselves_under_mpirun() {
    let sandbox = Sandbox::new();
    sandbox.write("sum.c", MPI_PROGRAM);
    sandbox.write("rows.csv", "x\n1\n2\n3\n");
    shell(&sandbox, "mpicc sum.c -o sum");
    let functions = [
        ("--command './sum {x}'", 1.0),
        ("--command 'mpirun -n 2 ./sum {x}'", 2.0),
        ("--worker 'while read x; do ./sum $x < /dev/null; done'", 1.0),
    ];
    for (number, (function, ranks)) in functions.into_iter().enumerate() {
        sandbox.mpirun(2, &format!("sweep --table rows.csv {function} --outputs y --threads 1 --out {number}.h5")).ok();
        let result = sandbox.checkpoint(&format!("{number}.h5"));
        assert_eq!(result.points.len(), 3);
        assert!(
            result.points.iter().zip(&result.values).all(|(point, value)| value[0] == ranks * point[0]),
            "{result:?}"
        );
    }
}

#[test]
fn the_ranks_of_a_nested_mpirun_do_not_outlive_a_kill() {
    let sandbox = Sandbox::new();
    sandbox.write("hang.sh", HANG);
    let running = sandbox.start(0, "sample --command 'mpirun -n 2 sh hang.sh' --var x=0:1 --points 9 --threads 1");
    wait_until("both ranks hang", || pids(&sandbox).len() >= 6);
    running.signal(libc::SIGKILL);
    assert_none_left(&sandbox);
}

#[test]
fn a_library_can_neither_spoil_the_summary_nor_feign_success() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.c",
        r#"#include <stdio.h>
        #include <stdlib.h>
        int f(size_t count, size_t inputs, const double *x, size_t outputs, double *y) {
            for (size_t i = 0; i < count; i++) if (puts("hello"), (y[i] = x[i]) > 5) exit(0);
            return 0;
        }"#,
    );
    shell(&sandbox, "cc -shared -fPIC f.c -o f.so");
    let chatty = sandbox.run("sample --lib f.so:f --var x=0:1 --points 9 --json").ok();
    assert_eq!(chatty.expect_message(&["hello"]).json()["points"], 9);
    sandbox.run("sample --lib f.so:f --var x=0:9 --points 9").expect_status(1).expect_message(&["exit or STOP"]);
}
