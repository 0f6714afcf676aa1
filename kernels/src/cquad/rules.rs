//! The refinement rules: which interval is next, and what becomes of it.
//!
//! The number of `outputs` is an argument, so that a caller's literal 1 removes the loops over the components.

use super::domain::Map;
use super::holes::Void;
use super::interval::{Action, Interval};
use super::part::{Column, Estimate, Part, Verdict};
use super::simd::Isa;
use super::tables::{MAX_NODES, TOP_LEVEL, Tables};
use super::total::Total;
use super::{Ending, Refinement, Step};

impl Refinement {
    #[inline(always)]
    pub(super) fn open_step(&mut self, outputs: usize) -> Option<Step> {
        if self.ending.is_some() {
            return None;
        }
        let slot = match self.urgent.pop() {
            Some(slot) => slot,
            None if self.needs_more(outputs) || self.needs_more_after_all() => {
                let slot = self.queue.pop()? as u32;
                for (total, part) in self.totals[..outputs].iter_mut().zip(&self.parts[slot as usize * outputs..]) {
                    total.queued -= part.estimate.reducible();
                }
                slot
            }
            None => return None,
        };
        let cost = self.intervals[slot as usize].cost();
        if cost > self.void.map_or(self.options.max_evals, |void| void.max_evals) - self.evals {
            self.urgent.push(slot);
            if self.open_steps == 0 {
                self.end(Ending::Budget);
            }
            return None;
        }
        self.evals += cost;
        self.open_steps += 1;
        Some(Step { slot })
    }

    #[inline(always)]
    pub(super) fn points_of<'a>(&self, interval: &Interval, buffer: &'a mut [f64; MAX_NODES]) -> &'a [f64] {
        interval.place_nodes(self.tables, buffer);
        let points = &mut buffer[..interval.cost()];
        if let Map::Tail { .. } = interval.map {
            points.iter_mut().for_each(|point| *point = interval.map.x(*point));
        }
        points
    }

    #[inline(always)]
    pub(super) fn close_step<S: Isa>(&mut self, isa: S, outputs: usize, step: Step, values: &[f64]) {
        let slot = step.slot as usize;
        let interval = self.intervals[slot];
        if interval.next == Action::Probe {
            self.close_probe(slot, values);
        } else {
            self.refine(isa, outputs, slot, values);
        }
        if values.iter().fold(false, |has_hole, value| has_hole | !value.is_finite()) {
            self.note_holes(&interval, values);
        }
        self.open_steps -= 1;
    }

    #[inline(always)]
    fn refine<S: Isa>(&mut self, isa: S, outputs: usize, slot: usize, values: &[f64]) {
        let mut interval = self.intervals[slot];
        let other = if interval.next == Action::Split { self.new_slot() } else { slot };
        let rows = match interval.map {
            Map::Identity => values,
            Map::Tail { scale, .. } => {
                stretch(self.tables, &interval, scale, values, &mut self.stretched);
                if !values.iter().all(|value| value.is_finite()) {
                    self.forgive_overflow(slot, &interval);
                }
                &self.stretched
            }
        };
        let (tables, halves) = (self.tables, interval.halves());
        for component in 0..outputs {
            let (index, new) = (slot * outputs + component, Column { rows, outputs, component });
            self.totals[component].book(&self.parts[index].estimate, -1.0);
            match (interval.next, interval.level) {
                (Action::Start { open }, _) => self.parts[index].start(isa, tables, &interval, open, new),
                (Action::Raise, 0) => self.parts[index].raise(isa, tables, 1, &interval, new),
                (Action::Raise, 1) => self.parts[index].raise(isa, tables, 2, &interval, new),
                (Action::Raise, _) => self.parts[index].raise(isa, tables, 3, &interval, new),
                (_, level) => {
                    let both = self.parts.get_disjoint_mut([index, other * outputs + component]);
                    let [left, right] = both.expect("the new slot is another one");
                    match level {
                        0 => left.split(isa, tables, 0, right, &halves, new),
                        1 => left.split(isa, tables, 1, right, &halves, new),
                        2 => left.split(isa, tables, 2, right, &halves, new),
                        _ => left.split(isa, tables, 3, right, &halves, new),
                    }
                }
            }
        }
        match interval.next {
            Action::Start { .. } => self.unstarted -= 1,
            Action::Raise => interval.level += 1,
            _ => {
                self.file(outputs, other, halves[1]);
                interval = halves[0];
            }
        }
        self.file(outputs, slot, interval);
        if self.totals[..outputs].iter_mut().fold(false, |stale, total| total.is_stale() | stale) {
            self.resum();
        }
        if outputs > 1 {
            self.reweigh();
        }
    }

    /// Books an interval's new estimates, and decides what is done to it next and when.
    #[inline(always)]
    fn file(&mut self, outputs: usize, slot: usize, mut interval: Interval) {
        let (totals, parts) = (&mut self.totals[..outputs], &mut self.parts[slot * outputs..][..outputs]);
        let mut is_unexplained = false;
        for (total, Part { estimate, .. }) in totals.iter_mut().zip(&*parts) {
            total.book(estimate, 1.0);
            match estimate.verdict {
                Verdict::Void => {
                    total.undefined = true;
                    self.void.get_or_insert_with(|| Void::new(&interval, self.evals, &self.options));
                }
                Verdict::Divergent => (total.undefined, self.ending) = (true, Some(Ending::Divergent)),
                Verdict::Unexplained => is_unexplained = true,
                Verdict::Smooth | Verdict::Rough | Verdict::Doubtful | Verdict::Settled => {}
            }
        }
        let Some((error, verdict)) = worst(totals, parts) else {
            for (total, part) in totals.iter_mut().zip(parts) {
                total.retire(&part.estimate);
                self.retired_estimates.push(std::mem::replace(&mut part.estimate, Estimate::NONE));
            }
            self.retired.push(interval);
            return self.free.push(slot as u32);
        };
        let splits = verdict != Verdict::Smooth || is_unexplained || usize::from(interval.level) == TOP_LEVEL;
        interval.next = if splits { Action::Split } else { Action::Raise };
        self.intervals[slot] = interval;
        if verdict == Verdict::Rough || is_unexplained {
            self.urgent.push(slot as u32);
        } else {
            totals.iter_mut().zip(&*parts).for_each(|(total, part)| total.queued += part.estimate.reducible());
            self.queue.push(queue_key(error, slot as u32));
        }
    }

    #[inline(always)]
    pub(super) fn new_slot(&mut self) -> usize {
        if let Some(slot) = self.free.pop() {
            return slot as usize;
        }
        self.intervals.push(self.intervals[0]);
        self.make_room();
        self.intervals.len() - 1
    }

    /// Parts outlive a restart, so that a warm workspace need not clear them.
    #[inline]
    pub(super) fn make_room(&mut self) {
        let needed = self.intervals.len() * self.options.outputs;
        if self.parts.len() < needed {
            self.parts.resize(needed, Part::EMPTY);
        }
    }

    #[inline(always)]
    fn needs_more(&self, outputs: usize) -> bool {
        !self.queue.is_empty() && self.totals[..outputs].iter().any(|total| total.queued > total.goal(&self.options))
    }

    /// Checks the running sums before they end the integration, and ends it if they were right.
    #[cold]
    fn needs_more_after_all(&mut self) -> bool {
        if self.open_steps > 0 {
            return false;
        }
        self.resum();
        let needs_more = self.needs_more(self.options.outputs);
        if !needs_more {
            self.end(if self.error_ratio() <= 1.0 { Ending::Converged } else { Ending::Roundoff });
        }
        needs_more
    }

    fn end(&mut self, ending: Ending) {
        let overflow = self.totals.iter().any(|total| !total.integral.is_finite()).then(|| self.range());
        self.ending = Some(
            self.void.map(|void| void.ends).or(overflow).map_or(ending, |(from, to)| Ending::NonFinite { from, to }),
        );
    }

    #[inline(never)]
    fn resum(&mut self) {
        let outputs = self.options.outputs;
        for (component, total) in self.totals.iter_mut().enumerate() {
            let estimate = |slot: usize| &self.parts[slot * outputs + component].estimate;
            let queued = self.queue.iter().map(|&key| estimate(key as u32 as usize).reducible());
            total.resum((0..self.intervals.len()).map(estimate), queued);
        }
    }

    /// Measures each component's errors against its own goal, and reorders the queue if a goal has moved far.
    #[inline(never)]
    fn reweigh(&mut self) {
        let (options, outputs) = (&self.options, self.options.outputs);
        if self.totals.iter().all(|total| (0.25..=4.0).contains(&(total.weight * total.scale(options)))) {
            return;
        }
        self.totals.iter_mut().for_each(|total| total.weight = total.scale(options).recip());
        let mut keys = std::mem::take(&mut self.queue).into_vec();
        for key in &mut keys {
            let slot = *key as u32;
            let error = worst(&self.totals, &self.parts[slot as usize * outputs..]).map_or(0.0, |worst| worst.0);
            *key = queue_key(error, slot);
        }
        self.queue = keys.into();
    }
}

/// The largest weighted error that can still be reduced, and the verdict on its component.
#[inline(always)]
fn worst(totals: &[Total], parts: &[Part]) -> Option<(f64, Verdict)> {
    let open = totals.iter().zip(parts).filter(|(_, part)| !part.estimate.is_final());
    let weighted = open.map(|(total, part)| (total.weight * part.estimate.error, part.estimate.verdict));
    weighted.reduce(|worst, other| if other.0 > worst.0 { other } else { worst })
}

/// Errors are not negative, so their bits sort as they do. Twenty bits of mantissa are order enough.
#[inline(always)]
fn queue_key(error: f64, slot: u32) -> u64 {
    error.to_bits() >> 32 << 32 | u64::from(slot)
}

/// The values of a step in a tail, times |dx/dt|.
#[inline(never)]
fn stretch(tables: &Tables, interval: &Interval, scale: f64, values: &[f64], out: &mut Vec<f64>) {
    let mut nodes = [0.0; MAX_NODES];
    interval.place_nodes(tables, &mut nodes);
    out.clear();
    for (row, t) in values.chunks_exact(values.len() / interval.cost()).zip(nodes) {
        // In two steps, since t^2 can underflow where the product is an ordinary number.
        out.extend(row.iter().map(|value| value * (scale.abs() / t) / t));
    }
}
