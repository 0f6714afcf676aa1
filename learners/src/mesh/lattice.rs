//! The further offers of a vertex, for when far more points are pending than its edges have room for.

use super::by_vertex::{ERROR_PER_MISS, exploration};
use super::geometry::{Point, distance_sq, point_from, power_of_two_below};
use super::offer::{Detour, Offer, Origin, Scene, key, urgent};
use super::star::Star;

/// The nodes that are tried before the other sites get their turn.
const TRIES: u32 = 64;

/// For a vertex whose best edge is taken by a pending point: the first free node that is nearer to it than to any other
/// vertex, on ever finer dyadic lattices, if its key is above `floor`.
pub(super) fn offer(
    scene: Scene,
    origin: Origin,
    best_priority: f64,
    floor: u64,
    mut detour: Detour,
    star: &Star,
) -> Option<Offer> {
    let (mesh, dimension, vertex) = (&scene.sample.mesh, scene.sample.dimension(), origin.0);
    let centre = mesh.point(vertex);
    let ends = || star.edges.iter().map(|edge| mesh.point(edge.end));
    let reach = |pick: fn(f64, f64) -> f64| {
        point_from(dimension, |axis| (centre[axis] + 2.0 * ends().map(|end| end[axis]).fold(centre[axis], pick)) / 3.0)
    };
    let (low, high) = (reach(f64::min), reach(f64::max));
    let longest = star.edges.iter().map(|edge| edge.length).fold(0.0, f64::max);
    let mut lattice = Lattice::new(&low[..dimension], &high, power_of_two_below(0.3 * longest));
    let (mut first_step, pause) = (0, detour.step.checked_add(TRIES)?);
    loop {
        let step = *detour.step;
        while u64::from(step) >= first_step + lattice.nodes {
            first_step += lattice.nodes;
            lattice = Lattice::new(&low[..dimension], &high, 0.5 * lattice.spacing);
        }
        if lattice.spacing < scene.finest() {
            return None;
        }
        // The share of the error falls as spacing^(dimension + 4). Falling evenly within a lattice makes the sites take
        // turns.
        let index = u64::from(step) - first_step;
        let gap = 2.0 * lattice.spacing * (1.0 - 0.5 * index as f64 / lattice.nodes as f64);
        let priority = if longest <= scene.spacing.max {
            best_priority * (gap / longest).powi(dimension as i32 + 4)
        } else if gap > scene.spacing.max {
            best_priority.min(urgent(gap))
        } else {
            best_priority.min(ERROR_PER_MISS * exploration(dimension).powi(2) * gap.powi(dimension as i32 + 4))
        };
        let key = key(priority, scene.sample.salt(vertex));
        if key <= floor {
            return None;
        }
        if step == pause {
            return Some(Offer { key, priority, spot: None, origin });
        }
        let node = lattice.node(index, dimension);
        let (own_sq, clear_sq) = (distance_sq(centre, &node), 0.5 * lattice.spacing * lattice.spacing);
        let clear_sq = clear_sq.max(scene.spacing.min * scene.spacing.min);
        if own_sq > clear_sq
            && ends().all(|end| distance_sq(end, &node) >= own_sq)
            && let Some(spot) = scene.spot(&node, clear_sq, clear_sq, vertex)
            && detour.obstacle(&spot.place, clear_sq, step).is_none()
        {
            return Some(Offer { key, priority, spot: Some(spot), origin });
        }
        *detour.step += 1;
    }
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

    fn node(&self, index: u64, dimension: usize) -> Point {
        // A prime above any count of steps, so that its multiples visit each node once.
        const STRIDE: u128 = 11_400_714_819_323_198_549;
        let mut rest = (u128::from(index) * STRIDE % u128::from(self.nodes)) as u64;
        point_from(dimension, |axis| {
            let digit = rest % self.counts[axis] as u64;
            rest /= self.counts[axis] as u64;
            (self.first[axis] + digit as f64) * self.spacing
        })
    }
}
