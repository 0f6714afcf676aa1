//! The slices through a function of several variables.

use sondage_learners::Axis;

use super::draw::rounded;
use super::map::pixel_centre;
use super::sketch::Sketch;
use crate::error::{Error, Result};
use crate::slice;

/// Where a variable is cut, as shares of its axis, if it is the first that is neither shown nor held.
const STEPS: [f64; 3] = [0.25, 0.5, 0.75];
/// Samples within this share of each held axis count as on a slice.
const NEAR: f64 = 0.02;

/// One or two variables that run, with the others held.
#[derive(Clone)]
pub struct Plane {
    pub free: Vec<usize>,
    /// A value for each variable that does not run.
    pub held: Vec<Option<f64>>,
}

impl Plane {
    /// The plane that the user chose, or several if a variable is left over.
    pub fn chosen(axes: &[Axis], sketch: &Sketch) -> Result<Vec<Self>> {
        let mut held = slice::fixed(&sketch.choices.slice, sketch.inputs, axes)?;
        let loose: Vec<usize> = (0..axes.len()).filter(|&input| held[input].is_none()).collect();
        let free = if sketch.axes.is_empty() { loose.iter().copied().take(2).collect() } else { sketch.axes.clone() };
        let needs_map = sketch.choices.special().find(|flag| ["mesh", "isolines", "level", "dots"].contains(flag));
        match (free.len(), needs_map) {
            (0, _) => return Err(Error::input("--slice holds every variable; leave one or two to run")),
            (1, Some(flag)) => return Err(Error::input(format!("--{flag} needs two variables that run, not one"))),
            _ => {}
        }
        let rest: Vec<usize> = loose.into_iter().filter(|input| !free.contains(input)).collect();
        rest.iter().for_each(|&input| held[input] = Some(axes[input].from_unit(0.5)));
        let plane = Self { free, held };
        let Some(&stepped) = rest.first() else { return Ok(vec![plane]) };
        let step = |share| {
            let mut plane = plane.clone();
            plane.held[stepped] = Some(axes[stepped].from_unit(share));
            plane
        };
        Ok(STEPS.map(step).to_vec())
    }

    pub fn title(&self, names: &[String]) -> String {
        let held =
            names.iter().zip(&self.held).filter_map(|(name, at)| Some(format!("{name} = {}", rounded((*at)?, 6))));
        held.collect::<Vec<_>>().join(", ")
    }

    /// The centres of `side` pixels along each running variable, the first of which varies fastest.
    pub fn pixels(&self, axes: &[Axis], side: usize) -> Vec<f64> {
        let start: Vec<f64> = self.held.iter().map(|at| at.unwrap_or(0.0)).collect();
        let mut points = start.repeat(side.pow(self.free.len() as u32));
        for (rank, &input) in self.free.iter().enumerate() {
            let centres: Vec<f64> = (0..side).map(|pixel| axes[input].from_unit(pixel_centre(pixel, side))).collect();
            let stride = side.pow(rank as u32);
            points
                .chunks_exact_mut(axes.len())
                .enumerate()
                .for_each(|(row, point)| point[input] = centres[row / stride % side]);
        }
        points
    }

    pub fn is_near(&self, axes: &[Axis], point: &[f64]) -> bool {
        let near = |((axis, held), &x): ((&Axis, &Option<f64>), &f64)| {
            held.is_none_or(|at| (axis.to_unit(x) - axis.to_unit(at)).abs() <= NEAR)
        };
        axes.iter().zip(&self.held).zip(point).all(near)
    }
}
