//! A result file, opened for reading.

use std::path::{Path, PathBuf};

use sondage_runner::Snapshot;

use crate::error::{Error, Result};
use crate::job::Job;
use crate::model::{Part, Problem};
use crate::summary::{self, Summary};

/// A checkpoint and its journal as they are now, with the job that made them.
pub struct Stored {
    pub job: Job,
    pub snapshot: Snapshot,
    path: PathBuf,
}

impl Stored {
    pub fn open(path: &Path) -> Result<Self> {
        let snapshot = Snapshot::read(path).map_err(Error::input)?;
        let job = Job::from_text(&snapshot.job).map_err(|cause| {
            let remedy = "if a program wrote it through the library, read it with `sondage_runner::load` or h5py";
            Error::input(format!("{}: it holds no job of this command ({cause}); {remedy}", path.display()))
        })?;
        Ok(Self { job, snapshot, path: path.to_owned() })
    }

    /// The learners, rebuilt from the data.
    pub fn parts(&self) -> Result<Vec<Part>> {
        let named = |cause: Error| Error::input(format!("{}: {cause}", self.path.display()));
        let problem = Problem::new(&self.job).map_err(named)?;
        let mut model = problem.model(self.snapshot.data.outputs()).map_err(named)?;
        self.snapshot.restore(&mut *model).map_err(Error::input)?;
        Ok(problem.parts(model))
    }

    /// The keys of a run's summary that the file settles.
    pub fn summary(&self) -> Result<Summary> {
        Ok(summary::of_snapshot(&self.snapshot, &mut self.parts()?))
    }
}
