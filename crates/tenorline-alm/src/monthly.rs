//! What the monthly analyses ask of a history.

use tenorline_curves::{Month, YieldHistory, maturity_label};

use crate::{Error, Result};

/// Requires a date in every month from the first to the last.
pub(crate) fn every_month(month_ends: &YieldHistory) -> Result<()> {
    let missing = month_ends.missing_months();
    if missing.is_empty() {
        return Ok(());
    }
    let listed: Vec<String> = missing
        .iter()
        .take(4)
        .map(Month::to_string)
        .chain((missing.len() > 4).then(|| format!("and {} more", missing.len() - 4)))
        .collect();
    let span = format!(
        "complete: every month from {} to {} is needed",
        Month::of(month_ends.first_date()),
        Month::of(month_ends.last_date())
    );
    Err(Error::invalid("the history", format!("missing the months {}", listed.join(", ")), span))
}

/// The rates by month and maturity, requiring all of them.
pub(crate) fn every_rate(month_ends: &YieldHistory) -> Result<Vec<Vec<f64>>> {
    let row = |(&date, rates): (_, &Vec<Option<f64>>)| {
        let missing = |maturity: f64| {
            Error::invalid(
                format!("the {} rate of {}", maturity_label(maturity), Month::of(date)),
                "missing",
                "known: every month needs every maturity",
            )
        };
        rates
            .iter()
            .zip(month_ends.maturities())
            .map(|(rate, &maturity)| rate.ok_or_else(|| missing(maturity)))
            .collect()
    };
    month_ends.dates().iter().zip(month_ends.rates()).map(row).collect()
}
