//! Tasks that ask a program for all its values, however many there are.
//!
//! One travels to any thread or rank like another task. Its point has an extra input as a mark, and its row of values
//! begins with their number.

use sondage_runner::{Context, Function, Task};

use super::bound::Bound;
use crate::external::External;

/// With more values than this, only their number comes back.
const ROOM: usize = 1023;

pub fn task(point: &[f64]) -> Task {
    Task::new(point.len() + 1, 1 + ROOM, &[point, &[0.0]].concat())
}

/// The number of values that a finished task found, unless it failed or was called off.
pub fn count(finished: &Task) -> Option<usize> {
    Some(finished.values()[0])
        .filter(|count| !count.is_nan() && finished.failures().len() == 0)
        .map(|count| count as usize)
}

/// Gives the outcome of `finished` to an ordinary task for the same point, and says whether that was possible.
pub fn answer(finished: &Task, task: &mut Task) -> bool {
    match count(finished) {
        Some(count) if count != task.outputs() => {
            task.fail(0, format!("found {count} values, but other points have {}", task.outputs()));
        }
        Some(count @ ..=ROOM) => task.rows_mut().1.copy_from_slice(&finished.values()[1..=count]),
        Some(_) => return false,
        None => task.fail(0, finished.failures().next().map_or("it was called off", |(_, message)| message)),
    }
    task.set_busy(finished.busy());
    true
}

/// A program that takes these tasks beside the ordinary ones.
pub(super) struct Counting {
    pub program: Bound<External>,
    pub inputs: usize,
}

impl Function for Counting {
    fn evaluate(&self, point: &[f64], value: &mut [f64], context: &Context) -> Result<(), String> {
        if point.len() == self.inputs {
            return self.program.evaluate(point, value, context);
        }
        let found = self.program.callee().probe(&self.program.arguments(point).collect::<Vec<_>>(), context)?;
        value[0] = found.len() as f64;
        value[1..].iter_mut().zip(found).for_each(|(place, component)| *place = component);
        Ok(())
    }

    fn evaluate_batch(&self, task: &mut Task, context: &Context) {
        if task.inputs() == self.inputs {
            return self.program.evaluate_batch(task, context);
        }
        let (point, value) = task.rows_mut();
        if let Err(message) = self.evaluate(point, value, context) {
            task.fail(0, message);
        }
    }
}
