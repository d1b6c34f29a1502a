use std::fmt;

use serde::Serialize;
use tenorline_curves::Month;
use tenorline_econometrics::{Kernel, SharpeComparison};
use tenorline_portfolio::{Performance, mean_turnover, net_of_costs, overlay_ratio};

use super::{Breaches, Matching, Weights};
use crate::Result;

/// What sets one strategy apart from the others.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StrategyName {
    /// The objective's name.
    pub objective: String,
    /// The model's name.
    pub model: String,
    /// Whether it may hold swaps.
    pub swaps: bool,
    /// Whether it may hold corporate indices.
    pub corporates: bool,
    /// What it matches, if it is a hedge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matching: Option<Matching>,
}

impl fmt::Display for StrategyName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.objective)?;
        if let Some(matching) = self.matching.filter(|&matching| matching != Matching::Free) {
            write!(f, " matching {matching}")?;
        }
        write!(
            f,
            ", {}{}{}",
            self.model,
            if self.swaps { ", swaps" } else { "" },
            if self.corporates { ", corporates" } else { "" }
        )
    }
}

/// One month of a backtest. Returns are decimals over the month.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MonthResult {
    /// The month in which the return is realised. The portfolio was chosen at the end of the one before.
    pub month: Month,
    /// The assets held.
    pub weights: Weights,
    /// The swaps held.
    pub notionals: Weights,
    /// The portfolio's modified duration.
    pub duration: f64,
    /// Its collateral at the quantile.
    pub collateral: f64,
    /// The collateral that its swaps did need at the end of the month.
    pub realised_collateral: f64,
    /// Whether maximum Sharpe fell back on minimum variance.
    pub fallback: bool,
    /// The bonds' return over the risk-free rate as equation (42) has it: the weighted sum of
    /// their log returns, and of the indices' returns as published.
    pub excess_return: f64,
    /// What the bonds did earn over the risk-free rate: a simple return, as are the next three.
    pub simple_excess_return: f64,
    /// That with the swaps' gains and losses.
    pub total_excess_return: f64,
    /// That after the costs of trading into this portfolio.
    pub net_excess_return: f64,
    /// The total return less the liability's gain, which is that of a zero-coupon bond of the target
    /// duration unless the mandate has its own. It comes before costs.
    pub surplus_return: f64,
    /// In a hedge, the loss of surplus that was forecast at the quantile, as a positive share of the assets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value_at_risk: Option<f64>,
    /// In a hedge with something to match, whether it could be.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_matched: Option<bool>,
}

impl MonthResult {
    /// Whether the notionals are more than a solver's rounding.
    fn holds_swaps(&self) -> bool {
        self.notionals.iter().any(|(_, notional)| notional > 1e-9)
    }

    /// Whether the surplus lost more than that, by more than rounding.
    fn breaks_value_at_risk(&self) -> bool {
        self.value_at_risk.is_some_and(|at_risk| -self.surplus_return > at_risk + 1e-9)
    }
}

/// How one strategy did out of sample.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Strategy {
    /// Which strategy.
    pub name: StrategyName,
    /// The bonds' excess return, as the thesis reports it. The drawdown compounds simple returns.
    pub bonds: Performance,
    /// The excess return with the swaps' gains and losses.
    pub total: Performance,
    /// The total excess return after transaction costs.
    pub net: Performance,
    /// The return over the liability's. Its volatility is the risk that the hedge leaves.
    pub surplus: Performance,
    /// The mean monthly change in the assets' weights: equation (46).
    pub turnover: f64,
    /// The mean total notional: equation (47).
    pub swap_ratio: f64,
    /// The months in which maximum Sharpe fell back on minimum variance.
    pub fallbacks: usize,
    /// [`Self::p_value_against`] minimum concentration with the same model and instruments.
    pub p_value: Option<f64>,
    /// The same test on the total excess returns.
    pub total_p_value: Option<f64>,
    /// That test on the net returns, against the random walk with the same objective and instruments.
    pub baseline_p_value: Option<f64>,
    /// How often the collateral was exceeded.
    pub breaches: Breaches,
    /// In a hedge, how often the surplus lost more than its value at risk.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub surplus_breaches: Option<Breaches>,
    /// Every month.
    pub months: Vec<MonthResult>,
}

impl Strategy {
    pub(super) fn new(
        name: StrategyName,
        mut months: Vec<MonthResult>,
        cost: f64,
        quantile: f64,
    ) -> Result<Self> {
        charge_costs(&mut months, cost)?;
        let series = |of: fn(&MonthResult) -> f64| months.iter().map(of).collect::<Vec<f64>>();
        let rows =
            |of: fn(&MonthResult) -> Vec<f64>| months.iter().map(of).collect::<Vec<Vec<f64>>>();
        let with_swaps = || months.iter().filter(|month| month.holds_swaps());
        let breached = with_swaps().filter(|month| month.realised_collateral > month.collateral);
        let lost_more = months.iter().filter(|month| month.breaks_value_at_risk()).count();
        Ok(Self {
            surplus_breaches: name
                .matching
                .map(|_| Breaches::new(lost_more, months.len(), quantile)),
            name,
            bonds: log_performance(
                &series(|month| month.excess_return),
                &series(|month| month.simple_excess_return),
            )?,
            total: Performance::new(&series(|month| month.total_excess_return), 12.0)?,
            net: Performance::new(&series(|month| month.net_excess_return), 12.0)?,
            surplus: Performance::new(&series(|month| month.surplus_return), 12.0)?,
            turnover: mean_turnover(&rows(|month| month.weights.values()))?,
            swap_ratio: overlay_ratio(&rows(|month| month.notionals.values()))?,
            fallbacks: months.iter().filter(|month| month.fallback).count(),
            p_value: None,
            total_p_value: None,
            baseline_p_value: None,
            breaches: Breaches::new(breached.count(), with_swaps().count(), quantile),
            months,
        })
    }

    /// Each asset's mean weight, as in the thesis's Figure 5.
    pub fn mean_weights(&self) -> Weights {
        let mean = |name: &str| {
            self.months.iter().filter_map(|month| month.weights.get(name)).sum::<f64>()
                / self.months.len() as f64
        };
        Weights(
            self.months
                .iter()
                .take(1)
                .flat_map(|month| month.weights.iter())
                .map(|(name, _)| (name.into(), mean(name)))
                .collect(),
        )
    }

    /// The p-value that the bonds' Sharpe ratio equals that of `other`: Ledoit and Wolf's test
    /// with the Parzen kernel, on returns in percent. `None` with under ten months or identical returns.
    pub fn p_value_against(&self, other: &Self) -> Option<f64> {
        self.test(other, |month| month.excess_return)
    }

    /// The same test on the total excess returns.
    pub(super) fn total_p_value_against(&self, other: &Self) -> Option<f64> {
        self.test(other, |month| month.total_excess_return)
    }

    /// The same test on the net returns.
    pub(super) fn net_p_value_against(&self, other: &Self) -> Option<f64> {
        self.test(other, |month| month.net_excess_return)
    }

    fn test(&self, other: &Self, of: fn(&MonthResult) -> f64) -> Option<f64> {
        // Portfolios that differ by a solver's rounding are the same portfolios.
        if self.months.iter().zip(&other.months).all(|(a, b)| (of(a) - of(b)).abs() < 1e-10) {
            return None;
        }
        let percent = |strategy: &Self| {
            strategy.months.iter().map(|month| 100.0 * of(month)).collect::<Vec<f64>>()
        };
        Some(
            SharpeComparison::new(&percent(self), &percent(other))
                .ok()?
                .hac(Kernel::Parzen)
                .ok()?
                .p_value,
        )
    }
}

/// Sets each month's net return, at this `cost` for each unit of weight or notional that changes.
fn charge_costs(months: &mut [MonthResult], cost: f64) -> Result<()> {
    let totals: Vec<f64> = months.iter().map(|month| month.total_excess_return).collect();
    let holdings =
        |month: &MonthResult| [month.weights.values(), month.notionals.values()].concat();
    let nets = net_of_costs(&totals, &months.iter().map(holdings).collect::<Vec<_>>(), cost)?;
    for (month, net) in months.iter_mut().zip(nets) {
        month.net_excess_return = net;
    }
    Ok(())
}

/// The summary of monthly log returns, with the drawdown of their `simple` twins, which alone compound.
pub(super) fn log_performance(logs: &[f64], simple: &[f64]) -> Result<Performance> {
    let mut performance = Performance::new(logs, 12.0)?;
    performance.max_drawdown = Performance::new(simple, 12.0)?.max_drawdown;
    Ok(performance)
}
