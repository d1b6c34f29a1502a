//! Warnings of curves and exchange rates that are possible, but probably not meant.

use tenorline::alm::book::{BookResult, CurrencyResult, Rules};
use tenorline::io::{Plan, Role};

use super::markets::{Currency, Markets};
use crate::notices::warn;
use crate::remedy::for_shell;
use crate::view::format::{amount, percent, significant};

/// Supervisors give a larger parallel shock than this to the currencies with high rates.
const USUAL_SHOCK: f64 = 0.03;
/// The other currencies' rates stay below this.
const HIGH_RATE: f64 = 0.15;

/// Roughly how many units of some steady currencies a US dollar buys.
const PER_DOLLAR: [(&[&str], f64); 6] = [
    (&["USD", "EUR", "GBP", "CHF"], 1.0),
    (&["CAD", "AUD", "NZD", "SGD", "BGN"], 1.4),
    (&["PLN", "RON", "SAR"], 4.0),
    (&["DKK", "SEK", "NOK", "CNY", "HKD"], 8.0),
    (&["CZK"], 22.0),
    (&["JPY"], 120.0),
];
/// An exchange rate between those stays within this factor of the rough one.
const FX_FACTOR: f64 = 3.0;
/// A foreign book is suspect from this multiple of the one in the currency that is reported in.
const BOOK_FACTOR: f64 = 100.0;

pub(super) fn warn_of(result: &BookResult, markets: &Markets) {
    for currency in &result.currencies {
        let Some(market) = markets.of(&currency.currency) else { continue };
        warn_of_high_rates(market, currency);
        for plan in &market.curves.plans {
            warn_of_other_currency(&market.code, plan);
        }
        warn_of_fx(currency, result);
    }
}

fn warn_of_high_rates(market: &Currency, currency: &CurrencyResult) {
    let [parallel, ..] = currency.sizes.sizes();
    let own_file = market.curves.plans.iter().find(|plan| plan.publisher.is_none());
    let Some(plan) = own_file.filter(|_| parallel <= USUAL_SHOCK) else { return };
    let rates = market.curves.zero_rates.iter().flat_map(|curve| curve.rates).flatten();
    let furthest = rates.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    if furthest.abs() >= HIGH_RATE {
        warn(format!(
            "the {} curve reaches {}%; if its rates are basis points, give --unit {}",
            market.code,
            percent(furthest, 1),
            for_shell(&format!("{}=bp", plan.file))
        ));
    }
}

fn warn_of_other_currency(code: &str, plan: &Plan) {
    let mut named = Vec::new();
    for column in plan.columns.iter().chain(&plan.series) {
        if column.role != Role::Ignore {
            let words = column.name.split(|letter: char| !letter.is_alphabetic());
            named.extend(words.map(str::to_uppercase).filter(|word| is_currency(word)));
        }
    }
    if let Some(other) = named.first().filter(|_| !named.iter().any(|word| word == code)) {
        warn(format!(
            "{} is given as the {code} curve, but its header names {other}; check --curve",
            plan.file
        ));
    }
}

fn is_currency(word: &str) -> bool {
    per_dollar(word).is_some()
        || [Rules::Basel, Rules::Eu].iter().any(|rules| rules.sizes(word).is_ok())
}

fn per_dollar(code: &str) -> Option<f64> {
    PER_DOLLAR.iter().find(|(codes, _)| codes.contains(&code)).map(|&(_, units)| units)
}

fn warn_of_fx(currency: &CurrencyResult, result: &BookResult) {
    let (code, home, fx) = (&currency.currency, &result.currency, currency.fx);
    let remedy = format!("--fx takes the worth of one {code} in {home}");
    if let Some((own_units, home_units)) = per_dollar(code).zip(per_dollar(home)) {
        let ratio = fx * own_units / home_units;
        if ratio.max(1.0 / ratio) > FX_FACTOR {
            let both_ways = both_ways(code, fx, home);
            return warn(format!("{both_ways}, which is far from any usual rate; {remedy}"));
        }
    }
    let at_home = result.currencies.iter().find(|other| other.currency == *home).map_or(0.0, size);
    let abroad = size(currency);
    if at_home > 0.0 && abroad > BOOK_FACTOR * at_home {
        warn(format!(
            "--fx {code}={fx} makes the {code} book worth {home} {}, beside {} for the {home} \
             book; {remedy}, and all balances must be in one unit",
            amount(abroad, abroad),
            amount(at_home, at_home)
        ));
    }
}

/// The largest side of a currency's book, in the currency that is reported in.
pub(super) fn size(currency: &CurrencyResult) -> f64 {
    let total = &currency.total;
    currency.fx * total.assets.max(total.liabilities).max(total.swaps)
}

/// Such as "USD 1 is EUR 0.8, so EUR 1 is USD 1.25".
pub(super) fn both_ways(code: &str, fx: f64, home: &str) -> String {
    format!("{code} 1 is {home} {fx}, so {home} 1 is {code} {}", significant(1.0 / fx, 4))
}
