//! One program for threads and for MPI: it samples a function that costs 1 ms of CPU, and prints its throughput.
//!
//! ```sh
//! cargo build --release -p sondage-runner --example ranks
//! mpirun -n 2 target/release/examples/ranks ranks.h5 20000
//! ```

use std::error::Error;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use sondage_learners::Learner1D;
use sondage_runner::{Checkpoint, Function, Goal, Runner, StopFlag, World, scalar};

mod support;

const COST: Duration = Duration::from_millis(1);

fn model(x: f64) -> f64 {
    let done = support::thread_cpu_time() + COST;
    while support::thread_cpu_time() < done {}
    x + 1e-4 / (1e-4 + x * x)
}

fn lead(mut world: World, function: Arc<dyn Function>) -> Result<(), Box<dyn Error>> {
    let [_, file, points] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: ranks FILE.h5 POINTS".into());
    };
    let mut learner = Learner1D::new(-1.0..=1.0, Default::default())?;
    let runner = Runner::new(Goal::Points(points.parse()?)).with_checkpoint(Checkpoint::open(file)?);
    let report = runner.run_on(&mut learner, &mut world.executor(function, None)?)?;

    let progress = report.progress;
    let rate = progress.evaluated as f64 / progress.elapsed.as_secs_f64();
    let share = rate * COST.as_secs_f64() / progress.slots as f64;
    println!(
        "{} ranks, {} slots: {rate:.0} points a second, {:.1}% of the ideal",
        report.ranks,
        progress.slots,
        100.0 * share
    );
    Ok(())
}

fn main() -> ExitCode {
    let function = Arc::new(scalar(model));
    let outcome = match World::join() {
        Ok(world) if world.is_root() => lead(world, function),
        Ok(world) => {
            world.serve(&StopFlag::new(), || Ok(function));
            Ok(())
        }
        Err(error) if error.is_root() => Err(error.into()),
        Err(_) => Ok(()),
    };
    outcome.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
