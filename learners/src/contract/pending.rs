//! The points that are handed out and have no value yet.

use hashbrown::HashTable;

use super::row_key::hash;

/// A set of points in flat rows, each with a tag. All operations cost O(1).
#[derive(Clone, Debug)]
pub(super) struct Pending {
    inputs: usize,
    points: Vec<f64>,
    tags: Vec<u64>,
    rows: HashTable<u32>,
}

impl Pending {
    pub fn new(inputs: usize) -> Self {
        Self { inputs, points: Vec::new(), tags: Vec::new(), rows: HashTable::new() }
    }

    #[inline]
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.tags.len()
    }

    #[inline]
    pub fn tag(&self, key: u64, point: &[f64]) -> Option<u64> {
        let row = self.rows.find(key, |&row| row_of(&self.points, self.inputs, row) == point)?;
        Some(self.tags[*row as usize])
    }

    /// Adds a point that is not in the set.
    #[inline]
    pub fn insert(&mut self, key: u64, point: &[f64], tag: u64) {
        let row = self.tags.len() as u32;
        self.points.extend_from_slice(point);
        self.tags.push(tag);
        self.rows.insert_unique(key, row, |&row| hash(row_of(&self.points, self.inputs, row)));
    }

    /// Removes a point, and moves the last row into its place.
    #[inline]
    pub fn remove(&mut self, key: u64, point: &[f64]) -> Option<u64> {
        let (freed, _) =
            self.rows.find_entry(key, |&row| row_of(&self.points, self.inputs, row) == point).ok()?.remove();
        let last = self.tags.len() as u32 - 1;
        let last_start = last as usize * self.inputs;
        if freed != last {
            let moved = self.rows.find_mut(hash(&self.points[last_start..]), |&row| row == last);
            *moved.expect("every row is in the table") = freed;
            self.points.copy_within(last_start.., freed as usize * self.inputs);
        }
        self.points.truncate(last_start);
        Some(self.tags.swap_remove(freed as usize))
    }
}

#[inline]
fn row_of(points: &[f64], inputs: usize, row: u32) -> &[f64] {
    &points[row as usize * inputs..][..inputs]
}
