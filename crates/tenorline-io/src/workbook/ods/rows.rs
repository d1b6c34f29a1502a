//! The rows of one ods sheet, with their repeats. An empty repeat costs nothing.

use std::collections::HashMap;
use std::ops::Range;

use super::content::{Content, count, read_cell};
use crate::limits;
use crate::workbook::cell::{Sink, Value};
use crate::workbook::fault::Fault;
use crate::workbook::number_format::NumberFormat;
use crate::workbook::xml::Xml;

/// The percent formats that cells take from their styles, or else from their columns'.
struct SheetFormats<'a> {
    by_style: &'a HashMap<String, NumberFormat>,
    columns: Vec<Columns<'a>>,
}

/// Neighbouring columns of one style.
struct Columns<'a> {
    end: u64,
    format: Option<&'a NumberFormat>,
}

/// Neighbouring cells of one row that hold the same.
struct Run<'a> {
    columns: Range<u64>,
    content: Content,
    format: CellFormat<'a>,
}

#[derive(Clone, Copy)]
enum CellFormat<'a> {
    /// By the cell or its row. `None` if it shows no percentage.
    Stated(Option<&'a NumberFormat>),
    OfColumn,
}

/// Gives `sink` the cells of a `table` element.
pub(super) fn read(
    table: &[u8],
    percent_formats: &HashMap<String, NumberFormat>,
    sink: &mut Sink<'_>,
) -> Result<(), Fault> {
    let mut xml = Xml::new(table, u64::MAX);
    let mut formats = SheetFormats { by_style: percent_formats, columns: Vec::new() };
    let mut next_row: u64 = 0;
    xml.next_within(0)?;
    while !sink.is_done() && xml.next_within(1)? {
        match xml.name() {
            "table-row" => {
                let repeats = count(xml.attribute("number-rows-repeated")?.as_deref())?;
                let rows = next_row..next_row.saturating_add(repeats);
                next_row = rows.end;
                read_row(&mut xml, rows, &formats, sink)?;
            }
            "table-column" => formats.read_columns(&xml)?,
            "table-columns" | "table-header-columns" | "table-column-group" => {}
            "table-rows" | "table-header-rows" | "table-row-group" => {}
            _ => xml.skip()?,
        }
    }
    Ok(())
}

impl<'a> SheetFormats<'a> {
    /// Adds the columns at the cursor.
    fn read_columns(&mut self, xml: &Xml<&[u8]>) -> Result<(), Fault> {
        let start = self.columns.last().map_or(0, |columns| columns.end);
        if start < limits::COLUMNS as u64 {
            let [repeats, style] =
                xml.attributes(["number-columns-repeated", "default-cell-style-name"])?;
            self.columns.push(Columns {
                end: start.saturating_add(count(repeats.as_deref())?),
                format: style.and_then(|style| self.by_style.get(&*style)),
            });
        }
        Ok(())
    }

    fn of_style(&self, style: &str) -> CellFormat<'a> {
        CellFormat::Stated(self.by_style.get(style))
    }

    fn of_column(&self, column: u64) -> Option<&NumberFormat> {
        self.columns.get(self.columns.partition_point(|columns| columns.end <= column))?.format
    }
}

/// Reads the row at the cursor, which stands for all of `rows`.
fn read_row(
    xml: &mut Xml<&[u8]>,
    rows: Range<u64>,
    formats: &SheetFormats<'_>,
    sink: &mut Sink<'_>,
) -> Result<(), Fault> {
    let depth = xml.depth();
    let row_style = xml.attribute("default-cell-style-name")?;
    let row_format = row_style.map_or(CellFormat::OfColumn, |style| formats.of_style(&style));
    let other_rows = rows.start.saturating_add(1)..rows.end;
    let mut runs = Vec::new();
    let mut next_column: u64 = 0;
    while !sink.is_done() && xml.next_within(depth)? {
        // A cell under a merged one keeps its place and its content, as it does in Excel.
        if !matches!(xml.name(), "table-cell" | "covered-table-cell") {
            xml.skip()?;
            continue;
        }
        let [repeats, style] = xml.attributes(["number-columns-repeated", "style-name"])?;
        let run = Run {
            columns: next_column..next_column.saturating_add(count(repeats.as_deref())?),
            format: style.map_or(row_format, |style| formats.of_style(&style)),
            content: read_cell(xml)?,
        };
        next_column = run.columns.end;
        if run.value() == Value::Text("") {
            continue;
        }
        if rows.end > u32::MAX.into() || run.columns.end > limits::COLUMNS as u64 {
            let (rows, columns) = (u32::MAX, limits::COLUMNS);
            return Err(Fault::over_limit(format!("{rows} rows and {columns} columns")));
        }
        run.put(rows.start, formats, sink)?;
        if !other_rows.is_empty() {
            runs.push(run);
        }
    }
    for row in other_rows {
        if runs.is_empty() || sink.is_done() {
            break;
        }
        for run in &runs {
            run.put(row, formats, sink)?;
        }
    }
    Ok(())
}

impl Run<'_> {
    fn value(&self) -> Value<'_> {
        match &self.content {
            Content::Text(text) => Value::Text(text),
            Content::Other(value) => *value,
        }
    }

    fn put(&self, row: u64, formats: &SheetFormats<'_>, sink: &mut Sink<'_>) -> Result<(), Fault> {
        for column in self.columns.clone() {
            if sink.is_done() {
                break;
            }
            let format = match &self.format {
                CellFormat::OfColumn => formats.of_column(column),
                CellFormat::Stated(format) => *format,
            };
            let value = match self.value() {
                Value::Number(number) if format.is_some_and(|format| format.is_percent(number)) => {
                    Value::Percent(number)
                }
                value => value,
            };
            sink.put(row as u32, column as u32, value)?;
        }
        Ok(())
    }
}
