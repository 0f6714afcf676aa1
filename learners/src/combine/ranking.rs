//! The child that leads by some measure.

use std::cmp::Reverse;

use crate::Finish;
use crate::queue::Queue;

/// The gravity of a child that has not finished: above that of every reason.
pub(super) const UNFINISHED: u8 = u8::MAX;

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

/// The children by each measure that a balancing learner reports or chooses by.
#[derive(Clone, Debug)]
pub(super) struct Rankings {
    pub choice: Ranking<(f64, Reverse<(u32, u32)>)>,
    pub loss: Ranking<f64>,
    pub expected_loss: Ranking<f64>,
    pub error: Ranking<f64>,
    pub gravity: Ranking<(u8, Reverse<u32>)>,
}

impl Rankings {
    pub fn new(children: usize) -> Self {
        let [loss, expected_loss, error] = [(); 3].map(|()| Ranking::new(children));
        Self { choice: Ranking::new(children), loss, expected_loss, error, gravity: Ranking::new(children) }
    }

    #[inline]
    pub fn touch(&mut self, child: usize) {
        self.choice.touch(child);
        self.gravity.touch(child);
        [&mut self.loss, &mut self.expected_loss, &mut self.error].into_iter().for_each(|by| by.touch(child));
    }
}

/// How badly a child has ended.
pub(super) fn gravity(finish: Option<Finish>) -> u8 {
    match finish {
        Some(Finish::Converged) => 0,
        Some(Finish::Complete) => 1,
        Some(Finish::Budget) => 2,
        Some(Finish::Exhausted) => 3,
        Some(Finish::Roundoff) => 4,
        Some(Finish::Divergent) => 5,
        Some(Finish::Failed(_)) => 6,
        None => UNFINISHED,
    }
}
