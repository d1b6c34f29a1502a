//! Choosing a workbook's sheet, and taking its cells.

use std::fmt::Write as _;
use std::ops::ControlFlow;

use super::grid::Grid;
use super::merged::FillDown;
use super::row::Row;
use crate::error::{Error, Result, Setting, over_limit, quoted, some_quoted};
use crate::limits;
use crate::source::Source;
use crate::values::cell::Cell;
use crate::values::date::Spelled;
use crate::values::number::{is_number, shift_point};
use crate::workbook::{Value, Workbook};

/// A sheet with this many rows of numbers holds a table, and not only notes.
const TABLE_ROWS: usize = 3;
/// How many rows of a sheet, and how many empty cells in them, are looked at to tell.
const PEEK_ROWS: usize = 1000;
const PEEK_GAPS: usize = 50_000;

/// Narrows the names of several sheets with tables down to those that a kind of input can be in.
pub(crate) type Preference = fn(&mut Vec<String>);

pub(super) struct Sheet {
    pub name: String,
    pub grid: Grid,
    /// The other sheets that hold tables, unless the user chose this one.
    pub passed_over: Vec<String>,
}

/// The `wanted` sheet, or else the only one that holds a table.
pub(super) fn read(
    source: &Source,
    workbook: &mut Workbook,
    wanted: Option<&str>,
    prefer: Preference,
) -> Result<Sheet> {
    let names: Vec<String> = workbook.sheets().iter().map(|sheet| sheet.name.clone()).collect();
    let mut passed_over = Vec::new();
    let name = match wanted {
        Some(wanted) => wanted.to_owned(),
        None => {
            passed_over = with_tables(source, workbook)?;
            let name = only_one(source, passed_over.clone(), prefer)?;
            passed_over.retain(|other| *other != name);
            name
        }
    };
    let is_alike = |own: &String| own.trim().to_lowercase() == name.trim().to_lowercase();
    let found = names.iter().position(|own| *own == name).or(names.iter().position(is_alike));
    let Some(index) = found else {
        let cause = format!(
            "there is no such sheet as {}; the workbook has {}",
            quoted(&name),
            some_quoted(&names)
        );
        return Err(source.error(cause).asking(Setting::Sheet, names));
    };
    let (mut grid, mut merged) = (Grid::default(), FillDown::new(workbook.merges(index)));
    each_row(source, workbook, index, |row| {
        grid.push(merged.fill(row)).map(ControlFlow::Continue)
    })?;
    Ok(Sheet { name: names[index].clone(), grid, passed_over })
}

/// The visible sheets that hold tables. Sheets of notes do not count beside one of data.
fn with_tables(source: &Source, workbook: &mut Workbook) -> Result<Vec<String>> {
    let shown: Vec<usize> =
        (0..workbook.sheets().len()).filter(|&index| !workbook.sheets()[index].hidden).collect();
    let (mut names, mut most) = (Vec::new(), 0);
    for &index in &shown {
        let rows = if shown.len() == 1 { 1 } else { rows_of_numbers(source, workbook, index)? };
        if rows > most {
            (names, most) = (Vec::new(), rows);
        }
        if rows == most && (rows > 0 || names.is_empty()) {
            names.push(workbook.sheets()[index].name.clone());
        }
    }
    Ok(names)
}

/// Counts up to [`TABLE_ROWS`].
fn rows_of_numbers(source: &Source, workbook: &mut Workbook, sheet: usize) -> Result<usize> {
    let (mut seen, mut gaps, mut count) = (0, 0, 0);
    each_row(source, workbook, sheet, |row| {
        seen += 1;
        gaps += row.len() - row.filled().count();
        // One row of several values, as a single curve or payment is, counts in full.
        let values =
            row.cells().filter(|cell| is_number(*cell) || Spelled::written(cell.text).is_some());
        if row.len() > 1 && row.cells().any(is_number) {
            count = if values.count() > 1 { TABLE_ROWS } else { count + 1 };
        }
        let is_enough = count == TABLE_ROWS || seen == PEEK_ROWS || gaps > PEEK_GAPS;
        Ok(if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    Ok(count)
}

fn only_one(source: &Source, mut names: Vec<String>, prefer: Preference) -> Result<String> {
    if names.len() > 1 {
        prefer(&mut names);
    }
    match names.len() {
        0 => Err(source.error("the workbook shows no sheet").settled_by(Setting::Sheet)),
        1 => Ok(names.remove(0)),
        _ => {
            let cause = format!("several sheets hold tables: {}", some_quoted(&names));
            Err(source.error(cause).asking(Setting::Sheet, names))
        }
    }
}

/// Calls `visit` with each row of a sheet that has a cell. Its error is the cause of a refusal.
fn each_row(
    source: &Source,
    workbook: &mut Workbook,
    sheet: usize,
    mut visit: impl FnMut(&Row) -> Result<ControlFlow<()>, String>,
) -> Result<()> {
    let (mut row, mut buffer) = (Row::default(), String::new());
    let mut outcome = Ok(ControlFlow::Continue(()));
    let mut take = |line: u32, column: u32, value: Value| {
        // Spaces far to the right would make each row long, and yet blank.
        if matches!(value, Value::Text(text) if Cell::new(text).text.is_empty()) {
            return ControlFlow::Continue(());
        }
        if line as usize + 1 != row.line {
            outcome = if row.len() > 0 { visit(&row) } else { Ok(ControlFlow::Continue(())) };
            if outcome != Ok(ControlFlow::Continue(())) {
                return ControlFlow::Break(());
            }
            row.restart(line as usize + 1);
        }
        if let Err(cause) = place(&mut row, column as usize, cell(value, &mut buffer)) {
            outcome = Err(cause);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    };
    workbook.cells(sheet, &mut take).map_err(|cause| source.error(cause))?;
    if outcome == Ok(ControlFlow::Continue(())) && row.len() > 0 {
        outcome = visit(&row);
    }
    outcome.map(drop).map_err(|cause| Error::new(source, cause).at(row.line, None))
}

fn place(row: &mut Row, column: usize, cell: Cell) -> Result<(), String> {
    if column >= limits::COLUMNS {
        return Err(over_limit("the table is", limits::COLUMNS, "columns"));
    }
    if row.text.len() + cell.text.len() > limits::ROW_BYTES {
        return Err(over_limit("this row is", limits::ROW_BYTES >> 20, "MiB"));
    }
    while row.len() < column {
        row.push(Cell::default());
    }
    row.push(cell);
    Ok(())
}

/// A value as the text that a CSV file would have for it.
fn cell<'a>(value: Value<'a>, buffer: &'a mut String) -> Cell<'a> {
    buffer.clear();
    // Writing to a string cannot fail.
    let _ = match value {
        Value::Text(text) => return Cell { text, exact: false },
        Value::Number(number) => write!(buffer, "{number}"),
        Value::Percent(number) => write!(buffer, "{}%", shift_point(number, 2)),
        Value::Date { year, month, day } => write!(buffer, "{year:04}-{month:02}-{day:02}"),
    };
    Cell { text: buffer, exact: true }
}
