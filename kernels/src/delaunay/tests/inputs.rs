//! Seeded sets of distinct points.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

pub struct Source(Xoshiro256PlusPlus);

impl Source {
    pub fn new(seed: usize) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed as u64))
    }

    pub fn below(&mut self, end: usize) -> usize {
        (self.0.next_u64() % end as u64) as usize
    }

    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn shuffled(&mut self, dimension: usize, points: &[f64]) -> Vec<f64> {
        let mut rows: Vec<_> = points.chunks(dimension).collect();
        for end in 1..rows.len() {
            rows.swap(end, self.below(end + 1));
        }
        rows.concat()
    }

    /// The first `count` distinct points that `draw` gives.
    pub fn distinct(&mut self, count: usize, mut draw: impl FnMut(&mut Self) -> Vec<f64>) -> Vec<f64> {
        let mut rows = Vec::new();
        while rows.len() < count {
            let row = draw(self);
            if !rows.contains(&row) {
                rows.push(row);
            }
        }
        rows.concat()
    }

    pub fn uniform(&mut self, dimension: usize, count: usize) -> Vec<f64> {
        (0..dimension * count).map(|_| self.unit()).collect()
    }

    /// Points of the smallest lattice with this `step` that has more than `count`.
    pub fn on_lattice(&mut self, dimension: usize, count: usize, step: f64) -> Vec<f64> {
        let side = (2..).find(|side: &usize| side.pow(dimension as u32) > count).unwrap();
        self.distinct(count, |source| (0..dimension).map(|_| source.below(side) as f64 * step).collect())
    }

    /// Points exactly on one sphere, with mantissas of full length: one point with its coordinates permuted and
    /// reflected. The plane has only 8 of those, so it gets whole-numbered points on a circle.
    pub fn on_sphere(&mut self, dimension: usize, count: usize) -> Vec<f64> {
        let seed = self.uniform(dimension, 1);
        let radius = 5.0 * 13.0 * 17.0f64;
        let circle = (0..=radius as usize).map(|x| [x as f64, (radius * radius - (x * x) as f64).sqrt()]);
        let circle: Vec<_> = circle.filter(|[_, y]| y.fract() == 0.0).collect();
        self.distinct(count.min(if dimension == 3 { 48 } else { 108 }), |source| {
            let row =
                if dimension == 2 { circle[source.below(circle.len())].to_vec() } else { source.shuffled(1, &seed) };
            row.iter().map(|x| x * [1.0, -1.0][source.below(2)]).collect()
        })
    }

    /// Points within a rounding error of the unit sphere.
    pub fn near_sphere(&mut self, dimension: usize, count: usize) -> Vec<f64> {
        self.distinct(count, |source| {
            let row: Vec<_> = (0..dimension).map(|_| source.unit() - 0.5).collect();
            let norm = row.iter().map(|x| x * x).sum::<f64>().sqrt();
            row.iter().map(|x| x / norm).collect()
        })
    }

    /// Points at distances from 1 down to 1e-12 of `(centre, centre, ...)`.
    pub fn graded(&mut self, dimension: usize, count: usize, centre: f64) -> Vec<f64> {
        let mut drawn = 0;
        self.distinct(count, |source| {
            drawn += 1;
            let scale = [1.0, 1e-3, 1e-6, 1e-9, 1e-12, 1e-12][drawn % 6];
            (0..dimension).map(|_| centre + scale * (source.unit() - 0.5)).collect()
        })
    }
}

/// All points with whole coordinates below `side`, in lexicographic order.
pub fn lattice(dimension: usize, side: usize) -> Vec<f64> {
    let row = |index: usize| (0..dimension as u32).rev().map(move |axis| (index / side.pow(axis) % side) as f64);
    (0..side.pow(dimension as u32)).flat_map(row).collect()
}
