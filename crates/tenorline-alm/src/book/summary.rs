//! From a book's sums to its result.

use std::collections::BTreeMap;

use tenorline_curves::Date;
use tenorline_instruments::contract::inside::Day;

use super::INCOME_THRESHOLD;
use super::case::Case;
use super::lanes::ByCase;
use super::results::{
    BookResult, Changes, CurrencyResult, Figures, IncomePath, Measure, Outcome, ProductResult,
    SightDeposits,
};
use super::setup::{Setup, YEAR};
use super::totals::{Amounts, CurrencySums, DepositSums, Sums, Totals};
use crate::Result;
use crate::eve::{OUTLIER_THRESHOLD, Quantity, Rules, ShockSizes};

/// The settings that a result remembers.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Basis {
    date: Date,
    rules: Rules,
    tier1: f64,
    is_standardised: bool,
    volatility: f64,
    /// The last day of each month of the horizon.
    months: Vec<Date>,
    cases: Vec<Case>,
    currencies: Vec<Currency>,
}

#[derive(Debug, Clone, PartialEq)]
struct Currency {
    code: String,
    fx: f64,
    sizes: ShockSizes,
}

impl Basis {
    pub(super) fn of(setup: &Setup) -> Result<Self> {
        let test = setup.test;
        let ends = setup.month_ends[1..=test.horizon].iter();
        let mut currencies = Vec::new();
        for (currency, market) in test.currencies.iter().zip(&setup.markets) {
            currencies.push(Currency {
                code: market.code.clone(),
                fx: currency.fx,
                sizes: market.sizes,
            });
        }
        Ok(Self {
            date: setup.today,
            rules: test.rules,
            tier1: test.tier1,
            is_standardised: test.is_standardised,
            volatility: test.volatility,
            months: ends.map(|end| Day::date(end.actual, setup.today)).collect::<Result<_, _>>()?,
            cases: setup.cases.clone(),
            currencies,
        })
    }

    pub(super) fn result(self, totals: Totals) -> BookResult {
        let currencies: Vec<_> =
            totals.currencies.iter().map(|(&place, sums)| self.currency(place, sums)).collect();
        let of = |changes: fn(&Figures) -> &Changes| -> Vec<Changes> {
            currencies.iter().map(|currency| changes(&currency.total).clone()).collect()
        };
        let nii = self.measure(Quantity::Income, &currencies, &of(|total| &total.nii));
        let nii_first_year = if self.months.len() == YEAR {
            nii.clone()
        } else {
            let first_years: Vec<_> =
                totals.currencies.values().map(|sums| self.first_year(&sums.income)).collect();
            self.measure(Quantity::Income, &currencies, &first_years)
        };
        BookResult {
            date: self.date,
            rules: self.rules,
            currency: self.currencies[0].code.clone(),
            tier1: self.tier1,
            eve: self.measure(Quantity::Value, &currencies, &of(|total| &total.eve)),
            nii: Measure { outlier: nii_first_year.outlier, ..nii },
            nii_first_year,
            months: self.months.clone(),
            currencies,
            warnings: totals.warnings.values().cloned().collect(),
            refused: totals.refused.clone(),
            refused_count: totals.refused_count,
            basis: self,
            totals,
        }
    }

    /// The scenarios that have a `quantity`, each with its number among the cases.
    fn scenarios(&self, quantity: Quantity) -> impl Iterator<Item = (usize, &Case)> {
        self.cases.iter().enumerate().skip(1).filter(move |(_, case)| match quantity {
            Quantity::Value => case.has_value,
            Quantity::Income => case.has_income,
        })
    }

    /// Adds up the `currencies`, each with its `changes`.
    fn measure(
        &self,
        quantity: Quantity,
        currencies: &[CurrencyResult],
        changes: &[Changes],
    ) -> Measure {
        let each = || currencies.iter().zip(changes);
        let mut scenarios = Vec::new();
        for (place, (_, case)) in self.scenarios(quantity).enumerate() {
            let (mut by_currency, mut converted) = (BTreeMap::new(), Vec::new());
            for (currency, own) in each() {
                by_currency.insert(currency.currency.clone(), own.changes[place]);
                converted.push((currency.currency.as_str(), currency.fx * own.changes[place]));
            }
            let change = self.rules.total(quantity, &converted);
            scenarios.push(Outcome {
                name: case.name.clone(),
                supervisory: case.is_supervisory,
                change,
                change_over_tier1: change / self.tier1,
                by_currency,
            });
        }
        let mut worst = &scenarios[0];
        for outcome in scenarios.iter().filter(|outcome| outcome.supervisory) {
            if outcome.change < worst.change {
                worst = outcome;
            }
        }
        let threshold =
            if quantity == Quantity::Value { OUTLIER_THRESHOLD } else { INCOME_THRESHOLD };
        Measure {
            base: each().map(|(currency, own)| (currency.currency.clone(), own.base)).collect(),
            worst: worst.change,
            worst_scenario: worst.name.clone(),
            threshold,
            outlier: -worst.change_over_tier1 > threshold,
            scenarios,
        }
    }

    fn currency(&self, place: usize, sums: &CurrencySums) -> CurrencyResult {
        let Currency { code, fx, sizes } = self.currencies[place].clone();
        let (mut total, mut products) = (Sums::default(), Vec::new());
        for (product, own) in &sums.products {
            total.merge(own);
            products.push(ProductResult { product: product.clone(), figures: self.figures(own) });
        }
        CurrencyResult {
            currency: code,
            fx,
            sizes,
            total: self.figures(&total),
            products,
            gap: sums.gap.buckets(),
            income: self.income(&sums.income),
            sight_deposits: sight_deposits(sums.deposits),
            reach: f64::from(sums.reach) / 365.0,
        }
    }

    pub(super) fn figures(&self, sums: &Sums) -> Figures {
        let changes = |quantity, amount: fn(Amounts<f64>) -> f64| Changes {
            base: amount(sums.base),
            changes: self.scenarios(quantity).map(|(case, _)| amount(sums.change(case))).collect(),
        };
        Figures {
            contracts: sums.contracts,
            assets: sums.assets,
            liabilities: sums.liabilities,
            swaps: sums.swaps,
            eve: changes(Quantity::Value, |amounts| amounts.value),
            options: changes(Quantity::Value, |amounts| amounts.options),
            nii: changes(Quantity::Income, |amounts| amounts.income),
        }
    }

    pub(super) fn income(&self, income: &ByCase) -> Vec<IncomePath> {
        let mut paths = Vec::new();
        for (number, case) in self.cases.iter().enumerate().filter(|(_, case)| case.has_income) {
            let by_month = income.of(number).take(self.months.len()).collect();
            paths.push(IncomePath { name: case.name.clone(), by_month });
        }
        paths
    }

    fn first_year(&self, income: &ByCase) -> Changes {
        let level = |case: usize| income.of(case).take(YEAR).sum::<f64>();
        let changes = self.scenarios(Quantity::Income).map(|(case, _)| level(case) - level(0));
        Changes { base: level(0), changes: changes.collect() }
    }
}

fn sight_deposits(sums: DepositSums) -> Option<SightDeposits> {
    (sums.balance > 0.0).then(|| SightDeposits {
        balance: sums.balance,
        core: sums.core,
        average_maturity: sums.core_years / sums.balance,
        longest_maturity: sums.longest_months as f64 / 12.0,
    })
}
