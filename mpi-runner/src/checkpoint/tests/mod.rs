mod damage;
mod methods;
mod resume;
mod sharing;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use sondage_learners::Learner;
use tempfile::TempDir;

use crate::testing::*;
use crate::*;

/// A folder for one checkpoint.
struct Place {
    folder: TempDir,
    path: PathBuf,
}

impl Place {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self { path: folder.path().join("run.h5"), folder }
    }

    fn beside(&self, suffix: &str) -> PathBuf {
        self.path.with_extension(format!("h5.{suffix}"))
    }

    fn open(&self) -> Checkpoint {
        Checkpoint::open(&self.path).unwrap()
    }

    fn runner(&self, goal: Goal) -> Runner<'static> {
        Runner::new(goal).with_checkpoint(self.open())
    }

    fn read(&self) -> Snapshot {
        Snapshot::read(&self.path).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.folder.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// What a kill would leave of a run that is stuck at the point of ask number `stuck`, once `others` are in.
    fn killed(configure: impl Fn(Runner<'static>) -> Runner<'static>, stuck: usize, others: usize) -> Self {
        let (live, killed) = (Self::new(), Self::new());
        let (function, _) = counted(move |number, x| match number {
            2 => Err("two"),
            _ if number == stuck => Ok(hang()),
            _ => {
                // Slow enough to travel alone, so that no result shares a task with the stuck point.
                std::thread::sleep(Duration::from_millis(if number < 2 { 40 } else { 5 }));
                Ok(uneven(x))
            }
        });
        let runner = configure(live.runner(Goal::Points(others + 1)).with_keep_going(true));
        let _run = runner.spawn(Chain::new(), Pool::threads(function, 3));
        let count = |snapshot: Snapshot| {
            let points = snapshot.data.points().iter().chain(snapshot.spare.points());
            points.map(|x| x.to_bits()).collect::<std::collections::HashSet<_>>().len()
        };
        while Snapshot::read(&live.path).map_or(0, count) < others {
            std::thread::sleep(Duration::from_millis(5));
        }
        fs::copy(&live.path, &killed.path).unwrap();
        fs::copy(live.beside("journal"), killed.beside("journal")).unwrap();
        killed
    }
}

/// The rows as bits, so that NaN equals itself.
fn bits(data: &sondage_learners::Samples) -> Vec<[u64; 2]> {
    data.iter().map(|(x, y)| [x[0].to_bits(), y[0].to_bits()]).collect()
}
