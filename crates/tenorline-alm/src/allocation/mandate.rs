use serde::{Serialize, Serializer};
use tenorline_curves::Month;
use tenorline_portfolio::{
    self as portfolio, Constraint, Limit, MinVariance, Moments, Objective, Problem,
};

use super::Outlook;
use super::outlook::{Instrument, Kind};
use crate::error::check_basis_points;
use crate::{Error, Result};

/// The highest cost of trading that can be meant, as a decimal.
const MAX_COST: f64 = 0.1;

/// What a portfolio must meet. It is always fully invested and long only.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Mandate {
    pub(super) duration: f64,
    pub(super) collateral_limit: f64,
    pub(super) swaps: bool,
    pub(super) corporates: bool,
    pub(super) price_swaps: bool,
    pub(super) cost: f64,
    pub(super) caps: Vec<(String, f64)>,
}

impl Mandate {
    /// Matches a modified `duration` in years, with collateral of at most 5% of the bonds' value,
    /// using everything in the universe.
    pub fn new(duration: f64) -> Self {
        Self {
            duration,
            collateral_limit: 0.05,
            swaps: true,
            corporates: true,
            price_swaps: false,
            cost: 0.0,
            caps: Vec::new(),
        }
    }

    /// Sets the most collateral, as a share of the bonds' value.
    pub fn collateral_limit(self, share: f64) -> Self {
        Self { collateral_limit: share, ..self }
    }

    /// Uses no swaps.
    pub fn without_swaps(self) -> Self {
        Self { swaps: false, ..self }
    }

    /// Uses no corporate indices.
    pub fn without_corporates(self) -> Self {
        Self { corporates: false, ..self }
    }

    /// Counts the swaps' expected gains and their risk in the objective, which the thesis does not.
    pub fn price_swaps(self) -> Self {
        Self { price_swaps: true, ..self }
    }

    /// Charges a backtest this decimal, at most 0.1, for each unit of weight or notional that changes.
    pub fn transaction_cost(self, cost: f64) -> Self {
        Self { cost, ..self }
    }

    /// Holds at most `weight` of one asset, named as in [`Allocation::weights`].
    pub fn cap(mut self, asset: impl Into<String>, weight: f64) -> Self {
        self.caps.push((asset.into(), weight));
        self
    }

    pub(super) fn check(&self) -> Result<()> {
        if !(self.duration > 0.0 && self.duration <= 500.0) {
            Err(Error::invalid(
                "the target duration",
                self.duration,
                "above 0 and at most 500 years",
            ))
        } else if !(0.0..=1.0).contains(&self.collateral_limit) {
            Err(Error::invalid(
                "the collateral limit",
                self.collateral_limit,
                "a decimal from 0 to 1, such as 0.05",
            ))
        } else {
            check_basis_points("the transaction cost", self.cost, 0.0..=MAX_COST)
        }
    }
}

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
    /// The government bonds by maturity, such as `10Y`, then the indices.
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
    /// The month's expected excess log return, swaps included, as a decimal.
    pub expected_excess_return: f64,
    /// Its standard deviation.
    pub volatility: f64,
    /// Whether no portfolio had a positive expected excess return, so that maximum Sharpe fell
    /// back on minimum variance.
    pub fallback: bool,
    /// The limits that bind, with their shadow prices.
    pub binding: Vec<Limit>,
}

impl Outlook {
    /// The best portfolio under `mandate`. Where the objective ignores the swaps, it takes the
    /// notionals that need the least collateral.
    ///
    /// # Errors
    /// If the mandate is out of range or cannot be met; that error gives the durations that can.
    pub fn allocate(&self, objective: &dyn Objective, mandate: &Mandate) -> Result<Allocation> {
        mandate.check()?;
        let of_kind = |kind: Kind, allowed: bool| {
            (0..self.instruments.len())
                .filter(move |&i| allowed && self.instruments[i].kind == kind)
        };
        let assets: Vec<usize> =
            of_kind(Kind::Bond, true).chain(of_kind(Kind::Corporate, mandate.corporates)).collect();
        let all: Vec<usize> =
            assets.iter().copied().chain(of_kind(Kind::Swap, mandate.swaps)).collect();
        let (held, swaps) = (
            all.iter().map(|&i| &self.instruments[i]).collect::<Vec<&Instrument>>(),
            assets.len()..all.len(),
        );
        let (durations, needs): (Vec<f64>, Vec<f64>) =
            held.iter().map(|own| (own.duration, own.collateral)).unzip();

        let priced = if mandate.price_swaps { &all } else { &assets };
        let covariance: Vec<Vec<f64>> = priced
            .iter()
            .map(|&i| priced.iter().map(|&j| self.covariance[i][j]).collect())
            .collect();
        let mut problem =
            Problem::new(&held[..assets.len()].iter().map(|own| &own.name).collect::<Vec<_>>())
                .overlays(
                    &held[swaps.clone()]
                        .iter()
                        .map(|own| format!("swap {}", own.name))
                        .collect::<Vec<_>>(),
                )
                .moments(Moments::new(
                    &priced.iter().map(|&i| self.mean[i]).collect::<Vec<_>>(),
                    &covariance,
                )?)
                .constraint(Constraint::budget(1.0))
                .constraint(Constraint::long_only())
                .constraint(Constraint::duration(&durations, mandate.duration));
        if !swaps.is_empty() {
            problem = problem
                .constraint(Constraint::collateral(&needs, mandate.collateral_limit))
                .tie_break(&needs);
        }
        // A cap on an index does not concern a strategy without indices.
        let is_set_aside = |name: &String| {
            of_kind(Kind::Corporate, !mandate.corporates).any(|i| self.instruments[i].name == *name)
        };
        for (name, cap) in mandate.caps.iter().filter(|(name, _)| !is_set_aside(name)) {
            problem = problem.constraint(Constraint::bounds(name, f64::NEG_INFINITY, *cap));
        }
        let (solution, fallback) = match problem.solve(objective) {
            Err(portfolio::Error::NoPositiveExcessReturn) => (problem.solve(&MinVariance)?, true),
            outcome => (outcome?, false),
        };

        let weigh = |value: &dyn Fn(usize) -> f64| {
            all.iter().zip(&solution.weights).fold(0.0, |sum, (&i, weight)| sum + weight * value(i))
        };
        let named = |part: std::ops::Range<usize>| {
            Weights(part.map(|i| (held[i].name.clone(), solution.weights[i])).collect())
        };
        Ok(Allocation {
            month: self.month,
            weights: named(0..assets.len()),
            notionals: named(swaps),
            duration: weigh(&|i| self.instruments[i].duration),
            sensitivity: weigh(&|i| self.instruments[i].sensitivity),
            collateral: weigh(&|i| self.instruments[i].collateral),
            expected_excess_return: weigh(&|i| self.mean[i]),
            volatility: weigh(&|i| weigh(&|j| self.covariance[i][j])).max(0.0).sqrt(),
            fallback,
            binding: solution.binding().cloned().collect(),
        })
    }
}
