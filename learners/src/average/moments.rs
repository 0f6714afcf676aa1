//! A running mean and deviation.

/// Welford's update (Technometrics 4, 1962), on the root of the sum of squares so that no unit overflows it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub count: usize,
    /// The first sample. The mean is kept as an offset from it, so a large common part costs no digits.
    origin: f64,
    half_offset: f64,
    half_root: f64,
}

impl Moments {
    /// Takes in a sample, unless it is not finite.
    pub fn add(&mut self, sample: f64) {
        if !sample.is_finite() {
            return;
        }
        if self.count == 0 {
            self.origin = sample;
        }
        self.count += 1;
        let (count, half_step) = (self.count as f64, (0.5 * sample - 0.5 * self.origin) - self.half_offset);
        self.half_offset += half_step / count;
        self.half_root = libm::hypot(self.half_root, half_step * ((count - 1.0) / count).sqrt());
    }

    /// NaN without a sample.
    pub fn mean(&self) -> f64 {
        if self.count == 0 { f64::NAN } else { 2.0 * (0.5 * self.origin + self.half_offset) }
    }

    /// The sample standard deviation; infinite below two samples.
    pub fn std(&self) -> f64 {
        if self.count < 2 { f64::INFINITY } else { self.half_root / ((self.count - 1) as f64).sqrt() * 2.0 }
    }

    /// The standard error of the mean, were there `more` samples of the same deviation.
    pub fn standard_error(&self, more: usize) -> f64 {
        self.std() / ((self.count + more) as f64).sqrt()
    }
}
