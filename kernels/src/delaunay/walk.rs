//! Walking from cell to cell towards a point.
//!
//! Each step crosses a facet that has the point strictly on its far side. In a Delaunay triangulation no choice of
//! such facets leads in a circle.

use std::hint::select_unpredictable;
use std::ops::ControlFlow;

use super::predicates::Probe;
use super::{CellId, Facet, Location};

/// Locates the probe's point, from the finite cell `start`.
///
/// With `ANY_CONFLICT`, the cell found need not hold the point as long as its sphere does.
#[inline]
pub fn walk<const ANY_CONFLICT: bool, const D: usize, const N: usize>(
    probe: &mut Probe<D, N>,
    start: CellId,
) -> Location {
    let (mut cell, mut crossed) = (start, Facet { cell: start, corner: 0 });
    loop {
        // Whether the walk goes on or a cavity begins here, neighbours come next.
        probe.links[cell.index()].iter().for_each(|&link| probe.prefetch(link));
        let Some(estimate) = probe.estimate(cell) else { return Location::Outside(crossed) };
        if ANY_CONFLICT && estimate.power > probe.error(estimate.power_scale) {
            return Location::Cell(cell);
        }
        let (mut corner, lowest) = lowest(&estimate.weights);
        let certain = lowest.abs() > probe.error(estimate.weight_scale);
        if !certain {
            corner = match careful_step(probe, cell, ANY_CONFLICT) {
                ControlFlow::Continue(corner) => corner,
                ControlFlow::Break(location) => return location,
            };
        } else if lowest > 0.0 {
            return Location::Cell(cell);
        }
        crossed = Facet { cell, corner };
        cell = probe.links[cell.index()][corner].cell();
    }
}

/// The corner with the lowest weight, and that weight. Leaving by the opposite facet gives a fairly straight walk.
#[inline(always)]
fn lowest<const N: usize>(weights: &[f64; N]) -> (usize, f64) {
    let (mut corner, mut lowest) = (0, weights[0]);
    for (other, &weight) in weights.iter().enumerate().skip(1) {
        corner = select_unpredictable(weight < lowest, other, corner);
        lowest = if weight < lowest { weight } else { lowest };
    }
    (corner, lowest)
}

/// The corner to walk away from, or the end of the walk, where the cheap error bounds cannot tell.
#[inline(never)]
fn careful_step<const D: usize, const N: usize>(
    probe: &mut Probe<D, N>,
    cell: CellId,
    any_conflict: bool,
) -> ControlFlow<Location, usize> {
    let estimate = probe.refined_estimate::<false>(cell);
    let ((corner, lowest), error) = (lowest(&estimate.weights), probe.error(estimate.weight_scale));
    if lowest > error || (any_conflict && estimate.power > probe.error(estimate.power_scale)) {
        return ControlFlow::Break(Location::Cell(cell));
    }
    if lowest < -error {
        return ControlFlow::Continue(corner);
    }
    if let Some(corner) = probe.signs(cell, &estimate, false).weights.iter().position(|weight| weight.is_lt()) {
        return ControlFlow::Continue(corner);
    }
    let vertex = probe.vertices[cell.index()].into_iter().find(|vertex| probe.rows[vertex.index()] == *probe.point);
    ControlFlow::Break(vertex.map_or(Location::Cell(cell), Location::Vertex))
}
