//! Runs a job: on rank 0 the learner and its file, on the other ranks only the function.

mod goal;
mod outputs;
mod progress;

use std::io::stdout;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Instant, SystemTime};

use signal_hook::consts::{SIGINT, SIGTERM, SIGUSR1, SIGXFSZ};
use sondage_runner::{Checkpoint, DETERMINISTIC_IN_FLIGHT, Executor, Report, RunError, Runner, Stop, StopFlag, World};

use self::outputs::Outputs;
use self::progress::Display;
use crate::error::{Error, Result};
use crate::function::UserFunction;
use crate::job::{Job, Task};
use crate::messages::warn;
use crate::model::Problem;
use crate::summary::{self, print_summary};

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
    let problem = Problem::new(&job)?;
    let function = UserFunction::new(&problem)?;
    Run { problem: &problem, function, stop: stop_on_signals()?, launched, started }.lead(&mut world)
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
    fn lead(&self, world: &mut World) -> Result<u8> {
        let (problem, job, flags) = (self.problem, self.problem.job, &self.problem.job.flags);
        // Mistakes in the flags come first, before a file is touched or a program started.
        let mut trial = problem.model(problem.declared_outputs().unwrap_or(flags.store.len() + 1))?;
        let goal = goal::of(job, self.launched)?;
        let checkpoint = flags.out.as_ref().map(Checkpoint::open).transpose().map_err(Error::input)?;
        let ranks = world.ranks();
        let mut executor = world.executor(self.function.shared(), flags.threads).map_err(Error::failed)?;
        let mut runner = self.runner(goal).with_keep_going(flags.keep_going).with_deterministic(flags.deterministic);
        let names = match outputs::find(self, &mut *trial, checkpoint.as_ref(), executor.slots())? {
            Outputs::Known { names, imported, first } => {
                runner = imported.into_iter().fold(runner, Runner::with_imported);
                runner = first.iter().fold(runner, |runner, (point, value)| runner.with_result(point, value));
                names
            }
            Outputs::Stopped(mut outcome) => {
                if let Some(report) = report_of(&mut outcome) {
                    report.ranks = ranks;
                }
                return self.conclude(*outcome, trial);
            }
        };
        let mut model = if trial.data().outputs() == names.len() { trial } else { problem.model(names.len())? };
        let budget = self.advise(&*executor, names.len())?;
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
        let outcome = runner.run_on(&mut *model, &mut *executor);
        drop(executor);
        self.conclude(outcome, model)
    }

    /// A runner with the limits on single evaluations.
    fn runner(&self, goal: sondage_runner::Goal) -> Runner<'static> {
        let flags = &self.problem.job.flags;
        let runner = Runner::new(goal).with_retries(flags.retries).with_stop(self.stop.clone());
        flags.timeout.into_iter().fold(runner, Runner::with_timeout)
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
                let (count, point) = (report.failures.len(), &first.point);
                warn(format!("{count} evaluations failed and are stored as NaN; at {point:?}: {}", first.message));
            }
            let seconds = self.started.elapsed().as_secs_f64();
            let mut summary = summary::of_run(report, seconds, &mut self.problem.parts(model));
            if let Some(path) = flags.out.as_ref().filter(|path| path.exists()) {
                summary.insert("file".to_owned(), path.to_string_lossy().into());
            }
            crate::messages::finish_output(print_summary(&summary, flags.json, &mut stdout().lock()))?;
        }
        match outcome {
            Ok(report) if report.stop == Stop::Interrupted => Ok(128 + self.stop.signal().unwrap_or(SIGINT) as u8),
            Ok(report) => Ok(goal::shortfall(self.problem.job, report.stop).map_or(0, |shortfall| {
                warn(shortfall);
                3
            })),
            Err(error @ RunError::Failed { .. }) => Err(Error::failed(error)),
            Err(error) => Err(Error::input(error)),
        }
    }
}

type Outcome = std::result::Result<Report, RunError>;

fn report_of(outcome: &mut Outcome) -> Option<&mut Report> {
    match outcome {
        Ok(report) => Some(report),
        Err(RunError::Failed { report, .. }) => Some(report),
        Err(_) => None,
    }
}
