//! A covariance in a form that shows its rank.

use nalgebra::{DMatrix, DVector};

use crate::linear::{cross, view};
use crate::{Error, Result, rounding};

/// A direction that has less than this share of its squared length among the absorbed ones is clear of them.
const ABSORBED_SHARE: f64 = 1e-6;

/// The covariance `F M F'`. The factor `F` carries the units of the coefficients and their
/// collinearity, so all directions of the core `M` are comparable, and one floor serves for all.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Factored {
    pub factor: DMatrix<f64>,
    pub core: DMatrix<f64>,
    /// Up to this, the core's variance in a direction of length 1 is rounding noise.
    pub floor: f64,
    /// As orthonormal columns, the directions in which the core leaves out errors that the fit absorbed.
    pub absorbed: DMatrix<f64>,
}

impl Factored {
    /// Standard errors around a correlation matrix, for a covariance of unknown origin.
    pub(super) fn from_matrix(matrix: &[Vec<f64>]) -> Self {
        let size = matrix.len();
        let scales = DVector::from_fn(size, |i, _| match matrix[i][i] {
            0.0 => 1.0,
            variance => variance.sqrt(),
        });
        Self {
            core: DMatrix::from_fn(size, size, |i, j| matrix[i][j] / scales[i] / scales[j]),
            factor: DMatrix::from_diagonal(&scales),
            floor: rounding::OF_VARIANCE * size as f64,
            absorbed: DMatrix::zeros(size, 0),
        }
    }

    /// The variance of a weighted sum of the coefficients; `None` if it is rounding noise.
    pub(crate) fn variance_of(&self, weights: &DVector<f64>) -> Option<f64> {
        let direction = self.factor.tr_mul(weights);
        let variance = direction.dot(&(&self.core * &direction));
        let known = weights.iter().all(|weight| *weight == 0.0);
        (known || variance > self.floor * direction.norm_squared()).then_some(variance)
    }

    /// For each row of `weights`, whether the variance of that sum of the coefficients leaves out
    /// absorbed errors.
    pub(crate) fn misses_errors(&self, weights: &DMatrix<f64>) -> Vec<bool> {
        if self.absorbed.is_empty() {
            return vec![false; weights.nrows()];
        }
        let directions = cross(view(&self.factor), view(weights).transpose());
        let absorbed = cross(view(&self.absorbed), view(&directions));
        let pairs = absorbed.column_iter().zip(directions.column_iter());
        pairs.map(|(part, all)| part.norm_squared() > ABSORBED_SHARE * all.norm_squared()).collect()
    }

    /// `m' (W V W')⁻¹ m`, for the `misses` of restrictions whose `weights` are the rows of `W`.
    pub(crate) fn wald_statistic(
        &self,
        weights: &DMatrix<f64>,
        misses: &DVector<f64>,
    ) -> Result<f64> {
        let count = misses.len();
        let directions = (weights * &self.factor).transpose();
        let lengths: Vec<f64> = directions.column_iter().map(|column| column.norm()).collect();
        let (basis, triangle) = directions.qr().unpack();
        let is_new = |i: usize| triangle[(i, i)].abs() > rounding::COLLINEAR * lengths[i];
        if triangle.nrows() < count || !(0..count).all(is_new) {
            return Err(Error::Degenerate(
                "the restrictions are not independent; leave out those that follow from others"
                    .into(),
            ));
        }

        let core = basis.tr_mul(&self.core) * &basis;
        let rank = core.symmetric_eigenvalues().iter().filter(|value| **value > self.floor).count();
        let Some(factor) = core.cholesky().filter(|_| rank == count) else {
            return Err(Error::Degenerate(format!(
                "the covariance has rank {rank} along these {count} restrictions, so it cannot \
                 test them; test fewer, or choose another estimator"
            )));
        };
        let distances = triangle.tr_solve_upper_triangular_unchecked(misses);
        Ok(distances.dot(&factor.solve(&distances)))
    }
}
