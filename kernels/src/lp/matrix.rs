//! Small square matrices. The lanes of a vector hold different rows, so every instruction set rounds alike.

use std::ops::{Index, IndexMut};

use super::lanes::GROUP;
use crate::Simd;

type Vector<S> = super::lanes::Reals<S, 1>;

/// The most vectors that one sweep of [`Matrix::update_cholesky`] takes in.
const SWEEP: usize = 16;

/// A square matrix by columns, each padded with zeros to whole groups of lanes.
#[derive(Clone, Debug)]
pub(super) struct Matrix {
    size: usize,
    stride: usize,
    entries: Vec<f64>,
}

impl Matrix {
    pub fn zeros(size: usize) -> Self {
        let stride = size.next_multiple_of(GROUP);
        Self { size, stride, entries: vec![0.0; size * stride] }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    pub fn entries(&self) -> &[f64] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [f64] {
        &mut self.entries
    }

    pub fn column(&self, column: usize) -> &[f64] {
        &self.entries[column * self.stride..][..self.size]
    }

    /// Sets each entry to `entry(row, column)`.
    pub fn fill(&mut self, entry: impl Fn(usize, usize) -> f64) {
        for (column, entries) in self.entries.chunks_exact_mut(self.stride).enumerate() {
            entries[..self.size].iter_mut().enumerate().for_each(|(row, slot)| *slot = entry(row, column));
        }
    }

    pub fn scale(&mut self, factor: f64) {
        self.entries.iter_mut().for_each(|entry| *entry *= factor);
    }

    /// The geometric mean of the diagonal.
    pub fn mean_pivot(&self) -> f64 {
        let (mut ln_sum, mut product) = (0.0, 1.0);
        for pivot in self.entries.iter().step_by(self.stride + 1) {
            // A logarithm is taken only where the product might leave the range of f64.
            let next: f64 = product * pivot;
            (ln_sum, product) = if next.is_normal() { (ln_sum, next) } else { (ln_sum + libm::log(product), *pivot) };
        }
        libm::exp((ln_sum + libm::log(product)) / self.size as f64)
    }

    /// Replaces each row `z` of `points` with `shift + factor A z`, for a `shift` that may be absent.
    pub fn transform(&self, simd: Simd, shift: Option<&[f64]>, factor: f64, points: &mut [f64], work: &mut Vec<f64>) {
        work.resize(self.stride, 0.0);
        simd.dispatch(Transform { matrix: self, shift, factor, points, image: work });
    }

    /// Replaces each row `y` of `points` with L⁻¹y, where L is this lower triangle.
    pub fn solve_lower(&self, points: &mut [f64]) {
        let n = self.size;
        // Each step waits for the one before, so several points take their steps in turn.
        for group in points.chunks_mut(GROUP * n) {
            for (j, column) in self.entries.chunks_exact(self.stride).enumerate() {
                let (inverse, below) = (column[j].recip(), &column[j + 1..n]);
                for point in group.chunks_exact_mut(n) {
                    let (solved, rest) = point[j..].split_first_mut().expect("j is below n");
                    *solved *= inverse;
                    rest.iter_mut().zip(below).for_each(|(entry, factor)| *entry -= factor * *solved);
                }
            }
        }
    }

    /// Adds `v vᵀ` for each row `v` of `vectors`.
    pub fn add_squares(&mut self, vectors: &[f64]) {
        for vector in vectors.chunks_exact(self.size) {
            for (column, factor) in self.entries.chunks_exact_mut(self.stride).zip(vector) {
                column.iter_mut().zip(vector).for_each(|(entry, component)| *entry += factor * component);
            }
        }
    }

    /// Turns this lower triangle L into the Cholesky factor of L Lᵀ + Σ v vᵀ, over the rows `v` of `vectors`.
    ///
    /// Method: one Householder reflection for each column folds all vectors into it. Cost: 2n² for each vector.
    pub fn update_cholesky(&mut self, simd: Simd, vectors: &[f64], work: &mut Vec<f64>) {
        for sweep in vectors.chunks(SWEEP * self.size) {
            work.clear();
            work.resize(sweep.len() / self.size * self.stride, 0.0);
            for (padded, vector) in work.chunks_exact_mut(self.stride).zip(sweep.chunks_exact(self.size)) {
                padded[..self.size].copy_from_slice(vector);
            }
            simd.dispatch(Fold { lower: self, vectors: work });
        }
    }

    /// Replaces the lower triangle of a symmetric matrix with its Cholesky factor, and clears the rest. Says whether
    /// the matrix was positive definite.
    pub fn factorize(&mut self) -> bool {
        for j in 0..self.size {
            let (done, rest) = self.entries.split_at_mut(j * self.stride);
            let (above, column) = rest[..self.size].split_at_mut(j);
            above.fill(0.0);
            for earlier in done.chunks_exact(self.stride) {
                column.iter_mut().zip(&earlier[j..]).for_each(|(entry, other)| *entry -= earlier[j] * other);
            }
            let pivot = column[0].sqrt();
            if !pivot.is_normal() {
                return false;
            }
            column.iter_mut().for_each(|entry| *entry /= pivot);
        }
        true
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.entries[column * self.stride + row]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.entries[column * self.stride + row]
    }
}

#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

struct Transform<'a> {
    matrix: &'a Matrix,
    shift: Option<&'a [f64]>,
    factor: f64,
    points: &'a mut [f64],
    image: &'a mut [f64],
}

impl pulp::WithSimd for Transform<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Matrix { size, stride, ref entries } = *self.matrix;
        for point in self.points.chunks_exact_mut(size) {
            for vector in 0..size.div_ceil(S::F64_LANES) {
                let first = vector * S::F64_LANES;
                let mut sum = Vector::splat(simd, 0.0);
                for (column, &coordinate) in point.iter().enumerate() {
                    sum = sum + Vector::load(simd, &entries[column * stride + first..]) * coordinate;
                }
                (sum * self.factor).store(&mut self.image[first..]);
            }
            match self.shift {
                Some(shift) => point.iter_mut().zip(shift).zip(&*self.image).for_each(|((x, m), y)| *x = m + y),
                None => point.copy_from_slice(&self.image[..size]),
            }
        }
    }
}

struct Fold<'a> {
    lower: &'a mut Matrix,
    vectors: &'a mut [f64],
}

impl pulp::WithSimd for Fold<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Matrix { size, stride, ref mut entries } = *self.lower;
        let mut heads = [0.0; SWEEP];
        let heads = &mut heads[..self.vectors.len() / stride];
        for (j, column) in entries.chunks_exact_mut(stride).enumerate() {
            let (pivot, mut added) = (column[j], 0.0);
            for (k, head) in heads.iter_mut().enumerate() {
                *head = self.vectors[k * stride + j];
                added += *head * *head;
            }
            let new_pivot = (pivot * pivot + added).sqrt();
            if new_pivot == 0.0 {
                continue;
            }
            let (inverse, reflector) = (new_pivot.recip(), (pivot + new_pivot).recip());
            for vector in j / S::F64_LANES..size.div_ceil(S::F64_LANES) {
                let first = vector * S::F64_LANES;
                let old = Vector::load(simd, &column[first..]);
                let mut sum = old * pivot;
                for (k, &head) in heads.iter().enumerate() {
                    sum = sum + Vector::load(simd, &self.vectors[k * stride + first..]) * head;
                }
                let new = sum * inverse;
                new.store(&mut column[first..]);
                let along = (old + new) * reflector;
                for (k, &head) in heads.iter().enumerate() {
                    let lanes = &mut self.vectors[k * stride + first..];
                    (Vector::load(simd, lanes) - along * head).store(lanes);
                }
            }
            // The lanes above the diagonal hold rounding residue.
            column[j / S::F64_LANES * S::F64_LANES..j].fill(0.0);
        }
    }
}
