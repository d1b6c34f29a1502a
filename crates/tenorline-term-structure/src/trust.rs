//! The checks behind the models' warnings, and what rolling analyses keep of them.

use nalgebra::Vector3;
use serde::Serialize;
use tenorline_curves::{Date, Warning};

/// A half-life below this many years is very fast mean reversion: two weeks.
const FAST_HALF_LIFE: f64 = 14.0 / 365.0;

/// No rate reaches 100%, so a factor of that size is offset by another.
const LARGEST_FACTOR: f64 = 1.0;

/// A warning about one of the many forecasts of a rolling analysis.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ForecastWarning {
    /// The model's name.
    pub model: String,
    /// The last date that the model saw.
    pub date: Date,
    /// What is doubtful.
    pub warning: Warning,
}

impl ForecastWarning {
    /// The `warning` about the forecast that `model` made on `date`.
    pub fn new(model: impl Into<String>, date: Date, warning: Warning) -> Self {
        Self { model: model.into(), date, warning }
    }
}

pub(crate) fn fast_mean_reversion(half_life: f64) -> Option<Warning> {
    (half_life < FAST_HALF_LIFE).then(|| Warning::fast_mean_reversion(half_life))
}

pub(crate) fn offsetting_factors(factors: &Vector3<f64>) -> Option<Warning> {
    (factors.amax() > LARGEST_FACTOR).then(|| Warning::offsetting_betas(factors[factors.iamax()]))
}

/// A warning for each end of the increasing `observed` maturities that the `wanted` ones pass.
pub(crate) fn extrapolations(observed: &[f64], wanted: &[f64]) -> Vec<Warning> {
    const ROUNDING: f64 = 1e-9;
    let (first, last) = (observed[0], observed[observed.len() - 1]);
    let shortest = wanted.iter().copied().fold(first, f64::min);
    let longest = wanted.iter().copied().fold(last, f64::max);
    let mut warnings = Vec::new();
    if shortest < first - ROUNDING {
        warnings.push(Warning::extrapolation(shortest, first));
    }
    if longest > last + ROUNDING {
        warnings.push(Warning::extrapolation(longest, last));
    }
    warnings
}

/// A warning if a forecast looks further ahead than the `span` of its data reaches back.
pub(crate) fn long_horizon(horizon: f64, span: f64) -> Option<Warning> {
    (horizon > span + 1e-9).then(|| Warning::long_horizon(horizon, span))
}
