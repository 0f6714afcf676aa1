//! Why a learner or an integration has stopped.

use sondage_kernels::cquad;
use sondage_learners::{Finish, Supply};

use crate::boundary::set_last_error;

/// Where a learner or an integration stands.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Not ended: all the points wanted were given.
    None = 0,
    /// Not ended: there are no more points until a pending one is told or cancelled.
    Waiting = 1,
    /// The tolerance is met.
    Converged = 2,
    /// The list of points, or the plan, is done.
    Complete = 3,
    /// The minimum spacing or the precision of doubles leaves no new point.
    Exhausted = 4,
    /// Rounding errors put the tolerance out of reach.
    Roundoff = 5,
    /// The integral diverges.
    Divergent = 6,
    /// The problem cannot be solved as posed; sondage_last_error() says why.
    Failed = 7,
    /// The budget is spent, short of the tolerance.
    Budget = 8,
}

impl Ending {
    fn failed(cause: &str) -> Self {
        set_last_error(cause);
        Self::Failed
    }

    pub fn of_learner(supply: Supply) -> Self {
        match supply {
            Supply::Full => Self::None,
            Supply::Waiting => Self::Waiting,
            Supply::Finished(Finish::Converged) => Self::Converged,
            Supply::Finished(Finish::Complete) => Self::Complete,
            Supply::Finished(Finish::Budget) => Self::Budget,
            Supply::Finished(Finish::Exhausted) => Self::Exhausted,
            Supply::Finished(Finish::Roundoff) => Self::Roundoff,
            Supply::Finished(Finish::Divergent) => Self::Divergent,
            Supply::Finished(Finish::Failed(cause)) => Self::failed(&cause),
            Supply::Finished(other) => Self::failed(&format!("{other:?}")),
        }
    }

    pub fn of_integral(ending: cquad::Ending) -> Self {
        match ending {
            cquad::Ending::Converged => Self::Converged,
            cquad::Ending::Budget => Self::Budget,
            cquad::Ending::Roundoff => Self::Roundoff,
            cquad::Ending::Divergent => Self::Divergent,
            cquad::Ending::NonFinite { from, to } => {
                Self::failed(&format!("the integrand is not finite from {from} to {to}; narrow the bounds"))
            }
            other => Self::failed(&format!("{other:?}")),
        }
    }
}
