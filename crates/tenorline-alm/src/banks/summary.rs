use serde::Serialize;
use tenorline_curves::Date;
use tenorline_instruments::bank::BalanceSheet;

use super::{BankResult, ByPosition, Coverage, DerivativeUse};
use crate::statistics::{quantile, sorted, weighted_mean};

/// The banking system on one date: the paper's Table 1 and Figures 1 to 4, A.4 and A.5.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DateSummary {
    /// The reporting date.
    pub date: Date,
    /// All banks together.
    #[serde(flatten)]
    pub all: Average,
    /// The 5th, 25th, 50th, 75th and 95th percentiles of the change over Tier 1.
    pub percentiles: [f64; 5],
    /// The share of banks that lose more than 20% of Tier 1.
    pub share_losing_over_20_percent: f64,
    /// The asset-weighted mean of the maturity gap, in years.
    pub weighted_maturity_gap: Option<f64>,
    /// Its median.
    pub median_maturity_gap: Option<f64>,
    /// Each position's asset-weighted mean maturity, in years.
    pub maturities: ByPosition<Option<f64>>,
    /// Banks with assets under 10 billion, from 10 to 50 billion, and over that; `None` if there is none.
    pub by_size: [Option<Average>; 3],
    /// Banks with no rate derivatives, with up to 20% of assets, and with more.
    pub by_derivatives: [Option<Average>; 3],
    /// The banks whose derivatives are unknown, which are in none of those three classes.
    pub unknown_derivatives: Option<Average>,
    /// How many banks hold rate derivatives, and how much; `None` if that is known of no bank.
    pub derivatives: Option<DerivativeUse>,
    /// The share of the balance sheet that was valued.
    pub coverage: Coverage,
}

/// A report and its result.
pub(super) struct Valued<'a> {
    pub sheet: &'a BalanceSheet,
    pub result: &'a BankResult,
}

/// Asset-weighted averages over a group of banks.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Average {
    /// The number of banks.
    pub banks: usize,
    /// The change in value over Tier 1.
    pub weighted_change_over_tier1: f64,
    /// What each position adds to it.
    pub positions: ByPosition,
}

impl Average {
    fn of<'a>(banks: impl Iterator<Item = &'a &'a BankResult> + Clone) -> Option<Self> {
        let over_tier1 = |amount: &dyn Fn(&BankResult) -> f64| {
            weighted_mean(banks.clone().map(|bank| (amount(bank) / bank.tier1, bank.assets)))
        };
        let positions = ByPosition::from_fn(|position| {
            over_tier1(&|bank| bank.positions[position]).unwrap_or(0.0)
        });
        Some(Self {
            banks: banks.clone().count(),
            weighted_change_over_tier1: over_tier1(&|bank| bank.change)?,
            positions,
        })
    }
}

impl DateSummary {
    /// `None` without any bank.
    pub(super) fn new(valued: &[Valued]) -> Option<Self> {
        let banks: Vec<&BankResult> = valued.iter().map(|bank| bank.result).collect();
        let all = Average::of(banks.iter())?;
        let changes = sorted(banks.iter().map(|bank| bank.change_over_tier1));
        let gaps = sorted(banks.iter().filter_map(|bank| bank.maturity_gap));
        let average = |class_of: fn(&BankResult) -> Option<usize>, class: Option<usize>| {
            Average::of(banks.iter().filter(|bank| class_of(bank) == class))
        };
        Some(Self {
            date: banks[0].date,
            all,
            percentiles: [0.05, 0.25, 0.5, 0.75, 0.95].map(|share| quantile(&changes, share)),
            share_losing_over_20_percent: changes.partition_point(|&change| change < -0.2) as f64
                / changes.len() as f64,
            weighted_maturity_gap: weighted_mean(
                banks.iter().filter_map(|bank| Some((bank.maturity_gap?, bank.assets))),
            ),
            median_maturity_gap: (!gaps.is_empty()).then(|| quantile(&gaps, 0.5)),
            maturities: ByPosition::from_fn(|position| {
                weighted_mean(
                    banks
                        .iter()
                        .filter_map(|bank| Some((bank.maturities[position]?.into(), bank.assets))),
                )
            }),
            by_size: [0, 1, 2].map(|class| average(size_class, Some(class))),
            by_derivatives: [0, 1, 2].map(|class| average(derivatives_class, Some(class))),
            unknown_derivatives: average(derivatives_class, None),
            derivatives: DerivativeUse::of(banks.iter().copied()),
            coverage: Coverage::of(valued.iter().map(|bank| bank.sheet)),
        })
    }
}

fn size_class(bank: &BankResult) -> Option<usize> {
    Some(usize::from(bank.size >= 10e9) + usize::from(bank.size > 50e9))
}

fn derivatives_class(bank: &BankResult) -> Option<usize> {
    let notional = bank.known_derivatives_over_assets?;
    Some(usize::from(notional > 0.0) + usize::from(notional > 0.2))
}
