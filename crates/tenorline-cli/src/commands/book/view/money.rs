//! How amounts are shown in the tables.

use tenorline::alm::book::{BookResult, Figures};

use crate::view::format::amount;

/// The units of the tables, and their names.
const UNITS: [(f64, &str); 4] =
    [(1.0, ""), (1e3, "thousands of "), (1e6, "millions of "), (1e9, "billions of ")];
/// No currency's balances are to reach this many units, so that the tables stay narrow.
const WIDEST: f64 = 1e8;

#[derive(Debug, Clone, Copy)]
pub(super) struct Money {
    unit: f64,
    name: &'static str,
    /// The size that sets the decimals.
    size: f64,
}

impl Money {
    pub(super) fn of(result: &BookResult) -> Self {
        let sizes = result.currencies.iter().map(|currency| gross(&currency.total));
        let largest = sizes.fold(0.0, f64::max);
        let fitting = UNITS.into_iter().find(|(unit, _)| largest / unit < WIDEST);
        let (unit, name) = fitting.unwrap_or(UNITS[UNITS.len() - 1]);
        Self { unit, name, size: result.tier1.min(largest).max(largest / 1e3) / unit }
    }

    pub(super) fn show(self, value: f64) -> String {
        amount(value / self.unit, self.size)
    }

    /// Such as "in thousands of EUR".
    pub(super) fn unit(self, currency: &str) -> String {
        format!("in {}{currency}", self.name)
    }
}

/// All balances and notionals, whatever their side.
pub(super) fn gross(figures: &Figures) -> f64 {
    figures.assets + figures.liabilities + figures.swaps
}
