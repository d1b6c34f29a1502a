//! A first look at a table, to tell its kind.

use super::header::{Header, is_named};
use crate::cells::row::Row;
use crate::cells::table::Table;
use crate::reader::{Claim, Reader};
use crate::role::{Kind, Role};
use crate::values::cell::Cell;
use crate::values::name::is_same;

/// A table's header and first rows, with the user's statements.
pub(crate) struct Head<'a> {
    pub header: &'a Row,
    pub rows: &'a [Row],
    reader: &'a Reader,
}

impl<'a> Head<'a> {
    pub(crate) fn find(table: &'a Table, reader: &'a Reader, wanted: &[&[&str]]) -> Option<Self> {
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
    pub(crate) fn columns(&self, role: Role, names: &[&str]) -> Vec<usize> {
        self.columns_where(role, |header| is_named(header, names))
    }

    /// The same for headers that pass a `test`.
    pub(crate) fn columns_where(&self, role: Role, test: impl Fn(&str) -> bool) -> Vec<usize> {
        let fits = |&column: &usize| match self.stated_role(column) {
            Some(stated) => stated == role,
            None => test(self.header.text(column)),
        };
        (0..self.header.len()).filter(fits).collect()
    }

    pub(crate) fn has(&self, role: Role, names: &[&str]) -> bool {
        !self.columns(role, names).is_empty()
    }

    /// Whether over half of the filled cells of some such column pass a `test`.
    pub(crate) fn has_mostly(
        &self,
        role: Role,
        names: &[&str],
        test: impl Fn(Cell) -> bool,
    ) -> bool {
        self.columns(role, names).into_iter().any(|column| {
            let cells =
                || self.rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_missing());
            2 * cells().filter(|cell| test(*cell)).count() > cells().count()
        })
    }

    pub(crate) fn allows(&self, kind: Kind) -> bool {
        let mut stated = (0..self.header.len()).filter_map(|column| self.stated_role(column));
        stated.all(|role| role == Role::Ignore || kind.roles().contains(&role))
    }
}
