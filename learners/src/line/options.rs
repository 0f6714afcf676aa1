//! The settings of a [`Learner1D`](super::Learner1D).

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::interval::MAX_REACH;
use super::{IntervalLoss, Loss1D};
use crate::contract::check_outputs;
use crate::{OptionError, Simd};

/// A built-in loss, which is called directly, or the user's.
#[derive(Clone)]
pub(super) enum AnyLoss {
    BuiltIn(Loss1D),
    Custom(Arc<dyn IntervalLoss>),
}

impl AnyLoss {
    pub fn as_dyn(&self) -> &dyn IntervalLoss {
        match self {
            Self::BuiltIn(loss) => loss,
            Self::Custom(loss) => loss.as_ref(),
        }
    }

    #[inline]
    pub fn is_error(&self) -> bool {
        matches!(self, Self::BuiltIn(Loss1D::Error))
    }
}

impl fmt::Debug for AnyLoss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(loss) => loss.fmt(f),
            Self::Custom(_) => f.write_str("Custom"),
        }
    }
}

/// The settings of a [`Learner1D`](super::Learner1D).
#[derive(Clone, Debug)]
#[must_use]
pub struct Learner1DOptions {
    pub(super) outputs: usize,
    pub(super) loss: AnyLoss,
    pub(super) min_spacing: f64,
    pub(super) max_spacing: f64,
    pub(super) simd: Simd,
    shared_scale: Option<bool>,
}

impl Default for Learner1DOptions {
    fn default() -> Self {
        let loss = AnyLoss::BuiltIn(Loss1D::Error);
        Self { outputs: 1, loss, min_spacing: 0.0, max_spacing: 1.0, simd: Simd::detect(), shared_scale: None }
    }
}

impl Learner1DOptions {
    /// The number of components of a value. Default: 1.
    pub fn with_outputs(self, outputs: usize) -> Self {
        Self { outputs, ..self }
    }

    /// A built-in loss or one of your own. Default: [`Loss1D::Error`].
    pub fn with_loss(self, loss: impl IntervalLoss) -> Self {
        let built_in = (&loss as &dyn Any).downcast_ref().copied();
        Self { loss: built_in.map_or_else(|| AnyLoss::Custom(Arc::new(loss)), AnyLoss::BuiltIn), ..self }
    }

    /// No point is asked closer than this share of the axis to a known or pending one, the bounds excepted.
    /// Default: 0, which stops at 2^-53.
    pub fn with_min_spacing(self, min_spacing: f64) -> Self {
        Self { min_spacing, ..self }
    }

    /// Gaps wider than this share of the axis are split first, and the loss is infinite until there is none.
    /// It is at least twice the minimum spacing, since gaps are halved. Default: 1.
    pub fn with_max_spacing(self, max_spacing: f64) -> Self {
        Self { max_spacing, ..self }
    }

    /// Whether all components are divided by the largest of their ranges, which suits components of one unit, or each
    /// by its own. Default: each by its own for [`Loss1D::Error`] and custom losses; shared for the other built-in
    /// losses, which measure lengths and areas across the components.
    pub fn with_shared_scale(self, shared: bool) -> Self {
        Self { shared_scale: Some(shared), ..self }
    }

    /// The instruction set for interpolation, which changes no result. Default: the widest.
    pub fn with_simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    pub(super) fn shares_scale(&self) -> bool {
        self.shared_scale.unwrap_or(matches!(self.loss, AnyLoss::BuiltIn(_)) && !self.loss.is_error())
    }

    /// Whether no loss can rise when a range grows.
    pub(super) fn falls_with_range(&self) -> bool {
        let one_scale = self.outputs == 1 || self.shares_scale();
        self.loss.as_dyn().falls_with_range() || (one_scale && matches!(self.loss, AnyLoss::BuiltIn(_)))
    }

    pub(crate) fn check(&self) -> Result<(), OptionError> {
        let Self { outputs, min_spacing, max_spacing, .. } = *self;
        let reach = self.loss.as_dyn().reach();
        check_outputs("outputs", outputs)?;
        let (option, problem) = if !(0.0..=1.0).contains(&min_spacing) {
            ("min_spacing", format!("found {min_spacing}, expected a share of the axis from 0 to 1"))
        } else if max_spacing.is_nan() || max_spacing <= 0.0 {
            ("max_spacing", format!("found {max_spacing}, expected a share of the axis above 0"))
        } else if max_spacing < (2.0 * min_spacing).min(1.0) {
            ("max_spacing", format!("found {max_spacing}, expected at least twice the minimum spacing {min_spacing}"))
        } else if reach > MAX_REACH {
            ("loss", format!("its reach is {reach}, expected at most {MAX_REACH}"))
        } else {
            return if let AnyLoss::BuiltIn(loss) = self.loss { loss.check() } else { Ok(()) };
        };
        Err(OptionError::new(option, problem))
    }
}
