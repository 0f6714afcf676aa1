//! Finds how many values the function gives, which the learner must know before it starts.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use sondage_learners::{Batch, Learner, Samples, SequenceLearner};
use sondage_runner::{Checkpoint, Context, Function, Goal, Pool, RunError, Stop};

use super::{Outcome, Run, goal};
use crate::error::{Error, Result};
use crate::function::UserFunction;
use crate::messages::warn;
use crate::model::Problem;
use crate::table::{Columns, Table};

/// With `--keep-going`, the points tried for a first result. If all fail, the function is taken to give one value.
const PROBES: usize = 8;
/// The worker-seconds that counting may leave idle before the user hears how to avoid it.
const IDLE_SECONDS: f64 = 30.0;

pub(super) enum Outputs {
    Known {
        names: Vec<String>,
        /// The rows of `--import`.
        imported: Option<Samples>,
        /// A point that was evaluated to count its values, and those.
        first: Option<(Vec<f64>, Vec<f64>)>,
    },
    /// The run ended before the function gave a value.
    Stopped(Box<Outcome>),
}

/// Takes the count from the flags, the checkpoint or the imported table, or else from `trial`'s first point.
pub(super) fn find(
    run: &Run,
    trial: &mut dyn Learner,
    checkpoint: Option<&Checkpoint>,
    slots: usize,
) -> Result<Outputs> {
    let (problem, flags) = (run.problem, &run.problem.job.flags);
    let stored = checkpoint.and_then(Checkpoint::stored).map(|snapshot| snapshot.data.output_names());
    let mut count = problem.declared_outputs().or(stored.map(<[String]>::len));
    let imported = flags.import.as_ref().map(|path| import(problem, path, count)).transpose()?;
    count = count.or(imported.as_ref().map(Samples::outputs));
    let mut first = None;
    if count.is_none() {
        match probe(run, trial, slots)? {
            Ok(found) => first = found,
            Err(outcome) => return Ok(Outputs::Stopped(outcome)),
        }
    }
    let count = count.or(first.as_ref().map(|(_, value)| value.len())).unwrap_or(flags.store.len() + 1);
    Ok(Outputs::Known { names: problem.output_names(count)?, imported, first })
}

fn import(problem: &Problem, path: &Path, count: Option<usize>) -> Result<Samples> {
    let inputs = problem.columns();
    let outputs = count.map(|count| problem.output_names(count)).transpose()?.unwrap_or_default();
    let table = Table::read(path, Columns::Results { inputs: &inputs, outputs: &outputs }).map_err(Error::input)?;
    let mut samples = Samples::new(inputs.clone(), table.names[inputs.len()..].to_vec());
    for row in table.rows() {
        let (point, value) = row.split_at(inputs.len());
        samples.push(point, value).map_err(Error::input)?;
    }
    Ok(samples)
}

type Evaluation = (Vec<f64>, Vec<f64>);

/// Evaluates the first point in a run of its own, so that retries, timeouts, the clock and signals hold for it too.
fn probe(
    run: &Run,
    trial: &mut dyn Learner,
    slots: usize,
) -> Result<std::result::Result<Option<Evaluation>, Box<Outcome>>> {
    let (job, mut batch) = (run.problem.job, Batch::new());
    trial.peek(if job.flags.keep_going { PROBES } else { 1 }, &mut batch);
    if batch.is_empty() {
        return Ok(Ok(None));
    }
    let probe = Arc::new(Probe { function: run.function.clone(), found: OnceLock::new() });
    let seen = Arc::clone(&probe);
    let mut goals = vec![Goal::when(move |_| seen.found.get().is_some())];
    goals.extend(goal::deadline(job, run.launched).map(Goal::Until));
    let mut points = SequenceLearner::new(run.problem.columns(), batch.points().to_vec(), 1)?;
    let runner = run.runner(Goal::Any(goals)).with_in_flight(1).with_keep_going(job.flags.keep_going);
    let mut outcome = runner.run_on(&mut points, &mut Pool::threads(Arc::clone(&probe), 1));
    if let Err(RunError::Failed { fault: sondage_runner::Fault::Evaluation(failure), .. }) = &mut outcome {
        // The sequence's own column is not the user's.
        failure.point.pop();
    }
    let ended = !matches!(&outcome, Ok(report) if !matches!(report.stop, Stop::Time | Stop::Interrupted));
    if ended && probe.found.get().is_none() {
        return Ok(Err(Box::new(outcome)));
    }
    if run.started.elapsed().as_secs_f64() * (slots - 1) as f64 > IDLE_SECONDS {
        warn("the first point was evaluated alone, to count its values; name them with --outputs to start at once");
    }
    Ok(Ok(probe.found.get().cloned()))
}

/// Keeps the first evaluation that succeeds.
struct Probe {
    function: UserFunction,
    found: OnceLock<Evaluation>,
}

impl Function for Probe {
    fn evaluate(&self, item: &[f64], done: &mut [f64], context: &Context) -> std::result::Result<(), String> {
        let point = &item[..item.len() - 1];
        let value = self.function.probe(point, context)?;
        self.found.get_or_init(|| (point.to_vec(), value));
        done.fill(0.0);
        Ok(())
    }
}
