//! The map from an axis's numbers to the unit interval, and its ticks.

use sondage_learners::Axis;

use super::number::{rounded, scientific, with_minus};

/// A range narrower than this share of its ends has too few numbers for ticks.
const NARROWEST: f64 = 1e-14;
/// Nor has one narrower than this, among the subnormal numbers.
const TINIEST: f64 = 1e-320;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Warp {
    Linear,
    Log,
    /// An arc tangent, which brings infinite bounds onto the page.
    Squeezed {
        centre: f64,
        width: f64,
    },
}

/// A range that is never empty, whatever it was made from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    low: f64,
    high: f64,
    warp: Warp,
    /// Both ends, warped.
    ends: [f64; 2],
}

/// A labelled place on an axis.
#[derive(Debug)]
pub struct Tick {
    pub value: f64,
    pub label: String,
}

/// The least and the greatest of the finite `values`.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| [value; 2]).reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
}

impl Scale {
    fn new(low: f64, high: f64, warp: Warp) -> Self {
        Self { low, high, warp, ends: [warp.apply(low), warp.apply(high)] }
    }

    /// The scale that just holds the finite `values`, or on a logarithmic one the positive ones.
    pub fn fit(values: impl IntoIterator<Item = f64>, log: bool) -> Self {
        let shown = values.into_iter().filter(|&value| !log || value > 0.0);
        let [low, high] = extent(shown).unwrap_or(if log { [0.1, 10.0] } else { [0.0, 1.0] });
        let size = low.abs().max(high.abs());
        // Logarithms are less finely spaced than their arguments.
        let narrowest = if log { 1e3 * NARROWEST } else { NARROWEST };
        let [low, high] = match (high - low > (narrowest * size).max(TINIEST), log) {
            (true, _) => [low, high],
            (false, true) => [(low / 10.0).max(f64::from_bits(1)), high * 10.0],
            (false, false) if size < 10.0 * TINIEST => [-1.0, 1.0],
            (false, false) => [low - 0.1 * size, high + 0.1 * size],
        };
        Self::new(low.max(f64::MIN), high.min(f64::MAX), if log { Warp::Log } else { Warp::Linear })
    }

    /// A scale with an infinite end. Half of each infinite side goes to the stretch within `width` of `centre`.
    pub fn squeezed(low: f64, high: f64, centre: f64, width: f64) -> Self {
        let width = width.max(1e-6 * centre.abs()).clamp(1e-300, 1e300);
        // The nearest of 1, 2 and 5 times a power of ten, which lie about a third of a decade apart.
        let thirds = (3.0 * width.log10()).round() as i32;
        let width = decimal([1, 2, 5][thirds.rem_euclid(3) as usize], thirds.div_euclid(3));
        Self::new(low, high, Warp::Squeezed { centre, width })
    }

    /// With a margin, so that no mark touches the frame.
    pub fn padded(self) -> Self {
        let least = if self.is_log() { f64::from_bits(1) } else { f64::MIN };
        Self::new(self.value_at(-0.05).max(least), self.value_at(1.05).min(f64::MAX), self.warp)
    }

    pub fn is_log(&self) -> bool {
        self.warp == Warp::Log
    }

    pub fn bounds(&self) -> [f64; 2] {
        [self.low, self.high]
    }

    /// The place of `value`: 0 at the lower end and 1 at the upper.
    #[inline]
    pub fn share(&self, value: f64) -> f64 {
        (self.warp.apply(value) - self.ends[0]) / (self.ends[1] - self.ends[0])
    }

    /// The inverse of [`Scale::share`].
    pub fn value_at(&self, share: f64) -> f64 {
        let warped = self.ends[0] + share * (self.ends[1] - self.ends[0]);
        match self.warp {
            Warp::Linear => 4.0 * warped,
            Warp::Log => warped.exp(),
            Warp::Squeezed { centre, width } => centre + width * warped.tan(),
        }
    }

    /// Round values on an axis of this `length`, as many as leave each label the `room` that it asks for.
    pub fn ticks(&self, length: f32, room: impl Fn(&str) -> f32) -> Vec<Tick> {
        let clear = |a: &Tick, b: &Tick| {
            (self.share(a.value) - self.share(b.value)).abs() as f32 * length >= (room(&a.label) + room(&b.label)) / 2.0
        };
        let roomy = |ticks: &Vec<Tick>| ticks.windows(2).all(|pair| clear(&pair[0], &pair[1]));
        let even = || (1..=10).rev().map(|most| self.even_ticks(most)).find(roomy).unwrap_or_default();
        match self.warp {
            Warp::Linear => even(),
            Warp::Log => {
                let within_decades = [self.log_ticks(&[1, 2, 5], 1)].into_iter().filter(|ticks| ticks.len() < 9);
                let decades = [1, 2, 5, 10, 20, 50, 100, 200].into_iter().map(|stride| self.log_ticks(&[1], stride));
                within_decades.chain(decades).find(roomy).filter(|ticks| ticks.len() > 1).unwrap_or_else(even)
            }
            Warp::Squeezed { centre, width } => {
                let steps = [0.0, 1.0, -1.0, 2.0, -2.0, 0.5, -0.5, 5.0, -5.0].map(|step| centre + step * width);
                let mut ticks: Vec<Tick> = Vec::new();
                for value in [self.low, self.high].into_iter().chain(steps).filter(|&value| self.holds(value)) {
                    let tick = Tick { value, label: rounded(value, 8) };
                    if ticks.iter().all(|other| clear(&tick, other)) {
                        ticks.push(tick);
                    }
                }
                ticks
            }
        }
    }

    /// The unlabelled ticks that show a scale to be logarithmic.
    pub fn minor_ticks(&self) -> Vec<f64> {
        let shown = self.is_log() && self.high / self.low < 1e10;
        let ticks = if shown { self.log_ticks(&[1, 2, 3, 4, 5, 6, 7, 8, 9], 1) } else { Vec::new() };
        ticks.iter().map(|tick| tick.value).collect()
    }

    fn holds(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// The multiples of 1, 2 or 5 times a power of ten that cut the range into `most` steps or fewer.
    pub fn even_ticks(&self, most: usize) -> Vec<Tick> {
        let least_step = (self.high / most as f64 - self.low / most as f64).min(1e308);
        let power = least_step.log10().floor() as i32;
        let steps = [(1, power), (2, power), (5, power)];
        let wide_enough = |&(factor, power): &(i64, i32)| decimal(factor, power) >= 0.999 * least_step;
        let (factor, power) = steps.into_iter().find(wide_enough).unwrap_or((1, power + 1));
        let first = (self.low / decimal(factor, power)).floor() as i64;
        let plain = (1e-3..1e6).contains(&self.low.abs().max(self.high.abs()));
        let tick = |value: f64| {
            let decimals = (-power).max(0) as usize;
            Tick { value, label: if plain { with_minus(&format!("{value:.decimals$}")) } else { scientific(value) } }
        };
        let values = (first..=first + most as i64 + 2).map(|index| decimal(index * factor, power));
        values.filter(|&value| self.holds(value)).map(tick).collect()
    }

    fn log_ticks(&self, factors: &[i64], stride: i32) -> Vec<Tick> {
        let powers = self.low.log10().floor() as i32..=self.high.log10().ceil() as i32;
        let powers = powers.filter(|power| power % stride == 0);
        let values = powers.flat_map(|power| factors.iter().map(move |&factor| decimal(factor, power)));
        let plain = self.low > 1e-4 && self.high < 1e5 && self.high / self.low < 1e5;
        let tick = |value: f64| Tick { value, label: if plain { value.to_string() } else { scientific(value) } };
        values.filter(|&value| self.holds(value)).map(tick).collect()
    }
}

impl From<Axis> for Scale {
    fn from(axis: Axis) -> Self {
        Self::fit([axis.low(), axis.high()], axis.is_log())
    }
}

impl Warp {
    #[inline]
    fn apply(self, value: f64) -> f64 {
        match self {
            // Quarters, so that no difference overflows.
            Self::Linear => 0.25 * value,
            Self::Log => value.ln(),
            Self::Squeezed { centre, width } => ((value - centre) / width).atan(),
        }
    }
}

/// The number nearest to `digits` times ten to the `power`, which a product of the two need not be.
fn decimal(digits: i64, power: i32) -> f64 {
    format!("{digits}e{power}").parse().expect("this is a number")
}
