//! The offers of a vertex under the `error` loss.
//!
//! The plane that fits a vertex's neighbours misses the end of an edge by half the second derivative along it, times
//! its squared length: four times the error of linear interpolation at its middle. A vertex offers a point near the
//! middle of the edge with the largest share of the squared error. A result changes only its neighbours' offers, and no
//! cell is read, which matters where a vertex has thousands of them.

use sondage_kernels::delaunay::{CellId, VertexId};

use super::geometry::{Point, distance_sq, midpoint, point_from, power_of_two_below, salt, with_dimension};
use super::lattice;
use super::offer::{Detour, Offer, Scene, key, urgent};
use super::sample::Sample;
use super::star::{Edge, Star};

/// The mean squared error around an edge, per squared miss: that of a parabola between its ends.
pub(super) const ERROR_PER_MISS: f64 = 1.0 / 30.0;
/// The largest miss that counts, per length. Without a limit, a jump would take nearly all points.
const STEEPEST: f64 = 50.0;
/// The miss that is assumed between a finite value and another, per length. It draws the border of a NaN region finer
/// than the rest, with a share of the points that falls as they grow in number.
const BORDER_SLOPE: f64 = 1.0;
/// The most that it can be.
const BORDER_JUMP: f64 = 0.1;
/// The share of the exploration that is left between two values that are not finite.
const VOID_SHARE: f64 = 0.25;
/// The most that a point is shifted along its edge, per length. On an exact dyadic grid a narrow feature can hide
/// between the lines, and a periodic one can look flat.
const JITTER: f64 = 0.1;
/// How far a point moves away from its nearest vertices in each of two rounds, per distance to them.
const EASING: f64 = 0.4;
/// From here on nearly all edges lie in faces of the box, and easing pushes the other points there too. So that the
/// inside gets points, the former count less and the latter is left out.
const MANY_DIMS: usize = 6;

/// The least miss that is assumed, per squared length, so that regions that look flat are revisited. In more dimensions
/// the edges are longer, and the same figure would take most of the points.
#[inline]
pub(super) fn exploration(dimension: usize) -> f64 {
    0.4 / (dimension * dimension) as f64
}

/// Gathers the vertex, and gives each edge its priority if nothing is near its middle.
fn weigh(scene: Scene, vertex: VertexId, star: &mut Star) {
    let (sample, dimension) = (scene.sample, scene.sample.dimension());
    star.gather(sample, vertex);
    // At first the priority is the largest miss over the components, and negative while none has a value at either end.
    for component in 0..sample.outputs {
        star.fit(sample, vertex, component);
        star.discount_plateau();
        for edge in &mut star.edges {
            let miss = if edge.miss.is_nan() { assumed_miss(sample, vertex, edge, component) } else { edge.miss };
            edge.priority = if component == 0 { miss } else { edge.priority.max(miss) };
        }
    }
    let (weight, exploration) = (ERROR_PER_MISS * star.volume(dimension), exploration(dimension));
    for edge in &mut star.edges {
        let least = exploration * edge.length * edge.length;
        let miss =
            if edge.priority < 0.0 { VOID_SHARE * least } else { edge.priority.min(STEEPEST * edge.length) + least };
        edge.priority = if edge.length > scene.spacing.max { urgent(edge.length) } else { weight * miss * miss };
    }
    if dimension >= MANY_DIMS {
        let (start, sides) = (sample.mesh.point(vertex), sample.domain.sides());
        for edge in star.edges.iter_mut().filter(|edge| edge.length <= scene.spacing.max) {
            let end = sample.mesh.point(edge.end);
            if (0..dimension).any(|axis| start[axis] == end[axis] && (end[axis] == 0.0 || end[axis] == sides[axis])) {
                edge.priority *= 1.0 / f64::from(1 << (2 * (dimension - 4)));
            }
        }
    }
}

/// The miss of an edge where a component is not finite at an end: negative if it is known to be so at both.
#[cold]
fn assumed_miss(sample: &Sample, vertex: VertexId, edge: &Edge, component: usize) -> f64 {
    let ends = [vertex, edge.end];
    if ends.iter().any(|&end| sample.row(end).is_none()) {
        0.0
    } else if ends.iter().all(|&end| sample.value(end)[component].is_nan()) {
        -1.0
    } else {
        (BORDER_SLOPE * edge.length).min(BORDER_JUMP)
    }
}

#[inline]
fn edge_key(sample: &Sample, vertex: VertexId, edge: &Edge, priority: f64) -> u64 {
    // The two ends of an edge offer different points, so they must not tie.
    key(priority, sample.salt(vertex).rotate_left(13) ^ sample.salt(edge.end))
}

pub(super) fn bound(scene: Scene, vertex: VertexId, star: &mut Star) -> Option<u64> {
    weigh(scene, vertex, star);
    star.edges.iter().map(|edge| edge_key(scene.sample, vertex, edge, edge.priority)).max()
}

pub(super) fn offer(scene: Scene, vertex: VertexId, mut detour: Option<Detour>, star: &mut Star) -> Option<Offer> {
    let (sample, mesh) = (scene.sample, &scene.sample.mesh);
    weigh(scene, vertex, star);
    let origin = (vertex, mesh.incident_cell(vertex).unwrap_or(CellId::new(0)));
    let least_sq = scene.spacing.min * scene.spacing.min;
    let (mut best, mut alone): (Option<Offer>, (u64, f64)) = (None, (0, 0.0));
    let best_key = |best: &Option<Offer>| best.as_ref().map_or(0, |offer| offer.key);
    // Best edge first, until none of the rest can win.
    for first in 0..star.edges.len() {
        let keys = star.edges.iter().map(|edge| edge_key(sample, vertex, edge, edge.priority));
        let (bound, place) = keys.zip(0..).skip(first).max()?;
        if bound <= best_key(&best) {
            break;
        }
        star.edges.swap(first, place);
        let edge = star.edges[first];
        let middle = midpoint(mesh.point(vertex), mesh.point(edge.end));
        let half_sq = 0.25 * edge.length * edge.length;
        let clear_sq = with_dimension!(sample.dimension(), clearance_sq(sample, vertex, &middle));
        // A point near the middle has done part of its work already.
        let share = |clear_sq: f64| (clear_sq / half_sq).min(1.0);
        let mut priority = edge.priority * share(clear_sq);
        if edge_key(sample, vertex, &edge, priority) <= best_key(&best) {
            continue;
        }
        let spot_at = |place: &Point| scene.spot(place, clear_sq, 4.0 * half_sq, vertex);
        // Between corners the exact middle is kept, since functions often have a feature at the centre of their domain.
        let joins_corners = vertex.max(edge.end).index() < sample.domain.corners().len();
        let eased = (edge.length <= scene.spacing.max && !joins_corners && !sample.lies_in_hull(&[vertex, edge.end]))
            .then(|| with_dimension!(sample.dimension(), ease(sample, vertex, &edge, &middle)));
        let Some(spot) = eased.and_then(|eased| spot_at(&eased)).or_else(|| spot_at(&middle)) else { continue };
        let alone_key = edge_key(sample, vertex, &edge, priority);
        if alone_key > alone.0 {
            alone = (alone_key, priority);
        }
        if let Some(pending_sq) = detour.as_mut().and_then(|detour| detour.obstacle(&spot.place, clear_sq, u32::MAX)) {
            if pending_sq < least_sq.max(if edge.length > scene.spacing.max { 0.5 } else { 0.1 } * clear_sq) {
                continue;
            }
            priority = edge.priority * share(pending_sq);
        }
        let key = edge_key(sample, vertex, &edge, priority);
        if key > best_key(&best) {
            best = Some(Offer { key, priority, spot: Some(spot), origin });
        }
    }
    match detour {
        Some(detour) if best_key(&best) < alone.0 => {
            lattice::offer(scene, origin, alone.1, best_key(&best), detour, star).or(best)
        }
        _ => best,
    }
}

/// The vertex and those of its neighbours that are on every face of the box that `place` is on. A point beside a face,
/// however near, does not end the long thin cells along it.
#[inline]
fn rivals<'a, const D: usize>(
    sample: &'a Sample,
    vertex: VertexId,
    place: &Point,
) -> impl Iterator<Item = &'a [f64; D]> {
    let (sides, points, place) = (sample.domain.sides(), sample.mesh.points().as_chunks::<D>().0, *place);
    let on_face: [bool; D] = std::array::from_fn(|axis| place[axis] == 0.0 || place[axis] == sides[axis]);
    let is_inside = on_face == [false; D];
    let all = sample.graph().neighbors(vertex).iter().copied().chain([vertex]).map(|other| &points[other.index()]);
    all.filter(move |point| is_inside || (0..D).all(|axis| !on_face[axis] || point[axis] == place[axis]))
}

fn clearance_sq<const D: usize>(sample: &Sample, vertex: VertexId, place: &Point) -> f64 {
    rivals::<D>(sample, vertex, place).map(|point| distance_sq(point, place)).fold(f64::INFINITY, f64::min)
}

/// Moves the middle of an edge into the middle of the gap around it, which makes rounder cells.
fn ease<const D: usize>(sample: &Sample, vertex: VertexId, edge: &Edge, middle: &Point) -> Point {
    let (sides, length_sq) = (sample.domain.sides(), edge.length * edge.length);
    // Both ends shift the point the same way.
    let end = sample.mesh.point(if sample.salt(vertex) < sample.salt(edge.end) { vertex } else { edge.end });
    let shift = 2.0 * JITTER * f64::from(salt(&middle[..D]) as i32) / f64::from(i32::MAX);
    let mut place: [f64; D] = std::array::from_fn(|axis| middle[axis] + shift * (end[axis] - middle[axis]));
    for _ in 0..if D < MANY_DIMS { 2 } else { 0 } {
        let (mut push, mut total) = ([0.0; D], 0.0);
        rivals::<D>(sample, vertex, middle).for_each(|other| {
            let nearness = length_sq / (distance_sq(other, &place) + 1e-6 * length_sq);
            let weight = (nearness * nearness) * (nearness * nearness) * nearness;
            total += weight;
            (0..D).for_each(|axis| push[axis] += weight * (place[axis] - other[axis]));
        });
        (0..D).for_each(|axis| place[axis] = (place[axis] + EASING * push[axis] / total).clamp(0.0, sides[axis]));
    }
    // In coarse steps, so that the order of the sums does not show; and onto a face rather than just short of it.
    let step = power_of_two_below(edge.length) / 64.0;
    point_from(D, |axis| match (place[axis] / step).round() * step {
        x if x > sides[axis] - step => sides[axis],
        x => x,
    })
}
