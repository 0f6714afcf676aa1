//! The symmetric eigendecomposition. faer's generic code is slow to compile, so only this file instantiates it.

use std::fmt;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::{ColMut, MatMut, MatRef, Par};

use super::matrix::Matrix;

/// faer's working memory for one dimension, allocated at its first use.
#[derive(Default)]
pub(super) struct EigenSolver(Option<MemBuffer>);

impl EigenSolver {
    /// Decomposes the symmetric matrix whose lower triangle is given, with the values ascending. Says if it converged.
    #[inline(never)]
    pub fn decompose(&mut self, symmetric: &Matrix, values: &mut [f64], vectors: &mut Matrix) -> bool {
        let (n, stride) = (symmetric.size(), symmetric.stride());
        let memory = self.0.get_or_insert_with(|| {
            MemBuffer::new(self_adjoint_evd_scratch::<f64>(n, ComputeEigenvectors::Yes, Par::Seq, Default::default()))
        });
        let outcome = self_adjoint_evd(
            MatRef::from_column_major_slice(symmetric.entries(), stride, n).subrows(0, n),
            ColMut::from_slice_mut(values).as_diagonal_mut(),
            Some(MatMut::from_column_major_slice_mut(vectors.entries_mut(), stride, n).subrows_mut(0, n)),
            Par::Seq,
            MemStack::new(memory),
            Default::default(),
        );
        outcome.is_ok() && values.iter().all(|value| value.is_finite())
    }
}

impl Clone for EigenSolver {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl fmt::Debug for EigenSolver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("EigenSolver")
    }
}
