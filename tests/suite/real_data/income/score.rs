//! One year's projections beside the reports.

use super::reports::{Bank, Interest};
use super::statistics::{median, rank_correlation};

/// One bank's year.
pub(super) struct Comparison<'a> {
    pub bank: &'a Bank,
    pub projected: Interest,
    pub reported: Interest,
}

impl Comparison<'_> {
    /// The error of a `forecast` of NII, in percent of what was reported.
    fn error(&self, forecast: Interest) -> f64 {
        100.0 * (forecast - self.reported).net() / self.reported.net().abs()
    }
}

/// How one way of forecasting did. Totals are in billions, and errors in percent of reported NII.
pub(super) struct Score {
    pub total: Interest,
    pub median_absolute_error: f64,
    pub median_error: f64,
}

impl Score {
    pub(super) fn of(banks: &[Comparison], forecast: impl Fn(&Comparison) -> Interest) -> Self {
        let errors: Vec<f64> = banks.iter().map(|bank| bank.error(forecast(bank))).collect();
        Self {
            total: Interest {
                income: banks.iter().map(|bank| forecast(bank).income / 1e6).sum(),
                expense: banks.iter().map(|bank| forecast(bank).expense / 1e6).sum(),
            },
            median_absolute_error: median(errors.iter().map(|error| error.abs())),
            median_error: median(errors),
        }
    }

    pub(super) fn row(&self) -> [f64; 5] {
        let total = self.total;
        [total.income, total.expense, total.net(), self.median_absolute_error, self.median_error]
    }
}

/// The percentage of `banks` whose projection is nearer than "no change".
pub(super) fn percent_nearer(banks: &[Comparison]) -> f64 {
    let is_nearer = |year: &&Comparison| {
        year.error(year.projected).abs() < year.error(year.bank.no_change).abs()
    };
    100.0 * banks.iter().filter(is_nearer).count() as f64 / banks.len() as f64
}

/// The rank correlation of the projected and the reported change in NII, over assets.
pub(super) fn correlation_of_changes(banks: &[Comparison]) -> f64 {
    let (mut projected, mut reported) = (Vec::new(), Vec::new());
    for year in banks {
        projected.push((year.projected - year.bank.no_change).net() / year.bank.assets);
        reported.push((year.reported - year.bank.no_change).net() / year.bank.assets);
    }
    rank_correlation(&projected, &reported)
}
