//! What a fit expects of rows that it has not seen.

use std::collections::HashSet;
use std::fmt::Display;

use nalgebra::{DMatrix, DVector};
use serde::Serialize;

use super::OlsFit;
use super::design::{Source, check_weights};
use crate::distributions::critical_t;
use crate::error::{check_column, check_length};
use crate::linear::dot;
use crate::{Classical, CovarianceEstimator, Error, Result};

/// The regressors of rows to predict, under the names that the model gave them.
///
/// ```
/// use tenorline_econometrics::{Classical, NewRows, Ols};
///
/// let fit = Ols::new(&[1., 2., 1., 4., 6.]).regressor("x", &[1., 2., 3., 4., 5.]).fit()?;
/// let next = fit.predict(&NewRows::new(1).regressor("x", &[6.0]), &Classical, 0.95)?[0];
///
/// assert!((next.mean - 6.4).abs() < 1e-12);
/// assert!(next.prediction_interval.1 > next.confidence_interval.1);
/// # Ok::<(), tenorline_econometrics::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct NewRows<'a> {
    rows: usize,
    values: Vec<(String, &'a [f64])>,
    labels: Vec<(String, Vec<String>)>,
    weights: Option<&'a [f64]>,
}

/// What a fit expects of one row, in the unit of the dependent variable.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Prediction {
    /// The expected value.
    pub mean: f64,
    /// Its standard error, from the uncertainty of the coefficients.
    pub standard_error: f64,
    /// The lower and upper bound for the expected value.
    pub confidence_interval: (f64, f64),
    /// The lower and upper bound for the row's own value. Its error is taken to be normal and
    /// independent of the sample's, with their variance over its weight.
    pub prediction_interval: (f64, f64),
}

impl<'a> NewRows<'a> {
    /// This many `rows`. The model's own constant need not be given.
    pub fn new(rows: usize) -> Self {
        Self { rows, values: Vec::new(), labels: Vec::new(), weights: None }
    }

    /// Gives a regressor's value in each row; for an indicator, 0 or 1.
    pub fn regressor(mut self, name: impl Into<String>, values: &'a [f64]) -> Self {
        self.values.push((name.into(), values));
        self
    }

    /// Gives each row's label in a set of [dummies](crate::Ols::dummies).
    pub fn dummies<L: Display>(mut self, name: &str, labels: &[L]) -> Self {
        self.labels.push((name.into(), labels.iter().map(L::to_string).collect()));
        self
    }

    /// Gives each row's weight, on the scale of the model's. A weighted fit needs them.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// The columns of these rows, in the order of a fit with these `sources`.
    fn columns(&self, sources: &[Source]) -> Result<Vec<Vec<f64>>> {
        self.check_names(sources)?;
        let mut columns = Vec::new();
        for source in sources {
            match source {
                Source::Constant => columns.push(vec![1.0; self.rows]),
                Source::Values(name) => {
                    let values = given(&self.values, name)?;
                    check_column(&format!("the new values of {name}"), values, self.rows)?;
                    columns.push(values.to_vec());
                }
                Source::Dummies { name, levels, omitted } => {
                    let labels = given(&self.labels, name)?;
                    check_length(&format!("the new labels of {name}"), labels.len(), self.rows)?;
                    if let Some(label) = labels.iter().find(|label| !levels.contains(label)) {
                        let name = format!("a new label of {name}");
                        return Err(Error::invalid(name, label, "one that the fit has seen"));
                    }
                    for level in levels.iter().skip(*omitted) {
                        columns.push(labels.iter().map(|at| f64::from(at == level)).collect());
                    }
                }
            }
        }
        Ok(columns)
    }

    /// Refuses what the model would not use.
    fn check_names(&self, sources: &[Source]) -> Result<()> {
        let mut unused = HashSet::new();
        for source in sources {
            if let Source::Values(name) | Source::Dummies { name, .. } = source {
                unused.insert(name);
            }
        }
        let of_values = self.values.iter().map(|(name, _)| name);
        for name in of_values.chain(self.labels.iter().map(|(name, _)| name)) {
            if !unused.remove(name) {
                let requirement = "one of the model's, and given once";
                return Err(Error::invalid("a regressor of the new rows", name, requirement));
            }
        }
        Ok(())
    }
}

fn given<'a, T>(named: &'a [(String, T)], name: &str) -> Result<&'a T> {
    match named.iter().find(|(known, _)| known == name) {
        Some((_, values)) => Ok(values),
        None => {
            let name = format!("the regressor {name}");
            Err(Error::invalid(name, "missing from the new rows", "given as it was to the model"))
        }
    }
}

impl OlsFit {
    /// Predicts `rows`, with two-sided intervals at a `level` such as 0.95. They use Student's
    /// distribution and the covariance of `estimator`. After an exact fit they have no width.
    ///
    /// # Errors
    /// As [`Self::covariance`]; if `level` is not between 0 and 1; if the rows lack a regressor
    /// of the model or its weights, or have another regressor or a new label; or if the estimator
    /// has no information on a row's mean, or leaves out errors that it depends on, as with fixed
    /// effects nested in clusters.
    pub fn predict(
        &self,
        rows: &NewRows,
        estimator: &(impl CovarianceEstimator + ?Sized),
        level: f64,
    ) -> Result<Vec<Prediction>> {
        let columns = rows.columns(&self.sources)?;
        let error_variances = self.error_variances(rows)?;
        // An exact fit has no scores, which some estimators cannot do without.
        let covariance = if self.solution.is_exact() {
            self.covariance(&Classical)?
        } else {
            self.covariance(estimator)?
        };
        let reach = critical_t(level, covariance.degrees_of_freedom(&self.statistics)?)?;
        let factored = covariance.factored();
        let misses_errors =
            factored.misses_errors(&DMatrix::from_fn(rows.rows, columns.len(), |row, j| {
                columns[j][row]
            }));

        let mut predictions = Vec::with_capacity(rows.rows);
        for (row, error_variance) in error_variances.into_iter().enumerate() {
            let regressors = DVector::from_fn(columns.len(), |j, _| columns[j][row]);
            let mean = dot(regressors.as_slice(), self.coefficients());
            let variance = match factored.variance_of(&regressors) {
                Some(variance) if !misses_errors[row] => variance,
                None if self.solution.is_exact() => 0.0,
                _ => {
                    return Err(Error::Degenerate(format!(
                        "the mean of new row {} has no standard error under this covariance ({}), \
                         as when it has a dummy within one cluster or row; choose another estimator",
                        row + 1,
                        covariance.convention()
                    )));
                }
            };
            let around =
                |variance: f64| (mean - reach * variance.sqrt(), mean + reach * variance.sqrt());
            predictions.push(Prediction {
                mean,
                standard_error: variance.sqrt(),
                confidence_interval: around(variance),
                prediction_interval: around(variance + error_variance),
            });
        }
        Ok(predictions)
    }

    fn error_variances(&self, rows: &NewRows) -> Result<Vec<f64>> {
        let variance = self.statistics.residual_deviation.powi(2);
        match rows.weights {
            Some(weights) => {
                check_column("the new weights", weights, rows.rows)?;
                check_weights(weights, |row| row)?;
                Ok(weights.iter().map(|weight| variance / weight).collect())
            }
            None if self.is_weighted() => Err(Error::invalid(
                "the weight of the new rows",
                "missing",
                "given, as the fit has weights",
            )),
            None => Ok(vec![variance; rows.rows]),
        }
    }
}
