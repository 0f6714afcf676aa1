//! The learner for two inputs, with losses and a point rule made for triangles.

use super::shape::ShapeRule;
use super::{CellLoss, LearnerND, LearnerNDOptions, LevelSet, LevelSetError};
use crate::{
    Axis, Batch, Interpolant, InterpolateError, Interpolation, Learner, Ledger, OptionError, RestoreError, Samples,
    Supply, TellError,
};

/// The settings of a [`Learner2D`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Learner2DOptions {
    general: LearnerNDOptions,
    aspect_ratio: f64,
}

impl Default for Learner2DOptions {
    fn default() -> Self {
        Self { general: LearnerNDOptions::default(), aspect_ratio: 1.0 }
    }
}

impl Learner2DOptions {
    /// See [`LearnerNDOptions::with_outputs`].
    pub fn with_outputs(self, outputs: usize) -> Self {
        Self { general: self.general.with_outputs(outputs), ..self }
    }

    /// A [`Loss2D`](super::Loss2D) or a loss of your own; `Loss2D::Error` by default.
    pub fn with_loss(self, loss: impl CellLoss) -> Self {
        Self { general: self.general.with_loss(loss), ..self }
    }

    /// See [`LearnerNDOptions::with_min_spacing`].
    pub fn with_min_spacing(self, min: f64) -> Self {
        Self { general: self.general.with_min_spacing(min), ..self }
    }

    /// See [`LearnerNDOptions::with_max_spacing`].
    pub fn with_max_spacing(self, max: f64) -> Self {
        Self { general: self.general.with_max_spacing(max), ..self }
    }

    /// See [`LearnerNDOptions::with_hull`].
    pub fn with_hull(self, points: impl Into<Vec<f64>>) -> Self {
        Self { general: self.general.with_hull(points), ..self }
    }

    /// See [`LearnerNDOptions::with_max_cells`].
    pub fn with_max_cells(self, max_cells: usize) -> Self {
        Self { general: self.general.with_max_cells(max_cells), ..self }
    }

    /// The length to which the second axis is scaled, from 0.001 to 1000; 1 by default, like the first. A longer axis
    /// is sampled more finely.
    pub fn with_aspect_ratio(self, aspect_ratio: f64) -> Self {
        Self { aspect_ratio, ..self }
    }
}

/// A [`LearnerND`] for two inputs, with the losses of [`Loss2D`](super::Loss2D) and an aspect ratio. It samples a
/// triangle at its centroid unless the triangle is very thin. Under the default loss the two learners sample alike,
/// and each resumes from the other's data.
///
/// ```
/// use sondage_learners::{Batch, Learner, Learner2D, Learner2DOptions, Loss2D};
///
/// let mut learner = Learner2D::new([-1.0..=1.0, -1.0..=1.0],
/// Learner2DOptions::default().with_loss(Loss2D::Deviation))?; let mut batch = Batch::new(); while learner.loss() >
/// 0.002 {     learner.ask(1, &mut batch);     let point = batch.point(0);     learner.tell(point,
/// &[point[0].hypot(point[1])])?; } let circle = learner.level_set(0, 0.5)?;
/// assert!(circle.points().chunks(2).all(|point| (point[0].hypot(point[1]) - 0.5).abs() < 0.02));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Learner2D(LearnerND);

impl Learner2D {
    /// A learner on a rectangle.
    ///
    /// Errors: an axis or an option cannot be used.
    pub fn new(axes: [impl Into<Axis>; 2], options: Learner2DOptions) -> Result<Self, OptionError> {
        let Learner2DOptions { general, aspect_ratio } = options;
        if !(1e-3..=1e3).contains(&aspect_ratio) {
            return Err(OptionError::new("aspect_ratio", format!("found {aspect_ratio}, expected 0.001 to 1000")));
        }
        LearnerND::build(axes.map(Into::into).into(), &general, ShapeRule::Area, aspect_ratio).map(Self)
    }

    /// See [`LearnerND::contains`].
    pub fn contains(&self, point: &[f64]) -> bool {
        self.0.contains(point)
    }

    /// The triangles; see [`LearnerND::cells`].
    pub fn cells(&self) -> Vec<usize> {
        self.0.cells()
    }

    /// An isoline; see [`LearnerND::level_set`].
    pub fn level_set(&self, component: usize, level: f64) -> Result<LevelSet, LevelSetError> {
        self.0.level_set(component, level)
    }
}

/// The same learner, with all its settings, under the general type.
impl From<Learner2D> for LearnerND {
    fn from(learner: Learner2D) -> Self {
        learner.0
    }
}

impl Learner for Learner2D {
    fn kind(&self) -> &'static str {
        self.0.kind()
    }
    fn problem(&self) -> String {
        self.0.problem()
    }
    fn ledger(&self) -> &Ledger {
        self.0.ledger()
    }
    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        self.0.ask(wanted, batch)
    }
    fn peek(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        self.0.peek(wanted, batch)
    }
    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        self.0.tell(point, value)
    }
    fn tell_many(&mut self, data: &Samples) -> Result<(), RestoreError> {
        self.0.tell_many(data)
    }
    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        self.0.tell_pending(point)
    }
    fn cancel(&mut self, point: &[f64]) {
        self.0.cancel(point);
    }
    fn loss(&mut self) -> f64 {
        self.0.loss()
    }
    fn expected_loss(&mut self) -> f64 {
        self.0.expected_loss()
    }
    fn estimated_error(&mut self) -> Option<f64> {
        self.0.estimated_error()
    }
    fn clear(&mut self) {
        self.0.clear();
    }
}

impl Interpolant for Learner2D {
    fn axes(&self) -> &[Axis] {
        self.0.axes()
    }
    fn interpolate(&mut self, points: &[f64], method: Interpolation) -> Result<Vec<f64>, InterpolateError> {
        self.0.interpolate(points, method)
    }
}
