//! The ask/tell face of a run.

use super::budgets::Budgets;
use super::run::Run;
use super::settings::Settings;
use super::{CenteringOptions, CenteringReport, CenteringTraceRow};
use crate::{Batch, Finish, Learner, Ledger, OptionError, RestoreError, Samples, State, Supply, TellError};

/// The tag of a pending point that was not asked of this learner.
const FOREIGN: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Slot {
    Open,
    Asked,
    /// With its row in the data.
    Known(u32),
}

/// Finds the most robust design of a feasible region, and the region's volume, from an oracle and one feasible point.
///
/// The first component of a value is the oracle's answer: feasible if it is finite and not 0. The others are only
/// stored. Method: Lp-Adaptation (Asmus, Müller and Sbalzarini, Sci. Rep. 7:6660, 2017), then importance sampling.
///
/// Points come in batches, and the next is drawn when all of one are known. So the result depends on the seed and not
/// on the order of the answers. A point that the method did not draw steers nothing and costs none of the budget.
///
/// Restored with a higher budget, a run completes its old plan and then takes up the new one at the number of calls it
/// has reached. A lower budget applies at once.
///
/// ```
/// use sondage_learners::{Batch, CenteringLearner, CenteringOptions, Learner};
///
/// let mut learner = CenteringLearner::new(&[0.1, 0.0], CenteringOptions::default().with_max_evals(8000))?;
/// let mut batch = Batch::new();
/// while learner.finished().is_none() {
///     learner.ask(100, &mut batch);
///     for x in batch.iter() {
///         learner.tell(x, &[f64::from(x[0].abs() + x[1].abs() / 5.0 <= 1.0)])?;
///     }
/// }
/// let report = learner.report();
/// assert!(report.reliable && (report.volume - 10.0).abs() < 0.5);
/// assert_eq!(report.center_feasible, Some(true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct CenteringLearner {
    ledger: Ledger,
    run: Run,
    finish: Option<Finish>,
    /// The batch in progress.
    points: Vec<f64>,
    slots: Vec<Slot>,
    feasible: Vec<bool>,
    /// All slots before this one are known.
    first_unknown: usize,
    /// No slot before this one can be handed out.
    first_open: usize,
    /// The data row of each call of the finished batches, and the calls at the end of each batch.
    used_rows: Vec<u32>,
    batch_ends: Vec<u32>,
    row_is_used: Vec<bool>,
}

impl CenteringLearner {
    /// A learner that begins at `start`, which must be feasible. Its first point checks that.
    ///
    /// Errors: a setting is out of range or does not fit the start; the error names it by its key in option files.
    pub fn new(start: &[f64], options: CenteringOptions) -> Result<Self, OptionError> {
        let settings = Settings::new(start, options)?;
        let budgets = Budgets::new(settings.budget);
        let mut learner = Self::before_first_batch(settings, budgets);
        learner.draw();
        Ok(learner)
    }

    /// Settings that were accepted, but are probably not what was meant.
    pub fn warnings(&self) -> &[String] {
        &self.run.settings.warnings
    }

    /// The oracle calls that are allowed.
    pub fn budget(&self) -> usize {
        self.run.settings.budget
    }

    /// How many points can be pending at once while the ball adapts, in the stage that has the fewest. More workers
    /// than this stand idle; [`CenteringOptions::with_population`] raises it.
    pub fn population(&self) -> usize {
        self.run.settings.stages.iter().map(|stage| stage.population).min().unwrap_or(1)
    }

    /// The result of the finished batches. Cost: O(n²) for each known feasible point.
    pub fn report(&self) -> CenteringReport {
        let data = self.ledger.data();
        let used = self.used_rows.iter().map(|&row| row as usize);
        self.run
            .report(self.finish.as_ref(), used.filter(|&row| is_feasible(data.value(row))).map(|row| data.point(row)))
    }

    /// Snapshots of the ball while it adapted.
    pub fn trace(&self) -> &[CenteringTraceRow] {
        &self.run.trace.rows
    }

    /// For each oracle call in the order drawn, its row in the data and the number of its batch. The start is batch 0,
    /// and the generations follow.
    pub fn evaluations(&self) -> impl Iterator<Item = (usize, usize)> {
        let starts = [&0].into_iter().chain(&self.batch_ends);
        starts.zip(&self.batch_ends).enumerate().flat_map(|(batch, (&start, &end))| {
            self.used_rows[start as usize..end as usize].iter().map(move |&row| (row as usize, batch))
        })
    }

    fn before_first_batch(settings: Settings, budgets: Budgets) -> Self {
        let inputs = (1..=settings.dimension()).map(|axis| format!("x{axis}")).collect();
        let extras = (1..settings.options.outputs.unwrap_or(1)).map(|extra| format!("y{extra}"));
        Self {
            ledger: Ledger::new(inputs, ["feasible".to_owned()].into_iter().chain(extras).collect()),
            run: Run::new(settings, budgets),
            finish: None,
            points: Vec::new(),
            slots: Vec::new(),
            feasible: Vec::new(),
            first_unknown: 0,
            first_open: 0,
            used_rows: Vec::new(),
            batch_ends: Vec::new(),
            row_is_used: Vec::new(),
        }
    }

    fn draw(&mut self) {
        self.finish = self.run.draw(&mut self.points).err();
        let count = if self.finish.is_some() { 0 } else { self.points.len() / self.run.settings.dimension() };
        self.slots.clear();
        self.slots.resize(count, Slot::Open);
        (self.first_unknown, self.first_open) = (0, 0);
    }

    /// Gives the run a batch whose slots are all known.
    fn absorb(&mut self) {
        let data = self.ledger.data();
        self.row_is_used.resize(data.len(), false);
        self.feasible.clear();
        for slot in &self.slots {
            let Slot::Known(row) = *slot else { unreachable!("the batch is complete") };
            self.feasible.push(is_feasible(data.value(row as usize)));
            self.run.repeats += usize::from(std::mem::replace(&mut self.row_is_used[row as usize], true));
            self.used_rows.push(row);
        }
        self.batch_ends.push(self.used_rows.len() as u32);
        self.run.absorb(&self.points, &self.feasible);
    }

    /// Goes on for as long as the points that are drawn are known.
    fn advance(&mut self) {
        let n = self.run.settings.dimension();
        while self.finish.is_none() {
            match self.slots.get_mut(self.first_unknown) {
                Some(Slot::Known(_)) => self.first_unknown += 1,
                Some(Slot::Asked) => return,
                Some(open) => match self.ledger.row(&self.points[self.first_unknown * n..][..n]) {
                    Some(row) => *open = Slot::Known(row as u32),
                    None => return,
                },
                None => {
                    self.absorb();
                    self.draw();
                }
            }
        }
    }

    /// Runs through the saved batches. They are taken from the data and not drawn anew, so that a CPU that rounds
    /// an eigendecomposition differently loses none of them.
    fn replay(&mut self, mut rows: &[u64]) -> Option<()> {
        let n = self.run.settings.dimension();
        while !rows.is_empty() {
            self.draw();
            let batch = rows.split_off(..self.slots.len()).filter(|batch| !batch.is_empty())?;
            for ((slot, point), &row) in self.slots.iter_mut().zip(self.points.chunks_exact_mut(n)).zip(batch) {
                let row = u32::try_from(row).ok().filter(|&row| (row as usize) < self.ledger.data().len())?;
                point.copy_from_slice(self.ledger.data().point(row as usize));
                *slot = Slot::Known(row);
            }
            if self.used_rows.is_empty() && self.points != self.run.settings.start {
                return None;
            }
            self.absorb();
        }
        Some(())
    }
}

fn is_feasible(value: &[f64]) -> bool {
    value[0].is_finite() && value[0] != 0.0
}

impl Learner for CenteringLearner {
    fn kind(&self) -> &'static str {
        "lp-adaptation"
    }

    fn problem(&self) -> String {
        self.run.settings.describe()
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        batch.clear();
        if let Some(finish) = &self.finish {
            return Supply::Finished(finish.clone());
        }
        let n = self.run.settings.dimension();
        while batch.len() < wanted && self.first_open < self.slots.len() {
            let (slot, point) = (self.first_open, &self.points[self.first_open * n..][..n]);
            if self.slots[slot] == Slot::Open && self.ledger.reserve(point, slot as u64) == Ok(true) {
                self.slots[slot] = Slot::Asked;
                // Among several learners, the one that has had the fewest calls goes first.
                batch.push(point, ((1 + self.run.calls + slot) as f64).recip());
            }
            self.first_open += 1;
        }
        if batch.len() == wanted { Supply::Full } else { Supply::Waiting }
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        if let Some(entry) = self.ledger.record(point, value)? {
            if let Some(slot) = entry.tag.filter(|&tag| tag != FOREIGN) {
                self.slots[slot as usize] = Slot::Known(entry.row as u32);
            }
            self.advance();
        }
        Ok(())
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        self.ledger.reserve(point, FOREIGN).map(drop)
    }

    fn cancel(&mut self, point: &[f64]) {
        match self.ledger.release(point) {
            None => {}
            Some(FOREIGN) => self.first_open = self.first_unknown,
            Some(slot) => {
                self.slots[slot as usize] = Slot::Open;
                self.first_open = self.first_open.min(slot as usize);
            }
        }
    }

    /// 1.96 standard errors of the importance estimate, over the volume.
    fn loss(&mut self) -> f64 {
        self.run.estimate().map_or(f64::INFINITY, |estimate| estimate.margin)
    }

    fn expected_loss(&mut self) -> f64 {
        self.loss()
    }

    fn clear(&mut self) {
        *self = Self::before_first_batch(self.run.settings.clone(), Budgets::new(self.budget()));
        self.draw();
    }

    /// The order in which the rows were used, and the budgets that planned them.
    fn state(&self) -> State {
        let mut state = State::new();
        state.set_integers("rows", self.used_rows.iter().map(|&row| u64::from(row)).collect::<Vec<_>>());
        self.run.budgets.save(&mut state);
        state
    }

    fn restore(&mut self, data: &Samples, state: &State) -> Result<(), RestoreError> {
        let (budgets, rows) = match state.is_empty() {
            true => (Budgets::new(self.budget()), &[][..]),
            false => (Budgets::load(state)?, state.integers("rows")?),
        };
        let mut restored = Self::before_first_batch(self.run.settings.clone(), budgets);
        for (row, (point, value)) in data.iter().enumerate() {
            restored.ledger.record(point, value).map_err(|source| RestoreError::Row { row, source })?;
        }
        restored.replay(rows).ok_or_else(|| RestoreError::State { name: "rows".into() })?;
        restored.run.budgets.end_with(self.budget(), restored.run.calls);
        restored.draw();
        restored.advance();
        *self = restored;
        Ok(())
    }
}
