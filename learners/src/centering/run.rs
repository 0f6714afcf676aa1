//! The course of a run: what each batch of points is for, and when the run ends.

use libm::log;
use sondage_kernels::lp::Search;

use super::budgets::Budgets;
use super::homing::Homing;
use super::measure::Measure;
use super::proposal::{Proposal, RadialLaw};
use super::reach::Reach;
use super::settings::Settings;
use super::stage::Stage;
use super::steady::{deviation, is_steady};
use super::trace::Trace;
use super::{CenteringStage, ScheduleEnd, VolumeMethod, hits};
use crate::Finish;

/// The most points of an importance batch, unless the population is larger.
const LARGEST_BATCH: usize = 8192;
/// A round of refitting takes 2% of the budget, but no fewer points than this.
const SMALLEST_ROUND: usize = 20;
/// After so many refits a settled proposal is good enough to measure with, while it goes on improving.
const ROUNDS_BEFORE_MEASURING: usize = 9;
/// A run whose draws mostly repeat known points is given up after this many repeats.
const MOST_REPEATS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Purpose {
    Start,
    Generation,
    Homing,
    Refit,
    Measure,
    Center,
}

/// A run is a function of its settings, its budgets and the answers: it draws a batch and takes its answers.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub settings: Settings,
    pub budgets: Budgets,
    pub calls: usize,
    /// The calls that drew a point which an earlier one had drawn.
    pub repeats: usize,
    pub search: Search,
    pub stage: Stage,
    pub schedule_end: Option<ScheduleEnd>,
    pub proposal: Option<Proposal>,
    pub measure: Option<Measure>,
    /// The final centre with the oracle's answer.
    pub tested_center: Option<(Vec<f64>, bool)>,
    pub trace: Trace,
    purpose: Purpose,
    batches: usize,
    stage_index: usize,
    stage_is_steady: bool,
    past_stages: Vec<CenteringStage>,
    /// All hits of the search, if the schedule is adaptive.
    hits: Vec<f64>,
    reach: Reach,
    homing: Homing,
    start_refused: bool,
}

impl Run {
    pub fn new(settings: Settings, budgets: Budgets) -> Self {
        Self {
            budgets,
            calls: 0,
            repeats: 0,
            search: settings.search(),
            stage: Stage::new(&settings, 0, 1),
            schedule_end: None,
            proposal: None,
            measure: None,
            tested_center: None,
            trace: Trace::default(),
            purpose: Purpose::Start,
            batches: 0,
            stage_index: 0,
            stage_is_steady: false,
            past_stages: Vec::new(),
            hits: Vec::new(),
            reach: Reach::new(&settings),
            homing: Homing::default(),
            start_refused: false,
            settings,
        }
    }

    /// Replaces `points` with the next batch, or says why there is none.
    pub fn draw(&mut self, points: &mut Vec<f64>) -> Result<(), Finish> {
        while self.budgets.advance(self.calls, false) {}
        let (purpose, count) = loop {
            match self.plan() {
                Err(_) if self.budgets.advance(self.calls, true) => {}
                plan => break plan?,
            }
        };
        self.purpose = purpose;
        points.resize(count * self.settings.dimension(), 0.0);
        match purpose {
            Purpose::Start => points.copy_from_slice(&self.settings.start),
            Purpose::Generation => self.search.draw(points),
            Purpose::Homing => self.homing.draw(&mut self.search, points),
            Purpose::Refit | Purpose::Measure => {
                let law = self.law(self.calls);
                self.fitted_proposal().draw(law, points);
            }
            Purpose::Center => points.copy_from_slice(&self.final_center()),
        }
        let finite = points.iter().fold(true, |finite, x| finite & x.is_finite());
        finite.then_some(()).ok_or_else(|| Finish::Failed(self.reach.complaint()))
    }

    /// Takes the answers to the batch that was drawn last.
    pub fn absorb(&mut self, points: &[f64], feasible: &[bool]) {
        self.calls += feasible.len();
        self.reach.record(&self.settings.start, self.calls, points, feasible);
        self.tested_center = None;
        match self.purpose {
            Purpose::Start => self.start_refused = !feasible[0],
            Purpose::Generation => self.absorb_generation(points, feasible),
            Purpose::Homing => {
                if let Some(factor) = self.homing.absorb(&mut self.search, feasible) {
                    self.reach.shrink(factor);
                    self.stage = Stage::new(&self.settings, self.stage_index, self.calls);
                }
            }
            Purpose::Refit | Purpose::Measure => self.absorb_weighted(points, feasible),
            Purpose::Center => self.tested_center = Some((points.to_vec(), feasible[0])),
        }
        self.batches += 1;
    }

    /// The stages that have had a generation.
    pub fn stages(&self) -> Vec<CenteringStage> {
        self.past_stages.iter().cloned().chain(self.stage.summary(&self.settings, &self.search)).collect()
    }

    /// The stage whose mean is the design centre: the last of those with the highest hitting probability that the user
    /// asked for.
    pub fn centering_stage<'a>(&self, stages: &'a [CenteringStage]) -> Option<&'a CenteringStage> {
        match self.settings.options.schedule {
            Some(_) => stages.iter().max_by(|a, b| a.hit_probability.total_cmp(&b.hit_probability)),
            None => stages.last(),
        }
    }

    /// Whether the shape is held by the limit that rounding sets, as opposed to one that the user chose.
    pub fn shape_is_at_limit(&self) -> bool {
        let chosen = self.settings.options.max_condition.is_some_and(|limit| limit < 1e14);
        self.proposal
            .as_ref()
            .map_or(self.search.shape().is_at_limit() && !chosen, |proposal| proposal.shape.is_at_limit())
    }

    pub fn is_spreading(&self) -> bool {
        self.reach.is_spreading(self.calls)
    }

    fn plan(&mut self) -> Result<(Purpose, usize), Finish> {
        let (calls, budget) = (self.calls, self.budgets.current());
        let mostly_repeats = 2 * self.repeats > calls;
        if calls == 0 {
            return Ok((Purpose::Start, 1));
        } else if self.start_refused {
            let start = &self.settings.start;
            return Err(Finish::Failed(format!(
                "the start {start:?} is not feasible: the oracle answered 0 or no finite number there. Start from a \
                 design that it accepts"
            )));
        } else if self.reach.has_escaped() {
            return Err(Finish::Failed(self.reach.complaint()));
        } else if mostly_repeats && self.repeats > MOST_REPEATS {
            return Err(Finish::Exhausted);
        }
        self.schedule_end = self.plan_stage();
        if self.schedule_end.is_none() {
            let is_lost = self.is_importance() && self.homing.is_due(&self.search, budget, self.stage.rates.min_radius);
            return Ok((if is_lost { Purpose::Homing } else { Purpose::Generation }, self.stage.plan.population));
        }
        let importance = self.is_importance();
        let largest = LARGEST_BATCH.max(self.settings.options.population.unwrap_or(0));
        if importance && calls < self.refitting_end() {
            let lacking = self.round_size().saturating_sub(self.proposal.as_ref().map_or(0, Proposal::collected));
            return Ok((Purpose::Refit, lacking.clamp(1, largest).min(self.refitting_end() - calls)));
        }
        if !matches!(self.purpose, Purpose::Measure | Purpose::Center)
            && !mostly_repeats
            && self.reach.is_unsettled(calls, self.shape_is_at_limit())
        {
            return Err(Finish::Failed(self.reach.complaint()));
        }
        if importance && calls + 1 < budget {
            return Ok((Purpose::Measure, largest.min(budget - 1 - calls)));
        }
        if self.tested_center.is_none() && calls < budget {
            return Ok((Purpose::Center, 1));
        }
        Err(match self.schedule_end {
            _ if mostly_repeats => Finish::Exhausted,
            Some(ScheduleEnd::VolumesAgree) if !importance => Finish::Converged,
            _ => Finish::Complete,
        })
    }

    /// Moves on to the stage that has the next generation, or says why there is none.
    fn plan_stage(&mut self) -> Option<ScheduleEnd> {
        while self.stage_is_steady || self.calls + self.stage.plan.population > self.stage_end() {
            let summary = self.stage.summary(&self.settings, &self.search);
            if let (None, Some(last), Some(before)) = (self.stage.plan.share, &summary, self.past_stages.last()) {
                let limit = self.settings.options.schedule.as_ref().and_then(|schedule| schedule.stop_deviation);
                if deviation(last.ln_volume, before.ln_volume) < limit.unwrap_or(0.01) {
                    return Some(ScheduleEnd::VolumesAgree);
                }
            }
            match self.settings.stages.get(self.stage_index + 1) {
                Some(next) if self.calls + next.population <= self.search_end() => {}
                None if self.stage_is_steady || self.stage.plan.share.is_some() => {
                    return Some(ScheduleEnd::StagesDone);
                }
                _ => return Some(ScheduleEnd::BudgetSpent),
            }
            self.past_stages.extend(summary);
            self.stage_index += 1;
            self.stage = Stage::new(&self.settings, self.stage_index, self.calls);
            self.stage_is_steady = false;
            self.search.forget_path();
        }
        None
    }

    fn is_importance(&self) -> bool {
        self.settings.method == VolumeMethod::Importance
    }

    /// The calls that the stages share.
    fn search_budget(&self) -> usize {
        self.budgets.current() / if self.is_importance() { 5 } else { 1 }
    }

    /// One call is kept back to test the centre.
    fn search_end(&self) -> usize {
        self.search_budget().min(self.budgets.current().saturating_sub(1))
    }

    fn stage_end(&self) -> usize {
        let (began, calls) = (self.stage.began, self.search_budget() as f64);
        let (so_far, to_come) = self.settings.stages.split_at(self.stage_index + 1);
        if to_come.is_empty() && self.proposal.is_none() && self.is_importance() && self.is_spreading() {
            // The search follows a long region much faster than refitting does.
            return self.budgets.current() / 2;
        }
        let end = match self.stage.plan.share {
            // The stage in progress makes up for those that ended under another budget.
            Some(_) if self.budgets.has_changed() => calls * so_far.iter().filter_map(|plan| plan.share).sum::<f64>(),
            Some(share) => began as f64 + share * calls,
            None => began as f64 + (calls - began as f64) / (1 + to_come.len()) as f64,
        };
        (end as usize).min(self.search_end())
    }

    fn refitting_end(&self) -> usize {
        self.budgets.current() * 4 / 5
    }

    fn round_size(&self) -> usize {
        let least = SMALLEST_ROUND.max(self.settings.options.population.unwrap_or(0));
        // The calls that the last generation left over are spread over the rounds.
        (self.budgets.current() + 3 * self.stage.plan.population).div_ceil(50).max(least)
    }

    fn absorb_generation(&mut self, points: &[f64], feasible: &[bool]) {
        (self.proposal, self.measure) = (None, None);
        self.homing.record(feasible, self.budgets.current());
        self.stage.record(&self.search, feasible.iter().filter(|hit| **hit).count());
        let (stage, options) = (&self.stage, &self.settings.options);
        let averaged = options.trace_all_averaged == Some(true) && {
            let planned = self.stage_end().saturating_sub(stage.began) / stage.plan.population;
            stage.plan.share.is_none() || stage.generations() > stage.first_averaged(planned, self.settings.dimension())
        };
        self.trace.offer(&self.settings, stage, &self.search, self.batches, averaged);
        self.search.adapt(&stage.rates, points, feasible);
        if let (None, Some(schedule)) = (stage.plan.share, &options.schedule) {
            self.hits.extend(hits(points, feasible).flatten());
            self.stage_is_steady = is_steady(&self.settings, schedule, stage, &self.hits);
        }
    }

    fn absorb_weighted(&mut self, points: &[f64], feasible: &[bool]) {
        let before = self.calls - feasible.len();
        let law = self.law(before);
        let ln_weights = self.fitted_proposal().ln_weights(law, points, feasible);
        if self.is_measuring(before) {
            self.measure.get_or_insert_default().add(points, feasible, &ln_weights);
        } else {
            self.measure = None;
        }
        if self.purpose == Purpose::Refit {
            let (round, is_last) = (self.round_size(), self.calls >= self.refitting_end());
            let proposal = self.fitted_proposal();
            proposal.collect(points, feasible, &ln_weights);
            if is_last || proposal.collected() >= round {
                proposal.refit();
            }
        }
    }

    /// Whether a batch that is drawn after `calls` enters the estimate.
    fn is_measuring(&self, calls: usize) -> bool {
        let is_fitted = |proposal: &Proposal| proposal.refits >= ROUNDS_BEFORE_MEASURING && proposal.is_settled();
        let is_ready = self.measure.is_some() || self.proposal.as_ref().is_some_and(is_fitted);
        calls >= self.budgets.current() * if is_ready { 2 } else { 3 } / 5
    }

    fn law(&mut self, calls: usize) -> RadialLaw {
        let (measuring, proposal) = (self.is_measuring(calls), self.fitted_proposal());
        if measuring { proposal.measuring_law() } else { proposal.refitting_law() }
    }

    /// The importance proposal, which starts from where the search ended.
    fn fitted_proposal(&mut self) -> &mut Proposal {
        let proposal = self.proposal.take().unwrap_or_else(|| {
            let (mean, radius, probability) = match self.stages().pop() {
                Some(stage) => (stage.center, stage.radius, stage.hit_probability),
                None => (self.search.mean().to_vec(), self.search.radius(), 1.0),
            };
            let ln_volume = self.settings.ball.ln_volume(radius) + log(probability);
            let seed = self.settings.options.seed.unwrap_or(0) ^ (self.calls as u64).rotate_left(32);
            Proposal::new(mean, &self.search.shape().root(), ln_volume, seed)
        });
        self.proposal.insert(proposal)
    }

    /// The mean of the search, placed more precisely by the measured points, which far outnumber its own.
    fn final_center(&mut self) -> Vec<f64> {
        let stages = self.stages();
        let stage = self.centering_stage(&stages);
        let rough = stage.map_or(&self.settings.start, |stage| &stage.center).clone();
        let refined = match (&self.measure, &mut self.proposal) {
            (Some(measure), Some(proposal)) if self.settings.options.adapt_mean != Some(false) => {
                measure.center(proposal, &rough, self.settings.centering_probability())
            }
            _ => None,
        };
        refined.unwrap_or(rough)
    }
}
