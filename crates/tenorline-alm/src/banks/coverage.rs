//! What the buckets leave out: the rest of the balance sheet, and derivatives.

use serde::Serialize;
use tenorline_instruments::bank::{BalanceSheet, Position};

use super::{BankResult, ByPosition};
use crate::statistics::weighted_mean;

/// The share of the balance sheet that has maturity buckets, and so is valued: the paper's
/// Figure A.4. Each bank's shares are weighted by its assets.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The share of total assets.
    pub assets: f64,
    /// The share of total liabilities, with overnight deposits, over the banks that report that total.
    pub liabilities: Option<f64>,
    /// What each position adds to the share of its side.
    pub positions: ByPosition<Option<f64>>,
}

impl Coverage {
    /// Of at least one balance sheet, each with positive assets.
    pub(super) fn of<'a>(sheets: impl Iterator<Item = &'a BalanceSheet>) -> Self {
        let mut sums = [0.0; Position::ALL.len()];
        let (mut all_assets, mut assets_with_liabilities) = (0.0, 0.0);
        for sheet in sheets {
            let liabilities = sheet.liabilities.filter(|total| *total > 0.0);
            let leverage = liabilities.map_or(0.0, |total| sheet.assets / total);
            all_assets += sheet.assets;
            assets_with_liabilities += liabilities.map_or(0.0, |_| sheet.assets);
            // An amount over its side's total, times the bank's assets.
            for holding in &sheet.holdings {
                let weight = if holding.position().is_asset() { 1.0 } else { leverage };
                sums[holding.position() as usize] += weight * holding.amount();
            }
        }
        let positions = ByPosition::from_fn(|position| {
            let weights = if position.is_asset() { all_assets } else { assets_with_liabilities };
            (weights > 0.0).then(|| sums[position as usize] / weights)
        });
        let side = |is_asset: bool| -> Option<f64> {
            let members = positions.iter().filter(|(position, _)| position.is_asset() == is_asset);
            members.map(|(_, share)| *share).sum()
        };
        Self { assets: side(true).unwrap_or(0.0), liabilities: side(false), positions }
    }
}

/// Rate derivatives that are not held for trading: the paper's Figure A.5.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DerivativeUse {
    /// The number of banks whose derivatives are known.
    pub banks: usize,
    /// The share of those that hold any.
    pub share_holding: f64,
    /// The holders' notional over their assets, weighted by assets; `None` if there is no holder.
    pub notional_over_assets: Option<f64>,
}

impl DerivativeUse {
    /// `None` if no bank's derivatives are known.
    pub(super) fn of<'a>(banks: impl Iterator<Item = &'a BankResult>) -> Option<Self> {
        let known: Vec<(f64, f64)> = banks
            .filter_map(|bank| Some((bank.known_derivatives_over_assets?, bank.assets)))
            .collect();
        let holders = || known.iter().copied().filter(|(notional, _)| *notional > 0.0);
        (!known.is_empty()).then(|| Self {
            banks: known.len(),
            share_holding: holders().count() as f64 / known.len() as f64,
            notional_over_assets: weighted_mean(holders()),
        })
    }
}
