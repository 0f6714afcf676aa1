//! The settings of a learner on a mesh.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use sondage_kernels::delaunay::TriangulationOptions;

use super::by_cell::ByCell;
use super::offer::Spacing;
use super::ranking::Sites;
use super::shape::ShapeRule;
use super::{CellLoss, Loss2D, LossND};
use crate::contract::check_outputs;
use crate::{OptionError, Simd};

/// The settings of a [`LearnerND`](super::LearnerND).
#[derive(Clone)]
#[must_use]
pub struct LearnerNDOptions {
    pub(super) outputs: usize,
    loss: Arc<dyn CellLoss>,
    /// The loss's description, or why it cannot be used. `None` for a custom one.
    built_in: Option<Result<String, OptionError>>,
    pub(super) spacing: Spacing,
    pub(super) hull: Option<Vec<f64>>,
    anisotropic: bool,
    pub(super) max_cells: usize,
    pub(super) simd: Simd,
}

impl Default for LearnerNDOptions {
    fn default() -> Self {
        Self {
            outputs: 1,
            loss: Arc::new(LossND::Error),
            built_in: Some(Ok(LossND::Error.to_string())),
            spacing: Spacing { min: 0.0, max: f64::INFINITY },
            hull: None,
            anisotropic: false,
            max_cells: 50_000_000,
            simd: Simd::detect(),
        }
    }
}

impl LearnerNDOptions {
    /// The number of components of a value; 1 by default. Each is scaled by its own range.
    pub fn with_outputs(self, outputs: usize) -> Self {
        Self { outputs, ..self }
    }

    /// A [`LossND`] or a loss of your own; [`LossND::Error`] by default.
    pub fn with_loss(self, loss: impl CellLoss) -> Self {
        let any: &dyn Any = &loss;
        let general = any.downcast_ref::<LossND>().map(|loss| loss.check().map(|()| loss.to_string()));
        let planar = any.downcast_ref::<Loss2D>().map(|loss| loss.check().map(|()| loss.to_string()));
        Self { built_in: general.or(planar), loss: Arc::new(loss), ..self }
    }

    /// No point is asked nearer than this to a known or pending one, with each axis scaled to length 1; 0 by default.
    pub fn with_min_spacing(self, min: f64) -> Self {
        Self { spacing: Spacing { min, ..self.spacing }, ..self }
    }

    /// Edges longer than this, with each axis scaled to length 1, are split first, and the loss is infinite until there
    /// are none. There is no limit by default.
    pub fn with_max_spacing(self, max: f64) -> Self {
        Self { spacing: Spacing { max, ..self.spacing }, ..self }
    }

    /// Samples only the convex hull of these points: flat rows in the user's units, within the bounds. Its facets are
    /// flat in the scaled coordinates, which matters on logarithmic axes.
    pub fn with_hull(self, points: impl Into<Vec<f64>>) -> Self {
        Self { hull: Some(points.into()), ..self }
    }

    /// Judges a cell's shape on the graph of the function, so that steep cells are cut across the slope; off by
    /// default. The `error` loss always cuts where the function bends, and ignores this.
    pub fn with_anisotropic(self, anisotropic: bool) -> Self {
        Self { anisotropic, ..self }
    }

    /// The learner finishes, with [`Finish::Failed`](crate::Finish::Failed), rather than hold more cells than this.
    /// The default of 50 million takes about 5 GB.
    pub fn with_max_cells(self, max_cells: usize) -> Self {
        Self { max_cells, ..self }
    }

    /// The instruction set, which changes no result; the widest by default.
    pub fn with_simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    pub(super) fn check(&self) -> Result<(), OptionError> {
        let Spacing { min, max } = self.spacing;
        check_outputs("outputs", self.outputs)?;
        if !(0.0..1.0).contains(&min) {
            return Err(OptionError::new(
                "min_spacing",
                format!("found {min}, expected a share of an axis from 0 to below 1"),
            ));
        }
        if !(max > 0.0 && max >= 2.0 * min) {
            let problem = format!("found {max}, expected a positive number of at least twice the minimum spacing");
            return Err(OptionError::new("max_spacing", problem));
        }
        self.built_in.clone().transpose().map(drop)
    }

    pub(super) fn triangulation(&self) -> TriangulationOptions {
        TriangulationOptions::default().with_max_cells(self.max_cells).with_simd(self.simd)
    }

    pub(super) fn sites(&self, rule: ShapeRule) -> Sites {
        if self.built_in == Self::default().built_in {
            return Sites::Vertices;
        }
        let (loss, anisotropic) = (self.loss.clone(), self.anisotropic);
        Sites::Cells(ByCell { reach: loss.reach(), falls_with_range: loss.falls_with_range(), loss, rule, anisotropic })
    }
}

impl fmt::Debug for LearnerNDOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LearnerNDOptions")
            .field("outputs", &self.outputs)
            .field("loss", &self.built_in)
            .field("spacing", &self.spacing)
            .field("hull", &self.hull)
            .field("anisotropic", &self.anisotropic)
            .field("max_cells", &self.max_cells)
            .finish_non_exhaustive()
    }
}
