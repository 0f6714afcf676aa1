//! The direct call to the integrator.

use std::cell::RefCell;
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use sondage_kernels::cquad::{Cquad, CquadOptions};

use crate::boundary::{Buffer, Failure, Result, Status, construct, guard, invalid, put, required};
use crate::ending::Ending;
use crate::options::{Options, Reader, apply};

/// An integrator and its workspace, which allocates nothing once it is warm.
pub struct Quadrature {
    /// An integrand may call back with the same handle.
    cquad: RefCell<Cquad>,
    outputs: usize,
}

/// Fills in one row of `values`, which are NaN on entry, for each of `count` points. Returns 0, or anything else to give
/// up. It must return: no longjmp, and no C++ exception. For an inner integral it needs an integrator of its own.
pub type Integrand =
    Option<unsafe extern "C" fn(count: usize, x: *const f64, values: *mut f64, context: *mut c_void) -> c_int>;

/// The options that the direct call and the learner share.
pub fn read_options(reader: &mut Reader) -> Result<CquadOptions> {
    Ok(apply!(reader, CquadOptions::default();
        "rel_tol" => with_rel_tol,
        "abs_tol" => with_abs_tol,
        "max_evals" => with_max_evals,
        "break_points" as Vec<f64> => with_break_points,
        "outputs" => with_outputs,
    ))
}

/// Makes an integrator. Options: rel_tol (1e-8), abs_tol (0), max_evals, break_points, outputs (1).
#[unsafe(no_mangle)]
pub extern "C" fn sondage_cquad_new(
    options: Option<&Options>,
    handle: Option<&mut MaybeUninit<*mut Quadrature>>,
) -> Status {
    construct(handle, || {
        let options = Reader::with(options, read_options)?;
        Ok(Quadrature { outputs: options.outputs(), cquad: Cquad::new(options).map_err(invalid)?.into() })
    })
}

/// Integrates from `from` to `to`, which may be infinite or reversed. `integral` and `error` get one number for each
/// output. Missing the tolerance is no failure: check `ending`. `context` is passed on; `evaluations` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_cquad_integrate(
    cquad: Option<&Quadrature>,
    from: f64,
    to: f64,
    integrand: Integrand,
    context: *mut c_void,
    integral: *mut f64,
    error: *mut f64,
    evaluations: Option<&mut MaybeUninit<usize>>,
    ending: Option<&mut MaybeUninit<Ending>>,
) -> Status {
    guard(|| {
        let Quadrature { cquad, outputs } = required(cquad, "cquad")?;
        let in_use = |_| invalid("the integrator is in use; make one for each level of a nested integral");
        let mut cquad = cquad.try_borrow_mut().map_err(in_use)?;
        let (integrand, ending) = (required(integrand, "integrand")?, required(ending, "ending")?);
        // SAFETY: the crate's contract.
        let (integral, error) =
            unsafe { (Buffer::new(integral, 1, *outputs, "integral")?, Buffer::new(error, 1, *outputs, "error")?) };
        // Once the integrand has given up, the rest is NaN, which soon ends the integration.
        let mut refusal = 0;
        let call = |x: &[f64], values: &mut [f64]| {
            values.fill(f64::NAN);
            if refusal == 0 {
                // SAFETY: `values` has a row for each point, which is all that the caller's function may touch.
                refusal = unsafe { integrand(x.len(), x.as_ptr(), values.as_mut_ptr(), context) };
            }
        };
        let result = cquad.integrate_vector(from, to, call).map_err(invalid)?;
        if refusal != 0 {
            return Err(Failure(Status::Cancelled, format!("the integrand returned {refusal}")));
        }
        integral.fill(result.value.iter().copied());
        error.fill(result.error.iter().copied());
        put(evaluations, result.evaluations);
        ending.write(Ending::of_integral(result.ending));
        Ok(())
    })
}

/// Frees the integrator. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_cquad_free(cquad: Option<Box<Quadrature>>) {
    drop(cquad);
}
