//! Draws a run's picture, no more often than a login node can spare.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

use clap::Parser;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde_json::Value;

use super::effort::Effort;
use super::follower::Run;
use crate::error::{Error, Result};
use crate::model::Part;
use crate::plot::{self, Choices, Offer, Size};

/// Pictures of the same results, for several tabs or a control that is set back.
const KEPT_PICTURES: usize = 8;

type Query = [(String, String)];

pub struct Painter {
    /// One thread, since the learners would otherwise rebuild and interpolate on all of the node's cores.
    thread: ThreadPool,
    /// Held while drawing, so there is one picture at a time.
    easel: Mutex<Option<Easel>>,
    /// Never held for long.
    pause: Mutex<Option<Pause>>,
}

/// A run with its learners rebuilt.
struct Easel {
    run: Arc<Run>,
    parts: Vec<Part>,
    pictures: VecDeque<(Box<Query>, Vec<u8>)>,
    /// Even a change of the controls waits for this: as long after a drawing as that took.
    ready: Instant,
}

/// Until `end`, pictures are of run `number`, whatever has come since.
#[derive(Clone, Copy)]
struct Pause {
    number: u64,
    end: Instant,
}

impl Painter {
    pub fn new() -> Result<Self> {
        let thread = ThreadPoolBuilder::new().num_threads(1).build().map_err(Error::failed)?;
        Ok(Self { thread, easel: Mutex::default(), pause: Mutex::default() })
    }

    /// The number of the run that a picture would show now.
    pub fn due(&self, latest: &Run) -> u64 {
        lock(&self.pause).filter(|pause| Instant::now() < pause.end).map_or(latest.number, |pause| pause.number)
    }

    /// What the page may offer.
    pub fn controls(&self, latest: &Arc<Run>) -> Result<Value> {
        self.work(latest, |easel| {
            serde_json::to_value(Offer::new(&easel.run.stored, &mut easel.parts)).map_err(Error::failed)
        })
    }

    /// A PNG file, after the number of the run that it shows. The keys of `query` are flags of `sondage plot`.
    pub fn picture(&self, latest: &Arc<Run>, query: &Query) -> Result<(u64, Vec<u8>)> {
        let Wish { size, choices } = Wish::of(query)?;
        self.work(latest, |easel| {
            if let Some((_, png)) = easel.pictures.iter().find(|(kept, _)| **kept == *query) {
                return Ok((easel.run.number, png.clone()));
            }
            let (effort, mut png) = (Effort::start(), Vec::new());
            plot::figure(&easel.run.stored, &mut easel.parts, &choices)?
                .write_png(size.width, &mut png)
                .map_err(Error::failed)?;
            easel.ready = Instant::now() + effort.spent();
            easel.pictures.truncate(KEPT_PICTURES - 1);
            easel.pictures.push_front((query.into(), png.clone()));
            Ok((easel.run.number, png))
        })
    }

    /// Does `task` with the learners that are due, and lengthens the pause by what that cost.
    fn work<T: Send>(&self, latest: &Arc<Run>, task: impl FnOnce(&mut Easel) -> Result<T> + Send) -> Result<T> {
        let mut slot = lock(&self.easel);
        let slot = &mut *slot;
        // After a panic in `task`, the slot stays empty and the learners are rebuilt.
        let kept = slot.take();
        kept.as_ref().inspect(|easel| thread::sleep(easel.ready.saturating_duration_since(Instant::now())));
        self.thread.install(|| {
            let effort = Effort::start();
            let same_job = |easel: &Easel| easel.run.stored.snapshot.job == latest.stored.snapshot.job;
            let mut easel = match kept.filter(|easel| easel.run.number >= self.due(latest) && same_job(easel)) {
                Some(easel) => easel,
                None => Easel {
                    run: Arc::clone(latest),
                    parts: latest.stored.parts()?,
                    pictures: VecDeque::new(),
                    ready: Instant::now(),
                },
            };
            let outcome = task(&mut easel);
            let mut pause = lock(&self.pause);
            let end = Instant::now() + effort.rest();
            *pause = Some(Pause { number: easel.run.number, end: pause.map_or(end, |pause| pause.end.max(end)) });
            *slot = Some(easel);
            outcome
        })
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The flags that a page may set.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Wish {
    #[command(flatten)]
    size: Size,
    #[command(flatten)]
    choices: Choices,
}

impl Wish {
    fn of(query: &Query) -> Result<Self> {
        let flag = |(key, value): &(String, String)| {
            if value.is_empty() { format!("--{key}") } else { format!("--{key}={value}") }
        };
        Self::try_parse_from(query.iter().map(flag)).map_err(|mistake| {
            Error::input(mistake.to_string().lines().next().unwrap_or_default().trim_start_matches("error: "))
        })
    }
}
