//! Products of vectors and matrices.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatRef, Par};
use nalgebra::DMatrix;

/// Runs `work` with the widest vector instructions at hand. Only as `FnOnce` is it inlined there.
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a, b) = (faer::ColRef::from_slice(a), faer::ColRef::from_slice(b));
    faer::linalg::matmul::dot::inner_prod(a.transpose(), faer::Conj::No, b, faer::Conj::No)
}

pub(crate) fn view(matrix: &DMatrix<f64>) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

/// `A'B`.
pub(crate) fn cross(a: MatRef<f64>, b: MatRef<f64>) -> DMatrix<f64> {
    let mut product = DMatrix::zeros(a.ncols(), b.ncols());
    let out =
        faer::MatMut::from_column_major_slice_mut(product.as_mut_slice(), a.ncols(), b.ncols());
    matmul(out, Accum::Replace, a.transpose(), b, 1.0, Par::Seq);
    product
}

/// `A b`.
pub(crate) fn combine(a: MatRef<f64>, b: &[f64]) -> Vec<f64> {
    cross(a.transpose(), MatRef::from_column_major_slice(b, b.len(), 1)).data.into()
}

pub(crate) fn to_rows(matrix: &DMatrix<f64>) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}
