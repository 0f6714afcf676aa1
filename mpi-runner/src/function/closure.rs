//! Closures on scalars, arrays and slices as functions.

use std::fmt::Display;

use super::{Context, Function};

/// What a closure may return: a number, a truth value (as 1 or 0), an array, a vector, or a `Result` of one.
pub trait Output {
    /// Copies the components into `value`.
    ///
    /// Errors: this is an error, or its width is not that of `value`.
    fn store(self, value: &mut [f64]) -> Result<(), String>;
}

impl Output for &[f64] {
    #[inline]
    fn store(self, value: &mut [f64]) -> Result<(), String> {
        if self.len() != value.len() {
            return Err(format!("the function gave {} values, but the learner takes {}", self.len(), value.len()));
        }
        value.copy_from_slice(self);
        Ok(())
    }
}

impl<const M: usize> Output for [f64; M] {
    fn store(self, value: &mut [f64]) -> Result<(), String> {
        self.as_slice().store(value)
    }
}

impl Output for Vec<f64> {
    fn store(self, value: &mut [f64]) -> Result<(), String> {
        self.as_slice().store(value)
    }
}

impl Output for f64 {
    #[inline]
    fn store(self, value: &mut [f64]) -> Result<(), String> {
        [self].store(value)
    }
}

impl Output for bool {
    #[inline]
    fn store(self, value: &mut [f64]) -> Result<(), String> {
        f64::from(self).store(value)
    }
}

impl<T: Output, E: Display> Output for Result<T, E> {
    fn store(self, value: &mut [f64]) -> Result<(), String> {
        self.map_err(|error| error.to_string())?.store(value)
    }
}

struct OnRows<F>(F);

impl<F: Fn(&[f64], &mut [f64]) -> Result<(), String> + Send + Sync> Function for OnRows<F> {
    fn evaluate(&self, point: &[f64], value: &mut [f64], _: &Context) -> Result<(), String> {
        (self.0)(point, value)
    }
}

/// A function of one number: `scalar(|x| x.sin())`.
pub fn scalar<O: Output>(closure: impl Fn(f64) -> O + Send + Sync) -> impl Function {
    array(move |[x]| closure(x))
}

/// A function of a fixed number of inputs: `array(|[x, y]| x * y)`.
pub fn array<const N: usize, O: Output>(closure: impl Fn([f64; N]) -> O + Send + Sync) -> impl Function {
    OnRows(move |point: &[f64], value: &mut [f64]| match point.try_into() {
        Ok(point) => closure(point).store(value),
        Err(_) => Err(format!("the function takes {N} inputs, but the learner gives {}", point.len())),
    })
}

/// A function of any number of inputs: `slice(|x| x.iter().sum::<f64>())`.
pub fn slice<O: Output>(closure: impl Fn(&[f64]) -> O + Send + Sync) -> impl Function {
    OnRows(move |point: &[f64], value: &mut [f64]| closure(point).store(value))
}
