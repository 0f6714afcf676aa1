//! Turns a learner's rows into a function's arguments.

use sondage_runner::{Context, Function, Task};

use crate::model::Source;

/// A function whose arguments are picked from the columns of a point, or are constant.
pub(super) struct Bound<F> {
    callee: F,
    sources: Vec<Source>,
}

impl<F: Function> Bound<F> {
    pub fn new(callee: F, sources: Vec<Source>) -> Self {
        Self { callee, sources }
    }

    pub fn callee(&self) -> &F {
        &self.callee
    }

    pub fn arguments(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        self.sources.iter().map(|source| match *source {
            Source::Column(column) => point[column],
            Source::Constant(value) => value,
        })
    }
}

impl<F: Function> Function for Bound<F> {
    fn evaluate(&self, point: &[f64], value: &mut [f64], context: &Context) -> Result<(), String> {
        self.callee.evaluate(&self.arguments(point).collect::<Vec<_>>(), value, context)
    }

    fn evaluate_batch(&self, task: &mut Task, context: &Context) {
        if self.sources.iter().copied().eq((0..task.inputs()).map(Source::Column)) {
            return self.callee.evaluate_batch(task, context);
        }
        let arguments: Vec<f64> = task.points().chunks(task.inputs()).flat_map(|point| self.arguments(point)).collect();
        let mut inner = Task::new(self.sources.len(), task.outputs(), &arguments);
        self.callee.evaluate_batch(&mut inner, context);
        task.rows_mut().1.copy_from_slice(inner.values());
        for (row, message) in inner.failures() {
            task.fail(row, message);
        }
    }

    fn is_prompt(&self) -> bool {
        self.callee.is_prompt()
    }
}
