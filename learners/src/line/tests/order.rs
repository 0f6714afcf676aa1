//! A learner that was updated step by step, against one that is built from the same points at once.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{Batch, Interpolant, Interpolation};

/// Places on the axis: anywhere, on a lattice, and in clusters down to adjacent and subnormal numbers.
fn places() -> impl Strategy<Value = f64> {
    prop_oneof![
        -1.0..1.0,
        (-8..=8).prop_map(|eighth| f64::from(eighth) / 8.0),
        (-60..0, any::<bool>()).prop_map(|(power, left)| 0.3 + 2_f64.powi(power) * if left { -0.5 } else { 0.5 }),
        (0..4_u64).prop_map(f64::from_bits),
    ]
}

/// A value that replaces the function's, now and then.
fn oddities() -> impl Strategy<Value = Option<f64>> {
    let odd = [f64::NAN, f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, 1e30, f64::MAX, f64::MIN, 5e-324];
    prop::option::weighted(0.15, prop::sample::select(odd.to_vec()))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn history_leaves_no_trace(
        loss in prop::sample::select(all_losses().collect::<Vec<_>>()),
        shared in any::<bool>(),
        steps in prop::collection::vec((prop::option::of(places()), oddities(), oddities(), 0..8), 0..200),
    ) {
        let options = options(loss).with_outputs(2).with_shared_scale(shared);
        let (mut stepwise, mut batch) = (Learner1D::new(-1.0..=1.0, options).unwrap(), Batch::new());
        for (place, first, second, action) in steps {
            stepwise.peek(1, &mut batch);
            let x = place.unwrap_or(batch.point(0)[0]);
            match action {
                0 => stepwise.tell_pending(&[x])?,
                1 => prop_assert!(stepwise.estimated_error().unwrap() >= 0.0),
                _ if stepwise.ledger().row(&[x]).is_some() => {}
                _ => stepwise.tell(&[x], &[first.unwrap_or(1.0 / (x - 0.3)), second.unwrap_or(jump(x))])?,
            }
        }
        let mut at_once = stepwise.fresh();
        at_once.copy_from(&stepwise)?;
        stepwise.ledger().pending_points().iter().rev().try_for_each(|&x| at_once.tell_pending(&[x]))?;
        let [one, other] = [stepwise, at_once].map(|mut learner| {
            let values = learner.interpolate(&[-0.9, 0.0, 0.31], Interpolation::Smooth).unwrap();
            let losses = [learner.loss(), learner.expected_loss()];
            learner.ask(20, &mut batch);
            ((losses, batch.clone(), format!("{values:?}")), learner.estimated_error().unwrap())
        });
        prop_assert_eq!(one.0, other.0);
        prop_assert!(one.1 == other.1 || (one.1 / other.1 - 1.0).abs() < 1e-9, "{} and {}", one.1, other.1);
    }
}
