//! Quadrature as a learner.

mod learner;
mod scout;
#[cfg(test)]
mod tests;

pub use learner::IntegratorLearner;
pub use sondage_kernels::cquad::{CquadOptions as IntegratorOptions, Subinterval};
