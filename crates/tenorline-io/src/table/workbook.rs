//! A workbook's sheet as a table.

use std::ops::ControlFlow;

use super::{Cell, Table};
use crate::error::{quoted, some_of};
use crate::values::number::{is_number, shift_point};
use crate::workbook::{Value, Workbook};
use crate::{Result, Setting, Source};

pub(super) fn read(source: &Source, bytes: &[u8], wanted: Option<&str>) -> Result<Table> {
    let mut workbook = Workbook::open(bytes.to_vec()).map_err(|cause| source.error(cause))?;
    let (mut names, mut found) = (Vec::new(), Vec::new());
    for index in 0..workbook.sheets().len() {
        if wanted.is_none() && workbook.sheets()[index].hidden {
            continue;
        }
        let name = &workbook.sheets()[index].name.clone();
        names.push(name.clone());
        if wanted.is_some_and(|wanted| !name.eq_ignore_ascii_case(wanted)) {
            continue;
        }
        let table = sheet(source, &mut workbook, index)?;
        let rows_of_data =
            table.rows.iter().filter(|row| row.len() > 1 && row.iter().any(is_number)).count();
        found.push((rows_of_data, quoted(name), table));
    }
    // Sheets of notes do not count beside one of data.
    let enough = found.iter().map(|sheet| sheet.0).max().unwrap_or(0).min(3);
    found.retain(|sheet| sheet.0 >= enough);
    let cause = match found.len() {
        0 => format!(
            "there is no such sheet; the workbook has {}",
            some_of(&names.iter().map(|name| quoted(name)).collect::<Vec<_>>())
        ),
        count if count == 1 || enough == 0 => return Ok(found.swap_remove(0).2),
        _ => format!(
            "several sheets hold tables: {}",
            some_of(&found.into_iter().map(|sheet| sheet.1).collect::<Vec<_>>())
        ),
    };
    Err(source.error(cause).settled_by(Setting::Sheet))
}

fn sheet(source: &Source, workbook: &mut Workbook, index: usize) -> Result<Table> {
    let mut table = Table { file: source.to_string(), ..Table::default() };
    let (mut line, mut row) = (0, Vec::new());
    let mut store = |at: usize, column: usize, value: Value<'_>| -> Result<()> {
        if at != line {
            table.push(std::mem::replace(&mut line, at), std::mem::take(&mut row))?;
        }
        table.check_size(line, column + 1)?;
        row.resize(column, Cell::default());
        row.push(match value {
            Value::Text(text) => Cell::new(text),
            Value::Number(number) => Cell { text: number.to_string().into(), exact: true },
            Value::Percent(number) => {
                Cell { text: format!("{}%", shift_point(number, 2)).into(), exact: true }
            }
            Value::Date { year, month, day } => {
                Cell::new(&format!("{year:04}-{month:02}-{day:02}"))
            }
        });
        Ok(())
    };
    let mut stored = Ok(());
    let visited = workbook.cells(index, &mut |row, column, value| {
        stored = store(row as usize + 1, column as usize, value);
        if stored.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    visited.map_err(|cause| source.error(cause))?;
    stored?;
    table.push(line, row)?;
    Ok(table)
}
