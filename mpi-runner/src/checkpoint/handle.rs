//! A checkpoint, opened for writing.

use std::fs::{self, File};
use std::path::Path;
use std::time::Duration;

use sondage_learners::{Learner, Samples};

use super::files::Files;
use super::lock::Lock;
use super::snapshot::{Sequence, first_rows, rows_where};
use super::{CheckpointError, Recorder, Snapshot, layout};
use crate::Status;

/// The sole right to write a checkpoint, and what it held when it was opened. Writing needs the feature `hdf5`.
///
/// ```
/// # #[cfg(feature = "hdf5")] {
/// use sondage_learners::Learner1D;
/// use sondage_runner::{Checkpoint, Goal, Runner, Snapshot, scalar};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("sine.h5");
/// for (goal, evaluated) in [(100, 100), (150, 50)] {
///     let mut learner = Learner1D::new(0.0..=3.0, Default::default())?;
///     let runner = Runner::new(Goal::Points(goal)).with_checkpoint(Checkpoint::open(&path)?);
///     assert_eq!(runner.run(&mut learner, scalar(f64::sin))?.progress.evaluated, evaluated);
/// }
/// assert_eq!(Snapshot::read(&path)?.data.len(), 150);
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use = "a checkpoint does nothing until a runner has it"]
pub struct Checkpoint {
    files: Files,
    lock: Lock,
    stored: Option<Box<Snapshot>>,
    job: Option<String>,
    identity: Option<String>,
    names: Option<(Vec<String>, Vec<String>)>,
    interval: Duration,
}

impl Checkpoint {
    /// Takes the lock, and reads the file and its journal if they exist. It changes neither.
    ///
    /// Errors: the file cannot be written, is in use, is damaged or is too new.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, CheckpointError> {
        let files = Files::new(path.as_ref());
        if fs::metadata(&files.main).is_ok_and(|file| !file.is_file()) {
            return Err(CheckpointError::damaged(&files.name, "it is not a regular file"));
        }
        let lock = Lock::take(&files)?;
        let mut stored = None;
        if files.main.try_exists().map_err(CheckpointError::io("read", &files.name))? {
            // A rename would replace even a file that its owner has made read-only.
            File::options().write(true).open(&files.main).map_err(CheckpointError::io("write", &files.name))?;
            stored = Some(Box::new(Snapshot::read_files(&files, false)?));
        }
        Ok(Self { files, lock, stored, job: None, identity: None, names: None, interval: Duration::from_secs(30) })
    }

    /// What the files held, if they existed.
    pub fn stored(&self) -> Option<&Snapshot> {
        self.stored.as_deref()
    }

    /// Stores a description of the job, in place of any earlier one.
    pub fn with_job(self, job: impl Into<String>) -> Self {
        Self { job: Some(job.into()), ..self }
    }

    /// Stores a line that identifies the function. A file with another line is refused.
    pub fn with_identity(self, identity: impl Into<String>) -> Self {
        Self { identity: Some(identity.into()), ..self }
    }

    /// Names the columns. By default the stored names stay, and a new file gets the learner's.
    pub fn with_names(self, inputs: Vec<String>, outputs: Vec<String>) -> Self {
        Self { names: Some((inputs, outputs)), ..self }
    }

    /// How often a run replaces the HDF5 file: every 30 s by default, and less often if that takes long. The journal
    /// keeps the results in between.
    pub fn with_interval(self, interval: Duration) -> Self {
        Self { interval, ..self }
    }

    /// Replaces the stored results with those of `learner`.
    ///
    /// Errors: the file holds another problem, or cannot be written.
    pub fn save(mut self, learner: &dyn Learner) -> Result<(), CheckpointError> {
        let mut head = self.head(learner, &mut Vec::new())?;
        head.status = Status::Saved;
        head.sequence = None;
        head.catch_up(learner);
        write_last(&self.files, &head, learner.data()).inspect(|()| self.files.sync_directory())
    }

    /// What the files held, if that was `learner`'s problem.
    pub(crate) fn stored_for(&self, learner: &dyn Learner) -> Result<Option<&Snapshot>, CheckpointError> {
        let Some(stored) = self.stored() else { return Ok(None) };
        stored.compare("learner", &stored.kind, learner.kind())?;
        self.identity.iter().try_for_each(|identity| stored.compare("function", &stored.identity, identity))?;
        stored.check(learner)?;
        Ok(Some(stored))
    }

    /// Saves `learner` as the start of a run.
    pub(crate) fn record(
        mut self,
        learner: &dyn Learner,
        spare: &Samples,
        sequence: Option<Sequence>,
        warnings: &mut Vec<String>,
    ) -> Result<Recorder, CheckpointError> {
        let head = Snapshot { spare: spare.clone(), sequence, ..self.head(learner, warnings)? };
        Recorder::start(self.files, self.lock, head, learner, self.interval)
    }

    /// All that the next file will hold but its rows.
    fn head(&mut self, learner: &dyn Learner, warnings: &mut Vec<String>) -> Result<Snapshot, CheckpointError> {
        self.stored_for(learner)?;
        let mut head = self.stored.take().map_or_else(|| Snapshot::empty(&self.files.name, learner), |stored| *stored);
        head.data = first_rows(&head.data, 0);
        if let Some((inputs, outputs)) = self.names.take() {
            let unfit = |error| std::io::Error::new(std::io::ErrorKind::InvalidInput, error);
            let named = head.data.with_names(inputs, outputs).map_err(unfit);
            head.data = named.map_err(CheckpointError::io("name the columns of", &self.files.name))?;
        }
        head.job = self.job.take().unwrap_or(head.job);
        head.identity = self.identity.take().unwrap_or(head.identity);
        head.message.clear();
        head.failures.retain(|failure| learner.ledger().row(&failure.point).is_some());
        if head.is_altered {
            warnings.push(self.keep_altered_file()?);
        }
        Ok(head)
    }

    /// Whatever a user has added to the file would not survive its replacement.
    fn keep_altered_file(&self) -> Result<String, CheckpointError> {
        let mut names = (1..).map(|number| self.files.beside(&format!("edited-{number}")));
        let copy = names.find(|name| !name.exists()).expect("some name is free");
        fs::copy(&self.files.main, &copy).map_err(CheckpointError::io("write", &copy))?;
        Ok(format!(
            "the new {} lacks those edits; the old one is kept as {}",
            self.files.name.display(),
            copy.display()
        ))
    }
}

impl Snapshot {
    /// Takes the state of `learner`, and drops the spare results that it has been told.
    pub(super) fn catch_up(&mut self, learner: &dyn Learner) {
        self.state = learner.state();
        self.spare = rows_where(&self.spare, usize::MAX, |point| learner.ledger().row(point).is_none());
    }
}

/// Writes a file that is complete on its own.
pub(super) fn write_last(files: &Files, head: &Snapshot, data: &Samples) -> Result<(), CheckpointError> {
    layout::write(files, head, data)?;
    files.remove_journal().map_err(CheckpointError::io("remove", &files.journal()))
}

/// Saves `learner`, in place of any earlier results for its problem.
///
/// Errors: the file cannot be written, is in use, is damaged or holds another problem.
pub fn save(path: impl AsRef<Path>, learner: &dyn Learner) -> Result<(), CheckpointError> {
    Checkpoint::open(path)?.save(learner)
}

/// Replaces the contents of `learner` with the saved ones.
///
/// Errors: the file is missing, is damaged or holds another problem.
pub fn load(path: impl AsRef<Path>, learner: &mut dyn Learner) -> Result<(), CheckpointError> {
    Snapshot::read(path)?.restore(learner)
}
