//! Columns of names, such as those of banks.

use crate::cells::row::Row;
use crate::error::{Error, Result, over_limit};
use crate::limits;
use crate::plan::body::Body;
use crate::values::name::Names;

/// Numbers the names in a table, so that a row holds a number and not a text.
pub(crate) struct NameCells<'a> {
    body: &'a Body,
    names: Names,
    has_utf8: bool,
    /// For each name that has accents and was seen only on lines that are not UTF-8, the first of those.
    garbled: Vec<Option<Box<Error>>>,
}

impl<'a> NameCells<'a> {
    pub(crate) fn new(body: &'a Body) -> Self {
        let has_utf8 = body.preamble().iter().any(|row| row.encodings.utf8);
        Self { body, names: Names::default(), has_utf8, garbled: Vec::new() }
    }

    /// The number of the name in a cell, which must not be empty.
    pub(crate) fn read(&mut self, row: &Row, column: usize) -> Result<usize> {
        let text = name(self.body, row, column)?;
        let number = self.names.add(text);
        if self.names.spellings() > limits::RECORDS {
            let cause = over_limit("the table is", limits::RECORDS, "names");
            return Err(self.body.table.error(row.line, column, cause));
        }
        self.has_utf8 |= row.encodings.utf8;
        let is_doubtful = row.encodings.legacy && !text.is_ascii();
        if number == self.garbled.len() {
            let fault = "is on a line that is not UTF-8 like the rest of the file, and may be \
                         garbled; type the line again, or save the file as UTF-8";
            self.garbled.push(is_doubtful.then(|| self.body.cell_error(row, column, fault).into()));
        } else if !is_doubtful {
            self.garbled[number] = None;
        }
        Ok(number)
    }

    /// The names by their numbers. Fails if a stray byte may have made two names of one.
    pub(crate) fn finish(self) -> Result<Vec<String>> {
        match self.garbled.into_iter().flatten().next() {
            Some(error) if self.has_utf8 => Err(*error),
            _ => Ok(self.names.commonest()),
        }
    }
}

/// The text of a cell that must hold a name.
#[inline]
pub(crate) fn name<'r>(body: &Body, row: &'r Row, column: usize) -> Result<&'r str> {
    match row.text(column) {
        "" => {
            Err(body.table.error(row.line, column, "this cell is empty, and needs a name or an id"))
        }
        text if text.len() > limits::NAME_BYTES => {
            let fault =
                format!("is over the limit of {} bytes for a name; shorten it", limits::NAME_BYTES);
            Err(body.cell_error(row, column, fault))
        }
        // pandas writes whole ids so in a column that has gaps.
        text => Ok(text.strip_suffix(".0").filter(|id| id.parse::<u64>().is_ok()).unwrap_or(text)),
    }
}

/// Fails if a reader that holds `count` records may not take the one in `row`.
pub(crate) fn check_room(body: &Body, row: &Row, count: usize) -> Result<()> {
    if count < limits::RECORDS {
        return Ok(());
    }
    let cause = over_limit("the table is", limits::RECORDS, "records");
    Err(Error::new(&body.table.file, cause).at(row.line, None))
}
