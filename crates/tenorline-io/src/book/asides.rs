//! The rows of a book that are plainly notes or totals. Any other row has to be a contract.

use tenorline_instruments::contract::Contract;

use super::spellings;
use crate::cells::row::Row;
use crate::plan::draft::Draft;
use crate::role::Role;

const TOTALS: [&str; 14] = [
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "summe",
    "zwischensumme",
    "gesamt",
    "gesamtsumme",
    "subtotals",
    "insgesamt",
    "ergebnis",
    "teilergebnis",
    "gesamtergebnis",
];

/// The columns that tell a contract from a note or a total.
#[derive(Clone, Copy)]
pub(super) struct Asides {
    id: Option<usize>,
    product: Option<usize>,
    kind: Option<usize>,
    balance: Option<usize>,
    rate: Option<usize>,
    frequency: Option<usize>,
    start: Option<usize>,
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
            rate: with(Role::Rate),
            frequency: with(Role::Frequency),
            start: with(Role::Start),
            maturity: with(Role::Maturity),
        }
    }

    #[inline]
    pub(super) fn include(self, row: &Row) -> bool {
        let has_maturity = text(row, self.maturity).starts_with(|c: char| c.is_ascii_digit());
        !has_maturity && (self.is_total(row) || self.is_note(row))
    }

    /// A bond may be called `Total SE`, so a total has no number for an id and none of a contract's
    /// terms. With a type, it must be called a total and no more.
    fn is_total(self, row: &Row) -> bool {
        let id = text(row, self.id);
        if id.contains(|c: char| c.is_ascii_digit()) {
            return false;
        }
        let kind = text(row, self.kind);
        let is_blank = |column| text(row, column).is_empty();
        let is_called_so = if kind.is_empty() || mentions_total(kind) {
            row.filled().any(mentions_total)
        } else {
            let label = if id.is_empty() { text(row, self.product) } else { id };
            is_total_word(label) && is_blank(self.rate)
        };
        is_called_so && is_blank(self.start) && is_blank(self.frequency)
    }

    /// Whether a `row` that makes a valid `contract` may as well be a total of other rows.
    #[inline]
    pub(super) fn may_be_total(self, row: &Row, contract: &Contract) -> bool {
        let Some(column) = self.id else {
            return contract.maturity.is_none() && mentions_total(&contract.product);
        };
        if row.bytes(column).last().is_some_and(u8::is_ascii_digit) {
            return false;
        }
        match row.text(column) {
            "" => row.filled().any(mentions_total),
            id => contract.maturity.is_none() && mentions_total(id),
        }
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
    let text = text.trim_end_matches(':');
    TOTALS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

fn mentions_total(text: &str) -> bool {
    text.split(|c: char| !c.is_alphanumeric()).any(is_total_word)
}
