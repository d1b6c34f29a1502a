//! The groups of rows in a long table.

use std::collections::HashMap;

use crate::cells::row::Row;

/// Tells which group a row is in: those with one key and one family. A plain wide table has one.
#[derive(Default)]
pub(super) struct Groups {
    pub columns: Vec<usize>,
    /// Each group's cells in those columns, as one text.
    pub keys: Vec<String>,
    numbers: HashMap<String, usize>,
    buffer: String,
    last: usize,
}

impl Groups {
    pub(super) fn by(columns: Vec<usize>) -> Self {
        Self { columns, ..Self::default() }
    }

    #[inline]
    pub(super) fn of(&mut self, row: &Row) -> Option<usize> {
        let key = match self.columns[..] {
            [] => return Some(0),
            [only] => row.text(only),
            _ => {
                self.join(row);
                &self.buffer
            }
        };
        // Rows mostly come in the order of their groups, or stay with one.
        let is_it = |number: &usize| self.keys.get(*number).is_some_and(|known| known == key);
        let guessed = [self.last + 1, self.last].into_iter().find(is_it);
        self.last = guessed.or_else(|| self.numbers.get(key).copied())?;
        Some(self.last)
    }

    pub(super) fn count(&self) -> usize {
        self.numbers.len().max(1)
    }

    pub(super) fn add(&mut self, row: &Row) -> usize {
        self.join(row);
        let number = self.numbers.len();
        self.numbers.insert(self.buffer.clone(), number);
        self.keys.push(self.buffer.clone());
        number
    }

    fn join(&mut self, row: &Row) {
        self.buffer.clear();
        for (index, &column) in self.columns.iter().enumerate() {
            self.buffer.extend([if index == 0 { "" } else { "\n" }, row.text(column)]);
        }
    }
}
