//! Walking from cell to cell towards a point.
//!
//! Each step crosses a facet that has the point strictly on its far side. In a Delaunay triangulation no choice of
//! such facets leads in a circle.

use super::cells::state;
use super::predicates::Probe;
use super::{CellId, Facet, Location};

/// Locates the probe's point, from the finite cell `start`.
///
/// With `ANY_CONFLICT`, the cell found need not hold the point as long as its sphere does.
#[inline]
pub fn walk<const ANY_CONFLICT: bool, const D: usize, const N: usize>(
    probe: &mut Probe<D, N>,
    states: &[u8],
    start: CellId,
) -> Location {
    let mut cell = start;
    loop {
        let estimate = probe.estimate::<false>(cell);
        if ANY_CONFLICT && estimate.power > probe.error(estimate.power_scale) {
            return Location::Cell(cell);
        }
        let (mut corner, mut lowest) = (0, estimate.weights[0]);
        for (other, &weight) in estimate.weights.iter().enumerate().skip(1) {
            corner = std::hint::select_unpredictable(weight < lowest, other, corner);
            lowest = if weight < lowest { weight } else { lowest };
        }
        let certain = lowest.abs() > probe.error(estimate.weight_scale);
        if !certain {
            match probe.signs(cell, &estimate).weights.iter().position(|weight| weight.is_lt()) {
                Some(negative) => corner = negative,
                None => {
                    let vertex =
                        probe.vertices[cell.index()].into_iter().find(|v| probe.rows[v.index()] == *probe.point);
                    return vertex.map_or(Location::Cell(cell), Location::Vertex);
                }
            }
        } else if lowest > 0.0 {
            return Location::Cell(cell);
        }
        let next = probe.links[cell.index()][corner].cell();
        if states[next.index()] == state::HULL {
            return Location::Outside(Facet { cell, corner });
        }
        cell = next;
    }
}
