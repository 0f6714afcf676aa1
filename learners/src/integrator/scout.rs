//! Foresees the points that the serial method will ask for.
//!
//! What becomes of an interval depends on its own values alone. So a second copy of the method, with many steps open
//! at once, meets the same intervals as the serial one, only sooner. It supplies points and never results.

use std::cmp::Reverse;

use hashbrown::HashTable;
use sondage_kernels::cquad::{Refinement, Step};

use crate::queue::Queue;
use crate::{Batch, Ledger};

/// One step rarely removes an error of this many tolerances, so the step after it is worth a guess.
const GUESS_RATIO: f64 = 100.0;

/// Its offers depend on the rows of the ledger and on which points are pending, and not on when it was consulted.
#[derive(Clone, Debug)]
pub(super) struct Scout {
    method: Refinement,
    /// It treats the ledger's later rows as unknown, and takes them in one by one when it is next needed.
    rows_seen: usize,
    requests: Vec<Request>,
    free: Vec<u32>,
    opened: u64,
    /// The unknown points of all requests. Two requests may share a point.
    places: HashTable<Place>,
    /// The requests with points on offer: needed points before guesses, then by improvement, then by age.
    offers: Queue<(bool, f64, Reverse<u64>)>,
    /// Requests with all their values.
    ready: Vec<u32>,
    values: Vec<f64>,
}

/// The points of an open step, followed by the guesses at its successor's. Each mask has a bit for each point.
#[derive(Clone, Debug)]
struct Request {
    step: Step,
    points: [f64; Step::MAX_POINTS],
    rows: [u32; Step::MAX_POINTS],
    needed: u64,
    unknown: u64,
    on_offer: u64,
    improvement: f64,
    number: u64,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    x: f64,
    request: u32,
    index: u32,
}

impl Scout {
    pub fn new(method: Refinement) -> Self {
        Self {
            method,
            rows_seen: 0,
            requests: Vec::new(),
            free: Vec::new(),
            opened: 0,
            places: HashTable::new(),
            offers: Queue::default(),
            ready: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Adds free points to `batch`, and makes them pending, until it has `wanted` or there are no more.
    pub fn offer(&mut self, ledger: &mut Ledger, wanted: usize, batch: &mut Batch) {
        self.catch_up(ledger);
        while batch.len() < wanted
            && let Some((id, (is_needed, improvement, _))) = self.offers.top()
        {
            let request = &mut self.requests[id as usize];
            for index in bits(request.on_offer & if is_needed { request.needed } else { !request.needed }) {
                if batch.len() == wanted {
                    break;
                }
                request.on_offer &= !(1 << index);
                let point = [request.points[index]];
                if ledger.reserve(&point, 0) == Ok(true) {
                    // A guess ranks below any needed point of another learner.
                    batch.push(&point, if is_needed { improvement } else { 0.0 });
                }
            }
            rank(&mut self.offers, id, request);
        }
    }

    /// Takes note that `x` is no longer pending.
    pub fn offer_again(&mut self, x: f64) {
        for place in self.places.iter_hash(hash(x)).filter(|place| place.x == x) {
            let request = &mut self.requests[place.request as usize];
            request.on_offer |= 1 << place.index;
            rank(&mut self.offers, place.request, request);
        }
    }

    fn catch_up(&mut self, ledger: &Ledger) {
        if self.opened == 0 {
            self.run(ledger);
        }
        for (row, &x) in ledger.data().points().iter().enumerate().skip(self.rows_seen) {
            self.rows_seen = row + 1;
            while let Ok(entry) = self.places.find_entry(hash(x), |place| place.x == x) {
                let (Place { request: id, index, .. }, _) = entry.remove();
                let request = &mut self.requests[id as usize];
                request.rows[index as usize] = row as u32;
                request.unknown &= !(1 << index);
                if request.needed & (1 << index) != 0 && request.unknown & request.needed == 0 {
                    self.ready.push(id);
                }
            }
            if !self.ready.is_empty() {
                // The table's order must not decide that of the steps.
                self.ready.sort_unstable();
                self.run(ledger);
            }
        }
    }

    /// Completes every step that has its values, and opens every step that is sure to be needed.
    fn run(&mut self, ledger: &Ledger) {
        loop {
            if let Some(id) = self.ready.pop() {
                self.close(id, ledger);
            } else if let Some(step) = self.method.next_step() {
                self.open(step, ledger);
            } else {
                return;
            }
        }
    }

    fn open(&mut self, step: Step, ledger: &Ledger) {
        let (mut points, mut guesses) = ([0.0; Step::MAX_POINTS], [0.0; Step::MAX_POINTS]);
        let count = self.method.points(&step, &mut points).len();
        let ratio = self.method.step_ratio(&step);
        let guesses = if ratio > GUESS_RATIO { self.method.likely_points(&step, &mut guesses) } else { &[] };
        let total = points.len().min(count + guesses.len());
        points[count..total].copy_from_slice(&guesses[..total - count]);

        let id = self.free.pop().unwrap_or(self.requests.len() as u32);
        let (mut rows, mut unknown) = ([0; Step::MAX_POINTS], 0);
        for (index, &x) in points[..total].iter().enumerate() {
            if let Some(row) = ledger.row(&[x]).filter(|&row| row < self.rows_seen) {
                rows[index] = row as u32;
            } else {
                unknown |= 1 << index;
                let place = Place { x, request: id, index: index as u32 };
                self.places.insert_unique(hash(x), place, |place| hash(place.x));
            }
        }
        self.opened += 1;
        let (needed, improvement) = ((1 << count) - 1, ratio / count as f64);
        let request =
            Request { step, points, rows, needed, unknown, on_offer: unknown, improvement, number: self.opened };
        if unknown & needed == 0 {
            self.ready.push(id);
        }
        rank(&mut self.offers, id, &request);
        match self.requests.get_mut(id as usize) {
            Some(slot) => *slot = request,
            None => self.requests.push(request),
        }
    }

    fn close(&mut self, id: u32, ledger: &Ledger) {
        let request = &self.requests[id as usize];
        for x in bits(request.unknown).map(|index| request.points[index]) {
            if let Ok(guess) = self.places.find_entry(hash(x), |place| place.request == id && place.x == x) {
                guess.remove();
            }
        }
        self.values.clear();
        for index in bits(request.needed) {
            self.values.extend_from_slice(ledger.data().value(request.rows[index] as usize));
        }
        self.method.complete(request.step.clone(), &self.values);
        self.offers.remove(id);
        self.free.push(id);
    }
}

/// Gives a request its place among the offers, or none.
fn rank(offers: &mut Queue<(bool, f64, Reverse<u64>)>, id: u32, request: &Request) {
    if request.on_offer == 0 {
        offers.remove(id);
    } else {
        offers.set(id, (request.on_offer & request.needed != 0, request.improvement, Reverse(request.number)));
    }
}

/// The places of the set bits, from the lowest.
fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

/// A hash under which 0 and -0 agree.
fn hash(x: f64) -> u64 {
    let product = u128::from((x + 0.0).to_bits()) * 0x9e37_79b9_7f4a_7c15;
    ((product >> 64) as u64 ^ product as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26)
}
