//! The columns of a table that hold a Call Report's coded items.

use super::items::{Report, Target};
use crate::cells::row::Row;
use crate::columns::amounts::Amounts;
use crate::error::Result;
use crate::plan::body::Body;
use crate::plan::draft::Draft;
use crate::role::Role;
use crate::values::number::Numeral;

pub(super) struct CodedColumns<'a> {
    body: &'a Body,
    items: Vec<(usize, Target)>,
    pub amounts: Amounts<'a>,
}

impl<'a> CodedColumns<'a> {
    pub(super) fn take(draft: &mut Draft<'a>) -> Self {
        let mut items = Vec::new();
        for column in draft.open(|_| true) {
            if let Some(target) = Target::of(draft.name(column)) {
                draft.take(column, Role::Item, "by its code");
                items.push((column, target));
            }
        }
        draft.notice_of_the_rest = Some("left out the columns that hold none of the items needed");
        Self { body: draft.body, items, amounts: Amounts::whole(draft.body) }
    }

    pub(super) fn columns(&self) -> Vec<usize> {
        self.items.iter().map(|item| item.0).collect()
    }

    pub(super) fn targets(&self) -> Vec<Target> {
        self.items.iter().map(|item| item.1).collect()
    }

    /// Adds a row's items to a `report`. A cell that is no amount spoils only that report.
    pub(super) fn read(&mut self, row: &Row, report: &mut Report) -> Result<()> {
        let expected = self.body.header().map_or(0, Row::len);
        let is_cut_off = self.items.last().is_some_and(|last| row.len() <= last.0);
        if is_cut_off && self.body.table.delimiter().is_some() {
            let cause = format!(
                "this row has {} cells, but the header has {expected}; get the file again",
                row.len()
            );
            return Err(self.body.table.error(row.line, row.len(), cause));
        }
        for &(column, target) in &self.items {
            let amount = self.amounts.quick(row, column);
            if amount.is_some_and(|amount| report.set(target, amount))
                || row.bytes(column).is_empty()
            {
                continue;
            }
            let cell = row.cell(column);
            let fault = match Numeral::new(cell).filter(|numeral| numeral.unit.is_none()) {
                Some(numeral)
                    if report.set(target, self.amounts.value(&numeral, 0, row, column)?) =>
                {
                    continue;
                }
                Some(_) => "is negative",
                None if cell.is_missing() => continue,
                None => "is not a number",
            };
            report.reject(target, fault, |fault| self.body.cell_error(row, column, fault));
        }
        Ok(())
    }
}
