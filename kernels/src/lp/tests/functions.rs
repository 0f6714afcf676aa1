use std::f64::consts::FRAC_PI_4;

use pulp::Scalar;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::lp::lanes::{GROUP, Reals, Words};
use crate::lp::streams::Streams;

fn fractions() -> impl Iterator<Item = f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let words = (0..100_000).map(move |_| random.next_u64());
    words.chain([0, u64::MAX]).map(|word| Words(Scalar, [word]).fraction().1[0])
}

fn ulps(found: f64, expected: f64) -> u64 {
    found.to_bits().abs_diff(expected.to_bits())
}

#[test]
fn a_fraction_is_never_0_or_1() {
    assert!(fractions().all(|u| 0.0 < u && u < 1.0));
}

#[test]
fn ln_is_within_three_ulps() {
    for x in fractions().flat_map(|u| [u, 1.0 + u * 1e-6, 0.5 + u, (1400.0 * u - 700.0).exp()]) {
        assert!(ulps(Reals(Scalar, [x]).ln().1[0], x.ln()) <= 3, "ln {x}");
    }
}

#[test]
fn exp_is_within_three_ulps_and_underflows_to_zero() {
    for x in fractions().flat_map(|u| [u, -u * 1e-9, 1417.0 * u - 708.0]) {
        assert!(ulps(Reals(Scalar, [x]).exp().1[0], x.exp()) <= 3, "exp {x}");
    }
    for x in [-708.1, -1e5, -1e300, f64::NEG_INFINITY] {
        assert_eq!(Reals(Scalar, [x]).exp().1[0], 0.0);
    }
}

#[test]
fn sine_and_cosine_are_within_two_epsilons() {
    for x in fractions().map(|u| (2.0 * u - 1.0) * FRAC_PI_4) {
        let (sin, cos) = Reals(Scalar, [x]).sin_cos_of_double();
        assert!(
            (sin.1[0] - (2.0 * x).sin()).abs().max((cos.1[0] - (2.0 * x).cos()).abs()) <= 2.0 * f64::EPSILON,
            "{x}"
        );
    }
}

#[test]
fn each_lane_is_a_xoshiro_stream() {
    let streams = Streams::new(5);
    for lane in 0..GROUP {
        let seed: Vec<u8> = streams.0.iter().flat_map(|words| words[lane].to_le_bytes()).collect();
        let mut reference = Xoshiro256PlusPlus::from_seed(seed.try_into().unwrap());
        let mut generator = streams.load(Scalar, lane);
        assert!((0..100).flat_map(|_| generator.word().1).all(|word| word == reference.next_u64()));
    }
}

/// A network that sorts all inputs of zeros and ones sorts everything.
#[test]
fn the_network_sorts_every_input() {
    fn sorts<const N: usize>() -> bool {
        (0..1 << N).all(|bits: u32| {
            let mut values: [f64; N] = std::array::from_fn(|place| f64::from(bits >> place & 1));
            crate::lp::laws::sort(Scalar, &mut values);
            values.is_sorted()
        })
    }
    assert!(sorts::<4>() && sorts::<6>() && sorts::<8>() && sorts::<10>() && sorts::<12>());
}
