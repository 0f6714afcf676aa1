//! Reading a learned function between its samples.

use super::Axis;

/// How values between the samples are found. Both ways are exact at the samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// Of higher order where the function is smooth, without ringing at jumps.
    #[default]
    Smooth,
    /// Linear on each interval or cell.
    Linear,
}

/// Why a query was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InterpolateError {
    /// The numbers do not make whole points.
    #[error("{found} coordinates do not make whole points of {inputs} inputs")]
    Shape {
        /// The number of inputs of a point.
        inputs: usize,
        /// The number of coordinates given.
        found: usize,
    },
    /// A grid has too few or too many nodes.
    #[error(
        "a grid needs at least 2 nodes a side and at most {MAX_GRID_NODES} in all; fix more axes or use fewer nodes"
    )]
    GridSize,
}

/// A grid beyond this takes gigabytes for its coordinates alone.
const MAX_GRID_NODES: usize = 1 << 27;

/// A function that is known between its samples.
pub trait Interpolant {
    /// The range of each input.
    fn axes(&self) -> &[Axis];

    /// The values at `points`, both row after row. They are NaN outside the sampled region, and where a sample that
    /// they rest on is not finite.
    ///
    /// Errors: `points` does not hold whole rows.
    fn interpolate(&mut self, points: &[f64], method: Interpolation) -> Result<Vec<f64>, InterpolateError>;

    /// The nodes of a regular grid, row after row with the last input varying fastest, to pass to
    /// [`Interpolant::interpolate`]. An axis whose entry in `fixed` is a number is held there, which gives a slice;
    /// the others, and those past the end of `fixed`, get `nodes` evenly spaced nodes from bound to bound.
    ///
    /// Errors: fewer than 2 nodes a side, or more than 2^27 in all.
    fn grid(&self, nodes: usize, fixed: &[Option<f64>]) -> Result<Vec<f64>, InterpolateError> {
        let axes = self.axes();
        let held = |input: usize| fixed.get(input).copied().flatten();
        let free = (0..axes.len()).filter(|&input| held(input).is_none()).count();
        let count = nodes.checked_pow(free as u32).filter(|&count| nodes >= 2 && count <= MAX_GRID_NODES);
        let count = count.ok_or(InterpolateError::GridSize)?;
        let mut points = vec![0.0; count * axes.len()];
        let mut stride = 1;
        for (input, axis) in axes.iter().enumerate().rev() {
            let ticks: Vec<f64> = match held(input) {
                Some(x) => vec![x],
                None => (0..nodes).map(|node| axis.from_unit(node as f64 / (nodes - 1) as f64)).collect(),
            };
            for (row, point) in points.chunks_exact_mut(axes.len()).enumerate() {
                point[input] = ticks[row / stride % ticks.len()];
            }
            stride *= ticks.len();
        }
        Ok(points)
    }
}
