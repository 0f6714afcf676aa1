use libm::lgamma;

use crate::Simd;
use crate::lp::{LpBall, LpError};

const EXPONENTS: [f64; 12] = [0.1, 0.13, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 10.0, 100.0, 1e4, f64::INFINITY];
const DIMENSIONS: [usize; 10] = [1, 2, 3, 5, 8, 10, 11, 24, 51, 400];

fn sample(n: usize, p: f64, count: usize, simd: Simd) -> Vec<f64> {
    let mut points = vec![f64::NAN; n * count];
    LpBall::new(n, p).unwrap().sampler(n as u64 ^ p.to_bits()).with_simd(simd).fill(&mut points);
    points
}

fn norm(z: &[f64], p: f64) -> f64 {
    let largest = z.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    if p.is_infinite() {
        largest
    } else {
        largest * z.iter().map(|x| (x.abs() / largest).powf(p)).sum::<f64>().powf(1.0 / p)
    }
}

/// Kolmogorov-Smirnov against U(0, 1). A true sample exceeds the bound once in 30,000 times.
fn assert_uniform(mut values: Vec<f64>, case: &str) {
    values.sort_by(f64::total_cmp);
    let count = values.len() as f64;
    let gaps = values.iter().enumerate().map(|(rank, u)| (u - (rank as f64 + 0.5) / count).abs() + 0.5 / count);
    let statistic = gaps.fold(0.0, f64::max) * count.sqrt();
    assert!(statistic < 2.35 && values[values.len() - 1] <= 1.0, "{case}: {statistic}");
}

/// E|z|ᵏ for one coordinate.
fn moment(n: usize, p: f64, k: f64) -> f64 {
    let n = n as f64;
    (lgamma(1.0 + (k + 1.0) / p) - lgamma(1.0 + 1.0 / p) + lgamma(1.0 + n / p) - lgamma(1.0 + (n + k) / p)).exp()
        / (k + 1.0)
}

#[test]
fn radii_signs_and_moments_follow_the_uniform_law() {
    for (n, p) in DIMENSIONS.into_iter().flat_map(|n| EXPONENTS.map(|p| (n, p))) {
        let (count, case) = ((100_000 / n).max(500), format!("n {n}, p {p}"));
        let points = sample(n, p, count, Simd::detect());
        assert_uniform(points.chunks(n).map(|z| norm(z, p).powi(n as i32)).collect(), &case);
        let total = points.len() as f64;
        assert!(points.iter().map(|z| z.signum()).sum::<f64>().abs() < 4.5 * total.sqrt(), "{case}");
        // The squares are too heavy-tailed for a small p to say much, so the power p is tested as well.
        for k in [2.0, p.min(1.0)] {
            let mean = points.iter().map(|z| z.abs().powf(k)).sum::<f64>() / total;
            let deviation = ((moment(n, p, 2.0 * k) - moment(n, p, k).powi(2)) / total).sqrt();
            assert!((mean - moment(n, p, k)).abs() < 4.5 * deviation, "{case}, power {k}");
        }
    }
}

/// In the plane, the area of the ball left of a line is known by quadrature, which shares nothing with the sampler.
#[test]
fn each_coordinate_has_the_marginal_law_of_the_area() {
    const STEPS: usize = 20_000;
    for p in [0.5, 0.7, 1.0, 2.0, 3.0, 100.0] {
        let mut area = vec![0.0];
        for step in 0..STEPS {
            area.push(area[step] + (1.0 - ((step as f64 + 0.5) / STEPS as f64).powf(p)).powf(1.0 / p));
        }
        let points = sample(2, p, 50_000, Simd::detect());
        let share = |z: &f64| 0.5 + 0.5 * z.signum() * area[(z.abs() * STEPS as f64).round() as usize] / area[STEPS];
        for axis in 0..2 {
            assert_uniform(points[axis..].iter().step_by(2).map(share).collect(), &format!("p {p}, axis {axis}"));
        }
        let same_sign: f64 = points.chunks(2).map(|z| (z[0] * z[1]).signum()).sum();
        assert!(same_sign.abs() < 4.5 * 50_000f64.sqrt(), "p {p}");
    }
}

#[test]
fn every_instruction_set_and_batch_size_gives_the_same_bits() {
    for (n, p) in [1, 2, 7, 9, 12, 25].into_iter().flat_map(|n| EXPONENTS.map(|p| (n, p))) {
        let expected = sample(n, p, 200, Simd::SCALAR);
        for (simd, count) in Simd::available().into_iter().flat_map(|simd| [0, 1, 7, 9, 200].map(|count| (simd, count)))
        {
            assert_eq!(sample(n, p, count, simd), expected[..n * count], "n {n}, p {p}, {}", simd.name());
        }
    }
}

#[test]
fn both_layouts_and_any_cut_give_one_sequence() {
    let sampler = || LpBall::new(3, 1.5).unwrap().sampler(4);
    let (mut rows, mut axes, mut in_parts) = ([0.0; 300], [0.0; 300], sampler());
    rows.chunks_mut(3 * 7).for_each(|part| in_parts.fill(part));
    sampler().fill_by_axis(&mut axes);
    assert!((0..300).all(|at| rows[at] == axes[at % 3 * 100 + at / 3]));
}

#[test]
fn extreme_exponents_stay_in_the_cube() {
    for p in [5e-324, 1e-300, 1e-9, 1e-3, 1e15, f64::MAX] {
        assert!(sample(3, p, 100, Simd::detect()).iter().all(|z| z.abs() <= 1.0), "p {p}");
        assert!(!LpBall::new(3, p).unwrap().ln_volume(1.0).is_nan(), "p {p}");
    }
}

#[test]
fn log_volumes_match_known_values() {
    let known = [(3, 1.0, 0.287682072452), (10, 0.5, -28.472672849555), (400, 2.0, -634.286010022525)];
    for (n, p, expected) in known {
        assert!((LpBall::new(n, p).unwrap().ln_volume(1.0) - expected).abs() < 1e-11);
    }
    assert!((LpBall::new(3, f64::INFINITY).unwrap().ln_volume(2.5) - 125f64.ln()).abs() < 1e-14);
}

#[test]
fn a_ball_needs_a_dimension_and_a_positive_exponent() {
    for dimension in [0, usize::MAX] {
        assert_eq!(LpBall::new(dimension, 2.0), Err(LpError::Dimension(dimension)));
    }
    for p in [0.0, -1.0, f64::NAN] {
        assert!(matches!(LpBall::new(2, p), Err(LpError::Exponent(_))));
    }
}
