//! A table whose header is known, with the user's statements about it.

use std::fmt::Display;
use std::ops::ControlFlow;

use super::account::Content;
use super::header::{Header, is_of_units, is_value};
use crate::cells::row::Row;
use crate::cells::table::{GO_ON, STOP, Table};
use crate::error::{Error, Result, Setting, quoted, some_quoted};
use crate::reader::{Claim, Reader};
use crate::source::Source;
use crate::values::cell::Cell;
use crate::values::date::Spelled;
use crate::values::name::is_same;
use crate::values::number::is_number;
use crate::values::words::words;

/// How many of a column's values a question lists at most.
pub(crate) const MOST_CHOICES: usize = 40;

pub(crate) struct Body {
    pub table: Table,
    /// The settings for this file.
    pub reader: Reader,
    header: Option<usize>,
    /// The row of the head where the data begin. Rows between the header and it describe the columns.
    first: usize,
    /// The rows of the head that look like data.
    sample: Vec<usize>,
    conditions: Vec<Condition>,
}

/// The values that a row must have one of.
struct Condition {
    column: usize,
    values: Vec<String>,
}

impl Body {
    /// Opens a table of records, whose header should have the `wanted` columns.
    pub(crate) fn open(source: &Source, reader: &Reader, wanted: &[&[&str]]) -> Result<Self> {
        let reader = reader.of(source);
        let table = Table::open(source, reader.sheet.as_deref(), |_| {})?;
        Ok(Self::of_records(table, reader, wanted))
    }

    pub(crate) fn of_records(table: Table, reader: Reader, wanted: &[&[&str]]) -> Self {
        let header = Header::find(&table, &reader, wanted).map(|header| header.index);
        let has_units = |index: usize| table.head.get(index + 1).is_some_and(is_of_units);
        let first = header.map_or(0, |header| header + 1 + usize::from(has_units(header)));
        Self::new(table, reader, header, first)
    }

    pub(crate) fn new(table: Table, reader: Reader, header: Option<usize>, first: usize) -> Self {
        let mut body =
            Self { table, reader, header, first, sample: Vec::new(), conditions: Vec::new() };
        body.sample = body.rows_like_data();
        body.conditions = body.stated_conditions();
        body
    }

    /// Notes and totals would blur what a column holds, so rows with values count if there are any.
    fn rows_like_data(&self) -> Vec<usize> {
        let head = &self.table.head;
        let all: Vec<usize> =
            (self.first..head.len()).filter(|&index| !self.is_header(&head[index])).collect();
        let has_values = |&index: &usize| head[index].cells().any(is_value);
        let with_values: Vec<usize> = all.iter().copied().filter(has_values).collect();
        if with_values.is_empty() { all } else { with_values }
    }

    fn stated_conditions(&self) -> Vec<Condition> {
        let mut conditions: Vec<Condition> = Vec::new();
        for statement in &self.reader.statements {
            let Claim::Only(value) = &statement.claim else { continue };
            for column in self.columns_named(&statement.name) {
                match conditions.iter_mut().find(|known| known.column == column) {
                    Some(known) => known.values.push(value.clone()),
                    None => conditions.push(Condition { column, values: vec![value.clone()] }),
                }
            }
        }
        conditions
    }

    pub(crate) fn header(&self) -> Option<&Row> {
        self.header.map(|index| &self.table.head[index])
    }

    /// A column's header.
    pub(crate) fn name(&self, column: usize) -> &str {
        self.header().map_or("", |header| header.text(column))
    }

    pub(crate) fn width(&self) -> usize {
        self.header().into_iter().chain(self.sample()).map(Row::len).max().unwrap_or(0)
    }

    /// How many cells most rows have, or the header if it has more.
    pub(super) fn usual_length(&self) -> usize {
        let mut lengths: Vec<usize> = self.sample().map(Row::len).collect();
        lengths.sort_unstable();
        let median = lengths.get(lengths.len().saturating_sub(1) / 2).copied().unwrap_or(0);
        median.max(self.header().map_or(0, Row::len))
    }

    /// The rows above the data, the header among them.
    pub(crate) fn preamble(&self) -> &[Row] {
        &self.table.head[..self.first]
    }

    /// The first rows of data.
    pub(crate) fn sample(&self) -> impl Iterator<Item = &Row> + Clone {
        self.sample.iter().map(|&index| &self.table.head[index])
    }

    /// The cells of a column in those rows that are not missing.
    pub(crate) fn cells(&self, column: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.sample().map(move |row| row.cell(column)).filter(|cell| !cell.is_missing())
    }

    /// Whether the sample has cells in a column, and over half of them pass a `test`.
    pub(crate) fn mostly(&self, column: usize, test: impl Fn(Cell) -> bool) -> bool {
        2 * self.cells(column).filter(|cell| test(*cell)).count() > self.cells(column).count()
    }

    /// The columns that the user means by a header or by a position such as `#3`.
    pub(crate) fn columns_named(&self, name: &str) -> Vec<usize> {
        let named = |is_meant: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.width()).filter(|&column| is_meant(self.name(column))).collect()
        };
        let (name, wanted) = (name.trim(), words(name));
        let exact = named(&|own| !own.is_empty() && is_same(own, name));
        match name.strip_prefix('#').and_then(|digits| digits.parse::<usize>().ok()) {
            _ if !exact.is_empty() => exact,
            Some(position) => {
                position.checked_sub(1).filter(|&at| at < self.width()).into_iter().collect()
            }
            None => named(&|own| !wanted.is_empty() && words(own) == wanted),
        }
    }

    /// How the user can name each of some columns, and no other with it.
    pub(crate) fn choices(&self, columns: &[usize]) -> Vec<String> {
        let choice = |&column: &usize| {
            let name = self.name(column);
            let is_plain = name.len() <= 60 && !name.contains(|c: char| c == '=' || c.is_control());
            let is_unique = is_plain && self.columns_named(name) == [column];
            if is_unique { name.to_owned() } else { format!("#{}", column + 1) }
        };
        columns.iter().take(MOST_CHOICES).map(choice).collect()
    }

    #[inline]
    pub(super) fn is_header(&self, row: &Row) -> bool {
        self.header().is_some_and(|header| row.repeats(header))
    }

    /// The line on which the data begin.
    pub(super) fn first_line(&self) -> usize {
        self.table.head.get(self.first).map_or(usize::MAX, |row| row.line)
    }

    #[inline]
    pub(super) fn is_wanted(&self, row: &Row) -> bool {
        self.conditions.iter().all(|Condition { column, values }| {
            values.iter().any(|value| is_same(row.text(*column), value.trim()))
        })
    }

    /// Goes through the wanted rows of the whole file, for evidence that the sample cannot give.
    pub(crate) fn scan(
        &self,
        mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let first_line = self.first_line();
        self.table.each_row(|row| {
            let counts = row.line >= first_line && !self.is_header(row) && self.is_wanted(row);
            if counts { visit(row) } else { GO_ON }
        })
    }

    /// Whether any wanted row of the whole file passes a `test`.
    pub(crate) fn any_row(&self, mut test: impl FnMut(&Row) -> bool) -> Result<bool> {
        let mut found = false;
        self.scan(|row| {
            found = test(row);
            if found { STOP } else { GO_ON }
        })?;
        Ok(found)
    }

    /// The first different texts in a column of the whole file, among the rows that have a value.
    pub(crate) fn distinct(&self, column: usize) -> Result<Vec<String>> {
        let mut texts: Vec<String> = Vec::new();
        self.any_row(|row| {
            let cell = row.cell(column);
            let is_new = !texts.iter().any(|known| is_same(known, cell.text));
            if is_new && !cell.is_missing() && row.cells().any(is_value) {
                texts.push(cell.text.into());
            }
            texts.len() == MOST_CHOICES
        })?;
        Ok(texts)
    }

    /// An `error` that asks which of a column's `values` the rows should have.
    pub(crate) fn asking_rows(&self, error: Error, column: usize, values: &[String]) -> Error {
        let name = self.choices(&[column]).concat();
        error.asking(Setting::Only, values.iter().map(|value| format!("{name}={value}")).collect())
    }

    /// The error for a table in which no wanted row is a record.
    pub(crate) fn no_records(&self) -> Error {
        let Some(&Condition { column, .. }) = self.conditions.first() else {
            return Error::new(&self.table.file, "there is a header, but no row of data");
        };
        let mut values: Vec<String> = self.cells(column).map(|cell| cell.text.into()).collect();
        values.sort();
        values.dedup();
        let cause =
            format!("no row has the stated values; the first have {}", some_quoted(&values));
        self.asking_rows(self.column_error(column, cause), column, &values)
    }

    /// An error at a column's header.
    pub(crate) fn column_error(&self, column: usize, cause: impl Display) -> Error {
        let line = self.header().unwrap_or(&self.table.head[0]).line;
        self.table.error(line, column, cause)
    }

    /// An error that quotes a cell, and goes on with what is wrong with it.
    #[cold]
    pub(crate) fn cell_error(&self, row: &Row, column: usize, fault: impl Display) -> Error {
        self.table.error(row.line, column, format!("{} {fault}", quoted(row.text(column))))
    }

    #[cold]
    pub(crate) fn not_a_number(&self, row: &Row, column: usize) -> Error {
        let fault = match row.text(column) {
            "#FORMULA" => "is a formula without its result; calculate the sheet and save it again",
            _ => "is not a number; correct it, or empty the cell if there is none",
        };
        self.cell_error(row, column, fault)
    }
}

/// What some cells, none of them missing, mostly are.
pub(super) fn content<'a>(cells: impl Iterator<Item = Cell<'a>>) -> Content {
    let (mut numbers, mut dates, mut texts) = (0, 0, 0);
    for cell in cells {
        if is_number(cell) {
            numbers += 1;
        } else if Spelled::written(cell.text).is_some() {
            dates += 1;
        } else {
            texts += 1;
        }
    }
    if numbers + dates + texts == 0 {
        Content::Nothing
    } else if dates > numbers && dates >= texts {
        Content::Dates
    } else if 3 * numbers >= texts {
        Content::Numbers
    } else {
        Content::Text
    }
}
