//! Any table file as rows that can be gone through again and again.

use std::cell::Cell;
use std::fmt::Display;
use std::ops::ControlFlow;

use encoding_rs::Encoding;

use super::grid::Grid;
use super::lines::Lines;
use super::row::Row;
use super::sheets::{self, Preference};
use super::{bytes, delimiter};
use crate::error::{Error, Result, over_limit};
use crate::limits;
use crate::source::Source;
use crate::workbook::Workbook;

/// The rows that are kept at hand to make a plan from. Very wide ones stop at the bytes.
const HEAD_ROWS: usize = 400;
const HEAD_BYTES: usize = 8 << 20;
const FEWEST_HEAD_ROWS: usize = 12;

/// The bytes that the delimiter is told from.
const SNIFFED: u64 = 1 << 16;

pub(crate) const GO_ON: Result<ControlFlow<()>> = Ok(ControlFlow::Continue(()));
pub(crate) const STOP: Result<ControlFlow<()>> = Ok(ControlFlow::Break(()));

/// The rows that hold anything. Columns count from 0 here, and from 1 in messages.
pub(crate) struct Table {
    pub file: String,
    /// How it is stored, in words.
    pub format: String,
    pub sheet: Option<String>,
    /// The other sheets with tables, which were passed over unasked.
    pub other_sheets: Vec<String>,
    pub all_sheets: Vec<String>,
    /// The first rows.
    pub head: Vec<Row>,
    /// Whether those are all.
    pub is_all_in_head: bool,
    store: Store,
}

enum Store {
    Text {
        source: Source,
        utf16: Option<&'static Encoding>,
        delimiter: u8,
        has_quotes: bool,
    },
    Grid(Grid),
    /// A grid whose columns are the table's rows.
    Turned(Grid),
}

impl Table {
    /// Opens a text file, or a workbook's `sheet`.
    pub(crate) fn open(source: &Source, sheet: Option<&str>, prefer: Preference) -> Result<Self> {
        let source = bytes::rereadable(source)?;
        let first = bytes::first(&source, bytes::open(&source)?, SNIFFED)?;
        let table = if Workbook::is_one(&first) {
            Self::of_workbook(&source, sheet, prefer)?
        } else {
            Self::of_text(&source, first)?
        };
        if table.head.is_empty() { Err(source.error("the file is empty")) } else { Ok(table) }
    }

    /// Opens text with tabs between its cells, in which a quotation mark is a character like any other.
    pub(crate) fn of_tabs_alone(source: &Source) -> Result<Self> {
        let source = bytes::rereadable(source)?;
        let file = source.to_string();
        let store = Store::Text { source, utf16: None, delimiter: b'\t', has_quotes: false };
        let table = Self::new(file, "text with tabs between its cells".into(), store)?;
        if table.head.is_empty() {
            Err(Error::new(table.file, "the file is empty"))
        } else {
            Ok(table)
        }
    }

    fn of_text(source: &Source, mut first: Vec<u8>) -> Result<Self> {
        let utf16 = bytes::utf16_order(&first);
        if utf16.is_some() {
            first = bytes::first(source, bytes::open_text(source, utf16, None)?, SNIFFED)?;
        }
        let start = String::from_utf8_lossy(&first[..first.len().min(100)]).to_lowercase();
        let start = start.trim_start_matches(['\u{feff}', ' ', '\r', '\n']);
        if ["<!doctype", "<html", "<?xml", "<table"].iter().any(|tag| start.starts_with(tag)) {
            let cause = "this is a web page or XML, not a table; save it as CSV or xlsx";
            return Err(source.error(cause));
        }
        if bytes::is_json(&first) {
            let cause = "this is JSON, not a table; saved curves serve only as a file of their own, \
                         and only where one day's curve is asked for";
            return Err(source.error(cause));
        }
        let delimiter = delimiter::find(&first);
        let format = format!("text with {} between its cells", delimiter::name(delimiter));
        let store = Store::Text { source: source.clone(), utf16, delimiter, has_quotes: true };
        Self::new(source.to_string(), format, store)
    }

    fn of_workbook(source: &Source, wanted: Option<&str>, prefer: Preference) -> Result<Self> {
        let content = bytes::hold(source, bytes::open(source)?, "the workbook is")?;
        let mut workbook = Workbook::open(content).map_err(|cause| source.error(cause))?;
        let sheet = sheets::read(source, &mut workbook, wanted, prefer)?;
        let all_sheets = workbook.sheets().iter().map(|sheet| sheet.name.clone()).collect();
        let format = format!("an {} workbook", workbook.format());
        let table = Self::new(source.to_string(), format, Store::Grid(sheet.grid))?;
        Ok(Self { sheet: Some(sheet.name), other_sheets: sheet.passed_over, all_sheets, ..table })
    }

    fn new(file: String, format: String, store: Store) -> Result<Self> {
        let (mut head, mut bytes, mut is_all_in_head) = (Vec::new(), 0, true);
        store.each_row(&file, |row| {
            if head.len() == HEAD_ROWS || bytes > HEAD_BYTES && head.len() >= FEWEST_HEAD_ROWS {
                is_all_in_head = false;
                return STOP;
            }
            bytes += row.size();
            head.push(row.clone());
            GO_ON
        })?;
        Ok(Self {
            file,
            format,
            sheet: None,
            other_sheets: Vec::new(),
            all_sheets: Vec::new(),
            head,
            is_all_in_head,
            store,
        })
    }

    /// The same table with its columns as rows.
    pub(crate) fn turned(self) -> Result<Self> {
        let grid = match self.store {
            Store::Grid(grid) | Store::Turned(grid) => grid,
            text @ Store::Text { .. } => text.gathered(&self.file)?,
        };
        let too_large = |limit: usize, things: &str| {
            Err(Error::new(
                &self.file,
                over_limit("a table with its times across is", limit, things),
            ))
        };
        if grid.height() > limits::COLUMNS {
            return too_large(limits::COLUMNS, "series");
        } else if grid.height() * grid.width > limits::CELLS {
            return too_large(limits::CELLS, "cells");
        }
        let format = format!("{}, with rows and columns swapped", self.format);
        let turned = Self::new(self.file, format, Store::Turned(grid))?;
        Ok(Self {
            sheet: self.sheet,
            other_sheets: self.other_sheets,
            all_sheets: self.all_sheets,
            ..turned
        })
    }

    /// Calls `visit` with each row from the first, until it breaks.
    pub(crate) fn each_row(
        &self,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        if !self.is_all_in_head {
            return self.store.each_row(&self.file, visit);
        }
        for row in &self.head {
            if visit(row)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// What separates the cells; `None` in a workbook or a turned table.
    pub(crate) fn delimiter(&self) -> Option<u8> {
        if let Store::Text { delimiter, .. } = self.store { Some(delimiter) } else { None }
    }

    /// The most cells that a row of the head has.
    pub(crate) fn width(&self) -> usize {
        self.head.iter().map(Row::len).max().unwrap_or(0)
    }

    /// Roughly the memory that it holds on to.
    pub(crate) fn bytes(&self) -> usize {
        let head: usize = self.head.iter().map(Row::size).sum();
        match &self.store {
            Store::Grid(grid) | Store::Turned(grid) => head + grid.bytes(),
            Store::Text { .. } => head,
        }
    }

    /// An error at one cell, placed as it lies in the file.
    #[cold]
    pub(crate) fn error(&self, line: usize, column: usize, cause: impl Display) -> Error {
        let error = Error::new(&self.file, cause);
        match &self.store {
            Store::Turned(grid) => {
                error.at(grid.lines.get(column).map_or(1, |&line| line as usize), Some(line))
            }
            _ => error.at(line, Some(column + 1)),
        }
    }
}

impl Store {
    fn each_row(
        &self,
        file: &str,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let mut row = Row::default();
        let (grid, count, fill): (_, _, fn(&Grid, usize, &mut Row)) = match self {
            Self::Grid(grid) => (grid, grid.height(), Grid::fill_with_row),
            Self::Turned(grid) => (grid, grid.width, Grid::fill_with_column),
            Self::Text { source, utf16, delimiter, has_quotes } => {
                let open = if *has_quotes { Lines::new } else { Lines::without_quotes };
                let size = source.size().map_err(|cause| source.error(cause))?.unwrap_or(0);
                let (taken, share_of_byte) = (Cell::new(0), 1.0 / size.max(1) as f64);
                let text = bytes::open_text(source, *utf16, Some(&taken))?;
                let mut lines = open(file, text, *delimiter);
                while lines.next(&mut row)? {
                    row.progress = (taken.get() as f64 * share_of_byte) as f32;
                    if visit(&row)?.is_break() {
                        break;
                    }
                }
                return Ok(());
            }
        };
        for index in 0..count {
            fill(grid, index, &mut row);
            row.progress = (index + 1) as f32 / count as f32;
            if !row.is_blank() && visit(&row)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn gathered(&self, file: &str) -> Result<Grid> {
        let mut grid = Grid::default();
        self.each_row(file, |row| {
            grid.push(row).map_err(|cause| Error::new(file, cause).at(row.line, None))?;
            GO_ON
        })?;
        Ok(grid)
    }
}
