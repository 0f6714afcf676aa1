//! The ways in which a caller's input can be refused.

/// A setting that a learner cannot work with.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{option}: {problem}")]
pub struct OptionError {
    option: &'static str,
    problem: String,
}

impl OptionError {
    /// `problem` gives the value that was found and what would be accepted.
    pub fn new(option: &'static str, problem: impl Into<String>) -> Self {
        Self { option, problem: problem.into() }
    }

    /// The name of the setting.
    pub fn option(&self) -> &'static str {
        self.option
    }

    /// What is wrong with it.
    pub fn problem(&self) -> &str {
        &self.problem
    }
}

/// Why a point or a result was refused. The learner is then unchanged.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TellError {
    /// The point has the wrong number of inputs.
    #[error("the point has {found} inputs, but the learner takes {expected}")]
    Inputs {
        /// What the learner takes.
        expected: usize,
        /// What it was given.
        found: usize,
    },
    /// The value has the wrong number of components.
    #[error("the value has {found} components, but the learner was set up for {expected}")]
    Outputs {
        /// What the learner takes.
        expected: usize,
        /// What it was given.
        found: usize,
    },
    /// An input has no meaning for this learner: it is not finite, say, or a seed that is not a whole number.
    #[error("input {input} of the point is {found}, expected {expected}")]
    Invalid {
        /// The place of the input in the point, from 0.
        input: usize,
        /// What it is.
        found: f64,
        /// What would be accepted.
        expected: &'static str,
    },
    /// The point is known with another value. The first value stays.
    #[error("the point is already known, in row {row}, with another value; the first value is kept")]
    Conflict {
        /// Its row in the learner's data.
        row: usize,
    },
}

/// Why saved data cannot be put into a learner.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RestoreError {
    /// A row of the data was refused.
    #[error("row {row}: {source}")]
    Row {
        /// The row, from 0.
        row: usize,
        /// Why it was refused.
        source: TellError,
    },
    /// A part of the saved state is missing or makes no sense.
    #[error("the saved state `{name}` is missing or damaged")]
    State {
        /// The name of that part.
        name: String,
    },
}

/// Checks the number of components of a value. Each has a name, so a slip must not ask for billions.
pub(crate) fn check_outputs(option: &'static str, outputs: usize) -> Result<(), OptionError> {
    const MAX_OUTPUTS: usize = 1 << 16;
    let problem = || OptionError::new(option, format!("found {outputs} outputs, expected 1 to {MAX_OUTPUTS}"));
    (1..=MAX_OUTPUTS).contains(&outputs).then_some(()).ok_or_else(problem)
}
