//! The rows of a book that are plainly notes or totals. Any other row has to be a contract.

use super::spellings;
use crate::cells::row::Row;
use crate::plan::draft::Draft;
use crate::role::Role;
use crate::values::words::mentions;

const TOTALS: [&str; 9] = [
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "summe",
    "zwischensumme",
    "gesamt",
    "gesamtsumme",
];

/// The columns that tell a contract from a note or a total.
#[derive(Clone, Copy)]
pub(super) struct Asides {
    id: Option<usize>,
    product: Option<usize>,
    kind: Option<usize>,
    balance: Option<usize>,
    maturity: Option<usize>,
}

impl Asides {
    pub(super) fn new(draft: &Draft) -> Self {
        let with = |role| draft.plan.columns.iter().position(|column| column.role == role);
        Self {
            id: with(Role::Id),
            product: with(Role::Product),
            kind: with(Role::Type),
            balance: with(Role::Balance),
            maturity: with(Role::Maturity),
        }
    }

    #[inline]
    pub(super) fn include(self, row: &Row) -> bool {
        let has_maturity = text(row, self.maturity).starts_with(|c: char| c.is_ascii_digit());
        !has_maturity && (self.is_total(row) || self.is_note(row))
    }

    /// A product may be called `Total Checking`, so a row with a type must be called a total and no more.
    fn is_total(self, row: &Row) -> bool {
        let (id, kind) = (text(row, self.id), text(row, self.kind));
        let label = if id.is_empty() { text(row, self.product) } else { id };
        if is_total_word(label) || begins_as_total(id) || begins_as_total(kind) {
            return true;
        }
        let has_id = id.contains(|c: char| c.is_ascii_digit());
        kind.is_empty() && !has_id && row.filled().any(|cell| mentions(cell, &TOTALS))
    }

    fn is_note(self, row: &Row) -> bool {
        let has_balance = text(row, self.balance).contains(|c: char| c.is_ascii_digit());
        if has_balance && row.filled().nth(1).is_some() {
            return false;
        }
        let is_word = row.filled().count() == 1
            && !row.filled().any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
        (is_word || is_remark(row)) && spellings::kind(text(row, self.kind)).is_err()
    }

    /// Whether a row has a type and a balance.
    pub(super) fn is_contract(self, row: &Row) -> bool {
        spellings::kind(text(row, self.kind)).is_ok()
            && text(row, self.balance).contains(|c: char| c.is_ascii_digit())
    }
}

/// Whether a row begins as a comment does, or has some words and little else.
pub(super) fn is_remark(row: &Row) -> bool {
    let first = row.filled().next().unwrap_or_default();
    let is_comment = first.starts_with("# ") || first.contains(": ") || first.ends_with(':');
    let is_wordy = first.contains(' ') && first.contains(char::is_alphabetic);
    is_comment || (is_wordy || first.starts_with(['#', '*'])) && row.filled().count() <= 2
}

#[inline]
fn text(row: &Row, column: Option<usize>) -> &str {
    column.map_or("", |column| row.text(column))
}

fn is_total_word(text: &str) -> bool {
    TOTALS.iter().any(|word| word.eq_ignore_ascii_case(text.trim_end_matches(':')))
}

/// As `Total assets` does, and the id `SUM 0042` does not.
fn begins_as_total(text: &str) -> bool {
    is_total_word(text.split(' ').next().unwrap_or_default())
        && !text.contains(|c: char| c.is_ascii_digit())
}
