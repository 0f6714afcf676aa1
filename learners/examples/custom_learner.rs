//! A learner of your own: it brackets the zero of a rising function, with any number of points at a time.
//!
//! The `Ledger` keeps the rules that all learners share. With the required methods alone, a learner can be run on
//! threads or MPI, balanced and saved.

use std::error::Error;

use sondage_learners::{Batch, Finish, Learner, Ledger, Supply, TellError};

const TOLERANCE: f64 = 1e-9;
const BOUNDS: [f64; 2] = [0.0, 2.0];

struct Bracket {
    ledger: Ledger,
    ends: [f64; 2],
}

impl Bracket {
    /// The widest stretch of the bracket that has no known or pending point inside.
    fn widest_gap(&self) -> [f64; 2] {
        let [low, high] = self.ends;
        // The only known points inside are those whose evaluation failed.
        let taken = self.ledger.pending_points().iter().chain(self.data().points()).copied();
        let mut points: Vec<f64> = taken.filter(|&x| low < x && x < high).chain(self.ends).collect();
        points.sort_by(f64::total_cmp);
        let widest = points.windows(2).max_by(|one, other| (one[1] - one[0]).total_cmp(&(other[1] - other[0])));
        widest.map_or(self.ends, |gap| [gap[0], gap[1]])
    }
}

impl Learner for Bracket {
    fn kind(&self) -> &'static str {
        "bracket"
    }

    fn problem(&self) -> String {
        format!("a zero in {BOUNDS:?}")
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        batch.clear();
        if self.loss() <= TOLERANCE {
            return Supply::Finished(Finish::Converged);
        }
        while batch.len() < wanted {
            let [low, high] = self.widest_gap();
            let middle = [low.midpoint(high)];
            if self.ledger.reserve(&middle, 0) != Ok(true) {
                return Supply::Waiting;
            }
            batch.push(&middle, 0.5 * (high - low));
        }
        Supply::Full
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        let is_new = self.ledger.record(point, value)?.is_some();
        if is_new && (self.ends[0]..=self.ends[1]).contains(&point[0]) && !value[0].is_nan() {
            self.ends[usize::from(value[0] > 0.0)] = point[0];
        }
        Ok(())
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        self.ledger.reserve(point, 0).map(drop)
    }

    fn cancel(&mut self, point: &[f64]) {
        self.ledger.release(point);
    }

    fn loss(&mut self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    fn expected_loss(&mut self) -> f64 {
        let [low, high] = self.widest_gap();
        high - low
    }

    fn clear(&mut self) {
        self.ledger.clear();
        self.ends = BOUNDS;
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut learner = Bracket { ledger: Ledger::new(vec!["x".into()], vec!["y".into()]), ends: BOUNDS };
    let mut batch = Batch::new();
    while learner.ask(3, &mut batch) == Supply::Full {
        for point in batch.iter() {
            learner.tell(point, &[point[0] * point[0] - 2.0])?;
        }
    }
    println!("the root of 2 is in {:?}, after {} points", learner.ends, learner.data().len());
    Ok(())
}
