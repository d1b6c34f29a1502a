//! The estimate of Diebold and Li (2006): a curve for each date, then a VAR for its factors.

use nalgebra::{Matrix3, Vector3};
use serde::Serialize;

use crate::adjustment::loadings;
use crate::algebra::{root, to_rows};
use crate::sample::Sample;
use crate::{Error, Factors, Result};

/// The two-step estimate of a dynamic Nelson-Siegel model, from [`DynamicModel::two_step`](crate::DynamicModel::two_step).
/// It is plain least squares, so its transition need not be stationary. Rates are decimals.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TwoStep {
    /// The decay rate per year: the one given, or the one that fits all dates best.
    pub lambda: f64,
    /// Level, slope and curvature on each date; `None` where there are fewer than three yields.
    pub factors: Vec<Option<[f64; 3]>>,
    /// The constant of the factors' regression on their own lags.
    pub intercept: [f64; 3],
    /// Its coefficients, a row for each factor.
    pub transition: [[f64; 3]; 3],
    /// The covariance of its residuals.
    pub shocks: [[f64; 3]; 3],
    /// The root mean square of the fitting errors at each maturity.
    pub measurement_deviations: Vec<f64>,
}

/// The fewest pairs of dates that the factors are regressed on.
pub(crate) const MIN_PAIRS: usize = 10;

/// The second step: the factors on their own past.
pub(crate) struct Autoregression {
    pub intercept: Vector3<f64>,
    pub transition: Matrix3<f64>,
    /// The covariance of the residuals, in full even for independent factors.
    pub residuals: Matrix3<f64>,
    /// The regressors' mean, and the inverse of their sums of squares around it.
    centre: Vector3<f64>,
    inverse_squares: Matrix3<f64>,
}

impl Autoregression {
    /// How far `factors` lie from the regressors. Above 1, the error in the coefficients moves a
    /// forecast from there by more than the shocks do.
    pub(crate) fn leverage(&self, factors: &Vector3<f64>) -> f64 {
        (factors - self.centre).dot(&(self.inverse_squares * (factors - self.centre)))
    }
}

/// The first step at one decay rate.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct CrossSections {
    pub lambda: f64,
    pub factors: Vec<Option<Vector3<f64>>>,
    pub deviations: Vec<f64>,
    squares: f64,
}

impl CrossSections {
    /// `offsets` are what a model adds to the yield at each maturity.
    pub(crate) fn new(sample: &Sample, lambda: f64, offsets: &[f64]) -> Self {
        let loadings: Vec<Vector3<f64>> =
            sample.maturities().iter().map(|maturity| loadings(lambda * maturity)).collect();
        let mut factors = Vec::with_capacity(sample.data.dates);
        let mut errors = vec![(0.0, 0); loadings.len()];
        for (dates, present) in &sample.data.runs {
            let products: Matrix3<f64> =
                present.iter().map(|&i| loadings[i] * loadings[i].transpose()).sum();
            let Some(factor) = products.cholesky().filter(|_| present.len() >= 3) else {
                factors.resize(dates.end, None);
                continue;
            };
            let mut betas = [(); 3].map(|()| vec![0.0; dates.len()]);
            for &i in present {
                for (betas, weight) in betas.iter_mut().zip(&factor.solve(&loadings[i])) {
                    betas
                        .iter_mut()
                        .zip(sample.data.series(i, dates))
                        .for_each(|(beta, rate)| *beta += weight * (rate - offsets[i]));
                }
            }
            let by_date = || {
                betas[0]
                    .iter()
                    .zip(&betas[1])
                    .zip(&betas[2])
                    .map(|((&level, &slope), &hump)| Vector3::new(level, slope, hump))
            };
            for &i in present {
                let misses = by_date()
                    .zip(sample.data.series(i, dates))
                    .map(|(betas, rate)| (rate - offsets[i] - loadings[i].dot(&betas)).powi(2));
                errors[i] = (errors[i].0 + misses.sum::<f64>(), errors[i].1 + dates.len());
            }
            factors.extend(by_date().map(Some));
        }
        let squares = if factors.iter().any(Option::is_some) {
            errors.iter().map(|error| error.0).sum()
        } else {
            f64::INFINITY
        };
        Self {
            lambda,
            factors,
            deviations: errors
                .iter()
                .map(|&(sum, count)| (sum / count.max(1) as f64).sqrt())
                .collect(),
            squares,
        }
    }

    /// At the decay rate that fits best, to a relative `precision`, among those that put the hump
    /// near the quoted maturities.
    pub(crate) fn best(sample: &Sample, precision: f64) -> Self {
        let maturities = sample.maturities();
        let offsets = vec![0.0; maturities.len()];
        let at = |log_lambda: f64| Self::new(sample, log_lambda.exp(), &offsets);
        let better = |a: Self, b: Self| if b.squares < a.squares { b } else { a };
        let (low, high) =
            ((1.0 / maturities[maturities.len() - 1]).ln(), (2.0 / maturities[1]).ln());
        let mut spacing = (high - low) / 7.0;
        let mut best =
            (1..=7).map(|point| at(low + spacing * f64::from(point))).fold(at(low), better);
        while spacing > precision {
            spacing /= 2.0;
            let centre = best.lambda.ln();
            best = [centre - spacing, centre + spacing].into_iter().map(at).fold(best, better);
        }
        best
    }

    /// The factors' mean and covariance.
    pub(crate) fn moments(&self) -> (Vector3<f64>, Matrix3<f64>) {
        let known = || self.factors.iter().flatten();
        let count = known().count() as f64;
        let mean = known().sum::<Vector3<f64>>() / count;
        (
            mean,
            known()
                .map(|factors| (factors - mean) * (factors - mean).transpose())
                .sum::<Matrix3<f64>>()
                / count,
        )
    }

    /// Regresses the factors on their values `lag` dates before.
    pub(crate) fn autoregression(&self, factors: Factors, lag: usize) -> Result<Autoregression> {
        let lagged_dates = self.factors.iter().zip(self.factors.iter().skip(lag));
        let pairs: Vec<_> =
            lagged_dates.filter_map(|(earlier, later)| earlier.zip(*later)).collect();
        if pairs.len() < MIN_PAIRS {
            return Err(Error::invalid(
                "the number of successive dates with three yields or more",
                pairs.len(),
                format!("at least {MIN_PAIRS}"),
            ));
        }
        let count = pairs.len() as f64;
        let before = pairs.iter().map(|pair| pair.0).sum::<Vector3<f64>>() / count;
        let after = pairs.iter().map(|pair| pair.1).sum::<Vector3<f64>>() / count;
        let lagged = factors
            .restrict(pairs.iter().map(|(x, _)| (x - before) * (x - before).transpose()).sum());
        let crossed = factors
            .restrict(pairs.iter().map(|(x, y)| (x - before) * (y - after).transpose()).sum());
        let moves =
            root(&lagged).diagonal().iter().all(|pivot| pivot * pivot > 1e-14 * lagged.trace());
        let reason = "level, slope and curvature do not all move on their own, so three factors cannot be estimated";
        let squares =
            lagged.cholesky().filter(|_| moves).ok_or_else(|| Error::Degenerate(reason.into()))?;
        let transition = squares.solve(&crossed).transpose();
        let intercept = after - transition * before;
        let residuals = pairs.iter().map(|(x, y)| y - intercept - transition * x);
        let products: Matrix3<f64> = residuals.map(|shock| shock * shock.transpose()).sum();
        Ok(Autoregression {
            intercept,
            transition,
            residuals: products / count,
            centre: before,
            inverse_squares: squares.inverse(),
        })
    }

    pub(crate) fn two_step(&self, factors: Factors) -> Result<TwoStep> {
        let regression = self.autoregression(factors, 1)?;
        Ok(TwoStep {
            lambda: self.lambda,
            factors: self.factors.iter().map(|factors| factors.map(Into::into)).collect(),
            intercept: regression.intercept.into(),
            transition: to_rows(&regression.transition),
            shocks: to_rows(&factors.restrict(regression.residuals)),
            measurement_deviations: self.deviations.clone(),
        })
    }
}
