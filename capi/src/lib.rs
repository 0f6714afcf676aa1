//! The C ABI of sondage: its kernels, and ask/tell on every learner, for codes that keep their own main loop and MPI.
//!
//! `include/sondage.h` is the reference, and `fortran/sondage.f90` binds the same functions.
//!
//! ```c
//! sondage_learner *learner;
//! double low = 0, high = 1, x, y;
//! size_t count;
//! sondage_learner_sample(1, &low, &high, NULL, &learner);
//! for (int i = 0; i < 100; i++) {
//!     sondage_learner_ask(learner, 1, &x, NULL, &count, NULL);
//!     y = tanh(30 * (x - 0.4));
//!     sondage_learner_tell(learner, count, &x, &y);
//! }
//! sondage_learner_free(learner);
//! ```
//!
//! # Safety
//!
//! One contract holds for every function: a pointer is null, or is valid for the length that the function's
//! documentation gives and overlaps no other argument; text ends in a NUL. Nulls and lengths are checked.

#![allow(unsafe_code, reason = "every function here is called from C")]

mod boundary;
mod cquad;
mod delaunay;
mod ending;
mod learner;
mod lp;
mod options;
#[cfg(test)]
mod tests;
