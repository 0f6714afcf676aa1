//! Keeps the latest state of a run at hand.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use serde_json::Value;
use sondage_runner::Revision;

use super::effort::Effort;
use super::status;
use crate::error::{Error, Result};
use crate::plot;
use crate::stored::Stored;

/// A shared file system is asked no more often than this.
const SHORTEST_REST: Duration = Duration::from_millis(250);
const HISTORY_WIDTH: u32 = 900;

/// A run as it was read at one time.
pub struct Run {
    pub stored: Stored,
    /// Rises whenever the results or the job have changed.
    pub number: u64,
    history: OnceLock<Vec<u8>>,
}

impl Run {
    /// The loss against time, as a PNG file.
    pub fn history(&self) -> Result<Vec<u8>> {
        if let Some(png) = self.history.get() {
            return Ok(png.clone());
        }
        let mut png = Vec::new();
        plot::history(&self.stored.snapshot.history).write_png(Some(HISTORY_WIDTH), &mut png).map_err(Error::failed)?;
        Ok(self.history.get_or_init(|| png).clone())
    }

    /// Whether `stored` would give the same picture. Time goes by between two results, and the files record that too.
    fn shows(&self, stored: &Stored) -> bool {
        let [old, new] = [&self.stored.snapshot, &stored.snapshot];
        let same = |old: &[f64], new: &[f64]| old.iter().map(|x| x.to_bits()).eq(new.iter().map(|x| x.to_bits()));
        old.job == new.job && same(old.data.points(), new.data.points()) && same(old.data.values(), new.data.values())
    }
}

pub struct Latest {
    /// The last run that could be read.
    pub run: Option<Arc<Run>>,
    pub status: Value,
}

/// Reads the files on a thread of its own, and only while someone asks.
pub struct Follower {
    latest: Arc<Mutex<Arc<Latest>>>,
    alarm: SyncSender<()>,
}

impl Follower {
    /// Errors: the file exists, and is not a result.
    pub fn start(file: &Path) -> Result<Self> {
        let mut reader = Reader { file: file.to_owned(), revision: None, run: None };
        let first = reader.read().transpose()?;
        let latest = Arc::new(Mutex::new(reader.latest(first.map(Ok))));
        let (shared, (alarm, calls)) = (Arc::clone(&latest), sync_channel(1));
        let follow = move || {
            for () in calls {
                let effort = Effort::start();
                if reader.revision != Some(Revision::of(&reader.file)) {
                    let outcome = reader.read();
                    let latest = reader.latest(outcome);
                    *shared.lock().unwrap_or_else(PoisonError::into_inner) = latest;
                }
                thread::sleep(effort.rest().max(SHORTEST_REST));
            }
        };
        thread::Builder::new().spawn(follow).map_err(Error::failed)?;
        Ok(Self { latest, alarm })
    }

    /// Asks for a look at the files, and does not wait for it.
    pub fn wake(&self) {
        // If the channel is full, a look is due already.
        let _ = self.alarm.try_send(());
    }

    pub fn latest(&self) -> Arc<Latest> {
        Arc::clone(&self.latest.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

struct Reader {
    file: PathBuf,
    /// Of the last reading, unless that failed and is to be tried again.
    revision: Option<Revision>,
    run: Option<Arc<Run>>,
}

impl Reader {
    /// Nothing if there is no file.
    fn read(&mut self) -> Option<Result<()>> {
        self.revision = Some(Revision::of(&self.file));
        if matches!(self.file.try_exists(), Ok(false)) {
            return None;
        }
        let opened = Stored::open(&self.file).inspect_err(|_| self.revision = None);
        Some(opened.map(|stored| {
            let number = self.run.as_ref().map_or(1, |old| old.number + u64::from(!old.shows(&stored)));
            self.run = Some(Arc::new(Run { stored, number, history: OnceLock::new() }));
        }))
    }

    fn latest(&self, outcome: Option<Result<()>>) -> Arc<Latest> {
        let status = match (outcome, &self.run) {
            (Some(Ok(())), Some(run)) => status::of_run(&self.file, &run.stored),
            (Some(Err(error)), _) => status::without_run(&self.file, "unreadable", error),
            _ => status::without_run(
                &self.file,
                "waiting",
                "The file does not exist yet. This page will show the run once it begins.",
            ),
        };
        Arc::new(Latest { run: self.run.clone(), status })
    }
}
