//! What a learner saves beside its data.

use std::collections::BTreeMap;

use super::RestoreError;

/// Named arrays for what cannot be rebuilt from the data, such as a random stream. A `/` in a name makes a group.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    floats: BTreeMap<String, Vec<f64>>,
    integers: BTreeMap<String, Vec<u64>>,
}

impl State {
    /// A state with no arrays.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether there is no array.
    pub fn is_empty(&self) -> bool {
        self.floats.is_empty() && self.integers.is_empty()
    }

    /// Stores an array of floats. Its name must differ from those of the integer arrays.
    pub fn set_floats(&mut self, name: impl Into<String>, array: impl Into<Vec<f64>>) {
        self.floats.insert(name.into(), array.into());
    }

    /// Stores an array of integers. Its name must differ from those of the float arrays.
    pub fn set_integers(&mut self, name: impl Into<String>, array: impl Into<Vec<u64>>) {
        self.integers.insert(name.into(), array.into());
    }

    /// The array of floats called `name`.
    ///
    /// Errors: there is none.
    pub fn floats(&self, name: &str) -> Result<&[f64], RestoreError> {
        lookup(&self.floats, name)
    }

    /// The array of integers called `name`.
    ///
    /// Errors: there is none.
    pub fn integers(&self, name: &str) -> Result<&[u64], RestoreError> {
        lookup(&self.integers, name)
    }

    /// All arrays of floats, by name.
    pub fn all_floats(&self) -> impl Iterator<Item = (&str, &[f64])> {
        self.floats.iter().map(|(name, array)| (name.as_str(), array.as_slice()))
    }

    /// All arrays of integers, by name.
    pub fn all_integers(&self) -> impl Iterator<Item = (&str, &[u64])> {
        self.integers.iter().map(|(name, array)| (name.as_str(), array.as_slice()))
    }

    /// Stores the arrays of `inner` as `group/name`.
    pub fn set_group(&mut self, group: &str, inner: State) {
        self.floats.extend(inner.floats.into_iter().map(|(name, array)| (format!("{group}/{name}"), array)));
        self.integers.extend(inner.integers.into_iter().map(|(name, array)| (format!("{group}/{name}"), array)));
    }

    /// The inverse of [`State::set_group`]; empty if there is no such group.
    pub fn group(&self, group: &str) -> State {
        let prefix = format!("{group}/");
        State { floats: under(&self.floats, &prefix), integers: under(&self.integers, &prefix) }
    }
}

fn lookup<'a, T>(arrays: &'a BTreeMap<String, Vec<T>>, name: &str) -> Result<&'a [T], RestoreError> {
    arrays.get(name).map(Vec::as_slice).ok_or_else(|| RestoreError::State { name: name.to_owned() })
}

fn under<T: Clone>(arrays: &BTreeMap<String, Vec<T>>, prefix: &str) -> BTreeMap<String, Vec<T>> {
    let from_prefix = arrays.range(prefix.to_owned()..);
    from_prefix.map_while(|(name, array)| Some((name.strip_prefix(prefix)?.to_owned(), array.clone()))).collect()
}
