//! What a loss sees of a cell.

use super::geometry::{dot, simplex_volume};

/// How much of the mesh a loss reads. More costs more, since more cells change with each result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellReach {
    /// The cell's own corners.
    #[default]
    Corners,
    /// Also the vertex across each facet.
    Neighbors,
    /// Also the gradient at each corner. This is slow beyond four dimensions.
    Gradients,
}

/// The loss of a cell: the cell with the largest is sampled next. A function of a `&MeshCell` is one.
///
/// ```
/// use sondage_learners::{CellLoss, LearnerND, LearnerNDOptions, LossND, MeshCell};
///
/// // Ten times the attention wherever the function is negative.
/// let loss = |cell: &MeshCell| {
///     let is_negative = (0..cell.corners()).any(|corner| cell.raw_value(corner)[0] < 0.0);
///     LossND::Surface.loss(cell) * if is_negative { 10.0 } else { 1.0 }
/// };
/// LearnerND::new([0.0..=1.0, 0.0..=1.0], LearnerNDOptions::default().with_loss(loss))?;
/// # Ok::<(), sondage_learners::OptionError>(())
/// ```
pub trait CellLoss: Send + Sync + 'static {
    /// Cells of infinite loss go first and cells of zero loss last, the largest first in both cases. NaN counts as
    /// zero.
    fn loss(&self, cell: &MeshCell) -> f64;

    /// What [`CellLoss::loss`] reads.
    fn reach(&self) -> CellReach {
        CellReach::Corners
    }

    /// A promise that the loss never rises when scaled values draw together, as they do when the value range grows.
    /// Without it, each growth of the range costs a pass over all cells.
    fn falls_with_range(&self) -> bool {
        false
    }
}

impl<F: Fn(&MeshCell) -> f64 + Send + Sync + 'static> CellLoss for F {
    fn loss(&self, cell: &MeshCell) -> f64 {
        self(cell)
    }
}

/// A simplex of the mesh, with points scaled to the unit box and each value component scaled to run from 0 to 1.
///
/// A scaled value is always finite: the mean over the cell's other corners stands in for one that is not.
#[derive(Clone, Debug, Default)]
pub struct MeshCell {
    pub(super) dimension: usize,
    pub(super) outputs: usize,
    /// Rows of a point and its scaled value: the corners, then the neighbours.
    pub(super) lifted: Vec<f64>,
    pub(super) raw_values: Vec<f64>,
    /// For each corner, for each component, a row.
    pub(super) gradients: Vec<f64>,
}

impl MeshCell {
    /// The number of inputs.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of value components.
    #[inline]
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The number of corners, `dimension() + 1`. They are vertices `0..corners()`, in no particular order.
    #[inline]
    pub fn corners(&self) -> usize {
        self.dimension + 1
    }

    /// The vertices across the facets, one for each facet that is not on the boundary. Empty unless the loss's reach is
    /// [`CellReach::Neighbors`].
    #[inline]
    pub fn neighbors(&self) -> std::ops::Range<usize> {
        self.corners()..self.lifted.len() / (self.dimension + self.outputs)
    }

    /// The scaled point of a corner or a neighbour.
    #[inline]
    pub fn point(&self, vertex: usize) -> &[f64] {
        &self.row(vertex)[..self.dimension]
    }

    /// The scaled value of a corner or a neighbour.
    #[inline]
    pub fn value(&self, vertex: usize) -> &[f64] {
        &self.row(vertex)[self.dimension..]
    }

    /// The value of a corner or a neighbour as it was told, with NaN for a component that is not finite or not yet
    /// known.
    #[inline]
    pub fn raw_value(&self, vertex: usize) -> &[f64] {
        &self.raw_values[vertex * self.outputs..][..self.outputs]
    }

    /// The gradient of a scaled component at a corner. Panics unless the loss's reach is [`CellReach::Gradients`].
    #[inline]
    pub fn gradient(&self, corner: usize, component: usize) -> &[f64] {
        assert!(!self.gradients.is_empty(), "a loss that reads gradients must have the reach `Gradients`");
        &self.gradients[(corner * self.outputs + component) * self.dimension..][..self.dimension]
    }

    /// The cell's volume, as a share of the box.
    pub fn volume(&self) -> f64 {
        simplex_volume(self.dimension, self.dimension, |corner| self.row(corner))
    }

    /// How far the tangent planes at the corners miss the other corners: the largest miss of each plane, summed over
    /// the corners and components. Panics unless the loss's reach is [`CellReach::Gradients`].
    pub fn deviation(&self) -> f64 {
        let largest =
            |from, component| (0..self.corners()).map(|to| self.miss(from, to, component)).fold(0.0, f64::max);
        (0..self.corners()).map(|from| (0..self.outputs).map(|component| largest(from, component)).sum::<f64>()).sum()
    }

    /// How far the tangent plane at one corner is from the value at another.
    pub(super) fn miss(&self, from: usize, to: usize, component: usize) -> f64 {
        let gradient = self.gradient(from, component);
        let height = |corner| self.value(corner)[component] - dot(gradient, self.point(corner));
        (height(to) - height(from)).abs()
    }

    /// The volume of the cell's piece of the graph of the function.
    #[inline]
    pub(super) fn surface(&self) -> f64 {
        simplex_volume(self.dimension, self.dimension + self.outputs, |corner| self.row(corner))
    }

    /// The volume that this piece spans with a neighbour.
    pub(super) fn bend(&self, neighbor: usize) -> f64 {
        let vertex = |place| self.row(if place < self.corners() { place } else { neighbor });
        simplex_volume(self.corners(), self.dimension + self.outputs, vertex)
    }

    #[inline]
    pub(super) fn row(&self, vertex: usize) -> &[f64] {
        let width = self.dimension + self.outputs;
        &self.lifted[vertex * width..][..width]
    }
}
