//! Any table file as a grid of text.

mod delimited;
mod workbook;

use std::fmt::Display;

use crate::source::decode;
use crate::workbook::Workbook;
use crate::{Error, Reader, Result, Source, limits};

#[derive(Debug, Clone, Default)]
pub(crate) struct Cell {
    /// Without the space around it.
    pub text: Box<str>,
    /// Whether a spreadsheet held it as a number, so that its point is certainly a decimal point.
    pub exact: bool,
}

impl Cell {
    pub(crate) fn new(text: &str) -> Self {
        let trimmed = text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{1a}')
        });
        // Spreadsheets keep text as text by writing ="…" or a leading apostrophe.
        let bare =
            trimmed.strip_prefix('=').filter(|rest| rest.starts_with('"')).unwrap_or(trimmed);
        let bare = ['"', '\'']
            .iter()
            .find_map(|&quote| bare.strip_prefix(quote)?.strip_suffix(quote))
            .unwrap_or(bare);
        Self { text: bare.strip_prefix('\'').unwrap_or(bare).trim().into(), exact: false }
    }
}

/// The rows that hold anything. Positions count from 0; lines and columns in messages from 1.
#[derive(Debug, Default)]
pub(crate) struct Table {
    pub file: String,
    /// Without empty cells at their ends.
    rows: Vec<Vec<Cell>>,
    lines: Vec<usize>,
    /// How many cells each row had in the file, empty ones included.
    lengths: Vec<usize>,
    width: usize,
    cells: usize,
    /// What separated the cells; `None` in a workbook.
    pub delimiter: Option<u8>,
    /// Whether rows and columns are swapped.
    pub transposed: bool,
}

impl Table {
    pub(crate) fn read(source: &Source, reader: &Reader) -> Result<Self> {
        Self::from_bytes(source, &source.read_all(source.open()?)?, reader)
    }

    pub(crate) fn from_bytes(source: &Source, bytes: &[u8], reader: &Reader) -> Result<Self> {
        let table = if Workbook::is_one(bytes) {
            workbook::read(source, bytes, reader.sheet.as_deref())?
        } else {
            delimited::read(source, &decode(bytes))?
        };
        if table.rows.is_empty() { Err(source.error("the file is empty")) } else { Ok(table) }
    }

    fn push(&mut self, line: usize, mut cells: Vec<Cell>) -> Result<()> {
        let length = cells.len();
        cells.truncate(
            cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1),
        );
        if cells.is_empty() {
            return Ok(());
        }
        cells.shrink_to_fit();
        (self.width, self.cells) = (self.width.max(cells.len()), self.cells + cells.len());
        self.rows.push(cells);
        self.lines.push(line);
        self.lengths.push(length);
        self.check_size(line, self.width)
    }

    /// The grid counts in full, since finding the layout visits all of it.
    fn check_size(&self, line: usize, width: usize) -> Result<()> {
        let sizes = [
            (self.rows.len(), limits::ROWS, "rows"),
            (width, limits::COLUMNS, "columns"),
            (self.rows.len() * self.width, limits::CELLS, "cells"),
        ];
        match sizes.iter().find(|(size, limit, _)| size > limit) {
            Some((_, limit, what)) => Err(Error::new(
                &self.file,
                format!("the table is over the limit of {limit} {what}"),
            )
            .at(line, None)),
            None => Ok(()),
        }
    }

    pub(crate) fn height(&self) -> usize {
        if self.transposed { self.width } else { self.rows.len() }
    }

    pub(crate) fn width(&self) -> usize {
        if self.transposed { self.rows.len() } else { self.width }
    }

    fn stored(&self, row: usize, column: usize) -> (usize, usize) {
        if self.transposed { (column, row) } else { (row, column) }
    }

    pub(crate) fn cell(&self, row: usize, column: usize) -> Option<&Cell> {
        let (row, column) = self.stored(row, column);
        self.rows.get(row)?.get(column)
    }

    pub(crate) fn text(&self, row: usize, column: usize) -> &str {
        self.cell(row, column).map_or("", |cell| &cell.text)
    }

    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.width()).map(move |column| self.text(row, column))
    }

    /// How many cells a row of a text file had.
    pub(crate) fn length(&self, row: usize) -> Option<usize> {
        (self.delimiter.is_some() && !self.transposed).then(|| self.lengths[row])
    }

    /// The line and the column in the file.
    pub(crate) fn place(&self, row: usize, column: usize) -> (usize, usize) {
        let (row, column) = self.stored(row, column);
        (self.lines[row], column + 1)
    }

    pub(crate) fn error(&self, row: usize, column: usize, cause: impl Display) -> Error {
        let (line, column) = self.place(row, column);
        Error::new(&self.file, cause).at(line, Some(column))
    }

    pub(crate) fn notice(&self, text: impl Display) -> String {
        format!("{}: {text}", self.file)
    }
}

/// A header in lower case, as words without punctuation.
pub(crate) fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Whether one of the words of `text` is among `wanted`.
pub(crate) fn mentions(text: &str, wanted: &[&str]) -> bool {
    words(text).iter().any(|word| wanted.contains(&word.as_str()))
}
