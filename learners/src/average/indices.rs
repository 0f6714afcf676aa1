//! Whole numbers as inputs: seeds, and places in a list.

use std::collections::BTreeSet;

use crate::{OptionError, TellError};

/// Up to here every whole number is an `f64`.
const LARGEST_WHOLE: u64 = 1 << 53;

/// Hands out whole numbers, the lowest first. The caller skips those that were taken behind its back.
#[derive(Clone, Debug)]
pub(crate) struct FreeIndices {
    first: u64,
    next: u64,
    returned: BTreeSet<u64>,
}

impl FreeIndices {
    pub fn new(first: u64) -> Self {
        Self { first, next: first, returned: BTreeSet::new() }
    }

    pub fn take(&mut self) -> u64 {
        self.returned.pop_first().unwrap_or_else(|| {
            self.next += 1;
            self.next - 1
        })
    }

    pub fn put_back(&mut self, index: u64) {
        if (self.first..self.next).contains(&index) {
            self.returned.insert(index);
        }
    }
}

/// An input of `point` that must be a whole number. A point that lacks it is left for the ledger to refuse.
pub(crate) fn whole_number(point: &[f64], input: usize) -> Result<u64, TellError> {
    let found = point.get(input).copied().unwrap_or(0.0);
    if (0.0..=LARGEST_WHOLE as f64).contains(&found) && found.fract() == 0.0 {
        Ok(found as u64)
    } else {
        Err(TellError::Invalid { input, found, expected: "a whole number from 0 to 2^53" })
    }
}

/// Checks that there is room for the seeds from `first` on.
pub(super) fn check_first_seed(first: u64) -> Result<(), OptionError> {
    if first > LARGEST_WHOLE / 2 {
        return Err(OptionError::new("first_seed", format!("found {first}, expected at most 2^52")));
    }
    Ok(())
}
