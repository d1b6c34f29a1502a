use faer::Mat;
use nalgebra::DMatrix;
use serde::Serialize;

use crate::error::check_length;
use crate::least_squares::{cross, from_rows, to_rows};
use crate::panel::number;
use crate::{Error, Result, Scores};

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
    pub(crate) degrees_of_freedom: Option<usize>,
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
        Self::new(convention, to_rows(&scores.solution.for_coefficients(meat)))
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

/// `s² (X'X)⁻¹`, for independent errors of one variance.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Classical;

impl CovarianceEstimator for Classical {
    fn covariance(&self, scores: &Scores) -> Result<Covariance> {
        let k = scores.names().len();
        let variance = scores.solution.squared_residuals() / scores.spare_rows();
        Covariance::from_meat("classical", scores, DMatrix::identity(k, k) * variance)
    }
}

/// Covariances for independent errors of unequal variance (MacKinnon and White, 1985).
///
/// HC2 and HC3 fail if a row has a leverage of 1, as a row with a dummy of its own has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hc {
    /// Squared residuals.
    Hc0,
    /// Squared residuals times `n / (n − k)`.
    Hc1,
    /// Squared residuals over `1 − leverage`.
    Hc2,
    /// Squared residuals over `(1 − leverage)²`.
    Hc3,
}

impl CovarianceEstimator for Hc {
    fn covariance(&self, scores: &Scores) -> Result<Covariance> {
        let mut weights: Vec<f64> =
            scores.residuals().iter().map(|residual| residual * residual).collect();
        let (name, factor, power) = match self {
            Self::Hc0 => ("HC0", 1.0, 0),
            Self::Hc1 => ("HC1", scores.small_sample_factor(), 0),
            Self::Hc2 => ("HC2", 1.0, 1),
            Self::Hc3 => ("HC3", 1.0, 2),
        };
        if power > 0 {
            for (row, (weight, leverage)) in weights.iter_mut().zip(scores.leverages()).enumerate()
            {
                if leverage > 1.0 - 1e-10 {
                    return Err(Error::invalid(
                        format!("the leverage of row {}", row + 1),
                        1,
                        format!("below 1 for {name}; use HC1"),
                    ));
                }
                *weight /= (1.0 - leverage).powi(power);
            }
        }
        let (basis, k) = (&scores.solution.basis, scores.names().len());
        let mut meat = DMatrix::zeros(k, k);
        for (block, weights) in weights.chunks(1024).enumerate() {
            let rows = basis.subrows(1024 * block, weights.len());
            meat += cross(
                rows,
                Mat::from_fn(weights.len(), k, |i, j| rows[(i, j)] * weights[i]).as_ref(),
            );
        }
        Covariance::from_meat(format!("heteroskedasticity-robust, {name}"), scores, meat * factor)
    }
}

/// The covariance for errors that are correlated in any way within groups. Tests have one degree
/// of freedom fewer than there are groups.
///
/// It fails unless there is a label for each row and at least two groups.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Cluster {
    groups: usize,
    group_of: Vec<usize>,
    small_sample: bool,
}

impl Cluster {
    /// Groups the rows by their `labels`.
    pub fn new<L: Ord>(labels: &[L]) -> Self {
        let (levels, group_of) = number(labels);
        Self { groups: levels.len(), group_of, small_sample: false }
    }

    /// Multiplies by `G/(G − 1) × (n − 1)/(n − k)` for G groups, as Stata does.
    pub fn small_sample(self) -> Self {
        Self { small_sample: true, ..self }
    }
}

impl CovarianceEstimator for Cluster {
    fn covariance(&self, scores: &Scores) -> Result<Covariance> {
        let rows = scores.residuals().len();
        check_length("the cluster labels", self.group_of.len(), rows)?;
        if self.groups < 2 {
            return Err(Error::invalid("the number of clusters", self.groups, "at least 2"));
        }
        let sums = scores.summed(self.groups, &self.group_of);
        let (factor, note) = match self.small_sample {
            true => (
                self.groups as f64 / (self.groups - 1) as f64 * (rows - 1) as f64
                    / scores.spare_rows(),
                "times G/(G-1) (n-1)/(n-k)",
            ),
            false => (1.0, "no small-sample factor"),
        };
        let meat = cross(sums.as_ref(), sums.as_ref()) * factor;
        Ok(Covariance::from_meat(
            format!("clustered in {} groups, {note}", self.groups),
            scores,
            meat,
        )?
        .with_degrees_of_freedom(self.groups - 1))
    }
}
