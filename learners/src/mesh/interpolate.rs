//! Values between the samples.
//!
//! The smooth interpolant blends the patches of a cell's corners by their barycentric weights, so it is continuous and
//! exact at the samples. A limiter then keeps it within the values at those corners, unless the function is smooth there.

use rayon::prelude::*;
use sondage_kernels::delaunay::{CellId, Location, MAX_DIM, VertexId};

use super::geometry::{Point, curve_key, dot, orthogonalize, point_from};
use super::patch::{LANES, Patch};
use super::sample::Sample;
use crate::{Interpolation, Simd};

/// The queries that are worked on together, which bounds the memory.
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
    vertices: [VertexId; MAX_DIM + 1],
    weights: [f64; MAX_DIM + 1],
}

impl Query {
    fn corners(&self) -> impl Iterator<Item = (VertexId, f64)> + Clone {
        self.vertices.iter().copied().zip(self.weights.iter().copied()).take(self.count)
    }
}

pub(super) fn interpolate(sample: &Sample, points: &[f64], method: Interpolation, simd: Simd) -> Vec<f64> {
    let (dim, outputs) = (sample.dim(), sample.outputs);
    // Along a curve, each query starts its walk beside the last one, and a block shares few patches with the others.
    let key = |point| sample.domain.place(point).map(|place| curve_key(&place[..dim]));
    let keys = points.par_chunks_exact(dim).with_min_len(TASK).enumerate();
    let mut order: Vec<(u64, usize)> = keys.filter_map(|(row, point)| Some((key(point)?, row))).collect();
    order.par_sort_unstable();
    let mut values = vec![f64::NAN; points.len() / dim * outputs];
    for block in order.chunks(BLOCK) {
        let find =
            |hint: &mut Option<CellId>, &(_, row): &(u64, usize)| locate(sample, &points[row * dim..][..dim], hint);
        let queries: Vec<Query> = block.par_iter().with_min_len(TASK).map_init(|| None, find).collect();
        let blends = (method == Interpolation::Smooth).then(|| blend(sample, &queries, simd));
        for (index, (query, &(_, row))) in
            queries.iter().zip(block).enumerate().filter(|(_, (query, _))| query.count > 0)
        {
            for (component, value) in values[row * outputs..][..outputs].iter_mut().enumerate() {
                *value = query.corners().map(|(vertex, weight)| weight * sample.value(vertex)[component]).sum();
                let factor = sample.scale.factor(component);
                if let Some(blends) = blends.as_ref().filter(|_| factor > 0.0 && query.count > 1) {
                    *value += correction(sample, query, component, blends[index * outputs + component]) / factor;
                }
            }
        }
    }
    values
}

fn locate(sample: &Sample, point: &[f64], hint: &mut Option<CellId>) -> Query {
    let (mesh, dim) = (&sample.mesh, sample.dim());
    let place = sample.domain.place(point).unwrap_or_default();
    let mut query = Query { place, count: 0, vertices: [VertexId::new(0); MAX_DIM + 1], weights: [0.0; MAX_DIM + 1] };
    let mut location = mesh.locate(&place[..dim], *hint);
    if let Some(hull) = sample.domain.hull()
        && !matches!(location, Ok(Location::Vertex(_)))
    {
        // Clear of the slivers that rounding leaves along the boundary.
        query.place = hull.nudge(&place[..dim]);
        location = mesh.locate(&query.place[..dim], *hint);
    }
    match location {
        Ok(Location::Vertex(vertex)) => (query.vertices[0], query.weights[0], query.count) = (vertex, 1.0, 1),
        Ok(Location::Cell(cell)) => {
            *hint = Some(cell);
            let corners = mesh.cell_vertices(cell);
            let weights = barycentric(dim, |corner| mesh.point(corners[corner]), &query.place);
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
fn barycentric<'a>(dim: usize, corner: impl Fn(usize) -> &'a [f64], place: &Point) -> [f64; MAX_DIM + 1] {
    let edge = |end: usize| point_from(dim, |axis| corner(end)[axis] - corner(0)[axis]);
    let mut basis = [0.0; MAX_DIM * MAX_DIM];
    (0..dim).for_each(|row| basis[row * dim..][..dim].copy_from_slice(&edge(row + 1)[..dim]));
    orthogonalize(&mut basis[..dim * dim], dim);
    // The last edge alone has a part along the last direction, and so on backwards.
    let mut rest = point_from(dim, |axis| place[axis] - corner(0)[axis]);
    let mut weights = [0.0; MAX_DIM + 1];
    for end in (1..=dim).rev() {
        let (direction, edge) = (&basis[(end - 1) * dim..][..dim], edge(end));
        let weight = dot(direction, &rest) / dot(direction, &edge);
        weights[end] = if weight.is_nan() { 0.0 } else { weight.clamp(0.0, 1.0) };
        rest.iter_mut().zip(edge).for_each(|(x, along)| *x -= weights[end] * along);
    }
    weights[0] = 1.0 - weights.iter().sum::<f64>();
    weights
}

/// For each query and component: the weighted rises of its corners' patches, and their weighted overshoots.
fn blend(sample: &Sample, queries: &[Query], simd: Simd) -> Vec<[f64; 2]> {
    let (dim, outputs) = (sample.dim(), sample.outputs);
    // By vertex, so that each patch is fitted once and its queries fill the lanes.
    let mut uses: Vec<(VertexId, u32, f64)> = Vec::with_capacity(queries.len() * (dim + 1));
    for (index, query) in queries.iter().enumerate().filter(|(_, query)| query.count > 1) {
        uses.extend(query.corners().map(|(vertex, weight)| (vertex, index as u32, weight)));
    }
    uses.par_sort_unstable_by_key(|&(vertex, index, _)| (vertex, index));
    let mut parts = vec![[0.0; 2]; uses.len() * outputs];
    let mut rest = parts.as_mut_slice();
    let groups = uses.chunk_by(|a, b| a.0 == b.0);
    let groups: Vec<_> =
        groups.filter_map(|group| Some((group, rest.split_off_mut(..group.len() * outputs)?))).collect();
    let task = groups.len().div_ceil(4 * rayon::current_num_threads()).max(16);
    groups.into_par_iter().with_min_len(task).for_each_init(Patch::default, |patch, (group, parts)| {
        let _ = simd;
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                patch.fit(sample, group[0].0);
                for (uses, parts) in group.chunks(LANES).zip(parts.chunks_mut(LANES * outputs)) {
                    let mut places = [[0.0; LANES]; MAX_DIM];
                    for (lane, &(_, index, _)) in uses.iter().enumerate() {
                        (0..dim).for_each(|axis| places[axis][lane] = queries[index as usize].place[axis]);
                    }
                    for (component, overshoot) in patch.overshoots.iter().enumerate() {
                        let rises = patch.rise(&places, component);
                        for (lane, &(_, _, weight)) in uses.iter().enumerate() {
                            parts[lane * outputs + component] = [weight * rises[lane], weight * overshoot];
                        }
                    }
                }
            },
        );
    });
    let mut blends = vec![[0.0; 2]; queries.len() * outputs];
    for (&(_, index, _), parts) in uses.iter().zip(parts.chunks_exact(outputs)) {
        for (blend, part) in blends[index as usize * outputs..].iter_mut().zip(parts) {
            *blend = [blend[0] + part[0], blend[1] + part[1]];
        }
    }
    blends
}

/// The smooth interpolant less the linear one, in scaled values. Both limits vanish at the samples, and on a facet they
/// depend on that facet alone, so the result stays continuous.
fn correction(sample: &Sample, query: &Query, component: usize, [rise, overshoot]: [f64; 2]) -> f64 {
    let corners = query.corners().map(|(vertex, weight)| (sample.scaled(vertex, component), weight));
    let linear: f64 = corners.clone().map(|(value, weight)| weight * value).sum();
    // Each round moves towards the farthest corner in the direction of the rise, and never past it.
    let towards = |reached: f64, _| {
        let ahead = |(value, weight): (f64, f64)| weight * (rise.signum() * (value - linear) - reached).max(0.0);
        reached + corners.clone().map(ahead).sum::<f64>()
    };
    let inside = 1.0 - corners.clone().map(|(_, weight)| weight * weight).sum::<f64>();
    let limit = (0..3.0 as usize).fold(0.0, towards) + overshoot * inside;
    if rise.is_finite() { rise.abs().min(limit).copysign(rise) } else { 0.0 }
}
