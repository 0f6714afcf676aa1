//! Each stage against the oracle, on corners and points that are nearly or exactly degenerate.

use num_bigint::BigInt;
use pulp::Scalar;

use super::exact::exact_signs;
use super::filter::{estimate, relative_error, underflow_error};
use super::minors::Minors;
use super::wide::{Integer, Wide};
use crate::delaunay::tests::inputs::Source;
use crate::delaunay::tests::oracle::{barycentric, depth, heights, homogeneous};

fn check_stages<const D: usize, const N: usize>(points: &[f64]) {
    let (exact, corners) = (homogeneous(D, points), Vec::from_iter(0..N));
    let Some((_, weights)) = barycentric(&exact, &corners) else { return };
    let true_weights: Vec<_> = weights[N].iter().map(Integer::sign).collect();
    let true_power = Integer::sign(&depth(&heights(&exact), &corners, N, &weights[N]));

    let rows: Vec<_> = points.chunks(D).collect();
    let offsets = std::array::from_fn(|corner| std::array::from_fn(|axis| rows[corner][axis] - rows[N][axis]));
    let cheap = estimate::<Scalar, D, N>(Scalar, &offsets, &mut Minors::new(Scalar));
    let mut refined = cheap;
    refined.refine::<Scalar, false, D>(Scalar, &offsets);
    let floor = underflow_error(D, points.iter().fold(0.0, |largest, x| x.abs().max(largest)));
    let error = |scale: f64| relative_error(N) * scale + floor;
    let arrays = points.as_chunks::<D>().0;
    let is_exact = refined.is_exact(&std::array::from_fn(|corner| &arrays[corner]), &arrays[N], false);

    for (rough, is_exact) in [(cheap, false), (refined, is_exact)] {
        let weights =
            rough.weights.into_iter().zip(&true_weights).map(|(value, &sign)| (value, rough.weight_scale, sign));
        for (value, scale, sign) in weights.chain([(rough.power, rough.power_scale, true_power)]) {
            if is_exact || value.abs() > error(scale) {
                assert_eq!(value.partial_cmp(&0.0), Some(sign), "{points:?}");
            }
        }
    }
    for power_bound in [f64::INFINITY, refined.power.abs() + error(refined.power_scale)] {
        let signs = exact_signs(&rows[..N], rows[N], power_bound);
        assert_eq!((&signs.weights[..N], signs.power), (&true_weights[..], true_power), "{points:?}");
    }
}

#[test]
fn every_stage_gives_the_true_signs() {
    for dimension in 2..=8 {
        let mut source = Source::new(dimension);
        for trial in 0..3000 / (dimension * dimension) {
            let mut points = match trial % 5 {
                0 => source.near_sphere(dimension, dimension + 2),
                1 => source.on_sphere(dimension, dimension + 2),
                2 => source.graded(dimension, dimension + 2, 0.0),
                // Ties at every width of integer, from where floating point is exact to where it has long failed.
                3 => {
                    let step = (source.below(1 << (1 + trial / 5 % 50)) | 1) as f64;
                    source.on_lattice(dimension, dimension + 2, step)
                }
                _ => (0..dimension * (dimension + 2))
                    .map(|_| (source.unit() - 0.5) * 2f64.powi(source.below(trial % 90) as i32))
                    .collect(),
            };
            let scale = 2f64.powi([0, 0, -1040, 990][source.below(4)] / (dimension as i32 + 2));
            points.iter_mut().for_each(|x| *x *= scale);
            with_dimension!(dimension, check_stages::<D, N>(&points));
        }
    }
}

#[test]
fn wide_integers_carry_at_the_edges_of_limbs() {
    let edges = [0, 1, (1 << 63) - 1, 1 << 63, (1 << 64) - 1, 1 << 64, 3 << 63, (1 << 126) - 1, 1 << 126];
    let edges = [edges, edges.map(|x| -x)].concat();
    for index in 0..edges.len().pow(3) {
        let [a, b, c] = [0, 1, 2].map(|digit| &edges[index / edges.len().pow(digit) % edges.len()]);
        let result = Wide::<5>::from_entry(a).mul_sub(b, &Wide::from_entry(c));
        let bytes: Vec<_> = result.0.iter().flat_map(|limb| limb.to_le_bytes()).collect();
        assert_eq!(BigInt::from_signed_bytes_le(&bytes), BigInt::from(*a) * b - c);
    }
}
