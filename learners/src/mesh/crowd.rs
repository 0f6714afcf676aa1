//! The pending points, by place.

use super::geometry::{LATTICE_STEP, Point, distance_sq};
use super::offer::Origin;

const LEAF_SIZE: usize = 8;

/// A pending point of the domain.
#[derive(Clone, Debug, Default)]
pub(super) struct Member {
    pub place: Point,
    pub origin: Option<Origin>,
    /// The sites that have passed over an offer because of it, each with the step of that offer.
    pub holds: Vec<(u32, u32)>,
}

/// A k-d tree that halves boxes, so its depth is logarithmic in the density whatever the order of arrival.
#[derive(Clone, Debug)]
pub(super) struct Crowd {
    dimension: usize,
    sides: Point,
    members: Vec<Member>,
    free_members: Vec<u32>,
    nodes: Vec<Node>,
    /// The first of each two nodes that can be used again.
    free_nodes: Vec<u32>,
}

#[derive(Clone, Debug, Default)]
struct Node {
    count: u32,
    split: Option<Split>,
    /// Those of a leaf.
    members: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Split {
    axis: usize,
    middle: f64,
    /// The upper half is the next node.
    lower: usize,
}

impl Split {
    #[inline]
    fn child(&self, place: &Point) -> usize {
        self.lower + usize::from(place[self.axis] >= self.middle)
    }
}

impl Crowd {
    pub fn new(dimension: usize, sides: Point) -> Self {
        let (members, free_members, free_nodes) = Default::default();
        Self { dimension, sides, members, free_members, nodes: vec![Node::default()], free_nodes }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.nodes[0].count as usize
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Notes that `site` has passed over its offer number `step` because of the member `id`.
    pub fn hold(&mut self, id: u32, site: u32, step: u32) {
        let holds = &mut self.members[id as usize].holds;
        if holds.len() == holds.capacity() {
            // A site returns each time that it changes; only its lowest step matters.
            holds.sort_unstable();
            holds.dedup_by_key(|&mut (site, _)| site);
            holds.reserve(holds.len());
        }
        holds.push((site, step));
    }

    /// Adds a member and gives its id.
    pub fn insert(&mut self, place: Point, origin: Option<Origin>) -> u32 {
        let id = self.free_members.pop().unwrap_or_else(|| {
            self.members.push(Member::default());
            self.members.len() as u32 - 1
        });
        let member = &mut self.members[id as usize];
        (member.place, member.origin) = (place, origin);
        member.holds.clear();
        let (mut node, mut low, mut sides, mut axis) = (0, Point::default(), self.sides, 0);
        loop {
            sides[axis] *= 0.5;
            let middle = low[axis] + sides[axis];
            if self.nodes[node].members.len() >= LEAF_SIZE && sides[axis] > 0.25 * LATTICE_STEP {
                self.split(node, axis, middle);
            }
            self.nodes[node].count += 1;
            let Some(split) = self.nodes[node].split else { break };
            node = split.child(&place);
            if node != split.lower {
                low[axis] = middle;
            }
            axis = if axis + 1 == self.dimension { 0 } else { axis + 1 };
        }
        self.nodes[node].members.push(id);
        id
    }

    fn split(&mut self, node: usize, axis: usize, middle: f64) {
        let lower = self.free_nodes.pop().map_or(self.nodes.len(), |lower| lower as usize);
        self.nodes.resize_with(self.nodes.len().max(lower + 2), Node::default);
        let split = Split { axis, middle, lower };
        self.nodes[node].split = Some(split);
        while let Some(id) = self.nodes[node].members.pop() {
            let child = &mut self.nodes[split.child(&self.members[id as usize].place)];
            child.count += 1;
            child.members.push(id);
        }
    }

    /// Removes a member, which stays readable until the next insertion.
    pub fn remove(&mut self, id: u32) -> &Member {
        let member = &self.members[id as usize];
        let mut node = 0;
        loop {
            self.nodes[node].count -= 1;
            let Some(split) = self.nodes[node].split else { break };
            if self.nodes[node].count == 0 {
                self.nodes[node].split = None;
                self.free_nodes.push(split.lower as u32);
            }
            node = split.child(&member.place);
        }
        self.nodes[node].members.retain(|&other| other != id);
        self.free_members.push(id);
        member
    }

    /// The nearest member and its squared distance, if that is below `limit_sq`.
    #[inline]
    pub fn nearest(&self, place: &Point, limit_sq: f64) -> Option<(u32, f64)> {
        let mut best = (None, limit_sq);
        self.search(0, place, &mut best);
        Some((best.0?, best.1))
    }

    fn search(&self, mut node: usize, place: &Point, best: &mut (Option<u32>, f64)) {
        while let Some(split) = self.nodes[node].split {
            let (near, gap) = (split.child(place), place[split.axis] - split.middle);
            if gap * gap < best.1 {
                self.search(near, place, best);
                if gap * gap >= best.1 {
                    return;
                }
                node = 2 * split.lower + 1 - near;
            } else {
                node = near;
            }
        }
        for &id in &self.nodes[node].members {
            let member_sq = distance_sq(&self.members[id as usize].place, &place[..self.dimension]);
            if member_sq < best.1 {
                *best = (Some(id), member_sq);
            }
        }
    }
}
