use crate::Simd;
use crate::lp::{LpBall, LpError, Rates, Root, Shape};

const ROOTS: [Root; 2] = [Root::Cholesky, Root::Eigen];

fn random(count: usize, seed: u64) -> Vec<f64> {
    let mut values = vec![0.0; count];
    LpBall::new(1, 2.0).unwrap().sampler(seed).fill(&mut values);
    values
}

/// A Aᵀ for a square matrix by rows.
fn square(n: usize, a: &[f64]) -> Vec<f64> {
    (0..n * n).map(|at| (0..n).map(|k| a[at / n * n + k] * a[at % n * n + k]).sum()).collect()
}

/// By Gaussian elimination, which needs no pivoting on a positive definite matrix.
fn determinant(n: usize, mut a: Vec<f64>) -> f64 {
    for (k, i) in (0..n).flat_map(|k| (k + 1..n).map(move |i| (k, i))) {
        let factor = a[i * n + k] / a[k * n + k];
        (k..n).for_each(|j| a[i * n + j] -= factor * a[k * n + j]);
    }
    a.iter().step_by(n + 1).product()
}

fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance), "{found:?}\n{expected:?}");
}

#[test]
fn updates_agree_with_the_plain_formula() {
    for (n, kind) in [1, 2, 7, 8, 9, 20].into_iter().flat_map(|n| ROOTS.map(|kind| (n, kind))) {
        let mut shape = Shape::identity(n, kind).unwrap();
        let mut covariance = shape.root();
        for (step, rank) in [1, 4, 0, 40, 17].into_iter().enumerate() {
            let vectors = random(rank * n, step as u64);
            shape.update(0.4, &vectors);
            for (at, entry) in covariance.iter_mut().enumerate() {
                *entry = 0.4 * *entry + vectors.chunks(n).map(|v| v[at / n] * v[at % n]).sum::<f64>();
            }
            let scale = determinant(n, covariance.clone()).powf(1.0 / n as f64);
            covariance.iter_mut().for_each(|entry| *entry /= scale);
            assert_close(&square(n, &shape.root()), &covariance, 1e-11);
        }
    }
}

#[test]
fn mapping_is_the_matrix_product_and_whitening_undoes_it() {
    for (n, kind) in [1, 3, 8, 11].into_iter().flat_map(|n| ROOTS.map(|kind| (n, kind))) {
        let matrix = random(n * n, 3);
        let (mut shape, radius) = Shape::from_root(n, &matrix, kind).unwrap();
        let scaled: Vec<f64> = shape.root().iter().map(|entry| entry * radius).collect();
        assert_close(&square(n, &scaled), &square(n, &matrix), 1e-12);
        for _ in 0..2 {
            let (z, center, root) = (random(13 * n, 4), random(n, 5), shape.root());
            let product = |at: usize| (0..n).map(|k| root[at % n * n + k] * z[at / n * n + k]).sum::<f64>();
            let mut x = z.clone();
            shape.map(&center, 2.0, &mut x);
            assert_close(&x, &(0..z.len()).map(|at| center[at % n] + 2.0 * product(at)).collect::<Vec<_>>(), 1e-12);
            x.iter_mut().enumerate().for_each(|(at, x)| *x = (*x - center[at % n]) / 2.0);
            shape.whiten(&mut x);
            assert_close(&x, &z, 1e-10);
            shape.update(0.5, &z);
        }
    }
}

#[test]
fn the_eigen_root_has_orthogonal_columns() {
    let (shape, radius) = Shape::from_covariance(2, &[10.0, 6.0, 6.0, 10.0], Root::Eigen).unwrap();
    assert!((radius - 8f64.sqrt()).abs() < 1e-14);
    assert_close(&shape.root().iter().map(|entry| entry.abs()).collect::<Vec<_>>(), &[0.5, 1.0, 0.5, 1.0], 1e-14);
}

#[test]
fn the_condition_stops_at_its_limit_with_determinant_one() {
    for (kind, limit) in ROOTS.into_iter().flat_map(|kind| [1.0, 100.0, f64::INFINITY].map(|limit| (kind, limit))) {
        let mut shape = Shape::identity(2, kind).unwrap().with_max_condition(limit);
        for _ in 0..500 {
            let long = shape.root().iter().map(|entry| entry * entry).sum::<f64>().sqrt();
            shape.update(0.7, &[0.6 * long, 0.8 * long]);
        }
        let q = shape.root();
        assert!(((q[0] * q[3] - q[1] * q[2]).abs() - 1.0).abs() < 1e-6 && shape.is_at_limit());
        let (trace, root) = (q.iter().map(|entry| entry * entry).sum::<f64>(), limit.min(1e14).sqrt());
        assert!((trace / (root + 1.0 / root) - 1.0).abs() < 0.02, "{kind:?} {limit}: {trace}");
    }
}

#[test]
fn axes_in_far_different_units_keep_their_proportions() {
    for kind in ROOTS {
        let (mut shape, radius) = Shape::from_root(2, &[1e3, 0.0, 0.0, 1e-9], kind).unwrap();
        assert!((radius / 1e-3 - 1.0).abs() < 1e-12);
        shape.update(0.5, &[1e6, 0.0, 0.0, 1e-6]);
        let covariance = square(2, &shape.root());
        assert_close(&[covariance[0] / 1e12, covariance[3] / 1e-12], &[1.0, 1.0], 1e-10);
        assert!(!shape.is_at_limit());
    }
}

#[test]
fn the_cholesky_root_has_the_same_bits_on_every_instruction_set() {
    for n in [1, 3, 4, 5, 8, 9, 17] {
        let run = |simd| {
            let mut shape = Shape::identity(n, Root::Cholesky).unwrap().with_simd(simd);
            let mut points = random(5 * n, 9);
            for _ in 0..3 {
                shape.update(0.9, &points);
                shape.map(&random(n, 2), 0.3, &mut points);
            }
            points
        };
        assert!(Simd::available().into_iter().all(|simd| run(simd) == run(Simd::SCALAR)), "n {n}");
    }
}

#[test]
fn the_published_rates_in_ten_dimensions() {
    let rates = Rates::new(10, (-1f64).exp(), 10);
    let ((rank_one, rank_mu), beta) = (rates.covariance(10, 4), rates.ln_growth.exp() - rates.ln_shrinkage.exp());
    assert_close(
        &[beta, rank_one, rank_mu, rates.covariance(10, 1).1],
        &[0.00456729, 0.00455615, 0.0093232, 0.0],
        1e-8,
    );
}

#[test]
fn bad_matrices_are_refused() {
    let root = |matrix: &[f64]| Shape::from_root(2, matrix, Root::Eigen).unwrap_err();
    let covariance = |matrix: &[f64]| Shape::from_covariance(2, matrix, Root::Cholesky).unwrap_err();
    assert_eq!(root(&[1.0; 3]), LpError::Size { dimension: 2, found: 3 });
    assert_eq!(root(&[1.0, 0.0, 0.0, f64::NAN]), LpError::NonFinite);
    assert_eq!(root(&[0.1, 0.2, 0.3, 0.6]), LpError::Singular);
    assert_eq!(root(&[0.0, 0.0, 1.0, 1.0]), LpError::Singular);
    assert_eq!(covariance(&[1.0, 0.5, 0.0, 1.0]), LpError::Asymmetric);
    for indefinite in [[1.0, 2.0, 2.0, 1.0], [-1.0, 0.0, 0.0, 1.0], [0.0; 4], [1.0; 4]] {
        assert_eq!(covariance(&indefinite), LpError::Indefinite);
    }
}

#[test]
fn a_large_vector_moves_the_eigen_root_at_once() {
    let mut shape = Shape::identity(2, Root::Eigen).unwrap();
    shape.update(0.99, &[10.0, 0.0]);
    let variance: f64 = shape.root()[..2].iter().map(|entry| entry * entry).sum();
    assert!((variance - (100.99_f64 / 0.99).sqrt()).abs() < 1e-12, "{variance}");
}
