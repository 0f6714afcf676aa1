//! The pending points of each interval, and the widest piece that they leave.

use super::NONE;
use super::rank::leading_bits;
use super::ruler::Ruler;

/// A stretch of the axis with no point inside.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub left: f64,
    pub right: f64,
    pub width: f64,
}

impl Piece {
    fn new(ruler: &Ruler, left: f64, right: f64) -> Self {
        Self { left, right, width: ruler.width(left, right) }
    }

    /// The wider of this piece and one to its right; this one if they tie.
    fn or_wider(self, other: Self) -> Self {
        if leading_bits(other.width) > leading_bits(self.width) { other } else { self }
    }
}

/// A pending point, and what its subtree spans.
#[derive(Clone, Copy, Debug)]
struct Member {
    x: f64,
    children: [u32; 2],
    first: f64,
    last: f64,
    widest: Piece,
}

/// A forest of treaps (Seidel and Aragon, Algorithmica 16, 1996), one for each interval with pending points. A result
/// splits its interval's tree in O(log n), however many points wait there. A tree goes by its root.
#[derive(Clone, Debug)]
pub(super) struct Crowds {
    ruler: Ruler,
    members: Vec<Member>,
    free: Vec<u32>,
}

impl Crowds {
    pub fn new(ruler: Ruler) -> Self {
        Self { ruler, members: Vec::new(), free: Vec::new() }
    }

    /// Whether no point is pending in any interval.
    pub fn is_empty(&self) -> bool {
        self.members.len() == self.free.len()
    }

    /// The tree with `x` added.
    pub fn insert(&mut self, root: u32, x: f64) -> u32 {
        let widest = Piece { left: x, right: x, width: 0.0 };
        let member = Member { x, children: [NONE; 2], first: x, last: x, widest };
        let id = self.free.pop().unwrap_or_else(|| {
            self.members.push(member);
            self.members.len() as u32 - 1
        });
        self.members[id as usize] = member;
        let [before, after] = self.split(root, x);
        let before = self.join(before, id);
        self.join(before, after)
    }

    /// The tree without `x`.
    pub fn remove(&mut self, root: u32, x: f64) -> u32 {
        let [before, after] = self.split(root, x);
        self.join(before, after)
    }

    /// The trees of the points left and right of `x`, which is dropped if it is a member.
    pub fn split(&mut self, root: u32, x: f64) -> [u32; 2] {
        let Some(&Member { x: pivot, children, .. }) = self.members.get(root as usize) else { return [NONE; 2] };
        if pivot == x {
            self.free.push(root);
            children
        } else if pivot < x {
            let [before, after] = self.split(children[1], x);
            [self.adopt(root, [children[0], before]), after]
        } else {
            let [before, after] = self.split(children[0], x);
            [before, self.adopt(root, [after, children[1]])]
        }
    }

    /// The widest piece that a tree leaves between `left` and `right`; the leftmost of equals.
    pub fn widest(&self, root: u32, left: f64, right: f64) -> Piece {
        let Member { first, last, widest, .. } = self.members[root as usize];
        Piece::new(&self.ruler, left, first).or_wider(widest).or_wider(Piece::new(&self.ruler, last, right))
    }

    fn join(&mut self, before: u32, after: u32) -> u32 {
        if before == NONE || after == NONE {
            return before.min(after);
        }
        let (left, right) = (self.members[before as usize], self.members[after as usize]);
        if priority(left.x) > priority(right.x) {
            let joined = self.join(left.children[1], after);
            self.adopt(before, [left.children[0], joined])
        } else {
            let joined = self.join(before, right.children[0]);
            self.adopt(after, [joined, right.children[1]])
        }
    }

    fn adopt(&mut self, parent: u32, children: [u32; 2]) -> u32 {
        let x = self.members[parent as usize].x;
        let mut member = Member { x, children, first: x, last: x, widest: Piece { left: x, right: x, width: 0.0 } };
        if let Some(before) = self.members.get(children[0] as usize) {
            member.first = before.first;
            member.widest = before.widest.or_wider(Piece::new(&self.ruler, before.last, x));
        }
        if let Some(after) = self.members.get(children[1] as usize) {
            member.last = after.last;
            member.widest = member.widest.or_wider(Piece::new(&self.ruler, x, after.first)).or_wider(after.widest);
        }
        self.members[parent as usize] = member;
        parent
    }
}

/// As good as random for balancing a tree: two rounds of folding and multiplying.
fn priority(x: f64) -> u64 {
    let stir = |bits: u64| (bits ^ (bits >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    stir(stir(x.to_bits()))
}
