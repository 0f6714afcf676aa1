//! What the learners that sample a function share, whatever their dimension.

mod axis;
mod interpolant;
mod loss_text;
mod value_scale;

pub use axis::Axis;
pub use interpolant::{Interpolant, InterpolateError, Interpolation};
pub(crate) use loss_text::{NamedLoss, as_text};
pub(crate) use value_scale::ValueScale;
