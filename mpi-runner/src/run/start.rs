//! Brings a learner to where its run begins.

use sondage_learners::{Learner, Ledger, RestoreError, Samples, State};

use super::window::Window;
use super::{DETERMINISTIC_IN_FLIGHT, RunError, Runner};
use crate::checkpoint::{Checkpoint, Sequence, Snapshot, first_rows};

/// Restores the stored results and tells the imported ones. For a deterministic run, gives its sequence and window.
pub(super) fn prepare(
    runner: &mut Runner,
    learner: &mut dyn Learner,
    warnings: &mut Vec<String>,
) -> Result<Option<(Sequence, Window)>, RunError> {
    let mut imported = std::mem::take(&mut runner.imported);
    let in_flight = runner.deterministic.then(|| runner.in_flight.unwrap_or(DETERMINISTIC_IN_FLIGHT));
    if let Some(checkpoint) = &runner.checkpoint
        && let Some(stored) = checkpoint.stored_for(learner)?
    {
        warnings.extend_from_slice(&stored.warnings);
        imported.insert(0, learner.data().clone());
        if let Some(sequence) = stored.sequence.as_ref().filter(|sequence| Some(sequence.in_flight) == in_flight)
            && let Some(window) = replay(learner, stored, sequence, runner.goal.budget())
            && imported.iter().flat_map(Samples::iter).all(|(point, _)| learner.ledger().row(point).is_some())
        {
            return Ok(Some((sequence.clone(), window)));
        }
        if in_flight.is_some() && !stored.data.is_empty() {
            warnings.push(format!(
                "the {} stored points come from other settings, so the result differs from that of a fresh \
                 deterministic run; the sequence starts anew after them",
                stored.data.len()
            ));
        }
        stored.restore(learner)?;
    }
    imported.iter().try_for_each(|rows| import(learner, rows))?;
    let Some(in_flight) = in_flight else { return Ok(None) };
    let sequence = Sequence { in_flight, start: learner.data().len(), state: learner.state() };
    if runner.checkpoint.is_some() {
        // A replay will have what is saved and nothing else, so this run must not know more.
        let rows = learner.data().clone();
        restart(learner, &rows, &sequence.state)?;
    }
    Ok(Some((sequence, Window::new(in_flight, learner.data().len()))))
}

/// The results that an earlier run left untold.
pub(super) fn spare_results(runner: &Runner, learner: &dyn Learner) -> Result<Ledger, RestoreError> {
    let mut spare = Ledger::new(learner.data().input_names().to_vec(), learner.data().output_names().to_vec());
    let stored = runner.checkpoint.iter().filter_map(Checkpoint::stored).flat_map(|stored| stored.spare.iter());
    for (row, (point, value)) in stored.enumerate() {
        if learner.ledger().row(point).is_none() && spare.row(point).is_none() {
            spare.record(point, value).map_err(|source| RestoreError::Row { row, source })?;
        }
    }
    Ok(spare)
}

fn import(learner: &mut dyn Learner, rows: &Samples) -> Result<(), RestoreError> {
    rows.iter().enumerate().try_for_each(|(row, (point, value))| match learner.ledger().row(point) {
        Some(_) => Ok(()),
        None => learner.tell(point, value).map_err(|source| RestoreError::Row { row, source }),
    })
}

fn restart(learner: &mut dyn Learner, rows: &Samples, state: &State) -> Result<(), RestoreError> {
    if rows.is_empty() {
        learner.clear();
        return Ok(());
    }
    learner.restore(rows, state)
}

/// Repeats the calls that gave the stored rows. Gives `None` if the learner now asks for other points.
fn replay(learner: &mut dyn Learner, stored: &Snapshot, sequence: &Sequence, budget: usize) -> Option<Window> {
    restart(learner, &first_rows(&stored.data, sequence.start), &sequence.state).ok()?;
    let mut window = Window::new(sequence.in_flight, sequence.start);
    let budget = budget.max(stored.data.len());
    for (point, value) in stored.data.iter().skip(sequence.start) {
        window.fill(learner, budget);
        window.take_oldest(|oldest| oldest.point == point)?;
        learner.tell(point, value).ok()?;
    }
    Some(window)
}
