//! A program's first answer tells how many values it gives. Waiting for it must cost no slot and no evaluation.

use std::fs;

use sondage_tests::Sandbox;

/// A sandbox with `f.sh X`, which logs X in `calls`, runs `body`, and prints two values.
fn with_script(body: &str) -> Sandbox {
    let here = Sandbox::new();
    here.write("f.sh", format!("echo $1 >> calls\n{body}\necho $1 7\n"));
    here
}

const RUN: &str = "sample --command 'sh f.sh {x}' --var x=0:1 --out f.h5 --json";

fn calls(here: &Sandbox) -> Vec<String> {
    fs::read_to_string(here.path("calls")).unwrap().lines().map(String::from).collect()
}

#[test]
fn all_slots_start_at_once_and_no_point_is_evaluated_twice() {
    for (ranks, flags) in [(0, "--threads 4"), (2, "--threads 2"), (2, "--threads 2 --deterministic")] {
        // Nobody answers until four have been called.
        let here = with_script("until [ $(wc -l < calls) -ge 4 ]; do sleep 0.01; done");
        let summary = here.start(ranks, &format!("{RUN} --points 12 {flags}")).finish().ok().json();
        assert_eq!((&summary["evaluated"], calls(&here).len()), (&12.into(), 12), "{flags}");
        let file = here.checkpoint("f.h5");
        assert!(file.points.iter().zip(&file.values).all(|(point, value)| *value == [point[0], 7.0]), "{file:?}");
    }
}

#[test]
fn a_failing_first_point_gets_just_its_tries() {
    for threads in [1, 3] {
        let here = with_script("[ $1 != 0 ] || { echo singular >&2; exit 3; }");
        let outcome = here.run(&format!("{RUN} --points 10 --keep-going --retries 2 --threads {threads}")).ok();
        assert_eq!(outcome.expect_message(&["x = 0.0", "singular"]).json()["failed"], 1);
        assert_eq!(calls(&here).iter().filter(|x| *x == "0").count(), 3);
        assert!(here.checkpoint("f.h5").values.iter().all(|value| value.len() == 2));
    }
}

#[test]
fn a_hung_first_point_holds_up_no_other() {
    let here = with_script("[ $1 != 0 ] || sleep 600");
    let summary = here.run(&format!("{RUN} --points 20 --threads 2 --time 3s")).ok().json();
    assert!(summary["stop"] == "time" && here.checkpoint("f.h5").points.len() > 2, "{summary}");
}

#[test]
fn a_run_without_an_answer_leaves_a_file_that_takes_any_number_of_values() {
    for (body, flags, status) in [("exit 1", "", 1), ("sleep 600", "--time 0.5s", 0)] {
        let here = with_script(body);
        here.run(&format!("{RUN} --points 5 {flags}")).expect_status(status);
        assert_eq!(here.run("info f.h5 --json").ok().json()["points"], 0);
        here.write("f.sh", "echo 1 2 3");
        here.run(&format!("{RUN} --points 5")).ok();
        assert_eq!(here.checkpoint("f.h5").values, [[1.0, 2.0, 3.0]; 5]);
    }
}

#[test]
fn an_answer_after_many_failures_is_kept() {
    let here = with_script("[ $1 -ge 300 ] || exit 1");
    here.write("rows.csv", (0..310).fold("x\n".to_owned(), |rows, x| format!("{rows}{x}\n")));
    let sweep = "sweep --command 'sh f.sh {x}' --table rows.csv --keep-going --json";
    for (ranks, flags) in [(0, "--threads 1 --out 0.h5"), (2, "--deterministic --out 1.h5"), (0, "--out staged.h5")] {
        here.run(&format!("{sweep} --points 20 --out staged.h5"));
        let summary = here.start(ranks, &format!("{sweep} {flags}")).finish().ok().json();
        assert_eq!((&summary["points"], &summary["failed"]), (&310.into(), &300.into()), "{flags}");
    }
    assert!(here.checkpoint("staged.h5").values.contains(&vec![309.0, 7.0]));
}
