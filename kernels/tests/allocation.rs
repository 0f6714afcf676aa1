//! The kernels that promise it allocate nothing once they are warm.

use sondage_kernels::cquad::{Cquad, CquadOptions};
use sondage_kernels::lp::{LpBall, Rates, Root, Search, Shape};

/// The allocations of the second of two calls.
fn when_warm(mut work: impl FnMut()) -> u64 {
    work();
    allocation_counter::measure(work).count_total
}

#[test]
fn an_integral() {
    let mut quad = Cquad::new(CquadOptions::default().with_rel_tol(1e-10).with_break_points([1.0])).unwrap();
    let integrands: [fn(f64) -> f64; 3] =
        [|x| (-x).exp() / x.sqrt(), |x| (9.0 - x).max(0.0).floor(), |x| x.sin() / x.sinh()];
    for integrand in integrands {
        assert_eq!(when_warm(|| assert!(quad.integrate(0.0, f64::INFINITY, integrand).unwrap().value > 1.0)), 0);
    }
}

#[test]
fn generations_of_a_search() {
    for (p, root) in [(2.0, Root::Cholesky), (1.0, Root::Eigen), (0.5, Root::Eigen), (3.0, Root::Eigen)] {
        let (shape, sampler) = (Shape::identity(10, root).unwrap(), LpBall::new(10, p).unwrap().sampler(1));
        let (mut search, rates) = (Search::new(&[0.0; 10], 1.0, shape, sampler), Rates::new(10, 0.35, 10));
        let mut points = [0.0; 100];
        let generations = || {
            for hits in (0..=10).cycle().take(200) {
                search.draw(&mut points);
                search.adapt(&rates, &points, &std::array::from_fn::<_, 10, _>(|row| row < hits));
            }
        };
        assert_eq!(when_warm(generations), 0, "{p}");
    }
}
