//! The record of known and pending points that every learner keeps.

use super::index::{Index, Key, Place};
use super::{Samples, TellError};

/// Known and pending points, with O(1) look-up. It holds the rules that all learners share: points are finite and of
/// the right length, none is both known and pending, and a known point keeps its first value.
///
/// It holds fewer than 2^31 points.
#[derive(Clone, Debug)]
pub struct Ledger {
    data: Samples,
    pending_points: Vec<f64>,
    pending_marks: Vec<(Key, u64)>,
    index: Index,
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
        let data = Samples::new(input_names, output_names);
        Self { data, pending_points: Vec::new(), pending_marks: Vec::new(), index: Index::default() }
    }

    /// The known points and their values, in the order told.
    #[inline]
    pub fn data(&self) -> &Samples {
        &self.data
    }

    /// The pending points, row after row, in no particular order.
    #[inline]
    pub fn pending_points(&self) -> &[f64] {
        &self.pending_points
    }

    /// The number of pending points.
    #[inline]
    pub fn pending_count(&self) -> usize {
        self.pending_marks.len()
    }

    /// The row of a known point.
    #[inline]
    pub fn row(&self, point: &[f64]) -> Option<usize> {
        if let Place::Known(row) = self.find(Key::of(point), point)? { Some(row) } else { None }
    }

    /// The tag of a pending point.
    #[inline]
    pub fn tag(&self, point: &[f64]) -> Option<u64> {
        if let Place::Pending(row) = self.find(Key::of(point), point)? { Some(self.pending_marks[row].1) } else { None }
    }

    /// Whether the point is known or pending.
    #[inline]
    pub fn is_taken(&self, point: &[f64]) -> bool {
        self.find(Key::of(point), point).is_some()
    }

    /// Stores a result and ends the point's pending state. Gives `None` if the same result is already stored.
    ///
    /// Errors: see [`TellError`]; nothing changes then.
    #[inline]
    pub fn record(&mut self, point: &[f64], value: &[f64]) -> Result<Option<Entry>, TellError> {
        self.check(point, value.len())?;
        let (key, row) = (Key::of(point), self.data.len());
        let tag = match self.find(key, point) {
            Some(Place::Known(row)) => {
                let same = self.data.value(row).iter().zip(value).all(|(a, b)| a == b || (a.is_nan() && b.is_nan()));
                return if same { Ok(None) } else { Err(TellError::Conflict { row }) };
            }
            Some(Place::Pending(pending)) => Some(self.end_pending(pending, Some(Place::Known(row)))),
            None => {
                self.index.insert(key, Place::Known(row));
                None
            }
        };
        self.data.push(point, value)?;
        Ok(Some(Entry { row, tag }))
    }

    /// Makes a point pending, with a `tag` by which the learner finds its place again. Gives `false`, and changes
    /// nothing, if the point is already known or pending.
    ///
    /// Errors: the point has the wrong length or is not finite.
    #[inline]
    pub fn reserve(&mut self, point: &[f64], tag: u64) -> Result<bool, TellError> {
        self.check(point, self.data.outputs())?;
        let free = !self.is_taken(point);
        if free {
            self.reserve_new(point, tag);
        }
        Ok(free)
    }

    /// [`Ledger::reserve`] for a point that is certainly valid and free. Not searching for it saves a cache miss.
    #[inline]
    pub(crate) fn reserve_new(&mut self, point: &[f64], tag: u64) {
        debug_assert!(self.check(point, self.data.outputs()).is_ok() && !self.is_taken(point), "{point:?} is not new");
        let key = Key::of(point);
        self.index.insert(key, Place::Pending(self.pending_marks.len()));
        self.pending_points.extend_from_slice(point);
        self.pending_marks.push((key, tag));
    }

    /// Ends a point's pending state and gives its tag, or `None` if it was not pending.
    #[inline]
    pub fn release(&mut self, point: &[f64]) -> Option<u64> {
        if let Place::Pending(row) = self.find(Key::of(point), point)? {
            Some(self.end_pending(row, None))
        } else {
            None
        }
    }

    /// Forgets all points and keeps the columns.
    pub fn clear(&mut self) {
        self.data.clear();
        self.pending_points.clear();
        self.pending_marks.clear();
        self.index = Index::default();
    }

    /// Moves a pending point to `place`, fills its row with the last one, and gives its tag.
    #[inline]
    fn end_pending(&mut self, row: usize, place: Option<Place>) -> u64 {
        let (key, tag) = self.pending_marks.swap_remove(row);
        self.index.shift(key, Place::Pending(row), place);
        let (last, inputs) = (self.pending_marks.len(), self.data.inputs());
        if let Some(&(moved, _)) = self.pending_marks.get(row) {
            self.index.shift(moved, Place::Pending(last), Some(Place::Pending(row)));
            self.pending_points.copy_within(last * inputs.., row * inputs);
        }
        self.pending_points.truncate(last * inputs);
        tag
    }

    #[inline]
    fn find(&self, key: Key, point: &[f64]) -> Option<Place> {
        self.index.find(key, |place| match place {
            Place::Known(row) => self.data.point(row) == point,
            Place::Pending(row) => &self.pending_points[row * self.data.inputs()..][..self.data.inputs()] == point,
        })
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
