//! Adaptive sampling of a function of one input.
//!
//! [`Curve`] is the method. It keeps the known points in a `chain`, the pending ones in each interval's `crowd`, and
//! the intervals in queues by `rank`. [`Learner1D`] adds the ledger; the learner of noisy curves feeds it means.

mod chain;
mod crowd;
mod curve;
mod error_loss;
mod estimate;
mod interval;
mod judge;
mod learner;
mod loss;
mod options;
mod poles;
mod rank;
mod ruler;
mod scale;
mod spline;
#[cfg(test)]
mod tests;

pub(crate) use curve::Curve;
pub use interval::Interval;
pub use learner::Learner1D;
pub use loss::{IntervalLoss, Loss1D};
pub use options::Learner1DOptions;

/// The absence of a node.
const NONE: u32 = u32::MAX;
