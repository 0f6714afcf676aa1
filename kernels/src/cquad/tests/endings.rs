//! Each ending is given for its true reason.

use std::f64::consts::PI;

use super::super::Ending;
use super::{assert_converges, integrate, relative, spread};

type Integrand<'a> = &'a dyn Fn(f64) -> f64;

/// An integrand on [0, 1] with a feature at `place` and of a `strength` from 0 to 1, and its integral.
type Family = fn(place: f64, strength: f64) -> (Box<dyn Fn(f64) -> f64>, f64);

fn power(place: f64, exponent: f64) -> (Box<dyn Fn(f64) -> f64>, f64) {
    let truth = (place.powf(exponent + 1.0) + (1.0 - place).powf(exponent + 1.0)) / (exponent + 1.0);
    (Box::new(move |x| (x - place).abs().powf(exponent)), truth)
}

/// In the manner of Lyness and Kaganove, Comput. J. 20(2), 1977.
const FAMILIES: [(&str, Family); 10] = [
    ("interior pole", |place, strength| power(place, -0.99 * strength)),
    ("end pole", |_, strength| power(0.0, -0.99 * strength)),
    ("faint end pole", |place, strength| {
        let (height, rest) = (10f64.powf(-7.0 * place), 1.0 - 0.98 * strength);
        (Box::new(move |x| 1.0 + height * x.powf(rest - 1.0)), 1.0 + height / rest)
    }),
    ("cusp", |place, strength| power(place, 2.0 * strength)),
    ("one-sided pole", |place, strength| {
        let rest = 1.0 - 0.9 * strength;
        (Box::new(move |x| if x > place { (x - place).powf(rest - 1.0) } else { 0.0 }), (1.0 - place).powf(rest) / rest)
    }),
    ("jump", |place, rate| {
        (Box::new(move |x| f64::from(x > place) * (rate * x).exp()), (rate.exp() - (rate * place).exp()) / rate)
    }),
    ("kink", |place, strength| {
        let rate = 4.0 * strength;
        let truth = -((-rate * place).exp_m1() + (-rate * (1.0 - place)).exp_m1()) / rate;
        (Box::new(move |x| (-rate * (x - place).abs()).exp()), truth)
    }),
    ("peak", |place, strength| {
        let width = 10f64.powf(-1.0 - 9.0 * strength);
        let truth = ((1.0 - place) / width).atan() + (place / width).atan();
        (Box::new(move |x| width / ((x - place).powi(2) + width * width)), truth)
    }),
    ("chirp", |place, strength| {
        let rate = 60.0 + 200.0 * strength;
        let truth = (rate * (1.0 - place).powi(2)).sin() - (rate * place * place).sin();
        (Box::new(move |x| 2.0 * rate * (x - place) * (rate * (x - place).powi(2)).cos()), truth)
    }),
    ("logarithm", |place, _| {
        (Box::new(move |x| (x - place).abs().ln()), place * place.ln() + (1.0 - place) * (1.0 - place).ln() - 1.0)
    }),
];

#[test]
fn converged_is_never_claimed_for_a_wrong_value() {
    const MEMBERS: usize = 200;
    let mut wrong = Vec::new();
    for (name, family) in FAMILIES {
        let (mut converged, mut evals) = (0, 0);
        for (member, place) in spread(MEMBERS).enumerate() {
            let strength = (member as f64 + 0.5) / MEMBERS as f64;
            let (integrand, truth) = family(place, strength);
            for tolerance in [1e-2, 1e-3, 1e-6, 1e-9, 1e-12] {
                let result = integrate(relative(tolerance), 0.0, 1.0, &integrand);
                let allowed = match result.ending {
                    Ending::Converged => tolerance * truth.abs(),
                    Ending::Roundoff => 2.0 * result.error,
                    _ => 0.0,
                };
                if (result.value - truth).abs() >= allowed {
                    wrong.push(format!("{name} {place} {strength} at {tolerance:e}: {result:?}, not {truth}"));
                }
                converged += usize::from(result.ending == Ending::Converged);
                evals = evals.max(result.evaluations);
            }
        }
        println!("{name}: {converged} of {} converged, in at most {evals} evaluations", 5 * MEMBERS);
        assert!(converged > 2 * MEMBERS, "{name}");
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn divergence_is_found_wherever_the_pole_lies() {
    for place in spread(40).chain([0.0, 0.45, 0.5, 1.0]) {
        for exponent in [-1.0, -1.1, -1.5, -2.0, -7.0] {
            let even = |x: f64| (x - place).abs().powf(exponent);
            let shapes: [&dyn Fn(f64) -> f64; 3] =
                [&even, &|x| even(x) * (x - place).signum(), &|x| even(x) * x.exp() + 5.0];
            for (shape, integrand) in shapes.iter().enumerate() {
                let result = integrate(relative(1e-3), 0.0, 1.0, integrand);
                assert_eq!(result.ending, Ending::Divergent, "{place} {exponent} {shape}: {result:?}");
                assert!(result.error.is_infinite() && result.evaluations < 5000, "{place} {exponent}: {result:?}");
            }
        }
    }
    let others: [(f64, f64, Integrand); 6] = [
        (1.0, f64::INFINITY, &f64::recip),
        (0.0, 1.0, &|x| 1.0 + 1e-9 / x),
        (f64::NEG_INFINITY, 0.0, &|_| 1.0),
        (0.0, 2.0, &f64::tan),
        (0.0, 1.0, &|x| 1.0 / (3.0 * x - 1.0)),
        (0.0, 1.0, &|x| x.powi(-30)),
    ];
    for (from, to, integrand) in others {
        assert_eq!(integrate(relative(1e-8), from, to, integrand).ending, Ending::Divergent, "{from} to {to}");
    }
}

#[test]
fn steep_but_finite_integrands_do_not_diverge() {
    assert_converges(1e-100, 1.0, &f64::recip, 100.0 * 10f64.ln());
    assert_converges(1e-30, 1.0, &|x| x.powi(-3), 5e59);
    assert_converges(-1.0, 2.0, &|x| 1e-20 / (x * x + 1e-40), PI);
    assert_converges(0.0, 1.0, &|x| x.powf(-0.95), 20.0);
    assert_converges(0.0, 700.0, &f64::exp, 700f64.exp());
}

#[test]
fn a_spike_that_one_node_has_seen_is_not_lost() {
    assert_converges(f64::NEG_INFINITY, f64::INFINITY, &|x| (-(x - 100.0).powi(2)).exp(), PI.sqrt());
    for node in 1..32 {
        let place = (PI * f64::from(node) / 32.0).cos() + 2e-5;
        for floor in [0.0, 1.0] {
            let spike = |x: f64| floor + (-(1e5 * (x - place)).powi(2)).exp();
            let result = integrate(relative(1e-8), -1.0, 1.0, &spike);
            assert!((result.value / (2.0 * floor + 1e-5 * PI.sqrt()) - 1.0).abs() < 1e-8, "{node}: {result:?}");
        }
    }
}

#[test]
fn isolated_values_that_are_not_finite_are_left_out_and_counted() {
    let hole = assert_converges(-1.0, 1.0, &|x| x.sin() / x, 1.892_166_140_734_366);
    assert_eq!((hole.evaluations, hole.non_finite), (33 + 6, 1));
    assert_converges(0.0, 1.0, &|x| if x < 1e-8 { f64::NAN } else { 1.0 }, 1.0);
    // One evaluation in eleven fails.
    let flaky = assert_converges(0.0, 1.0, &|x| if x.to_bits() % 11 == 3 { f64::NAN } else { x.sqrt() }, 2.0 / 3.0);
    assert!(flaky.non_finite > 20);
}

#[test]
fn a_stretch_without_values_never_converges() {
    let everywhere = integrate(relative(1e-8), 0.0, 1.0, &|_| f64::NAN);
    assert_eq!((everywhere.ending, everywhere.non_finite), (Ending::NonFinite { from: 0.0, to: 1.0 }, 33));
    for (low, high) in [(-1.0, 0.3), (0.4, 0.6), (0.99, 2.0), (-1.0, 1e-4), (0.499, 0.501), (0.5, 0.5001)] {
        for (bad, height) in [(f64::NAN, 1.0), (f64::INFINITY, 1.0), (f64::NAN, 0.0)] {
            let result = integrate(relative(1e-8), 0.0, 1.0, &|x| if low <= x && x <= high { bad } else { height });
            let Ending::NonFinite { from, to } = result.ending else { panic!("{low} to {high}: {result:?}") };
            assert!(low <= from && to <= high && result.error.is_infinite() && result.evaluations < 3000, "{result:?}");
            let length = high.min(1.0) - low.max(0.0);
            assert!(length < 0.1 || (result.value - height * (1.0 - length)).abs() < 1e-7, "{result:?}");
        }
    }
    let overflow = integrate(relative(1e-8), 0.0, 1e10, &|_| 1e300);
    assert!(matches!(overflow.ending, Ending::NonFinite { .. }));
}

#[test]
fn a_vanishing_integral_needs_an_absolute_tolerance() {
    let cases: [(f64, f64, Integrand); 6] = [
        (-1.0, 1.0, &f64::sin),
        (0.0, 20.0 * PI, &f64::cos),
        (0.0, 1.0, &|x| x.ln() + 1.0),
        (0.0, 1.0, &|x| x.exp() - 1f64.exp_m1()),
        (-1.0, 1.0, &|x| x.cbrt()),
        (f64::NEG_INFINITY, f64::INFINITY, &|x| x * (-x * x).exp()),
    ];
    for (from, to, integrand) in cases {
        let result = integrate(relative(1e-8), from, to, integrand);
        assert_eq!(result.ending, Ending::Roundoff, "{result:?}");
        assert!(
            result.value.abs() <= result.error && result.error < 1e-12 && result.evaluations < 10_000,
            "{result:?}"
        );
        assert_eq!(integrate(relative(1e-8).with_abs_tol(1e-10), from, to, integrand).ending, Ending::Converged);
    }
    assert_eq!(assert_converges(0.0, 1.0, &|_| 0.0, 0.0).evaluations, 33);
}

#[test]
fn a_tolerance_below_rounding_ends_soon() {
    let cases: [(f64, &dyn Fn(f64) -> f64); 4] =
        [(0.0, &|_| 0.1), (0.0, &f64::exp), (0.0, &f64::sqrt), (1e8, &|x| (3.0 * (x - 1e8)).sin())];
    for (from, integrand) in cases {
        let result = integrate(relative(1e-18), from, from + 1.0, integrand);
        assert!(result.ending == Ending::Roundoff && result.evaluations < 3000, "{result:?}");
    }
}

#[test]
fn the_budget_is_never_exceeded() {
    for budget in [33, 34, 100, 1000] {
        let result = integrate(relative(1e-12).with_max_evals(budget), 0.0, 3.0, &|x| x.exp().floor());
        assert!(result.ending == Ending::Budget && (budget - 16..=budget).contains(&result.evaluations), "{result:?}");
        assert!((result.value - 17.664_383_539_246_515).abs() <= result.error);
    }
}

#[test]
fn the_mass_beside_an_infinite_value_is_found() {
    for length in [1e2, 1e4, 1e6, 1e9] {
        let pole = |x: f64| (-x.abs()).exp() / x.abs().sqrt();
        assert_converges(0.0, length, &pole, PI.sqrt());
        assert_converges(-length, length, &pole, 2.0 * PI.sqrt());
        assert_converges(-length, 0.0, &|x| (x / length).cos() / length + pole(x), 1f64.sin() + PI.sqrt());
        let loose = integrate(relative(1e-3).with_abs_tol(1e-8), 0.0, length, &|x| 1.0 / length + pole(x));
        assert!((loose.value - 1.0 - PI.sqrt()).abs() < 3e-3, "{loose:?}");
    }
    let slip = assert_converges(0.0, 1.0, &|x| if x == 0.0 { f64::INFINITY } else { x }, 0.5);
    assert!(slip.evaluations < 600, "{slip:?}");
}

#[test]
fn a_pole_with_one_steep_side_is_not_underrated() {
    let mut wrong = Vec::new();
    for (place, ground) in spread(100).flat_map(|place| [(place, 0.0), (place, 1.0)]) {
        for (power, side) in [0.5, 0.7, 0.8, 0.9, 1.0, 1.5, 2.0].into_iter().flat_map(|a| [(a, 1.0), (a, -1.0)]) {
            let integrand = |x: f64| if side * (x - place) > 0.0 { (x - place).abs().powf(-power) } else { ground };
            let steep = if side > 0.0 { 1.0 - place } else { place };
            let truth = steep.powf(1.0 - power) / (1.0 - power) + ground * (1.0 - steep);
            for tolerance in [1e-2, 1e-3, 1e-6] {
                let result = integrate(relative(tolerance), 0.0, 1.0, &integrand);
                let is_right = match result.ending {
                    Ending::Converged => power < 1.0 && (result.value - truth).abs() <= tolerance * truth,
                    Ending::Roundoff => {
                        power == 1.0 || power < 1.0 && (result.value - truth).abs() <= 2.0 * result.error
                    }
                    ending => ending == Ending::Divergent && power >= 1.0,
                };
                wrong.extend(
                    (!is_right).then(|| format!("{place} {ground} {power} {side} {tolerance}: {result:?}, {truth}")),
                );
            }
        }
    }
    assert!(wrong.is_empty(), "{} are wrong:\n{}", wrong.len(), wrong[..wrong.len().min(30)].join("\n"));
}
