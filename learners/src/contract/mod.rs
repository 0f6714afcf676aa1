//! What all learners have in common: the trait, its vocabulary and the bookkeeping behind it.

mod batch;
mod error;
mod index;
mod learner;
mod ledger;
mod room;
mod samples;
mod state;

pub use batch::{Batch, Finish, Supply};
pub(crate) use error::check_outputs;
pub use error::{OptionError, RestoreError, TellError};
pub use learner::Learner;
pub use ledger::{Entry, Ledger};
pub(crate) use room::make_room;
pub use samples::Samples;
pub use state::State;
