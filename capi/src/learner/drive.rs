//! Asking, telling and cancelling.

use std::mem::MaybeUninit;

use sondage_learners::{Learner, TellError};

use super::Handle;
use crate::boundary::{Buffer, Failure, Result, Status, guard, input, put, required};
use crate::ending::Ending;

/// Gives up to `wanted` new `points`, which become pending, and their `count`. `improvements` gets the fall in loss
/// that each promises, and `ending` why there are too few; both may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_learner_ask(
    learner: Option<&mut Handle>,
    wanted: usize,
    points: *mut f64,
    improvements: *mut f64,
    count: Option<&mut MaybeUninit<usize>>,
    ending: Option<&mut MaybeUninit<Ending>>,
) -> Status {
    guard(|| {
        let count = required(count, "count")?.write(0);
        let Handle { learner, batch } = required(learner, "learner")?;
        // SAFETY: the crate's contract.
        let (points, improvements) = unsafe {
            (
                Buffer::new(points, wanted, learner.data().inputs(), "points")?,
                Buffer::optional(improvements, wanted, 1, "improvements")?,
            )
        };
        put(ending, Ending::of_learner(learner.ask(wanted, batch)));
        points.fill(batch.points().iter().copied());
        improvements.fill(batch.improvements().iter().copied());
        *count = batch.len();
        Ok(())
    })
}

/// Runs every step, so that one refused row loses no other, and reports the first refusal.
fn each_row(steps: impl Iterator<Item = std::result::Result<(), TellError>>) -> Result<()> {
    let refusals = steps.enumerate().filter_map(|(row, step)| Some((row, step.err()?)));
    let Some((row, error)) = refusals.reduce(|first, _| first) else { return Ok(()) };
    let status = if matches!(error, TellError::Conflict { .. }) { Status::Duplicate } else { Status::Invalid };
    Err(Failure(status, format!("point {row}: {error}")))
}

/// Stores `count` results, asked for or not. A failed evaluation is told as NaN. If one is refused, the others are
/// still stored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_learner_tell(
    learner: Option<&mut Handle>,
    count: usize,
    points: *const f64,
    values: *const f64,
) -> Status {
    guard(|| {
        let learner = &mut required(learner, "learner")?.learner;
        let (inputs, outputs) = (learner.data().inputs(), learner.data().outputs());
        // SAFETY: the crate's contract.
        let (points, values) =
            unsafe { (input(points, count, inputs, "points")?, input(values, count, outputs, "values")?) };
        each_row(points.chunks(inputs).zip(values.chunks(outputs)).map(|(point, value)| learner.tell(point, value)))
    })
}

/// The body of the functions that take points alone. `points` must hold `count` of them.
unsafe fn with_points(
    learner: Option<&mut Handle>,
    count: usize,
    points: *const f64,
    step: fn(&mut dyn Learner, &[f64]) -> std::result::Result<(), TellError>,
) -> Status {
    guard(|| {
        let learner = &mut required(learner, "learner")?.learner;
        let inputs = learner.data().inputs();
        // SAFETY: the same contract.
        each_row(unsafe { input(points, count, inputs, "points") }?.chunks(inputs).map(|point| step(learner, point)))
    })
}

/// Makes `count` points pending, so that they are neither asked for nor crowded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_learner_tell_pending(
    learner: Option<&mut Handle>,
    count: usize,
    points: *const f64,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe { with_points(learner, count, points, |learner, point| learner.tell_pending(point)) }
}

/// Puts the places of `count` pending points back on offer. Other points are ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_learner_cancel(
    learner: Option<&mut Handle>,
    count: usize,
    points: *const f64,
) -> Status {
    let cancel = |learner: &mut dyn Learner, point: &[f64]| {
        learner.cancel(point);
        Ok(())
    };
    // SAFETY: the crate's contract.
    unsafe { with_points(learner, count, points, cancel) }
}

/// Cancels all pending points.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_learner_remove_unfinished(learner: Option<&mut Handle>) -> Status {
    guard(|| required(learner, "learner").map(|handle| handle.learner.remove_unfinished()))
}
