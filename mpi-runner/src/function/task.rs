//! A batch of points on its way to the function and back.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use super::{Context, Function};
use crate::StopFlag;

/// Batches are sized to take a few milliseconds. One that takes this long has met slower points, and gives the rest
/// back to be shared out.
const OVERRUN: Duration = Duration::from_millis(50);

/// What the run loop knows about a row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ticket {
    /// Its place in the sequence of a deterministic run.
    pub position: usize,
    pub failures: u32,
}

/// Points as flat rows, with room for their values and failures.
#[derive(Clone, Debug)]
pub struct Task {
    inputs: usize,
    outputs: usize,
    points: Vec<f64>,
    values: Vec<f64>,
    /// In the order of their rows.
    failures: Vec<(usize, String)>,
    /// The rows from here on were not evaluated.
    pub(crate) done: usize,
    pub(crate) busy: Duration,
    pub(crate) timeout: Option<Duration>,
    pub(crate) tickets: Vec<Ticket>,
    /// Tells a run's own tasks from those that an earlier run left in the executor.
    pub(crate) run: u64,
}

impl Task {
    /// A task with these points, and NaN for each value. Panics unless both widths are positive and the rows whole.
    pub fn new(inputs: usize, outputs: usize, points: &[f64]) -> Self {
        assert!(inputs > 0 && outputs > 0 && points.len().is_multiple_of(inputs), "a task needs whole rows");
        let mut task = Self {
            inputs,
            outputs,
            points: Vec::new(),
            values: Vec::new(),
            failures: Vec::new(),
            done: 0,
            busy: Duration::ZERO,
            timeout: None,
            tickets: Vec::new(),
            run: 0,
        };
        task.refill(points.iter().copied());
        task
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.points.len() / self.inputs
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    /// The width of a point.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The width of a value.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// All points, row after row.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// All values, row after row.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// All points, and all values to fill in.
    pub fn rows_mut(&mut self) -> (&[f64], &mut [f64]) {
        (&self.points, &mut self.values)
    }

    /// Marks `row` as failed. Its first message stays. Panics if there is no such row.
    pub fn fail(&mut self, row: usize, message: impl Into<String>) {
        assert!(row < self.len(), "the task has no row {row}");
        if let Err(place) = self.failures.binary_search_by_key(&row, |failure| failure.0) {
            self.failures.insert(place, (row, message.into()));
        }
    }

    /// The failed rows in order, each with its message.
    pub fn failures(&self) -> impl ExactSizeIterator<Item = (usize, &str)> {
        self.failures.iter().map(|(row, message)| (*row, message.as_str()))
    }

    /// The limit for one evaluation, which an [`Executor`](crate::Executor) enforces.
    pub fn timeout(&self) -> Option<Duration> {
        self.timeout
    }

    /// Sets that limit, for a task that does not come from a run.
    #[must_use]
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// How long its evaluation took.
    pub fn busy(&self) -> Duration {
        self.busy
    }

    /// For an executor that fills in the values itself: says how long that took. Batch sizes and the overhead follow
    /// from it, and a task that took longer than its timeout fails.
    pub fn set_busy(&mut self, busy: Duration) {
        self.busy = busy;
        if let Some(timeout) = self.timeout.filter(|&timeout| busy > timeout) {
            (0..self.done).for_each(|row| self.fail(row, format!("timed out after {timeout:?}")));
        }
    }

    /// For an executor: calls `function` on this thread, times it, and turns its panics into failures. Once `stop` is
    /// raised, the remaining points are left for the run loop to hand out again.
    pub fn evaluate(&mut self, function: &dyn Function, stop: &StopFlag) {
        if stop.is_raised() {
            self.done = 0;
            return;
        }
        let started = Instant::now();
        let context = Context::starting_at(started, self.timeout, stop);
        match catch_unwind(AssertUnwindSafe(|| function.evaluate_batch(self, &context))) {
            Ok(()) => {}
            Err(panic) if self.len() == 1 => self.fail(0, panic_message(&*panic)),
            Err(_) => {
                // Only single calls can show which of the points is to blame.
                self.clear_results();
                self.evaluate_each(function, &context);
            }
        }
        self.set_busy(started.elapsed());
    }

    pub(super) fn evaluate_each<F: Function + ?Sized>(&mut self, function: &F, context: &Context) {
        let started = Instant::now();
        for row in 0..self.len() {
            if row > 0 && self.gives_back(row, started, context.is_stopping()) {
                return;
            }
            let (point, value) = self.row_mut(row);
            let outcome = catch_unwind(AssertUnwindSafe(|| function.evaluate(point, value, context)));
            if let Err(message) = outcome.unwrap_or_else(|panic| Err(panic_message(&*panic))) {
                self.fail(row, message);
            }
        }
    }

    /// Leaves the rows from `row` on unevaluated if the run is stopping or the batch has taken too long.
    #[inline]
    pub(crate) fn gives_back(&mut self, row: usize, started: Instant, stopping: bool) -> bool {
        let gives_back = stopping || started.elapsed() > OVERRUN;
        if gives_back {
            self.done = row;
        }
        gives_back
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> (&[f64], &[f64]) {
        (&self.points[row * self.inputs..][..self.inputs], &self.values[row * self.outputs..][..self.outputs])
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, row: usize) -> (&[f64], &mut [f64]) {
        (&self.points[row * self.inputs..][..self.inputs], &mut self.values[row * self.outputs..][..self.outputs])
    }

    pub(crate) fn take_failures(&mut self) -> Vec<(usize, String)> {
        std::mem::take(&mut self.failures)
    }

    /// Replaces the points, and keeps the memory.
    pub(crate) fn refill(&mut self, points: impl Iterator<Item = f64>) {
        self.points.clear();
        self.points.extend(points);
        self.clear_results();
    }

    fn clear_results(&mut self) {
        self.done = self.len();
        self.busy = Duration::ZERO;
        self.failures.clear();
        self.values.clear();
        self.values.resize(self.done * self.outputs, f64::NAN);
    }
}

pub(crate) fn panic_message(panic: &(dyn Any + Send)) -> String {
    match panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str)) {
        Some(text) => format!("the function panicked: {text}"),
        None => "the function panicked".to_owned(),
    }
}
