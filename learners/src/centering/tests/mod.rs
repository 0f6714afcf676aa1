mod accuracy;
mod contract;
mod endings;
mod method;
mod regions;

use crate::{Batch, CenteringLearner, CenteringOptions, Finish, HitSchedule, Learner, Supply, VolumeMethod};

type Oracle<'a> = &'a dyn Fn(&[f64]) -> bool;

fn calls(budget: usize) -> CenteringOptions {
    CenteringOptions::default().with_max_evals(budget)
}

fn classic(budget: usize) -> CenteringOptions {
    calls(budget).with_volume(VolumeMethod::Classic)
}

/// An adaptive schedule whose tests pass early.
fn loose_schedule() -> HitSchedule {
    let schedule = HitSchedule::default().with_fixed(false).with_probabilities(vec![0.4, 0.3, 0.2]);
    schedule.with_radius_deviation(0.05).with_hit_rate_deviation(0.05).with_hull_deviation(0.05)
}

fn unit_ball(x: &[f64]) -> bool {
    super::norm_sq(x) <= 1.0
}

/// Evaluates points in the order asked, until the learner knows `most` or has finished.
fn drive_to(learner: &mut CenteringLearner, oracle: Oracle, most: usize) -> Option<Finish> {
    let mut batch = Batch::new();
    while learner.data().len() < most {
        if let Supply::Finished(finish) = learner.ask((most - learner.data().len()).min(64), &mut batch) {
            return Some(finish);
        }
        assert!(!batch.is_empty(), "it waits although nothing is pending");
        batch.iter().for_each(|point| learner.tell(point, &[f64::from(oracle(point))]).unwrap());
    }
    None
}

fn drive(learner: &mut CenteringLearner, oracle: Oracle) -> Finish {
    drive_to(learner, oracle, usize::MAX).unwrap()
}

fn solve(start: &[f64], options: CenteringOptions, oracle: Oracle) -> (CenteringLearner, Finish) {
    let mut learner = CenteringLearner::new(start, options).unwrap();
    let finish = drive(&mut learner, oracle);
    assert!(learner.data().len() <= learner.budget());
    (learner, finish)
}
