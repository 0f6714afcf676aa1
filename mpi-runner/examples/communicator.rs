//! A host code that owns MPI splits its ranks into two teams, and each team samples a function of its own.
//!
//! ```sh
//! cargo build -p sondage-runner --example communicator
//! mpirun -n 4 target/debug/examples/communicator
//! ```

use std::error::Error;
use std::sync::Arc;

use mpi::Threading;
use mpi::collective::SystemOperation;
use mpi::topology::Color;
use mpi::traits::{Communicator, CommunicatorCollectives};
use sondage_learners::{Learner, Learner1D};
use sondage_runner::{Goal, Runner, StopFlag, World, scalar};

/// The number of points that this rank ends up with.
fn sample(mut team: World, steepness: f64) -> Result<usize, Box<dyn Error>> {
    let function = Arc::new(scalar(move |x| (steepness * x).tanh()));
    if !team.is_root() {
        team.serve(&StopFlag::new(), || Ok(function));
        return Ok(0);
    }
    let mut learner = Learner1D::new(-1.0..=1.0, Default::default())?;
    let mut executor = team.executor(function, Some(1))?;
    // The ranks serve any number of runs.
    for points in [100, 1000] {
        Runner::new(Goal::Points(points)).with_stop(StopFlag::new()).run_on(&mut learner, &mut executor)?;
    }
    Ok(learner.data().len())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (universe, _) = mpi::initialize_with_threading(Threading::Funneled).ok_or("MPI is already initialised")?;
    let all = universe.world();
    let number = all.rank() % 2;
    let team = all.split_by_color(Color::with_value(number)).ok_or("this rank has no team")?;
    let points = sample(World::from_communicator(&team), 10.0 * f64::from(number + 1))?;

    // MPI is still the host's to use.
    let mut total = 0;
    all.all_reduce_into(&points, &mut total, SystemOperation::sum());
    if all.rank() == 0 {
        println!("{total} points in all");
    }
    Ok(())
}
