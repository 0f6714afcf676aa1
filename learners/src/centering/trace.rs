//! Snapshots of the search.

use sondage_kernels::lp::Search;

use super::settings::Settings;
use super::stage::Stage;

/// The numbers that a trace may hold (64 MB). Beyond that, every other row is dropped.
const MOST_NUMBERS: usize = 1 << 23;

/// The ball with which one generation was drawn, and the hit rates after it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CenteringTraceRow {
    /// The oracle calls up to the end of this generation.
    pub evaluations: usize,
    /// Its number, as in [`CenteringLearner::evaluations`](super::CenteringLearner::evaluations).
    pub generation: usize,
    /// The mean of the ball.
    pub mean: Vec<f64>,
    /// Its radius.
    pub radius: f64,
    /// The logarithm of its volume. Add that of `window_hit_rate` for a running estimate of the region's.
    pub ln_ball_volume: f64,
    /// The share of hits since the stage began.
    pub hit_rate: f64,
    /// The share of hits in the latest window.
    pub window_hit_rate: f64,
    /// The shape matrix by rows, unless the options leave it out.
    pub shape: Option<Vec<f64>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Trace {
    pub rows: Vec<CenteringTraceRow>,
    offered: usize,
    halvings: u32,
}

impl Trace {
    /// Keeps the generation that `stage` has just recorded, if it is due. `averaged` says if it may enter the result.
    pub fn offer(&mut self, settings: &Settings, stage: &Stage, search: &Search, generation: usize, averaged: bool) {
        let (options, generations) = (&settings.options, stage.generations());
        let due = generations.is_multiple_of(stage.plan.generations_in(options.trace_every.unwrap_or(100.0)));
        if !(options.trace.unwrap_or(true) && (due || averaged)) {
            return;
        }
        self.offered += 1;
        if !self.offered.is_multiple_of(1 << self.halvings) {
            return;
        }
        let shape = options.trace_shapes.unwrap_or(true).then(|| search.shape().root());
        let numbers = size_of::<CenteringTraceRow>() / 8 + search.mean().len() + shape.as_ref().map_or(0, Vec::len);
        self.rows.push(CenteringTraceRow {
            evaluations: stage.began + generations * stage.plan.population,
            generation,
            mean: search.mean().to_vec(),
            radius: search.radius(),
            ln_ball_volume: settings.ball.ln_volume(search.radius()),
            hit_rate: stage.hit_rate(),
            window_hit_rate: stage.window_hit_rate(generations),
            shape,
        });
        if self.rows.len() * numbers > MOST_NUMBERS {
            self.rows = std::mem::take(&mut self.rows).into_iter().skip(1).step_by(2).collect();
            self.halvings += 1;
        }
    }
}
