//! The counts of a run, and those who are told of them: the observers and the checkpoint.

use std::time::Duration;

use sondage_learners::Learner;

use super::runner::Observer;
use super::{Failure, Fault, Progress};
use crate::checkpoint::Recorder;

pub(super) struct Tally<'a> {
    pub progress: Progress,
    pub failures: Vec<Failure>,
    pub recorder: Option<Recorder>,
    observers: Vec<Observer<'a>>,
    busy: Duration,
}

impl<'a> Tally<'a> {
    pub fn new(observers: Vec<Observer<'a>>, recorder: Option<Recorder>) -> Self {
        let failures = recorder.as_ref().map(|recorder| recorder.failures().to_vec()).unwrap_or_default();
        Self { progress: Progress::default(), failures, recorder, observers, busy: Duration::ZERO }
    }

    pub fn add_busy(&mut self, busy: Duration) {
        self.busy += busy;
    }

    /// Tells the learner a result; for a failure, `value` is NaN.
    #[inline]
    pub fn tell(
        &mut self,
        learner: &mut dyn Learner,
        point: &[f64],
        value: &[f64],
        failure: Option<String>,
    ) -> Result<(), Fault> {
        let refused = |error| Fault::Learner(format!("the learner refused the result at {point:?}: {error}"));
        learner.tell(point, value).map_err(refused)?;
        if let Some(message) = failure {
            let failure = Failure { point: point.to_vec(), message };
            self.recorder.iter_mut().for_each(|recorder| recorder.note_failure(failure.clone()));
            self.failures.push(failure);
        }
        Ok(())
    }

    /// Brings the progress up to date, and adds it to the checkpoint's history.
    pub fn update(&mut self, learner: &mut dyn Learner, slots: usize, elapsed: Duration, is_last: bool) {
        let progress = &mut self.progress;
        let data = learner.data();
        let new_values = data.values()[progress.points * data.outputs()..].chunks_exact(data.outputs());
        progress.non_finite += new_values.filter(|value| !value.iter().all(|part| part.is_finite())).count();
        progress.points = data.len();
        progress.failed = self.failures.len();
        progress.pending = learner.ledger().pending_count();
        progress.slots = slots;
        progress.loss = learner.loss();
        progress.estimated_error = learner.estimated_error();
        progress.elapsed = elapsed;
        if !self.busy.is_zero() {
            progress.overhead = 100.0 * (1.0 - self.busy.div_duration_f64(elapsed) / slots.max(1) as f64).max(0.0);
        }
        self.recorder.iter_mut().for_each(|recorder| recorder.note_progress(progress, is_last));
    }

    pub fn notify(&mut self, learner: &dyn Learner) {
        self.observers.iter_mut().for_each(|observer| observer(&self.progress, learner));
    }
}
