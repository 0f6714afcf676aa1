//! What a sample must not depend on, and how it spreads.

use proptest::prelude::*;
use sondage_learners::*;

use crate::subjects::{self, Boxed, Family, Subject};
use crate::{ask, check, close, run, shuffled, stir};

fn trained(subject: &Subject, count: usize, in_flight: usize) -> Boxed {
    let mut learner = subject.make();
    run(&mut learner, count, in_flight, &*subject.f);
    learner
}

fn continue_alike(one: &mut Boxed, other: &mut Boxed) -> Result<(), TestCaseError> {
    let losses = [one.loss(), other.loss()];
    prop_assert!(close(&losses[..1], &losses[1..], 1e-7), "the losses are {losses:?}");
    let (one, other) = (ask(one, 10), ask(other, 10));
    prop_assert_eq!(one.points(), other.points());
    prop_assert!(close(one.improvements(), other.improvements(), 1e-7), "{one:?} and {other:?}");
    Ok(())
}

#[test]
fn a_resumed_run_equals_an_uninterrupted_one() {
    let all = [subjects::plain(), subjects::wrapped()].concat();
    check(all, 3, (0..200_usize, 1..9_usize), |subject, (count, in_flight)| {
        let (mut original, mut resumed) = (trained(subject, count, in_flight), trained(subject, 7, 2));
        resumed.copy_from(&original)?;
        for learner in [&mut original, &mut resumed] {
            run(learner, count + 40, in_flight, &*subject.f);
        }
        let parting = original.data().iter().zip(resumed.data().iter()).position(|(one, other)| one != other);
        prop_assert_eq!(parting, None, "they part at this row");
        continue_alike(&mut original, &mut resumed)
    });
}

#[test]
fn neither_asking_nor_the_order_of_results_matters() {
    check(subjects::plain(), 6, (1..200_usize, 1..9_usize, any::<u64>()), |subject, (count, in_flight, seed)| {
        let (mut asked, mut told) = (trained(subject, count, in_flight), subject.make());
        for row in shuffled(asked.data().len(), seed) {
            told.tell(asked.data().point(row), asked.data().value(row))?;
            // A query between results must leave no trace either.
            if row % 5 == 0 {
                told.loss();
            }
        }
        if subject.family == Family::Method {
            // The points that a method asks ahead of its own order have only rough improvements.
            prop_assert!(asked.loss() == told.loss() && ask(&mut asked, 10).points() == ask(&mut told, 10).points());
            return Ok(());
        }
        continue_alike(&mut asked, &mut told)
    });
}

#[test]
fn units_offsets_and_signs_do_not_change_a_sample() {
    let inputs = (1e-3..1e3_f64, 1e-3..1e3_f64, any::<bool>(), -10.0..10.0, 1..5_usize);
    check(subjects::samplers(), 3, inputs, |subject, (stretch, unit, negate, offset, in_flight)| {
        // These losses are defined by the size of a value.
        let offset: f64 = if subject.name.contains("abs-min-log") { 0.0 } else { offset };
        let (mut plain, mut scaled) = (trained(subject, 300, in_flight), subject.stretched(stretch));
        let f = |point: &[f64]| {
            let values = (subject.f)(&point.iter().map(|x| x / stretch).collect::<Vec<_>>());
            values.iter().map(|y| (y + offset) * if negate { -unit } else { unit }).collect()
        };
        run(&mut scaled, 300, in_flight, &f);
        let back: Vec<f64> = scaled.data().points().iter().map(|x| x / stretch).collect();
        let mut pairs = back.iter().zip(plain.data().points());
        prop_assert_eq!(pairs.position(|(one, other)| (one - other).abs() > 1e-10), None, "they part at this number");
        prop_assert!(close(&[plain.loss()], &[scaled.loss()], 1e-7));
        Ok(())
    });
}

#[test]
fn a_batch_promises_no_more_than_there_is_to_gain() {
    let subjects = subjects::plain().into_iter().filter(|subject| subject.family != Family::Method);
    check(subjects, 4, (100..200_usize, 1..300_usize), |subject, (count, wanted)| {
        let mut learner = trained(subject, count, 1);
        let (loss, batch) = (learner.loss(), ask(&mut learner, wanted));
        // A sample has fewer than 7 cells a point, none of a higher loss.
        let one_cell = ["average", "sequence"].contains(&subject.name.as_str());
        let total = if one_cell { loss } else { loss * wanted.min(7 * count) as f64 };
        prop_assert!(batch.improvements().iter().sum::<f64>() <= total * (1.0 + 1e-8));
        prop_assert!(learner.expected_loss() <= loss * (1.0 + 1e-8) && learner.loss() == loss);
        Ok(())
    });
}

#[test]
fn points_spread_evenly_without_data() {
    let lines = subjects::samplers().filter(|subject| subject.name.starts_with("1D") && subject.name != "1D log");
    check(lines, 4, prop::collection::vec(10..20_usize, 1..20), |subject, batches| {
        let mut learner = subject.make();
        let mut points: Vec<f64> = batches.iter().flat_map(|&n| ask(&mut learner, n).points().to_vec()).collect();
        points.sort_by(f64::total_cmp);
        let gaps = || points.windows(2).map(|pair| pair[1] - pair[0]);
        prop_assert!(gaps().fold(0.0, f64::max) <= (2.0 + 1e-9) * gaps().fold(f64::MAX, f64::min));
        Ok(())
    });
    let planes = subjects::samplers().filter(|subject| ["2D", "ND surface"].contains(&subject.name.as_str()));
    check(planes, 2, 900..1100_usize, |subject, count| {
        let (batch, side) = (ask(&mut subject.make(), count), count.isqrt());
        let step = 1.6 / (side - 1) as f64;
        for node in (0..side * side).map(|node| [node / side, node % side].map(|tick| 0.1 + step * tick as f64)) {
            let is_near = |point: &[f64]| (point[0] - node[0]).hypot(point[1] - node[1]) <= step * 2_f64.sqrt();
            prop_assert!(batch.iter().any(is_near), "no point is near {node:?}");
        }
        Ok(())
    });
}

#[test]
fn no_balanced_child_starves() {
    let all =
        subjects::kinds().into_iter().flat_map(|kind| subjects::strategies().map(move |way| kind.balanced(4, way)));
    check(all, 2, any::<u64>(), |subject, seed| {
        let (mut learner, mut batch) = (subject.make(), Batch::new());
        for round in (0..100).map(|round| stir(seed ^ round)) {
            learner.peek(1 + round as usize % 10, &mut batch);
            for point in shuffled(batch.len(), round).into_iter().map(|row| batch.point(row)) {
                learner.tell(point, &(subject.f)(point))?;
            }
        }
        for child in 0..4 {
            let count = learner.data().iter().filter(|(point, _)| point.last() == Some(&f64::from(child))).count();
            prop_assert!(count > 5, "child {child} has {count} points");
        }
        Ok(())
    });
}

#[test]
fn a_cleared_learner_starts_as_a_new_one() {
    check([subjects::plain(), subjects::wrapped()].concat(), 1, 20..80_usize, |subject, count| {
        let mut cleared = trained(subject, count, 3);
        ask(&mut cleared, 5);
        cleared.clear();
        prop_assert!(cleared.data() == subject.make().data() && cleared.ledger().pending_count() == 0);
        run(&mut cleared, count, 3, &*subject.f);
        continue_alike(&mut cleared, &mut trained(subject, count, 3))
    });
}

/// The RMS error over the unit box, after 600 results there. Evaluations outside it fail.
fn error_in_unit_box<L: Learner + Interpolant>(mut learner: L) -> f64 {
    let f = |point: &[f64]| (6.0 * point.iter().sum::<f64>()).sin() * (-point[0]).exp();
    let inputs = learner.data().inputs();
    for corner in 0..1_u32 << inputs {
        let corner: Vec<f64> = (0..inputs).map(|input| f64::from(corner >> input & 1)).collect();
        learner.tell(&corner, &[f(&corner)]).unwrap();
    }
    let mut inside = 0;
    while inside < 600 {
        let point = ask(&mut learner, 1).points().to_vec();
        let is_inside = point.iter().all(|&x| x <= 1.0);
        learner.tell(&point, &[if is_inside { f(&point) } else { f64::NAN }]).unwrap();
        inside += usize::from(is_inside);
    }
    let probes: Vec<f64> = (0..2000 * inputs as u64).map(|i| 0.8 * stir(i) as f64 / u64::MAX as f64).collect();
    let values = learner.interpolate(&probes, Interpolation::Linear).unwrap();
    (probes.chunks(inputs).zip(values).map(|(point, y)| (y - f(point)).powi(2)).sum::<f64>() / 2000.0).sqrt()
}

#[test]
fn data_in_part_of_a_domain_serves_about_as_well_as_a_learner_of_that_part() {
    let line = |high| error_in_unit_box(Learner1D::new(0.0..=high, Learner1DOptions::default()).unwrap());
    let plane = |high| error_in_unit_box(Learner2D::new([0.0..=high, 0.0..=1.0], Learner2DOptions::default()).unwrap());
    let ratios = [line(2.0) / line(1.0), plane(2.0) / plane(1.0)];
    assert!(ratios.iter().all(|&ratio| ratio < 2.0), "{ratios:?}");
}
