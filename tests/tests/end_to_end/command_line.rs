//! Mistakes, help, job files and progress.

use sondage_tests::{Running, Sandbox, binary};

#[test]
fn bad_input_names_its_cause_and_leaves_no_file() {
    let here = Sandbox::new();
    let nine: String = (1..=9).map(|axis| format!(" --var x{axis}=0:1")).collect();
    let cases = [
        ("sample --expr 'x + * 2' --var x=0:1 --points 9", "position 5"),
        ("sample --expr x --var x=0:1", "give a goal"),
        ("sample --var x=0:1 --points 9", "exactly one of --expr"),
        ("sample --expr x --worker cat --var x=0:1 --points 9", "exactly one of --expr"),
        ("sample --expr x --points 9", "--var"),
        ("sample --expr x --var x=1:0 --points 9", "lower bound"),
        ("sample --expr x --var x=0:1:log --points 9", "positive bounds"),
        ("sample --expr x --var x=0:inf --points 9", "finite"),
        ("sample --expr x --var x=0:1 --var x=0:2 --points 9", "called \"x\""),
        ("sample --expr x --var x=0:1 --points 0", "whole number from 1"),
        ("sample --expr x --var x=0:1 --points 9 --threads 1e9", "from 1 to 4096"),
        ("sample --expr x --var x=0:1 --points 9 --loss surface", "arc-length"),
        ("sample --expr x --var x=0:1 --points 9 --rtol 0.1", "no meaning for sample"),
        ("sample --expr x --var x=0:1 --points 9 --outputs a,b", "--outputs names 2"),
        (&format!("sample --expr x1 {nine} --points 9"), "at most 8"),
        ("integrate --expr x --var x=0:1 --var y=0:1", "exactly one --var"),
        ("average --expr seed --expr seed --points 9", "--store"),
        ("sweep --expr x --table absent.csv", "absent.csv"),
        ("center --expr x1", "--start"),
    ];
    for (arguments, cause) in cases {
        here.run(&format!("{arguments} --out f.h5")).expect_status(2).expect_message(&[cause]);
    }
    assert_eq!(std::fs::read_dir(here.path("")).unwrap().count(), 0);
}

#[test]
fn under_mpirun_a_mistake_is_said_once() {
    let here = Sandbox::new();
    for (arguments, cause) in [("--expr 'x +' --points 9", "position 4"), ("--expr x --poinst 9", "'--poinst'")] {
        let outcome = here.mpirun(3, &format!("sample --var x=0:1 {arguments}")).expect_status(2);
        assert_eq!(outcome.stderr.matches("sondage: error").count(), 1, "{outcome:?}");
        outcome.expect_message(&[cause]);
    }
}

#[test]
fn every_command_has_examples_and_is_completed() {
    let here = Sandbox::new();
    let script = here.run("completions bash").ok().stdout;
    for command in
        ["sample", "integrate", "average", "sweep", "center", "run", "info", "export", "interpolate", "plot", "watch"]
    {
        let help = here.run(&format!("{command} --help")).ok().stdout;
        assert!(help.split_once("Example").unwrap().1.contains(&format!("sondage {command} ")), "{help}");
        assert!(script.contains(&format!("sondage,{command})")), "{command}");
    }
    here.write("complete.bash", script);
    Running::start(here.program("bash").args(["-n", "complete.bash"])).finish().ok();
}

#[test]
fn flags_override_a_job_file_and_a_wrong_key_gets_its_line() {
    let here = Sandbox::new();
    let job = "task = 'sample'\r\nexpr = 'x*y'\r\nvar = ['x=0:1', 'y=0:1']\r\npoints = 50\r\n";
    here.write("job.toml", format!("\u{feff}{job}"));
    here.run("run job.toml --points 70 --var x=5:6 --out f.h5").ok();
    let points = here.checkpoint("f.h5").points;
    assert!(points.len() == 70 && points.iter().all(|p| p[0] >= 5.0 && p[1] <= 1.0));
    here.write("job.toml", format!("{job}keep-goign = true\n"));
    here.run("run job.toml").expect_status(2).expect_message(&["job.toml: line 5", "`keep-going`"]);
}

#[test]
fn progress_is_a_bar_on_a_terminal_and_plain_lines_in_a_log() {
    let here = Sandbox::new();
    let job = "sample --command 'sh -c \"sleep 0.05; echo {x}\"' --var x=0:1 --points 9999";
    let log = here.mpirun(2, &format!("{job} --time 5s --json")).ok();
    assert_eq!(log.json()["stop"], "time");
    assert!((1..=3).contains(&log.stderr.lines().count()) && !log.stderr.contains(['\r', '\x1b']), "{log:?}");
    log.expect_message(&["/9,999 points", "/s", "left"]);
    let words = [vec![binary().display().to_string()], shlex::split(&format!("{job} --time 1s")).unwrap()].concat();
    let terminal = format!("import os, pty\nos.environ['TERM'] = 'xterm'\npty.spawn({words:?})");
    let screen = here.python(&terminal).stdout;
    assert!(screen.contains("/9,999 points") && screen.contains('░'), "{screen:?}");
}
