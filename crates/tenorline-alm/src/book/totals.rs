//! The sums over a book, which are all that is kept of it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::AddAssign;

use tenorline_instruments::contract::{Contract, ContractKind, Side};

use super::lanes::{ByCase, LANES, Lanes};
use super::measured::{FLOWS, Measured, OPTIONS};
use super::warning::{BookWarning, Doubt};
use crate::Error;
use crate::error::Refusal;
use crate::eve::GapSums;

/// The refusals that are all listed.
const ALL_LISTED: usize = 1_000;
/// The most that are listed with those that come later and are the first of their subject.
const MOST_LISTED: usize = 1_100;

/// The most products in all currencies together.
pub(super) const MAX_PRODUCTS: usize = 100_000;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Totals {
    /// By the place of the currency.
    pub currencies: BTreeMap<usize, CurrencySums>,
    pub warnings: BTreeMap<Doubt, BookWarning>,
    pub refused: Vec<Refusal>,
    pub refused_count: usize,
    /// Those of the listed refusals.
    subjects: BTreeSet<String>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct CurrencySums {
    pub products: BTreeMap<String, Sums>,
    pub gap: GapSums,
    /// The income in each month.
    pub income: ByCase,
    pub deposits: DepositSums,
    /// In days.
    pub reach: i32,
}

/// The sight deposits that the bank has taken, in the base case.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct DepositSums {
    pub balance: f64,
    pub core: f64,
    /// Each core times its average maturity.
    pub core_years: f64,
    pub longest_months: usize,
}

/// Some contracts in one currency.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Sums {
    pub contracts: usize,
    pub assets: f64,
    pub liabilities: f64,
    pub swaps: f64,
    /// The base case's levels.
    pub base: Amounts<f64>,
    /// By block, each case's changes.
    pub changes: Vec<Amounts<Lanes>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Amounts<T> {
    pub value: T,
    pub options: T,
    /// Over the horizon.
    pub income: T,
}

impl Totals {
    /// Adds a `contract` as it was `measured`. Its income counts over `horizon` months.
    #[inline(always)]
    pub(super) fn add(&mut self, contract: &Contract, measured: &Measured, horizon: usize) {
        let sums = self.currencies.entry(measured.currency).or_default();
        let product = match sums.products.get_mut(&contract.product) {
            Some(product) => product,
            None => sums.products.entry(contract.product.clone()).or_default(),
        };
        product.add(contract, measured, horizon);
        sums.gap.merge(&measured.gap);
        sums.income.add(&measured.income);
        sums.reach = sums.reach.max(measured.reach);
        if let Some(core) = measured.core.as_ref().filter(|_| contract.side == Side::Liability) {
            sums.deposits.merge(&DepositSums {
                balance: contract.balance,
                core: core.share() * contract.balance,
                core_years: core.share() * contract.balance * core.average_maturity(),
                longest_months: core.last_month(),
            });
        }
        for doubt in measured.doubts.iter() {
            self.warn(doubt, 1, &contract.id);
        }
    }

    pub(super) fn refuse(&mut self, line: usize, contract: &Contract, cause: &Error) {
        self.refused_count += 1;
        self.list(&Refusal {
            line,
            id: contract.id.clone(),
            kind: contract.kind,
            side: contract.side,
            currency: contract.currency.clone(),
            balance: contract.balance,
            cause: cause.to_string(),
        });
    }

    /// Lists a `refusal` unless there are many, so that a common cause does not hide a rare one.
    fn list(&mut self, refusal: &Refusal) {
        let listed = self.refused.len();
        let is_new = || !self.subjects.contains(subject(refusal));
        if listed < ALL_LISTED || (listed < MOST_LISTED && is_new()) {
            self.subjects.insert(subject(refusal).into());
            self.refused.push(refusal.clone());
        }
    }

    fn warn(&mut self, doubt: Doubt, contracts: usize, first: &str) {
        let none_yet = || BookWarning { doubt, contracts: 0, first: first.into() };
        self.warnings.entry(doubt).or_insert_with(none_yet).contracts += contracts;
    }

    /// Adds the totals of the contracts that come next.
    pub(super) fn merge(&mut self, later: &Self) {
        for (&place, other) in &later.currencies {
            self.currencies.entry(place).or_default().merge(other);
        }
        for warning in later.warnings.values() {
            self.warn(warning.doubt, warning.contracts, &warning.first);
        }
        for refusal in &later.refused {
            self.list(refusal);
        }
        self.refused_count += later.refused_count;
    }

    pub(super) fn products(&self) -> usize {
        self.currencies.values().map(|sums| sums.products.len()).sum()
    }
}

/// What a refusal is about, such as "the fixing".
fn subject(refusal: &Refusal) -> &str {
    refusal.cause.split(" is ").next().unwrap_or_default()
}

impl CurrencySums {
    fn merge(&mut self, other: &Self) {
        for (product, sums) in &other.products {
            self.products.entry(product.clone()).or_default().merge(sums);
        }
        self.gap.merge(&other.gap);
        self.income.add(&other.income);
        self.deposits.merge(&other.deposits);
        self.reach = self.reach.max(other.reach);
    }
}

impl DepositSums {
    fn merge(&mut self, other: &Self) {
        self.balance += other.balance;
        self.core += other.core;
        self.core_years += other.core_years;
        self.longest_months = self.longest_months.max(other.longest_months);
    }
}

impl Sums {
    #[inline(always)]
    pub(super) fn add(&mut self, contract: &Contract, measured: &Measured, horizon: usize) {
        self.contracts += 1;
        match (contract.kind, contract.side) {
            (ContractKind::Swap, _) => self.swaps += contract.balance,
            (_, Side::Asset) => self.assets += contract.balance,
            _ => self.liabilities += contract.balance,
        }
        let base = levels(measured, 0, horizon).map(|lanes| lanes.0[0]);
        self.base.add(base);
        self.changes.resize(measured.values.blocks(), Amounts::default());
        for (block, changes) in self.changes.iter_mut().enumerate() {
            let Amounts { value, options, income } = levels(measured, block, horizon);
            changes.add(Amounts {
                value: value - Lanes::ONE * base.value,
                options: options - Lanes::ONE * base.options,
                income: income - Lanes::ONE * base.income,
            });
        }
    }

    /// What one `case` changes.
    pub(super) fn change(&self, case: usize) -> Amounts<f64> {
        self.changes[case / LANES].map(|lanes| lanes.0[case % LANES])
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.contracts += other.contracts;
        self.assets += other.assets;
        self.liabilities += other.liabilities;
        self.swaps += other.swaps;
        self.base.add(other.base);
        self.changes.resize(other.changes.len(), Amounts::default());
        for (sums, &changes) in self.changes.iter_mut().zip(&other.changes) {
            sums.add(changes);
        }
    }
}

/// What was `measured` in a `block` of cases.
#[inline(always)]
fn levels(measured: &Measured, block: usize, horizon: usize) -> Amounts<Lanes> {
    let (values, mut income) = (measured.values.block(block), Lanes::ZERO);
    for &month in &measured.income.block(block)[..horizon] {
        income += month;
    }
    Amounts { value: values[FLOWS] + values[OPTIONS], options: values[OPTIONS], income }
}

impl<T: Copy + AddAssign> Amounts<T> {
    #[inline(always)]
    fn add(&mut self, other: Self) {
        self.value += other.value;
        self.options += other.options;
        self.income += other.income;
    }

    #[inline(always)]
    fn map<U>(self, change: impl Fn(T) -> U) -> Amounts<U> {
        Amounts {
            value: change(self.value),
            options: change(self.options),
            income: change(self.income),
        }
    }
}
