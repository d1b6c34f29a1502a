//! The portfolio that is chosen for a month.

use std::ops::Range;

use serde::{Serialize, Serializer};
use tenorline_curves::Month;
use tenorline_portfolio::{Limit, Objective};

use super::hedge::{Hedge, Sheet};
use super::mandate::Target;
use super::menu::{Allowed, Best};
use super::{Mandate, Outlook};
use crate::Result;

/// Numbers by instrument name, in a fixed order. They serialise as a map.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Weights(pub(super) Vec<(String, f64)>);

impl Weights {
    /// The number for one instrument.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.iter().find(|(own, _)| *own == name).map(|(_, weight)| weight)
    }

    /// Each instrument with its number.
    pub fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.iter().map(|(name, weight)| (name.as_str(), *weight))
    }

    /// The numbers alone.
    pub fn values(&self) -> Vec<f64> {
        self.iter().map(|(_, weight)| weight).collect()
    }
}

impl Serialize for Weights {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.iter())
    }
}

/// A portfolio for one month. Notionals and collateral are shares of the bonds' value.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Allocation {
    /// The month at whose end it is chosen.
    pub month: Month,
    /// The government bonds by maturity, such as `10Y`, then the indices. Your own bonds
    /// go by their id, and come before any `cash`.
    pub weights: Weights,
    /// The receive-fixed swaps by tenor.
    pub notionals: Weights,
    /// Its modified duration in years, swaps included.
    pub duration: f64,
    /// The same with each swap at its [`sensitivity`](super::ReceiverSwap::sensitivity). It differs
    /// only under [`OutlookSettings::thesis_swaps`](super::OutlookSettings::thesis_swaps).
    pub sensitivity: f64,
    /// The collateral that the swaps need at the quantile; negative if they would receive it.
    pub collateral: f64,
    /// The month's expected excess return, swaps included, as a decimal: a log return, but in a
    /// hedge a simple one over the curve's own one-month rate.
    pub expected_excess_return: f64,
    /// Its standard deviation.
    pub volatility: f64,
    /// Whether no portfolio had a positive expected excess return, so that maximum Sharpe fell
    /// back on minimum variance.
    pub fallback: bool,
    /// The limits that bind, with their shadow prices.
    pub binding: Vec<Limit>,
    /// How the surplus stands before and after, if the mandate is a hedge.
    #[serde(flatten)]
    pub hedge: Option<Hedge>,
}

impl Allocation {
    pub(super) fn new(month: Month, allowed: &Allowed, best: Best) -> Self {
        let menu = allowed.menu;
        let held: Vec<(usize, f64)> = allowed.places.iter().copied().zip(best.weights).collect();
        let weigh = |value: &dyn Fn(usize) -> f64| {
            held.iter().fold(0.0, |sum, &(i, weight)| sum + weight * value(i))
        };
        let named = |part: Range<usize>| {
            Weights(
                held[part]
                    .iter()
                    .map(|&(i, weight)| (menu.instruments[i].name.clone(), weight))
                    .collect(),
            )
        };
        Self {
            month,
            weights: named(0..allowed.assets),
            notionals: named(allowed.assets..held.len()),
            duration: weigh(&|i| menu.instruments[i].duration),
            sensitivity: weigh(&|i| menu.instruments[i].sensitivity),
            collateral: weigh(&|i| menu.instruments[i].collateral),
            expected_excess_return: weigh(&|i| menu.mean[i]),
            volatility: menu.deviation(&held),
            fallback: best.fallback,
            binding: best.binding,
            hedge: None,
        }
    }
}

impl Outlook {
    /// The best portfolio under `mandate`. Where the objective ignores the swaps, it takes the
    /// notionals that need the least collateral.
    ///
    /// # Errors
    /// If the mandate is out of range or cannot be met; that error gives the durations that can.
    /// In a hedge, also if the liability or a holding cannot be valued.
    pub fn allocate(&self, objective: &dyn Objective, mandate: &Mandate) -> Result<Allocation> {
        mandate.check()?;
        match (mandate.hedge_matching(objective), &mandate.target) {
            (None, &Target::Duration(target)) => {
                let allowed = self.menu.allowed_by(mandate);
                let problem = allowed.with_duration(allowed.problem(mandate)?, target, mandate);
                let best = allowed.solve(problem, objective, mandate, mandate.collateral_limit)?;
                Ok(Allocation::new(self.month, &allowed, best))
            }
            _ => Sheet::new(self, mandate)?.allocate(objective, mandate),
        }
    }
}
