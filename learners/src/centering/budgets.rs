//! The budgets under which a run was planned. A resume may bring a new one.

use crate::{RestoreError, State};

/// A higher budget waits until the plan of the one before is done. So the points that a killed run had drawn beyond
/// its last checkpoint are drawn again, whatever the budget of the run that resumes it.
const WHEN_DONE: usize = usize::MAX;

#[derive(Clone, Debug)]
pub(super) struct Budgets {
    /// Each budget, and the calls at which it takes over.
    entries: Vec<(usize, usize)>,
    active: usize,
}

impl Budgets {
    pub fn new(budget: usize) -> Self {
        Self { entries: vec![(budget, 0)], active: 0 }
    }

    pub fn current(&self) -> usize {
        self.entries[self.active].0
    }

    pub fn has_changed(&self) -> bool {
        self.active > 0
    }

    /// Moves to the next budget if it is due after `calls`, or at all once the present plan is `done`.
    pub fn advance(&mut self, calls: usize, done: bool) -> bool {
        let due = self.entries.get(self.active + 1).is_some_and(|&(_, from)| done || from <= calls);
        self.active += usize::from(due);
        due
    }

    /// Makes `budget` the last, for a run that has made `calls`.
    pub fn end_with(&mut self, budget: usize, calls: usize) {
        let mut waiting = self.entries.split_off(self.active + 1);
        waiting.retain(|&(other, _)| other <= budget);
        self.entries.append(&mut waiting);
        let last = self.entries[self.entries.len() - 1].0;
        if budget != last {
            self.entries.push((budget, if budget > last { WHEN_DONE } else { calls }));
        }
    }

    pub fn save(&self, state: &mut State) {
        let pairs = self.entries.iter().flat_map(|&(budget, from)| [budget as u64, from as u64]);
        state.set_integers("budgets", pairs.collect::<Vec<_>>());
    }

    pub fn load(state: &State) -> Result<Self, RestoreError> {
        match state.integers("budgets")?.as_chunks::<2>() {
            (pairs @ [_, ..], []) if pairs.iter().all(|[budget, _]| u32::try_from(*budget).is_ok()) => {
                let entries = pairs.iter().map(|&[budget, from]| (budget as usize, from as usize)).collect();
                Ok(Self { entries, active: 0 })
            }
            _ => Err(RestoreError::State { name: "budgets".into() }),
        }
    }
}
