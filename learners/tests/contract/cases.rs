//! Hard cases that involve more than one kind of learner.

use sondage_learners::*;

use crate::subjects::{self, Boxed};
use crate::{ask, run};

#[test]
fn balanced_integrators_converge_and_a_finished_one_gets_no_more_points() {
    let integrator = || IntegratorLearner::new(0.0, 1.0, IntegratorOptions::default().with_rel_tol(1e-8)).unwrap();
    for (strategy, in_flight) in subjects::strategies().flat_map(|way| [(way, 1), (way, 8)]) {
        let mut learner = BalancingLearner::new(vec![integrator(), integrator()]).unwrap().with_strategy(strategy);
        run(&mut learner, 10_000, in_flight, &|point| vec![[point[0].sqrt(), point[0].exp()][point[1] as usize]]);
        assert_eq!(learner.finished(), Some(Finish::Converged));
        let [root, exponential] = learner.children() else { unreachable!() };
        assert!(
            (root.integral()[0] - 2.0 / 3.0).abs() < 1e-8 && (exponential.integral()[0] - 1_f64.exp_m1()).abs() < 1e-8
        );
        let mut alone = integrator();
        run(&mut alone, 10_000, 1, &|point| vec![point[0].exp()]);
        assert!(exponential.data().len() <= alone.data().len() + in_flight);
    }
}

#[test]
fn a_second_value_is_reported_and_the_first_is_kept() {
    for subject in [subjects::plain(), subjects::wrapped()].concat() {
        let mut learner = subject.make();
        let (batch, outputs) = (ask(&mut learner, 1), learner.data().outputs());
        learner.tell(batch.point(0), &vec![1.0; outputs]).unwrap();
        assert_eq!(learner.tell(batch.point(0), &vec![2.0; outputs]), Err(TellError::Conflict { row: 0 }));
        assert_eq!(learner.data().values(), vec![1.0; outputs], "{}", subject.name);
    }
}

#[test]
fn a_result_outside_the_domain_is_stored_and_steers_nothing() {
    for subject in subjects::samplers() {
        let (mut plain, mut learner) = (subject.make(), subject.make());
        let (inputs, outputs) = (learner.data().inputs(), learner.data().outputs());
        learner.tell(&vec![3.0; inputs], &vec![1e9; outputs]).unwrap();
        learner.tell_pending(&vec![-3.0; inputs]).unwrap();
        run(&mut plain, 60, 4, &*subject.f);
        run(&mut learner, 61, 4, &*subject.f);
        assert_eq!(&learner.data().points()[inputs..], plain.data().points(), "{}", subject.name);
    }
}

#[test]
fn children_of_different_kinds_share_a_run_and_one_save() {
    let make = || {
        let children: Vec<Boxed> = vec![
            Box::new(IntegratorLearner::new(0.0, 1.0, IntegratorOptions::default()).unwrap()),
            Box::new(Learner1D::new(0.0..=1.0, Learner1DOptions::default().with_min_spacing(0.01)).unwrap()),
            Box::new(SequenceLearner::indices(40, 1).unwrap()),
            Box::new(AverageLearner::new(AverageOptions::default().with_abs_tol(0.1)).unwrap()),
        ];
        BalancingLearner::new(children).unwrap()
    };
    let f = |point: &[f64]| vec![(5.0 * point[0]).cos()];
    let (mut first, mut second) = (make(), make());
    run(&mut first, 90, 8, &f);
    second.restore(first.data(), &first.state()).unwrap();
    run(&mut second, 10_000, 8, &f);
    let ends: Vec<_> = (0..4).map(|child| second.query(child, |child| child.finished().unwrap())).collect();
    assert_eq!(ends, [Finish::Converged, Finish::Exhausted, Finish::Complete, Finish::Converged]);
    assert_eq!(second.finished(), Some(Finish::Exhausted));
}
