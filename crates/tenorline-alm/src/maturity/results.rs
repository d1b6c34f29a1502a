use std::fmt;
use std::ops::RangeBounds;

use serde::Serialize;
use tenorline_curves::{Month, YieldHistory};

use super::ranking::{self, Ranking};
use crate::{Error, Result, Statistics};

/// How a year's result is counted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Perspective {
    /// Interest received less interest paid, as the income statement shows it.
    Earnings,
    /// The change in the market value of all payments.
    MarketValue,
}

impl Perspective {
    /// Both perspectives.
    pub const BOTH: [Self; 2] = [Self::Earnings, Self::MarketValue];
}

impl fmt::Display for Perspective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Earnings { "earnings" } else { "market-value" })
    }
}

/// One gap, opened in one month.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Observation {
    /// The month in which the position is opened.
    pub month: Month,
    /// The asset ladder's length less the liability ladder's, in years.
    pub gap: usize,
    /// The result in earnings.
    pub earnings: Outcome,
    /// The result in market value.
    pub market_value: Outcome,
}

impl Observation {
    /// The result in one perspective.
    pub fn outcome(&self, perspective: Perspective) -> Outcome {
        if perspective == Perspective::Earnings { self.earnings } else { self.market_value }
    }
}

/// A position's result over the next year, as decimals. Each is `None` where the history is too short.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The assets' return less the liabilities'.
    pub net_return: Option<f64>,
    /// The population standard deviation of that return over the risk window.
    pub risk: Option<f64>,
    /// The return over the risk; also `None` if there was no risk.
    pub risk_adjusted: Option<f64>,
}

/// What [`MaturityStudy::run`](super::MaturityStudy::run) found.
#[derive(Debug, Clone, PartialEq)]
pub struct MaturityResults {
    pub(super) observations: Vec<Observation>,
    pub(super) gaps: Vec<usize>,
    pub(super) history: YieldHistory,
    pub(super) rates: Vec<Vec<f64>>,
}

/// The gaps compared over a period, in one perspective.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The perspective.
    pub perspective: Perspective,
    /// The first month of the period that has a return.
    pub from: Month,
    /// The last.
    pub to: Month,
    /// The gaps, smallest first.
    pub gaps: Vec<GapSummary>,
    /// The gap that did best by [`Self::ranking`]. `None` if no return varies.
    pub best_gap: Option<usize>,
    /// The rule that chose it.
    pub ranking: Option<Ranking>,
    /// Whether every gap's mean return is negative.
    pub all_lost: bool,
}

/// One gap over a period.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GapSummary {
    /// The gap, in years.
    pub gap: usize,
    /// Its yearly returns.
    pub returns: Statistics,
    /// The month that opened its worst year.
    pub worst_month: Month,
    /// Its risk-adjusted returns, over the months that have them.
    pub risk_adjusted: Option<Statistics>,
}

impl MaturityResults {
    /// Every month of the history with every gap, by month and then gap.
    pub fn observations(&self) -> &[Observation] {
        &self.observations
    }

    /// The gaps, smallest first.
    pub fn gaps(&self) -> &[usize] {
        &self.gaps
    }

    /// The month-end par yields that were used.
    pub fn history(&self) -> &YieldHistory {
        &self.history
    }

    /// The statistics of the yield at each maturity over a range of `months`, as in the paper's Table 1.
    ///
    /// # Errors
    /// If the history has none of those months.
    pub fn yield_statistics(&self, months: impl RangeBounds<Month>) -> Result<Vec<Statistics>> {
        let part = self.history.between(months)?;
        Ok((0..part.maturities().len())
            .filter_map(|column| Statistics::of(part.rates().iter().filter_map(|row| row[column])))
            .collect())
    }

    /// Compares the gaps over the positions opened in a range of `months`, such as `from..=to` or `..`.
    ///
    /// # Errors
    /// If none of those months has a return.
    pub fn summary(
        &self,
        months: impl RangeBounds<Month>,
        perspective: Perspective,
    ) -> Result<Summary> {
        let known: Vec<&Observation> = self
            .observations
            .iter()
            .filter(|row| {
                months.contains(&row.month) && row.outcome(perspective).net_return.is_some()
            })
            .collect();
        let (Some(first), Some(last)) = (known.first(), known.last()) else {
            let requirement = "one with a full ladder's history before it and, for market values, twelve months after it";
            return Err(Error::invalid(
                "the period",
                format!("without any {perspective} return"),
                requirement,
            ));
        };
        let of_gap = |&gap: &usize| {
            let outcomes = || {
                known
                    .iter()
                    .filter(|row| row.gap == gap)
                    .map(|row| (row.month, row.outcome(perspective)))
            };
            let returns = Statistics::of(outcomes().filter_map(|(_, outcome)| outcome.net_return))?;
            let worst_month =
                outcomes().find(|(_, outcome)| outcome.net_return == Some(returns.minimum))?.0;
            Some(GapSummary {
                gap,
                returns,
                worst_month,
                risk_adjusted: Statistics::of(
                    outcomes().filter_map(|(_, outcome)| outcome.risk_adjusted),
                ),
            })
        };
        let gaps: Vec<GapSummary> = self.gaps.iter().filter_map(of_gap).collect();
        let best = ranking::best(&gaps);
        Ok(Summary {
            perspective,
            from: first.month,
            to: last.month,
            best_gap: best.map(|(_, gap)| gap),
            ranking: best.map(|(rule, _)| rule),
            all_lost: ranking::all_lost(&gaps),
            gaps,
        })
    }
}
