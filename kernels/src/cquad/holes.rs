//! Tells an isolated NaN or infinity, which can be left out, from a stretch of them, which cannot.
//!
//! Bisection alone does not: the halves of an interval have fewer nodes than it had, and may all miss the stretch.

use super::domain::Map;
use super::interval::{Action, Interval};
use super::part::Estimate;
use super::tables::MAX_NODES;
use super::{CquadOptions, Refinement};

/// Enough to trace a few edges of a stretch to full precision.
const TRACING_EVALS: usize = 2000;

/// A stretch with no finite value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Void {
    pub ends: (f64, f64),
    /// The integration can only fail now, so the value of the rest gets a smaller budget.
    pub max_evals: usize,
}

impl Void {
    pub fn new(interval: &Interval, evals: usize, options: &CquadOptions) -> Self {
        Self { ends: interval.ends(), max_evals: options.max_evals.min(2 * evals + TRACING_EVALS) }
    }
}

impl Refinement {
    /// Counts the rows of a step on `interval` that are not finite, and sends a probe to either side of each.
    #[cold]
    pub(super) fn note_holes(&mut self, interval: &Interval, rows: &[f64]) {
        let outputs = self.options.outputs;
        let mut nodes = [0.0; MAX_NODES];
        interval.place_nodes(self.tables, &mut nodes);
        let has_hole = |rows: &[f64], row: usize| !rows[row * outputs..][..outputs].iter().all(|v| v.is_finite());
        let is_stretched = interval.map != Map::Identity && interval.next != Action::Probe;
        for (row, &t) in nodes[..interval.cost()].iter().enumerate().filter(|&(row, _)| has_hole(rows, row)) {
            self.non_finite += 1;
            if is_stretched && !has_hole(&self.stretched, row) {
                continue;
            }
            let width = interval.nearness(t);
            for (left, right) in [((t - width).max(interval.left), t), (t, (t + width).min(interval.right))] {
                let probe = Interval { left, right, next: Action::Probe, ..*interval };
                if self.void.is_none() && interval.next != Action::Probe && !probe.is_narrow() {
                    let slot = self.new_slot();
                    self.intervals[slot] = probe;
                    self.parts[slot * outputs..][..outputs].iter_mut().for_each(|part| part.estimate = Estimate::NONE);
                    self.urgent.push(slot as u32);
                }
            }
        }
    }

    /// Takes the values of a probe. If a component has no finite one, the hole is a stretch.
    #[cold]
    pub(super) fn close_probe(&mut self, slot: usize, rows: &[f64]) {
        for (component, total) in self.totals.iter_mut().enumerate() {
            if !rows[component..].iter().step_by(self.options.outputs).any(|value| value.is_finite()) {
                total.undefined = true;
                self.void.get_or_insert_with(|| Void::new(&self.intervals[slot], self.evals, &self.options));
            }
        }
        self.free.push(slot as u32);
        // One stretch settles the ending, so the other probes can go.
        if self.void.is_some() {
            let is_probe = |slot: &mut u32| self.intervals[*slot as usize].next == Action::Probe;
            self.free.extend(self.urgent.extract_if(.., is_probe));
        }
    }
}
