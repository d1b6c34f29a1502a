//! Telling these files from plain rates and from each other.

use super::indices::INDEX;
use super::quotes::{INSTRUMENT, Instrument};
use super::swaps::{NOTIONAL, SIDE};
use super::terms::{MATURITY, TENOR};
use super::{fixings, quotes};
use crate::cells::row::Row;
use crate::cells::table::Table;
use crate::plan::header::{Header, is_named, is_value};
use crate::reader::{Claim, Reader};
use crate::role::{Kind, Role};
use crate::source::Source;
use crate::values::cell::Cell;
use crate::values::name::is_same;

/// A table of positions may name indices and tenors too, but quotes have none of these.
const AMOUNTS: &[&str] =
    &["amount", "balance", "cash flow", "cashflow", "inflow", "outflow", "principal", "notional"];

/// A table's header and first rows, with the user's statements.
struct Head<'a> {
    header: &'a Row,
    rows: &'a [Row],
    reader: &'a Reader,
}

impl<'a> Head<'a> {
    fn find(table: &'a Table, reader: &'a Reader, wanted: &[&[&str]]) -> Option<Self> {
        let index = Header::find(table, reader, wanted)?.index;
        Some(Self { header: &table.head[index], rows: &table.head[index + 1..], reader })
    }

    fn stated_role(&self, column: usize) -> Option<Role> {
        let position = format!("#{}", column + 1);
        self.reader.statements.iter().rev().find_map(|statement| {
            let is_meant =
                statement.name == position || is_same(&statement.name, self.header.text(column));
            match statement.claim {
                Claim::Role(role) if is_meant => Some(role),
                _ => None,
            }
        })
    }

    /// The columns that are stated to have a `role`, or have one of these `names` and no statement.
    fn columns(&self, role: Role, names: &[&str]) -> Vec<usize> {
        let fits = |&column: &usize| match self.stated_role(column) {
            Some(stated) => stated == role,
            None => is_named(self.header.text(column), names),
        };
        (0..self.header.len()).filter(fits).collect()
    }

    fn has(&self, role: Role, names: &[&str]) -> bool {
        !self.columns(role, names).is_empty()
    }

    /// Whether over half of the filled cells of some such column pass a `test`.
    fn has_mostly(&self, role: Role, names: &[&str], test: impl Fn(Cell) -> bool) -> bool {
        self.columns(role, names).into_iter().any(|column| {
            let cells =
                || self.rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_missing());
            2 * cells().filter(|cell| test(*cell)).count() > cells().count()
        })
    }

    fn allows(&self, kind: Kind) -> bool {
        let mut stated = (0..self.header.len()).filter_map(|column| self.stated_role(column));
        stated.all(|role| role == Role::Ignore || kind.roles().contains(&role))
    }
}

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
