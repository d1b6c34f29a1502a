//! The covariance of coefficients, and the ways to estimate it.

pub(crate) mod absorbed;
mod estimators;
mod factored;

use std::borrow::Cow;

use nalgebra::DMatrix;
use serde::Serialize;

pub use estimators::{Classical, Cluster, Hc};

use crate::error::{check_length, from_rows};
use crate::linear::to_rows;
use crate::{Caveat, Error, FitStatistics, Result, Scores, rounding};
use factored::Factored;

/// A way to estimate the covariance of coefficients. Give the covariance, and get standard
/// errors, intervals and tests for OLS and AR fits alike.
///
/// ```
/// use tenorline_econometrics::{Covariance, CovarianceEstimator, Hc, Ols, Result, Scores};
///
/// struct White;
///
/// impl CovarianceEstimator for White {
///     fn covariance(&self, scores: &Scores) -> Result<Covariance> {
///         let columns: Vec<Vec<f64>> = scores.columns().collect();
///         let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum();
///         let meat: Vec<Vec<f64>> = columns.iter().map(|a| columns.iter().map(|b| dot(a, b)).collect()).collect();
///         Covariance::new("White", scores.sandwich(&meat)?)
///     }
/// }
///
/// let fit = Ols::new(&[1., 2., 1., 4., 6.]).regressor("x", &[1., 2., 3., 4., 5.]).fit()?;
/// let (own, built_in) = (fit.inference(&White)?, fit.inference(&Hc::Hc0)?);
/// assert!((own.term("x")?.t - built_in.term("x")?.t).abs() < 1e-12);
/// # Ok::<(), tenorline_econometrics::Error>(())
/// ```
pub trait CovarianceEstimator {
    /// The covariance of the coefficients of the fit that gave `scores`.
    ///
    /// # Errors
    /// If the estimator does not suit the data.
    fn covariance(&self, scores: &Scores) -> Result<Covariance>;
}

/// The covariance of coefficients, with the convention it was estimated under.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Covariance {
    convention: String,
    matrix: Vec<Vec<f64>>,
    bandwidth: Option<f64>,
    degrees_of_freedom: Option<usize>,
    /// The same matrix, where its factors are known.
    #[serde(skip)]
    factored: Option<Factored>,
    #[serde(skip)]
    groups: Option<Groups>,
    #[serde(skip)]
    caveat: Option<Caveat>,
}

/// The groups that scores were summed in. The sums add up to zero, so they span one dimension fewer.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Groups {
    count: usize,
    noun: &'static str,
}

impl Covariance {
    /// A covariance `matrix`, by rows, and the words that name its `convention`.
    ///
    /// # Errors
    /// Unless the matrix is square and finite, with no negative variance.
    pub fn new(convention: impl Into<String>, matrix: Vec<Vec<f64>>) -> Result<Self> {
        if let Some(variance) = from_rows("the covariance", &matrix, matrix.len())?
            .diagonal()
            .iter()
            .find(|variance| **variance < 0.0)
        {
            return Err(Error::invalid(
                "the variance of a coefficient",
                format!("{variance:e}"),
                "at least 0",
            ));
        }
        Ok(Self {
            convention: convention.into(),
            matrix,
            bandwidth: None,
            degrees_of_freedom: None,
            factored: None,
            groups: None,
            caveat: None,
        })
    }

    /// Sets the degrees of freedom for t and F tests, which are otherwise rows less parameters.
    pub fn with_degrees_of_freedom(self, degrees: usize) -> Self {
        Self { degrees_of_freedom: Some(degrees), ..self }
    }

    /// From a covariance of summed scores in the orthonormal basis.
    pub(crate) fn from_meat(
        convention: impl Into<String>,
        scores: &Scores,
        meat: DMatrix<f64>,
    ) -> Result<Self> {
        let floor = scores.variance_floor().max(rounding::OF_VARIANCE * meat.trace());
        let factor = scores.solution.inverse_triangle();
        let mut matrix = to_rows(&scores.solution.for_coefficients(meat.clone()));
        clear_noise(&mut matrix, &factor, floor);
        let absorbed = DMatrix::zeros(meat.nrows(), 0);
        let factored = Some(Factored { factor, core: meat, floor, absorbed });
        Ok(Self { factored, ..Self::new(convention, matrix)? })
    }

    /// What any `estimator` makes of `scores`, without the variances that are rounding noise.
    pub(crate) fn estimate(
        estimator: &(impl CovarianceEstimator + ?Sized),
        scores: &Scores,
    ) -> Result<Self> {
        let mut covariance = estimator.covariance(scores)?;
        check_length("the covariance", covariance.matrix.len(), scores.names().len())?;
        if covariance.factored.is_none() {
            let factor = scores.solution.inverse_triangle();
            clear_noise(&mut covariance.matrix, &factor, scores.variance_floor());
        }
        Ok(covariance)
    }

    /// The covariance of the `chosen` coefficients alone.
    pub(crate) fn select(self, chosen: &[usize]) -> Self {
        let row = |&i: &usize| chosen.iter().map(|&j| self.matrix[i][j]).collect();
        let matrix = chosen.iter().map(row).collect();
        let narrowed = |all: Factored| Factored { factor: all.factor.select_rows(chosen), ..all };
        Self { matrix, factored: self.factored.map(narrowed), ..self }
    }

    pub(crate) fn factored(&self) -> Cow<'_, Factored> {
        match &self.factored {
            Some(factored) => Cow::Borrowed(factored),
            None => Cow::Owned(Factored::from_matrix(&self.matrix)),
        }
    }

    /// Those of the t and F tests, after a fit with these `statistics`.
    pub(crate) fn degrees_of_freedom(&self, statistics: &FitStatistics) -> Result<usize> {
        match self.degrees_of_freedom.unwrap_or(statistics.rows - statistics.parameters) {
            0 => Err(Error::invalid("the degrees of freedom", 0, "at least 1")),
            degrees => Ok(degrees),
        }
    }

    /// Records that the scores were summed in `count` groups, called by the plural `noun`.
    pub(crate) fn summed_in(self, count: usize, noun: &'static str) -> Self {
        Self { groups: Some(Groups { count, noun }), ..self }
    }

    /// Requires more groups than `restrictions`.
    pub(crate) fn check_groups(&self, restrictions: usize) -> Result<()> {
        match self.groups {
            Some(Groups { count, noun }) if restrictions >= count => {
                Err(Error::Degenerate(format!(
                    "{count} {noun} cannot test {restrictions} restrictions; test at most {} at once",
                    count - 1
                )))
            }
            _ => Ok(()),
        }
    }

    /// Records the directions, from [`absorbed`], in which errors are left out.
    pub(crate) fn blind_to(self, absorbed: DMatrix<f64>) -> Self {
        Self { factored: self.factored.map(|factored| Factored { absorbed, ..factored }), ..self }
    }

    pub(crate) fn with_caveat(self, caveat: Option<Caveat>) -> Self {
        Self { caveat, ..self }
    }

    /// What is doubtful about the covariance as a whole.
    pub(crate) fn caveat(&self) -> Option<&Caveat> {
        self.caveat.as_ref()
    }

    pub(crate) fn with_bandwidth(self, bandwidth: f64) -> Self {
        Self { bandwidth: Some(bandwidth), ..self }
    }

    /// The convention in words: the estimator, its lags and any small-sample factor.
    pub fn convention(&self) -> &str {
        &self.convention
    }

    /// The matrix, by rows.
    pub fn matrix(&self) -> &[Vec<f64>] {
        &self.matrix
    }

    /// The roots of the diagonal.
    pub fn standard_errors(&self) -> Vec<f64> {
        self.matrix.iter().enumerate().map(|(i, row)| row[i].sqrt()).collect()
    }

    /// For a kernel estimate, the `b` in the weights `k(lag / b)`. Newey-West with L lags has `L + 1`.
    pub fn bandwidth(&self) -> Option<f64> {
        self.bandwidth
    }
}

/// Sets to zero each variance that is rounding noise, with its covariances. `factor` and `floor`
/// are as in [`Factored`].
fn clear_noise(matrix: &mut [Vec<f64>], factor: &DMatrix<f64>, floor: f64) {
    for (i, direction) in factor.row_iter().enumerate() {
        let variance = matrix[i][i];
        if variance.is_finite() && variance.abs() <= floor * direction.norm_squared() {
            matrix[i].fill(0.0);
            for row in matrix.iter_mut() {
                row[i] = 0.0;
            }
        }
    }
}
