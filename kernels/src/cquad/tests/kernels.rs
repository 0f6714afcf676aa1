//! The tables and kernels beside exact rational arithmetic.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use pulp::Scalar;

use super::super::interpolant::{Cover, bisect, fit};
use super::super::simd::{Block, LANES};
use super::super::tables::{Coefficients, MAX_BLOCKS, MAX_NODES, RANKS, TABLES, TOP_LEVEL, node_count};
use super::{integrate, relative, spread};
use crate::Simd;

/// Fixed-point numbers with this many bits after the point hold every double here exactly.
const BITS: usize = 256;

fn fixed(value: f64) -> BigInt {
    (BigRational::from_float(value).unwrap() * (BigInt::from(1) << BITS)).to_integer()
}

/// Each sqrt(2j + 1) P_j(t), by Bonnet's recurrence, to some 70 digits.
fn basis_at(t: &BigInt) -> Vec<BigInt> {
    let mut legendre = vec![fixed(1.0), t.clone()];
    for j in 1..MAX_NODES - 1 {
        legendre.push((((t * &legendre[j]) >> BITS) * (2 * j + 1) - &legendre[j - 1] * j) / (j + 1));
    }
    let norm = |j: usize| (BigInt::from(2 * j + 1) << (2 * BITS)).sqrt();
    legendre.iter().enumerate().map(|(j, value)| (value * norm(j)) >> BITS).collect()
}

fn evaluate(coefficients: &Coefficients, basis: &[BigInt]) -> f64 {
    let terms = coefficients.iter().flat_map(|block| block.0).zip(basis);
    let sum: BigInt = terms.map(|(coefficient, value)| (fixed(coefficient) * value) >> BITS).sum();
    sum.to_f64().unwrap() / 2f64.powi(BITS as i32)
}

fn bases_at_nodes() -> Vec<Vec<BigInt>> {
    TABLES.nodes.iter().map(|&node| basis_at(&fixed(node))).collect()
}

fn interpolant(level: usize, values: &[f64; MAX_NODES]) -> (Coefficients, Cover) {
    let mut coefficients = [Block::ZERO; MAX_BLOCKS];
    let cover = fit(Scalar, &TABLES, level, values, &[Block::ZERO], &mut coefficients).cover;
    (coefficients, cover)
}

fn scattered() -> [f64; MAX_NODES] {
    spread(MAX_NODES).collect::<Vec<_>>().try_into().unwrap()
}

#[test]
fn the_nodes_are_mirrored_chebyshev_points() {
    for (node, rank) in TABLES.nodes.iter().zip(RANKS) {
        assert!((node + (std::f64::consts::PI * rank as f64 / 32.0).cos()).abs() < 4e-16);
    }
    assert!(TABLES.nodes[1..].chunks(2).all(|pair| pair[0] == -pair[1]));
    assert_eq!(TABLES.nodes[..3], [0.0, -1.0, 1.0]);
}

#[test]
fn the_inverse_vandermonde_matrices_are_right_to_rounding() {
    let bases = bases_at_nodes();
    for level in 0..=TOP_LEVEL {
        for column in 0..node_count(level) {
            let unit = std::array::from_fn(|node| f64::from(node == column));
            let (coefficients, _) = interpolant(level, &unit);
            for node in 0..node_count(level) {
                let residual = evaluate(&coefficients, &bases[node]) - unit[node];
                assert!(residual.abs() <= f64::EPSILON, "level {level}, entry {node}, {column}: {residual:e}");
            }
        }
    }
}

#[test]
fn bisection_keeps_the_polynomial() {
    let bases = bases_at_nodes();
    for level in 0..=TOP_LEVEL {
        let (whole, _) = interpolant(level, &scattered());
        for (half, shift) in bisect(Scalar, &TABLES, level, &whole).iter().zip([-1.0, 1.0]) {
            for (&node, basis) in TABLES.nodes.iter().zip(&bases) {
                let expected = evaluate(&whole, &basis_at(&((fixed(node) + fixed(shift)) / 2)));
                assert!((evaluate(half, basis) - expected).abs() < 2e-15, "level {level} at {node}");
            }
        }
    }
}

#[test]
fn a_downdate_gives_the_interpolant_through_the_finite_values() {
    let bases = bases_at_nodes();
    for level in 0..=TOP_LEVEL {
        let count = node_count(level);
        let singles = (0..count).map(|node| vec![node]);
        for missing in singles.chain([vec![1, 2], vec![0, 1]]).chain((level > 0).then(|| vec![0, 1, 2])) {
            let mut values = scattered();
            missing.iter().zip([f64::NAN, f64::INFINITY, f64::NEG_INFINITY]).for_each(|(&at, bad)| values[at] = bad);
            let (coefficients, cover) = interpolant(level, &values);
            assert_eq!(cover, Cover::Holed);
            assert!((count - missing.len()..count).all(|j| coefficients[j / LANES].0[j % LANES] == 0.0));
            for node in (0..count).filter(|node| !missing.contains(node)) {
                let residual = evaluate(&coefficients, &bases[node]) - values[node];
                assert!(residual.abs() < 1e-13, "level {level} without {missing:?}: {residual:e}");
            }
        }
    }
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let integrands: [&dyn Fn(f64) -> f64; 4] =
        [&|x| 1.0 / x.sqrt(), &|x| libm::exp(3.0 * x).floor(), &|x| 1e-200 * libm::sin(200.0 * x) / x, &|x| {
            libm::pow((x - 0.3).abs(), -0.8)
        }];
    for integrand in integrands {
        let scalar = integrate(relative(1e-11).with_simd(Simd::SCALAR), 0.0, 1.0, integrand);
        for simd in Simd::available() {
            assert_eq!(integrate(relative(1e-11).with_simd(simd), 0.0, 1.0, integrand), scalar, "{}", simd.name());
        }
    }
}

/// A run may resume on a CPU of another architecture, which one process cannot show.
#[test]
fn the_bits_are_those_of_every_other_machine() {
    let result = integrate(relative(1e-11), 0.0, 1.0, &|x| 1.0 / x.sqrt());
    assert_eq!(
        (result.value, result.error, result.evaluations),
        (1.999_999_999_998_916_2, 1.809_385_418_510_345_4e-11, 1916)
    );
}
