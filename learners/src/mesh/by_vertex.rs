//! The offers of a vertex under the `error` loss.
//!
//! The plane that fits a vertex's neighbours misses the end of an edge by half the second derivative along it, times
//! its squared length: four times the error of linear interpolation at its middle. A vertex offers the middle of the
//! edge with the largest share of the squared error. Only the neighbours of a new point change, and no cell is read.

use sondage_kernels::delaunay::{CellId, VertexId};

use super::geometry::{Point, distance_sq, midpoint, point_from, salt};
use super::offer::{Detour, Offer, Origin, Scene, key, urgent};
use super::sample::Sample;
use super::star::{Edge, Star};

/// The least miss that is assumed, per squared length, so that regions that look flat are revisited.
pub(super) const EXPLORATION: f64 = 0.3;
/// The miss that is assumed between a finite value and another, per length. It draws the border of a NaN region finer
/// than the rest, with a share of the points that falls as they grow in number.
const BORDER_SLOPE: f64 = 0.1;
/// The share of the exploration that is left between two values that are not finite.
const VOID_SHARE: f64 = 0.25;
/// The mean squared error around an edge, per squared miss: that of a parabola between its ends.
pub(super) const ERROR_PER_MISS: f64 = 1.0 / 30.0;
/// The lattice nodes that are tried before the other sites get their turn.
const TRIES: u32 = 64;

/// Gathers the vertex, and gives each edge its priority if nothing is near its middle.
fn weigh(scene: Scene, vertex: VertexId, star: &mut Star) {
    let (sample, dim) = (scene.sample, scene.sample.dim());
    star.gather(sample, vertex);
    // For now the largest miss over the components, and negative while none has a value at either end.
    star.edges.iter_mut().for_each(|edge| edge.priority = -1.0);
    for component in 0..sample.outputs {
        star.fit(sample, vertex, component);
        for edge in &mut star.edges {
            let miss = if edge.miss.is_nan() { assumed_miss(sample, vertex, edge, component) } else { edge.miss.abs() };
            edge.priority = edge.priority.max(miss);
        }
    }
    let volume = star.volume(dim);
    let mean_sq = star.edges.iter().map(|edge| edge.priority.max(0.0).powi(2)).sum::<f64>()
        / star.edges.iter().map(|edge| edge.length.powi(4)).sum::<f64>();
    let (start, sides) = (sample.mesh.point(vertex), sample.domain.sides());
    let on_face = |axis: &usize| start[*axis] == 0.0 || start[*axis] == sides[*axis];
    let is_on_face = (0..dim).any(|axis| on_face(&axis));
    for edge in &mut star.edges {
        let exploration = EXPLORATION * edge.length * edge.length;
        let miss = if edge.priority < 0.0 {
            VOID_SHARE * exploration
        } else {
            (edge.priority.powi(2) * (1.0 - 0.1) + 0.1 * mean_sq * edge.length.powi(4)).sqrt().min(50.0 * edge.length)
                + exploration
        };
        edge.priority = ERROR_PER_MISS * miss * miss * edge.length.powf(dim as f64 * 0.5) * volume.powf(1.0 - 0.5);
        if is_on_face {
            // An edge in a face of the box has cells on one side only.
            let end = sample.mesh.point(edge.end);
            (0..dim).filter(on_face).filter(|&axis| start[axis] == end[axis]).for_each(|_| edge.priority *= 0.5);
        }
        if edge.length > scene.spacing.max {
            edge.priority = urgent(edge.length);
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
        BORDER_SLOPE * edge.length
    }
}

#[inline]
fn edge_key(sample: &Sample, vertex: VertexId, edge: &Edge, priority: f64) -> u64 {
    key(priority, sample.salt(vertex).wrapping_add(sample.salt(edge.end)))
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
        let clear_sq = sample.graph().nearest_sq(mesh, &middle, vertex);
        // A point near the middle has done part of its work already.
        let share = |clear_sq: f64| (clear_sq / half_sq).min(1.0).powf(2.0);
        let mut priority = edge.priority * share(clear_sq);
        if edge_key(sample, vertex, &edge, priority) <= best_key(&best) {
            continue;
        }
        let Some(spot) = scene.spot(&middle, clear_sq, vertex).filter(|_| clear_sq > 1e-4 * half_sq) else { continue };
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
            lattice_offer(scene, origin, alone.1, best_key(&best), detour, star).or(best)
        }
        _ => best,
    }
}

/// For a vertex whose best edge is taken by a pending point: the first free node that is nearer to it than to any other
/// vertex, on ever finer dyadic lattices, if its key is above `floor`. Later midpoints fall on the same lattices.
fn lattice_offer(
    scene: Scene,
    origin: Origin,
    best_priority: f64,
    floor: u64,
    mut detour: Detour,
    star: &Star,
) -> Option<Offer> {
    let (mesh, dim, vertex) = (&scene.sample.mesh, scene.sample.dim(), origin.0);
    let centre = mesh.point(vertex);
    let ends = || star.edges.iter().map(|edge| mesh.point(edge.end));
    let reach = |pick: fn(f64, f64) -> f64| {
        point_from(dim, |axis| (centre[axis] + 2.0 * ends().map(|end| end[axis]).fold(centre[axis], pick)) / 3.0)
    };
    let (low, high) = (reach(f64::min), reach(f64::max));
    let longest = star.edges.iter().map(|edge| edge.length).fold(0.0, f64::max);
    let mut lattice = Lattice::new(&low[..dim], &high, power_of_two_below(0.3 * longest));
    let (mut first_step, pause) = (0, detour.step.checked_add(TRIES)?);
    loop {
        let step = *detour.step;
        while u64::from(step) >= first_step + lattice.nodes {
            first_step += lattice.nodes;
            lattice = Lattice::new(&low[..dim], &high, 0.5 * lattice.spacing);
        }
        if lattice.spacing < scene.finest() {
            return None;
        }
        // The share of the error falls as spacing^(dim + 4). Falling evenly within a lattice makes the sites take turns.
        let index = u64::from(step) - first_step;
        let gap = 2.0 * lattice.spacing * (1.0 - 0.5 * index as f64 / lattice.nodes as f64);
        let priority = if longest <= scene.spacing.max {
            best_priority * (gap / longest).powi(dim as i32 + 4)
        } else if gap > scene.spacing.max {
            best_priority.min(urgent(gap))
        } else {
            best_priority.min(ERROR_PER_MISS * EXPLORATION * EXPLORATION * gap.powi(dim as i32 + 4))
        };
        let bound = key(priority, u32::MAX);
        if bound <= floor {
            return None;
        }
        if step == pause {
            return Some(Offer { key: bound, priority, spot: None, origin });
        }
        let node = lattice.node(index, dim);
        let (own_sq, clear_sq) = (distance_sq(centre, &node), 0.5 * lattice.spacing * lattice.spacing);
        let clear_sq = clear_sq.max(scene.spacing.min * scene.spacing.min);
        if own_sq > clear_sq
            && ends().all(|end| distance_sq(end, &node) >= own_sq)
            && let Some(spot) = scene.spot(&node, clear_sq, vertex)
            && detour.obstacle(&spot.place, clear_sq, step).is_none()
        {
            let key = key(priority, salt(&node[..dim]));
            return (key > floor).then_some(Offer { key, priority, spot: Some(spot), origin });
        }
        *detour.step += 1;
    }
}

fn power_of_two_below(x: f64) -> f64 {
    f64::from_bits(x.to_bits() >> 52 << 52)
}

/// The multiples of a spacing within a box, in a scattered order.
struct Lattice {
    spacing: f64,
    first: Point,
    counts: Point,
    nodes: u64,
}

impl Lattice {
    fn new(low: &[f64], high: &Point, spacing: f64) -> Self {
        let first = point_from(low.len(), |axis| (low[axis] / spacing).ceil());
        let counts = point_from(low.len(), |axis| (high[axis] / spacing).floor() - first[axis] + 1.0);
        Self { spacing, first, counts, nodes: counts[..low.len()].iter().product::<f64>().min(1e18) as u64 }
    }

    fn node(&self, index: u64, dim: usize) -> Point {
        // A prime above any count of steps, so that its multiples visit each node once.
        const STRIDE: u128 = 11_400_714_819_323_198_549;
        let mut rest = (u128::from(index) * STRIDE % u128::from(self.nodes)) as u64;
        point_from(dim, |axis| {
            let digit = rest % self.counts[axis] as u64;
            rest /= self.counts[axis] as u64;
            (self.first[axis] + digit as f64) * self.spacing
        })
    }
}
