//! Reading a liability, its curve and the holdings that back it.

use std::path::Path;

use tenorline::alm::liability::{Discounting, Liability};
use tenorline::instruments::contract::Contract;
use tenorline::io::{CurveShape, Kind, PositionRequest, SavedCurves};
use tenorline::prelude::*;

use super::Owed;
use crate::failure::{Failure, Result};
use crate::input::{Input, noting, noting_payments, source};
use crate::notices::note;
use crate::view::format::count;

/// How many bad rows a message shows.
const SHOWN: usize = 20;

/// Unless the file says which way its amounts go, the greater side is taken for what is owed.
pub(super) fn liability(path: &Path, input: &Input, today: Date) -> Result<Owed> {
    let payments =
        noting_payments(input.reader().payments(&source(path), today)).map_err(|failure| {
            let holds_positions =
                path.is_file() && input.reader().kind(&source(path)) == Ok(Kind::Positions);
            if holds_positions {
                failure.hint("this looks like a position file, which --holdings takes")
            } else {
                failure
            }
        })?;
    let file = path.display();
    if let Some(report) = payments.report.filter(|&report| report != today) {
        note(format!(
            "{file}: the payments are those of the report of {report}, but their times are counted from {today}"
        ));
    }
    let is_negative =
        payments.directed || payments.flows.iter().map(|flow| flow.amount).sum::<f64>() < 0.0;
    let flows = payments.flows.scaled(if is_negative { -1.0 } else { 1.0 });
    let [owed, other] =
        if is_negative { ["negative", "positive"] } else { ["positive", "negative"] };
    match flows.iter().filter(|flow| flow.amount < 0.0).count() {
        _ if payments.directed => (),
        0 if is_negative => note(format!("{file}: the negative amounts are what is owed")),
        0 => (),
        premiums => note(format!(
            "{file}: the {owed} amounts are taken as owed, and {} as premiums to come",
            count(premiums, &format!("{other} one"))
        )),
    }
    if payments.directed && flows.iter().all(|flow| flow.amount <= 0.0) {
        let message =
            format!("{file}: by its sides or headers all is received, so nothing is owed");
        return Err(Failure::new(message).hint("name the column `amount` or `outflow`"));
    }
    let liability =
        Liability::new(&flows).map_err(|error| Failure::new(format!("{file}: {error}")))?;
    Ok(Owed { liability, currency: payments.currency })
}

/// The saved curve in `path`, which must be of the month of `today`.
pub(super) fn discounting(path: &Path, input: &Input, today: Date) -> Result<Discounting> {
    let file = path.display();
    if path.is_file() && !SavedCurves::may_be_in(&source(path)) {
        return Err(Failure::new(format!(
            "{file} is no saved curve; `tenorline curve {file} --save CURVE.json` makes one"
        )));
    }
    let saved = noting(input.reader().saved_curve(&source(path)))?;
    let dates =
        format!("the curve in {file} is of {}, and the yields end on {today}", saved.date());
    if Month::of(saved.date()) != Month::of(today) {
        return Err(Failure::new(dates)
            .hint("save that day's curve with --date, or end the yields with --to"));
    }
    if saved.date() != today {
        note(format!("{dates}; it is taken for that day's"));
    }
    match saved.curve().curve.clone() {
        CurveShape::Interpolated(curve) => Ok(curve.into()),
        CurveShape::SmithWilson(curve) => Ok(curve.into()),
        CurveShape::UltimateForward(curve) => Ok(curve.into()),
        _ => Err(Failure::new(format!(
            "the curve in {file} is of a kind that cannot value a liability"
        ))),
    }
}

/// The contracts in a position file, which must be in the liability's `currency` if that is known.
pub(super) fn holdings(
    path: &Path,
    input: &Input,
    today: Date,
    currency: Option<&str>,
) -> Result<Vec<Contract>> {
    // Only one currency is allowed, so a file that names none can have any.
    let request = PositionRequest::new(today).currency(currency.unwrap_or("EUR"));
    let mut contracts = Vec::new();
    let summary = noting(
        input.reader().positions(&source(path), &request, |row| contracts.push(row.contract)),
    )?;
    if summary.bad_count > 0 {
        let rows = summary
            .bad
            .iter()
            .take(SHOWN)
            .map(|row| format!("line {} ({}): {}", row.line, row.id, row.cause));
        let message = format!(
            "{}: {} cannot be held on {today}, the last day of the yields",
            path.display(),
            count(summary.bad_count, "row")
        );
        return Err(Failure::new(message).listing(rows.collect()));
    }
    let held_in = contracts.first().map(|contract| contract.currency.as_str());
    match currency.zip(held_in) {
        Some((owed, held)) if owed != held => Err(Failure::new(format!(
            "the liability is in {owed}, but {} is in {held}",
            path.display()
        ))
        .hint("hedge each currency on its own curve")),
        _ => Ok(contracts),
    }
}
