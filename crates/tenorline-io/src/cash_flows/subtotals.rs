//! Rows that have a time like any other, but sum up the rest.

use crate::cells::row::Row;
use crate::error::Result;
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::values::words::is_one_of;

const TOTALS: &[&str] = &[
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "grand total",
    "total assets",
    "total liabilities",
    "total inflows",
    "total outflows",
];

/// Watches the unused columns of text for a total beside other rows, which would count twice.
pub(super) struct Subtotals<'a> {
    body: &'a Body,
    /// Each column, and whether its first row was a total.
    columns: Vec<(usize, Option<bool>)>,
}

impl<'a> Subtotals<'a> {
    pub(super) fn new(draft: &Draft<'a>) -> Self {
        let texts = draft.open(|column| draft.holds(column) == Content::Text);
        Self { body: draft.body, columns: texts.into_iter().map(|column| (column, None)).collect() }
    }

    pub(super) fn check(&mut self, row: &Row) -> Result<()> {
        for (column, first) in self.columns.iter_mut().take_while(|(column, _)| *column < row.len())
        {
            let text = row.text(*column);
            let may_be = text.get(..3).is_some_and(|start| {
                TOTALS.iter().any(|total| total[..3].eq_ignore_ascii_case(start))
            });
            let is_total = may_be && is_one_of(text, TOTALS);
            if *first.get_or_insert(is_total) != is_total {
                let cause =
                    "some rows here are totals of others, and would count twice; remove them";
                let error = self.body.table.error(row.line, *column, cause);
                return Err(self.body.asking_rows(error, *column, &self.body.distinct(*column)?));
            }
        }
        Ok(())
    }
}
