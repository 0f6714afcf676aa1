mod battery;
mod driving;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::{IntegratorLearner, IntegratorOptions};
use crate::{Batch, Finish, Learner, Supply};

fn relative(rel_tol: f64) -> IntegratorOptions {
    IntegratorOptions::default().with_rel_tol(rel_tol)
}

fn shuffle<T>(items: &mut [T], rng: &mut Xoshiro256PlusPlus) {
    (1..items.len()).rev().for_each(|last| items.swap(last, rng.next_u32() as usize % (last + 1)));
}

/// Asks for `size` points and tells them in a random order, to the end. Gives the ending and the number of rounds.
fn run(learner: &mut IntegratorLearner, size: usize, integrand: &dyn Fn(f64) -> f64) -> (Finish, usize) {
    let (mut batch, mut rng, mut rounds) = (Batch::new(), Xoshiro256PlusPlus::seed_from_u64(size as u64), 0);
    loop {
        if let Supply::Finished(finish) = learner.ask(size, &mut batch) {
            return (finish, rounds);
        }
        assert!(!batch.is_empty(), "nothing is pending, so there is nothing to wait for");
        let (mut points, known) = (batch.points().to_vec(), learner.data().len());
        shuffle(&mut points, &mut rng);
        points.iter().for_each(|&x| learner.tell(&[x], &[integrand(x)]).unwrap());
        assert_eq!(learner.data().len(), known + points.len(), "every point is new");
        rounds += 1;
    }
}
