//! Inputs at the limits: of precision, of finiteness and of the contract.

use super::*;
use crate::{Batch, Finish, Interval, IntervalLoss, State};

fn widest_gap(points: &[f64]) -> f64 {
    points.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max)
}

#[test]
fn an_axis_of_46_doubles_is_exhausted_without_repeats() {
    for (loss, in_flight) in all_losses().flat_map(|loss| [(loss, 1), (loss, 8)]) {
        for axis in [Axis::linear(1.0, 1.0 + 1e-14), Axis::log(1.0, 1.0 + 1e-14)] {
            let mut learner = sampled(axis, options(loss), 100, in_flight, |x| x);
            assert_eq!((learner.data().len(), learner.finished()), (46, Some(Finish::Exhausted)));
        }
    }
}

#[test]
fn an_infinite_value_stays_out_of_the_scale() {
    for (loss, in_flight) in [(Loss1D::Error, 1), (Loss1D::Error, 8), (Loss1D::ArcLength, 1), (Loss1D::ArcLength, 8)] {
        let f = |x: f64| x.ln() + 3.0 * (-2000.0 * (x - 0.6).powi(2)).exp();
        let near = count_near(&sampled(0.0..=1.0, options(loss), 200, in_flight, f), 0.6, 0.05);
        assert!(near >= 40, "{loss} with {in_flight} pending: {near}");
    }
}

#[test]
fn a_lone_nan_in_a_vector_does_not_hold_up_a_loss_goal() {
    for loss in [Loss1D::Error, Loss1D::ArcLength, Loss1D::CURVATURE] {
        let mut learner = Learner1D::new(-8.0..=8.0, options(loss).with_outputs(2)).unwrap();
        let met = (1..1000).any(|count| {
            run(&mut learner, count, 1, &|x| vec![x[0].sin() / x[0], x[0].cos()]);
            learner.loss() < 0.02
        });
        assert!(met && (loss == Loss1D::Error || learner.data().non_finite() == 1), "{loss}");
    }
}

#[test]
fn the_loss_is_infinite_until_both_bounds_have_returned() {
    let (mut learner, mut batch) = (Learner1D::new(0.0..=10.0, options(Loss1D::ArcLength)).unwrap(), Batch::new());
    learner.ask(200, &mut batch);
    (100..103).for_each(|row| learner.tell(batch.point(row), &[5.0]).unwrap());
    assert_eq!([learner.loss(), learner.estimated_error().unwrap()], [f64::INFINITY; 2]);
    (0..2).for_each(|row| learner.tell(batch.point(row), &[5.0]).unwrap());
    assert!(learner.loss().is_finite() && (learner.expected_loss() * 128.0 - 1.0).abs() < 1e-12);
}

#[test]
fn a_missing_bound_comes_first_and_a_known_point_stays_known() {
    let (mut learner, mut batch) = (Learner1D::new(2.0..=5.0, options(Loss1D::ArcLength)).unwrap(), Batch::new());
    [5.0, 3.5].iter().for_each(|&x| learner.tell(&[x], &[x]).unwrap());
    learner.ask(1, &mut batch);
    assert_eq!(batch.points(), [2.0]);
    learner.ask(2, &mut batch);
    assert_eq!(batch.points(), [2.75, 2.375]);
    learner.tell_pending(&[3.5]).unwrap();
    assert_eq!((learner.data().len(), learner.ledger().pending_count()), (2, 3));
}

#[test]
fn data_from_wider_bounds_steers_nothing_outside() {
    let f = |x: f64| (30.0 * (x - 0.4)).tanh();
    let wide = sampled(0.0..=1.0, options(Loss1D::Error), 100, 1, f);
    let mut narrow = Learner1D::new(0.0..=0.5, options(Loss1D::Error)).unwrap();
    assert_ne!(wide.problem(), narrow.problem());
    narrow.restore(wide.data(), &State::new()).unwrap();
    run(&mut narrow, 200, 1, &|point| vec![f(point[0])]);
    assert!(narrow.data().points()[100..].iter().all(|x| (0.0..=0.5).contains(x)));
}

#[test]
fn the_minimum_spacing_binds_pending_points_too() {
    for (loss, in_flight) in all_losses().flat_map(|loss| [(loss, 1), (loss, 8)]) {
        let learner = sampled(-1.0..=1.0, options(loss).with_min_spacing(1e-6), 200, in_flight, jump);
        assert!(count_near(&learner, 0.3, 1e-6) <= 4);
        assert!(sorted(&learner).windows(2).all(|pair| pair[1] - pair[0] >= 2e-6));
        let mut coarse = sampled(-1.0..=1.0, options(loss).with_min_spacing(0.02), 200, in_flight, jump);
        assert_eq!(coarse.finished(), Some(Finish::Exhausted));
        assert!(widest_gap(&sorted(&coarse)) < 0.08);
    }
}

#[test]
fn the_maximum_spacing_is_met_first() {
    for loss in all_losses() {
        let mut learner = sampled(-1.0..=1.0, options(loss).with_max_spacing(0.01), 100, 1, jump);
        assert_eq!(learner.loss(), f64::INFINITY);
        run(&mut learner, 150, 1, &|point| vec![jump(point[0])]);
        assert!(learner.loss().is_finite() && widest_gap(&sorted(&learner)) <= 0.02);
    }
}

#[test]
fn a_jump_is_located_with_a_small_share_of_the_points() {
    for (count, in_flight, most) in [(200, 1, 30), (200, 8, 40), (1000, 1, 45), (1000, 16, 70)] {
        let learner = sampled(-1.0..=1.0, options(Loss1D::Error), count, in_flight, jump);
        let near = count_near(&learner, 0.3, 1e-3);
        assert!(near <= most && count_near(&learner, 0.3, 1e-5) >= 2, "{near} of {count}, {in_flight} pending");
    }
}

#[test]
fn poles_leave_most_points_to_the_rest() {
    let cases: [fn(f64) -> f64; 6] = [
        |x| 1.0 / (x - 0.3),
        |x| (x - 0.3).powi(-2),
        |x| (x - 0.3).abs().powf(-0.5),
        |x| (8.0 * (x - 0.3)).tan().recip(),
        |x| if x < 0.3 { f64::NAN } else { 1.0 / (x - 0.3) },
        |x| 1.0 / (x - 0.3) + 5.0 * (40.0 * x).sin(),
    ];
    for (case, f) in cases.into_iter().enumerate() {
        for (low, count, in_flight) in [(-1.0, 300, 1), (-1.0, 2000, 1), (-1.0, 2000, 16), (0.3, 2000, 1)] {
            let learner = sampled(low..=1.0, options(Loss1D::Error), count, in_flight, f);
            let near = count_near(&learner, 0.3, 5e-3 * (1.0 - low));
            assert!(near < count / 4 + 20, "case {case} from {low}: {near} of {count}");
        }
    }
}

#[test]
fn the_edge_of_a_nan_region_is_located_and_its_inside_is_spared() {
    for (loss, within) in [(Loss1D::Error, 1e-5), (Loss1D::ArcLength, 1e-3), (Loss1D::CURVATURE, 1e-3)] {
        let learner = sampled(-1.0..=1.0, options(loss), 400, 1, |x| if x < 0.1 { f64::NAN } else { (5.0 * x).sin() });
        let (inside, near) = (learner.data().non_finite(), count_near(&learner, 0.1, within));
        assert!(inside < 100 && near >= 2, "{loss}: {inside} inside, {near} near");
    }
}

#[test]
fn scattered_failures_attract_no_crowd() {
    let fails = |x: f64| (x * 1e6).sin().to_bits().is_multiple_of(19);
    let learner = sampled(0.1..=1.0, options(Loss1D::Error), 2000, 1, |x| if fails(x) { f64::NAN } else { x * x });
    let points = sorted(&learner);
    let crowded = points.windows(2).filter(|pair| pair[1] - pair[0] < 5e-5).count();
    assert!(crowded < 500 && widest_gap(&points) < 0.02, "{crowded}, {}", widest_gap(&points));
}

#[test]
fn zero_losses_and_collinear_starts_still_spread_out() {
    let zero = Learner1DOptions::default().with_loss(|_: &Interval| f64::NAN);
    assert_eq!(widest_gap(&sorted(&sampled(0.0..=1.0, zero, 65, 1, jump))), 1.0 / 64.0);
    let tau = std::f64::consts::TAU;
    let gap = widest_gap(&sorted(&sampled(-tau..=tau, options(Loss1D::Triangle), 1000, 1, f64::sin)));
    assert!(gap < 0.4, "{gap}");
    for loss in all_losses() {
        let step = sampled(-5.0..=5.0, options(loss), 1000, 1, |x| f64::from(x > 0.0));
        let void = sampled(0.0..=1.0, options(loss), 200, 1, |_| f64::NAN);
        assert!(step.data().len() == 1000 && widest_gap(&sorted(&void)) < 0.01, "{loss}");
    }
}

#[test]
fn a_log_axis_is_a_linear_axis_of_the_logarithm() {
    let f = |decade: f64| (decade - 0.7).tanh() + 0.1 * decade.sin();
    let log = sampled(Axis::log(1e-30, 1e10), options(Loss1D::Error), 300, 4, |x| f(x.log10()));
    let linear = sampled(-30.0..=10.0, options(Loss1D::Error), 300, 4, f);
    assert!(sorted(&log).iter().zip(sorted(&linear)).all(|(x, decade)| (x.log10() - decade).abs() < 1e-9));
}

#[test]
fn each_component_has_its_own_unit() {
    let sample = |units: [f64; 2]| {
        let mut learner = Learner1D::new(0.0..=1.0, options(Loss1D::Error).with_outputs(2)).unwrap();
        run(&mut learner, 300, 1, &|x| vec![units[0] * (9.0 * x[0]).sin(), units[1] * (50.0 * (x[0] - 0.3)).tanh()]);
        (sorted(&learner), learner.estimated_error().unwrap())
    };
    let (plain, extreme) = (sample([1.0, 1.0]), sample([1e-300, -1.7e308]));
    assert!(plain.0 == extreme.0 && (plain.1 / extreme.1 - 1.0).abs() < 1e-9);
}

#[test]
fn lazy_ranks_choose_as_a_full_pass_does() {
    struct Eager(Loss1D);
    impl IntervalLoss for Eager {
        fn loss(&self, interval: &Interval) -> f64 {
            self.0.loss(interval)
        }
        fn reach(&self) -> usize {
            self.0.reach()
        }
    }
    for loss in [Loss1D::ArcLength, Loss1D::AbsMinLog, Loss1D::Triangle, Loss1D::CURVATURE] {
        let growing = |options| {
            let calls = std::cell::Cell::new(1.0);
            sampled(0.0..=1.0, options, 400, 5, |x| calls.replace(calls.get() + 1.0) * (7.0 * x).cos())
        };
        assert_eq!(growing(options(loss)).data(), growing(Learner1DOptions::default().with_loss(Eager(loss))).data());
    }
}

#[test]
fn a_large_restore_continues_as_the_original() {
    let mut original = sampled(-1.0..=1.0, options(Loss1D::Error), 20_000, 100, |x| jump(x) / (x + 0.55));
    let mut restored = original.fresh();
    restored.copy_from(&original).unwrap();
    assert_eq!(original.estimated_error(), restored.estimated_error());
    let [mut one, mut other] = [Batch::new(), Batch::new()];
    assert_eq!((original.ask(500, &mut one), one), (restored.ask(500, &mut other), other));
}

#[test]
fn unusable_options_are_refused_by_name() {
    let plain = Learner1DOptions::default;
    for (options, name) in [
        (plain().with_outputs(0), "outputs"),
        (plain().with_min_spacing(f64::NAN), "min_spacing"),
        (plain().with_max_spacing(0.0), "max_spacing"),
        (plain().with_min_spacing(0.1).with_max_spacing(0.15), "max_spacing"),
        (options(Loss1D::Resolution { min_length: 0.5, max_length: 0.1 }), "loss"),
    ] {
        assert_eq!(Learner1D::new(0.0..=1.0, options).unwrap_err().option(), name);
    }
}
