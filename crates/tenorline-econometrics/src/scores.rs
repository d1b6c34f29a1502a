use crate::error::from_rows;
use crate::least_squares::LeastSquares;
use crate::linear::{combine, to_rows};
use crate::sample::Sample;
use crate::{Panel, Result, rounding};

/// What a [`CovarianceEstimator`](crate::CovarianceEstimator) works from. The score of a row is
/// its regressors times its residual. With weights, both are times the root of the row's weight.
#[derive(Debug, Clone, Copy)]
pub struct Scores<'a> {
    names: &'a [String],
    pub(crate) solution: &'a LeastSquares,
    panel: &'a Panel,
    pub(crate) sample: &'a Sample,
    /// The position of the regressor that is constant.
    pub(crate) constant: Option<usize>,
}

impl<'a> Scores<'a> {
    pub(crate) fn new(
        names: &'a [String],
        solution: &'a LeastSquares,
        panel: &'a Panel,
        sample: &'a Sample,
        constant: Option<usize>,
    ) -> Self {
        Self { names, solution, panel, sample, constant }
    }

    /// The regressors' names.
    pub fn names(&self) -> &'a [String] {
        self.names
    }

    /// Each row's residual.
    pub fn residuals(&self) -> &'a [f64] {
        &self.solution.residuals
    }

    /// Each row's unit and period.
    pub fn panel(&self) -> &'a Panel {
        self.panel
    }

    /// Each row's position, from 0, among those given to the model, of which a fit may have
    /// dropped some. It aligns data of your own with the scores.
    pub fn kept_rows(&self) -> Vec<usize> {
        self.sample.originals()
    }

    /// The design matrix `X`, a column at a time.
    pub fn regressors(&self) -> impl Iterator<Item = Vec<f64>> + use<'a> {
        let LeastSquares { basis, triangle, .. } = self.solution;
        triangle.column_iter().map(|column| combine(basis.as_ref(), column.as_slice()))
    }

    /// The scores, a column at a time.
    pub fn columns(&self) -> impl Iterator<Item = Vec<f64>> + use<'a> {
        let residuals = self.residuals();
        self.regressors().map(move |column| {
            column.iter().zip(residuals).map(|(x, residual)| x * residual).collect()
        })
    }

    /// Each row's leverage, the diagonal of `X (X'X)⁻¹ X'`.
    pub fn leverages(&self) -> Vec<f64> {
        let mut leverages = vec![0.0; self.residuals().len()];
        for j in 0..self.names.len() {
            leverages
                .iter_mut()
                .zip(self.solution.basis.col_as_slice(j))
                .for_each(|(sum, q)| *sum += q * q);
        }
        leverages
    }

    /// `(X'X)⁻¹ meat (X'X)⁻¹`, where `meat` estimates the covariance of the summed scores.
    ///
    /// # Errors
    /// Unless `meat` is finite, with a row and a column for each regressor.
    pub fn sandwich(&self, meat: &[Vec<f64>]) -> Result<Vec<Vec<f64>>> {
        let mut meat = from_rows("the meat of the sandwich", meat, self.names.len())?;
        for _ in 0..2 {
            self.solution.triangle.tr_solve_upper_triangular_unchecked_mut(&mut meat);
            meat.transpose_mut();
        }
        Ok(to_rows(&self.solution.for_coefficients(meat)))
    }

    /// Up to this, the variance of scores summed along a regressor of length 1 is rounding noise.
    pub(crate) fn variance_floor(&self) -> f64 {
        let squares = rounding::OF_VARIANCE * self.solution.squared_residuals();
        (squares + self.solution.noise.powi(2)) / self.residuals().len() as f64
    }

    /// Rows less regressors.
    pub(crate) fn spare_rows(&self) -> f64 {
        (self.residuals().len() - self.names.len()) as f64
    }

    /// `n / (n − k)`.
    pub(crate) fn small_sample_factor(&self) -> f64 {
        self.residuals().len() as f64 / self.spare_rows()
    }

    /// The scores in the orthonormal basis, summed by the group that each row is in.
    pub(crate) fn summed(&self, groups: usize, group_of: &[usize]) -> faer::Mat<f64> {
        let mut sums = faer::Mat::zeros(groups, self.names.len());
        for j in 0..self.names.len() {
            let sum = sums.col_as_slice_mut(j);
            for ((q, residual), &group) in
                self.solution.basis.col_as_slice(j).iter().zip(self.residuals()).zip(group_of)
            {
                sum[group] += q * residual;
            }
        }
        sums
    }
}
