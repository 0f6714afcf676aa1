//! Where a cell is sampled, and how it is halved.

use sondage_kernels::delaunay::VertexId;

use super::cell::MeshCell;
use super::geometry::{Point, distance_sq, midpoint, pairs, point_from, salt, solve_definite, with_dimension};
use super::offer::{Scene, Spot, key};

/// When a cell is well enough shaped to be sampled at its centroid, and not in the middle of its longest edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ShapeRule {
    /// It holds the centre of its circumsphere.
    Circumcentre,
    /// A triangle has at least a fifth of the area of the equilateral one on its longest edge.
    Area,
}

/// An edge's rank by its length in the first `width` coordinates. Ties go by place, not by the order of the corners.
#[inline]
fn edge_rank(cell: &MeshCell, width: usize, (a, b): (usize, usize)) -> u64 {
    let length_sq = distance_sq(&cell.row(a)[..width], cell.row(b));
    key(length_sq, salt(&midpoint(cell.point(a), cell.point(b))[..cell.dimension]))
}

/// The squared length and the corners of the longest edge, in the first `width` coordinates.
pub(super) fn longest_edge(cell: &MeshCell, width: usize) -> (f64, (usize, usize)) {
    let mut longest = (0.0, (0, 1));
    for edge in pairs(cell.corners()) {
        let length_sq = distance_sq(&cell.row(edge.0)[..width], cell.row(edge.1));
        let by_length = key(length_sq, 0).cmp(&key(longest.0, 0));
        if by_length.then_with(|| edge_rank(cell, width, edge).cmp(&edge_rank(cell, width, longest.1))).is_gt() {
            longest = (length_sq, edge);
        }
    }
    longest
}

/// How the point of a cell or a piece is chosen.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// `None` always takes the longest edge.
    pub rule: Option<ShapeRule>,
    pub anisotropic: bool,
}

impl Shape {
    fn width(self, cell: &MeshCell) -> usize {
        if self.anisotropic { cell.dimension + cell.outputs } else { cell.dimension }
    }

    pub fn ideal(self, cell: &MeshCell) -> Point {
        let width = self.width(cell);
        let is_round = match self.rule {
            Some(ShapeRule::Circumcentre) => with_dimension!(cell.dimension, holds_circumcentre(cell, width)),
            Some(ShapeRule::Area) => 0.25 * 3.0_f64.sqrt() * longest_edge(cell, width).0 <= 5.0 * cell.volume(),
            None => false,
        };
        if is_round {
            let sum = |axis: usize| (0..cell.corners()).map(|corner| cell.point(corner)[axis]).sum::<f64>();
            point_from(cell.dimension, |axis| sum(axis) / cell.corners() as f64)
        } else {
            let (a, b) = longest_edge(cell, width).1;
            midpoint(cell.point(a), cell.point(b))
        }
    }

    /// The ideal point or, if that cannot be asked, the middle of the longest edge that can; and its squared distance
    /// to the nearest corner.
    pub fn spot(self, scene: Scene, cell: &MeshCell, near: VertexId) -> Option<(Spot, f64)> {
        let at = |ideal: Point| {
            let distances = (0..cell.corners()).map(|corner| distance_sq(cell.point(corner), &ideal));
            let (clear_sq, span_sq) =
                distances.fold((f64::INFINITY, 0.0), |(least, most), x| (x.min(least), x.max(most)));
            Some((scene.spot(&ideal, clear_sq, span_sq, near)?, clear_sq))
        };
        at(self.ideal(cell)).or_else(|| {
            let edges = pairs(cell.corners());
            let spots = edges.filter_map(|(a, b)| Some(((a, b), at(midpoint(cell.point(a), cell.point(b)))?)));
            spots.max_by_key(|&(edge, _)| edge_rank(cell, cell.dimension, edge)).map(|(_, spot)| spot)
        })
    }

    /// Makes `piece` the one with this number: 1 is the cell, and 2 k and 2 k + 1 are the halves of k.
    pub fn cut(self, cell: &MeshCell, number: u32, piece: &mut MeshCell) {
        let stride = cell.dimension + cell.outputs;
        (piece.dimension, piece.outputs) = (cell.dimension, cell.outputs);
        piece.lifted.clear();
        piece.lifted.extend_from_slice(&cell.lifted[..cell.corners() * stride]);
        // The lowest bit makes the first cut, so that pieces that follow each other lie far apart.
        for level in 0..number.ilog2() {
            let (a, b) = longest_edge(piece, self.width(cell)).1;
            let (moved, kept) =
                if (piece.point(a) < piece.point(b)) == (number >> level & 1 == 0) { (a, b) } else { (b, a) };
            for column in 0..stride {
                piece.lifted[moved * stride + column] =
                    0.5 * (piece.lifted[moved * stride + column] + piece.lifted[kept * stride + column]);
            }
        }
    }
}

/// Whether the centre of the sphere through the corners, in their first `width` coordinates, is in the closed cell.
fn holds_circumcentre<const D: usize>(cell: &MeshCell, width: usize) -> bool {
    // Right angles are common, and put the centre on a facet but for rounding.
    const SLACK: f64 = 1e-8;
    let (origin, mut gram) = (&cell.row(0)[..width], [[0.0; D]; D]);
    for (row, products) in gram.iter_mut().enumerate() {
        for (column, product) in products[..=row].iter_mut().enumerate() {
            let ends = cell.row(row + 1).iter().zip(cell.row(column + 1));
            *product = ends.zip(origin).map(|((a, b), start)| (a - start) * (b - start)).sum();
        }
    }
    let mut weights: [f64; D] = std::array::from_fn(|edge| 0.5 * gram[edge][edge]);
    solve_definite(gram, &mut weights);
    weights.iter().all(|&weight| weight >= -SLACK) && weights.iter().sum::<f64>() <= 1.0 + SLACK
}
