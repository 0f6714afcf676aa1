//! The one run loop, and all that it decides: goals, batch sizes, retries, order and when to save.

mod background;
mod dispatch;
mod driver;
mod goal;
mod log;
mod report;
mod runner;
mod start;
mod tally;
#[cfg(test)]
mod tests;
mod window;

pub use background::Background;
pub use goal::{Goal, Predicate};
pub use log::{Log, ReplayError};
pub use report::{Failure, Fault, Progress, Report, RunError, Status, Stop};
pub use runner::{DETERMINISTIC_IN_FLIGHT, Runner};
