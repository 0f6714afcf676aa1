//! Throughput on two ranks beside adaptive with mpi4py.
//!
//! Both sides sample the same cheap function under the same loss and report the time of their run, without the start
//! of MPI or Python. Ours is the command line, with its checkpoint; the peer saves nothing.

use std::ffi::OsStr;
use std::fs;
use std::process::Command;

use serde_json::Value;

use super::{Bench, Outcome, json_output};

const NAME: &str = "mpi-throughput";
const POINTS: u64 = 20_000;
const ROUNDS: usize = 3;

/// Measures the wanted rows of this family.
pub fn compare(bench: &mut Bench) -> Outcome<()> {
    if !bench.wants(NAME) {
        return Ok(());
    }
    let (binary, file) = (bench.path("target/release/sondage"), bench.scratch("throughput.h5"));
    if !binary.exists() {
        return Err(format!("{NAME} needs {}; run `cargo build --release`", binary.display()).into());
    }
    let mut ours = on_two_ranks(&binary);
    ours.args(["sample", "--expr", "x + 1e-4 / (1e-4 + x^2)", "--var", "x=-1:1", "--loss", "arc-length"]);
    ours.args(["--json", "--quiet", "--points", &POINTS.to_string(), "--out"]).arg(&file);
    let mut peer = on_two_ranks(bench.interpreter());
    peer.args(["-m", "mpi4py.futures"]).arg(bench.path("benches/peers/throughput.py")).arg(POINTS.to_string());

    let (mut ours_seconds, mut peer_seconds) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..ROUNDS {
        if file.exists() {
            fs::remove_file(&file)?;
        }
        let (our_summary, peer_summary) = (json_output(&mut ours)?, json_output(&mut peer)?);
        if our_summary["ranks"] != 2 || our_summary["evaluated"] != POINTS {
            return Err(format!("{NAME}: not a fresh run on two ranks: {our_summary}").into());
        }
        // The points depend on the order of the results, but samples of the same quality have about the same loss.
        if !(0.25..=4.0).contains(&(number(&our_summary, "loss")? / number(&peer_summary, "loss")?)) {
            return Err(format!("{NAME}: the losses disagree: {our_summary} and {peer_summary}").into());
        }
        ours_seconds = ours_seconds.min(number(&our_summary, "seconds")? / number(&our_summary, "points")?);
        peer_seconds = peer_seconds.min(number(&peer_summary, "seconds")? / number(&peer_summary, "points")?);
    }
    bench.record(NAME, "adaptive with mpi4py", ours_seconds, peer_seconds);
    Ok(())
}

fn on_two_ranks(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("mpirun");
    command.args(["-n", "2"]).arg(program).env("OMP_NUM_THREADS", "1").envs([
        ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
        ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
        ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
        // Both ranks are on this machine.
        ("OMPI_MCA_pml", "ob1"),
        ("OMPI_MCA_btl", "^tcp,openib,uct,ofi"),
        ("OMPI_MCA_oob_tcp_if_include", "127.0.0.0/8"),
    ]);
    command
}

fn number(summary: &Value, key: &str) -> Outcome<f64> {
    Ok(summary[key].as_f64().ok_or_else(|| format!("{NAME}: no number `{key}` in {summary}"))?)
}
