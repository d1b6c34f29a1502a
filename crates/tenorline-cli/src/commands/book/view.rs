//! The outcome in words, tables and charts.

mod basis;
mod charts;
mod contract;
mod currencies;
mod finding;
mod hedge;
mod left_out;
mod money;
mod rows;
mod scenarios;
mod weights;

use self::money::Money;
use super::markets::Markets;
use super::outcome::Outcome;
use super::settings::Settings;
use crate::view::Document;

pub(super) fn describe(outcome: &Outcome, markets: &Markets, settings: &Settings) -> Document {
    let (result, money) = (&outcome.book.result, Money::of(outcome.whole()));
    let title = format!("Interest-rate risk in the banking book on {}", result.date);
    let mut document = Document::new(title, finding::of(outcome, markets));
    document.has_notes_last = true;
    charts::add(&mut document, outcome);

    scenarios::add_changes(&mut document, result, money);
    if let Some(hedge) = &outcome.hedge {
        hedge::add(&mut document, result, hedge, money);
    }
    scenarios::add_disclosure(&mut document, result, money);
    currencies::add(&mut document, outcome, money);
    rows::add(&mut document, outcome);
    if let Some(contract) = &outcome.contract {
        contract::add(&mut document, contract, result);
    }
    basis::add(&mut document, outcome, markets, settings);
    document
}
