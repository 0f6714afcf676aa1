//! Stands in for the ranks in a build without MPI, where there can be none.

use super::Setup;
use super::launcher::Launch;
use crate::{Executor, ExecutorError, Pool, StopFlag};

pub(super) enum Ranks {}

impl Ranks {
    /// Each rank would do the whole job, and all would write one file.
    pub fn join(launch: Launch) -> Result<Option<Self>, String> {
        let ranks = launch.ranks.map_or("several".to_owned(), |ranks| ranks.to_string());
        Err(format!(
            "started as one of {ranks} ranks, but built without MPI; build with the feature `mpi`, start one process, \
             or set SONDAGE_MPI=off if the processes are separate jobs"
        ))
    }

    pub fn rank(&self) -> usize {
        match *self {}
    }

    pub fn count(&self) -> usize {
        match *self {}
    }

    pub fn default_threads(&self) -> usize {
        match *self {}
    }

    pub fn executor(&mut self, _: Pool, _: Option<usize>) -> Result<Box<dyn Executor + '_>, ExecutorError> {
        match *self {}
    }

    pub fn leave(&mut self, _: &StopFlag, _: Setup) {
        match *self {}
    }
}

#[test]
fn several_ranks_are_refused() {
    assert!(Ranks::join(Launch { rank: 0, ranks: Some(3) }).is_err_and(|message| message.contains("one of 3 ranks")));
}
