//! Kills, signals and errors on real ranks.

mod determinism;
mod files;
mod kills;
mod ranks;
mod signals;

use std::fs;

use sondage_tests::{Running, Sandbox, binary, wait_until};

/// Sampling with [`MODEL`] as the function. Add a goal.
const JOB: &str = "sample --worker 'sh model.sh' --var x=0:1 --var y=0:1 --out run.h5 --json --quiet";

/// Gives its first input after 2 ms, and notes each call and its rank. It hangs while the file `hang` exists.
const MODEL: &str = r#"
while read -r x y; do
    echo "$x $y ${RANK:-0}" >> calls
    while [ -e hang ]; do : > "hung-${RANK:-0}"; sleep 0.05; done
    sleep 0.002
    echo "$x"
done
"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("model.sh", MODEL);
    sandbox.write("calls", "");
    sandbox
}

/// Starts a job whose ranks, and their programs, have their number in `RANK` and their process id in `pid-RANK`.
fn start(sandbox: &Sandbox, ranks: usize, arguments: &str) -> Running {
    (0..ranks.max(1)).for_each(|rank| drop(fs::remove_file(sandbox.path(&format!("pid-{rank}")))));
    let script = r#"export RANK=${OMPI_COMM_WORLD_RANK:-0}; echo $$ > "pid-$RANK"; exec "$0""#;
    start_script(sandbox, ranks, &format!("{script} {arguments}"))
}

/// Runs a shell script on each rank, with the binary as `$0`.
fn start_script(sandbox: &Sandbox, ranks: usize, script: &str) -> Running {
    let mut command = sandbox.program(if ranks == 0 { "sh" } else { "mpirun" });
    if ranks > 0 {
        command.args(["-n", &ranks.to_string(), "sh"]);
    }
    Running::start(command.args(["-c", script]).arg(binary()))
}

fn pid(sandbox: &Sandbox, rank: usize) -> i32 {
    let read = || fs::read_to_string(sandbox.path(&format!("pid-{rank}"))).ok()?.trim().parse().ok();
    wait_until("the rank starts", || read().is_some());
    read().unwrap()
}

/// After a kill. It does not wait for `mpirun`, whose own exit is not what is tested.
fn wait_for_ranks_to_end(sandbox: &Sandbox, ranks: usize, _job: Running) {
    for rank in 0..ranks.max(1) {
        let stat = format!("/proc/{}/stat", pid(sandbox, rank));
        wait_until("the rank ends", || fs::read_to_string(&stat).ok().is_none_or(|stat| stat.contains(") Z ")));
    }
}

/// The point and the rank of each call of the model so far.
fn calls(sandbox: &Sandbox) -> Vec<([u64; 2], usize)> {
    let parse = |line: &str| {
        let mut words = line.split(' ').map(|word| word.parse::<f64>().ok());
        let (x, y, rank) = (words.next()??, words.next()??, words.next()??);
        Some(([x.to_bits(), y.to_bits()], rank as usize))
    };
    String::from_utf8_lossy(&sandbox.read("calls")).lines().filter_map(parse).collect()
}

fn wait_for_calls(sandbox: &Sandbox, count: usize) {
    wait_until("the model is called", || calls(sandbox).len() >= count);
}

/// The files of the checkpoint `run.h5`.
fn checkpoint_files(sandbox: &Sandbox) -> Vec<String> {
    let names = fs::read_dir(sandbox.path("")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.starts_with("run.h5")).collect()
}

/// The rows of the checkpoint and its journal, as sondage reads them.
fn stored_rows(sandbox: &Sandbox) -> Vec<Vec<f64>> {
    let _ = fs::remove_file(sandbox.path("rows.csv"));
    sandbox.run("export run.h5 --out rows.csv").ok();
    let text = String::from_utf8(sandbox.read("rows.csv")).unwrap();
    text.lines().skip(1).map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}
