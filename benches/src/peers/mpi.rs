//! Throughput on two ranks beside adaptive with mpi4py.

use super::{Bench, Outcome};

/// Measures the wanted rows of this family.
pub fn compare(_bench: &mut Bench) -> Outcome<()> {
    Ok(())
}
