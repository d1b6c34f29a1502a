use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::centred::Centred;
use crate::error::check;
use crate::{Error, Result};

/// The means and the covariance of returns over one period, as decimals.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Moments {
    mean: Vec<f64>,
    covariance: Vec<Vec<f64>>,
}

impl Moments {
    /// Moments with the covariance by rows.
    ///
    /// # Errors
    /// If the sizes differ, a number is not finite, or the covariance is not symmetric and
    /// positive semi-definite. It is never repaired.
    pub fn new(mean: &[f64], covariance: &[Vec<f64>]) -> Result<Self> {
        check("the means", mean, mean.len())?;
        convex("the covariance", covariance, mean.len())?;
        Ok(Self { mean: mean.to_vec(), covariance: covariance.to_vec() })
    }

    /// The sample moments of `returns`, which has a row for each period. The covariance divides by
    /// one less than the periods. Returns that differ only by rounding have a variance of zero.
    ///
    /// # Errors
    /// If there are fewer than two rows, their lengths differ, or a number is not finite.
    pub fn from_returns(returns: &[Vec<f64>]) -> Result<Self> {
        if returns.len() < 2 {
            return Err(Error::invalid("the number of periods", returns.len(), "at least 2"));
        }
        let n = returns[0].len();
        returns.iter().try_for_each(|row| check("a row of returns", row, n))?;
        let series =
            |i: usize| Centred::new(&returns.iter().map(|row| row[i]).collect::<Vec<_>>(), 0.0);
        let series: Vec<Centred> = (0..n).map(series).collect();
        let row = |first: &Centred| series.iter().map(|second| first.covariance(second)).collect();
        Ok(Self {
            mean: series.iter().map(|series| series.mean).collect(),
            covariance: series.iter().map(row).collect(),
        })
    }

    pub(crate) fn without_last(&self) -> Self {
        let rest = self.mean.len().saturating_sub(1);
        let covariance = self.covariance[..rest].iter().map(|row| row[..rest].to_vec()).collect();
        Self { mean: self.mean[..rest].to_vec(), covariance }
    }

    /// The expected returns.
    pub fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// Their covariance, by rows.
    pub fn covariance(&self) -> &[Vec<f64>] {
        &self.covariance
    }
}

/// Requires a symmetric, positive semi-definite `size × size` matrix. The test is on correlations,
/// so it does not depend on the scale of any one instrument.
pub(crate) fn convex(name: &str, rows: &[Vec<f64>], size: usize) -> Result<()> {
    if rows.len() != size {
        return Err(Error::invalid(format!("the number of rows of {name}"), rows.len(), size));
    }
    rows.iter().try_for_each(|row| check(&format!("a row of {name}"), row, size))?;
    let scales: Vec<f64> = (0..size).map(|i| rows[i][i].abs().sqrt().max(1e-140)).collect();
    let correlation = DMatrix::from_fn(size, size, |i, j| rows[i][j] / scales[i] / scales[j]);
    if (&correlation - correlation.transpose()).iter().any(|difference| difference.abs() > 1e-9) {
        return Err(Error::invalid(name, "not symmetric", "symmetric"));
    }
    match (correlation + DMatrix::identity(size, size) * 1e-9).cholesky() {
        Some(_) => Ok(()),
        None => Err(Error::invalid(
            name,
            "indefinite",
            "positive semi-definite: some portfolio would have a negative variance",
        )),
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    mean: Vec<f64>,
    covariance: Vec<Vec<f64>>,
}

impl TryFrom<Stored> for Moments {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        Self::new(&stored.mean, &stored.covariance)
    }
}
