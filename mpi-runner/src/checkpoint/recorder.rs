//! Keeps a checkpoint up to date during a run.

use std::hash::{BuildHasher, RandomState};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use sondage_learners::Learner;

use super::files::Files;
use super::handle::write_last;
use super::journal::{Cursor, Journal, Notes};
use super::lock::Lock;
use super::{CheckpointError, Moment, Snapshot, layout};
use crate::{Failure, Progress, Status, Stop};

/// Rows that were cheap to make may wait until there are this many, which spreads the cost of a write.
const ROWS_PER_WRITE: usize = 2048;
/// Saving takes at most the inverse of this as its share of one core.
const RESTS_PER_SAVE: u32 = 20;
/// With no new result, the time and the overhead are journalled this rarely.
const QUIET_SECONDS: f64 = 10.0;

pub(crate) struct Recorder {
    files: Files,
    /// All that is in the journal, but for the rows: the learner has those.
    head: Snapshot,
    journal: Journal,
    notes: Notes,
    journalled_rows: usize,
    saved_rows: usize,
    /// The time that earlier runs took.
    earlier_seconds: f64,
    interval: Duration,
    rest: Duration,
    last_save: Instant,
    saver: Option<JoinHandle<Result<Duration, CheckpointError>>>,
    _lock: Lock,
}

impl Recorder {
    pub(super) fn start(
        files: Files,
        lock: Lock,
        mut head: Snapshot,
        learner: &dyn Learner,
        interval: Duration,
    ) -> Result<Self, CheckpointError> {
        head.status = Status::Running;
        head.journal = Cursor { id: RandomState::new().hash_one(std::process::id()), offset: 0 };
        head.catch_up(learner);
        // The old journal goes only once its records are in the main file.
        layout::write(&files, &head, learner.data())?;
        Ok(Self {
            journal: Journal::create(&files).map_err(CheckpointError::io("write", &files.journal()))?,
            notes: Notes::default(),
            journalled_rows: learner.data().len(),
            saved_rows: learner.data().len(),
            earlier_seconds: head.history.last().map_or(0.0, |moment| moment.seconds),
            interval,
            rest: interval,
            last_save: Instant::now(),
            saver: None,
            _lock: lock,
            files,
            head,
        })
    }

    pub fn failures(&self) -> &[Failure] {
        &self.head.failures
    }

    pub fn note_failure(&mut self, failure: Failure) {
        self.notes.failures.push(failure);
    }

    pub fn note_spare(&mut self, point: &[f64], value: &[f64]) {
        self.notes.spare_points.extend_from_slice(point);
        self.notes.spare_values.extend_from_slice(value);
    }

    pub fn note_progress(&mut self, progress: &Progress, is_last: bool) {
        let &Progress { points, loss, estimated_error, overhead, elapsed, .. } = progress;
        let seconds = self.earlier_seconds + elapsed.as_secs_f64();
        let last = self.notes.moments.last().or(self.head.history.last());
        if is_last || last.is_none_or(|last| last.points != points || seconds > last.seconds + QUIET_SECONDS) {
            self.notes.moments.push(Moment { seconds, points, loss, estimated_error, overhead });
        }
    }

    pub fn is_far_behind(&self, learner: &dyn Learner) -> bool {
        learner.data().len() >= self.journalled_rows + ROWS_PER_WRITE
    }

    /// Journals the learner's new rows and the notes.
    pub fn write(&mut self, learner: &dyn Learner) -> Result<(), CheckpointError> {
        let (data, from) = (learner.data(), self.journalled_rows);
        if data.len() == from && self.notes.is_empty() {
            return Ok(());
        }
        let (points, values) = (&data.points()[from * data.inputs()..], &data.values()[from * data.outputs()..]);
        let appended = self.journal.append(&mut self.head.journal, points, values, &self.notes);
        appended.map_err(|error| self.journal_error(error))?;
        self.journalled_rows = data.len();
        self.notes.apply(&mut self.head);
        Ok(())
    }

    /// Waits until the journal is on the disk.
    pub fn sync(&self) -> Result<(), CheckpointError> {
        self.journal.sync().map_err(|error| self.journal_error(error))
    }

    fn journal_error(&self, error: std::io::Error) -> CheckpointError {
        CheckpointError::io("write", &self.files.journal())(error)
    }

    /// Journals, and starts to replace the main file on another thread if that is due.
    pub fn tend(&mut self, learner: &dyn Learner) -> Result<(), CheckpointError> {
        self.write(learner)?;
        if self.saver.as_ref().is_some_and(JoinHandle::is_finished) {
            self.join_saver()?;
        }
        if self.saver.is_none() && learner.data().len() > self.saved_rows && self.last_save.elapsed() >= self.rest {
            self.last_save = Instant::now();
            self.saved_rows = learner.data().len();
            self.head.catch_up(learner);
            let (files, head, data, started) =
                (self.files.clone(), self.head.clone(), learner.data().clone(), self.last_save);
            let save = move || layout::write(&files, &head, &data).map(|()| started.elapsed());
            self.saver =
                Some(std::thread::Builder::new().spawn(save).map_err(CheckpointError::io("write", &self.files.name))?);
        }
        Ok(())
    }

    fn join_saver(&mut self) -> Result<(), CheckpointError> {
        if let Some(saver) = self.saver.take() {
            let took = saver.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            self.rest = self.interval.max(RESTS_PER_SAVE * took);
        }
        Ok(())
    }

    /// Leaves the main file complete and alone. If it cannot be written, the journal stays beside the old one.
    pub fn close(mut self, learner: &dyn Learner, stop: Stop, message: String) -> Result<(), CheckpointError> {
        self.notes.end = Some((Status::Stopped(stop), message));
        // The last save may be cut short by a kill. If it succeeds, it makes good any failure here.
        let _ = self.write(learner);
        if stop == Stop::Interrupted {
            let _ = self.sync();
        }
        let _ = self.join_saver();
        self.notes.apply(&mut self.head);
        self.head.catch_up(learner);
        write_last(&self.files, &self.head, learner.data())
    }
}

impl Drop for Recorder {
    /// Even after a panic, no save may outlive the lock.
    fn drop(&mut self) {
        let _ = self.saver.take().map(JoinHandle::join);
    }
}
