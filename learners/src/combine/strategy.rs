//! The ways to share points among learners.

use std::fmt;
use std::str::FromStr;

use crate::OptionError;

/// Which child of a [`BalancingLearner`](super::BalancingLearner) gets the next point. Ties go to the child with fewer
/// known and pending points, and then to the earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BalancingStrategy {
    /// The one whose next point promises most.
    #[default]
    LossImprovements,
    /// The one with the largest expected loss.
    Loss,
    /// The one with the fewest known and pending points.
    Points,
    /// Each in turn.
    Cycle,
}

impl BalancingStrategy {
    /// The names that [`FromStr`] accepts.
    pub const NAMES: &[&str] = &["loss-improvements", "loss", "points", "cycle"];
}

impl FromStr for BalancingStrategy {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        let mut all = [Self::LossImprovements, Self::Loss, Self::Points, Self::Cycle].into_iter();
        all.find(|&strategy| Self::NAMES[strategy as usize] == name).ok_or_else(|| {
            OptionError::new("strategy", format!("found `{name}`, expected one of: {}", Self::NAMES.join(", ")))
        })
    }
}

impl fmt::Display for BalancingStrategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize])
    }
}
