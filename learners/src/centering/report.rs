//! What a run has found.

use std::fmt;

use libm::{exp, log};

use super::measure::{Estimate, Measure};
use super::proposal::Proposal;
use super::run::Run;
use super::{VolumeMethod, norm_sq};
use crate::Finish;

/// Below this effective sample size the interval misses the truth far more often than once in twenty times.
const RELIABLE_SAMPLES: f64 = 500.0;
/// The same for each dimension of a region with sharp tips (p ≤ 1), which hold weights that a sample seldom shows.
const RELIABLE_SAMPLES_PER_TIP: f64 = 100.0;

/// The result of a [`CenteringLearner`](super::CenteringLearner), at the end or on the way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CenteringReport {
    /// The design centre. In a region that is not convex it can be infeasible.
    pub center: Vec<f64>,
    /// The oracle's answer at the centre, which is the last call of a run.
    pub center_feasible: Option<bool>,
    /// The centre if it is known to be feasible, else the nearest point that is, in the metric of the shape.
    pub feasible_point: Option<Vec<f64>>,
    /// The estimate that the run aims at. Until importance sampling has measured, the volume is that of the last stage.
    pub method: VolumeMethod,
    /// The volume of the region, or NaN before the first generation. In many dimensions it can overflow or underflow.
    pub volume: f64,
    /// Its logarithm, which does not.
    pub ln_volume: f64,
    /// The 95% interval of the importance estimate. It reaches a little farther up than down.
    pub volume_interval: Option<[f64; 2]>,
    /// Whether there is an interval and no sign that it is wrong. A part that was never hit gives no sign.
    pub reliable: bool,
    /// Why the volume is not reliable, with the remedy.
    pub doubt: Option<String>,
    /// The effective number (Σw)² / Σw² of hits behind the importance estimate.
    pub effective_samples: Option<f64>,
    /// The share of that estimate that rests on its largest weight.
    pub largest_weight_share: Option<f64>,
    /// The oracle calls that have entered this report.
    pub evaluations: usize,
    /// Each stage that has had a generation, the unfinished one included.
    pub stages: Vec<CenteringStage>,
    /// Why the schedule ended, if there is one and it has.
    pub schedule_end: Option<ScheduleEnd>,
    /// The body from which points are drawn. For importance sampling, the one on whose surface half of them hit.
    pub proposal: CenteringProposal,
}

/// The result of one hitting probability.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CenteringStage {
    /// The share of hits that it aimed at.
    pub hit_probability: f64,
    /// The mean of the ball, averaged over the last generations.
    pub center: Vec<f64>,
    /// The radius, averaged likewise.
    pub radius: f64,
    /// The last shape matrix, by rows.
    pub shape: Vec<f64>,
    /// The share of hits in the last window.
    pub hit_rate: f64,
    /// The logarithm of `hit_rate` times the volume of the ball at `radius`.
    pub ln_volume: f64,
    /// The logarithm of the mean of that product over the averaged generations, each with its own hits and radius.
    pub ln_pooled_volume: f64,
    /// Its oracle calls.
    pub evaluations: usize,
}

/// The body `mean + radius · shape · B`, where B is the unit ball of exponent `p`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CenteringProposal {
    /// The exponent; infinite for a cube.
    pub p: f64,
    /// The middle of the body.
    pub mean: Vec<f64>,
    /// Its scale.
    pub radius: f64,
    /// A square matrix of determinant ±1, by rows.
    pub shape: Vec<f64>,
}

/// Why a schedule of hitting probabilities ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScheduleEnd {
    /// Two successive stages of an adaptive schedule gave the same volume.
    VolumesAgree,
    /// The last stage is done.
    StagesDone,
    /// The budget ran out first.
    BudgetSpent,
}

impl fmt::Display for ScheduleEnd {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::VolumesAgree => "two successive stages agree on the volume",
            Self::StagesDone => "all stages are done",
            Self::BudgetSpent => "the budget ran out",
        })
    }
}

impl Run {
    pub fn estimate(&self) -> Option<Estimate> {
        self.measure.as_ref().and_then(Measure::estimate)
    }

    pub fn report<'a>(&self, finish: Option<&Finish>, feasible: impl Iterator<Item = &'a [f64]>) -> CenteringReport {
        let (settings, stages, estimate) = (&self.settings, self.stages(), self.estimate());
        let (center, center_feasible) = match &self.tested_center {
            Some((center, answer)) => (center.clone(), Some(*answer)),
            None => (self.centering_stage(&stages).map_or(&settings.start, |stage| &stage.center).clone(), None),
        };
        let scheduled = settings.options.schedule.is_some();
        let ln_volume = match (estimate, stages.last()) {
            (Some(estimate), _) => estimate.ln_volume,
            (None, Some(stage)) if scheduled || settings.method == VolumeMethod::Importance => stage.ln_volume,
            (None, Some(stage)) => log(self.stage.hit_rate()) + settings.ball.ln_volume(stage.radius),
            (None, None) => f64::NAN,
        };
        let doubt = self.doubt(finish, estimate);
        let ball = || CenteringProposal {
            p: settings.ball.p(),
            mean: self.search.mean().to_vec(),
            radius: self.search.radius(),
            shape: self.search.shape().root(),
        };
        CenteringReport {
            feasible_point: if center_feasible == Some(true) {
                Some(center.clone())
            } else {
                self.nearest(&center, feasible)
            },
            center,
            center_feasible,
            method: settings.method,
            volume: exp(ln_volume),
            ln_volume,
            volume_interval: estimate.map(Estimate::interval),
            reliable: doubt.is_none(),
            doubt,
            effective_samples: estimate.map(|estimate| estimate.effective_samples),
            largest_weight_share: estimate.map(|estimate| estimate.largest_weight_share),
            evaluations: self.calls,
            stages,
            schedule_end: self.schedule_end.filter(|_| scheduled),
            proposal: self.proposal.as_ref().map_or_else(ball, Proposal::body),
        }
    }

    fn doubt(&self, finish: Option<&Finish>, estimate: Option<Estimate>) -> Option<String> {
        let unsettled = self.proposal.as_ref().is_some_and(Proposal::is_stretching)
            || self.measure.as_ref().is_some_and(|measure| measure.has_restarted);
        let tips = self.proposal.as_ref().filter(|it| it.body().p <= 1.0).map_or(0, |it| it.mean.len());
        let needed = RELIABLE_SAMPLES.max(RELIABLE_SAMPLES_PER_TIP * tips as f64);
        let reason = match estimate {
            _ if matches!(finish, Some(Finish::Failed(_))) => "the run failed",
            _ if self.repeats > 1 + self.calls / 100 => {
                "points coincide, because the ball is too small for the precision of the coordinates; shift the \
                 variables so that the region lies near 0, or raise `r`"
            }
            _ if self.shape_is_at_limit() => {
                "the region is flat, or over 1e7 times longer than wide; give its proportions as `initQ`"
            }
            _ if self.settings.method == VolumeMethod::Classic => {
                "the classic volume has no error bar and misses what lies outside the ball; use importance sampling"
            }
            None if finish.is_none() => "the run has not measured it yet",
            None => "no measured point was feasible; raise `maxEval`, or give the region's rough size as `r`",
            Some(Estimate { effective_samples, .. }) if effective_samples >= needed && !unsettled => {
                return None;
            }
            Some(_) if unsettled || self.is_spreading() => {
                "the proposal had not settled; raise `maxEval`, give the region's proportions as `initQ`, or check \
                 that it is bounded"
            }
            Some(Estimate { effective_samples, .. }) => {
                let samples = effective_samples.floor();
                return Some(format!(
                    "it rests on {samples} effective samples of the {needed} needed; raise `maxEval`"
                ));
            }
        };
        Some(reason.to_owned())
    }

    fn nearest<'a>(&self, center: &[f64], points: impl Iterator<Item = &'a [f64]>) -> Option<Vec<f64>> {
        let (mut shape, mut offset) = (self.search.shape().clone(), Vec::new());
        let distances = points.map(|point| {
            offset.clear();
            offset.extend(point.iter().zip(center).map(|(x, c)| (x - c) / self.search.radius()));
            shape.whiten(&mut offset);
            (norm_sq(&offset), point)
        });
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point.to_vec())
    }
}
