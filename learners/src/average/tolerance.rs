//! An absolute and a relative tolerance, of which the looser counts.

use crate::OptionError;

/// A tolerance of 0 is one that is not set.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tolerance {
    pub absolute: f64,
    pub relative: f64,
}

impl Tolerance {
    pub fn is_set(&self) -> bool {
        self.absolute > 0.0 || self.relative > 0.0
    }

    /// The error that is allowed on a quantity of this size.
    pub fn at(&self, size: f64) -> f64 {
        self.absolute.max(self.relative * size)
    }

    pub fn check(&self) -> Result<(), OptionError> {
        let mut both = [("abs_tol", self.absolute), ("rel_tol", self.relative)].into_iter();
        both.find(|(_, found)| !(0.0..f64::INFINITY).contains(found)).map_or(Ok(()), |(option, found)| {
            Err(OptionError::new(option, format!("found {found}, expected a finite number of at least 0")))
        })
    }
}
