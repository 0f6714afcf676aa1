//! Finding a vertex near a point when the caller has no hint.
//!
//! A k-d tree that splits at medians, so clusters of any size cost nothing extra. A subtree that has grown lopsided is
//! built again, so neither does sorted input.

use super::VertexId;
use super::buffers::{heap_bytes, reserve_tightly};
use super::points::{Points, bounding_box};

/// A leaf with more vertices than this is split.
const LEAF_SIZE: u32 = 12;
/// The `axis` of a leaf.
const LEAF: u8 = u8::MAX;

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// Points below this on `axis` belong to the first child.
    split: f64,
    /// The first of two adjacent children, or the latest vertex of a leaf.
    target: u32,
    count: u32,
    /// The count from which the subtree may be built again. It spreads the cost if ties prevent a balance.
    rebuild_from: u32,
    axis: u8,
}

impl Node {
    #[inline]
    fn child(&self, point: &[f64]) -> usize {
        self.target as usize + usize::from(point[usize::from(self.axis)] >= self.split)
    }
}

#[derive(Clone, Debug)]
pub struct HintTree {
    nodes: Vec<Node>,
    free_pairs: Vec<u32>,
    /// For each vertex, the next one in its leaf.
    next: Vec<VertexId>,
    scratch: Vec<VertexId>,
}

impl HintTree {
    /// A tree of all `points`, which are distinct and at least one.
    pub fn new(points: &Points) -> Self {
        let mut vertices: Vec<_> = (0..points.len()).map(VertexId::new).collect();
        let mut tree =
            Self { nodes: vec![Node::default()], free_pairs: Vec::new(), next: vertices.clone(), scratch: Vec::new() };
        tree.build(points, 0, &mut vertices);
        tree
    }

    /// The vertices that share a leaf with `point`. There is at least one, and any equal to the point is among them.
    #[inline]
    pub fn near(&self, point: &[f64]) -> impl Iterator<Item = VertexId> {
        let mut node = &self.nodes[0];
        while node.axis != LEAF {
            node = &self.nodes[node.child(point)];
        }
        self.vertices_of(node)
    }

    #[inline]
    fn vertices_of(&self, leaf: &Node) -> impl Iterator<Item = VertexId> {
        let latest = VertexId::new(leaf.target as usize);
        std::iter::successors(Some(latest), |vertex| Some(self.next[vertex.index()])).take(leaf.count as usize)
    }

    /// Adds `vertex`, the latest of `points`.
    pub fn add(&mut self, points: &Points, vertex: VertexId) {
        let point = points.row(vertex);
        let (mut at, mut stale) = (0, None);
        loop {
            self.nodes[at].count += 1;
            let node = self.nodes[at];
            if node.axis == LEAF {
                reserve_tightly(&mut self.next, 1);
                self.next.push(VertexId::new(node.target as usize));
                self.nodes[at].target = vertex.index() as u32;
                stale = stale.or((node.count > LEAF_SIZE).then_some(at));
                break;
            }
            let child = node.child(point);
            if (node.count >= node.rebuild_from) & (self.nodes[child].count > node.count / 5 * 4) {
                stale = stale.or(Some(at));
            }
            at = child;
        }
        if let Some(at) = stale {
            let mut vertices = std::mem::take(&mut self.scratch);
            self.dismantle(at, &mut vertices);
            self.build(points, at, &mut vertices);
            vertices.clear();
            vertices.shrink_to(1024);
            self.scratch = vertices;
        }
    }

    /// Collects the vertices below a node, and frees its descendants.
    fn dismantle(&mut self, at: usize, vertices: &mut Vec<VertexId>) {
        let node = self.nodes[at];
        if node.axis == LEAF {
            vertices.extend(self.vertices_of(&node));
        } else {
            self.free_pairs.push(node.target);
            self.dismantle(node.target as usize, vertices);
            self.dismantle(node.target as usize + 1, vertices);
        }
    }

    fn build(&mut self, points: &Points, at: usize, vertices: &mut [VertexId]) {
        let count = vertices.len() as u32;
        if count <= LEAF_SIZE {
            for pair in vertices.windows(2) {
                self.next[pair[0].index()] = pair[1];
            }
            self.nodes[at] = Node { target: vertices[0].index() as u32, count, axis: LEAF, ..Node::default() };
            return;
        }
        let (axis, split, below) = partition(points, vertices);
        let target = self.free_pairs.pop().unwrap_or_else(|| {
            reserve_tightly(&mut self.nodes, 2);
            self.nodes.extend([Node::default(); 2]);
            self.nodes.len() as u32 - 2
        });
        self.nodes[at] = Node { split, target, count, rebuild_from: (2 * count).max(64), axis: axis as u8 };
        let (low, high) = vertices.split_at_mut(below);
        self.build(points, target as usize, low);
        self.build(points, target as usize + 1, high);
    }

    #[cfg(test)]
    pub fn depth(&self, at: usize) -> u32 {
        let Node { axis, target, .. } = self.nodes[at];
        if axis == LEAF { 0 } else { 1 + self.depth(target as usize).max(self.depth(target as usize + 1)) }
    }

    pub fn heap_bytes(&self) -> usize {
        heap_bytes(&self.nodes) + heap_bytes(&self.free_pairs) + heap_bytes(&self.next) + heap_bytes(&self.scratch)
    }
}

/// Splits distinct vertices near the median of their widest axis. Gives the axis, the place, and how many lie below
/// it, which is neither none nor all.
fn partition(points: &Points, vertices: &mut [VertexId]) -> (usize, f64, usize) {
    let sides = bounding_box(vertices.iter().map(|&vertex| points.row(vertex)));
    let width = |axis: &usize| sides[*axis].1 - sides[*axis].0;
    let axis = (0..points.dim()).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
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
