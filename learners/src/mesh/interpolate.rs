//! Values between the samples.
//!
//! The smooth interpolant blends the patches of a cell's corners by their barycentric weights, so it is continuous and
//! exact at the samples. A limiter then keeps it within the values at those corners, unless the function is smooth
//! there.

use rayon::prelude::*;
use sondage_kernels::delaunay::{CellId, Location, MAX_DIMENSION, VertexId};

use super::geometry::{Point, curve_key, dot, orthogonalize, pairs, point_from};
use super::patch::{LANES, Patch, Trust};
use super::sample::Sample;
use crate::{Interpolation, Simd};

/// The values that are worked on together, which bounds the memory.
const BLOCK: usize = 1 << 18;
/// The fewest queries that are worth a thread.
const TASK: usize = 1 << 10;
/// A corner with a smaller weight is off the facet that the query is on, and its NaN does not spread there.
const LEAST_WEIGHT: f64 = 1e-13;

/// A point in the mesh, as a mix of vertices. It has none if it is outside.
#[derive(Clone, Copy)]
struct Query {
    place: Point,
    count: usize,
    vertices: [VertexId; MAX_DIMENSION + 1],
    weights: [f64; MAX_DIMENSION + 1],
}

impl Query {
    fn corners(&self) -> impl Iterator<Item = (VertexId, f64)> + Clone {
        self.vertices.iter().copied().zip(self.weights.iter().copied()).take(self.count)
    }
}

pub(super) fn interpolate(sample: &Sample, points: &[f64], method: Interpolation, simd: Simd) -> Vec<f64> {
    let (dimension, outputs) = (sample.dimension(), sample.outputs);
    // Along a curve, each query starts its walk beside the last one, and a block shares few patches with the others.
    let key = |point| sample.domain.place(point).map(|place| curve_key(&place[..dimension]));
    let keys = points.par_chunks_exact(dimension).with_min_len(TASK).enumerate();
    let mut order: Vec<(u32, usize)> = keys.filter_map(|(row, point)| Some((key(point)?, row))).collect();
    order.par_sort_unstable();
    let mut values = vec![f64::NAN; points.len() / dimension * outputs];
    for block in order.chunks(BLOCK.div_ceil(outputs)) {
        let find = |hint: &mut Option<CellId>, &(_, row): &(u32, usize)| {
            locate(sample, &points[row * dimension..][..dimension], hint)
        };
        let queries: Vec<Query> = block.par_iter().with_min_len(TASK).map_init(|| None, find).collect();
        let opinions = (method == Interpolation::Smooth).then(|| consult(sample, &queries, simd));
        for (index, (query, &(_, row))) in
            queries.iter().zip(block).enumerate().filter(|(_, (query, _))| query.count > 0)
        {
            for (component, value) in values[row * outputs..][..outputs].iter_mut().enumerate() {
                *value = query.corners().map(|(vertex, weight)| weight * sample.value(vertex)[component]).sum();
                let factor = sample.scale.factor(component);
                if let Some(opinions) = opinions.as_ref().filter(|_| factor > 0.0 && query.count > 1) {
                    *value += correction(
                        sample,
                        query,
                        component,
                        &opinions[(index * outputs + component) * (dimension + 1)..],
                    ) / factor;
                }
            }
        }
    }
    values
}

fn locate(sample: &Sample, point: &[f64], hint: &mut Option<CellId>) -> Query {
    let (mesh, dimension) = (&sample.mesh, sample.dimension());
    let place = sample.domain.place(point).unwrap_or_default();
    let mut query =
        Query { place, count: 0, vertices: [VertexId::new(0); MAX_DIMENSION + 1], weights: [0.0; MAX_DIMENSION + 1] };
    let mut location = mesh.locate(&place[..dimension], *hint);
    if let Some(hull) = sample.domain.hull()
        && !matches!(location, Ok(Location::Vertex(_)))
    {
        // Clear of the slivers that rounding leaves along the boundary.
        query.place = hull.nudge(&place[..dimension]);
        location = mesh.locate(&query.place[..dimension], *hint);
    }
    match location {
        Ok(Location::Vertex(vertex)) => (query.vertices[0], query.weights[0], query.count) = (vertex, 1.0, 1),
        Ok(Location::Cell(cell)) => {
            *hint = Some(cell);
            let corners = mesh.cell_vertices(cell);
            let weights = barycentric(dimension, |corner| mesh.point(corners[corner]), &query.place);
            let kept = corners.iter().zip(weights).filter(|&(_, weight)| weight > LEAST_WEIGHT);
            let total: f64 = kept.clone().map(|(_, weight)| weight).sum();
            for (&vertex, weight) in kept {
                (query.vertices[query.count], query.weights[query.count]) = (vertex, weight / total);
                query.count += 1;
            }
        }
        _ => {}
    }
    query
}

/// The weights of a simplex's corners at `place`. They are finite, and add up to 1, however flat it is.
fn barycentric<'a>(dimension: usize, corner: impl Fn(usize) -> &'a [f64], place: &Point) -> [f64; MAX_DIMENSION + 1] {
    let edge = |end: usize| point_from(dimension, |axis| corner(end)[axis] - corner(0)[axis]);
    let mut basis = [0.0; MAX_DIMENSION * MAX_DIMENSION];
    (0..dimension).for_each(|row| basis[row * dimension..][..dimension].copy_from_slice(&edge(row + 1)[..dimension]));
    orthogonalize(&mut basis[..dimension * dimension], dimension);
    // The last edge alone has a part along the last direction, and so on backwards.
    let mut rest = point_from(dimension, |axis| place[axis] - corner(0)[axis]);
    let mut weights = [0.0; MAX_DIMENSION + 1];
    for end in (1..=dimension).rev() {
        let (direction, edge) = (&basis[(end - 1) * dimension..][..dimension], edge(end));
        let weight = dot(direction, &rest) / dot(direction, &edge);
        weights[end] = if weight.is_nan() { 0.0 } else { weight.clamp(0.0, 1.0) };
        rest.iter_mut().zip(edge).for_each(|(x, along)| *x -= weights[end] * along);
    }
    weights[0] = 1.0 - weights.iter().sum::<f64>();
    weights
}

/// For each query, component and corner: the rise of that corner's patch at the query, and the trust in it.
fn consult(sample: &Sample, queries: &[Query], simd: Simd) -> Vec<(f64, Trust)> {
    let (dimension, outputs) = (sample.dimension(), sample.outputs);
    // By vertex, so that each patch is fitted once and its queries fill the lanes.
    let mut uses: Vec<(VertexId, u32, u32)> = Vec::with_capacity(queries.len() * (dimension + 1));
    for (query, index) in queries.iter().zip(0..).filter(|(query, _)| query.count > 1) {
        uses.extend(query.corners().zip(0..).map(|((vertex, _), corner)| (vertex, index, corner)));
    }
    uses.par_sort_unstable();
    let mut answers = vec![(0.0, Trust::default()); uses.len() * outputs];
    let mut rest = answers.as_mut_slice();
    let groups = uses.chunk_by(|a, b| a.0 == b.0);
    let groups: Vec<_> =
        groups.filter_map(|group| Some((group, rest.split_off_mut(..group.len() * outputs)?))).collect();
    let task = groups.len().div_ceil(4 * rayon::current_num_threads()).max(16);
    groups.into_par_iter().with_min_len(task).for_each_init(Patch::default, |patch, (group, answers)| {
        simd.vectorize(
            #[inline(always)]
            || {
                patch.fit(sample, group[0].0);
                for (uses, answers) in group.chunks(LANES).zip(answers.chunks_mut(LANES * outputs)) {
                    let mut places = [[0.0; LANES]; MAX_DIMENSION];
                    for (lane, &(_, index, _)) in uses.iter().enumerate() {
                        (0..dimension).for_each(|axis| places[axis][lane] = queries[index as usize].place[axis]);
                    }
                    for (component, &trust) in patch.trust.iter().enumerate() {
                        let rises = patch.rise(&places, component);
                        (0..uses.len()).for_each(|lane| answers[lane * outputs + component] = (rises[lane], trust));
                    }
                }
            },
        );
    });
    let mut opinions = vec![(0.0, Trust::default()); queries.len() * outputs * (dimension + 1)];
    for (&(_, index, corner), answers) in uses.iter().zip(answers.chunks_exact(outputs)) {
        for (component, &answer) in answers.iter().enumerate() {
            opinions[(index as usize * outputs + component) * (dimension + 1) + corner as usize] = answer;
        }
    }
    opinions
}

/// The smooth interpolant less the linear one, in scaled values. The limits vanish at the samples, and on a facet they
/// depend on that facet alone, so the result stays continuous.
fn correction(sample: &Sample, query: &Query, component: usize, opinions: &[(f64, Trust)]) -> f64 {
    let weights = &query.weights[..query.count];
    let corners = query.corners().map(|(vertex, weight)| (sample.scaled(vertex, component), weight));
    let linear: f64 = corners.clone().map(|(value, weight)| weight * value).sum();
    let mean = |part: fn(&(f64, Trust)) -> f64| weights.iter().zip(opinions).map(|(w, of)| w * part(of)).sum::<f64>();
    let (rise, overshoot) = (mean(|&(rise, _)| rise), mean(|(_, trust)| trust.overshoot));
    // Each round moves towards the farthest corner in the direction of the rise, and never past it.
    let towards = |reached: f64, _| {
        let ahead = |(value, weight): (f64, f64)| weight * (rise.signum() * (value - linear) - reached).max(0.0);
        reached + corners.clone().map(ahead).sum::<f64>()
    };
    let by_range = (0..3).fold(0.0, towards) + overshoot * (1.0 - dot(weights, weights)).max(0.0);
    // A parabola departs from an edge by its miss times the two weights; twice that is allowed.
    let bend = |(a, b): (usize, usize)| 4.0 * weights[a] * weights[b] / (opinions[a].1.calm + opinions[b].1.calm);
    let by_bend: f64 = pairs(query.count).map(bend).sum();
    if rise.is_finite() { rise.abs().min(by_range).min(by_bend).copysign(rise) } else { 0.0 }
}
