//! What a uniform grid of the same budget would know.

use sondage_learners::{Axis, Interpolant, InterpolateError, Interpolation, Samples};

use super::draw::Point;

/// In a thin domain the grid stays below this many times the budget, counting its nodes outside.
const MOST_WASTE: f64 = 20.0;

/// A grid whose values are read from a learner, since a plot cannot call the function. It is linear along each axis.
pub struct Uniform {
    axes: Vec<Axis>,
    /// Nodes on each axis.
    side: usize,
    /// All nodes, with the last input varying fastest.
    pub data: Samples,
    /// Whether each node is in the part of the domain that the samples reach.
    inside: Vec<bool>,
}

impl Uniform {
    /// The grid with about as many nodes in the domain as `like` has rows.
    pub fn new<I: Interpolant>(
        learner: &mut I,
        like: &Samples,
        contains: impl Fn(&I, &[f64]) -> bool,
    ) -> Result<Self, InterpolateError> {
        let axes = learner.axes().to_vec();
        let side_for = |nodes: f64| (nodes.powf(1.0 / axes.len() as f64).round() as usize).max(2);
        let trial = learner.grid(side_for(like.len() as f64), &[])?;
        let trial = trial.chunks_exact(axes.len());
        let waste = trial.len() as f64 / trial.filter(|node| contains(learner, node)).count() as f64;
        let side = side_for(like.len() as f64 * waste.min(MOST_WASTE));

        let nodes = learner.grid(side, &[])?;
        let values = learner.interpolate(&nodes, Interpolation::Smooth)?;
        let mut data = Samples::new(like.input_names().to_vec(), like.output_names().to_vec());
        for (node, value) in nodes.chunks_exact(axes.len()).zip(values.chunks_exact(like.outputs())) {
            data.push(node, value).expect("the columns are the learner's");
        }
        // Without a bad sample, a NaN is only a place that the samples do not reach yet.
        let has_bad_samples = like.non_finite() > 0;
        let is_reached = |value: &[f64]| has_bad_samples || !value[0].is_nan();
        let inside = data.iter().map(|(node, value)| contains(learner, node) && is_reached(value)).collect();
        Ok(Self { axes, side, data, inside })
    }

    pub fn title(&self) -> String {
        match self.axes.len() {
            1 => format!("uniform grid of {} points", self.side),
            dimension => format!("uniform grid, {}", vec![self.side.to_string(); dimension].join(" × ")),
        }
    }

    /// The nodes in the domain.
    pub fn nodes(&self) -> impl Iterator<Item = &[f64]> {
        self.data.iter().zip(&self.inside).filter(|node| *node.1).map(|((node, _), _)| node)
    }

    /// The lines between neighbouring nodes in the domain, for a grid of two inputs shown in this order.
    pub fn edges(&self, inputs: [usize; 2]) -> Vec<[Point; 2]> {
        let along = (1..self.data.len()).filter(|node| node % self.side > 0).map(|node| [node - 1, node]);
        let across = (self.side..self.data.len()).map(|node| [node - self.side, node]);
        let edges = along.chain(across).filter(|ends| ends.iter().all(|&node| self.inside[node]));
        edges.map(|ends| ends.map(|node| inputs.map(|input| self.data.point(node)[input]))).collect()
    }

    /// The values at `points`, both row after row. Nodes outside the domain have no weight.
    pub fn interpolate(&self, points: &[f64]) -> Vec<f64> {
        let outputs = self.data.outputs();
        let mut values = vec![0.0; points.len() / self.axes.len() * outputs];
        let mut corners: Vec<(usize, f64)> = Vec::new();
        for (point, value) in points.chunks_exact(self.axes.len()).zip(values.chunks_exact_mut(outputs)) {
            corners.clear();
            corners.push((0, 1.0));
            for (axis, &x) in self.axes.iter().zip(point) {
                let place = axis.to_unit(x) * (self.side - 1) as f64;
                let below = (place as usize).min(self.side - 2);
                let beyond = place - below as f64;
                for corner in 0..corners.len() {
                    let (node, weight) = corners[corner];
                    corners[corner] = (node * self.side + below, weight * (1.0 - beyond));
                    corners.push((node * self.side + below + 1, weight * beyond));
                }
            }
            corners.retain(|&(node, weight)| weight > 0.0 && self.inside[node]);
            let total: f64 = corners.iter().map(|corner| corner.1).sum();
            for (column, value) in value.iter_mut().enumerate() {
                *value =
                    corners.iter().map(|&(node, weight)| weight * self.data.value(node)[column]).sum::<f64>() / total;
            }
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use sondage_learners::{Learner, LearnerND, LearnerNDOptions};

    use super::*;

    #[test]
    fn a_corner_that_is_not_sampled_yet_spoils_nothing() {
        let mut learner = LearnerND::new([0.0..=1.0, 0.0..=1.0], LearnerNDOptions::default()).unwrap();
        [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].iter().for_each(|point| learner.tell(point, &[5.0]).unwrap());
        let like = learner.data().clone();
        let grid = Uniform::new(&mut learner, &like, |_, _| true).unwrap();
        assert!((grid.interpolate(&[0.2, 0.3])[0] - 5.0).abs() < 1e-12);
    }

    #[test]
    fn a_plane_is_reproduced() {
        let plane = |[x, y]: [f64; 2]| 2.0 * x - 3.0 * y;
        let mut learner = LearnerND::new([0.0..=1.0, -2.0..=2.0], LearnerNDOptions::default()).unwrap();
        for point in [0.0, 0.3, 1.0].into_iter().flat_map(|x| [-2.0, 1.0, 2.0].map(|y| [x, y])) {
            learner.tell(&point, &[plane(point)]).unwrap();
        }
        let like = learner.data().clone();
        let grid = Uniform::new(&mut learner, &like, |_, _| true).unwrap();
        assert_eq!(grid.title(), "uniform grid, 3 × 3");
        let points = [[0.1, 1.7], [1.0, 2.0], [0.8, -0.4]];
        for (point, value) in points.into_iter().zip(grid.interpolate(points.as_flattened())) {
            assert!((value - plane(point)).abs() < 1e-9, "{point:?}: {value}");
        }
    }
}
