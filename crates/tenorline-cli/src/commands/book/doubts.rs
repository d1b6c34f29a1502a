//! The notices that come with a result, each with the flag that helps.

use std::ops::RangeInclusive;

use tenorline::alm::book::{BookResult, BookWarning, Doubt, Rules};

use super::markets::Markets;
use super::outcome::Outcome;
use super::settings::Settings;
use super::slips;
use super::survey::Survey;
use crate::commands::banks::age;
use crate::notices::{note, warn};
use crate::view::format::{amount, count};

/// Tier 1 capital that is outside these multiples of the book is probably in another unit.
const CAPITAL_RATIOS: RangeInclusive<f64> = 0.002..=10.0;

pub(super) fn give(outcome: &Outcome, markets: &Markets, settings: &Settings) {
    slips::warn_of(outcome.whole(), markets);
    for warning in &outcome.book.result.warnings {
        pass_on("", warning);
    }
    for warning in outcome.hedge.iter().flat_map(|hedge| &hedge.alone.result.warnings) {
        pass_on("in the hedge, ", warning);
    }
    warn_of_curves(outcome.whole(), markets, &outcome.survey);
    warn_of_capital(&outcome.book.result);
    if settings.simplified_deposits {
        note_simplified(outcome, settings.rules);
    }
}

fn pass_on(whose: &str, warning: &BookWarning) {
    let remedy = match warning.doubt {
        Doubt::NoNewTerm | Doubt::NoNewMargin => {
            "; give it in a column, or by product with --assumptions FILE"
        }
        Doubt::NoVolatility => "; give --volatility in basis points, such as 80",
        Doubt::NoProjectionCurve => {
            "; `tenorline curve QUOTES --save FILE` makes a set of curves for --curve"
        }
        Doubt::CoreCapped | Doubt::RunOffShortened => {
            return note(format!("{whose}{warning}, as --standardised requires"));
        }
        _ => "",
    };
    warn(format!("{whose}{warning}{remedy}"));
}

/// Warns of the curves that are read beyond their data, and notes those that are not read at all.
fn warn_of_curves(result: &BookResult, markets: &Markets, survey: &Survey) {
    for market in &markets.currencies {
        let code = &market.code;
        let Some(currency) = result.currencies.iter().find(|own| own.currency == *code) else {
            note(format!("no contract that was measured is in {code}"));
            continue;
        };
        for span in &market.curves.spans {
            let reach = match span.index.as_ref().map(|index| survey.index_ends.get(index)) {
                None => currency.reach,
                Some(Some(&end)) => age(markets.date, end) as f64 / 365.0,
                Some(None) => continue,
            };
            for warning in span.curve.warnings(0.0..=reach) {
                warn(format!("the {} curve: {warning}", span.index.as_ref().unwrap_or(code)));
            }
        }
    }
}

fn warn_of_capital(result: &BookResult) {
    let size: f64 = result.currencies.iter().map(slips::size).sum();
    if size > 0.0 && !CAPITAL_RATIOS.contains(&(result.tier1 / size)) {
        warn(format!(
            "Tier 1 capital of {} is out of proportion to a book of {}; --tier1 must be in the \
             unit of the balances",
            amount(result.tier1, result.tier1),
            amount(size, size)
        ));
    }
}

fn note_simplified(outcome: &Outcome, rules: Rules) {
    if outcome.whole().currencies.iter().all(|currency| currency.sight_deposits.is_none()) {
        note("--simplified-deposits has no effect, since the bank has taken no sight deposits");
        return;
    }
    if outcome.survey.stated_cores > 0 {
        note(format!(
            "--simplified-deposits replaces the stable and runoff of {} by the EU's table",
            count(outcome.survey.stated_cores, "sight deposit")
        ));
    }
    if rules != Rules::Eu {
        note("the table of --simplified-deposits is the EU's, and no part of Basel's rules");
    }
}
