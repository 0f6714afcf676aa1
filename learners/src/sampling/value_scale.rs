//! The range of the values so far, which makes losses free of units.

/// Values within twice this share of each other are a constant with its rounding errors, and have no range.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The lowest and highest finite value of each component.
#[derive(Clone, Debug)]
pub(crate) struct ValueScale {
    components: Vec<Range>,
}

#[derive(Clone, Copy, Debug)]
struct Range {
    low: f64,
    high: f64,
    factor: f64,
}

impl Range {
    fn new(low: f64, high: f64) -> Self {
        // Halved, so that values of both signs near the largest `f64` do not overflow.
        let half_range = 0.5 * high - 0.5 * low;
        let rounding = ROUNDING * low.abs().max(high.abs());
        Self { low, high, factor: if half_range > rounding { (0.5 / half_range).min(f64::MAX) } else { 0.0 } }
    }
}

impl ValueScale {
    pub fn new(outputs: usize) -> Self {
        Self { components: vec![Range::new(f64::INFINITY, f64::NEG_INFINITY); outputs] }
    }

    /// Widens the ranges to hold `value`, and says whether one of them grew.
    #[inline]
    pub fn include(&mut self, value: &[f64]) -> bool {
        let mut grew = false;
        for (range, &component) in self.components.iter_mut().zip(value) {
            if component.is_finite() && !(range.low <= component && component <= range.high) {
                *range = Range::new(range.low.min(component), range.high.max(component));
                grew = true;
            }
        }
        grew
    }

    /// The factor that makes a component's range 1, or 0 while it has no range.
    #[inline]
    pub fn factor(&self, component: usize) -> f64 {
        self.components[component].factor
    }

    /// The place of `value` in its component's range, from 0 to 1.
    #[inline]
    pub fn scaled(&self, component: usize, value: f64) -> f64 {
        (0.5 * value - 0.5 * self.components[component].low) * self.factor(component) * 2.0
    }
}
