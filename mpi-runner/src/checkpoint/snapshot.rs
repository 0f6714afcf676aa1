//! All that a checkpoint holds, read without disturbing its run.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sondage_learners::{Learner, RestoreError, Samples, State};

use super::container::FORMAT_VERSION;
use super::files::Files;
use super::journal::{self, Cursor};
use super::{CheckpointError, layout, lock};
use crate::{Failure, Status};

/// A checkpoint and its journal as one, at one moment. See [`Checkpoint`](super::Checkpoint) for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Snapshot {
    /// The version of the file's format.
    pub format_version: u32,
    /// The learner's [`Learner::kind`].
    pub kind: String,
    /// The learner's [`Learner::problem`].
    pub problem: String,
    /// See [`Checkpoint::with_identity`](super::Checkpoint::with_identity).
    pub identity: String,
    /// See [`Checkpoint::with_job`](super::Checkpoint::with_job).
    pub job: String,
    /// The results in the order told.
    pub data: Samples,
    /// The failures among them.
    pub failures: Vec<Failure>,
    /// The progress of all runs on this file, thinned as it grows. The last entry is the latest.
    pub history: Vec<Moment>,
    /// Where the last run stands.
    pub status: Status,
    /// Why it failed, if it did.
    pub message: String,
    /// What the user should know about the files.
    pub warnings: Vec<String>,
    /// Results that the learner has not been told, since their turn had not come.
    pub(crate) spare: Samples,
    pub(crate) sequence: Option<Sequence>,
    pub(super) path: PathBuf,
    pub(super) is_altered: bool,
    pub(super) state: State,
    /// How many rows the learner had when it gave `state`.
    pub(super) state_rows: usize,
    /// The first record that is not included.
    pub(super) journal: Cursor,
}

/// How a deterministic run made its rows.
#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    pub in_flight: usize,
    /// The rows before this one were there when it began.
    pub start: usize,
    /// The learner's state then.
    pub state: State,
}

impl Snapshot {
    /// Reads the file and its journal. It takes no lock, so it works during a run and never holds that up.
    ///
    /// Errors: the file is missing, damaged or too new.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, CheckpointError> {
        loop {
            let before = Revision::of(&path);
            let snapshot = Self::read_files(&Files::new(path.as_ref()), before.is_live)?;
            // A run that began while we read would look killed.
            if snapshot.status != Status::Killed || Revision::of(&path) == before {
                return Ok(snapshot);
            }
        }
    }

    pub(super) fn read_files(files: &Files, is_live: bool) -> Result<Self, CheckpointError> {
        // A journal is removed only after its records are in the main file. So with the journal opened first, nothing
        // is missed.
        let journal = File::open(files.journal());
        let mut snapshot = layout::read(files)?;
        if snapshot.status != Status::Running {
            return Ok(snapshot);
        }
        let left_over = match journal {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(0),
            journal => journal.and_then(|journal| journal::replay(journal, &mut snapshot)),
        };
        let left_over = left_over.map_err(CheckpointError::io("read", &files.journal()))?;
        if snapshot.status == Status::Running && !is_live {
            snapshot.status = Status::Killed;
            if left_over > 0 {
                let journal = files.journal();
                let warning = format!("the last {left_over} bytes of {} are incomplete or damaged", journal.display());
                snapshot.warnings.push(warning + "; the results before them are whole");
            }
        }
        Ok(snapshot)
    }

    /// A snapshot of no results, for `learner`'s problem.
    pub(super) fn empty(path: &Path, learner: &dyn Learner) -> Self {
        let data = first_rows(learner.data(), 0);
        Self {
            format_version: FORMAT_VERSION,
            kind: learner.kind().to_owned(),
            problem: learner.problem(),
            identity: String::new(),
            job: String::new(),
            spare: data.clone(),
            data,
            failures: Vec::new(),
            history: Vec::new(),
            status: Status::Saved,
            message: String::new(),
            warnings: Vec::new(),
            sequence: None,
            path: path.to_owned(),
            is_altered: false,
            state: State::new(),
            state_rows: 0,
            journal: Cursor::default(),
        }
    }

    /// Replaces the contents of `learner` with the stored ones.
    ///
    /// Errors: it is another kind of learner, or has another problem or other widths.
    pub fn restore(&self, learner: &mut dyn Learner) -> Result<(), CheckpointError> {
        self.check(learner)?;
        self.fill(learner).map_err(|error| self.mismatch(error.to_string()))
    }

    fn fill(&self, learner: &mut dyn Learner) -> Result<(), RestoreError> {
        if self.state.is_empty() || self.state_rows == self.data.len() {
            return learner.restore(&self.data, &self.state);
        }
        learner.restore(&first_rows(&self.data, self.state_rows), &self.state)?;
        self.data.iter().enumerate().skip(self.state_rows).try_for_each(|(row, (point, value))| {
            learner.tell(point, value).map_err(|source| RestoreError::Row { row, source })
        })
    }

    pub(super) fn check(&self, learner: &dyn Learner) -> Result<(), CheckpointError> {
        self.compare("learner", &self.kind, learner.kind())?;
        self.compare("number of inputs", &self.data.inputs().to_string(), &learner.data().inputs().to_string())?;
        self.compare("number of outputs", &self.data.outputs().to_string(), &learner.data().outputs().to_string())?;
        self.compare("problem", &self.problem, &learner.problem())
    }

    pub(super) fn compare(&self, what: &str, stored: &str, given: &str) -> Result<(), CheckpointError> {
        if stored == given { Ok(()) } else { Err(self.mismatch(format!("its {what} is `{stored}`, not `{given}`"))) }
    }

    fn mismatch(&self, difference: String) -> CheckpointError {
        CheckpointError::Mismatch { path: self.path.clone(), difference }
    }
}

/// The progress at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moment {
    /// The elapsed time, summed over all runs on the file.
    pub seconds: f64,
    /// The points known.
    pub points: usize,
    /// The learner's loss.
    pub loss: f64,
    /// The learner's estimated error, if it has one.
    pub estimated_error: Option<f64>,
    /// That run's [`Progress::overhead`](crate::Progress::overhead).
    pub overhead: f64,
}

impl Moment {
    pub(super) const COLUMNS: [&str; 5] = ["seconds", "points", "loss", "estimated_error", "overhead"];

    pub(super) fn to_row(self) -> [f64; 5] {
        [self.seconds, self.points as f64, self.loss, self.estimated_error.unwrap_or(f64::NAN), self.overhead]
    }

    pub(super) fn from_rows(rows: &[f64]) -> Vec<Self> {
        let from_row = |&[seconds, points, loss, error, overhead]: &[f64; 5]| Self {
            seconds,
            points: points as usize,
            loss,
            estimated_error: (!error.is_nan()).then_some(error),
            overhead,
        };
        rows.as_chunks().0.iter().map(from_row).collect()
    }

    /// The last entry gives way unless it is 3% past the one before, so the history grows with the run's logarithm.
    pub(super) fn add_to(self, history: &mut Vec<Self>) {
        if let [.., before, last] = history[..]
            && last.seconds <= 1.03 * before.seconds
            && last.points as f64 <= 1.03 * before.points as f64
        {
            history.pop();
        }
        history.push(self);
    }
}

/// Tells a follower whether a new [`Snapshot`] is worth reading: it is if the revision differs from one taken before
/// the last was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Revision {
    /// The inode, length and time of the main file and of the journal.
    files: [Option<(u64, u64, SystemTime)>; 2],
    is_live: bool,
}

impl Revision {
    /// Looks at the files without reading them.
    pub fn of(path: impl AsRef<Path>) -> Self {
        let files = Files::new(path.as_ref());
        let mark = |path| fs::metadata(path).and_then(|file| Ok((file.ino(), file.len(), file.modified()?))).ok();
        Self { files: [files.main.clone(), files.journal()].map(mark), is_live: lock::is_held(&files) }
    }
}

/// A table with the columns of `data`, and its first `count` rows.
pub(crate) fn first_rows(data: &Samples, count: usize) -> Samples {
    rows_where(data, count, |_| true)
}

/// The same, but only those rows whose point is wanted.
pub(super) fn rows_where(data: &Samples, count: usize, is_wanted: impl Fn(&[f64]) -> bool) -> Samples {
    let mut rows = Samples::new(data.input_names().to_vec(), data.output_names().to_vec());
    for (point, value) in data.iter().take(count).filter(|(point, _)| is_wanted(point)) {
        rows.push(point, value).expect("the columns are the same");
    }
    rows
}

/// Adds flat rows, or none if they do not fit the columns.
pub(super) fn push_rows(data: &mut Samples, points: &[f64], values: &[f64]) -> Option<()> {
    let (inputs, outputs) = (data.inputs(), data.outputs());
    (points.len().is_multiple_of(inputs) && values.len() == points.len() / inputs * outputs).then_some(())?;
    points
        .chunks_exact(inputs)
        .zip(values.chunks_exact(outputs))
        .try_for_each(|(point, value)| data.push(point, value))
        .ok()
}
