//! Finds a point among rows that are stored elsewhere.

use hashbrown::HashTable;

/// 32 bits of a point's hash, under which equal points agree, 0 and -0 included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Key(u32);

impl Key {
    #[inline]
    pub fn of(point: &[f64]) -> Self {
        // Midpoints and whole numbers end in long runs of zero bits; folding a wide product spreads the leading ones.
        // The terms are independent, so that their products overlap in the pipeline.
        let (mut sum, mut salt) = (0_u64, 0x243f_6a88_85a3_08d3_u64);
        for input in point {
            sum = sum.wrapping_add(folded_product((input + 0.0).to_bits().rotate_left(32) ^ salt, salt | 1));
            salt = salt.wrapping_add(GOLDEN);
        }
        Self(folded_product(sum, GOLDEN) as u32)
    }

    /// The table takes its bucket from the low bits and a tag from the high ones.
    #[inline]
    fn spread(self) -> u64 {
        u64::from(self.0).wrapping_mul(GOLDEN)
    }
}

/// 2^64 over the golden ratio, made odd.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline]
fn folded_product(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    (product >> 64) as u64 ^ product as u64
}

/// The row of a point: among the known ones, or among the pending.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Known(usize),
    Pending(usize),
}

const PENDING_BIT: u32 = 1 << 31;

impl Place {
    #[inline]
    fn pack(self) -> u32 {
        let (Self::Known(row) | Self::Pending(row)) = self;
        assert!(row < PENDING_BIT as usize, "a learner holds fewer than 2^31 points");
        if matches!(self, Self::Pending(_)) { row as u32 | PENDING_BIT } else { row as u32 }
    }

    #[inline]
    fn unpack(packed: u32) -> Self {
        let row = (packed & !PENDING_BIT) as usize;
        if packed & PENDING_BIT == 0 { Self::Known(row) } else { Self::Pending(row) }
    }
}

/// The known points that wait to enter their table together.
const LATEST: usize = 32;

/// The place of each point. The keys are kept, so that growing a table reads no point.
///
/// The table of known points outgrows the cache. A point that is asked and told does not touch it at once, but with
/// the other latest ones, whose misses then overlap.
#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    pending: HashTable<(Key, u32)>,
    /// The keys of the last known points, apart from their rows so that they are compared side by side.
    latest_keys: Vec<Key>,
    latest_rows: Vec<u32>,
    known: HashTable<(Key, u32)>,
}

impl Index {
    /// The place under `key` that `holds_point` accepts.
    #[inline]
    pub fn find(&self, key: Key, holds_point: impl Fn(Place) -> bool) -> Option<Place> {
        let matches = |&(other, packed): &(Key, u32)| other == key && holds_point(Place::unpack(packed));
        let found = (self.pending.find(key.spread(), matches))
            .or_else(|| self.known.find(key.spread(), matches))
            .copied()
            .or_else(|| {
                let is_there = self.latest_keys.iter().fold(false, |any, &other| any | (other == key));
                let mut latest = self.latest_keys.iter().copied().zip(self.latest_rows.iter().copied());
                is_there.then(|| latest.find(matches))?
            });
        found.map(|(_, packed)| Place::unpack(packed))
    }

    /// Adds a point that is not in the index.
    #[inline]
    pub fn insert(&mut self, key: Key, place: Place) {
        if matches!(place, Place::Pending(_)) {
            return enter(&mut self.pending, (key, place.pack()));
        }
        self.latest_keys.push(key);
        self.latest_rows.push(place.pack());
        if self.latest_keys.len() == LATEST {
            self.latest_keys.drain(..).zip(self.latest_rows.drain(..)).for_each(|entry| enter(&mut self.known, entry));
        }
    }

    /// Moves a pending point to another place, or out of the index.
    #[inline]
    pub fn shift(&mut self, key: Key, from: Place, to: Option<Place>) {
        let from = from.pack();
        let entry = self.pending.find_entry(key.spread(), |&(_, packed)| packed == from);
        entry.expect("every row is indexed").remove();
        if let Some(to) = to {
            self.insert(key, to);
        }
    }
}

#[inline]
fn enter(table: &mut HashTable<(Key, u32)>, entry: (Key, u32)) {
    table.insert_unique(entry.0.spread(), entry, |(key, _)| key.spread());
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn lattices_and_midpoints_get_distinct_keys() {
        for step in [1.0, 1.0 / 64.0, f64::EPSILON] {
            let point = |node: u32| [node % 40, node / 40 % 40, node / 1600].map(|index| f64::from(index) * step - 0.5);
            let keys: HashSet<u32> = (0..64_000).map(|node| Key::of(&point(node)).0).collect();
            let buckets: HashSet<u32> = keys.iter().map(|key| key & 0xffff).collect();
            // Random keys would give 0.5 collisions, and fill 40,850 of the 65,536 buckets.
            assert!(keys.len() > 63_990 && buckets.len() > 40_000, "{step}: {}, {}", keys.len(), buckets.len());
        }
    }
}
