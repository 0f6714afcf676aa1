//! Settings by name, so that a new one never changes the layout of a struct.

use std::collections::BTreeMap;
use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::str::FromStr;

use crate::boundary::{Result, Status, construct, guard, input, invalid, required, text};

/// Named settings for a constructor, which lists those that it takes and refuses any other. NULL means none.
#[derive(Clone, Debug, Default)]
pub struct Options(BTreeMap<String, Value>);

#[derive(Clone, Debug)]
enum Value {
    Numbers(Vec<f64>),
    Text(String),
}

/// Makes an empty set of options.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_options_new(handle: Option<&mut MaybeUninit<*mut Options>>) -> Status {
    construct(handle, || Ok(Options::default()))
}

/// Sets a number, a count, or a switch (0 or 1).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_options_set(options: Option<&mut Options>, name: *const c_char, value: f64) -> Status {
    // SAFETY: the crate's contract, and one number.
    unsafe { sondage_options_set_array(options, name, 1, &value) }
}

/// Sets a list of `count` numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_options_set_array(
    options: Option<&mut Options>,
    name: *const c_char,
    count: usize,
    values: *const f64,
) -> Status {
    guard(|| {
        // SAFETY: the crate's contract.
        let (name, values) = unsafe { (text(name, "name")?, input(values, count, 1, "values")?) };
        required(options, "options")?.0.insert(name.to_owned(), Value::Numbers(values.to_vec()));
        Ok(())
    })
}

/// Sets a choice by its name, such as a loss.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_options_set_text(
    options: Option<&mut Options>,
    name: *const c_char,
    value: *const c_char,
) -> Status {
    guard(|| {
        // SAFETY: the crate's contract.
        let (name, value) = unsafe { (text(name, "name")?, text(value, "value")?) };
        required(options, "options")?.0.insert(name.to_owned(), Value::Text(value.to_owned()));
        Ok(())
    })
}

/// Frees the options. What was made with them stays valid. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_options_free(options: Option<Box<Options>>) {
    drop(options);
}

/// Hands a constructor its options one by one, and notices those that it never asks for.
pub struct Reader {
    unread: Options,
    known: Vec<&'static str>,
}

impl Reader {
    /// What `make` builds, unless it leaves an option unread.
    pub fn with<T>(options: Option<&Options>, make: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut reader = Self { unread: options.cloned().unwrap_or_default(), known: Vec::new() };
        let made = make(&mut reader)?;
        match reader.unread.0.keys().next() {
            Some(name) => Err(invalid(format!("`{name}` is not an option here; they are {}", reader.known.join(", ")))),
            None => Ok(made),
        }
    }

    pub fn take<T: Setting>(&mut self, name: &'static str) -> Result<Option<T>> {
        self.known.push(name);
        let read = |value| match value {
            Value::Numbers(numbers) => T::from_numbers(numbers),
            Value::Text(text) => T::from_text(text),
        };
        let refused = || invalid(format!("the option `{name}` must be {}", T::EXPECTED));
        self.unread.0.remove(name).map(|value| read(value).ok_or_else(refused)).transpose()
    }

    /// A choice among names, such as a loss.
    pub fn choice<T: FromStr<Err: std::fmt::Display>>(&mut self, name: &'static str) -> Result<Option<T>> {
        self.take::<String>(name)?.map(|choice| choice.parse().map_err(invalid)).transpose()
    }
}

/// Passes each option that is set to the setter beside its name.
macro_rules! apply {
    ($reader:expr, $options:expr; $($name:literal $(as $kind:ty)? => $setter:ident),* $(,)?) => {{
        let mut options = $options;
        $(if let Some(value) = $reader.take$(::<$kind>)?($name)? {
            options = options.$setter(value);
        })*
        options
    }};
}
pub(crate) use apply;

/// A type that an option can have.
pub trait Setting: Sized {
    const EXPECTED: &str;

    fn from_numbers(_: Vec<f64>) -> Option<Self> {
        None
    }

    fn from_text(_: String) -> Option<Self> {
        None
    }
}

impl Setting for Vec<f64> {
    const EXPECTED: &str = "a list of numbers";

    fn from_numbers(numbers: Vec<f64>) -> Option<Self> {
        Some(numbers)
    }
}

impl Setting for f64 {
    const EXPECTED: &str = "one number";

    fn from_numbers(numbers: Vec<f64>) -> Option<Self> {
        <[f64; 1]>::try_from(numbers).ok().map(|[number]| number)
    }
}

impl Setting for u64 {
    const EXPECTED: &str = "a whole number from 0 to 2^53";

    fn from_numbers(numbers: Vec<f64>) -> Option<Self> {
        let whole = |number: &f64| number.fract() == 0.0 && (0.0..=(1_u64 << 53) as f64).contains(number);
        f64::from_numbers(numbers).filter(whole).map(|number| number as u64)
    }
}

impl Setting for usize {
    const EXPECTED: &str = u64::EXPECTED;

    fn from_numbers(numbers: Vec<f64>) -> Option<Self> {
        u64::from_numbers(numbers)?.try_into().ok()
    }
}

impl Setting for bool {
    const EXPECTED: &str = "0 or 1";

    fn from_numbers(numbers: Vec<f64>) -> Option<Self> {
        u64::from_numbers(numbers).filter(|&switch| switch <= 1).map(|switch| switch == 1)
    }
}

impl Setting for String {
    const EXPECTED: &str = "text, given with sondage_options_set_text";

    fn from_text(text: String) -> Option<Self> {
        Some(text)
    }
}
