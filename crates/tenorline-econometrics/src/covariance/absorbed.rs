//! The errors that a fit absorbs, and that a robust covariance therefore cannot see.
//!
//! If a combination of the regressors is zero outside one group of rows, the fit makes that
//! group's score along it zero, whatever the errors were. Each function gives those combinations
//! as orthonormal columns, in the basis `Q` of the regressors.

use faer::{Mat, Side};
use nalgebra::DMatrix;

use crate::linear::{cross, view};
use crate::{Error, Result, Scores};

/// A leverage above this is 1 but for rounding.
pub(super) const FULL_LEVERAGE: f64 = 1.0 - 1e-10;
/// Only a row whose squared residual is below this share of their sum can have a leverage of 1.
const NO_RESIDUAL: f64 = 1e-10;

/// The combinations that are zero outside one row.
pub(crate) fn in_rows(scores: &Scores) -> DMatrix<f64> {
    let basis = &scores.solution.basis;
    let limit = NO_RESIDUAL * scores.solution.squared_residuals();
    let mut rows = Vec::new();
    for (row, residual) in scores.residuals().iter().enumerate() {
        if residual * residual <= limit && basis.row(row).squared_norm_l2() > FULL_LEVERAGE {
            rows.push(row);
        }
    }
    DMatrix::from_fn(basis.ncols(), rows.len(), |j, i| basis[(rows[i], j)])
}

/// The combinations that are zero outside one of the `groups`. With `Qg` the rows of a group,
/// they span the eigenvectors of `Σ (Qg'Qg)²` whose eigenvalue is 1.
pub(crate) fn in_groups(
    scores: &Scores,
    groups: usize,
    group_of: &[usize],
) -> Result<DMatrix<f64>> {
    let (basis, k) = (&scores.solution.basis, scores.names().len());
    let mut squares = DMatrix::<f64>::zeros(k, k);
    for rows in influential_groups(scores, groups, group_of) {
        let block = Mat::from_fn(rows.len(), k, |i, j| basis[(rows[i], j)]);
        if rows.len() < k {
            let hat = cross(block.transpose(), block.transpose());
            squares += cross(block.as_ref(), view(&cross(view(&hat), block.as_ref())));
        } else {
            let products = cross(block.as_ref(), block.as_ref());
            squares += cross(view(&products), view(&products));
        }
    }
    if squares.trace() < FULL_LEVERAGE {
        return Ok(DMatrix::zeros(k, 0));
    }
    let eigen = view(&squares).self_adjoint_eigen(Side::Lower).map_err(|_| {
        Error::Degenerate("the leverage of the groups could not be computed".into())
    })?;
    let full: Vec<usize> = (0..k).filter(|&j| eigen.S()[j] > FULL_LEVERAGE).collect();
    Ok(DMatrix::from_fn(k, full.len(), |i, j| eigen.U()[(i, full[j])]))
}

/// The rows of each group whose leverages add up to 1 or more. No other can absorb an error.
fn influential_groups(scores: &Scores, groups: usize, group_of: &[usize]) -> Vec<Vec<usize>> {
    let mut leverages = vec![0.0; groups];
    for (leverage, &group) in scores.leverages().into_iter().zip(group_of) {
        leverages[group] += leverage;
    }
    let mut rows = vec![Vec::new(); groups];
    for (row, &group) in group_of.iter().enumerate() {
        if leverages[group] > FULL_LEVERAGE {
            rows[group].push(row);
        }
    }
    rows.retain(|rows| !rows.is_empty());
    rows
}
