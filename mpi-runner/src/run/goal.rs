//! When a run has done enough.

use std::fmt;
use std::time::{Duration, SystemTime};

use sondage_learners::{Learner, OptionError};

use super::Stop;

/// When to stop. Whatever the goal, a run also ends when its learner has finished.
///
/// ```
/// use sondage_runner::Goal;
/// use std::time::Duration;
///
/// // At least 100 points and a small loss, but within the hour.
/// let goal = Goal::Points(100).and(Goal::Loss(0.01)).or(Goal::Duration(Duration::from_secs(3600)));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub enum Goal {
    /// Only the learner's own end, such as an integral's tolerance or the end of a list.
    Finished,
    /// This many points in all, resumed and imported ones included. Alone or in [`Goal::Any`], it is never passed.
    Points(usize),
    /// [`Learner::loss`] is at most this.
    Loss(f64),
    /// [`Learner::estimated_error`] is at most this.
    Error(f64),
    /// The run has taken this long.
    Duration(Duration),
    /// The clock shows this time.
    Until(SystemTime),
    /// One of these holds. The first that does gives the reason.
    Any(Vec<Goal>),
    /// All of these hold at once.
    All(Vec<Goal>),
    /// See [`Goal::when`].
    Custom(Predicate),
}

/// The test of a [`Goal::Custom`].
pub struct Predicate(Box<Test>);

type Test = dyn FnMut(&mut dyn Learner) -> bool + Send;

impl fmt::Debug for Predicate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Predicate")
    }
}

impl Goal {
    /// Holds when `test` says so, which counts as [`Stop::Converged`]. It is called often, so keep it cheap.
    pub fn when(test: impl FnMut(&mut dyn Learner) -> bool + Send + 'static) -> Self {
        Self::Custom(Predicate(Box::new(test)))
    }

    /// Holds when either does.
    pub fn or(self, other: Self) -> Self {
        Self::Any(vec![self, other])
    }

    /// Holds when both do.
    pub fn and(self, other: Self) -> Self {
        Self::All(vec![self, other])
    }

    pub(super) fn validate(&self, learner: &mut dyn Learner) -> Result<(), OptionError> {
        match self {
            Self::Loss(limit) | Self::Error(limit) if limit.is_nan() || *limit < 0.0 => {
                Err(OptionError::new("goal", format!("a loss or an error of {limit} is never met; give 0 or more")))
            }
            Self::Error(_) if learner.estimated_error().is_none() => {
                Err(OptionError::new("goal", format!("{} estimates no error; give a loss instead", learner.kind())))
            }
            Self::Any(goals) | Self::All(goals) => goals.iter().try_for_each(|goal| goal.validate(learner)),
            _ => Ok(()),
        }
    }

    /// The reason to stop, if the goal holds.
    pub(super) fn met(&mut self, learner: &mut dyn Learner, elapsed: Duration) -> Option<Stop> {
        match self {
            Self::Finished => learner.finished().map(|finish| Stop::from(&finish)),
            Self::Points(points) => (learner.data().len() >= *points).then_some(Stop::Points),
            Self::Loss(limit) => (learner.loss() <= *limit).then_some(Stop::Converged),
            Self::Error(limit) => (learner.estimated_error()? <= *limit).then_some(Stop::Converged),
            Self::Duration(_) | Self::Until(_) => self.time_left(elapsed).is_zero().then_some(Stop::Time),
            Self::Any(goals) => goals.iter_mut().find_map(|goal| goal.met(learner, elapsed)),
            Self::All(goals) => goals.iter_mut().try_fold(None, |reason, goal| {
                let stop = goal.met(learner, elapsed)?;
                Some(reason.filter(|&reason| reason == Stop::Converged).or(Some(stop)))
            })?,
            Self::Custom(Predicate(test)) => test(learner).then_some(Stop::Converged),
        }
    }

    /// The number of points at which the goal is sure to hold.
    pub(super) fn budget(&self) -> usize {
        match self {
            Self::Points(points) => Some(*points),
            Self::Any(goals) => goals.iter().map(Self::budget).min(),
            Self::All(goals) => goals.iter().map(Self::budget).max(),
            _ => None,
        }
        .unwrap_or(usize::MAX)
    }

    /// The time after which the goal is sure to hold.
    pub(super) fn time_left(&self, elapsed: Duration) -> Duration {
        match self {
            Self::Duration(duration) => Some(duration.saturating_sub(elapsed)),
            Self::Until(time) => Some(time.duration_since(SystemTime::now()).unwrap_or_default()),
            Self::Any(goals) => goals.iter().map(|goal| goal.time_left(elapsed)).min(),
            Self::All(goals) => goals.iter().map(|goal| goal.time_left(elapsed)).max(),
            _ => None,
        }
        .unwrap_or(Duration::MAX)
    }

    /// Whether it can come to hold while no result arrives.
    pub(super) fn may_hold_unprompted(&self) -> bool {
        match self {
            Self::Duration(_) | Self::Until(_) | Self::Custom(_) => true,
            Self::Any(goals) | Self::All(goals) => goals.iter().any(Self::may_hold_unprompted),
            _ => false,
        }
    }
}
