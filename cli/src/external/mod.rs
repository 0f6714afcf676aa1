//! The user's own program or library as the function.
//!
//! `worker` and `command` are the two ways to talk to a program. Both run it as a `process`, which a `guard` ends
//! with all its children, and both read its `output`.

mod command;
mod environment;
mod guard;
mod host;
mod library;
mod output;
mod pipe;
mod process;
mod template;
#[cfg(test)]
mod tests;
mod worker;

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use sondage_runner::{Context, Function, Task};

use command::PerPoint;
pub use host::stdout;
use library::Library;
use worker::Workers;

/// Why a function cannot be set up.
#[derive(Debug, thiserror::Error)]
pub enum ExternalError {
    #[error("{flag} is empty; give the command that runs your program")]
    Empty { flag: &'static str },
    #[error("--command has an unclosed quote, or ends in a backslash; close or remove it")]
    Quoting,
    #[error(
        "--command has {{{name}}}, but the inputs are {inputs}; use one of those, or write {{{{{name}}}}} to pass \
         the braces on"
    )]
    UnknownName { name: String, inputs: String },
    #[error("--command runs no shell, so `{word}` would be an argument; use a script, or sh -c '...'")]
    ShellSyntax { word: String },
    #[error(
        "--command: `{program}` is not an executable file; check PATH and its permissions, and write ./NAME for a program in this folder"
    )]
    NoProgram { program: String },
    #[error("--lib {given}: expected FILE:SYMBOL, as in ./model.so:evaluate")]
    LibraryForm { given: String },
    #[error("--lib: cannot load {path}: {cause}; it must be a shared library, built with -shared -fPIC")]
    Load { path: PathBuf, cause: libloading::Error },
    #[error("--lib: {path} has no symbol `{symbol}`; declare it extern \"C\" in C++, or bind(c) in Fortran")]
    NoSymbol { path: PathBuf, symbol: String },
    #[error("--lib: `{symbol}_outputs` is {count}; it must be an int from 1 to {}", library::MAX_OUTPUTS)]
    Outputs { symbol: String, count: i32 },
}

/// A function outside this program. Dropping it ends all processes that it started.
pub struct External(Kind);

enum Kind {
    Workers(Workers),
    PerPoint(PerPoint),
    Library(Library),
}

impl External {
    /// Long-lived processes of the shell command `command`, which answer each line of inputs with a line of values.
    pub fn worker(command: &str, inputs: &[String]) -> Result<Self, ExternalError> {
        Workers::new(command, inputs).map(Kind::Workers).map(Self)
    }

    /// One process for each point, with each `{name}` in `template` replaced by that input.
    pub fn command(template: &str, inputs: &[String]) -> Result<Self, ExternalError> {
        PerPoint::new(template, inputs).map(Kind::PerPoint).map(Self)
    }

    /// The C function that `FILE:SYMBOL` names.
    pub fn library(file_and_symbol: &str, inputs: &[String]) -> Result<Self, ExternalError> {
        Library::load(file_and_symbol, inputs.len()).map(Kind::Library).map(Self)
    }

    /// Sets a variable in the environment of each process that it starts.
    pub fn with_env(mut self, name: &str, value: &str) -> Self {
        match &mut self.0 {
            Kind::Workers(Workers { launcher, .. }) | Kind::PerPoint(PerPoint { launcher, .. }) => {
                launcher.set(name, value)
            }
            Kind::Library(_) => {}
        }
        self
    }

    /// Evaluates one point, and gives as many values as the program prints or the library declares.
    pub fn probe(&self, point: &[f64], context: &Context) -> Result<Vec<f64>, String> {
        self.values(point, None, context)
    }

    fn values(&self, point: &[f64], outputs: Option<usize>, context: &Context) -> Result<Vec<f64>, String> {
        match &self.0 {
            Kind::Workers(workers) => workers.evaluate(point, outputs, context),
            Kind::PerPoint(command) => command.evaluate(point, outputs, context),
            Kind::Library(library) => library.evaluate(point, outputs),
        }
    }
}

impl Function for External {
    fn evaluate(&self, point: &[f64], value: &mut [f64], context: &Context) -> Result<(), String> {
        self.values(point, Some(value.len()), context).map(|values| value.copy_from_slice(&values))
    }

    fn evaluate_batch(&self, task: &mut Task, context: &Context) {
        match &self.0 {
            Kind::Library(library) => library.evaluate_batch(task),
            _ => OneByOne(self).evaluate_batch(task, context),
        }
    }
}

/// Has the runner's own loop over the points of a task.
struct OneByOne<'a>(&'a External);

impl Function for OneByOne<'_> {
    fn evaluate(&self, point: &[f64], value: &mut [f64], context: &Context) -> Result<(), String> {
        self.0.evaluate(point, value, context)
    }
}

/// The lists behind our locks are whole at every moment, so a panic elsewhere does not matter.
fn lock<T>(list: &Mutex<T>) -> MutexGuard<'_, T> {
    list.lock().unwrap_or_else(PoisonError::into_inner)
}
