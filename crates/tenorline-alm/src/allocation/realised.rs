//! What followed each decision of a backtest.

use tenorline_instruments::CashFlows;

use super::{Allocation, MonthResult, Universe};
use crate::Result;

/// Every instrument's result over one month, as decimals.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Realised {
    /// The month of the decision, counted from the universe's first.
    pub t: usize,
    /// The risk-free log return.
    risk_free: f64,
    /// The bonds' log returns and then the indices' returns as published, as the thesis mixes them.
    thesis_returns: Vec<f64>,
    /// The same assets' simple returns.
    simple_returns: Vec<f64>,
    /// For each swap, the gain on a notional of 1.
    swap_gains: Vec<f64>,
    /// For each swap, the collateral that a notional of 1 needed at the month's end.
    swap_needs: Vec<f64>,
}

impl Realised {
    /// With `thesis_swaps`, a swap's first-day value counts as collateral received.
    pub(super) fn new(universe: &Universe, t: usize, thesis_swaps: bool) -> Result<Self> {
        universe.check_complete(t + 1)?;
        let (mut thesis_returns, mut simple_returns) = (Vec::new(), Vec::new());
        for &maturity in universe.bonds.maturities() {
            let log_return = universe.bond_return(t, maturity)?;
            thesis_returns.push(log_return);
            simple_returns.push(log_return.exp_m1());
        }
        for index in &universe.corporates {
            let total_return = index.total_return(universe.month(t + 1))?;
            thesis_returns.push(total_return);
            simple_returns.push(total_return);
        }
        let (mut swap_gains, mut swap_needs) = (Vec::new(), Vec::new());
        for swap in universe.strike_swaps(t)? {
            let gain = universe.swap_gain(t, &swap)?;
            let received =
                if thesis_swaps { swap.present_value(&universe.curves[t])? } else { 0.0 };
            swap_gains.push(gain);
            swap_needs.push(-gain - received);
        }
        let risk_free = universe.risk_free_return(t)?;
        Ok(Self { t, risk_free, thesis_returns, simple_returns, swap_gains, swap_needs })
    }

    /// How `held` did, beside a `liability` that gained this share of the assets. No costs are charged yet.
    pub(super) fn result(&self, held: Allocation, liability: f64) -> MonthResult {
        let (weights, notionals) = (held.weights.values(), held.notionals.values());
        let assets = weighted_sum(&weights, &self.simple_returns);
        let swaps = weighted_sum(&notionals, &self.swap_gains);
        let simple_excess_return = assets - self.risk_free.exp_m1();
        MonthResult {
            month: held.month.plus(1),
            weights: held.weights,
            notionals: held.notionals,
            duration: held.duration,
            collateral: held.collateral,
            realised_collateral: weighted_sum(&notionals, &self.swap_needs),
            fallback: held.fallback,
            excess_return: weighted_sum(&weights, &self.thesis_returns) - self.risk_free,
            simple_excess_return,
            total_excess_return: simple_excess_return + swaps,
            net_excess_return: simple_excess_return + swaps,
            surplus_return: assets + swaps - liability,
            value_at_risk: None,
            is_matched: None,
        }
    }
}

fn weighted_sum(weights: &[f64], values: &[f64]) -> f64 {
    weights.iter().zip(values).fold(0.0, |sum, (weight, value)| sum + weight * value)
}
