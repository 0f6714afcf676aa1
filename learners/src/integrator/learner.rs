//! The serial method, fed from the ledger.

use sondage_kernels::cquad::{Ending, Refinement, Step};

use super::scout::Scout;
use super::{IntegratorOptions, Subinterval};
use crate::{Batch, Finish, Learner, Ledger, OptionError, Samples, Supply, TellError};

/// Integrates a scalar or vector function of one variable, by Gonnet's doubly adaptive CQUAD method.
///
/// The integral, its error and its intervals are those of the serial method, bit for bit, in whatever order and
/// batches the results come. So the data is all that a resumed run needs. Further workers get the points that the
/// serial method is going to ask for; when none can be foreseen, `ask` says [`Supply::Waiting`].
///
/// The loss is the error divided by the tolerance, so that integrals of any size can be compared.
///
/// ```
/// use sondage_learners::{Batch, Finish, IntegratorLearner, IntegratorOptions, Learner};
///
/// let mut learner = IntegratorLearner::new(0.0, 1.0, IntegratorOptions::default().with_rel_tol(1e-10))?;
/// let mut batch = Batch::new();
/// while learner.finished().is_none() {
///     learner.ask(16, &mut batch);
///     for point in batch.iter() {
///         learner.tell(point, &[point[0].sqrt()])?;
///     }
/// }
/// assert_eq!(learner.finished(), Some(Finish::Converged));
/// assert!((learner.integral()[0] - 2.0 / 3.0).abs() <= learner.error()[0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct IntegratorLearner {
    bounds: (f64, f64),
    max_evals: usize,
    ledger: Ledger,
    /// The method before its first step.
    unstarted: Refinement,
    method: Refinement,
    /// The step that the method waits for, unless it has ended.
    step: Option<Step>,
    points: [f64; Step::MAX_POINTS],
    point_count: usize,
    /// What each point of the step promises.
    improvement: f64,
    /// The step's points before this one are known, and `values` has their rows.
    first_unknown: usize,
    values: Vec<f64>,
    scout: Scout,
}

impl IntegratorLearner {
    /// A learner for the integral from `from` to `to`. Either may be infinite, and either may be the larger.
    ///
    /// Errors: a bound is NaN, a tolerance is negative, a break point lies outside the bounds, and the like.
    pub fn new(from: f64, to: f64, options: IntegratorOptions) -> Result<Self, OptionError> {
        let (outputs, max_evals) = (options.outputs(), options.max_evals());
        let method =
            Refinement::new(from, to, options).map_err(|error| OptionError::new(error.option(), error.to_string()))?;
        let mut learner = Self {
            bounds: (from + 0.0, to + 0.0),
            max_evals,
            ledger: Ledger::new(Samples::numbered("x", 1), Samples::numbered("y", outputs)),
            unstarted: method.clone(),
            scout: Scout::new(method.clone()),
            method,
            step: None,
            points: [0.0; Step::MAX_POINTS],
            point_count: 0,
            improvement: 0.0,
            first_unknown: 0,
            values: Vec::new(),
        };
        learner.open_step();
        Ok(learner)
    }

    /// The best value so far for each component's integral.
    pub fn integral(&self) -> Vec<f64> {
        self.method.integral().collect()
    }

    /// The estimated absolute error of each component. It is infinite before the first estimate, and for an integrand
    /// that diverges or is not finite on a whole stretch.
    pub fn error(&self) -> Vec<f64> {
        self.method.error().collect()
    }

    /// The number of known points with a NaN or an infinity in their value.
    pub fn non_finite(&self) -> usize {
        self.data().non_finite()
    }

    /// The intervals that make up the integral, by rising x.
    pub fn intervals(&self) -> Vec<Subinterval> {
        self.method.intervals()
    }

    fn open_step(&mut self) {
        self.step = self.method.next_step();
        (self.point_count, self.first_unknown) = (0, 0);
        self.values.clear();
        if let Some(step) = &self.step {
            self.point_count = self.method.points(step, &mut self.points).len();
            self.improvement = self.method.step_ratio(step) / self.point_count as f64;
        }
    }

    fn unknown(&self) -> &[f64] {
        &self.points[self.first_unknown..self.point_count]
    }

    /// Gives the method the row that it waits for, and runs it as far as the ledger allows.
    fn advance(&mut self, row: usize) {
        let mut next = Some(row);
        while let Some(row) = next {
            self.values.extend_from_slice(self.ledger.data().value(row));
            self.first_unknown += 1;
            if let Some(step) = self.step.take_if(|_| self.first_unknown == self.point_count) {
                self.method.complete(step, &self.values);
                self.open_step();
            }
            next = self.unknown().first().and_then(|&x| self.ledger.row(&[x]));
        }
    }

    fn finish(&self, known: usize) -> Option<Finish> {
        let Some(ending) = self.method.ending() else { return (known >= self.max_evals).then_some(Finish::Budget) };
        Some(match ending {
            Ending::Converged => Finish::Converged,
            Ending::Roundoff => Finish::Roundoff,
            Ending::Divergent => Finish::Divergent,
            Ending::NonFinite { from, to } => Finish::Failed(format!(
                "the integrand is NaN, infinite or too large to sum from x = {from:?} to {to:?}, and perhaps beyond; \
                 move the bounds, or make the function give a number there (0 if the stretch should not count)"
            )),
            _ => Finish::Budget,
        })
    }
}

impl Learner for IntegratorLearner {
    fn kind(&self) -> &'static str {
        "integrator"
    }

    fn problem(&self) -> String {
        format!("integral from {:?} to {:?}, outputs {}", self.bounds.0, self.bounds.1, self.data().outputs())
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        batch.clear();
        let known = self.data().len();
        if let Some(finish) = self.finish(known) {
            return Supply::Finished(finish);
        }
        let allowed = wanted.min(self.max_evals.saturating_sub(known + self.ledger.pending_count()));
        for &x in &self.points[self.first_unknown..self.point_count] {
            if batch.len() == allowed {
                break;
            }
            if self.ledger.reserve(&[x], 0) == Ok(true) {
                batch.push(&[x], self.improvement);
            }
        }
        if batch.len() < allowed {
            self.scout.offer(&mut self.ledger, allowed, batch);
        }
        if batch.len() == wanted { Supply::Full } else { Supply::Waiting }
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        if let Some(entry) = self.ledger.record(point, value)?
            && self.unknown().first() == point.first()
        {
            self.advance(entry.row);
        }
        Ok(())
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        self.ledger.reserve(point, 0).map(drop)
    }

    fn cancel(&mut self, point: &[f64]) {
        if self.ledger.release(point).is_some() {
            self.scout.offer_again(point[0]);
        }
    }

    fn loss(&mut self) -> f64 {
        self.method.error_ratio()
    }

    /// Takes the error to fall in inverse proportion to the number of points, which nearly all integrands beat.
    fn expected_loss(&mut self) -> f64 {
        let known = self.data().len().max(1) as f64;
        self.loss() * (known / (known + self.ledger.pending_count() as f64))
    }

    fn clear(&mut self) {
        self.ledger.clear();
        self.method = self.unstarted.clone();
        self.scout = Scout::new(self.unstarted.clone());
        self.open_step();
    }
}
