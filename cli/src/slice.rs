//! `--slice NAME=V`: holds an input at a value, or picks the balanced learners whose parameter has it.

use std::fmt;
use std::str::FromStr;

use sondage_learners::Axis;

use crate::error::{Error, Result};
use crate::job::finite;
use crate::suggest::nearest;
use crate::text::Exact;

/// One `--slice` flag.
#[derive(Clone, Debug, PartialEq)]
pub struct Slice {
    pub name: String,
    pub value: f64,
}

impl FromStr for Slice {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let (name, value) = text.rsplit_once('=').ok_or("write NAME=VALUE, such as z=0.5")?;
        Ok(Self { name: name.trim().to_owned(), value: finite(value)? })
    }
}

impl fmt::Display for Slice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--slice {}={}", self.name, Exact(self.value))
    }
}

/// Refuses a slice that is repeated, or that names neither one of `inputs` nor a parameter value in the parts'
/// `labels`.
pub fn check(slices: &[Slice], inputs: &[String], labels: &[&[(String, f64)]]) -> Result<()> {
    let labels = || labels.iter().copied().flatten();
    for (position, slice) in slices.iter().enumerate() {
        let mut values: Vec<f64> = labels().filter(|(name, _)| *name == slice.name).map(|label| label.1).collect();
        let problem = if slices[..position].iter().any(|earlier| earlier.name == slice.name) {
            format!("{} is already held; give each name once", slice.name)
        } else if inputs.contains(&slice.name) || values.contains(&slice.value) {
            continue;
        } else if values.is_empty() {
            match nearest(&slice.name, inputs.iter().chain(labels().map(|label| &label.0)).map(String::as_str)) {
                "" => "this result has nothing to slice".to_owned(),
                name => format!("there is no such input or parameter to hold; the nearest is {name}"),
            }
        } else {
            values.sort_by(f64::total_cmp);
            values.dedup();
            let values: Vec<String> = values.into_iter().map(|value| Exact(value).to_string()).collect();
            format!("the run has {} = {}", slice.name, values.join(", "))
        };
        return Err(Error::input(format!("{slice}: {problem}")));
    }
    Ok(())
}

/// Whether the part with these labels is among those picked.
pub fn keeps(slices: &[Slice], labels: &[(String, f64)]) -> bool {
    labels.iter().all(|(name, value)| slices.iter().all(|slice| slice.name != *name || slice.value == *value))
}

/// For each input, the value at which it is held.
pub fn fixed(slices: &[Slice], inputs: &[String], axes: &[Axis]) -> Result<Vec<Option<f64>>> {
    let held = |(name, axis): (&String, &Axis)| match slices.iter().find(|slice| slice.name == *name) {
        Some(slice) if !axis.contains(slice.value) => {
            Err(Error::input(format!("{slice}: {name} runs from {} to {}", Exact(axis.low()), Exact(axis.high()))))
        }
        slice => Ok(slice.map(|slice| slice.value)),
    };
    inputs.iter().zip(axes).map(held).collect()
}
