//! The loop that tests drive a learner with.

use std::collections::VecDeque;

use crate::{Batch, Learner};

/// Keeps `in_flight` points pending and tells the oldest, until the learner has `count` results or no more points.
/// Nothing is pending afterwards.
pub(crate) fn run(learner: &mut dyn Learner, count: usize, in_flight: usize, f: &dyn Fn(&[f64]) -> Vec<f64>) {
    let (mut batch, mut pending) = (Batch::new(), VecDeque::new());
    while learner.data().len() < count {
        learner.ask(in_flight.min(count - learner.data().len()) - pending.len(), &mut batch);
        pending.extend(batch.iter().map(<[f64]>::to_vec));
        let Some(point) = pending.pop_front() else { return };
        assert_eq!(learner.ledger().row(&point), None, "{point:?} was asked twice");
        learner.tell(&point, &f(&point)).unwrap();
    }
}
