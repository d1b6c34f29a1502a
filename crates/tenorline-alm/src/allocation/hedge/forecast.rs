//! Next month's curve, as a hedge sees it.
//!
//! A model with three factors holds that any four bonds hedge any liability perfectly. So the moves
//! that the model cannot make, but the window has seen, are added to its own. Between the observed
//! maturities the curve is then the same spline as the observed ones, and flat beyond them.

use tenorline_curves::{
    self as curves, Compounding, CurveForecast, Extrapolation, InterpolatedCurve, YieldCurve,
    YieldDistribution,
};

use crate::Result;
use crate::allocation::conditions::Conditions;
use crate::allocation::{MONTH, SPLINE};

/// Each yield also moves by 0.001 bp on its own. That adds next to no risk, but of the hedges that the
/// data cannot tell apart it picks the one whose payments are nearest to the liability's.
const LEAST_DEVIATION: f64 = 1e-7;

/// A normal forecast for one month, at any maturity.
#[derive(Debug, Clone)]
pub(super) struct MonthAhead {
    mean: InterpolatedCurve,
    shocks: Vec<InterpolatedCurve>,
}

impl MonthAhead {
    pub(super) fn new(conditions: &Conditions) -> Result<Self> {
        let (model, nodes) = (conditions.yields.clone()?, conditions.curve.curve().times());
        let mut covariance = model.covariance();
        let residuals = residuals(&conditions.past_changes, model.shocks());
        let degrees = residuals.len().saturating_sub(1).max(1) as f64;
        for (i, row) in covariance.iter_mut().enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                *entry +=
                    residuals.iter().map(|change| change[i] * change[j]).sum::<f64>() / degrees;
            }
            row[i] += LEAST_DEVIATION.powi(2);
        }
        let yields = YieldDistribution::new(model.mean().to_vec(), &covariance)?;
        let spline = |rates: &[f64]| {
            let spline =
                InterpolatedCurve::from_zero_rates(nodes, rates, Compounding::Continuous, SPLINE)?;
            Ok(spline.with_extrapolation(Extrapolation::FlatZero))
        };
        let shocks = yields.shocks().iter().map(|shock| spline(shock)).collect::<Result<_>>()?;
        Ok(Self { mean: spline(yields.mean())?, shocks })
    }
}

impl CurveForecast for MonthAhead {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> curves::Result<YieldDistribution> {
        if horizon != MONTH {
            return Err(curves::Error::invalid("the horizon", horizon, "a month"));
        }
        let rates = |curve: &InterpolatedCurve| {
            maturities.iter().map(|&time| curve.zero_rate(time, Compounding::Continuous)).collect()
        };
        let shocks = self.shocks.iter().map(rates).collect::<curves::Result<_>>()?;
        YieldDistribution::from_shocks(rates(&self.mean)?, shocks)
    }
}

/// What is left of the `changes`, less their mean, outside the span of the `shocks`.
fn residuals(changes: &[Vec<f64>], shocks: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let basis = orthonormal(shocks);
    let nodes = changes.first().map_or(0, Vec::len);
    let mean =
        |node: usize| changes.iter().map(|change| change[node]).sum::<f64>() / changes.len() as f64;
    let means: Vec<f64> = (0..nodes).map(mean).collect();
    let centred =
        |change: &Vec<f64>| change.iter().zip(&means).map(|(size, mean)| size - mean).collect();
    changes.iter().map(|change| outside(centred(change), &basis)).collect()
}

/// A basis of the span of the `vectors`, by Gram and Schmidt.
pub(super) fn orthonormal(vectors: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for vector in vectors {
        let rest = outside(vector.clone(), &basis);
        let length = dot(&rest, &rest).sqrt();
        if length > 1e-7 * dot(vector, vector).sqrt() {
            basis.push(rest.iter().map(|entry| entry / length).collect());
        }
    }
    basis
}

/// The part of `vector` at right angles to an orthonormal `basis`.
fn outside(mut vector: Vec<f64>, basis: &[Vec<f64>]) -> Vec<f64> {
    for direction in basis {
        let along = dot(&vector, direction);
        for (entry, step) in vector.iter_mut().zip(direction) {
            *entry -= along * step;
        }
    }
    vector
}

pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}
