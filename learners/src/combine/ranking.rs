//! The child that leads by some measure.

use crate::queue::Queue;

/// Children by a key, which is read again only for those that have changed, and only when the leader is wanted.
#[derive(Clone, Debug)]
pub(super) struct Ranking<K> {
    queue: Queue<K>,
    stale: Vec<u32>,
    is_stale: Vec<bool>,
}

impl<K: Copy + PartialOrd> Ranking<K> {
    pub fn new(children: usize) -> Self {
        Self { queue: Queue::default(), stale: (0..children as u32).collect(), is_stale: vec![true; children] }
    }

    #[inline]
    pub fn touch(&mut self, child: usize) {
        if !std::mem::replace(&mut self.is_stale[child], true) {
            self.stale.push(child as u32);
        }
    }

    /// Leaves a child out until it is touched.
    pub fn set_aside(&mut self, child: usize) {
        self.queue.remove(child as u32);
    }

    /// The child of the largest key, among those that have one.
    pub fn leader(&mut self, mut key: impl FnMut(usize) -> Option<K>) -> Option<(usize, K)> {
        while let Some(child) = self.stale.pop() {
            self.is_stale[child as usize] = false;
            match key(child as usize) {
                Some(key) => self.queue.set(child, key),
                None => self.queue.remove(child),
            }
        }
        self.queue.top().map(|(child, key)| (child as usize, key))
    }
}
