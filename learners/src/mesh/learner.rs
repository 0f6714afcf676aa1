//! The ask/tell state machine.

use sondage_kernels::delaunay::{CellId, VertexId};

use super::crowd::Crowd;
use super::domain::Domain;
use super::estimate::Estimate;
use super::geometry::{Point, point_from};
use super::level_set::{LevelSet, LevelSetError};
use super::offer::{self, Offer, Origin, Scene, Spacing, Spot};
use super::ranking::Ranking;
use super::sample::Sample;
use super::shape::ShapeRule;
use super::{LearnerNDOptions, interpolate};
use crate::{
    Axis, Batch, Finish, Interpolant, InterpolateError, Interpolation, Learner, Ledger, OptionError, RestoreError,
    Samples, Simd, Supply, TellError,
};

/// The tag of a pending point that is outside the domain. Any other tag is an id in the crowd.
const OUTSIDE: u64 = u64::MAX;
/// After this many, the corners take turns with other points. A box in 8 dimensions has 256.
const FIRST_CORNERS: usize = 16;

/// Samples a function of 2 to 8 inputs, on a box or a convex polytope, where its loss is largest.
///
/// It asks for the domain's corners first, and its loss is infinite until they are told. An `ask` or a `tell` costs
/// O(log n) plus the change to the mesh, however many points are pending. The next point depends only on which points
/// are known and pending, so nothing but the data needs saving.
///
/// ```
/// use sondage_learners::{Batch, Interpolant, Interpolation, Learner, LearnerND, LearnerNDOptions};
///
/// let function = |x: &[f64]| (3.0 * x[0]).sin() * x[1];
/// let mut learner = LearnerND::new([-1.0..=1.0, 0.0..=2.0], LearnerNDOptions::default())?;
/// let mut batch = Batch::new();
/// while learner.estimated_error() > Some(1e-3) {
///     learner.ask(8, &mut batch);
///     for point in batch.iter() {
///         learner.tell(point, &[function(point)])?;
///     }
/// }
/// let value = learner.interpolate(&[0.3, 1.1], Interpolation::Smooth)?[0];
/// assert!((value - function(&[0.3, 1.1])).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct LearnerND {
    ledger: Ledger,
    sample: Sample,
    crowd: Crowd,
    ranking: Ranking,
    estimate: Estimate,
    spacing: Spacing,
    simd: Simd,
    /// Why a result did not fit into the mesh.
    overflow: Option<String>,
}

impl LearnerND {
    /// A learner with one input for each axis.
    ///
    /// Errors: there are fewer than 2 or more than 8 axes, or an axis or an option cannot be used.
    pub fn new(
        axes: impl IntoIterator<Item = impl Into<Axis>>,
        options: LearnerNDOptions,
    ) -> Result<Self, OptionError> {
        Self::build(axes.into_iter().map(Into::into).collect(), &options, ShapeRule::Circumcentre, 1.0)
    }

    pub(super) fn build(
        axes: Vec<Axis>,
        options: &LearnerNDOptions,
        rule: ShapeRule,
        aspect_ratio: f64,
    ) -> Result<Self, OptionError> {
        options.check()?;
        let domain = Domain::new(axes, aspect_ratio, options.hull.as_deref(), options.triangulation())?;
        let sample = Sample::new(domain, options.outputs, options.triangulation()).map_err(|_| {
            OptionError::new("max_cells", format!("found {}, too few for the domain's corners", options.max_cells))
        })?;
        Ok(Self {
            ledger: Ledger::new(Samples::numbered("x", sample.dimension()), Samples::numbered("y", options.outputs)),
            crowd: Crowd::new(sample.dimension(), *sample.domain.sides()),
            sample,
            ranking: Ranking::new(options.sites(rule)),
            estimate: Estimate::default(),
            spacing: options.spacing,
            simd: options.simd,
            overflow: None,
        })
    }

    /// Whether a point is in the domain. A hull's boundary counts as inside, up to rounding.
    pub fn contains(&self, point: &[f64]) -> bool {
        self.sample.domain.place(point).is_some()
    }

    /// The cells of the mesh, each as `inputs + 1` rows of the [data](Learner::data), positively oriented. Those at a
    /// corner of the domain are left out until it is told.
    pub fn cells(&self) -> Vec<usize> {
        self.sample.cells().flatten().filter_map(|&vertex| self.sample.row(vertex)).collect()
    }

    /// Where the linear interpolant of a value component equals `level`: an isoline for 2 inputs, an isosurface for 3.
    ///
    /// Errors: there are more inputs, there is no such component, or the level cuts no cell.
    pub fn level_set(&self, component: usize, level: f64) -> Result<LevelSet, LevelSetError> {
        LevelSet::new(&self.sample, component, level)
    }

    /// The best offer, with or without regard to the pending points.
    fn best(&mut self, with_pending: bool) -> Option<Offer> {
        if self.ranking.needs_graph() || self.spacing.needs_graph() {
            self.sample.keep_graph();
        }
        let scene = Scene { sample: &self.sample, ledger: &self.ledger, spacing: self.spacing };
        if with_pending { self.ranking.best(scene, &mut self.crowd) } else { self.ranking.best_alone(scene) }
    }

    /// The first corner that is neither known nor pending, and whether it is its turn.
    fn open_corner(&self) -> Option<(Spot, bool)> {
        let (sample, domain) = (&self.sample, &self.sample.domain);
        if !sample.lacks_corners() {
            return None;
        }
        let corners = domain.corners().zip((0..).map(VertexId::new));
        let mut open = corners.filter(|&(point, vertex)| sample.row(vertex).is_none() && !self.ledger.is_taken(point));
        let (point, _) = open.next()?;
        let spot = Spot { point: point_from(point.len(), |axis| point[axis]), place: domain.place(point)? };
        let taken_corners = domain.corners().len() - 1 - open.count();
        Some((spot, 2 * taken_corners < FIRST_CORNERS + sample.len() + self.crowd.len()))
    }

    /// The next point, its improvement and where it comes from.
    fn next(&mut self) -> Option<(Spot, f64, Option<Origin>)> {
        if self.overflow.is_some() {
            return None;
        }
        let corner = self.open_corner();
        let is_corners_turn = corner.is_some_and(|(_, is_its_turn)| is_its_turn);
        let offer = if is_corners_turn { None } else { self.best(true) };
        match offer {
            // While a corner is missing, so is the loss that the point would lower.
            Some(offer) if corner.is_some() => Some((offer.spot?, f64::INFINITY, Some(offer.origin))),
            Some(offer) => Some((offer.spot?, offer::loss(offer.priority), Some(offer.origin))),
            None => corner.map(|(spot, _)| (spot, f64::INFINITY, None)),
        }
    }

    /// Why there is no next point.
    fn shortage(&self) -> Supply {
        match &self.overflow {
            Some(cause) => Supply::Finished(Finish::Failed(cause.clone())),
            None if self.crowd.is_empty() => Supply::Finished(Finish::Exhausted),
            None => Supply::Waiting,
        }
    }

    /// Ends the hold of a point that was pending, and gives its place and a cell near it.
    #[inline]
    fn release(&mut self, tag: u64) -> Option<(Point, Option<CellId>)> {
        let member = (tag != OUTSIDE).then(|| self.crowd.remove(tag as u32))?;
        self.ranking.release(&member.holds);
        let mesh = &self.sample.mesh;
        let hint = member.origin.and_then(|(vertex, cell)| {
            let is_same = mesh.contains_cell(cell) && mesh.cell_vertices(cell).contains(&vertex);
            if is_same { Some(cell) } else { mesh.incident_cell(vertex) }
        });
        Some((member.place, hint))
    }

    /// Puts the result in `row` of the ledger into the mesh.
    #[inline]
    fn insert(&mut self, row: usize, pending: Option<(Point, Option<CellId>)>) {
        let data = self.ledger.data();
        let placed = pending.or_else(|| Some((self.sample.domain.place(data.point(row))?, None)));
        let Some((place, hint)) = placed.filter(|_| self.overflow.is_none()) else { return };
        match self.sample.add(&place[..data.inputs()], row, data.value(row), hint) {
            Ok(Some(change)) => {
                self.ranking.follow(&self.sample, &change);
                self.estimate.follow(&self.sample, change.vertex);
            }
            Ok(None) => {}
            Err(error) => {
                let points = self.sample.mesh.vertex_count();
                let remedy = "allow more cells if there is memory for them, or sample fewer inputs";
                self.overflow = Some(format!("the mesh is full at {points} points ({error}); {remedy}"));
            }
        }
    }
}

impl Learner for LearnerND {
    fn kind(&self) -> &'static str {
        "learner-nd"
    }

    fn problem(&self) -> String {
        self.sample.domain.to_string()
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        if wanted == 0 {
            let supply = self.peek(1, batch);
            batch.clear();
            return if supply == Supply::Waiting { Supply::Full } else { supply };
        }
        batch.clear();
        while batch.len() < wanted {
            let Some((spot, improvement, origin)) = self.next() else { return self.shortage() };
            let point = &spot.point[..self.sample.dimension()];
            self.ledger.reserve_new(point, self.crowd.insert(spot.place, origin).into());
            batch.push(point, improvement);
        }
        Supply::Full
    }

    fn peek(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        if wanted == 0 {
            return self.ask(0, batch);
        }
        // The last point need not be reserved, so a single one leaves no trace at all.
        let mut supply = Supply::Full;
        batch.clear();
        if wanted > 1 {
            supply = self.ask(wanted - 1, batch);
        }
        let reserved = batch.len();
        if supply == Supply::Full {
            match self.next() {
                Some((spot, improvement, _)) => batch.push(&spot.point[..self.sample.dimension()], improvement),
                None => supply = self.shortage(),
            }
        }
        (0..reserved).rev().for_each(|row| self.cancel(batch.point(row)));
        supply
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        if let Some(entry) = self.ledger.record(point, value)? {
            let pending = entry.tag.and_then(|tag| self.release(tag));
            self.insert(entry.row, pending);
        }
        Ok(())
    }

    /// More rows than the learner has are loaded in bulk, which is much faster than telling each.
    fn tell_many(&mut self, data: &Samples) -> Result<(), RestoreError> {
        let first = self.ledger.data().len();
        let is_bulk = data.len() > self.sample.mesh.vertex_count() && self.overflow.is_none();
        let outcome = data.iter().enumerate().try_for_each(|(row, (point, value))| {
            let refused = |source| RestoreError::Row { row, source };
            if !is_bulk {
                return self.tell(point, value).map_err(refused);
            }
            self.ledger.record(point, value).map_err(refused)?.and_then(|entry| self.release(entry.tag?));
            Ok(())
        });
        if is_bulk {
            let rows = first..self.ledger.data().len();
            self.ranking.reset();
            self.estimate = Estimate::default();
            if self.sample.add_all(self.ledger.data(), rows.clone()).is_err() {
                rows.for_each(|row| self.insert(row, None));
            }
        }
        outcome
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        let place = self.sample.domain.place(point).filter(|_| !self.ledger.is_taken(point));
        let tag = place.map_or(OUTSIDE, |place| self.crowd.insert(place, None).into());
        self.ledger.reserve(point, tag).map(drop)
    }

    fn cancel(&mut self, point: &[f64]) {
        self.ledger.release(point).and_then(|tag| self.release(tag));
    }

    fn loss(&mut self) -> f64 {
        if self.sample.lacks_corners() {
            return f64::INFINITY;
        }
        self.best(false).map_or(0.0, |offer| self.ranking.reported(offer::loss(offer.priority)))
    }

    fn expected_loss(&mut self) -> f64 {
        if self.open_corner().is_some() {
            return f64::INFINITY;
        }
        self.best(true).map_or(0.0, |offer| self.ranking.reported(offer::loss(offer.priority)))
    }

    fn estimated_error(&mut self) -> Option<f64> {
        let is_too_coarse = self.spacing.max.is_finite() && self.loss().is_infinite();
        Some(if is_too_coarse { f64::INFINITY } else { self.estimate.read(&mut self.sample) })
    }

    fn clear(&mut self) {
        self.ledger.clear();
        if self.sample.len() > 0 {
            self.sample = self.sample.emptied();
        }
        self.crowd = Crowd::new(self.sample.dimension(), *self.sample.domain.sides());
        self.ranking.reset();
        self.estimate = Estimate::default();
        self.overflow = None;
    }
}

impl Interpolant for LearnerND {
    fn axes(&self) -> &[Axis] {
        self.sample.domain.axes()
    }

    fn interpolate(&mut self, points: &[f64], method: Interpolation) -> Result<Vec<f64>, InterpolateError> {
        let inputs = self.sample.dimension();
        if !points.len().is_multiple_of(inputs) {
            return Err(InterpolateError::Shape { inputs, found: points.len() });
        }
        if method == Interpolation::Smooth {
            self.sample.keep_graph();
        }
        Ok(interpolate::interpolate(&self.sample, points, method, self.simd))
    }
}
