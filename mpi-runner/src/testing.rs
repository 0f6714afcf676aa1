//! What the tests share.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use sondage_learners::{Batch, Finish, Learner, Ledger, Samples, Supply, TellError};

use crate::{Fault, Function, Output, Report, RunError, scalar};

/// A learner whose every point depends on the whole order of the calls before it, so that any departure from a
/// sequence shows. The whole part of a point counts the asks, and the loss is one over the number of results.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub ledger: Ledger,
    pub digest: u64,
    pub asked: usize,
    pub seed: u64,
    /// It finishes with this reason at this many results.
    pub end: Option<(usize, Finish)>,
    /// It waits while this many points are pending.
    pub generation: usize,
    /// The most that pending points ever outnumbered a sixteenth of the known ones.
    pub most_excess: usize,
}

impl Chain {
    pub fn new() -> Self {
        let ledger = Ledger::new(Samples::numbered("x", 1), Samples::numbered("y", 1));
        Self { ledger, digest: 0, asked: 0, seed: 0, end: None, generation: usize::MAX, most_excess: 0 }
    }

    fn stir(&mut self, word: u64) {
        self.digest = (self.digest ^ word ^ self.seed).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) | 1;
    }
}

impl Learner for Chain {
    fn kind(&self) -> &'static str {
        "chain"
    }

    fn problem(&self) -> String {
        "x from 0".into()
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        batch.clear();
        if let Some((_, finish)) = self.end.as_ref().filter(|end| self.data().len() >= end.0) {
            return Supply::Finished(finish.clone());
        }
        while batch.len() < wanted && self.ledger.pending_count() < self.generation {
            self.stir(1);
            let point = [self.asked as f64 + (self.digest >> 40) as f64 / (1 << 24) as f64];
            self.asked += 1;
            if self.ledger.reserve(&point, 0) == Ok(true) {
                batch.push(&point, 1.0);
            }
        }
        self.most_excess = self.most_excess.max(self.ledger.pending_count().saturating_sub(self.data().len() / 16));
        if batch.len() == wanted { Supply::Full } else { Supply::Waiting }
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        if self.ledger.record(point, value)?.is_some() {
            self.stir(point[0].to_bits() ^ value[0].to_bits().rotate_left(7));
            self.asked = self.asked.max(self.data().len());
        }
        Ok(())
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        self.ledger.reserve(point, 0).map(drop)
    }

    fn cancel(&mut self, point: &[f64]) {
        self.ledger.release(point);
    }

    fn loss(&mut self) -> f64 {
        1.0 / self.data().len() as f64
    }

    fn expected_loss(&mut self) -> f64 {
        1.0 / (self.data().len() + self.ledger.pending_count()) as f64
    }

    fn clear(&mut self) {
        self.ledger.clear();
        (self.digest, self.asked) = (0, 0);
    }
}

/// A function of the ask's number and the point, and the count of its calls.
pub(crate) fn counted<O: Output + 'static>(
    closure: impl Fn(usize, f64) -> O + Send + Sync + 'static,
) -> (impl Function + 'static, impl Fn() -> usize) {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&calls);
    let function = scalar(move |x| {
        counter.fetch_add(1, Ordering::Relaxed);
        closure(x as usize, x)
    });
    (function, move || calls.load(Ordering::Relaxed))
}

/// Twice `x`, after up to 0.4 ms, so that results overtake each other.
pub(crate) fn uneven(x: f64) -> f64 {
    std::thread::sleep(Duration::from_secs_f64(4e-4 * x.fract()));
    2.0 * x
}

pub(crate) fn hang() -> f64 {
    loop {
        std::thread::park();
    }
}

pub(crate) fn fault(outcome: Result<Report, RunError>) -> (Fault, Report) {
    match outcome {
        Err(RunError::Failed { fault, report }) => (fault, *report),
        other => panic!("the run should have failed, but gave {other:?}"),
    }
}
