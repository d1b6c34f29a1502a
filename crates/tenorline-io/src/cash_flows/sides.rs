//! The column that says which rows are paid and which received.

use crate::cells::row::Row;
use crate::columns::money::Side;
use crate::error::{Error, Result, Setting, quoted};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::plan::header::is_named;
use crate::reader::Claim;
use crate::role::Role;
use crate::values::cell::Cell;
use crate::values::name::is_same;
use crate::values::words::is_one_of;

/// Words for sides whose direction depends on whose books they are.
const UNDIRECTED: &[&str] =
    &["d", "c", "dr", "cr", "debit", "credit", "soll", "haben", "buy", "sell"];
/// Headers over a yes or a no that gives the side.
const FLAGS: &[&str] = &["liability", "asset", "outflow", "inflow"];

/// What the values of a column of sides mean.
#[derive(Default)]
pub(super) struct SideWords {
    stated: Vec<(String, Side)>,
}

impl SideWords {
    /// Takes the statements that give a direction to a value and not to a column, and makes the
    /// column with that value the side.
    pub(super) fn take_stated(draft: &mut Draft) -> Result<Self> {
        let (body, mut stated) = (draft.body, Vec::new());
        for statement in std::mem::take(&mut draft.unplaced) {
            let side = match statement.claim {
                Claim::Role(Role::Inflow) => Some(Side::Received),
                Claim::Role(Role::Outflow) => Some(Side::Paid),
                _ => None,
            };
            let mut columns = draft.stated(Role::Side);
            if columns.is_empty() {
                columns = draft.open(|column| {
                    draft.holds(column) == Content::Text || is_named(body.name(column), FLAGS)
                });
            }
            let mut found = None;
            if side.is_some() {
                body.any_row(|row| {
                    let mut reached =
                        columns.iter().copied().take_while(|&column| column < row.len());
                    found = reached.find(|&column| is_same(row.text(column), &statement.name));
                    found.is_some()
                })?;
            }
            match side.zip(found) {
                Some((side, column)) => {
                    draft.state(column, Role::Side);
                    stated.push((statement.name.clone(), side));
                }
                None => draft.unplaced.push(statement),
            }
        }
        Ok(Self { stated })
    }

    /// Where the user has named values of only one direction, the unknown ones go the other way.
    pub(super) fn side(&self, text: &str) -> Option<Side> {
        if let Some((_, side)) = self.stated.iter().find(|(value, _)| is_same(value, text)) {
            return Some(*side);
        }
        let opposite = || {
            let first = self.stated.first().filter(|_| !text.is_empty())?.1;
            let is_one_way = self.stated.iter().all(|(_, side)| *side == first);
            is_one_way.then_some(if first == Side::Paid { Side::Received } else { Side::Paid })
        };
        Side::named(text).or_else(opposite)
    }
}

/// The open columns that look like sides.
pub(super) fn candidates(draft: &Draft) -> Vec<usize> {
    let body = draft.body;
    let is_plain_word = |cell: Cell| {
        is_one_of(cell.text, &["asset", "assets", "liability", "liabilities", "inflow", "outflow"])
    };
    let is_answer =
        |cell: Cell| is_one_of(cell.text, &["true", "false", "yes", "no", "y", "n", "0", "1"]);
    draft.open(|column| {
        // A minus sign alone counts as missing elsewhere.
        let cells =
            || body.sample().map(move |row| row.cell(column)).filter(|cell| !cell.text.is_empty());
        let has = |side: Side| cells().any(|cell| Side::named(cell.text) == Some(side));
        let is_text = draft.holds(column) == Content::Text;
        let has_both = is_text
            && has(Side::Received)
            && has(Side::Paid)
            && cells().all(|cell| Side::named(cell.text).is_some());
        let is_undirected = is_text && cells().all(|cell| is_one_of(cell.text, UNDIRECTED));
        let is_flag = is_named(body.name(column), FLAGS) && cells().all(is_answer);
        cells().next().is_some()
            && (is_named(body.name(column), Side::HEADERS)
                || has_both
                || is_undirected
                || is_flag
                || body.mostly(column, is_plain_word))
    })
}

/// Whether a `column` was a candidate only for words that often mean something else, as a long term does.
pub(super) fn is_vague(body: &Body, column: usize) -> bool {
    let is_vague = |cell: Cell| {
        cell.text.len() == 1 && cell.text != "+" || is_one_of(cell.text, &["long", "short"])
    };
    !is_named(body.name(column), Side::HEADERS) && body.mostly(column, is_vague)
}

/// Asks which values of a `column` are paid. The `fault` is that of the cell in `row`.
#[cold]
pub(super) fn question(body: &Body, row: &Row, column: usize, fault: &str) -> Error {
    let name = quoted(&body.choices(&[column]).concat());
    let cause = format!(
        "{fault}; if all amounts have their right signs, give {name} the role ignore, or else state each value that is paid"
    );
    let mut values = body.distinct(column).unwrap_or_default();
    values.retain(|value| Side::named(value) != Some(Side::Received));
    values.sort_by_key(|value| !is_same(value, row.text(column)));
    body.cell_error(row, column, cause).asking(Setting::Role(Role::Outflow), values)
}
