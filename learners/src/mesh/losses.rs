//! The built-in losses.

use super::by_vertex::{ERROR_PER_MISS, exploration};
use super::cell::{CellLoss, CellReach, MeshCell};
use super::geometry::{distance_sq, pairs};
use crate::OptionError;
use crate::sampling::{NamedLoss, as_text};

/// The built-in losses of [`LearnerND`](super::LearnerND). V is a cell's volume and d the number of inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum LossND {
    /// The share of the squared error of linear interpolation, plus some exploration. The learner weighs it edge by
    /// edge and splits the worst one; called from a custom loss, it is the mean over the cell's edges.
    #[default]
    Error,
    /// V.
    Uniform,
    /// The volume of the cell's piece of the graph of the function. It follows the slope.
    Surface,
    /// V^(1/d) times the standard deviation of the values at the corners, plus V.
    Std,
    /// The mean volume that the cell's piece of the graph spans with a neighbour. It is zero where the samples are
    /// flat.
    Triangle,
    /// (`Triangle` + `exploration` V^(1 + 2/d))^(1/(d + 2)).
    Curvature {
        /// The weight of the cell's size.
        exploration: f64,
    },
}

/// The built-in losses of [`Learner2D`](super::Learner2D). A is a triangle's area.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Loss2D {
    /// [`LossND::Error`].
    #[default]
    Error,
    /// sqrt(A) times the [deviation](MeshCell::deviation), plus 0.3 A.
    Deviation,
    /// sqrt(A).
    Uniform,
    /// `Deviation` within limits on sqrt(A).
    Resolution {
        /// Below it, the loss is zero.
        min_distance: f64,
        /// Above it, the loss is infinite.
        max_distance: f64,
    },
    /// [`LossND::Surface`].
    MinimizeTriangleSurface,
    /// `Deviation`, lowered on triangles whose values are all beyond a threshold.
    Thresholded {
        /// Values below it are of less interest.
        lower: Option<f64>,
        /// Values above it are of less interest.
        upper: Option<f64>,
        /// The factor on the loss of such triangles.
        priority_factor: f64,
    },
    /// [`LossND::Triangle`], with a neighbour that lies across two edges counted once.
    Triangle,
}

impl LossND {
    /// The `curvature` loss with its usual exploration.
    pub const CURVATURE: Self = Self::Curvature { exploration: 0.05 };
    /// The names that `parse` accepts.
    pub const NAMES: &[&str] = &["error", "uniform", "surface", "std", "triangle", "curvature"];
    const ALL: [Self; 6] = [Self::Error, Self::Uniform, Self::Surface, Self::Std, Self::Triangle, Self::CURVATURE];

    pub(super) fn check(&self) -> Result<(), OptionError> {
        match *self {
            Self::Curvature { exploration } => check_weight("exploration", exploration),
            _ => Ok(()),
        }
    }
}

impl Loss2D {
    /// The names that `parse` accepts. `resolution` and `thresholded` come with no limits.
    pub const NAMES: &[&str] =
        &["error", "deviation", "uniform", "resolution", "minimize-triangle-surface", "thresholded", "triangle"];
    const ALL: [Self; 7] = [
        Self::Error,
        Self::Deviation,
        Self::Uniform,
        Self::Resolution { min_distance: 0.0, max_distance: 1.0 },
        Self::MinimizeTriangleSurface,
        Self::Thresholded { lower: None, upper: None, priority_factor: 0.1 },
        Self::Triangle,
    ];

    pub(super) fn check(&self) -> Result<(), OptionError> {
        match *self {
            Self::Resolution { min_distance: min, max_distance: max } if !(0.0 <= min && min < max) => {
                let problem = format!("found distances {min} and {max}, expected 0 <= min_distance < max_distance");
                Err(OptionError::new("loss", problem))
            }
            Self::Thresholded { lower, upper, .. } if lower.into_iter().chain(upper).any(f64::is_nan) => {
                Err(OptionError::new("loss", "a threshold is NaN, expected a number"))
            }
            Self::Thresholded { priority_factor, .. } => check_weight("priority_factor", priority_factor),
            _ => Ok(()),
        }
    }
}

fn check_weight(name: &str, weight: f64) -> Result<(), OptionError> {
    let problem = || OptionError::new("loss", format!("{name} is {weight}, expected a finite number of 0 or more"));
    if weight.is_finite() && weight >= 0.0 { Ok(()) } else { Err(problem()) }
}

impl CellLoss for LossND {
    fn loss(&self, cell: &MeshCell) -> f64 {
        let dimension = cell.dimension() as f64;
        match *self {
            Self::Error => {
                let squared_miss = |(a, b)| {
                    let misses = (0..cell.outputs()).map(|part| cell.miss(a, b, part).max(cell.miss(b, a, part)));
                    (misses.fold(0.0, f64::max)
                        + exploration(cell.dimension()) * distance_sq(cell.point(a), cell.point(b)))
                    .powi(2)
                };
                ERROR_PER_MISS * cell.volume() * mean(pairs(cell.corners()).map(squared_miss))
            }
            Self::Uniform => cell.volume(),
            Self::Surface => cell.surface(),
            Self::Std => {
                let variance = |component: usize| {
                    let values = || (0..cell.corners()).map(|corner| cell.value(corner)[component]);
                    let centre = mean(values());
                    mean(values().map(|value| (value - centre) * (value - centre)))
                };
                let volume = cell.volume();
                (0..cell.outputs()).map(variance).sum::<f64>().sqrt() * libm::pow(volume, 1.0 / dimension) + volume
            }
            Self::Triangle => mean_bend(cell, cell.neighbors()),
            Self::Curvature { exploration } => {
                let size = libm::pow(cell.volume(), 1.0 + 2.0 / dimension);
                libm::pow(mean_bend(cell, cell.neighbors()) + exploration * size, 1.0 / (dimension + 2.0))
            }
        }
    }

    fn reach(&self) -> CellReach {
        match self {
            Self::Uniform | Self::Surface | Self::Std => CellReach::Corners,
            Self::Triangle | Self::Curvature { .. } => CellReach::Neighbors,
            Self::Error => CellReach::Gradients,
        }
    }

    fn falls_with_range(&self) -> bool {
        true
    }
}

impl CellLoss for Loss2D {
    fn loss(&self, cell: &MeshCell) -> f64 {
        let deviation = |area: f64| cell.deviation() * area.sqrt() + 0.3 * area;
        match *self {
            Self::Error => LossND::Error.loss(cell),
            Self::Deviation => deviation(cell.volume()),
            Self::Uniform => cell.volume().sqrt(),
            Self::Resolution { min_distance, max_distance } => match cell.volume() {
                area if area > max_distance * max_distance => f64::INFINITY,
                area if area < min_distance * min_distance => 0.0,
                area => deviation(area),
            },
            Self::MinimizeTriangleSurface => cell.surface(),
            Self::Thresholded { lower, upper, priority_factor } => {
                let values = || (0..cell.corners()).flat_map(|corner| cell.raw_value(corner));
                let is_below = lower.is_some_and(|lower| values().all(|&value| value < lower));
                let is_above = upper.is_some_and(|upper| values().all(|&value| value > upper));
                deviation(cell.volume()) * priority_factor.powi(i32::from(is_below) + i32::from(is_above))
            }
            Self::Triangle => {
                let is_first =
                    |&vertex: &usize| (cell.corners()..vertex).all(|other| cell.row(other) != cell.row(vertex));
                mean_bend(cell, cell.neighbors().filter(is_first))
            }
        }
    }

    fn reach(&self) -> CellReach {
        match self {
            Self::Uniform | Self::MinimizeTriangleSurface => CellReach::Corners,
            Self::Triangle => CellReach::Neighbors,
            Self::Error | Self::Deviation | Self::Resolution { .. } | Self::Thresholded { .. } => CellReach::Gradients,
        }
    }

    fn falls_with_range(&self) -> bool {
        true
    }
}

/// Zero if there are no numbers.
fn mean(numbers: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = numbers.fold((0.0, 0.0), |(sum, count), number| (sum + number, count + 1.0));
    sum / f64::max(count, 1.0)
}

fn mean_bend(cell: &MeshCell, neighbors: impl Iterator<Item = usize>) -> f64 {
    // A bend below this share of the surface is a height of a few roundings, which must not decide where to sample.
    const NOISE: f64 = 1e-14;
    let bend = mean(neighbors.map(|neighbor| cell.bend(neighbor)));
    if bend < NOISE * cell.surface() { 0.0 } else { bend }
}

impl NamedLoss for LossND {
    const NAMES: &[&str] = Self::NAMES;
    const DEFAULTS: &[Self] = &Self::ALL;
    const KEYS: &str = "only curvature takes a key, exploration";

    fn parameter(&mut self, key: &str) -> Option<&mut f64> {
        match (self, key) {
            (Self::Curvature { exploration }, "exploration") => Some(exploration),
            _ => None,
        }
    }
}
as_text!(LossND);

impl NamedLoss for Loss2D {
    const NAMES: &[&str] = Self::NAMES;
    const DEFAULTS: &[Self] = &Self::ALL;
    const KEYS: &str = "resolution takes min and max, and thresholded takes lower, upper and priority";

    fn parameter(&mut self, key: &str) -> Option<&mut f64> {
        match (self, key) {
            (Self::Resolution { min_distance: field, .. }, "min")
            | (Self::Resolution { max_distance: field, .. }, "max")
            | (Self::Thresholded { priority_factor: field, .. }, "priority") => Some(field),
            (Self::Thresholded { lower: field, .. }, "lower") | (Self::Thresholded { upper: field, .. }, "upper") => {
                Some(field.insert(0.0))
            }
            _ => None,
        }
    }
}
as_text!(Loss2D);
