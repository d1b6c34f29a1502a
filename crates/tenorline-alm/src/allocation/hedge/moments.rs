//! The moments of what lists of payments are worth in a month.
//!
//! A payment is then worth `v exp(−a'z − a'a/2)`, for standard normal shocks `z` and its mean worth
//! `v`. To second order that moves by `v (−a'z + ((a'z)² − a'a)/2)`. The terms `zₖ`, `zₖzₗ` and
//! `(zₖ² − 1)/√2` are uncorrelated and have a variance of 1, so a covariance is the dot product of
//! two lists' loadings on them. The second order is what shows a mismatch in convexity.

use std::f64::consts::FRAC_1_SQRT_2;

use tenorline_curves::{CurveForecast, YieldCurve};
use tenorline_instruments::CashFlow;

use super::forecast::dot;
use crate::Result;
use crate::allocation::MONTH;
use crate::payments::Aged;

/// The mean worth of each of the `lists` in a month, and their covariance.
pub(super) fn values_in_a_month(
    lists: &[&[CashFlow]],
    today: &dyn YieldCurve,
    forecast: &dyn CurveForecast,
) -> Result<(Vec<f64>, Vec<Vec<f64>>)> {
    let aged = Aged::new(lists, today, MONTH)?;
    let yields = forecast.distribution(MONTH, &aged.maturities)?;
    let count = yields.shocks().len();

    let (mut means, mut loadings) = (Vec::new(), Vec::new());
    for stream in &aged.streams {
        let (mut mean, mut loading) = (stream.cash, vec![0.0; count * (count + 3) / 2]);
        for &(place, amount) in &stream.later {
            let time = aged.maturities[place];
            let slopes: Vec<f64> =
                yields.shocks().iter().map(|shock| time * shock[place]).collect();
            let worth = amount * (0.5 * dot(&slopes, &slopes) - time * yields.mean()[place]).exp();
            mean += worth;
            add_loadings(&mut loading, worth, &slopes);
        }
        means.push(mean);
        loadings.push(loading);
    }
    let row = |first: &Vec<f64>| loadings.iter().map(|second| dot(first, second)).collect();
    Ok((means, loadings.iter().map(row).collect()))
}

/// Adds those of one payment: for each shock, on itself, its square, and its products with earlier ones.
fn add_loadings(mut loadings: &mut [f64], worth: f64, slopes: &[f64]) {
    for (shock, &slope) in slopes.iter().enumerate() {
        let (of_shock, rest) = loadings.split_at_mut(shock + 2);
        of_shock[0] -= worth * slope;
        of_shock[1] += worth * slope * slope * FRAC_1_SQRT_2;
        for (loading, earlier) in of_shock[2..].iter_mut().zip(slopes) {
            *loading += worth * slope * earlier;
        }
        loadings = rest;
    }
}
