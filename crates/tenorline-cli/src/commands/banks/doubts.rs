//! Notices of what a study left out, assumed or has reason to doubt.

use tenorline::alm::banks::{Ambiguity, BankResults, CurveSource, DateCurves, MissingMember};
use tenorline::curves::{Date, Warning, maturity_label};
use tenorline::instruments::bank::BalanceSheet;

use super::curve_choice::{age, note_older_rates};
use crate::notices::{note, warn};
use crate::view::format::count;

/// The most cases that one notice lists.
const LISTED: usize = 5;

pub(super) fn note_ambiguities(ambiguities: &[Ambiguity]) {
    if !ambiguities.is_empty() {
        note(format!(
            "a bank with several successors that report goes wholly to the latest (of those on one \
             day, the largest), and one with several holders to the latest: {}",
            some_of(ambiguities.iter().map(Ambiguity::to_string).collect())
        ));
    }
}

pub(super) fn warn_of_missing_members(missing: &[MissingMember]) {
    if !missing.is_empty() {
        warn(format!(
            "where a bank skips a report, its group's sum is too small on that date, and the \
             recursion takes the bank's claims as new afterwards; add the report, or start after \
             it with --from: {}",
            some_of(missing.iter().map(MissingMember::to_string).collect())
        ));
    }
}

pub(in crate::commands) fn warn_of_totals<'a>(sheets: impl IntoIterator<Item = &'a BalanceSheet>) {
    let doubtful: Vec<String> = (sheets.into_iter().filter(|sheet| sheet.exceeds_totals()))
        .map(|sheet| format!("{} on {}", sheet.id, sheet.date))
        .collect();
    if !doubtful.is_empty() {
        warn(format!(
            "in {} the positions exceed total assets or liabilities by over a tenth; check the \
             totals and their unit: {}",
            count(doubtful.len(), "report"),
            some_of(doubtful)
        ));
    }
}

pub(super) fn note_results(results: &BankResults) {
    if !results.excluded.is_empty() {
        let reports = count(results.excluded.len(), "report");
        note(format!("{reports} left out; the JSON lists each under `excluded`"));
    }
    let unknown = results.summary.iter().filter_map(|summary| summary.unknown_derivatives);
    let unknown: usize = unknown.map(|class| class.banks).sum();
    if unknown > 0 {
        let reports = count(unknown, "report");
        note(format!("derivatives are not given in {reports}, and count as unknown, not as none"));
    }
    note_curves("government", results, |curves| Some(&curves.government));
    note_curves("swap", results, |curves| curves.swaps.as_ref());
}

fn note_curves(kind: &str, results: &BankResults, source: fn(&DateCurves) -> Option<&CurveSource>) {
    let mut replaced = Vec::new();
    let mut oldest = 0;
    let mut doubts: Vec<(String, Vec<Date>)> = Vec::new();
    for curves in &results.curves {
        let Some(source) = source(curves) else { continue };
        if let Some(later) = source.passed_over {
            replaced.push(format!("{} in place of {later}", source.day));
            oldest = oldest.max(age(source.day, later));
        }
        for doubt in source.warnings.iter().map(describe) {
            match doubts.iter_mut().find(|(known, _)| *known == doubt) {
                Some((_, dates)) => dates.push(curves.date),
                None => doubts.push((doubt, vec![curves.date])),
            }
        }
    }
    if !replaced.is_empty() {
        let notice = format!(
            "where a day's {kind} rates do not span the payments, an earlier day's serve: {}",
            some_of(replaced)
        );
        note_older_rates(&notice, oldest);
    }
    for (doubt, dates) in doubts {
        let dates = some_of(dates.iter().map(Date::to_string).collect());
        warn(format!("on the {kind} curve for {dates}, {doubt}"));
    }
}

/// A warning without the remedies that only a fit of one's own has.
fn describe(warning: &Warning) -> String {
    match *warning {
        Warning::PoorFit { maturity, rmse, .. } => {
            format!("the fit misses the {} rate by {:.0} bp", maturity_label(maturity), 1e4 * rmse)
        }
        Warning::OffsettingBetas { largest, .. } => format!(
            "betas of up to {:.0}% offset each other, so the fit is unsafe beyond the quotes",
            100.0 * largest.abs()
        ),
        _ => warning.to_string(),
    }
}

fn some_of(cases: Vec<String>) -> String {
    match cases.len().checked_sub(LISTED) {
        None | Some(0) => cases.join("; "),
        Some(more) => format!("{} and {more} more", cases[..LISTED].join("; ")),
    }
}
