//! What a learner has found.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use sondage_learners::{Interpolant, Interpolation, Learner};

use super::Handle;
use crate::boundary::{Buffer, Status, guard, input, invalid, put, required, text};

/// Gives the length of a point and of a value, and the numbers of known and of pending points. Any may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_learner_size(
    learner: Option<&Handle>,
    inputs: Option<&mut MaybeUninit<usize>>,
    outputs: Option<&mut MaybeUninit<usize>>,
    known: Option<&mut MaybeUninit<usize>>,
    pending: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let ledger = required(learner, "learner")?.learner.ledger();
        put(inputs, ledger.data().inputs());
        put(outputs, ledger.data().outputs());
        put(known, ledger.data().len());
        put(pending, ledger.pending_count());
        Ok(())
    })
}

/// Gives the result called `name` as `count` (may be NULL) numbers. One that is not known yet may have none.
///
/// - every learner: points and values (in the order told), loss, expected_loss (once the pending points are
///   told), non_finite (how many values are)
/// - sample: estimated_error; from 2 inputs on, cells (for each, the rows of its inputs + 1 points)
/// - integrate: integral, error
/// - average: mean, std, standard_error; for a curve, one for each of the places in at
/// - sweep: results (in the list's order, once complete)
/// - center: center, center_feasible, feasible_point, volume, ln_volume, volume_interval, reliable (if it is 0,
///   sondage_last_error() says why), and the radius and shape matrix of the proposal
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_learner_result(
    learner: Option<&mut Handle>,
    name: *const c_char,
    capacity: usize,
    numbers: *mut f64,
    count: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let learner = &mut required(learner, "learner")?.learner;
        // SAFETY: the crate's contract.
        let (name, numbers) = unsafe { (text(name, "name")?, Buffer::new(numbers, capacity, 1, "numbers")?) };
        let result = match name {
            "points" => return numbers.deliver(learner.data().points(), count),
            "values" => return numbers.deliver(learner.data().values(), count),
            "non_finite" => Some(vec![learner.data().non_finite() as f64]),
            "loss" => Some(vec![learner.loss()]),
            "expected_loss" => Some(vec![learner.expected_loss()]),
            "estimated_error" => learner.estimated_error().map(|error| vec![error]),
            _ => learner.result(name),
        };
        let unknown = || invalid(format!("a {} learner has no result `{name}`; sondage.h lists them", learner.kind()));
        numbers.deliver(&result.ok_or_else(unknown)?, count)
    })
}

/// Gives the `values` at `count` `points` between the samples, in rows of the outputs less the stored ones. A mean
/// curve's points are x alone. Values are NaN outside the sampled region. `method` is "smooth" or "linear".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_learner_interpolate(
    learner: Option<&mut Handle>,
    method: *const c_char,
    count: usize,
    points: *const f64,
    values: *mut f64,
) -> Status {
    guard(|| {
        // SAFETY: the crate's contract.
        let method = match unsafe { text(method, "method") }? {
            "smooth" => Interpolation::Smooth,
            "linear" => Interpolation::Linear,
            other => return Err(invalid(format!("the method {other:?} is neither smooth nor linear"))),
        };
        let query = |interpolant: &mut dyn Interpolant| {
            // SAFETY: the crate's contract.
            let points = unsafe { input(points, count, interpolant.axes().len(), "points") }?;
            let found = interpolant.interpolate(points, method).map_err(invalid)?;
            // SAFETY: the crate's contract; there is one row of values for each point.
            unsafe { Buffer::new(values, found.len(), 1, "values") }.map(|values| values.fill(found))
        };
        let mut outcome = None;
        required(learner, "learner")?.learner.interpolant(&mut |interpolant| outcome = Some(query(interpolant)));
        outcome.unwrap_or_else(|| Err(invalid("only a sample or a mean curve can be interpolated")))
    })
}
