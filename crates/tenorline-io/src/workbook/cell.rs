//! What every format's reader gives, and the checks on the way to the caller.

use std::ops::ControlFlow;

use jiff::civil::Date;

use super::fault::Fault;
use crate::limits;

/// The cells that all sheets together may give: one full table, and as much again from the others.
pub(super) const MOST_CELLS: u64 = 2 * limits::CELLS as u64;

/// A worksheet. Charts and macro sheets are left out.
pub(crate) struct Sheet {
    pub name: String,
    pub hidden: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Value<'a> {
    /// As stored, untrimmed; also `TRUE`, `FALSE` and errors such as `#N/A`.
    Text(&'a str),
    /// Finite.
    Number(f64),
    /// The stored number (0.035), in a format that shows it times 100.
    Percent(f64),
    /// Without its time of day.
    Date { year: i16, month: i8, day: i8 },
}

impl Value<'_> {
    /// A time, a duration or a date out of range.
    pub(super) const NO_DATE: Self = Self::Text("#DATE");
    /// A formula that was saved without its result.
    pub(super) const NO_RESULT: Self = Self::Text("#FORMULA");
    /// An infinity or a NaN.
    pub(super) const NO_NUMBER: Self = Self::Text("#NUM!");

    pub(super) fn boolean(is_true: bool) -> Self {
        Self::Text(if is_true { "TRUE" } else { "FALSE" })
    }

    pub(super) fn date(date: Date) -> Self {
        Self::Date { year: date.year(), month: date.month(), day: date.day() }
    }

    /// From text such as `2024-01-31` or `2024-01-31T12:00:00`.
    pub(super) fn iso_date(text: &str) -> Self {
        match text.get(..10).map(str::parse) {
            Some(Ok(date)) => Self::date(date),
            _ => Self::NO_DATE,
        }
    }
}

/// How much has been given to the caller. Repeats and shared strings let a small file stand for
/// any amount, so the file's size does not bound it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    cells: u64,
    text_bytes: u64,
}

impl Tally {
    pub(super) fn minus(self, part: Self) -> Self {
        Self { cells: self.cells - part.cells, text_bytes: self.text_bytes - part.text_bytes }
    }

    pub(super) fn max(self, other: Self) -> Self {
        Self {
            cells: self.cells.max(other.cells),
            text_bytes: self.text_bytes.max(other.text_bytes),
        }
    }
}

/// Passes cells to the caller, if they are in order and within the limits.
pub(super) struct Sink<'a> {
    visit: &'a mut dyn FnMut(u32, u32, Value<'_>) -> ControlFlow<()>,
    last_place: Option<(u32, u32)>,
    tally: Tally,
    is_done: bool,
}

impl<'a> Sink<'a> {
    /// A sink that counts on from `tally`.
    pub(super) fn new(
        visit: &'a mut dyn FnMut(u32, u32, Value<'_>) -> ControlFlow<()>,
        tally: Tally,
    ) -> Self {
        Self { visit, last_place: None, tally, is_done: false }
    }

    /// Whether the caller wants no more cells.
    pub(super) fn is_done(&self) -> bool {
        self.is_done
    }

    pub(super) fn tally(&self) -> Tally {
        self.tally
    }

    /// Passes a cell on, unless it is empty or the caller is done.
    pub(super) fn put(&mut self, row: u32, column: u32, value: Value<'_>) -> Result<(), Fault> {
        if self.is_done || value == Value::Text("") {
            return Ok(());
        }
        if self.last_place.replace((row, column)) >= Some((row, column)) {
            let (row, column) = (u64::from(row) + 1, u64::from(column) + 1);
            return Err(Fault::damaged(format!(
                "the cell in row {row}, column {column} is out of order or given twice"
            )));
        }
        self.count(value)?;
        let value = match value {
            Value::Number(number) | Value::Percent(number) if !number.is_finite() => {
                Value::NO_NUMBER
            }
            _ => value,
        };
        self.is_done = (self.visit)(row, column, value).is_break();
        Ok(())
    }

    fn count(&mut self, value: Value<'_>) -> Result<(), Fault> {
        self.tally.cells += 1;
        if let Value::Text(text) = value {
            self.tally.text_bytes += text.len() as u64;
        }
        if self.tally.cells > MOST_CELLS {
            Err(Fault::over_limit(format!("{MOST_CELLS} cells in one workbook")))
        } else if self.tally.text_bytes > limits::WORKBOOK_UNPACKED_BYTES {
            Err(Fault::unpacks_too_far())
        } else {
            Ok(())
        }
    }
}

/// A cell that is merged with those below it. Rows and columns count from 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Merge {
    pub column: u32,
    pub first_row: u32,
    pub last_row: u32,
}
