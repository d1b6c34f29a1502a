//! The balances that were read, beside those that were measured.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::Serialize;
use tenorline::alm::book::BookResult;
use tenorline::instruments::contract::{Contract, ContractKind, Side};
use tenorline::io::PositionSummary;

/// Two sums of the same balances differ by at most this share.
const ROUNDING: f64 = 1e-12;

/// A part of the balance sheet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Part {
    Assets,
    Liabilities,
    Swaps,
    /// Bad rows that give no side.
    Unknown,
}

/// The rows that were read, by currency and part.
#[derive(Default)]
pub(super) struct Ledger {
    entries: BTreeMap<(Option<String>, Part), Entry>,
    /// The bad rows whose balance is illegible, and so is in no entry.
    pub illegible: usize,
}

#[derive(Default)]
struct Entry {
    rows: usize,
    sum: f64,
}

/// One line of the reconciliation, in its own currency.
#[derive(Debug, Serialize)]
pub(super) struct Balance {
    pub currency: Option<String>,
    pub side: Part,
    pub rows: usize,
    pub read: f64,
    pub left_out: f64,
    pub measured: f64,
}

impl Part {
    fn of(side: Option<Side>, is_swap: bool) -> Self {
        match side {
            _ if is_swap => Self::Swaps,
            Some(Side::Asset) => Self::Assets,
            Some(_) => Self::Liabilities,
            None => Self::Unknown,
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Assets => "assets",
            Self::Liabilities => "liabilities",
            Self::Swaps => "swaps",
            Self::Unknown => "no side",
        })
    }
}

impl Ledger {
    pub(super) fn add_contract(&mut self, contract: &Contract) {
        let part = Part::of(Some(contract.side), contract.kind == ContractKind::Swap);
        let entry = self.entries.entry((Some(contract.currency.clone()), part)).or_default();
        entry.rows += 1;
        entry.sum += contract.balance;
    }

    pub(super) fn add_file(&mut self, summary: &PositionSummary) {
        self.illegible += summary.rows;
        for balance in &summary.balances {
            let part = Part::of(balance.side, balance.is_of_swaps);
            let entry = self.entries.entry((balance.currency.clone(), part)).or_default();
            entry.rows += balance.sound.count + balance.bad.count;
            entry.sum += balance.sound.sum + balance.bad.sum;
            self.illegible -= balance.sound.count + balance.bad.count;
        }
    }

    pub(super) fn currencies(&self) -> BTreeSet<String> {
        self.entries.keys().filter_map(|(currency, _)| currency.clone()).collect()
    }

    /// Sets each entry beside what the `result` has of it. The currencies are in the result's order.
    pub(super) fn reconciled(&self, result: &BookResult) -> Vec<Balance> {
        let place_of = |code: &Option<String>| {
            result.currencies.iter().position(|own| Some(&own.currency) == code.as_ref())
        };
        let mut balances = Vec::new();
        for ((currency, part), entry) in &self.entries {
            let total = place_of(currency).map(|place| &result.currencies[place].total);
            let measured = total.map_or(0.0, |total| match part {
                Part::Assets => total.assets,
                Part::Liabilities => total.liabilities,
                Part::Swaps => total.swaps,
                Part::Unknown => 0.0,
            });
            let is_whole = (entry.sum - measured).abs() <= ROUNDING * measured;
            balances.push(Balance {
                currency: currency.clone(),
                side: *part,
                rows: entry.rows,
                read: entry.sum,
                left_out: if is_whole { 0.0 } else { entry.sum - measured },
                measured: if is_whole { entry.sum } else { measured },
            });
        }
        balances.sort_by_key(|balance| place_of(&balance.currency).unwrap_or(usize::MAX));
        balances
    }
}
