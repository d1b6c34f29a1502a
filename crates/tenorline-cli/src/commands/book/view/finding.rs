//! The answer to both tests, in a few sentences.

use tenorline::alm::book::{BookResult, Measure, Rules};

use super::left_out;
use crate::commands::book::markets::Markets;
use crate::commands::book::outcome::Outcome;
use crate::view::format::{amount, percent};

/// A loss within this share of Tier 1 capital is rounding.
const ROUNDING: f64 = 1e-12;

pub(super) fn of(outcome: &Outcome, markets: &Markets) -> String {
    let result = &outcome.book.result;
    let mut sentences = vec![verdict(result).into(), of_value(result), of_income(result)];
    if let Some(hedge) = &outcome.hedge {
        sentences.push(of_hedge(&hedge.hedged));
    }
    if let Some(side) = empty_side(result) {
        sentences.push(format!("The book has no {side}, so it is not a whole bank's."));
    }
    if outcome.bad_rows.count > 0 {
        sentences.push(left_out::sentence(outcome, markets));
    }
    sentences.join(" ")
}

fn verdict(result: &BookResult) -> &'static str {
    match (result.rules, result.eve.outlier, result.nii.outlier) {
        (Rules::Eu, true, true) => "The bank is an outlier in both of the EU's tests.",
        (Rules::Eu, true, false) => "The bank is an outlier in economic value, but not in income.",
        (Rules::Eu, false, true) => "The bank is an outlier in income, but not in economic value.",
        (Rules::Eu, false, false) => "The bank is an outlier in neither of the EU's tests.",
        (_, true, _) => "The bank is an outlier under Basel's rules.",
        (_, false, _) => "The bank is not an outlier under Basel's rules.",
    }
}

fn of_value(result: &BookResult) -> String {
    let eve = &result.eve;
    if !loses(eve, result) {
        return "No supervisory scenario gives a loss of economic value.".into();
    }
    let (loss, limit) = (loss(eve, result), percent(eve.threshold, 0));
    format!("Economic value falls by up to {loss}; the limit is {limit}%.")
}

fn of_income(result: &BookResult) -> String {
    let nii = &result.nii_first_year;
    if !loses(nii, result) {
        return "Neither parallel shock gives a loss of net interest income in the first year."
            .into();
    }
    let (loss, limit) = (loss(nii, result), percent(nii.threshold, 0));
    let limit = if result.rules == Rules::Eu {
        format!("the limit is {limit}%")
    } else {
        format!("that is {} the EU's limit of {limit}%, shown for comparison", side_of_limit(nii))
    };
    format!("The first year's net interest income falls by up to {loss}; {limit}.")
}

fn of_hedge(hedged: &BookResult) -> String {
    let after = |measure: &Measure| {
        if !loses(measure, hedged) {
            return "has no loss".into();
        }
        format!(
            "loses up to {}% of Tier 1 ({} its limit)",
            share(measure, hedged),
            side_of_limit(measure)
        )
    };
    let (value, income) = (after(&hedged.eve), after(&hedged.nii_first_year));
    format!("With the hedge, economic value {value}, and income {income}.")
}

pub(super) fn side_of_limit(measure: &Measure) -> &'static str {
    if measure.outlier { "over" } else { "within" }
}

fn loses(measure: &Measure, result: &BookResult) -> bool {
    measure.worst < -ROUNDING * result.tier1
}

/// Such as "EUR 39.32 (parallel-up), which is 39.3% of Tier 1 capital".
fn loss(measure: &Measure, result: &BookResult) -> String {
    format!(
        "{} {} ({}), which is {}% of Tier 1 capital",
        result.currency,
        amount(-measure.worst, measure.worst),
        measure.worst_scenario,
        share(measure, result)
    )
}

/// The worst loss in percent of Tier 1, with the decimals that tell it from the limit and from zero.
fn share(measure: &Measure, result: &BookResult) -> String {
    let share = -measure.worst / result.tier1;
    let is_distinct = |&places: &usize| {
        [measure.threshold, 0.0].iter().all(|&mark| percent(mark, places) != percent(share, places))
    };
    percent(share, (1..=6).find(is_distinct).unwrap_or(1))
}

fn empty_side(result: &BookResult) -> Option<&'static str> {
    let totals = || result.currencies.iter().map(|currency| &currency.total);
    let has_assets = totals().any(|total| total.assets > 0.0);
    match (has_assets, totals().any(|total| total.liabilities > 0.0)) {
        (true, true) => None,
        (true, false) => Some("liabilities"),
        (false, true) => Some("assets"),
        (false, false) => Some("assets or liabilities"),
    }
}
