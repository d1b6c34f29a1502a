//! Covariances for errors that are independent, or correlated within groups.

use std::borrow::Cow;

use faer::Mat;
use nalgebra::DMatrix;

use super::absorbed::{self, FULL_LEVERAGE};
use super::{Covariance, CovarianceEstimator};
use crate::error::check_length;
use crate::linear::cross;
use crate::panel::number;
use crate::{Error, Result, Scores};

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
                if leverage > FULL_LEVERAGE {
                    return Err(Error::invalid(
                        format!("the leverage of row {}", scores.sample.original(row) + 1),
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
        let convention = format!("heteroskedasticity-robust, {name}");
        Ok(Covariance::from_meat(convention, scores, meat * factor)?
            .blind_to(absorbed::in_rows(scores)))
    }
}

/// The covariance for errors that are correlated in any way within groups. Tests have one degree
/// of freedom fewer than there are groups. Fixed effects nested in the groups cannot be tested with it,
/// while the slopes can: see [`Caveat::AbsorbedErrors`](crate::Caveat::AbsorbedErrors).
///
/// It fails unless there are at least two groups, and a label either for each row given to the
/// model or for each that the fit kept. A group whose rows were all dropped does not count.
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

    /// The groups of the rows that `scores` are from.
    fn aligned(&self, scores: &Scores) -> Result<Cow<'_, Self>> {
        if self.group_of.len() == scores.sample.rows() {
            return Ok(Cow::Borrowed(self));
        }
        check_length("the cluster labels", self.group_of.len(), scores.sample.given())?;
        let kept = Self::new(&scores.sample.select(&self.group_of));
        Ok(Cow::Owned(Self { small_sample: self.small_sample, ..kept }))
    }
}

impl CovarianceEstimator for Cluster {
    fn covariance(&self, scores: &Scores) -> Result<Covariance> {
        let clusters = self.aligned(scores)?;
        let (groups, rows) = (clusters.groups, scores.residuals().len());
        if groups < 2 {
            return Err(Error::invalid("the number of clusters", groups, "at least 2"));
        }
        let (factor, note) = if self.small_sample {
            let for_groups = groups as f64 / (groups - 1) as f64;
            (for_groups * (rows - 1) as f64 / scores.spare_rows(), "times G/(G-1) (n-1)/(n-k)")
        } else {
            (1.0, "no small-sample factor")
        };
        let sums = scores.summed(groups, &clusters.group_of);
        let meat = cross(sums.as_ref(), sums.as_ref()) * factor;
        Ok(Covariance::from_meat(format!("clustered in {groups} groups, {note}"), scores, meat)?
            .with_degrees_of_freedom(groups - 1)
            .blind_to(absorbed::in_groups(scores, groups, &clusters.group_of)?)
            .summed_in(groups, "clusters"))
    }
}
