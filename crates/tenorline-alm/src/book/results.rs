//! What a book comes to. Amounts are in the unit of the balances, and a loss is negative.

use std::collections::BTreeMap;

use serde::Serialize;
use tenorline_curves::Date;

use super::BookWarning;
use super::summary::Basis;
use super::totals::Totals;
use crate::error::Refusal;
use crate::eve::{GapBucket, Rules, ShockSizes};
use crate::{Error, Result};

/// The outcome of [`BookTest::run`](super::BookTest::run).
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BookResult {
    /// The day of valuation.
    pub date: Date,
    /// The rules.
    pub rules: Rules,
    /// The currency that is reported in.
    pub currency: String,
    /// Tier 1 capital, in that currency.
    pub tier1: f64,
    /// Economic value, as the book runs off.
    pub eve: Measure,
    /// Net interest income over the horizon, on a constant balance sheet. Whether it is an
    /// `outlier` is judged on `nii_first_year`.
    pub nii: Measure,
    /// The same over twelve months, which the 5% test is for.
    pub nii_first_year: Measure,
    /// The last day of each month of the horizon.
    pub months: Vec<Date>,
    /// Each currency that has a contract, in the order in which their curves were given.
    pub currencies: Vec<CurrencyResult>,
    /// What was assumed or changed for some contracts.
    pub warnings: Vec<BookWarning>,
    /// The first thousand contracts that were [left out](super::BookTest::skip_faulty), and then the
    /// first with each further kind of cause.
    pub refused: Vec<Refusal>,
    /// How many were left out.
    pub refused_count: usize,
    #[serde(skip)]
    pub(super) basis: Basis,
    #[serde(skip)]
    pub(super) totals: Totals,
}

impl BookResult {
    /// The result of this book and an `other` together, such as a trial hedge. Both must come from
    /// the same [`BookTest`](super::BookTest).
    ///
    /// # Errors
    /// If they differ in a setting that a result knows, which curves, shifts and behaviour are not.
    pub fn plus(&self, other: &Self) -> Result<Self> {
        if self.basis != other.basis {
            return Err(Error::invalid(
                "the other book",
                "measured otherwise",
                "run with the same settings: date, rules, capital, currencies, sizes, variant, volatility, horizon and scenarios",
            ));
        }
        let mut totals = self.totals.clone();
        totals.merge(&other.totals);
        Ok(self.basis.clone().result(totals))
    }
}

/// Economic value or net interest income, before and after each shock.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measure {
    /// Its level before any shock, in each currency itself.
    pub base: BTreeMap<String, f64>,
    /// The supervisors' scenarios, six for value and the two parallel ones for income; then your own.
    pub scenarios: Vec<Outcome>,
    /// The lowest change among the supervisors' scenarios.
    pub worst: f64,
    /// The name of that scenario.
    pub worst_scenario: String,
    /// The loss, as a share of Tier 1 capital, beyond which the bank is an outlier.
    pub threshold: f64,
    /// Whether it is one.
    pub outlier: bool,
}

/// What one scenario does to a [`Measure`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Such as `parallel-up`.
    pub name: String,
    /// Whether it is one of the supervisors'.
    pub supervisory: bool,
    /// The change in the currency that is reported in, added up as the [`Rules`] say.
    pub change: f64,
    /// That over Tier 1 capital.
    pub change_over_tier1: f64,
    /// The change in each currency itself.
    pub by_currency: BTreeMap<String, f64>,
}

/// The contracts in one currency, in that currency.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CurrencyResult {
    /// Its code.
    pub currency: String,
    /// What one unit of it is worth in the currency that is reported in.
    pub fx: f64,
    /// Its shock sizes.
    pub sizes: ShockSizes,
    /// All its contracts.
    pub total: Figures,
    /// Its products, by name.
    pub products: Vec<ProductResult>,
    /// The repricing flows of the base case, in the 19 time buckets.
    pub gap: Vec<GapBucket>,
    /// The income of the base case, then of each scenario.
    pub income: Vec<IncomePath>,
    /// The sight deposits that the bank has taken, if any.
    pub sight_deposits: Option<SightDeposits>,
    /// The years to the last payment, fixing or end of new business, which the curve has to reach.
    pub reach: f64,
}

/// The contracts of one product in one currency.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProductResult {
    /// Its label.
    pub product: String,
    /// What it comes to.
    #[serde(flatten)]
    pub figures: Figures,
}

/// What some contracts come to, in their own currency.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// How many they are.
    pub contracts: usize,
    /// The balances of the assets.
    pub assets: f64,
    /// The balances of the liabilities, as a positive amount.
    pub liabilities: f64,
    /// The notionals of the swaps.
    pub swaps: f64,
    /// Their economic value, with their options.
    pub eve: Changes,
    /// The part of that which is floors, caps and other automatic options.
    pub options: Changes,
    /// Their net interest income over the horizon.
    pub nii: Changes,
}

/// A level, and what the scenarios do to it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// The level before any shock.
    pub base: f64,
    /// The changes, in the order of the [`Measure::scenarios`].
    pub changes: Vec<f64>,
}

/// Net interest income month by month.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct IncomePath {
    /// The scenario, or `base`.
    pub name: String,
    /// The income, not its change, in each month of the horizon.
    pub by_month: Vec<f64>,
}

/// How sight deposits were slotted in the base case, as supervisors ask to have it disclosed.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SightDeposits {
    /// Their balance.
    pub balance: f64,
    /// The part of it that is core.
    pub core: f64,
    /// Their average repricing maturity in years, the rest counting as overnight.
    pub average_maturity: f64,
    /// The longest, in years.
    pub longest_maturity: f64,
}
