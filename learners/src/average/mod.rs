//! Means of noisy results: of one random variable, and of a curve.

mod curve;
mod curve_options;
mod indices;
mod mean;
mod moments;
mod student;
#[cfg(test)]
mod tests;
mod tolerance;

pub use curve::{AverageLearner1D, MeanPoint};
pub use curve_options::Average1DOptions;
pub(crate) use indices::{FreeIndices, whole_number};
pub use mean::{AverageLearner, AverageOptions};
