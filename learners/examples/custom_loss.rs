//! A loss of your own: find where a function crosses zero, and spend little elsewhere.

use std::error::Error;

use sondage_learners::{Batch, Interval, IntervalLoss, Learner, Learner1D, Learner1DOptions};

/// An interval over which the sign changes counts as this many times its width.
struct Crossings(f64);

impl IntervalLoss for Crossings {
    fn loss(&self, interval: &Interval) -> f64 {
        let is_positive = |end| interval.y(end, 0) > Some(0.0);
        interval.width() * if is_positive(0) == is_positive(1) { 1.0 } else { self.0 }
    }

    // Signs do not depend on the range, so a growing range needs no pass over all intervals.
    fn falls_with_range(&self) -> bool {
        true
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut learner = Learner1D::new(0.0..=10.0, Learner1DOptions::default().with_loss(Crossings(1e6)))?;
    let mut batch = Batch::new();
    while learner.loss() > 0.05 {
        learner.ask(1, &mut batch);
        learner.tell(batch.point(0), &[batch.point(0)[0].cos()])?;
    }
    println!("{} points; those within 3e-7 of a zero of the cosine:", learner.data().len());
    for (point, _) in learner.data().iter().filter(|(_, value)| value[0].abs() < 3e-7) {
        println!("{:.7}", point[0]);
    }
    Ok(())
}
