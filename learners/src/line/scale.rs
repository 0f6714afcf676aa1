//! The factors that free values of their units.

use crate::sampling::ValueScale;

/// A component's factor is `coarse * fine`. The coarse part is a power of two, so differences of values are formed
/// without a new rounding error. A loss built on them then falls to the last bit as the range grows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Factor {
    pub coarse: f64,
    pub fine: f64,
}

/// The value ranges, and the factors that they gave at the last update.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    pub ranges: ValueScale,
    pub factors: Vec<Factor>,
    shared: bool,
    grown: bool,
}

/// What an update did to the factors.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Change {
    None,
    Fell,
    Rose,
}

impl Scale {
    pub fn new(outputs: usize, shared: bool) -> Self {
        let factors = vec![Factor { coarse: 1.0, fine: 1.0 }; outputs];
        Self { ranges: ValueScale::new(outputs), factors, shared, grown: false }
    }

    #[inline]
    pub fn include(&mut self, value: &[f64]) {
        self.grown |= self.ranges.include(value);
    }

    /// Brings the factors up to date. A component with no range yet has the factor 1.
    #[inline]
    pub fn update(&mut self) -> Change {
        if !std::mem::take(&mut self.grown) {
            return Change::None;
        }
        let own = |component| Some(self.ranges.factor(component)).filter(|&factor| factor > 0.0);
        let common = (0..self.factors.len()).filter_map(own).reduce(f64::min).filter(|_| self.shared);
        let mut change = Change::Fell;
        for (component, factor) in self.factors.iter_mut().enumerate() {
            let whole = common.or(own(component)).unwrap_or(1.0);
            if whole > factor.coarse * factor.fine {
                change = Change::Rose;
            }
            let coarse = power_of_two(own(component).unwrap_or(1.0));
            *factor = Factor { coarse, fine: whole / coarse };
        }
        change
    }
}

/// The largest normal power of two up to `number`, or the smallest of all.
pub(super) fn power_of_two(number: f64) -> f64 {
    f64::from_bits(number.max(f64::MIN_POSITIVE).to_bits() >> 52 << 52)
}
