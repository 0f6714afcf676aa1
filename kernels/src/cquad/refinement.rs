//! An integration in progress, and the way to drive it step by step.

use std::collections::BinaryHeap;

use super::domain::cut;
use super::holes::Void;
use super::interval::{Action, Interval};
use super::part::{Estimate, Part};
use super::simd::{Isa, WithSimd};
use super::tables::{MAX_NODES, TABLES, TOP_LEVEL, Tables};
use super::total::Total;
use super::{CquadError, CquadOptions, Ending};

/// An integration that its caller drives: take a step, evaluate its points, complete it.
///
/// One step at a time gives exactly the results of [`Cquad`](super::Cquad). Several may be open at once, and be
/// completed in any order; a further one is given only if it is needed however well the open ones turn out.
///
/// ```
/// use sondage_kernels::cquad::{CquadOptions, Ending, Refinement, Step};
///
/// let mut refinement = Refinement::new(0.0, 1.0, CquadOptions::default())?;
/// let mut buffer = [0.0; Step::MAX_POINTS];
/// while let Some(step) = refinement.next_step() {
///     let values: Vec<f64> = refinement.points(&step, &mut buffer).iter().map(|x| x.sqrt()).collect();
///     refinement.complete(step, &values);
/// }
/// assert_eq!(refinement.ending(), Some(Ending::Converged));
/// assert!((refinement.integral().sum::<f64>() - 2.0 / 3.0).abs() < 1e-8);
/// # Ok::<(), sondage_kernels::cquad::CquadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Refinement {
    pub(super) options: CquadOptions,
    pub(super) tables: &'static Tables,
    /// -1 if the bounds are reversed.
    pub(super) sign: f64,
    /// Slots, each with one part for each component. A free slot's estimates are empty.
    pub(super) intervals: Vec<Interval>,
    pub(super) parts: Vec<Part>,
    pub(super) free: Vec<u32>,
    /// The leading half of a weighted error's bits, then the slot.
    pub(super) queue: BinaryHeap<u64>,
    /// Slots that go before the queue, whatever their errors.
    pub(super) urgent: Vec<u32>,
    pub(super) retired: Vec<Interval>,
    pub(super) retired_estimates: Vec<Estimate>,
    pub(super) totals: Vec<Total>,
    /// The values of a step in a tail, times dx/dt.
    pub(super) stretched: Vec<f64>,
    pub(super) unstarted: usize,
    pub(super) open_steps: usize,
    pub(super) evals: usize,
    pub(super) non_finite: usize,
    /// The first stretch found to have no finite value.
    pub(super) void: Option<Void>,
    pub(super) ending: Option<Ending>,
}

/// A piece of work on one interval. It is valid for the [`Refinement`] that gave it, until it is completed.
#[derive(Clone, Debug)]
pub struct Step {
    pub(super) slot: u32,
}

impl Step {
    /// The most points that a step has.
    pub const MAX_POINTS: usize = MAX_NODES;
}

impl Refinement {
    /// Prepares the integral from `from` to `to`. Either may be infinite, and either may be the larger.
    ///
    /// Errors: see [`CquadError`].
    pub fn new(from: f64, to: f64, options: CquadOptions) -> Result<Self, CquadError> {
        let mut refinement = Self::idle(options)?;
        refinement.restart(from, to)?;
        Ok(refinement)
    }

    pub(super) fn idle(options: CquadOptions) -> Result<Self, CquadError> {
        options.check()?;
        Ok(Self {
            totals: vec![Total::new(); options.outputs],
            options,
            tables: &TABLES,
            sign: 1.0,
            intervals: Vec::new(),
            parts: Vec::new(),
            free: Vec::new(),
            queue: BinaryHeap::new(),
            urgent: Vec::new(),
            retired: Vec::new(),
            retired_estimates: Vec::new(),
            stretched: Vec::new(),
            unstarted: 0,
            open_steps: 0,
            evals: 0,
            non_finite: 0,
            void: None,
            ending: None,
        })
    }

    /// Starts another integral in the same memory.
    pub(super) fn restart(&mut self, from: f64, to: f64) -> Result<(), CquadError> {
        let (low, high, sign) = if to < from { (to, from, -1.0) } else { (from, to, 1.0) };
        self.intervals.clear();
        cut(low, high, &self.options.break_points, &mut self.intervals)?;
        let (found, needed) = (self.options.max_evals, self.intervals.iter().map(Interval::cost).sum());
        if found < needed {
            return Err(CquadError::Budget { found, needed });
        }
        let pieces = self.intervals.len();
        self.make_room();
        self.parts[..pieces * self.options.outputs].iter_mut().for_each(|part| part.estimate = Estimate::NONE);
        self.totals.fill(Total::new());
        self.free.clear();
        self.queue.clear();
        self.retired.clear();
        self.retired_estimates.clear();
        self.urgent.clear();
        self.urgent.extend((0..pieces as u32).rev());
        (self.sign, self.unstarted, self.open_steps, self.evals) = (sign, pieces, 0, 0);
        (self.non_finite, self.void, self.ending) = (0, None, None);
        Ok(())
    }

    /// The most useful step that is not open yet. There is none if the integration has an
    /// [`ending`](Refinement::ending), or if all depends on the open steps.
    pub fn next_step(&mut self) -> Option<Step> {
        self.open_step(self.options.outputs)
    }

    /// The points of a step: finite, within the bounds, and in the user's units.
    pub fn points<'a>(&self, step: &Step, buffer: &'a mut [f64; Step::MAX_POINTS]) -> &'a [f64] {
        self.points_of(&self.intervals[step.slot as usize], buffer)
    }

    /// A guess at the points that the step's interval will need after this step, for workers that would be idle.
    #[doc(hidden)] // For sondage-learners, and no part of the API.
    pub fn likely_points<'a>(&self, step: &Step, buffer: &'a mut [f64; Step::MAX_POINTS]) -> &'a [f64] {
        let interval = self.intervals[step.slot as usize];
        match interval.next {
            Action::Start { .. } | Action::Probe => &[],
            Action::Raise => {
                let level = interval.level + 1;
                let splits = usize::from(level) == TOP_LEVEL || interval.rough && level == 1;
                let next = if splits { Action::Split } else { Action::Raise };
                self.points_of(&Interval { level, next, ..interval }, buffer)
            }
            Action::Split => {
                let ([left, right], mut more) = (interval.halves(), [0.0; MAX_NODES]);
                let count = self.points_of(&left, buffer).len();
                buffer[count..2 * count].copy_from_slice(self.points_of(&right, &mut more));
                &buffer[..2 * count]
            }
        }
    }

    /// Takes the values at a step's points, as one row of components for each point. They need not be finite.
    ///
    /// Panics if the number of values is wrong.
    pub fn complete(&mut self, step: Step, values: &[f64]) {
        struct Complete<'a>(&'a mut Refinement, Step, &'a [f64]);
        impl WithSimd for Complete<'_> {
            type Output = ();
            #[inline(always)]
            fn with_simd<S: Isa>(self, isa: S) {
                self.0.close_step(isa, self.0.options.outputs, self.1, self.2);
            }
        }
        let expected = self.intervals[step.slot as usize].cost() * self.options.outputs;
        assert_eq!(values.len(), expected, "a step takes one value for each point and component");
        self.options.simd.dispatch(Complete(self, step, values));
    }
}
