//! Formulas given with `--expr`.
//!
//! The parser is our own because the formula crates read mathematics otherwise: fasteval and exmex make `-2^2` 4,
//! evalexpr and exmex make `2^3^2` 64, and evalexpr makes `1/2` 0.

mod builtins;
mod error;
mod noise;
mod parser;
mod program;
#[cfg(test)]
mod tests;
mod tokens;

pub use error::FormulaError;
pub use noise::Noise;
pub use program::Formula;
pub use tokens::is_name;
