//! Design centering and volumes by Lp-Adaptation.
//!
//! `learner` hands out the points of one batch and collects its answers. `run` decides what each batch is for: a
//! generation of the search, within a `stage`; a round that refits the importance `proposal`; or the `measure` of the
//! volume.

mod budgets;
mod homing;
mod learner;
mod measure;
mod norm;
mod options;
mod probit;
mod proposal;
mod reach;
mod report;
mod run;
mod settings;
mod stage;
mod steady;
#[cfg(test)]
mod tests;
mod trace;

pub use learner::CenteringLearner;
pub use options::{CenteringOptions, HitSchedule, VolumeMethod};
pub use report::{CenteringProposal, CenteringReport, CenteringStage, ScheduleEnd};
pub use trace::CenteringTraceRow;

fn norm_sq(vector: &[f64]) -> f64 {
    vector.iter().map(|x| x * x).sum()
}

/// The rows of `points` that the oracle accepted.
fn hits<'a>(points: &'a [f64], feasible: &'a [bool]) -> impl Iterator<Item = &'a [f64]> {
    let rows = points.chunks_exact(points.len() / feasible.len());
    rows.zip(feasible).filter_map(|(point, &hit)| hit.then_some(point))
}
