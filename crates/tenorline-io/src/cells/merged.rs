//! Cells that a spreadsheet has merged down over several rows, as pandas does with its index.

use std::collections::BTreeMap;

use super::row::Row;
use crate::values::cell::Cell;
use crate::values::number::is_number;
use crate::workbook::Merge;

/// Gives each row the labels and dates that are merged into it from above. A merged number is not
/// repeated, since it would be added up twice.
pub(super) struct FillDown {
    /// Those not yet reached, the first last.
    waiting: Vec<Merge>,
    /// By column.
    active: BTreeMap<usize, Spread>,
    filled: Row,
}

struct Spread {
    last_line: usize,
    text: String,
}

impl FillDown {
    pub(super) fn new(mut merges: Vec<Merge>) -> Self {
        merges.sort_unstable_by_key(|merge| std::cmp::Reverse(merge.first_row));
        Self { waiting: merges, active: BTreeMap::new(), filled: Row::default() }
    }

    /// Rows must come in order.
    pub(super) fn fill<'a>(&'a mut self, row: &'a Row) -> &'a Row {
        self.active.retain(|_, spread| spread.last_line >= row.line);
        while let Some(merge) = self.waiting.pop_if(|merge| (merge.first_row as usize) < row.line) {
            let cell = row.cell(merge.column as usize);
            let starts_here = merge.first_row as usize + 1 == row.line;
            if starts_here && !cell.text.is_empty() && !is_number(cell) {
                let spread =
                    Spread { last_line: merge.last_row as usize + 1, text: cell.text.into() };
                self.active.insert(merge.column as usize, spread);
            }
        }
        let Some((&last, _)) = self.active.last_key_value() else { return row };
        self.filled.restart(row.line);
        for column in 0..row.len().max(last + 1) {
            self.filled.push(match self.active.get(&column) {
                Some(spread) if row.text(column).is_empty() => {
                    Cell { text: &spread.text, exact: false }
                }
                _ => row.raw(column),
            });
        }
        &self.filled
    }
}
