//! Whole numbers as inputs: seeds, and places in a list.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use crate::{OptionError, TellError};

/// Up to here every whole number is an `f64`.
const LARGEST_WHOLE: u64 = 1 << 53;

/// Hands out whole numbers, the lowest free one first.
#[derive(Clone, Debug)]
pub(crate) struct FreeIndices {
    first: u64,
    next: u64,
    /// The free numbers below `next`, and the taken ones above it.
    returned: BTreeSet<u64>,
    ahead: BTreeSet<u64>,
}

impl FreeIndices {
    pub fn new(first: u64) -> Self {
        Self { first, next: first, returned: BTreeSet::new(), ahead: BTreeSet::new() }
    }

    pub fn take(&mut self) -> u64 {
        let index = self.returned.first().copied().unwrap_or(self.next);
        self.claim(index);
        index
    }

    /// Takes a given number, unless it is taken.
    pub fn claim(&mut self, index: u64) {
        match index.cmp(&self.next) {
            Ordering::Less => drop(self.returned.remove(&index)),
            Ordering::Greater => drop(self.ahead.insert(index)),
            Ordering::Equal => {
                self.next += 1;
                while self.ahead.remove(&self.next) {
                    self.next += 1;
                }
            }
        }
    }

    pub fn put_back(&mut self, index: u64) {
        if (self.first..self.next).contains(&index) {
            self.returned.insert(index);
        } else {
            self.ahead.remove(&index);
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
