//! Starts on the first points before the number of values is known.
//!
//! A learner needs that number, and a program tells it only by answering. So every slot gets a first point in the form
//! of a [`counting`] task. Once one answers, the run begins, asks for the same points, and is given those results.
//! If they all fail, the run begins on a guess, and its points go on as counting tasks until one answers.

use std::cell::Cell;
use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant};

use sondage_runner::{Executor, ExecutorError, Function, StopFlag, Task};

use crate::function::counting;

/// How long to wait for a result before looking at the clock and the signals.
const POLL: Duration = Duration::from_millis(20);

/// The least time that a failure is said to take while the run is on a guess, so that its points come one by one.
const SLOW: Duration = Duration::from_millis(4);

/// How the first points are tried.
pub(super) struct Rules {
    pub at_once: usize,
    pub retries: u32,
    pub timeout: Option<Duration>,
    pub keep_going: bool,
}

/// An executor that may have begun some points already.
pub(super) struct HeadStart<E> {
    executor: E,
    inputs: usize,
    /// By the bits of the point.
    early: HashMap<Vec<u64>, Early>,
    ready: VecDeque<Task>,
    began: Cell<Option<Instant>>,
    /// Whether no point has answered yet.
    pub is_guessing: bool,
    /// The true number of values, once it has ended a run on a wrong guess.
    pub correction: Option<usize>,
}

/// A point with tries that the run has not had yet.
#[derive(Default)]
struct Early {
    finished: VecDeque<Task>,
    is_under_way: bool,
    /// The run's own task for it.
    waiting: Option<Task>,
}

fn key(point: &[f64]) -> Vec<u64> {
    point.iter().map(|input| input.to_bits()).collect()
}

impl<E: Executor> HeadStart<E> {
    pub fn new(executor: E, inputs: usize, is_guessing: bool) -> Self {
        let (early, ready, began) = Default::default();
        Self { executor, inputs, early, ready, began, is_guessing, correction: None }
    }

    /// Evaluates `points` until one gives its number of values, the run would fail, or `is_over` holds.
    pub fn count_values<'p>(
        &mut self,
        mut points: impl Iterator<Item = &'p [f64]>,
        rules: &Rules,
        is_over: impl Fn() -> bool,
    ) -> Result<Option<usize>, ExecutorError> {
        self.began.set(Some(self.executor.now()));
        points.by_ref().take(rules.at_once).try_for_each(|point| self.try_point(point, rules.timeout))?;
        let mut under_way = self.early.len();
        while under_way > 0 && !is_over() {
            let Some(task) = self.executor.collect(POLL)? else { continue };
            let (point, count) = (task.points()[..self.inputs].to_vec(), counting::count(&task));
            let tries = self.keep(task);
            if count.is_some() {
                self.is_guessing = false;
                return Ok(count);
            } else if tries <= rules.retries as usize {
                self.try_point(&point, rules.timeout)?;
            } else if !rules.keep_going {
                break;
            } else if let Some(next) = points.next() {
                self.try_point(next, rules.timeout)?;
            } else {
                under_way -= 1;
            }
        }
        Ok(None)
    }

    fn try_point(&mut self, point: &[f64], timeout: Option<Duration>) -> Result<(), ExecutorError> {
        self.early.entry(key(point)).or_default().is_under_way = true;
        self.executor.submit(timeout.into_iter().fold(counting::task(point), Task::with_timeout))
    }

    /// Files a finished counting task, and gives the number of tries that its point has on file.
    fn keep(&mut self, task: Task) -> usize {
        let early = self.early.entry(key(&task.points()[..self.inputs])).or_default();
        early.is_under_way = false;
        early.finished.push_back(task);
        early.finished.len()
    }
}

impl<E: Executor> Executor for HeadStart<E> {
    fn slots(&self) -> usize {
        self.executor.slots()
    }

    fn submit(&mut self, mut task: Task) -> Result<(), ExecutorError> {
        if task.len() > 1 || self.early.is_empty() && !self.is_guessing {
            return self.executor.submit(task);
        }
        let point = key(task.points());
        let is_begun = self.early.get(&point).is_some_and(|early| early.is_under_way || !early.finished.is_empty());
        if !is_begun && !self.is_guessing {
            return self.executor.submit(task);
        } else if !is_begun {
            self.try_point(task.points(), task.timeout())?;
        }
        let early = self.early.entry(point).or_default();
        let Some(finished) = early.finished.pop_front() else {
            early.waiting = Some(task);
            return Ok(());
        };
        let is_answered = counting::answer(&finished, &mut task);
        match counting::count(&finished).filter(|_| self.is_guessing) {
            Some(count) => {
                (self.is_guessing, self.correction) = (false, Some(count).filter(|&count| count != task.outputs()))
            }
            None if self.is_guessing => task.set_busy(finished.busy().max(SLOW)),
            None => {}
        }
        if !is_answered {
            return self.executor.submit(task);
        }
        self.ready.push_back(task);
        Ok(())
    }

    fn collect(&mut self, wait: Duration) -> Result<Option<Task>, ExecutorError> {
        if self.ready.is_empty() {
            match self.executor.collect(wait)? {
                Some(task) if task.inputs() != self.inputs => {
                    let waiting =
                        self.early.get_mut(&key(&task.points()[..self.inputs])).and_then(|it| it.waiting.take());
                    self.keep(task);
                    waiting.into_iter().try_for_each(|task| self.submit(task))?;
                }
                ordinary => return Ok(ordinary),
            }
        }
        match self.correction {
            Some(count) => Err(ExecutorError::new(format!("the function turns out to give {count} values"))),
            None => Ok(self.ready.pop_front()),
        }
    }

    fn begin(&mut self, stop: &StopFlag) {
        self.executor.begin(stop);
    }

    fn cancel(&mut self) {
        self.executor.cancel();
    }

    fn function(&self) -> Option<&dyn Function> {
        self.executor.function()
    }

    fn ranks(&self) -> usize {
        self.executor.ranks()
    }

    /// The run's first reading is its start, and its rate and overhead must count the head start too.
    fn now(&self) -> Instant {
        self.began.take().unwrap_or_else(|| self.executor.now())
    }
}
