//! The known points, linked from left to right.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use rayon::slice::ParallelSliceMut;

use super::NONE;
use super::ruler::Ruler;
use crate::contract::make_room;

/// The nodes of the two bounds. They exist from the start, with NaN values until they are told.
pub(super) const LOW: u32 = 0;
pub(super) const HIGH: u32 = 1;

/// How many steps a search walks from its hint before it turns to the index.
const WALK: usize = 16;

/// A point, and the interval to its right, which goes by the same id.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub x: f64,
    pub width: f64,
    pub previous: u32,
    pub next: u32,
    /// The root of the interval's pending points.
    pub crowd: u32,
    /// The interval has changed since it was last ranked.
    pub stale: bool,
    /// The interval had pending points when it was last ranked.
    pub was_crowded: bool,
    /// The loss by which it was last ranked, if that was a coarse number and it has the same width; else 0.
    pub ranked_by: u16,
}

/// Nodes in the order told, with their values.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub ruler: Ruler,
    pub outputs: usize,
    nodes: Vec<Node>,
    values: Vec<f64>,
    /// The first nodes by position. Only a search without a good hint brings it up to date.
    index: BTreeMap<i64, u32>,
}

impl Chain {
    pub fn new(ruler: Ruler, outputs: usize) -> Self {
        let mut chain = Self { ruler, outputs, nodes: Vec::new(), values: Vec::new(), index: BTreeMap::new() };
        let unknown = vec![f64::NAN; outputs];
        chain.push(ruler.axis.low(), &unknown);
        chain.push(ruler.axis.high(), &unknown);
        chain.link(LOW, HIGH);
        chain
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn value(&self, node: u32) -> &[f64] {
        &self.values[node as usize * self.outputs..][..self.outputs]
    }

    #[inline]
    pub fn component(&self, node: u32, component: usize) -> f64 {
        self.values[node as usize * self.outputs + component]
    }

    pub fn set_value(&mut self, node: u32, value: &[f64]) {
        self.values[node as usize * self.outputs..][..self.outputs].copy_from_slice(value);
    }

    /// The nodes from left to right.
    pub fn in_order(&self) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(LOW), |&node| Some(self[node].next).filter(|&next| next != NONE))
    }

    /// Adds a node that is not linked yet.
    #[inline]
    pub fn push(&mut self, x: f64, value: &[f64]) -> u32 {
        let node = Node {
            x,
            width: 0.0,
            previous: NONE,
            next: NONE,
            crowd: NONE,
            stale: false,
            was_crowded: false,
            ranked_by: 0,
        };
        make_room(&mut self.nodes, 1);
        make_room(&mut self.values, value.len());
        self.nodes.push(node);
        self.values.extend_from_slice(value);
        self.nodes.len() as u32 - 1
    }

    #[inline]
    pub fn link(&mut self, left: u32, right: u32) {
        self[left].width = self.ruler.width(self[left].x, self[right].x);
        self[left].ranked_by = 0;
        self[left].next = right;
        self[right].previous = left;
    }

    /// Links all nodes afresh.
    pub fn link_all(&mut self) {
        let mut order: Vec<(i64, u32)> = self.nodes.iter().map(|node| sortable(node.x)).zip(0..).collect();
        order.par_sort_unstable();
        order.windows(2).for_each(|pair| self.link(pair[0].1, pair[1].1));
    }

    /// The interval that holds `x`, which lies strictly between the bounds. `hint` is a node, best one just left of it.
    #[inline]
    pub fn locate(&mut self, x: f64, hint: u32) -> u32 {
        let mut node = hint;
        for _ in 0..WALK {
            let Node { x: left, previous, next, .. } = self[node];
            if x < left {
                node = previous;
            } else if self[next].x <= x {
                node = next;
            } else {
                return node;
            }
        }
        self.search(x)
    }

    #[cold]
    fn search(&mut self, x: f64) -> u32 {
        let missing = self.nodes.iter().map(|node| sortable(node.x)).zip(0..).skip(self.index.len());
        self.index.extend(missing);
        *self.index.range(..=sortable(x)).next_back().expect("the lower bound is left of every point").1
    }
}

/// An integer with the order of `x`.
fn sortable(x: f64) -> i64 {
    let magnitude = x.abs().to_bits() as i64;
    if x < 0.0 { -magnitude } else { magnitude }
}

impl Index<u32> for Chain {
    type Output = Node;

    #[inline]
    fn index(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }
}

impl IndexMut<u32> for Chain {
    #[inline]
    fn index_mut(&mut self, node: u32) -> &mut Node {
        &mut self.nodes[node as usize]
    }
}
