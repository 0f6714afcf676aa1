//! Ask and tell on any learner.

mod create;
mod drive;
mod embedded;
mod read;

use sondage_learners::Batch;

use self::embedded::Embedded;

/// A method that says where to evaluate a function next, and never calls it. Results may come in any order. To resume,
/// tell a new learner the stored points.
pub struct Handle {
    learner: Box<dyn Embedded>,
    batch: Batch,
}

/// Frees the learner. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_learner_free(learner: Option<Box<Handle>>) {
    drop(learner);
}
