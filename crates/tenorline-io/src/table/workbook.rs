//! Excel's xlsx.

use std::io::Cursor;

use calamine::{DataRef, Reader as _, Xlsx};

use super::{Cell, Table};
use crate::error::{quoted, some_of};
use crate::source::{Limited, archive};
use crate::values::number::{is_number, shift_point};
use crate::{Result, Setting, Source};

pub(super) fn read(source: &Source, bytes: &[u8], wanted: Option<&str>) -> Result<Table> {
    let damaged = |cause: &dyn std::fmt::Display| {
        source.error(format!("this is not a readable xlsx workbook: {cause}"))
    };
    // An entry can understate its size, so each is measured before the workbook is parsed.
    let mut entries = archive(source, bytes)?;
    let mut unpacked = 0;
    for index in 0..entries.len() {
        let entry = entries.by_index(index).map_err(|cause| damaged(&cause))?;
        unpacked += std::io::copy(&mut Limited::unpacked(entry), &mut std::io::sink())
            .map_err(|cause| damaged(&cause))?;
        if unpacked > crate::limits::UNPACKED_BYTES {
            return Err(damaged(&"its unpacked size is over the limit"));
        }
    }

    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| damaged(&cause))?;
    let is_shown_table = |sheet: &&calamine::Sheet| {
        sheet.typ == calamine::SheetType::WorkSheet
            && (wanted.is_some() || sheet.visible == calamine::SheetVisible::Visible)
    };
    let names: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(is_shown_table)
        .map(|sheet| sheet.name.clone())
        .collect();
    let mut found = Vec::new();
    for name in
        names.iter().filter(|name| wanted.is_none_or(|wanted| name.eq_ignore_ascii_case(wanted)))
    {
        let table = sheet(source, &mut workbook, name)?;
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

fn sheet(source: &Source, workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Table> {
    let damaged = |cause: calamine::XlsxError| {
        source.error(format!("the sheet {} is damaged: {cause}", quoted(name)))
    };
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let percent_styles: Vec<bool> = cells
        .styles()
        .iter()
        .map(|style| {
            style.number_format.as_ref().is_some_and(|format| shows_percent(&format.format_code))
        })
        .collect();
    let mut table = Table { file: source.to_string(), ..Table::default() };
    let (mut line, mut row) = (0, Vec::new());
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let number = |value: f64| match percent_styles.get(style) {
            Some(true) => Cell { text: format!("{}%", shift_point(value, 2)).into(), exact: true },
            _ => Cell { text: value.to_string().into(), exact: true },
        };
        let content = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => number(*value as f64),
            DataRef::Float(value) => number(*value),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                Cell::new(text)
            }
            DataRef::SharedString(text) => Cell::new(text),
            DataRef::Bool(value) => Cell::new(&value.to_string()),
            DataRef::Error(error) => Cell::new(&error.to_string()),
            DataRef::DateTime(moment) if (1.0..2_958_466.0).contains(&moment.as_f64()) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                Cell::new(&format!("{year:04}-{month:02}-{day:02}"))
            }
            DataRef::DateTime(_) => Cell::new("#DATE"),
        };
        let (at, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        if at != line {
            table.push(std::mem::replace(&mut line, at), std::mem::take(&mut row))?;
        }
        table.check_size(line, column + 1)?;
        row.resize(row.len().max(column + 1), Cell::default());
        row[column] = content;
    }
    table.push(line, row)?;
    Ok(table)
}

/// Whether a number format multiplies by 100. A percent sign in quotes or after a backslash is only decoration.
fn shows_percent(format: &str) -> bool {
    format.replace("\\%", "").split('"').step_by(2).any(|code| code.contains('%'))
}
