//! Finding the row that names the columns.

use std::cmp::Reverse;

use super::account::Content;
use crate::cells::row::Row;
use crate::cells::table::Table;
use crate::reader::Reader;
use crate::role::Role;
use crate::values::cell::Cell;
use crate::values::date::Spelled;
use crate::values::name::is_same;
use crate::values::number::is_number;
use crate::values::unit::{rate_unit, scale};
use crate::values::words::{is_one_of, mentions, words};

/// Rows that may come before a header.
const MAX_PREAMBLE: usize = 200;
/// A longer header is a sentence, whose words name nothing.
const LONGEST_NAME: usize = 48;

/// A column that a kind of input looks for.
pub(crate) struct Field {
    pub role: Role,
    /// The documented name, and then the other words that its header may have.
    pub names: &'static [&'static str],
    /// What its cells must look like, unless it has the documented name.
    pub holds: Option<Content>,
}

impl Field {
    pub(crate) const fn new(role: Role, names: &'static [&'static str]) -> Self {
        Self { role, names, holds: None }
    }

    pub(crate) const fn holding(self, content: Content) -> Self {
        Self { holds: Some(content), ..self }
    }
}

/// Whether a `header` is one of the `names`, or has one among its words.
pub(crate) fn is_named(header: &str, names: &[&str]) -> bool {
    !header.is_empty()
        && header.len() <= LONGEST_NAME
        && (mentions(header, names) || is_one_of(header, names))
}

/// Whether a cell is a number or a date, as a header's seldom is.
pub(crate) fn is_value(cell: Cell) -> bool {
    is_number(cell) || Spelled::written(cell.text).is_some()
}

/// Whether a row only gives units, as one under the header may.
pub(super) fn is_of_units(row: &Row) -> bool {
    let is_unit = |cell: &Cell| {
        let text = cell.text;
        let is_bracketed = text.starts_with(['(', '[']) && text.ends_with([')', ']']);
        let is_word =
            |word: &String| rate_unit(word).is_some() || scale(word).is_some() || word == "in";
        is_bracketed || words(text).iter().all(is_word) && text.len() != 1 || text == "%"
    };
    // Its first cell may be a label.
    let rest = || row.cells().skip(1);
    !row.cells().any(is_value) && rest().all(|cell| cell.is_missing() || is_unit(&cell))
}

/// A row of the table's head that may be the header.
pub(crate) struct Header {
    pub index: usize,
    /// For how many of the wanted lists of names it has a column.
    pub matched: usize,
}

impl Header {
    /// The row that has the most of the `wanted` columns and of those that the user named. If none
    /// has any, it is the first row of words with values under it.
    pub(crate) fn find(table: &Table, reader: &Reader, wanted: &[&[&str]]) -> Option<Self> {
        let mut best = None;
        for (index, row) in table.head.iter().enumerate().take(MAX_PREAMBLE) {
            let values = row.cells().filter(|cell| is_value(*cell)).count();
            let names = row.filled().count() - values;
            if names <= values || names < 2.min(table.width()) {
                continue;
            }
            let is_stated =
                |text: &&str| reader.statements.iter().any(|own| is_same(&own.name, text));
            let (matched, stated) = (matches(row, wanted), row.filled().filter(is_stated).count());
            let exact = wanted.iter().filter(|names| row.filled().any(|own| is_one_of(own, names)));
            let mut below =
                table.head[index + 1..].iter().take(2).filter(|next| !is_of_units(next));
            let tops_values = below.next().is_some_and(|next| next.cells().any(is_value));
            let score = (matched + stated, tops_values, exact.count(), Reverse(index));
            let is_plausible = matched + stated > 0 || values == 0;
            if is_plausible && best.as_ref().is_none_or(|(best, _)| score > *best) {
                best = Some((score, Self { index, matched }));
            }
        }
        best.map(|(_, header)| header)
    }

    /// Whether some row has a column for each of the `wanted` lists of names.
    pub(crate) fn has_all(table: &Table, wanted: &[&[&str]]) -> bool {
        Self::find(table, &Reader::new(), wanted)
            .is_some_and(|header| header.matched == wanted.len())
    }
}

/// How many of the `wanted` lists name a column of their own in `row`.
fn matches(row: &Row, wanted: &[&[&str]]) -> usize {
    let mut used = Vec::new();
    for names in wanted {
        let free = || (0..row.len()).filter(|column| !used.contains(column));
        let exact = free().find(|&column| is_one_of(row.text(column), names));
        let found = exact.or_else(|| free().find(|&column| is_named(row.text(column), names)));
        used.extend(found);
    }
    used.len()
}
