//! The priority queue behind every "which is worst" choice.

use std::hint::select_unpredictable;

use crate::contract::make_room;

/// A max-heap of small integer ids whose keys can be changed or removed in O(log n).
///
/// Keys are never NaN. A key that must break ties carries its tie-break, as a tuple does.
#[derive(Clone, Debug)]
pub(crate) struct Queue<K> {
    heap: Vec<(K, u32)>,
    places: Vec<u32>,
}

const ABSENT: u32 = u32::MAX;
/// Four children halve the depth of a binary heap, and lie side by side in memory.
const CHILDREN: usize = 4;

impl<K> Default for Queue<K> {
    fn default() -> Self {
        Self { heap: Vec::new(), places: Vec::new() }
    }
}

impl<K: Copy + PartialOrd> Queue<K> {
    /// The id with the largest key, and that key.
    #[inline]
    pub fn top(&self) -> Option<(u32, K)> {
        self.heap.first().map(|&(key, id)| (id, key))
    }

    /// Adds `id`, or changes its key.
    #[inline]
    pub fn set(&mut self, id: u32, key: K) {
        if id as usize >= self.places.len() {
            let more = id as usize + 1 - self.places.len();
            make_room(&mut self.places, more);
            self.places.resize(id as usize + 1, ABSENT);
        }
        match self.places[id as usize] {
            ABSENT => {
                make_room(&mut self.heap, 1);
                self.heap.push((key, id));
                self.sift_up(self.heap.len() - 1, (key, id));
            }
            place => self.replace(place as usize, (key, id)),
        }
    }

    /// Removes `id`, if it is there.
    #[inline]
    pub fn remove(&mut self, id: u32) {
        let Some(place) = self.places.get_mut(id as usize).filter(|place| **place != ABSENT) else { return };
        let place = std::mem::replace(place, ABSENT) as usize;
        let last = self.heap.pop().expect("an id with a place is in the heap");
        if place < self.heap.len() {
            self.replace(place, last);
        }
    }

    #[inline]
    fn replace(&mut self, place: usize, entry: (K, u32)) {
        if entry.0 > self.heap[place].0 { self.sift_up(place, entry) } else { self.sift_down(place, entry) }
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, entry: (K, u32)) {
        while place > 0 && entry.0 > self.heap[(place - 1) / CHILDREN].0 {
            let parent = (place - 1) / CHILDREN;
            self.put(place, self.heap[parent]);
            place = parent;
        }
        self.put(place, entry);
    }

    #[inline]
    fn sift_down(&mut self, mut place: usize, entry: (K, u32)) {
        loop {
            let first = CHILDREN * place + 1;
            match self.largest_child(first) {
                Some(best) if self.heap[best].0 > entry.0 => {
                    self.put(place, self.heap[best]);
                    place = best;
                }
                _ => return self.put(place, entry),
            }
        }
    }

    /// The place of the largest of the children that begin at `first`. Which one that is cannot be predicted.
    #[inline]
    fn largest_child(&self, first: usize) -> Option<usize> {
        let larger = |a: (K, usize), b: (K, usize)| select_unpredictable(b.0 > a.0, b, a);
        let children = self.heap.get(first..)?;
        let child = |number: usize| (children[number].0, first + number);
        if children.len() >= CHILDREN {
            Some(larger(larger(child(0), child(1)), larger(child(2), child(3))).1)
        } else {
            (0..children.len()).map(child).reduce(larger).map(|(_, place)| place)
        }
    }

    #[inline]
    fn put(&mut self, place: usize, entry: (K, u32)) {
        self.heap[place] = entry;
        self.places[entry.1 as usize] = place as u32;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn the_top_is_the_largest_key_through_changes_and_removals() {
        let (mut queue, mut plain) = (Queue::default(), BTreeMap::new());
        for step in 0..5000_u32 {
            let (id, key) = (step * 7919 % 61, step * 104_729 % 1009);
            if key % 3 == 0 {
                queue.remove(id);
                plain.remove(&id);
            } else {
                queue.set(id, (key, id));
                plain.insert(id, (key, id));
            }
            assert_eq!(queue.top(), plain.values().max().map(|&key| (key.1, key)));
        }
    }
}
