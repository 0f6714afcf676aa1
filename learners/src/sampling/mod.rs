//! What the learners that sample a function share, whatever their dimension.

mod axis;
mod interpolant;
mod value_scale;

pub use axis::Axis;
pub use interpolant::{Interpolant, InterpolateError, Interpolation};
pub(crate) use value_scale::ValueScale;
