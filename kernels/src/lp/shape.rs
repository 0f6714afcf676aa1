//! The shape of a proposal, and how it learns.

use super::eigen::EigenSolver;
use super::matrix::{Matrix, dot};
use super::{LpError, check_dimension};
use crate::Simd;

/// Beyond this ratio the least eigenvalue of a covariance drowns in the rounding of the greatest.
const MAX_CONDITION: f64 = 1e14;
/// Rows of a first matrix that differ in length by more than this are taken to be in different units.
const UNIT_SPREAD: f64 = 1e3;
/// The least share of the covariance that an update keeps, so that it stays positive definite.
const LEAST_DECAY: f64 = 1e-8;

/// Which root Q of the covariance C = Q Qᵀ a [`Shape`] keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Root {
    /// The lower triangle, updated in O(n²) for each vector. It serves p = 2, where all roots give the same ellipsoid.
    Cholesky,
    /// The eigenvectors, scaled: the corners of a ball follow the principal axes. The O(n³) decomposition waits until
    /// updates have replaced a share 1/(2n) of the covariance, and its rounding depends on the CPU.
    Eigen,
}

/// A covariance C of determinant 1 and a root Q of it. No method allocates once it has been called.
///
/// The condition number of C is kept below a limit by adding a multiple of the identity. If no lower limit than 10¹⁴
/// is set, and the rows of the first matrix differ in length by more than a factor of 1000, then those lengths are the
/// units in which the condition and the principal axes are taken. So ohms and farads can stand side by side.
#[derive(Clone, Debug)]
pub struct Shape {
    kind: Root,
    root: Matrix,
    /// Q⁻¹, for [`Root::Eigen`].
    inverse: Matrix,
    /// C. For [`Root::Cholesky`] it is formed only when the limit has to be checked.
    covariance: Matrix,
    units: Vec<f64>,
    max_condition: f64,
    /// An upper bound on the condition number, for [`Root::Cholesky`].
    condition_bound: f64,
    at_limit: bool,
    /// The share of C that was replaced since the last decomposition, for [`Root::Eigen`].
    drift: f64,
    simd: Simd,
    solver: EigenSolver,
    eigenvalues: Vec<f64>,
    eigenvectors: Matrix,
    diagonal: Vec<f64>,
    whitened: Vec<f64>,
    work: Vec<f64>,
}

impl Shape {
    /// The shape of the body `matrix · B`, and the radius |det|^(1/n) that was divided out. `matrix` is given by rows.
    /// With [`Root::Eigen`] it is itself the root, until the first decomposition.
    ///
    /// Errors: the matrix is not a finite, regular matrix of this dimension.
    pub fn from_root(dimension: usize, matrix: &[f64], kind: Root) -> Result<(Self, f64), LpError> {
        check_square(dimension, matrix)?;
        let n = dimension;
        // Rows of like length keep the factorisation in range and make its pivots comparable.
        let lengths: Vec<f64> =
            matrix.chunks(n).map(|row| row.iter().fold(0.0, |sum, &x| libm::hypot(sum, x))).collect();
        let columns: Vec<f64> = (0..n * n).map(|at| matrix[at % n * n + at / n] / lengths[at % n]).collect();
        let mut lower = Matrix::zeros(n);
        lower.update_cholesky(Simd::detect(), &columns, &mut Vec::new());
        if !(0..n).all(|j| lower[(j, j)] > 4.0 * n as f64 * f64::EPSILON) {
            return Err(LpError::Singular);
        }
        let (mut shape, radius) = Self::from_lower(&lower, &lengths, kind);
        if kind == Root::Eigen {
            shape.form_covariance();
            // Q = L W with W orthogonal, so Q⁻¹ = Wᵀ L⁻¹.
            let (mut rotation, mut lower_inverse) = (columns, identity(n));
            lower.solve_lower(&mut rotation);
            shape.root.solve_lower(&mut lower_inverse);
            shape.inverse.fill(|i, j| dot(&rotation[i * n..][..n], &lower_inverse[j * n..][..n]));
            shape.root.fill(|i, j| matrix[i * n + j] / radius);
        }
        Ok((shape, radius))
    }

    /// The shape of a covariance, and the radius det^(1/2n) that was divided out of its root.
    ///
    /// Errors: the matrix is not a finite, symmetric, positive definite matrix of this dimension.
    pub fn from_covariance(dimension: usize, matrix: &[f64], kind: Root) -> Result<(Self, f64), LpError> {
        check_square(dimension, matrix)?;
        let n = dimension;
        let lengths: Vec<f64> = matrix.iter().step_by(n + 1).map(|variance| variance.sqrt()).collect();
        let mut lower = Matrix::zeros(n);
        lower.fill(|i, j| matrix[i * n + j] / lengths[i] / lengths[j]);
        if (0..n).any(|i| (0..i).any(|j| (lower[(i, j)] - lower[(j, i)]).abs() > 1e-9)) {
            return Err(LpError::Asymmetric);
        }
        if !lower.factorize() {
            return Err(LpError::Indefinite);
        }
        let (mut shape, radius) = Self::from_lower(&lower, &lengths, kind);
        if kind == Root::Eigen {
            shape.form_covariance();
            shape.take_eigen_root();
        }
        Ok((shape, radius))
    }

    /// The shape of the unit ball itself.
    ///
    /// Errors: the dimension is out of range.
    pub fn identity(dimension: usize, kind: Root) -> Result<Self, LpError> {
        check_dimension(dimension)?;
        Ok(Self::from_root(dimension, &identity(dimension), kind)?.0)
    }

    /// Takes `lower`, with its rows scaled to `lengths`, as the root.
    fn from_lower(lower: &Matrix, lengths: &[f64], kind: Root) -> (Self, f64) {
        let n = lengths.len();
        let mut root = Matrix::zeros(n);
        root.fill(|i, j| lower[(i, j)] * lengths[i]);
        let radius = root.mean_pivot();
        root.scale(radius.recip());
        let spread = lengths.iter().any(|long| lengths.iter().any(|short| *long > UNIT_SPREAD * short));
        let mean_length = radius / lower.mean_pivot();
        let shape = Self {
            kind,
            root,
            inverse: Matrix::zeros(n),
            covariance: Matrix::zeros(n),
            units: lengths.iter().map(|length| if spread { length / mean_length } else { 1.0 }).collect(),
            max_condition: MAX_CONDITION,
            condition_bound: f64::INFINITY,
            at_limit: false,
            drift: 0.0,
            simd: Simd::detect(),
            solver: EigenSolver::default(),
            eigenvalues: vec![0.0; n],
            eigenvectors: Matrix::zeros(n),
            diagonal: Vec::new(),
            whitened: Vec::new(),
            work: Vec::new(),
        };
        (shape, radius)
    }

    /// Limits the condition number of C from the next update on. The limit is taken to be within 1 and 10¹⁴.
    pub fn with_max_condition(mut self, limit: f64) -> Self {
        if limit < MAX_CONDITION {
            self.max_condition = limit.max(1.0 + 1e-9);
            self.units.fill(1.0);
            self.condition_bound = f64::INFINITY;
        }
        self
    }

    /// Uses this instruction set in place of the widest. The results stay the same.
    pub fn with_simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    /// The number of rows and of columns.
    pub fn dimension(&self) -> usize {
        self.units.len()
    }

    /// The root Q, by rows.
    pub fn root(&self) -> Vec<f64> {
        let n = self.dimension();
        (0..n * n).map(|at| self.root[(at / n, at % n)]).collect()
    }

    /// Whether the condition number was within a factor of 2 of its limit when it was last computed.
    pub fn is_at_limit(&self) -> bool {
        self.at_limit
    }

    /// The affine map: replaces each row `z` of `points` with `center + radius Q z`. Panics if a length does not fit.
    pub fn map(&mut self, center: &[f64], radius: f64, points: &mut [f64]) {
        assert_eq!(center.len(), self.dimension(), "the centre must have the shape's dimension");
        self.check_rows(points);
        self.root.transform(self.simd, Some(center), radius, points, &mut self.work);
    }

    /// Replaces each row `y` of `vectors` with Q⁻¹y. Panics unless they are whole rows.
    pub fn whiten(&mut self, vectors: &mut [f64]) {
        self.check_rows(vectors);
        match self.kind {
            Root::Cholesky => self.root.solve_lower(vectors),
            Root::Eigen => self.inverse.transform(self.simd, None, 1.0, vectors, &mut self.work),
        }
    }

    /// The rank-one and rank-μ update: C ← `decay` C + Σ v vᵀ over the rows `v` of `vectors`, scaled to determinant 1.
    /// Each row carries the square root of its weight.
    ///
    /// Cost: O(n²) for each row. Panics unless they are whole rows. Rows that are not finite leave the shape as it is.
    pub fn update(&mut self, decay: f64, vectors: &[f64]) {
        self.check_rows(vectors);
        if !dot(vectors, vectors).is_finite() {
            return;
        }
        let decay = if decay.is_finite() { decay.max(LEAST_DECAY) } else { 1.0 };
        let n = self.dimension();
        match self.kind {
            Root::Cholesky => {
                self.root.scale(decay.sqrt());
                self.root.update_cholesky(self.simd, vectors, &mut self.work);
                let radius = self.root.mean_pivot();
                self.root.scale(radius.recip());
                // No eigenvalue falls below `decay` times itself, so none gains more than the determinant does.
                self.condition_bound *= (0..n).fold(1.0, |gain, _| gain * (radius * radius / decay));
                if self.condition_bound > self.max_condition {
                    self.limit_cholesky_root();
                }
            }
            Root::Eigen => {
                self.covariance.scale(decay);
                self.covariance.add_squares(vectors);
                self.whitened.clear();
                self.whitened.extend_from_slice(vectors);
                self.inverse.transform(self.simd, None, 1.0, &mut self.whitened, &mut self.work);
                self.drift += (1.0 - decay).abs().max(dot(&self.whitened, &self.whitened) / n as f64);
                if self.drift >= 0.5 / n as f64 || decay == 1.0 {
                    self.take_eigen_root();
                }
            }
        }
    }

    fn check_rows(&self, rows: &[f64]) {
        assert!(rows.len().is_multiple_of(self.dimension()), "the buffer must hold whole rows");
    }

    fn form_covariance(&mut self) {
        self.covariance.scale(0.0);
        (0..self.dimension()).for_each(|j| self.covariance.add_squares(self.root.column(j)));
    }

    /// Decomposes C in its units and lifts the eigenvalues to the limit. Gives the amount that was added to each.
    fn decompose(&mut self) -> Option<f64> {
        self.inverse.fill(|i, j| self.covariance[(i, j)] / (self.units[i] * self.units[j]));
        if !self.solver.decompose(&self.inverse, &mut self.eigenvalues, &mut self.eigenvectors) {
            return None;
        }
        let (least, greatest) = (self.eigenvalues[0], self.eigenvalues[self.dimension() - 1]);
        let lift = ((greatest - self.max_condition * least) / (self.max_condition - 1.0)).max(0.0);
        self.eigenvalues.iter_mut().for_each(|value| *value += lift);
        self.at_limit = 2.0 * greatest > self.max_condition * least;
        Some(lift)
    }

    fn take_eigen_root(&mut self) {
        self.drift = 0.0;
        let lift = self.decompose().unwrap_or_else(|| {
            // Should the iteration ever fail, the variances along the axes are a safe shape to go on from.
            self.eigenvectors.fill(|i, j| f64::from(i == j));
            self.eigenvalues.iter_mut().enumerate().for_each(|(j, value)| *value = self.inverse[(j, j)]);
            0.0
        });
        let ln_sum: f64 = self.eigenvalues.iter().map(|&value| libm::log(value)).sum();
        let mean = libm::exp(ln_sum / self.dimension() as f64);
        for (j, (value, unit)) in self.eigenvalues.iter_mut().zip(&self.units).enumerate() {
            self.covariance[(j, j)] += lift * unit * unit;
            *value = (*value / mean).sqrt();
        }
        self.covariance.scale(mean.recip());
        let (axes, lengths, units) = (&self.eigenvectors, &self.eigenvalues, &self.units);
        self.root.fill(|i, j| units[i] * axes[(i, j)] * lengths[j]);
        self.inverse.fill(|i, j| axes[(j, i)] / (units[j] * lengths[i]));
    }

    fn limit_cholesky_root(&mut self) {
        let n = self.dimension();
        // tr C · tr C⁻¹ bounds the condition number, and most often spares the decomposition.
        self.set_diagonal(1.0);
        self.root.solve_lower(&mut self.diagonal);
        let row_sum =
            |j| self.root.column(j).iter().zip(&self.units).map(|(x, unit)| (x / unit) * (x / unit)).sum::<f64>();
        self.condition_bound = (0..n).map(row_sum).sum::<f64>() * dot(&self.diagonal, &self.diagonal);
        self.at_limit = false;
        if self.condition_bound <= self.max_condition {
            return;
        }
        self.form_covariance();
        let Some(lift) = self.decompose() else { return };
        self.condition_bound = self.eigenvalues[n - 1] / self.eigenvalues[0];
        if lift > 0.0 {
            self.set_diagonal(lift.sqrt());
            self.root.update_cholesky(self.simd, &self.diagonal, &mut self.work);
            self.root.scale(self.root.mean_pivot().recip());
        }
    }

    /// Sets `diagonal` to the diagonal matrix of the units, times `factor`.
    fn set_diagonal(&mut self, factor: f64) {
        let n = self.dimension();
        self.diagonal.clear();
        self.diagonal.resize(n * n, 0.0);
        self.diagonal.iter_mut().step_by(n + 1).zip(&self.units).for_each(|(entry, unit)| *entry = factor * unit);
    }
}

fn check_square(dimension: usize, matrix: &[f64]) -> Result<(), LpError> {
    check_dimension(dimension)?;
    match matrix.len() {
        found if found != dimension * dimension => Err(LpError::Size { dimension, found }),
        _ if !matrix.iter().all(|entry| entry.is_finite()) => Err(LpError::NonFinite),
        _ => Ok(()),
    }
}

fn identity(n: usize) -> Vec<f64> {
    (0..n * n).map(|at| f64::from(at % (n + 1) == 0)).collect()
}
