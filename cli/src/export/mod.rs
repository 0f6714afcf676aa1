//! A result for other programs: a [`Selection`] of it is laid out as a [`Sheet`], which each format can write.

pub mod csv;
mod interpolated;
pub mod npy;
mod selection;
mod sheet;
mod stdout;
pub mod vtu;

pub use interpolated::Scheme;
pub use selection::Selection;
pub use sheet::Sheet;
pub use stdout::print;
