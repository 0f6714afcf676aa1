//! The record of known and pending points that every learner keeps.

use hashbrown::HashTable;

use super::pending::Pending;
use super::row_key::hash;
use super::{Samples, TellError};

/// Known and pending points, with O(1) look-up. It holds the rules that all learners share: points are finite and of
/// the right length, none is both known and pending, and a known point keeps its first value.
#[derive(Clone, Debug)]
pub struct Ledger {
    data: Samples,
    rows: HashTable<u32>,
    pending: Pending,
}

/// A result that was new to the [`Ledger`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// Its row in the data.
    pub row: usize,
    /// The tag that it had while pending, if it was.
    pub tag: Option<u64>,
}

impl Ledger {
    /// An empty ledger with these columns. Panics unless there is at least one input and one output.
    pub fn new(input_names: Vec<String>, output_names: Vec<String>) -> Self {
        let pending = Pending::new(input_names.len());
        Self { data: Samples::new(input_names, output_names), rows: HashTable::new(), pending }
    }

    /// The known points and their values, in the order told.
    #[inline]
    pub fn data(&self) -> &Samples {
        &self.data
    }

    /// The pending points, row after row, in no particular order.
    #[inline]
    pub fn pending_points(&self) -> &[f64] {
        self.pending.points()
    }

    /// The number of pending points.
    #[inline]
    pub fn pending_count(&self) -> usize {
        self.pending.len()
    }

    /// The row of a known point.
    #[inline]
    pub fn row(&self, point: &[f64]) -> Option<usize> {
        self.find(hash(point), point)
    }

    /// The tag of a pending point.
    #[inline]
    pub fn tag(&self, point: &[f64]) -> Option<u64> {
        self.pending.tag(hash(point), point)
    }

    /// Whether the point is known or pending.
    #[inline]
    pub fn is_taken(&self, point: &[f64]) -> bool {
        self.holds(hash(point), point)
    }

    /// Stores a result and ends the point's pending state. Gives `None` if the same result is already stored.
    ///
    /// Errors: see [`TellError`]; nothing changes then.
    #[inline]
    pub fn record(&mut self, point: &[f64], value: &[f64]) -> Result<Option<Entry>, TellError> {
        self.check(point, value.len())?;
        let key = hash(point);
        let tag = self.pending.remove(key, point);
        if tag.is_none()
            && let Some(row) = self.find(key, point)
        {
            let same = self.data.value(row).iter().zip(value).all(|(a, b)| a == b || (a.is_nan() && b.is_nan()));
            return if same { Ok(None) } else { Err(TellError::Conflict { row }) };
        }
        let row = self.rows.len();
        self.data.push(point, value)?;
        let short_row = u32::try_from(row).expect("a learner holds fewer than 2^32 points");
        self.rows.insert_unique(key, short_row, |&row| hash(self.data.point(row as usize)));
        Ok(Some(Entry { row, tag }))
    }

    /// Makes a point pending, with a `tag` by which the learner finds its place again. Gives `false`, and changes
    /// nothing, if the point is already known or pending.
    ///
    /// Errors: the point has the wrong length or is not finite.
    #[inline]
    pub fn reserve(&mut self, point: &[f64], tag: u64) -> Result<bool, TellError> {
        self.check(point, self.data.outputs())?;
        let key = hash(point);
        let free = !self.holds(key, point);
        if free {
            self.pending.insert(key, point, tag);
        }
        Ok(free)
    }

    /// Ends a point's pending state and gives its tag, or `None` if it was not pending.
    #[inline]
    pub fn release(&mut self, point: &[f64]) -> Option<u64> {
        self.pending.remove(hash(point), point)
    }

    /// Forgets all points and keeps the columns.
    pub fn clear(&mut self) {
        self.data.clear();
        self.rows.clear();
        self.pending = Pending::new(self.data.inputs());
    }

    #[inline]
    fn holds(&self, key: u64, point: &[f64]) -> bool {
        self.find(key, point).is_some() || self.pending.tag(key, point).is_some()
    }

    #[inline]
    fn find(&self, key: u64, point: &[f64]) -> Option<usize> {
        self.rows.find(key, |&row| self.data.point(row as usize) == point).map(|&row| row as usize)
    }

    #[inline]
    fn check(&self, point: &[f64], outputs: usize) -> Result<(), TellError> {
        self.data.check_widths(point.len(), outputs)?;
        match point.iter().position(|input| !input.is_finite()) {
            Some(input) => Err(TellError::Invalid { input, found: point[input], expected: "a finite number" }),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ledger() -> Ledger {
        Ledger::new(Samples::numbered("x", 2), Samples::numbered("y", 1))
    }

    #[test]
    fn a_known_point_keeps_its_first_value() {
        let mut ledger = ledger();
        assert_eq!(ledger.record(&[0.0, 1.0], &[f64::NAN]), Ok(Some(Entry { row: 0, tag: None })));
        assert_eq!(ledger.record(&[-0.0, 1.0], &[f64::NAN]), Ok(None));
        assert_eq!(ledger.record(&[0.0, 1.0], &[2.0]), Err(TellError::Conflict { row: 0 }));
        assert_eq!(ledger.reserve(&[0.0, 1.0], 7), Ok(false));
        assert_eq!(ledger.data().non_finite(), 1);
    }

    #[test]
    fn tags_follow_their_points_through_removals() {
        let mut ledger = ledger();
        for tag in 0..100 {
            assert_eq!(ledger.reserve(&[tag as f64, 0.5], tag), Ok(true));
        }
        for tag in (0..100).map(|step| step * 37 % 100) {
            assert_eq!(ledger.release(&[tag as f64, 0.5]), Some(tag));
            assert_eq!(ledger.release(&[tag as f64, 0.5]), None);
        }
        assert!(ledger.pending_points().is_empty());
    }

    #[test]
    fn a_malformed_result_leaves_the_point_pending() {
        let mut ledger = ledger();
        ledger.reserve(&[1.0, 2.0], 0).unwrap();
        assert_eq!(ledger.record(&[1.0, 2.0], &[]), Err(TellError::Outputs { expected: 1, found: 0 }));
        assert!(matches!(ledger.record(&[1.0, f64::INFINITY], &[0.0]), Err(TellError::Invalid { input: 1, .. })));
        assert_eq!(ledger.pending_count(), 1);
    }
}
