//! Ask/tell learners: they say where to evaluate a function next, and never call it.
//!
//! ```
//! use sondage_learners::{Batch, Interpolant, Interpolation, Learner, Learner1D};
//!
//! let f = |x: f64| (30.0 * x).tanh();
//! let mut learner = Learner1D::new(-1.0..=1.0, Default::default())?;
//! let mut batch = Batch::new();
//! while learner.estimated_error() > Some(1e-4) {
//!     learner.ask(4, &mut batch);
//!     for point in batch.iter() {
//!         learner.tell(point, &[f(point[0])])?;
//!     }
//! }
//! let values = learner.interpolate(&[0.0123], Interpolation::Smooth)?;
//! assert!((values[0] - f(0.0123)).abs() < 1e-5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! All of them keep the rules of [`Learner`], so the crate `sondage-runner` gives each threads, MPI and checkpoints.
//!
//! | you want | learner |
//! |---|---|
//! | a function of one input | [`Learner1D`] |
//! | a function of 2 to 8 inputs | [`Learner2D`], [`LearnerND`] |
//! | an integral | [`IntegratorLearner`] |
//! | the centre and volume of a feasible region | [`CenteringLearner`] |
//! | the mean of a random result, or of a noisy curve | [`AverageLearner`], [`AverageLearner1D`] |
//! | every item of a list | [`SequenceLearner`] |
//! | several of these in one run | [`BalancingLearner`] |
//! | results that are stored but do not steer | [`DataSaver`] |

#![warn(missing_debug_implementations)]

mod average;
mod centering;
mod combine;
mod contract;
mod integrator;
mod line;
mod mesh;
mod queue;
mod sampling;
mod sequence;
#[cfg(test)]
mod testing;

pub use average::{Average1DOptions, AverageLearner, AverageLearner1D, AverageOptions, MeanPoint};
pub use centering::{
    CenteringLearner, CenteringOptions, CenteringProposal, CenteringReport, CenteringStage, CenteringTraceRow,
    HitSchedule, ScheduleEnd, VolumeMethod,
};
pub use combine::{BalancingLearner, BalancingStrategy, DataSaver};
pub use contract::{
    Batch, Entry, Finish, Learner, Ledger, OptionError, RestoreError, Samples, State, Supply, TellError,
};
pub use integrator::{IntegratorLearner, IntegratorOptions, Subinterval};
pub use line::{Interval, IntervalLoss, Learner1D, Learner1DOptions, Loss1D};
pub use mesh::{
    CellLoss, CellReach, Learner2D, Learner2DOptions, LearnerND, LearnerNDOptions, LevelSet, LevelSetError, Loss2D,
    LossND, MeshCell,
};
pub use sampling::{Axis, Interpolant, InterpolateError, Interpolation};
pub use sequence::SequenceLearner;
pub use sondage_kernels::Simd;
