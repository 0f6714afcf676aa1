//! From a job to its learner.

mod build;
mod loss;
mod method;
mod problem;

pub use build::Model;
pub use method::{Method, Part};
pub use problem::{Problem, Source};
