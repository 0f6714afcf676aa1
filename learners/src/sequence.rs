//! A fixed list of points.

use crate::average::{FreeIndices, whole_number};
use crate::combine::digest;
use crate::contract::check_outputs;
use crate::{Batch, Finish, Learner, Ledger, OptionError, Samples, Supply, TellError};

/// As many as a ledger holds.
const MAX_ITEMS: usize = 1 << 31;

/// Evaluates each item of a list once, in order. A point is the item's columns and then its index, so equal items stay
/// distinct. A result for any other point is stored, and does not count towards the list.
///
/// ```
/// use sondage_learners::{Batch, Learner, SequenceLearner};
///
/// let mut learner = SequenceLearner::new(vec!["mass".into()], vec![3.0, 1.0, 3.0], 1)?;
/// let mut batch = Batch::new();
/// learner.ask(10, &mut batch);
/// for point in batch.iter().rev() {
///     learner.tell(point, &[2.0 * point[0]])?;
/// }
/// assert_eq!(learner.results(), Some(vec![6.0, 2.0, 6.0]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SequenceLearner {
    ledger: Ledger,
    items: Vec<f64>,
    count: usize,
    free: FreeIndices,
    /// The items that are known, and those that are pending.
    done: usize,
    pending: usize,
    point: Vec<f64>,
}

impl SequenceLearner {
    /// A learner of `items`, which holds rows of one number for each name, with `outputs` components in a value.
    ///
    /// Errors: there is no name or no output, the rows are not whole, or a number is not finite.
    pub fn new(item_names: Vec<String>, items: Vec<f64>, outputs: usize) -> Result<Self, OptionError> {
        let columns = item_names.len();
        let problem = if columns == 0 {
            "found no column; use `SequenceLearner::indices` for items without numbers".to_owned()
        } else if !items.len().is_multiple_of(columns) {
            format!("{} numbers do not make whole rows of {columns}", items.len())
        } else if let Some(place) = items.iter().position(|number| !number.is_finite()) {
            let (row, name) = (place / columns, &item_names[place % columns]);
            format!("`{name}` is {} in row {row} (from 0), expected a finite number", items[place])
        } else {
            return Self::build(item_names, items.len() / columns, items, outputs);
        };
        Err(OptionError::new("items", problem))
    }

    /// A learner of the indices from 0 to `count - 1`, for items of any type that the caller keeps.
    ///
    /// Errors: there is no output, or there are too many items.
    pub fn indices(count: usize, outputs: usize) -> Result<Self, OptionError> {
        Self::build(Vec::new(), count, Vec::new(), outputs)
    }

    fn build(mut names: Vec<String>, count: usize, items: Vec<f64>, outputs: usize) -> Result<Self, OptionError> {
        check_outputs("outputs", outputs)?;
        if count >= MAX_ITEMS {
            return Err(OptionError::new("items", format!("found {count} items, expected fewer than 2^31")));
        }
        names.push("index".to_owned());
        let ledger = Ledger::new(names, Samples::numbered("y", outputs));
        Ok(Self { ledger, items, count, free: FreeIndices::new(0), done: 0, pending: 0, point: Vec::new() })
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether the list has no item.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The value of an item, if it is known.
    pub fn value(&self, index: usize) -> Option<&[f64]> {
        let point = [self.item(index)?, &[index as f64]].concat();
        Some(self.data().value(self.ledger.row(&point)?))
    }

    /// All values in the order of the list, row after row, once all are known.
    pub fn results(&self) -> Option<Vec<f64>> {
        let values = (self.done == self.count).then(|| (0..self.count).filter_map(|index| self.value(index)))?;
        Some(values.flatten().copied().collect())
    }

    fn item(&self, index: usize) -> Option<&[f64]> {
        let columns = self.data().inputs() - 1;
        (index < self.count).then(|| &self.items[index * columns..][..columns])
    }

    /// The index of a point of the list, and `None` for any other point, of any length.
    fn index(&self, point: &[f64]) -> Result<Option<usize>, TellError> {
        let columns = self.data().inputs() - 1;
        if point.len() != columns + 1 {
            return Ok(None);
        }
        let index = whole_number(point, columns)? as usize;
        Ok((self.item(index) == Some(&point[..columns])).then_some(index))
    }

    fn share(&self, items: usize) -> f64 {
        items as f64 / self.count.max(1) as f64
    }
}

impl Learner for SequenceLearner {
    fn kind(&self) -> &'static str {
        "sequence"
    }

    fn problem(&self) -> String {
        let digest = digest(self.items.iter().flat_map(|number| (number + 0.0).to_le_bytes()));
        let (columns, outputs) = (self.data().inputs() - 1, self.data().outputs());
        format!("a table of {} rows and {columns} columns with the checksum {digest}; outputs {outputs}", self.count)
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        batch.clear();
        if self.done == self.count {
            return Supply::Finished(Finish::Complete);
        }
        let columns = self.data().inputs() - 1;
        while batch.len() < wanted {
            if self.done + self.pending == self.count {
                return Supply::Waiting;
            }
            let index = self.free.take() as usize;
            self.point.clear();
            self.point.extend_from_slice(&self.items[index * columns..][..columns]);
            self.point.push(index as f64);
            self.ledger.reserve_new(&self.point, 0);
            self.pending += 1;
            batch.push(&self.point, self.share(1));
        }
        Supply::Full
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        if let (Some(index), Some(entry)) = (self.index(point)?, self.ledger.record(point, value)?) {
            self.free.claim(index as u64);
            self.done += 1;
            self.pending -= usize::from(entry.tag.is_some());
        }
        Ok(())
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        if let (Some(index), true) = (self.index(point)?, self.ledger.reserve(point, 0)?) {
            self.free.claim(index as u64);
            self.pending += 1;
        }
        Ok(())
    }

    fn cancel(&mut self, point: &[f64]) {
        if self.ledger.release(point).is_some()
            && let Ok(Some(index)) = self.index(point)
        {
            self.pending -= 1;
            self.free.put_back(index as u64);
        }
    }

    fn loss(&mut self) -> f64 {
        self.share(self.count - self.done)
    }

    fn expected_loss(&mut self) -> f64 {
        self.share(self.count - self.done - self.pending)
    }

    fn clear(&mut self) {
        self.ledger.clear();
        (self.free, self.done, self.pending) = (FreeIndices::new(0), 0, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_free_items_come_first_and_strangers_do_not_count() {
        let mut learner = SequenceLearner::new(vec!["a".into()], vec![7.0, 7.0, 8.0, 9.0], 1).unwrap();
        let mut batch = Batch::new();
        learner.tell(&[7.0, 1.0], &[1.0]).unwrap();
        learner.tell(&[5.0, 0.0], &[f64::NAN]).unwrap();
        assert_eq!(learner.ask(5, &mut batch), Supply::Waiting);
        assert_eq!(batch.points(), [7.0, 0.0, 8.0, 2.0, 9.0, 3.0]);
        assert_eq!((learner.loss(), learner.expected_loss(), learner.results()), (0.75, 0.0, None));
        learner.remove_unfinished();
        crate::testing::run(&mut learner, 10, 2, &|point| vec![point[1]]);
        assert_eq!((learner.results(), learner.finished()), (Some(vec![0.0, 1.0, 2.0, 3.0]), Some(Finish::Complete)));
    }

    #[test]
    fn bad_lists_and_indices_are_refused() {
        let error = SequenceLearner::new(vec!["a".into(), "b".into()], vec![0.0, 1.0, 2.0, f64::NAN], 1).unwrap_err();
        assert!(error.to_string().contains("`b` is NaN in row 1"));
        let mut learner = SequenceLearner::indices(3, 1).unwrap();
        assert!(matches!(learner.tell(&[0.5], &[0.0]), Err(TellError::Invalid { input: 0, .. })));
        assert_eq!(SequenceLearner::indices(0, 1).unwrap().finished(), Some(Finish::Complete));
    }
}
