//! Runs a job: on rank 0 the learner and its file, on the other ranks only the function.

mod goal;
mod head_start;
mod import;
mod progress;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Instant, SystemTime};

use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use sondage_learners::{Batch, Learner, Samples};
use sondage_runner::{
    Checkpoint, DETERMINISTIC_IN_FLIGHT, Executor, Report, RunError, Runner, Snapshot, Stop, StopFlag, World,
};

use self::head_start::{HeadStart, Rules};
use self::progress::Display;
use crate::error::{Error, Result};
use crate::external::stdout;
use crate::function::UserFunction;
use crate::job::{Job, Task};
use crate::messages::warn;
use crate::model::Problem;
use crate::summary::{self, print_summary};

/// With `--keep-going`, the further points that are tried for a first answer before the run begins on a guess.
const SPARE_POINTS: usize = 8;

/// Runs the job that `read_job` gives, and returns the exit status. Only rank 0 speaks.
pub fn run(read_job: impl Fn() -> Result<Job>) -> Result<u8> {
    let launched = SystemTime::now();
    let mut world = match World::join() {
        Ok(world) => world,
        Err(error) if error.is_root() => return Err(Error::input(error)),
        // A status other than 0 would make the launcher kill rank 0 before it has said why.
        Err(_) => return Ok(0),
    };
    if !world.is_root() {
        world.serve(&stop_on_signals()?, || {
            let function = read_job().and_then(|job| UserFunction::new(&Problem::new(&job)?));
            function.map(|function| function.shared()).map_err(|error| error.to_string())
        });
        return Ok(0);
    }
    let started = Instant::now();
    let job = read_job()?;
    if world.ranks() > 1 && job.reads_stdin() {
        return Err(Error::input("every rank reads the job's files, so `-` cannot stand for one; save it to a file"));
    }
    let problem = Problem::new(&job)?;
    let function = UserFunction::new(&problem)?;
    Run { problem: &problem, function, stop: stop_on_signals()?, launched, started }
        .lead(&mut world, problem.declared_outputs())
}

fn stop_on_signals() -> Result<StopFlag> {
    let stop = StopFlag::new();
    for signal in [SIGINT, SIGTERM, SIGUSR1] {
        signal_hook::flag::register_usize(signal, stop.shared(), signal as usize).map_err(Error::failed)?;
    }
    // Caught, a limit on file sizes is an error like a full disk. Ignoring it instead would pass on to children.
    signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false))).map_err(Error::failed)?;
    Ok(stop)
}

/// Rank 0's part of a run.
struct Run<'a> {
    problem: &'a Problem<'a>,
    function: UserFunction,
    stop: StopFlag,
    /// When the process began. `--time` counts from here, as a batch queue's limit does.
    launched: SystemTime,
    /// When MPI was ready.
    started: Instant,
}

impl Run<'_> {
    /// `count` is the number of the function's values, if that is known.
    fn lead(&self, world: &mut World, count: Option<usize>) -> Result<u8> {
        let (problem, job, flags) = (self.problem, self.problem.job, &self.problem.job.flags);
        // Mistakes in the flags come first, before a file is touched or a program started.
        let mut trial = problem.model(problem.declared_outputs().unwrap_or(flags.store.len() + 1))?;
        let goal = goal::of(job, self.launched)?;
        let mut checkpoint = flags.out.as_deref().map(open).transpose()?;
        let stored = checkpoint.as_ref().and_then(Checkpoint::stored).filter(|stored| !stored.data.is_empty());
        let guess = stored.map(|stored| stored.data.outputs());
        let count = count.or(guess.filter(|_| stored.is_some_and(has_answers)));
        let imported = flags.import.as_ref().map(|path| import::read(problem, path, count)).transpose()?;
        let executor = world.executor(self.function.shared(), flags.threads).map_err(Error::failed)?;
        let count = count.or(imported.as_ref().map(Samples::outputs));
        let mut executor = HeadStart::new(executor, trial.data().inputs(), count.is_none());
        let names = problem.output_names(match count.or(guess) {
            Some(count) => count,
            None => self.count_values(&mut *trial, &mut executor)?,
        })?;
        if let Some(path) = &flags.out
            && checkpoint.take_if(|checkpoint| self.guessed_wrong(checkpoint, names.len())).is_some()
        {
            std::fs::remove_file(path).map_err(|error| Error::input(format!("{}: {error}", path.display())))?;
            checkpoint = Some(open(path)?);
        }
        let runner = Runner::new(goal).with_retries(flags.retries).with_stop(self.stop.clone());
        let runner = runner.with_keep_going(flags.keep_going).with_deterministic(flags.deterministic);
        let runner = flags.timeout.into_iter().fold(runner, Runner::with_timeout);
        let mut runner = imported.into_iter().fold(runner, Runner::with_imported);
        let mut model = if trial.data().outputs() == names.len() { trial } else { problem.model(names.len())? };
        let budget = self.advise(&executor, names.len())?;
        if let Some(checkpoint) = checkpoint {
            let checkpoint = checkpoint.with_job(job.text()).with_identity(self.function.identity());
            runner = runner.with_checkpoint(checkpoint.with_names(problem.columns(), names));
        }
        if let Some(in_flight) = flags.in_flight {
            runner = runner.with_in_flight(in_flight);
        }
        if !flags.quiet {
            let mut display = Display::new(budget, goal::deadline(job, self.launched));
            runner = runner.with_observer(move |progress, _| display.show(progress));
        }
        let outcome = runner.run_on(&mut *model, &mut executor);
        let correction = executor.correction;
        drop(executor);
        // Only failures came before, so nothing is lost by starting again.
        if correction.is_some() { self.lead(world, correction) } else { self.conclude(outcome, model) }
    }

    /// The number of values in the function's first answer, or the least possible if the run will end without one.
    fn count_values(&self, trial: &mut dyn Learner, executor: &mut HeadStart<impl Executor>) -> Result<usize> {
        let (job, flags) = (self.problem.job, &self.problem.job.flags);
        let in_flight = flags.in_flight.or(flags.deterministic.then_some(DETERMINISTIC_IN_FLIGHT));
        let at_once = executor.slots().min(in_flight.unwrap_or(usize::MAX));
        let rules = Rules { at_once, retries: flags.retries, timeout: flags.timeout, keep_going: flags.keep_going };
        let mut batch = Batch::new();
        trial.peek(at_once.saturating_add(SPARE_POINTS).min(flags.points.unwrap_or(usize::MAX)), &mut batch);
        let deadline = goal::deadline(job, self.launched);
        let is_over = || self.stop.is_raised() || deadline.is_some_and(|deadline| SystemTime::now() >= deadline);
        executor.begin(&self.stop);
        let count = if is_over() {
            None
        } else {
            executor.count_values(batch.iter(), &rules, is_over).map_err(Error::failed)?
        };
        Ok(count.unwrap_or(flags.store.len() + 1))
    }

    /// Whether the file is that of a run of this function which got no answer, and has the wrong number of values.
    fn guessed_wrong(&self, checkpoint: &Checkpoint, outputs: usize) -> bool {
        checkpoint.stored().is_some_and(|stored| {
            !has_answers(stored) && stored.identity == self.function.identity() && stored.data.outputs() != outputs
        })
    }

    /// Warns of settings that waste the run, and gives the number of points at which it ends, if that is known.
    fn advise(&self, executor: &dyn Executor, outputs: usize) -> Result<Option<usize>> {
        let (problem, flags) = (self.problem, &self.problem.job.flags);
        let pending = DETERMINISTIC_IN_FLIGHT;
        if flags.deterministic && flags.in_flight.is_none() && executor.slots() > pending {
            warn(format!("--deterministic keeps {pending} points pending; raise --in-flight to use all the workers"));
        }
        for column in problem.table.iter().flat_map(|table| &table.remarks) {
            warn(format!("the column {column:?} holds text, and is left out"));
        }
        match problem.job.task {
            Task::Center => {
                let learner = problem.centering(problem.steering(outputs)?)?;
                if let (Some(lp), Some(path)) = (&problem.lp, &flags.options) {
                    lp.warnings.iter().for_each(|warning| warn(format!("{}: {warning}", path.display())));
                }
                learner.warnings().iter().for_each(warn);
                let (population, slots) = (learner.population() * problem.combinations(), executor.slots());
                if slots > population {
                    warn(format!(
                        "a generation has {population} points, so {} of the {slots} workers are idle while it adapts; \
                         to use them, raise --population (popSize in the options)",
                        slots - population
                    ));
                }
                Ok(Some(learner.budget() * problem.combinations()))
            }
            Task::Sweep => {
                let rows = problem.table.as_ref().map_or(0, |table| table.lines.len()) * problem.combinations();
                Ok(Some(flags.points.map_or(rows, |points| points.min(rows))))
            }
            Task::Sample | Task::Integrate | Task::Average => Ok(flags.points),
        }
    }

    /// Prints the summary, also of a failed run.
    fn conclude(&self, mut outcome: Outcome, model: Box<dyn crate::model::Model>) -> Result<u8> {
        let flags = &self.problem.job.flags;
        if let Some(report) = report_of(&mut outcome) {
            report.warnings.iter().for_each(warn);
            if let Some(first) = report.failures.first() {
                let inputs = self.problem.columns().into_iter().zip(&first.point);
                let point = inputs.map(|(name, input)| format!("{name} = {input:?}")).collect::<Vec<_>>().join(", ");
                let count = report.failures.len();
                warn(format!("{count} evaluations failed and are stored as NaN; at {point}: {}", first.message));
            }
            goal::doubt(self.problem.job, model.data()).into_iter().for_each(warn);
            let seconds = self.started.elapsed().as_secs_f64();
            let mut summary = summary::of_run(report, seconds, &mut self.problem.parts(model));
            if let Some(path) = flags.out.as_ref().filter(|path| path.exists()) {
                summary.insert("file".to_owned(), path.to_string_lossy().into());
            }
            crate::messages::finish_output(print_summary(&summary, flags.json, &mut stdout()))?;
        }
        match outcome {
            Ok(report) if report.stop == Stop::Interrupted => Ok(128 + self.stop.signal().unwrap_or(SIGINT) as u8),
            Ok(report) => Ok(goal::shortfall(self.problem.job, &report).map_or(0, |shortfall| {
                warn(shortfall);
                3
            })),
            Err(error @ RunError::Failed { .. }) => Err(Error::failed(error)),
            Err(error) => Err(Error::input(error)),
        }
    }
}

/// A file with nothing but failures has only a guess at the number of values.
fn has_answers(stored: &Snapshot) -> bool {
    stored.data.len() > stored.failures.len()
}

fn open(path: &Path) -> Result<Checkpoint> {
    let command = match path.extension().and_then(|ending| ending.to_str()).map(str::to_lowercase).as_deref() {
        Some("csv" | "npy" | "vtu") => "export",
        Some("png" | "svg") => "plot",
        _ => return Checkpoint::open(path).map_err(Error::input),
    };
    let path = path.display();
    Err(Error::input(format!(
        "--out {path}: a run writes HDF5; name a .h5 file, and make {path} from it with `sondage {command}`"
    )))
}

type Outcome = std::result::Result<Report, RunError>;

fn report_of(outcome: &mut Outcome) -> Option<&mut Report> {
    match outcome {
        Ok(report) => Some(report),
        Err(RunError::Failed { report, .. }) => Some(report),
        Err(_) => None,
    }
}
