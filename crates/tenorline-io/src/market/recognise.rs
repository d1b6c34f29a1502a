//! Telling these files from plain rates and from each other.

use super::indices::INDEX;
use super::quotes::{INSTRUMENT, Instrument};
use super::swaps::{NOTIONAL, SIDE};
use super::terms::{MATURITY, TENOR};
use super::{fixings, quotes};
use crate::cells::table::Table;
use crate::plan::head::Head;
use crate::plan::header::is_value;
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;

/// A table of positions may name indices and tenors too, but quotes have none of these.
const AMOUNTS: &[&str] =
    &["amount", "balance", "cash flow", "cashflow", "inflow", "outflow", "principal", "notional"];

/// The kind of a table that has tenors, and names each row's index or says that some are no swaps.
pub(crate) fn quotes_or_swaps(table: &Table, reader: &Reader) -> Option<Kind> {
    let head = Head::find(table, reader, quotes::HEADER)?;
    if !head.has(Role::Tenor, TENOR.names) && !head.has(Role::Maturity, MATURITY.names) {
        return None;
    }
    let names_indices = head.has_mostly(Role::Index, &INDEX.names[..1], |cell| !is_value(cell));
    let has_money_market =
        head.columns(Role::Instrument, INSTRUMENT.names).into_iter().any(|column| {
            let mut instruments =
                head.rows.iter().filter_map(|row| Instrument::named(row.text(column)));
            instruments.any(|own| matches!(own, Instrument::Deposit | Instrument::Fra))
        });
    let is_of_trades =
        head.has(Role::Side, SIDE.names) && head.has(Role::Notional, &NOTIONAL.names[..2]);
    let kind = if names_indices && is_of_trades {
        Kind::Swaps
    } else if (names_indices || has_money_market) && !head.has(Role::Amount, AMOUNTS) {
        Kind::Quotes
    } else {
        return None;
    };
    head.allows(kind).then_some(kind)
}

/// Whether a table has dates, and its rows, a header or the name of its `source` name a built-in index.
pub(crate) fn holds_fixings(source: &Source, table: &Table, reader: &Reader) -> bool {
    let is_index = |text: &str| fixings::index_in(text, &[]).is_some();
    Head::find(table, reader, fixings::HEADER).is_some_and(|head| {
        let is_named = head.header.filled().any(is_index)
            || head.has_mostly(Role::Index, fixings::NAMES, |cell| is_index(cell.text))
            || fixings::index_of_file(source, &[]).is_some();
        is_named && head.has(Role::Date, crate::plan::dates::NAMES)
    })
}
