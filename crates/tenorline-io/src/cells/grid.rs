//! A whole table in memory, in one text.

use super::row::Row;
use crate::error::over_limit;
use crate::limits;
use crate::values::cell::Cell;

/// The most text that a grid holds.
const TEXT_BYTES: usize = 400 << 20;
/// The bit of a cell's end that says it is [exact](Cell::exact).
const EXACT: u32 = 1 << 31;

#[derive(Debug, Default)]
pub(super) struct Grid {
    text: String,
    /// Where each cell ends in the text.
    ends: Vec<u32>,
    /// Each row's first cell.
    starts: Vec<u32>,
    /// Each row's line in the file.
    pub lines: Vec<u32>,
    pub width: usize,
}

impl Grid {
    /// Adds a row, unless it is blank. An error is the cause of a refusal.
    pub(super) fn push(&mut self, row: &Row) -> Result<(), String> {
        let Some(last) = (0..row.len()).rfind(|&column| !row.text(column).is_empty()) else {
            return Ok(());
        };
        if self.ends.len() + last >= limits::CELLS {
            return Err(over_limit("the table is", limits::CELLS, "cells"));
        }
        if self.text.len() + row.text.len() > TEXT_BYTES {
            return Err(over_limit("the table is", TEXT_BYTES >> 20, "MiB of text"));
        }
        self.starts.push(self.ends.len() as u32);
        self.lines.push(row.line as u32);
        self.width = self.width.max(last + 1);
        for column in 0..=last {
            let cell = row.raw(column);
            self.text.push_str(cell.text);
            self.ends.push(self.text.len() as u32 | if cell.exact { EXACT } else { 0 });
        }
        Ok(())
    }

    pub(super) fn height(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.text.capacity() + 4 * (self.ends.capacity() + 2 * self.starts.capacity())
    }

    pub(super) fn fill_with_row(&self, index: usize, row: &mut Row) {
        row.restart(self.lines[index] as usize);
        for cell in self.cells_of(index) {
            row.push(self.cell(cell));
        }
    }

    /// Makes a row of a column. Its line is the column's number.
    pub(super) fn fill_with_column(&self, column: usize, row: &mut Row) {
        row.restart(column + 1);
        for index in 0..self.height() {
            let cell = self.cells_of(index).nth(column);
            row.push(cell.map_or(Cell::default(), |cell| self.cell(cell)));
        }
    }

    fn cells_of(&self, row: usize) -> std::ops::Range<usize> {
        let end = self.starts.get(row + 1).map_or(self.ends.len(), |&next| next as usize);
        self.starts[row] as usize..end
    }

    fn cell(&self, index: usize) -> Cell<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before] & !EXACT);
        let end = self.ends[index];
        Cell { text: &self.text[start as usize..(end & !EXACT) as usize], exact: end & EXACT != 0 }
    }
}
