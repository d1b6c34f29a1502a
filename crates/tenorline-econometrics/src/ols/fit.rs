use super::Constant;
use super::design::Source;
use crate::error::position;
use crate::least_squares::LeastSquares;
use crate::sample::Sample;
use crate::{Covariance, CovarianceEstimator, FitStatistics, Inference, Panel, Result, Scores};

/// A fitted regression. Standard errors are a separate choice: see [`Self::inference`].
#[derive(Debug, Clone)]
pub struct OlsFit {
    pub(crate) y: Vec<f64>,
    pub(crate) names: Vec<String>,
    pub(super) sources: Vec<Source>,
    pub(crate) constant: Option<Constant>,
    pub(crate) sample: Sample,
    pub(crate) panel: Panel,
    /// With weights, that of the rows times the roots of their weights.
    pub(crate) solution: LeastSquares,
    /// With weights, the residuals in the unit of `y`.
    pub(super) unweighted_residuals: Option<Vec<f64>>,
    pub(crate) statistics: FitStatistics,
}

impl OlsFit {
    /// The regressors' names, the constant first.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The coefficients, in the order of [`Self::names`].
    pub fn coefficients(&self) -> &[f64] {
        &self.solution.coefficients
    }

    /// The coefficient of one regressor.
    ///
    /// # Errors
    /// If there is no regressor of that name.
    pub fn coefficient(&self, name: &str) -> Result<f64> {
        Ok(self.solution.coefficients[position(self.names.iter(), name)?])
    }

    /// The positions, from 0, of the rows that were fitted: all that were given, unless
    /// [`Ols::drop_missing`](crate::Ols::drop_missing) left some out. Residuals and fitted values
    /// are those of these rows.
    pub fn kept_rows(&self) -> Vec<usize> {
        self.sample.originals()
    }

    /// Each row's value less its fitted value, not weighted. They are all zero if the fit is exact
    /// but for rounding.
    pub fn residuals(&self) -> &[f64] {
        self.unweighted_residuals.as_ref().unwrap_or(&self.solution.residuals)
    }

    /// Each row's fitted value.
    pub fn fitted(&self) -> Vec<f64> {
        self.y.iter().zip(self.residuals()).map(|(y, residual)| y - residual).collect()
    }

    /// R², the likelihood and the information criteria.
    pub fn statistics(&self) -> &FitStatistics {
        &self.statistics
    }

    /// The covariance of the coefficients under `estimator`. A variance that is rounding noise is zero.
    ///
    /// # Errors
    /// If the estimator does not suit the data; each says when.
    pub fn covariance(
        &self,
        estimator: &(impl CovarianceEstimator + ?Sized),
    ) -> Result<Covariance> {
        Covariance::estimate(estimator, &self.scores())
    }

    /// Standard errors, tests and intervals under `estimator`. The result prints as a table.
    ///
    /// # Errors
    /// As [`Self::covariance`], or if a standard error is zero, as in an exact fit.
    pub fn inference(&self, estimator: &(impl CovarianceEstimator + ?Sized)) -> Result<Inference> {
        let covariance = self.testable_covariance(estimator)?;
        let (method, estimates) = (self.method(), self.coefficients());
        Ok(Inference::new(method, &self.names, estimates, covariance, self.statistics)?
            .with_constant(self.constant.clone()))
    }

    /// [`Self::inference`] for the `terms` named, and no others. Fixed effects that are clustered
    /// by their own unit often have no standard errors, while the slopes do.
    ///
    /// # Errors
    /// As [`Self::inference`], or if a name is unknown.
    pub fn inference_for(
        &self,
        terms: &[&str],
        estimator: &(impl CovarianceEstimator + ?Sized),
    ) -> Result<Inference> {
        let chosen: Vec<usize> =
            terms.iter().map(|name| position(self.names.iter(), name)).collect::<Result<_>>()?;
        let names: Vec<String> = chosen.iter().map(|&j| self.names[j].clone()).collect();
        let estimates: Vec<f64> = chosen.iter().map(|&j| self.coefficients()[j]).collect();
        let covariance = self.testable_covariance(estimator)?.select(&chosen);
        Ok(Inference::new(self.method(), &names, &estimates, covariance, self.statistics)?
            .with_constant(self.constant.as_ref().and_then(|constant| constant.within(&chosen))))
    }

    pub(crate) fn scores(&self) -> Scores<'_> {
        let constant = self.constant.as_ref().and_then(Constant::column);
        Scores::new(&self.names, &self.solution, &self.panel, &self.sample, constant)
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.unweighted_residuals.is_some()
    }

    fn testable_covariance(
        &self,
        estimator: &(impl CovarianceEstimator + ?Sized),
    ) -> Result<Covariance> {
        if self.solution.is_exact() {
            let reason = "the standard errors are zero, so nothing can be tested: the fit is exact";
            return Err(crate::Error::Degenerate(reason.into()));
        }
        self.covariance(estimator)
    }

    fn method(&self) -> String {
        format!("{} least squares", if self.is_weighted() { "Weighted" } else { "Ordinary" })
    }
}
