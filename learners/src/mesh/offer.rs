//! What a site offers, and the rules that every offer keeps.

use sondage_kernels::delaunay::{CellId, VertexId};

use super::crowd::Crowd;

use super::geometry::{Point, distance_sq, point_from, snap};
use super::sample::Sample;
use crate::Ledger;

/// Priorities beyond this, or below its inverse, stand for infinite and zero losses. They still carry a size, so that
/// the largest of such cells goes first.
const LARGEST_LOSS: f64 = 1e150;
const INFINITE: f64 = 1e250;
/// A point that is nearer to a vertex than 1% of the edge that it splits tells nothing new.
const LEAST_CLEARANCE_SQ: f64 = 1e-4;

/// The priority of a loss that is infinite, in a region of this size.
#[inline]
pub(super) fn urgent(size: f64) -> f64 {
    INFINITE * size
}

/// The priority of any loss. NaN and negative losses count as zero.
#[inline]
pub(super) fn priority(loss: f64, volume: impl FnOnce() -> f64) -> f64 {
    if loss == f64::INFINITY {
        urgent(volume().max(1e-80))
    } else if loss > 1.0 / LARGEST_LOSS {
        loss.min(LARGEST_LOSS)
    } else {
        1e-10 / LARGEST_LOSS * volume()
    }
}

/// The inverse of [`priority`].
#[inline]
pub(super) fn loss(priority: f64) -> f64 {
    match priority {
        high if high > LARGEST_LOSS => f64::INFINITY,
        low if low < 1.0 / LARGEST_LOSS => 0.0,
        loss => loss,
    }
}

/// A priority rounded to six digits, above a salt. Losses that differ by rounding alone, as those of symmetric cells
/// do, thus fall to the salt, which depends neither on the units nor on the order of the results.
#[inline]
pub(super) fn key(priority: f64, salt: u32) -> u64 {
    (priority.to_bits() + (1 << 31)) >> 32 << 32 | u64::from(salt)
}

/// A point that is free to be asked.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    /// In the user's units.
    pub point: Point,
    /// In the mesh.
    pub place: Point,
}

/// A vertex and a cell near an offer, from which its result finds its way into the mesh.
pub(super) type Origin = (VertexId, CellId);

/// A site's best point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub key: u64,
    pub priority: f64,
    /// `None` if the site has paused in a long search. The key is then an upper bound.
    pub spot: Option<Spot>,
    pub origin: Origin,
}

/// The limits on the distance between points, in the mesh.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spacing {
    pub min: f64,
    pub max: f64,
}

impl Spacing {
    /// Whether offers are checked against the nearest vertex.
    #[inline]
    pub fn needs_graph(&self) -> bool {
        self.min > 0.0
    }
}

/// All that an offer depends on, but for the pending points.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub sample: &'a Sample,
    pub ledger: &'a Ledger,
    pub spacing: Spacing,
}

impl Scene<'_> {
    /// The smallest spacing that is worth a search for room among pending points.
    #[inline]
    pub fn finest(&self) -> f64 {
        self.spacing.min.max(self.sample.domain.resolution())
    }

    /// The point at `ideal`, which lies near `vertex`, has at most `clearance_sq` around it, and splits something of
    /// size `span_sq`. `None` if it is known, too near a known one, or rounded too far on an axis with few doubles.
    pub fn spot(&self, ideal: &Point, clearance_sq: f64, span_sq: f64, vertex: VertexId) -> Option<Spot> {
        let (sample, dimension) = (self.sample, self.sample.dimension());
        let point = sample.domain.point(&point_from(dimension, |axis| snap(ideal[axis])));
        let place = sample.domain.place(&point[..dimension])?;
        let least_sq = (self.spacing.min * self.spacing.min).max(LEAST_CLEARANCE_SQ * span_sq);
        let is_free = clearance_sq >= least_sq
            && distance_sq(&place[..dimension], ideal) < 0.3 * clearance_sq
            && self.ledger.row(&point[..dimension]).is_none()
            && (!self.spacing.needs_graph() || sample.graph().nearest_sq(&sample.mesh, &place, vertex) >= least_sq);
        is_free.then_some(Spot { point, place })
    }
}

/// A site's way around the pending points.
///
/// A site has an endless list of offers of falling priority. All before `step` are known to be taken. Each pending
/// point that takes one remembers the site, and sends it back there when it is told or cancelled.
pub(super) struct Detour<'a> {
    pub crowd: &'a mut Crowd,
    pub site: u32,
    pub step: &'a mut u32,
}

impl Detour<'_> {
    /// The squared distance to the nearest pending point, if it is below `limit_sq`. The site then waits on that point.
    #[inline]
    pub fn obstacle(&mut self, place: &Point, limit_sq: f64, step: u32) -> Option<f64> {
        let (id, nearest_sq) = self.crowd.nearest(place, limit_sq)?;
        self.crowd.hold(id, self.site, step);
        Some(nearest_sq)
    }
}
