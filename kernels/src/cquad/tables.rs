//! The nodes, and the matrices that act on values and coefficients.
//!
//! The basis is p_j = sqrt(2j + 1) P_j, with P_j the Legendre polynomials: coefficient 0 is then the mean, and the
//! Euclidean norm of the coefficients is the RMS value.

use std::array;
use std::sync::LazyLock;

use super::simd::{Block, LANES};
use super::wide::Wide;

pub(super) const TOP_LEVEL: usize = 3;
pub(super) const MAX_NODES: usize = node_count(TOP_LEVEL);
pub(super) const MAX_BLOCKS: usize = block_count(TOP_LEVEL);

/// The places of the nodes among all 33, from left to right, in the order in which they are stored: the middle, then
/// mirrored pairs, level after level. So each level adds its values to the end of the one before.
pub(super) const RANKS: [usize; MAX_NODES] = [
    16, 0, 32, 8, 24, 4, 28, 12, 20, 2, 30, 6, 26, 10, 22, 14, 18, 1, 31, 3, 29, 5, 27, 7, 25, 9, 23, 11, 21, 13, 19,
    15, 17,
];
pub(super) const MIDDLE: usize = 0;
pub(super) const LEFT: usize = 1;
pub(super) const RIGHT: usize = 2;

/// The coefficients of a polynomial, padded with zeros to whole blocks.
pub(super) type Coefficients = [Block; MAX_BLOCKS];

pub(super) const fn node_count(level: usize) -> usize {
    (4 << level) + 1
}

pub(super) const fn block_count(level: usize) -> usize {
    node_count(level).div_ceil(LANES)
}

pub(super) struct Tables {
    /// On [-1, 1], in the order of [`RANKS`].
    pub nodes: [f64; MAX_NODES],
    /// For each level, the columns of the inverse Vandermonde matrix for the middle node and the right one of each
    /// pair. That of the left one differs by [`Block::PARITY`].
    pub lagrange: [[Coefficients; MAX_NODES / 2 + 1]; TOP_LEVEL + 1],
    /// Column j is p_j on the right half, in that half's own basis. It ends at row j.
    pub right_half: [Coefficients; MAX_NODES],
    /// For each level, the polynomial that vanishes at all its nodes.
    pub newton: [[f64; MAX_NODES + 1]; TOP_LEVEL + 1],
    /// The A_j of t p_j = A_j p_(j+1) + A_(j-1) p_(j-1).
    pub recurrence: [f64; MAX_NODES + 1],
}

/// Derived on first use. The arithmetic is the same on every CPU, which that of a linear algebra library is not.
pub(super) static TABLES: LazyLock<Box<Tables>> = LazyLock::new(|| Box::new(Tables::derive()));

impl std::fmt::Debug for Tables {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Tables")
    }
}

type Polynomial = [Wide; MAX_NODES + 1];

struct Basis {
    recurrence: Polynomial,
}

impl Tables {
    fn derive() -> Self {
        let nodes = RANKS.map(|rank| libm::sin((rank as f64 - 16.0) * std::f64::consts::PI / 32.0));
        let basis = Basis::new();
        let mut lagrange = [[[Block::ZERO; MAX_BLOCKS]; MAX_NODES / 2 + 1]; TOP_LEVEL + 1];
        for (level, columns) in lagrange.iter_mut().enumerate() {
            let nodes = &nodes[..node_count(level)];
            for (column, &node) in columns.iter_mut().zip(nodes.iter().step_by(2)) {
                *column = in_blocks(&basis.lagrange(nodes, node));
            }
            // The middle node's polynomial is even; exact zeros keep mirror images exact.
            columns[0].iter_mut().flat_map(|block| &mut block.0).skip(1).step_by(2).for_each(|odd| *odd = 0.0);
        }
        Self {
            nodes,
            lagrange,
            right_half: basis.right_half().map(|column| in_blocks(&column)),
            newton: array::from_fn(|level| basis.with_roots(nodes[..node_count(level)].iter()).map(Wide::round)),
            recurrence: basis.recurrence.map(Wide::round),
        }
    }
}

impl Basis {
    fn new() -> Self {
        let entry = |j: usize| Wide::from((j + 1) as f64) / Wide::sqrt(((2 * j + 1) * (2 * j + 3)) as f64);
        Self { recurrence: array::from_fn(entry) }
    }

    /// The product with t - `root`.
    fn times_factor(&self, polynomial: &Polynomial, root: f64) -> Polynomial {
        array::from_fn(|j| {
            let from_below = if j > 0 { self.recurrence[j - 1] * polynomial[j - 1] } else { Wide::default() };
            let from_above = if j < MAX_NODES { self.recurrence[j] * polynomial[j + 1] } else { Wide::default() };
            from_below + from_above - polynomial[j] * root.into()
        })
    }

    fn with_roots<'a>(&self, roots: impl Iterator<Item = &'a f64>) -> Polynomial {
        let one = array::from_fn(|j| Wide::from(f64::from(j == 0)));
        roots.fold(one, |product, &root| self.times_factor(&product, root))
    }

    /// The polynomial that is 1 at `node` and 0 at the other `nodes`.
    fn lagrange(&self, nodes: &[f64], node: f64) -> Polynomial {
        let others = nodes.iter().filter(|&&other| other != node);
        let height = others.clone().fold(Wide::from(1.0), |height, &other| height * (Wide::from(node) - other.into()));
        self.with_roots(others).map(|coefficient| coefficient / height)
    }

    /// Each p_j((t + 1) / 2), by the recurrence.
    fn right_half(&self) -> [Polynomial; MAX_NODES] {
        let mut columns = [self.with_roots([].iter()); MAX_NODES];
        for j in 1..MAX_NODES {
            let shifted = self.times_factor(&columns[j - 1], -1.0);
            columns[j] = array::from_fn(|row| {
                let older = if j > 1 { self.recurrence[j - 2] * columns[j - 2][row] } else { Wide::default() };
                (shifted[row] * 0.5.into() - older) / self.recurrence[j - 1]
            });
        }
        columns
    }
}

fn in_blocks(polynomial: &Polynomial) -> Coefficients {
    let entry = |j: usize| polynomial.get(j).map_or(0.0, |coefficient| coefficient.round());
    array::from_fn(|block| Block(array::from_fn(|lane| entry(block * LANES + lane))))
}
