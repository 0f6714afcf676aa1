//! Finding a vertex near a point when the caller has no hint.
//!
//! A k-d tree that splits at medians, so clusters of any size cost nothing extra. A subtree that has grown lopsided is
//! built again, so neither does sorted input.

use super::VertexId;
use super::buffers::{heap_bytes, reserve_tightly};
use super::points::{Points, bounding_box};

/// The most vertices that a leaf holds: one cache line of them.
const LEAF_SIZE: usize = 16;
/// The axis of a leaf.
const LEAF: usize = 15;

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// Points below this on the axis belong to the first child.
    split: f64,
    /// The first of two adjacent children, or the number of a leaf.
    target: u32,
    /// 16 times the number of vertices below the node, plus its axis.
    count_and_axis: u32,
}

impl Node {
    fn new(axis: usize, split: f64, target: u32, count: usize) -> Self {
        Self { split, target, count_and_axis: (16 * count + axis) as u32 }
    }

    #[inline]
    fn axis(&self) -> usize {
        self.count_and_axis as usize % 16
    }

    #[inline]
    fn count(&self) -> usize {
        self.count_and_axis as usize / 16
    }

    #[inline]
    fn child(&self, point: &[f64]) -> usize {
        self.target as usize + usize::from(point[self.axis()] >= self.split)
    }
}

#[derive(Clone, Debug, Default)]
pub struct HintTree {
    nodes: Vec<Node>,
    leaves: Vec<[VertexId; LEAF_SIZE]>,
    free_pairs: Vec<u32>,
    free_leaves: Vec<u32>,
}

impl HintTree {
    /// A tree of all `points`, which are distinct and at least one.
    pub fn new(points: &Points) -> Self {
        let mut tree = Self { nodes: vec![Node::default()], ..Self::default() };
        tree.build(points, 0, &mut Vec::from_iter((0..points.len()).map(VertexId::new)));
        tree
    }

    /// The vertices that share a leaf with `point`. There is at least one, and any equal to the point is among them.
    #[inline]
    pub fn near(&self, point: &[f64]) -> &[VertexId] {
        let mut node = &self.nodes[0];
        while node.axis() != LEAF {
            node = &self.nodes[node.child(point)];
        }
        &self.leaves[node.target as usize][..node.count()]
    }

    /// Adds `vertex`, the latest of `points`.
    pub fn add(&mut self, points: &Points, vertex: VertexId) {
        let (point, mut at) = (points.row(vertex), 0);
        loop {
            let node = self.nodes[at];
            let count = node.count();
            if node.axis() == LEAF {
                let Some(place) = self.leaves[node.target as usize].get_mut(count) else { break };
                *place = vertex;
                self.nodes[at].count_and_axis += 16;
                return;
            }
            // Looking only when the count has doubled spreads the cost, even if ties prevent a balance.
            if count.is_power_of_two()
                && count >= 64
                && self.nodes[node.target as usize].count().abs_diff(count / 2) > count / 5
            {
                break;
            }
            self.nodes[at].count_and_axis += 16;
            at = node.child(point);
        }
        let mut vertices = Vec::with_capacity(self.nodes[at].count() + 1);
        vertices.push(vertex);
        self.dismantle(at, &mut vertices);
        self.build(points, at, &mut vertices);
    }

    /// Collects the vertices below a node, and frees its descendants.
    fn dismantle(&mut self, at: usize, vertices: &mut Vec<VertexId>) {
        let node = self.nodes[at];
        if node.axis() == LEAF {
            self.free_leaves.push(node.target);
            vertices.extend(&self.leaves[node.target as usize][..node.count()]);
        } else {
            self.free_pairs.push(node.target);
            self.dismantle(node.target as usize, vertices);
            self.dismantle(node.target as usize + 1, vertices);
        }
    }

    fn build(&mut self, points: &Points, at: usize, vertices: &mut [VertexId]) {
        if vertices.len() <= LEAF_SIZE {
            let leaf = self.free_leaves.pop().unwrap_or_else(|| append(&mut self.leaves, 1));
            self.leaves[leaf as usize][..vertices.len()].copy_from_slice(vertices);
            self.nodes[at] = Node::new(LEAF, 0.0, leaf, vertices.len());
            return;
        }
        let (axis, split, below) = partition(points, vertices);
        let children = self.free_pairs.pop().unwrap_or_else(|| append(&mut self.nodes, 2));
        self.nodes[at] = Node::new(axis, split, children, vertices.len());
        let (low, high) = vertices.split_at_mut(below);
        self.build(points, children as usize, low);
        self.build(points, children as usize + 1, high);
    }

    #[cfg(test)]
    pub fn depth(&self, at: usize) -> u32 {
        let first = self.nodes[at].target as usize;
        if self.nodes[at].axis() == LEAF { 0 } else { 1 + self.depth(first).max(self.depth(first + 1)) }
    }

    pub fn heap_bytes(&self) -> usize {
        heap_bytes(&self.nodes)
            + heap_bytes(&self.leaves)
            + heap_bytes(&self.free_pairs)
            + heap_bytes(&self.free_leaves)
    }
}

/// Appends `count` blank items, and gives the index of the first.
fn append<T: Clone + Default>(items: &mut Vec<T>, count: usize) -> u32 {
    reserve_tightly(items, count);
    items.resize(items.len() + count, T::default());
    (items.len() - count) as u32
}

/// Splits distinct vertices near the median of their widest axis. Gives the axis, the place, and how many lie below
/// it, which is neither none nor all.
fn partition(points: &Points, vertices: &mut [VertexId]) -> (usize, f64, usize) {
    let sides = bounding_box(vertices.iter().map(|&vertex| points.row(vertex)));
    let width = |axis: &usize| sides[*axis].1 - sides[*axis].0;
    let axis = (0..points.dimension()).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
    let place = |vertex: &VertexId| points.row(*vertex)[axis];
    let median = place(vertices.select_nth_unstable_by(vertices.len() / 2, |a, b| place(a).total_cmp(&place(b))).1);
    let split = if median > sides[axis].0 { median } else { median.next_up() };
    let mut below = 0;
    for at in 0..vertices.len() {
        if place(&vertices[at]) < split {
            vertices.swap(below, at);
            below += 1;
        }
    }
    (axis, split, below)
}
