//! How a portfolio did: equations (42) to (47) of Heeren, drawdown and costs.

use serde::Serialize;

use crate::centred::Centred;
use crate::error::check;
use crate::{Error, Result};

/// The annualised summary of a series of excess returns, as decimals.
///
/// ```
/// use tenorline_portfolio::Performance;
///
/// let performance = Performance::new(&[0.02, -0.10, 0.05, 0.07], 12.0)?;
/// assert!((performance.mean - 0.12).abs() < 1e-15);
/// assert!((performance.max_drawdown - 0.10).abs() < 1e-15);
/// # Ok::<(), tenorline_portfolio::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Performance {
    /// The mean return, times the periods in a year.
    pub mean: f64,
    /// The sample standard deviation, times the root of the periods in a year. `None` for one period.
    pub volatility: Option<f64>,
    /// The mean over the volatility. `None` if the returns vary by no more than rounding.
    pub sharpe: Option<f64>,
    /// The largest fall from a peak, as a share of that peak, when the returns are compounded as
    /// simple returns. The start counts as a peak, and a loss of everything or more gives 1.
    pub max_drawdown: f64,
}

impl Performance {
    /// Summarises simple `excess_returns`, of which there are `periods_per_year`.
    ///
    /// # Errors
    /// If there is no return, one is not finite, or `periods_per_year` is not positive.
    pub fn new(excess_returns: &[f64], periods_per_year: f64) -> Result<Self> {
        check("the returns", excess_returns, excess_returns.len().max(1))?;
        if !(periods_per_year > 0.0 && periods_per_year < 1e12) {
            return Err(Error::invalid(
                "the periods in a year",
                periods_per_year,
                "positive and finite",
            ));
        }
        // A return is a ratio of prices less 1, so even a tiny one has the rounding of that 1.
        let returns = Centred::new(excess_returns, 2.0 * f64::EPSILON);
        let mean = returns.mean * periods_per_year;
        let volatility = (excess_returns.len() > 1)
            .then(|| (periods_per_year * returns.covariance(&returns)).sqrt());
        let sharpe =
            volatility.filter(|volatility| *volatility > 0.0).map(|volatility| mean / volatility);
        Ok(Self { mean, volatility, sharpe, max_drawdown: max_drawdown(excess_returns) })
    }
}

/// Follows the fall from the peak, and not the wealth, whose rounding would hide small returns.
fn max_drawdown(returns: &[f64]) -> f64 {
    let (mut fall, mut deepest) = (0.0_f64, 0.0_f64);
    for value in returns {
        fall = (fall - (1.0 - fall) * value).clamp(0.0, 1.0);
        deepest = deepest.max(fall);
    }
    deepest
}

/// What is traded in each period: the sum of the changes in weight. The first period trades nothing.
fn trades(weights: &[Vec<f64>]) -> Result<Vec<f64>> {
    weights.iter().try_for_each(|row| check("a row of weights", row, weights[0].len()))?;
    let traded = |t: usize| {
        weights[t]
            .iter()
            .zip(&weights[t.saturating_sub(1)])
            .fold(0.0, |sum, (new, old)| sum + (new - old).abs())
    };
    Ok((0..weights.len()).map(traded).collect())
}

/// The mean, over the rebalancings, of the sum of the changes in weight. `weights` has a row for
/// each period. Swapping one asset for another entirely is a turnover of 2.
///
/// # Errors
/// If the rows differ in length, or a weight is not finite.
pub fn mean_turnover(weights: &[Vec<f64>]) -> Result<f64> {
    Ok(trades(weights)?.iter().fold(0.0, |sum, traded| sum + traded)
        / (weights.len().max(2) - 1) as f64)
}

/// The mean, over the periods, of the total of the `notionals`, which has a row for each.
///
/// # Errors
/// If a notional is not finite.
pub fn overlay_ratio(notionals: &[Vec<f64>]) -> Result<f64> {
    notionals.iter().try_for_each(|row| check("a row of notionals", row, row.len()))?;
    Ok(notionals.iter().flatten().fold(0.0, |sum, notional| sum + notional)
        / notionals.len().max(1) as f64)
}

/// Each period's return less `cost` (a decimal) for each unit of weight traded to enter it. The
/// first portfolio is taken as already held.
///
/// # Errors
/// Unless there is a row of weights for each return, and the cost is from 0 to 1.
pub fn net_of_costs(returns: &[f64], weights: &[Vec<f64>], cost: f64) -> Result<Vec<f64>> {
    check("the returns", returns, weights.len())?;
    if !(0.0..1.0).contains(&cost) {
        return Err(Error::invalid("the transaction cost", cost, "a decimal from 0 to below 1"));
    }
    Ok(returns.iter().zip(trades(weights)?).map(|(gross, traded)| gross - cost * traded).collect())
}
