//! What the monthly analyses ask of a history.

use std::ops::RangeInclusive;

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

/// The longest run of successive months that have all their rates; of two as long, the later.
pub(crate) fn longest_complete(month_ends: &YieldHistory) -> Option<RangeInclusive<Month>> {
    let rows = month_ends.dates().iter().zip(month_ends.rates());
    let complete = rows.filter(|(_, rates)| rates.iter().all(Option::is_some));
    let months: Vec<Month> = complete.map(|(&date, _)| Month::of(date)).collect();
    let runs = months.chunk_by(|earlier, later| later.since(*earlier) == 1);
    let longest = runs.max_by_key(|run| run.len())?;
    Some(longest[0]..=longest[longest.len() - 1])
}
