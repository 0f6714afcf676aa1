//! The pending points of a deterministic run, oldest first.

use std::collections::VecDeque;
use std::ops::Range;

use sondage_learners::{Batch, Finish, Learner, Supply};

/// A pending point, and its result if that came before its turn.
#[derive(Default)]
pub(super) struct Place {
    pub point: Vec<f64>,
    /// Empty until the result is in.
    pub value: Vec<f64>,
    pub failure: Option<String>,
}

/// Each point has a position: the row that it will have in the learner's data.
pub(super) struct Window {
    width: usize,
    oldest: usize,
    places: VecDeque<Place>,
    /// The last place to leave, for its memory.
    left: Place,
    batch: Batch,
    /// Whether the sequence's next step is to ask.
    pub is_due: bool,
}

impl Window {
    pub fn new(width: usize, known: usize) -> Self {
        Self {
            width,
            oldest: known,
            places: VecDeque::new(),
            left: Place::default(),
            batch: Batch::new(),
            is_due: true,
        }
    }

    pub fn positions(&self) -> Range<usize> {
        self.oldest..self.oldest + self.places.len()
    }

    /// The place at `position`, unless it has been told.
    pub fn place(&mut self, position: usize) -> Option<&mut Place> {
        self.places.get_mut(position.checked_sub(self.oldest)?)
    }

    /// Asks until the window is full or `budget` points exist. Asking one at a time makes the sequence under a small
    /// budget a prefix of that under a larger one.
    pub fn fill(&mut self, learner: &mut dyn Learner, budget: usize) -> Option<Finish> {
        self.is_due = false;
        while self.places.len() < self.width && self.positions().end < budget {
            let supply = learner.ask(1, &mut self.batch);
            let Some(point) = self.batch.iter().next() else {
                return if let Supply::Finished(finish) = supply { Some(finish) } else { None };
            };
            let mut place = std::mem::take(&mut self.left);
            point.clone_into(&mut place.point);
            place.value.clear();
            place.failure = None;
            self.places.push_back(place);
        }
        None
    }

    /// Removes the oldest place if `is_ready` accepts it.
    pub fn take_oldest(&mut self, is_ready: impl FnOnce(&Place) -> bool) -> Option<&mut Place> {
        self.places.front().filter(|&place| is_ready(place))?;
        self.left = self.places.pop_front()?;
        self.oldest += 1;
        self.is_due = true;
        Some(&mut self.left)
    }
}
