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

/// The place of each point. The keys are kept, so that growing the table reads no point.
#[derive(Clone, Debug, Default)]
pub(super) struct Index(HashTable<(Key, u32)>);

impl Index {
    #[inline]
    pub fn find(&self, key: Key, holds_point: impl Fn(Place) -> bool) -> Option<Place> {
        let found = self.0.find(key.spread(), |&(other, packed)| other == key && holds_point(Place::unpack(packed)));
        found.map(|&(_, packed)| Place::unpack(packed))
    }

    #[inline]
    pub fn insert(&mut self, key: Key, place: Place) {
        self.0.insert_unique(key.spread(), (key, place.pack()), |(key, _)| key.spread());
    }

    /// Gives the point at `from` another place, or none.
    #[inline]
    pub fn shift(&mut self, key: Key, from: Place, to: Option<Place>) {
        let from = from.pack();
        let mut entry = self.0.find_entry(key.spread(), |&(_, packed)| packed == from).expect("every row is indexed");
        match to {
            Some(to) => entry.get_mut().1 = to.pack(),
            None => drop(entry.remove()),
        }
    }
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
