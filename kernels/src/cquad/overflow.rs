//! Lets a tail go on beyond the place where its formula overflows.
//!
//! Far out, e^x / (1 + e^x)^2 is infinity over infinity. It has fallen to nothing long before, and counts as 0 there.

use super::Refinement;
use super::interval::{Action, Interval};
use super::tables::{MAX_NODES, node_count};

/// A value below this share of the integral, or of the other values, is as good as 0.
const VANISHED: f64 = 1e-20;

impl Refinement {
    /// Sets a stretched value that is not finite to 0 if the nearest finite one further in has vanished.
    #[cold]
    pub(super) fn forgive_overflow(&mut self, slot: usize, interval: &Interval) {
        let (outputs, mut nodes) = (self.options.outputs, [0.0; MAX_NODES]);
        interval.place_nodes(self.tables, &mut nodes);
        let known = if matches!(interval.next, Action::Start { .. }) { 0 } else { node_count(interval.level.into()) };
        let place = |node: &f64| interval.left + 0.5 * interval.width() * (1.0 + node);
        for component in 0..outputs {
            let old =
                self.tables.nodes.iter().map(place).zip(&self.parts[slot * outputs + component].values()[..known]);
            let new = nodes.into_iter().zip(self.stretched[component..].iter().step_by(outputs));
            let finite = old.chain(new).filter(|(_, value)| value.is_finite()).map(|(t, value)| (t, value.abs()));
            let size = finite.clone().fold(self.totals[component].integral.abs(), |size, (_, value)| size.max(value));
            let has_vanished = nodes.map(|t| {
                let nearest = finite.clone().filter(|&(other, _)| other > t).min_by(|a, b| a.0.total_cmp(&b.0));
                nearest.is_some_and(|(_, value)| value <= VANISHED * size)
            });
            let values = self.stretched[component..].iter_mut().step_by(outputs).zip(has_vanished);
            values
                .filter(|(value, has_vanished)| *has_vanished && !value.is_finite())
                .for_each(|(value, _)| *value = 0.0);
        }
    }
}
