//! How much of the book the bad rows hold, for the headline.

use std::collections::BTreeMap;

use crate::commands::book::balances::{Balance, Part};
use crate::commands::book::markets::Markets;
use crate::commands::book::outcome::Outcome;
use crate::view::format::{amount, count, percent};

/// How many currencies without an exchange rate are named.
const NAMED: usize = 3;

/// Such as "This leaves out 3 bad rows, with 16.7% of the balances."
pub(super) fn sentence(outcome: &Outcome, markets: &Markets) -> String {
    let book = &outcome.book.balances;
    let hedge = outcome.hedge.iter().flat_map(|hedge| &hedge.alone.balances);
    let is_of_swaps = |balance: &&Balance| balance.side == Part::Swaps;

    let mut parts = Vec::new();
    parts.extend(share(book.iter().filter(|one| !is_of_swaps(one)), markets, "the balances"));
    parts.extend(share(book.iter().filter(is_of_swaps), markets, "the swaps' notionals"));
    parts.extend(share(hedge.clone(), markets, "the hedge"));
    parts.extend(unconverted(book.iter().chain(hedge), markets));
    let in_hedge = outcome.hedge.as_ref().map_or(0, |hedge| hedge.alone.illegible);
    let illegible = outcome.book.illegible + in_hedge;
    if illegible > 0 {
        parts.push(count(illegible, "illegible balance"));
    }
    let rows = count(outcome.bad_rows.count, "bad row");
    match &parts[..] {
        [] => format!("This leaves out {rows}, with 0% of the balances."),
        [only] => format!("This leaves out {rows}, with {only}."),
        [first @ .., last] => {
            format!("This leaves out {rows}, with {} and {last}.", first.join(", "))
        }
    }
}

fn fx(balance: &Balance, markets: &Markets) -> Option<f64> {
    Some(markets.of(balance.currency.as_deref()?)?.fx)
}

/// What is left out of those `balances` that can be converted, as a share of the `whole`.
fn share<'a>(
    balances: impl Iterator<Item = &'a Balance>,
    markets: &Markets,
    whole: &str,
) -> Option<String> {
    let (mut left_out, mut measured) = (0.0, 0.0);
    for balance in balances {
        let Some(fx) = fx(balance, markets) else { continue };
        left_out += fx * balance.left_out.abs();
        measured += fx * balance.measured;
    }
    if left_out == 0.0 {
        return None;
    }
    let share = left_out / (left_out + measured);
    let share = if share < 0.001 {
        "under 0.1".into()
    } else if share > 0.999 && measured > 0.0 {
        "over 99.9".into()
    } else {
        percent(share, 1)
    };
    Some(format!("{share}% of {whole}"))
}

/// What is left out in the currencies that have no exchange rate.
fn unconverted<'a>(balances: impl Iterator<Item = &'a Balance>, markets: &Markets) -> Vec<String> {
    let mut sums = BTreeMap::new();
    for balance in balances.filter(|balance| fx(balance, markets).is_none()) {
        *sums.entry(&balance.currency).or_insert(0.0) += balance.left_out.abs();
    }
    let mut parts = Vec::new();
    for (currency, &sum) in sums.iter().take(NAMED) {
        parts.push(match currency {
            Some(code) => format!("{code} {}", amount(sum, sum)),
            None => format!("{} in no known currency", amount(sum, sum)),
        });
    }
    if sums.len() > NAMED {
        parts.push("sums in other currencies".into());
    }
    parts
}
