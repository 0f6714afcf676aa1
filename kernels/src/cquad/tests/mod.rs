mod endings;
mod kernels;
mod ranges;

use super::{Cquad, CquadOptions, Ending, Integral};

fn relative(rel_tol: f64) -> CquadOptions {
    CquadOptions::default().with_rel_tol(rel_tol)
}

fn integrate(options: CquadOptions, from: f64, to: f64, integrand: &dyn Fn(f64) -> f64) -> Integral {
    let checked = |x: f64| {
        assert!(x.is_finite() && from.min(to) <= x && x <= from.max(to), "{x} is outside {from} to {to}");
        integrand(x)
    };
    Cquad::new(options).unwrap().integrate(from, to, checked).unwrap()
}

#[track_caller]
fn assert_converges(from: f64, to: f64, integrand: &dyn Fn(f64) -> f64, truth: f64) -> Integral {
    let result = integrate(relative(1e-10), from, to, integrand);
    assert_eq!(result.ending, Ending::Converged, "{result:?}");
    assert!((result.value - truth).abs() <= 1e-10 * truth.abs(), "{result:?} is not {truth}");
    assert!(result.error <= 1e-10 * result.value.abs());
    result
}

/// Numbers spread evenly over (0, 1), none of them a short binary fraction.
fn spread(count: usize) -> impl Iterator<Item = f64> {
    (1..=count).map(|index| (index as f64 * 0.618_033_988_749_895).fract())
}
