//! When a job stops, and whether it got what it asked for.

use std::time::SystemTime;

use sondage_learners::Samples;
use sondage_runner::{Goal, Report, Stop};

use crate::error::{Error, Result};
use crate::job::{Job, Task};

/// The earlier of `--time` and `--until`, for a job that began at `start`.
pub(super) fn deadline(job: &Job, start: SystemTime) -> Option<SystemTime> {
    job.flags.time.map(|time| start + time).into_iter().chain(job.flags.until).min()
}

/// The job's goals. Tolerances, and the budget of a design centering, are the learner's own.
pub(super) fn of(job: &Job, start: SystemTime) -> Result<Goal> {
    let flags = &job.flags;
    let goals = [
        flags.loss_goal.map(Goal::Loss),
        flags.error.map(Goal::Error),
        flags.points.filter(|_| job.task != Task::Center).map(Goal::Points),
        deadline(job, start).map(Goal::Until),
    ];
    let goals: Vec<Goal> = goals.into_iter().flatten().collect();
    let above_zero = |limit: Option<f64>| limit.is_some_and(|limit| limit > 0.0);
    let choices = match job.task {
        Task::Sample if !above_zero(flags.min_spacing) => "--points, --error, --loss-goal",
        Task::Average if !above_zero(flags.rtol) && !above_zero(flags.atol) => "--rtol, --atol, --points",
        _ => return Ok(Goal::Any(goals)),
    };
    if goals.is_empty() {
        return Err(Error::input(format!("nothing would stop this run; give a goal: {choices}, --time or --until")));
    }
    Ok(Goal::Any(goals))
}

/// Why a run misses what was asked, if it does.
pub(super) fn shortfall(job: &Job, report: &Report) -> Option<&'static str> {
    let flags = &job.flags;
    let only_spacing = flags.points.is_none() && flags.error.is_none() && flags.loss_goal.is_none();
    match report.stop {
        Stop::Exhausted if job.task == Task::Sample && only_spacing => None,
        Stop::Exhausted => {
            Some("the goal is not reached: the minimum spacing or the precision of f64 leaves no new point")
        }
        Stop::Roundoff => Some(
            "the tolerance is out of reach in f64; loosen it, name poles with --break, \
             or give --atol if the integral may be 0",
        ),
        Stop::Divergent => Some("the integral appears to diverge"),
        Stop::Points if job.task == Task::Integrate && flags.points.is_none() => {
            Some("the tolerance is not met within the default budget; raise it with --points")
        }
        Stop::Points if job.task == Task::Average && flags.points.is_none_or(|all| report.progress.points < all) => {
            Some("the tolerance is not met with --max-samples at each place; raise it, or loosen the tolerance")
        }
        _ => None,
    }
}

/// Why the result of a run with these data may not be what it seems.
pub(super) fn doubt(job: &Job, data: &Samples) -> Option<&'static str> {
    let all = |test: fn(&f64) -> bool| !data.is_empty() && data.values().iter().all(test);
    if all(|value| !value.is_finite()) {
        Some("no value is finite")
    } else if job.task == Task::Integrate && all(|value| *value == 0.0) {
        Some(
            "every value is 0; if the integrand has a narrow peak, narrow the bounds or put a --break on each side of it",
        )
    } else if job.task == Task::Average
        && data.len() > 1
        && data.values().iter().all(|value| *value == data.values()[0])
    {
        Some(
            "all samples are equal, so an outcome too rare to have shown is missed; raise --min-samples if there is one",
        )
    } else {
        None
    }
}
