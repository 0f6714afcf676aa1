//! The sampling learners beside adaptive.

use super::{Bench, Outcome};

/// Measures the wanted rows of this family.
pub fn compare(_bench: &mut Bench) -> Outcome<()> {
    Ok(())
}
