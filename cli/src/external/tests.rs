use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use sondage_runner::StopFlag;

use super::*;

fn inputs() -> [String; 1] {
    ["x".into()]
}

fn worker(script: &str) -> External {
    External::worker(script, &inputs()).unwrap()
}

fn command(template: &str) -> External {
    External::command(template, &inputs()).unwrap()
}

fn at(function: &External, x: f64) -> Result<f64, String> {
    within(function, x, 60_000)
}

fn within(function: &External, x: f64, milliseconds: u64) -> Result<f64, String> {
    let mut value = [f64::NAN];
    let context = Context::new().with_timeout(Duration::from_millis(milliseconds));
    function.evaluate(&[x], &mut value, &context).map(|()| value[0])
}

#[track_caller]
fn assert_fails(outcome: Result<f64, String>, parts: &[&str]) {
    let message = outcome.unwrap_err();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

/// Whether a process whose id is in `file` still runs.
fn any_alive(file: &Path) -> bool {
    let state = |pid| fs::read_to_string(format!("/proc/{pid}/stat"));
    fs::read_to_string(file).unwrap().split_whitespace().any(|pid| state(pid).is_ok_and(|stat| !stat.contains(") Z ")))
}

#[test]
fn inputs_arrive_exactly_and_a_probe_counts_the_values() {
    for function in [worker("cat"), command("echo {x}")] {
        for x in [0.1 + 0.2, -1e-300, 7.0, f64::MAX] {
            assert_eq!(at(&function, x), Ok(x));
        }
    }
    for function in [worker(r"while read x; do printf '%s, 2D0\r\n' $x; done"), command(r"printf 'log\n1\n{x} 2\n\n'")]
    {
        assert_eq!(function.probe(&[3.0], &Context::new()), Ok(vec![3.0, 2.0]));
        assert_fails(at(&function, 3.0), &["expected 1 values and found 2"]);
    }
}

#[test]
fn a_worker_lives_on_and_is_replaced_after_a_crash() {
    let function =
        worker("while read x; do [ $x = 0 ] && { echo no zeros >&2; exit 3; }; echo fine >&2; echo $$; done");
    let first = at(&function, 1.0).unwrap();
    assert_eq!(at(&function, 2.0), Ok(first));
    assert_eq!(
        at(&function, 0.0).unwrap_err(),
        "the worker exited with status 3 without an answer; its stderr ends with:\nno zeros"
    );
    assert_ne!(at(&function, 1.0).unwrap(), first);
    let once = worker("read x; echo $x");
    assert_eq!([1.0, 2.0, 3.0].map(|x| at(&once, x)), [Ok(1.0), Ok(2.0), Ok(3.0)]);
}

#[test]
fn failures_say_what_the_program_did() {
    assert_fails(at(&worker("./no-such-worker"), 1.0), &["status 127", "no-such-worker"]);
    assert_fails(at(&worker("while read x; do echo '****'; done"), 1.0), &["`****` instead of a line of values"]);
    assert_fails(at(&command("sh -c 'echo 1; echo why >&2; exit 4'"), 1.0), &["status 4", "ends with:\nwhy"]);
    assert_fails(at(&command("sh -c 'kill -KILL $$'"), 1.0), &["SIGKILL"]);
    assert_fails(at(&command("true"), 1.0), &["printed nothing"]);
    assert_fails(at(&command("echo E = {x}"), 1.0), &["`E = 1` last"]);
    assert_fails(within(&worker("cat | sort"), 1.0, 300), &["timed out after 300ms", "flush"]);
}

#[test]
fn remarks_and_banners_are_not_answers() {
    let scripts = [
        "echo 42; echo ready; while read x; do echo $x; done",
        "while printf 'x? '; read x; do echo '# 1'; echo; echo $x; echo done; done",
        "while read x; do echo working; sleep 0.05; echo $x; done",
    ];
    for script in scripts {
        let function = worker(script);
        assert_eq!([1.5, 2.0, 3.0].map(|x| at(&function, x)), [Ok(1.5), Ok(2.0), Ok(3.0)], "{script}");
    }
}

#[test]
fn an_extra_answer_never_goes_to_another_point() {
    for pause in ["", "sleep 0.1;"] {
        let function = worker(&format!("while read x; do echo $x; [ $x = 3 ] && {{ {pause} echo $x; }}; done"));
        let outcomes: Vec<_> = (1..9).map(|x| (f64::from(x), at(&function, x.into()))).collect();
        assert!(outcomes.iter().all(|(x, outcome)| outcome.as_ref().map_or(true, |value| value == x)), "{outcomes:?}");
        assert_eq!(outcomes.iter().filter(|(_, outcome)| outcome.is_err()).count(), 1);
        assert_fails(at(&function, 3.0), &["after its answer"]);
    }
}

#[test]
fn full_pipes_block_nobody() {
    let flood = "yes '# chatter' | head -n 40000; yes oops | head -n 40000 >&2";
    assert_eq!(at(&worker(&format!("{flood}; while read x; do {flood}; echo $x; done")), 2.0), Ok(2.0));
    assert_eq!(at(&command(&format!("sh -c \"{flood}; echo {{x}}\"")), 2.0), Ok(2.0));
    assert!(at(&command(&format!("sh -c \"{flood}; exit 1\"")), 2.0).unwrap_err().len() < 2300);
    assert_fails(within(&command("yes"), 1.0, 100), &["timed out"]);
    let wide = vec![0.1 + 0.2; 20_000];
    assert_eq!(worker("cat").probe(&wide, &Context::new()), Ok(wide));
}

#[test]
fn a_stop_ends_children_that_ignore_signals_or_leave_the_group() {
    let folder = tempfile::tempdir().unwrap();
    let (pids, script) = (folder.path().join("pids"), folder.path().join("hang"));
    let text = format!(
        "trap '' TERM; sleep 100 & a=$!; setsid sleep 100 & echo $$ $a $! > {0}.new; mv {0}.new {0}; wait",
        pids.display()
    );
    fs::write(&script, text).unwrap();
    for start in [worker, command] {
        let (function, stop) = (start(&format!("sh {}", script.display())), StopFlag::new());
        std::thread::scope(|scope| {
            let evaluation = scope.spawn(|| function.probe(&[1.0], &Context::new().with_stop(stop.clone())));
            while !pids.exists() {
                std::thread::sleep(Duration::from_millis(10));
            }
            assert!(any_alive(&pids));
            stop.raise();
            assert!(evaluation.join().unwrap().unwrap_err().contains("stopped"));
        });
        drop(function);
        assert_all_end(&pids);
        fs::remove_file(&pids).unwrap();
    }
}

#[track_caller]
fn assert_all_end(pids: &Path) {
    let start = Instant::now();
    while any_alive(pids) {
        assert!(start.elapsed() < Duration::from_secs(20), "a process was left behind");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn what_a_command_leaves_running_neither_delays_it_nor_stays() {
    let folder = tempfile::tempdir().unwrap();
    let pids = folder.path().join("pids");
    let function = command(&format!("sh -c 'sleep 100 & echo $! > {}; printf {{x}}'", pids.display()));
    assert_eq!(at(&function, 5.0), Ok(5.0));
    assert_all_end(&pids);
}

#[test]
fn a_worker_may_finish_its_files_at_the_end() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("last");
    assert_eq!(at(&worker(&format!("cat; echo $SONDAGE_INPUTS > {}", file.display())), 1.0), Ok(1.0));
    assert_eq!(fs::read_to_string(file).unwrap(), "x\n");
}

#[test]
fn a_library_is_called_with_batches_and_only_the_bad_point_fails() {
    let folder = tempfile::tempdir().unwrap();
    let (source, file) = (folder.path().join("f.c"), folder.path().join("f.so"));
    let code = "#include <stddef.h>
        const int f_outputs = 2;
        int f(size_t count, size_t inputs, const double *x, size_t outputs, double *y) {
            for (size_t i = 0; i < count; i++) {
                if (x[i * inputs] < 0) return 7;
                y[i * outputs] = 2 * x[i * inputs];
                y[i * outputs + 1] = count;
            }
            return 0;
        }";
    fs::write(&source, code).unwrap();
    assert!(Command::new("cc").args(["-shared", "-fPIC", "-o"]).args([&file, &source]).status().unwrap().success());
    let load = |symbol: &str| External::library(&format!("{}{symbol}", file.display()), &inputs());
    let function = load(":f").unwrap();
    assert_eq!(function.probe(&[4.0], &Context::new()), Ok(vec![8.0, 1.0]));
    assert_fails(at(&function, 1.0), &["`f_outputs` is 2"]);

    let mut task = Task::new(1, 2, &[1.0, 2.0]);
    function.evaluate_batch(&mut task, &Context::new());
    assert_eq!(task.values(), [2.0, 2.0, 4.0, 2.0]);
    let mut task = Task::new(1, 2, &[1.0, -1.0, 3.0]);
    function.evaluate_batch(&mut task, &Context::new());
    assert_eq!(task.failures().collect::<Vec<_>>(), [(1, "`f` returned 7 instead of 0")]);
    assert_eq!([task.values()[0], task.values()[4]], [2.0, 6.0]);

    assert!(matches!(load(":g"), Err(ExternalError::NoSymbol { .. })));
    assert!(matches!(load("x:f"), Err(ExternalError::Load { .. })));
    assert!(matches!(load(""), Err(ExternalError::LibraryForm { .. })));
}
