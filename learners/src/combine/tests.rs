use super::*;
use crate::testing::run;
use crate::{
    AverageLearner, AverageOptions, Batch, Finish, Interpolant, Interpolation, Learner, Learner1D, Learner1DOptions,
    Loss1D, OptionError, RestoreError, SequenceLearner, State, Supply, TellError,
};

fn line(loss: Loss1D) -> Learner1D {
    Learner1D::new(-1.0..=1.0, Learner1DOptions::default().with_loss(loss)).unwrap()
}

fn lines(loss: Loss1D, count: usize) -> BalancingLearner<Learner1D> {
    BalancingLearner::new(vec![line(loss); count]).unwrap()
}

fn strategies() -> impl Iterator<Item = BalancingStrategy> {
    BalancingStrategy::NAMES.iter().map(|name| name.parse().unwrap())
}

fn counts<L: Learner>(learner: &BalancingLearner<L>) -> Vec<usize> {
    learner.children().iter().map(|child| child.data().len() + child.ledger().pending_count()).collect()
}

#[test]
fn an_empty_save_loads_and_runs() {
    let mut learner = lines(Loss1D::Error, 2);
    learner.copy_from(&lines(Loss1D::Error, 2)).unwrap();
    run(&mut learner, 10, 1, &|point| vec![point[0]]);
    assert_eq!(counts(&learner), [5, 5]);
}

#[test]
fn an_absolute_floor_frees_a_child_of_zero_mean() {
    for in_flight in [1, 8] {
        let child = AverageLearner::new(AverageOptions::default().with_rel_tol(0.01).with_abs_tol(1e-12)).unwrap();
        let mut learner = BalancingLearner::new(vec![child; 2]).unwrap();
        let f =
            |point: &[f64]| [1.0 + point[0].powi(2).sin(), 1e-30 * (point[0].powi(2) + 1.0).sin()][point[1] as usize];
        run(&mut learner, 2000, in_flight, &|point| vec![f(point)]);
        assert!(counts(&learner)[1] < 200 && learner.data().len() == 2000);
    }
}

#[test]
fn the_losses_are_always_those_of_the_worst_child() {
    let mut learner = lines(Loss1D::ArcLength, 3);
    run(&mut learner, 15, 1, &|point| vec![point[0].powi(2 + point[1] as i32)]);
    for wanted in [0, 20, 1] {
        learner.ask(wanted, &mut Batch::new());
        let mut worst =
            |of: fn(&mut Learner1D) -> f64| (0..3).map(|child| learner.query(child, of)).fold(0.0, f64::max);
        let worst = [worst(Learner1D::loss), worst(Learner1D::expected_loss)];
        assert_eq!([learner.loss(), learner.expected_loss()], worst);
    }
}

#[test]
fn a_batch_is_spread_and_no_child_starves() {
    for (strategy, loss) in strategies().flat_map(|s| [(s, Loss1D::Error), (s, Loss1D::ArcLength)]) {
        let mut six = lines(loss, 6).with_strategy(strategy);
        six.ask(12, &mut Batch::new());
        assert_eq!(counts(&six), [2; 6]);
        for in_flight in [1, 8] {
            let mut two = lines(loss, 2).with_strategy(strategy);
            let f = |point: &[f64]| [(point[0] - 0.3).signum(), (3.0 * point[0]).sin()][point[1] as usize];
            run(&mut two, 600, in_flight, &|point| vec![f(point)]);
            assert!(counts(&two).iter().all(|&count| count >= 100), "{strategy}, {loss}: {:?}", counts(&two));
        }
    }
}

#[test]
fn strategies_switch_during_a_run_and_the_cycle_is_saved() {
    let (mut learner, mut batch) = (lines(Loss1D::Error, 3), Batch::new());
    let f = |point: &[f64]| vec![(point[0] * 4.0 * point[1]).sin()];
    run(&mut learner, 300, 4, &f);
    assert!(counts(&learner).is_sorted() && counts(&learner)[0] < 70);
    learner.set_strategy(BalancingStrategy::Points);
    run(&mut learner, 900, 4, &f);
    assert_eq!(counts(&learner), [300; 3]);
    learner.set_strategy(BalancingStrategy::Cycle);
    run(&mut learner, 904, 1, &f);
    learner.peek(7, &mut batch);
    let mut restored = learner.fresh();
    restored.copy_from(&learner).unwrap();
    for learner in [&mut learner, &mut restored] {
        learner.ask(4, &mut batch);
        assert!(batch.iter().map(|point| point[1]).eq([1.0, 2.0, 0.0, 1.0]));
    }
}

#[test]
fn waiting_and_finished_children_are_passed_over_and_the_gravest_reason_is_given() {
    for strategy in strategies() {
        let coarse = Learner1D::new(0.0..=1.0, Learner1DOptions::default().with_min_spacing(0.25)).unwrap();
        let [empty, short] = [0, 2].map(|count| Box::new(SequenceLearner::indices(count, 1).unwrap()));
        let children: Vec<Box<dyn Learner + Send>> = vec![empty, short, Box::new(coarse)];
        let (mut learner, mut batch) = (BalancingLearner::new(children).unwrap().with_strategy(strategy), Batch::new());
        assert_eq!((learner.ask(100, &mut batch), &counts(&learner)[..2]), (Supply::Waiting, &[0, 2][..]));
        batch.iter().for_each(|point| learner.tell(point, &[0.0]).unwrap());
        assert_eq!(learner.ask(1, &mut batch), Supply::Finished(Finish::Exhausted));
    }
}

#[test]
fn a_product_labels_its_children_and_refuses_strangers() {
    let product = |b: Vec<f64>| {
        BalancingLearner::from_product(&[("a", vec![1.0, 2.0]), ("b", b)], |_| {
            Ok::<_, OptionError>(line(Loss1D::Error))
        })
    };
    let mut learner = product(vec![5.0, 6.0, 7.0]).unwrap();
    assert_eq!(learner.data().input_names(), ["x", "a", "b"]);
    assert_eq!((learner.labels(1), learner.child_index(&[2.0, 5.0])), (&[1.0, 6.0][..], Some(3)));
    run(&mut learner, 600, 8, &|point| vec![point[1] * point[0] + point[2]]);
    let value = learner.query(5, |child| child.interpolate(&[0.25], Interpolation::Linear)).unwrap();
    assert!((value[0] - 7.5).abs() < 1e-14 && learner.estimated_error().unwrap() < 1e-4);
    assert!(matches!(learner.tell(&[0.0, 1.0, 8.0], &[0.0]), Err(TellError::Invalid { input: 2, .. })));
    assert_ne!(learner.problem(), product(vec![5.0, 6.0, 8.0]).unwrap().problem());
    assert!([vec![], vec![5.0, 5.0], vec![f64::NAN]].into_iter().all(|b| product(b).is_err()));
}

#[test]
fn extras_do_not_steer_and_survive_a_save() {
    let (mut plain, mut saver) = (line(Loss1D::Error), DataSaver::new(line(Loss1D::Error), vec!["extra".into()]));
    run(&mut plain, 50, 3, &|point| vec![point[0].exp()]);
    run(&mut saver, 50, 3, &|point| vec![point[0].exp(), (1e3 * point[0]).tan()]);
    assert_eq!(saver.inner().data(), plain.data());
    let texts: [&[u8]; 3] = [b"", b"8 bytes\0", b"a little longer than that"];
    (0..3).for_each(|i| saver.tell_with(&[0.1 * i as f64], &[1.0, 2.0], texts[i]).unwrap());
    assert_eq!(saver.tell_with(&[0.1], &[1.0, 2.0], b"other"), Err(TellError::Conflict { row: 51 }));
    assert_eq!(saver.tell(&[0.1], &[1.0, 3.0]), Err(TellError::Conflict { row: 51 }));

    let mut restored = saver.fresh();
    restored.copy_from(&saver).unwrap();
    assert!(
        restored.data() == saver.data() && (0..3).all(|i| restored.attachment(&[0.1 * i as f64]) == Some(texts[i]))
    );
    let mut state: State = saver.state();
    state.set_integers("attachments/lengths", [0, 8, u64::MAX]);
    assert!(matches!(restored.restore(saver.data(), &state), Err(RestoreError::State { .. })));
}
