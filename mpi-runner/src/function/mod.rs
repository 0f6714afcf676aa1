//! The function to evaluate, and the form in which its points travel.

mod closure;
mod context;
mod task;

use std::sync::Arc;

pub use closure::{Output, array, scalar, slice};
pub use context::Context;
pub use task::Task;
pub(crate) use task::{Ticket, panic_message};

/// A function on flat rows. One value of it is called from many threads at once.
///
/// For a closure, see [`scalar`], [`array`](array()) and [`slice`](slice()).
///
/// ```
/// use sondage_runner::{Context, Function};
///
/// struct Powers;
///
/// impl Function for Powers {
///     fn evaluate(&self, point: &[f64], value: &mut [f64], _: &Context) -> Result<(), String> {
///         (1..).zip(value).for_each(|(power, component)| *component = point[0].powi(power));
///         Ok(())
///     }
/// }
///
/// let mut value = [0.0; 3];
/// Powers.evaluate(&[2.0], &mut value, &Context::new())?;
/// assert_eq!(value, [2.0, 4.0, 8.0]);
/// # Ok::<(), String>(())
/// ```
pub trait Function: Send + Sync {
    /// Fills `value`, which has the learner's width and starts as NaN.
    ///
    /// Errors: the message is kept with the point, as a failure. So is that of a panic.
    fn evaluate(&self, point: &[f64], value: &mut [f64], context: &Context) -> Result<(), String>;

    /// Fills all values of `task`, and marks the rows that fail with [`Task::fail`].
    ///
    /// Override it if a batch costs less than its points one by one. In a run with a timeout, a task has one point.
    fn evaluate_batch(&self, task: &mut Task, context: &Context) {
        task.evaluate_each(self, context);
    }

    /// Whether every call returns at once, as a formula does. The run loop then evaluates cheap batches on its own
    /// thread, where nothing could interrupt them, and applies no timeout.
    fn is_prompt(&self) -> bool {
        false
    }
}

macro_rules! forward_function {
    ($($pointer:ident),*) => {$(
        impl<F: Function + ?Sized> Function for $pointer<F> {
            fn evaluate(&self, point: &[f64], value: &mut [f64], context: &Context) -> Result<(), String> {
                (**self).evaluate(point, value, context)
            }
            fn evaluate_batch(&self, task: &mut Task, context: &Context) {
                (**self).evaluate_batch(task, context);
            }
            fn is_prompt(&self) -> bool {
                (**self).is_prompt()
            }
        }
    )*};
}

forward_function!(Arc, Box);
