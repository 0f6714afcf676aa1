//! Isolines and isosurfaces of the linear interpolant.

use std::collections::{HashMap, HashSet};

use sondage_kernels::delaunay::VertexId;

use super::geometry::{Point, dot, point_from};
use super::sample::Sample;

/// An isoline as segments, or an isosurface as triangles, that share their ends.
#[derive(Clone, Debug, PartialEq)]
pub struct LevelSet {
    points: Vec<f64>,
    facets: Vec<usize>,
}

/// Why there is no level set.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LevelSetError {
    /// The learner has more than 3 inputs.
    #[error("a level set needs 2 or 3 inputs, but there are {inputs}; take a slice instead")]
    Inputs {
        /// How many it has.
        inputs: usize,
    },
    /// The values have no such component.
    #[error("there is no component {component}, since the values have {outputs}, counted from 0")]
    Component {
        /// The one that was asked for.
        component: usize,
        /// How many there are.
        outputs: usize,
    },
    /// No cell has values on both sides of the level.
    #[error("the level {level} cuts no cell; the values run from {low} to {high}")]
    NoCut {
        /// The level.
        level: f64,
        /// The lowest finite value, or NaN if there is none.
        low: f64,
        /// The highest one.
        high: f64,
    },
}

impl LevelSet {
    /// The points, row after row, in the user's units.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// Rows of [`LevelSet::points`], two for each segment or three for each triangle. Higher values lie to the left of
    /// a segment, and on the side from which a triangle runs anticlockwise.
    pub fn facets(&self) -> &[usize] {
        &self.facets
    }

    pub(super) fn new(sample: &Sample, component: usize, level: f64) -> Result<Self, LevelSetError> {
        let (mesh, dimension, outputs) = (&sample.mesh, sample.dimension(), sample.outputs);
        if dimension > 3 {
            return Err(LevelSetError::Inputs { inputs: dimension });
        }
        if component >= outputs {
            return Err(LevelSetError::Component { component, outputs });
        }
        let value = |vertex: VertexId| sample.value(vertex)[component];
        let (mut places, mut facets) = (Vec::<Point>::new(), Vec::new());
        let (mut cuts, mut seen) = (HashMap::new(), HashSet::new());
        for corners in sample.cells() {
            let (below, above) = (|&&v: &&VertexId| value(v) < level, |&&v: &&VertexId| value(v) >= level);
            let Some(&lowest) = corners.iter().find(below) else { continue };
            if corners.iter().any(|&v| value(v).is_nan()) {
                continue;
            }
            let mut polygon = Vec::new();
            for &high in corners.iter().filter(above) {
                for &low in corners.iter().filter(below) {
                    // All edges into a vertex on the level share one cut.
                    let edge = (if value(high) == level { high } else { low }, high);
                    polygon.push(*cuts.entry(edge).or_insert_with(|| {
                        let share = (0.5 * value(high) - 0.5 * level) / (0.5 * value(high) - 0.5 * value(low));
                        let (from, to) = (mesh.point(high), mesh.point(low));
                        places.push(point_from(dimension, |axis| from[axis] + share * (to[axis] - from[axis])));
                        places.len() - 1
                    }));
                }
            }
            // Four cuts come in the order of a strip of two triangles.
            for facet in polygon.windows(dimension) {
                let mut facet = facet.to_vec();
                facet.sort_unstable();
                if facet.windows(2).all(|pair| pair[0] != pair[1]) && seen.insert(facet.clone()) {
                    if faces(&places, &facet, mesh.point(lowest)) {
                        facet.swap(0, 1);
                    }
                    facets.extend(facet);
                }
            }
        }
        if facets.is_empty() {
            let values = || (0..mesh.vertex_count()).map(|vertex| value(VertexId::new(vertex)));
            let (low, high) = (values().fold(f64::NAN, f64::min), values().fold(f64::NAN, f64::max));
            return Err(LevelSetError::NoCut { level, low, high });
        }
        let points = places.iter().flat_map(|place| sample.domain.point(place).into_iter().take(dimension)).collect();
        Ok(Self { points, facets })
    }
}

/// Whether `target` is to the left of a segment, or in front of a triangle.
fn faces(places: &[Point], facet: &[usize], target: &[f64]) -> bool {
    let from_first = |point: &[f64]| point_from(target.len(), |axis| point[axis] - places[facet[0]][axis]);
    let first = from_first(&places[facet[1]]);
    let normal = match facet.get(2).map(|&third| from_first(&places[third])) {
        Some(second) => [(1, 2), (2, 0), (0, 1)].map(|(a, b)| first[a] * second[b] - first[b] * second[a]),
        None => [-first[1], first[0], 0.0],
    };
    dot(&normal, &from_first(target)) > 0.0
}
