//! Bounds, break points, vectors and the workspace.

use std::f64::consts::PI;

use super::super::{Cquad, CquadError, CquadOptions, Ending};
use super::{assert_converges, integrate, relative};

const INF: f64 = f64::INFINITY;

#[test]
fn infinite_ranges() {
    assert_converges(-INF, INF, &|x| (-x * x).exp(), PI.sqrt());
    assert_converges(-INF, INF, &|x| (-(x - 30.0) * (x - 30.0)).exp(), PI.sqrt());
    assert_converges(-INF, INF, &|x| 1.0 / (1.0 + x * x), PI);
    assert_converges(0.0, INF, &|x| x.powi(3) / x.exp_m1(), PI.powi(4) / 15.0);
    assert_converges(0.0, INF, &|x| (-x).exp() / x.sqrt(), PI.sqrt());
    assert_converges(0.0, INF, &|x| (-x).exp() * (10.0 * x).cos(), 1.0 / 101.0);
    assert_converges(0.0, INF, &|x| (-x / 1e12).exp(), 1e12);
    assert_converges(0.0, INF, &|x| (-x * 1e12).exp(), 1e-12);
    assert_converges(1.0, INF, &|x| x.powf(-1.1), 10.0);
    assert_converges(1e100, INF, &|x| x.powi(-2), 1e-100);
    assert_converges(-INF, -3.0, &|x| x.exp(), (-3.0f64).exp());
    assert_converges(-INF, 700.0, &|x| (x - 700.0).exp(), 1.0);
}

#[test]
fn reversed_and_empty_ranges() {
    assert_converges(1.0, 0.0, &f64::sqrt, -2.0 / 3.0);
    assert_converges(INF, 0.0, &|x| (-x).exp(), -1.0);
    for bound in [2.0, INF] {
        assert_eq!(assert_converges(bound, bound, &f64::sqrt, 0.0).evaluations, 0);
    }
}

#[test]
fn the_negative_axis_mirrors_the_positive() {
    let integrands: [&dyn Fn(f64) -> f64; 3] = [&|x| (x - 0.45).abs().powf(-0.5), &|x| x.exp().floor(), &f64::ln];
    for integrand in integrands {
        for tolerance in [1e-5, 1e-12] {
            let positive = integrate(relative(tolerance), 0.0, 1.0, integrand);
            let negative = integrate(relative(tolerance), -1.0, 0.0, &|x| integrand(-x));
            assert_eq!((negative.ending, negative.evaluations), (positive.ending, positive.evaluations));
            assert!((negative.value - positive.value).abs() < 1e-15);
        }
    }
}

#[test]
fn units_do_not_matter() {
    let plain = assert_converges(0.0, 1.0, &f64::sqrt, 2.0 / 3.0);
    for (length, height) in [(1.0, 1e-280), (1.0, 1e290), (1e-200, 1e200), (1e250, 1e-20), (1e-150, 1e-130)] {
        let scaled = assert_converges(0.0, length, &|x| height * (x / length).sqrt(), length * height * 2.0 / 3.0);
        assert_eq!(scaled.evaluations, plain.evaluations);
    }
    assert_converges(1.0, 1.0 + 1e-14, &|x| x, (1.0 + 1e-14) - 1.0);
    assert_converges(1.0, 1f64.next_up(), &|x| x, f64::EPSILON);
}

#[test]
fn break_points_remove_the_cost_of_jumps() {
    let options = relative(1e-13).with_break_points([3.0, 1.0, 2.0, 1.0, 4.0, -0.0]);
    let steps = integrate(options, 0.0, 4.0, &f64::floor);
    assert_eq!((steps.ending, steps.evaluations, steps.non_finite), (Ending::Converged, 4 * 33, 0));
    assert!((steps.value - 6.0).abs() < 1e-14);

    let far_peak =
        integrate(relative(1e-9).with_break_points([990.0, 1010.0]), -INF, INF, &|x| (-(x - 1e3).powi(2)).exp());
    assert!((far_peak.value - PI.sqrt()).abs() < 1e-9, "{far_peak:?}");
}

#[test]
fn each_component_meets_its_own_tolerance() {
    let mut quad = Cquad::new(relative(1e-9).with_outputs(5)).unwrap();
    let integrand = |x: f64| [1e20 * x.exp(), 1e-20 * x.sqrt(), (2.0 * PI * x).cos(), 0.0, (x - 0.7).abs().ln()];
    let fill = |points: &[f64], rows: &mut [f64]| {
        points.iter().zip(rows.chunks_mut(5)).for_each(|(&x, row)| row.copy_from_slice(&integrand(x)));
    };
    let result = quad.integrate_vector(0.0, 1.0, fill).unwrap();
    assert_eq!(result.ending, Ending::Converged);
    let truths = [1e20 * 1f64.exp_m1(), 2e-20 / 3.0, 0.0, 0.0, 0.7 * 0.7f64.ln() + 0.3 * 0.3f64.ln() - 1.0];
    for (value, truth) in result.value.iter().zip(truths) {
        assert!((value - truth).abs() <= if truth == 0.0 { 1e-15 } else { 1e-9 * truth.abs() }, "{result:?}");
    }
    assert!(result.evaluations < 3000, "{result:?}");
}

#[test]
fn a_used_workspace_gives_the_results_of_a_new_one() {
    let mut quad = Cquad::new(relative(1e-10)).unwrap();
    let integrands: [&dyn Fn(f64) -> f64; 5] =
        [&|x| x.exp().floor(), &f64::recip, &|_| f64::NAN, &f64::sqrt, &f64::exp];
    for integrand in integrands.iter().chain(&integrands) {
        assert!(quad.integrate(0.0, f64::NAN, integrand).is_err());
        assert_eq!(quad.integrate(0.0, 3.0, integrand).unwrap(), integrate(relative(1e-10), 0.0, 3.0, integrand));
    }
}

#[test]
fn bad_settings_are_refused_by_name() {
    let refusal = |options: CquadOptions, to: f64| -> CquadError {
        Cquad::new(options).and_then(|mut quad| quad.integrate(0.0, to, f64::exp)).unwrap_err()
    };
    let plain = CquadOptions::default;
    for (options, to, name) in [
        (relative(-1.0), 1.0, "rel_tol"),
        (relative(0.0), 1.0, "rel_tol"),
        (plain().with_abs_tol(f64::NAN), 1.0, "abs_tol"),
        (plain(), f64::NAN, "bounds"),
        (plain(), f64::MAX, "bounds"),
        (plain().with_break_points([2.0]), 1.0, "break_points"),
        (plain().with_break_points([f64::NAN]), 1.0, "break_points"),
        (plain().with_break_points([INF]), INF, "break_points"),
        (plain().with_outputs(0), 1.0, "outputs"),
        (plain().with_outputs(2), 1.0, "outputs"),
        (plain().with_max_evals(32), 1.0, "max_evals"),
    ] {
        assert_eq!(refusal(options, to).option(), name);
    }
}

#[test]
fn a_peak_at_a_break_point_is_found_on_both_sides() {
    let bell = |place: f64, width: f64| move |x: f64| (-((x - place) / width).powi(2)).exp();
    let cases: [(f64, f64, f64, f64); 5] = [
        (-3e3, 3e3, 0.0, 1.0),
        (-1e5, 1e5, 0.0, 1.0),
        (0.0, 10.0, 5.0, 1e-3),
        (-INF, INF, 3e3, 1.0),
        (2.0, 9.0, 2.7, 1e-5),
    ];
    for ((from, to, place, width), ground) in cases.into_iter().flat_map(|case| [(case, 0.0), (case, 1.0)]) {
        let slope = |x: f64| if from.is_finite() { ground * (x / to).cos() } else { 0.0 };
        let below = if from.is_finite() { ground * to * (1f64.sin() - (from / to).sin()) } else { 0.0 };
        let result = integrate(relative(1e-10).with_break_points([place]), from, to, &|x| {
            assert_ne!(x, place);
            slope(x) + bell(place, width)(x)
        });
        let is_right = (result.value / (below + width * PI.sqrt()) - 1.0).abs() < 1e-10;
        assert!(result.ending == Ending::Converged && is_right, "{place} {width} {ground}: {result:?}");
    }
}

#[test]
fn a_break_point_spares_a_pole_and_a_removable_gap() {
    let cases: [(&dyn Fn(f64) -> f64, f64); 3] = [
        (&|x| x.abs().powf(-0.5), 4.0),
        (&|x| x.abs().ln(), -2.0),
        (&|x| (1.0 - x.cos()) / (x * x), 0.972_770_752_470_645_5),
    ];
    for (integrand, truth) in cases {
        let result = integrate(relative(1e-8).with_break_points([0.0]), -1.0, 1.0, integrand);
        assert!(result.ending == Ending::Converged && (result.value / truth - 1.0).abs() < 1e-8, "{result:?}");
        assert!(result.non_finite == 0 && result.evaluations < 3000, "{result:?}");
    }
}

#[test]
fn a_tail_may_overflow_once_it_has_vanished() {
    assert_converges(-INF, INF, &|x| x.exp() / (1.0 + x.exp()).powi(2), 1.0);
    assert_converges(-INF, INF, &|x| (30.0 * x).exp() / (1.0 + (30.0 * x).exp()).powi(2), 1.0 / 30.0);
    assert_converges(0.0, INF, &|x| x.powi(4) * x.exp() / x.exp_m1().powi(2), 4.0 * PI.powi(4) / 15.0);
    assert_converges(0.0, INF, &|x| x.sinh() / (2.0 * x).sinh(), PI / 4.0);
    for integrand in [|x: f64| (100.0 - x * x).sqrt(), |x: f64| if x < 100.0 { x.powi(-2) } else { f64::NAN }] {
        assert!(matches!(integrate(relative(1e-8), 1.0, INF, &integrand).ending, Ending::NonFinite { .. }));
    }
}

#[test]
fn the_foot_of_a_peak_at_a_break_point_is_followed_up() {
    type Integrand<'a> = &'a dyn Fn(f64) -> f64;
    let cases: [(Integrand, f64, f64, f64); 4] = [
        (&|x| (-x * x).exp(), 1e7, 1e-8, PI.sqrt()),
        (&|x| 1.0 / (1.0 + x * x), 1e12, 1e-3, PI),
        (&|x| 1e-10 / (x * x + 1e-20), 1.0, 1e-2, PI),
        (&|x| if x < 0.0 { 1.0 } else { 1e-9 / (x * x + 1e-18) }, 1.0, 1e-3, 1.0 + PI / 2.0),
    ];
    for (integrand, reach, tolerance, truth) in cases {
        let result = integrate(relative(tolerance).with_break_points([0.0]), -reach, reach, integrand);
        assert!(result.ending == Ending::Converged && (result.value / truth - 1.0).abs() < tolerance, "{result:?}");
    }
}
