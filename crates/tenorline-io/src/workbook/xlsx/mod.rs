//! Excel's xlsx, through calamine, once a [`Survey`] has found it safe to open.

mod survey;

use std::io::Cursor;

use calamine::{DataRef, Reader as _, SheetVisible, Style};
pub(super) use survey::{ROOT_PART, Survey};

use super::cell::{Merge, Sheet, Sink, Value};
use super::fault::Fault;
use super::number_format::{DateSystem, NumberFormat};

pub(super) struct Xlsx {
    pub sheets: Vec<Sheet>,
    workbook: calamine::Xlsx<Cursor<Vec<u8>>>,
    survey: Survey,
    /// By style. calamine shows the styles only with a sheet, so the first visit fills this.
    formats: Vec<NumberFormat>,
    dates: DateSystem,
}

impl Xlsx {
    pub(super) fn open(bytes: Vec<u8>, survey: Survey) -> Result<Self, Fault> {
        let workbook = calamine::Xlsx::new(Cursor::new(bytes)).map_err(Fault::damaged)?;
        let mut sheets = Vec::new();
        for sheet in workbook.sheets_metadata() {
            if survey.of_sheet(&sheet.name).is_some() {
                let hidden = sheet.visible != SheetVisible::Visible;
                sheets.push(Sheet { name: sheet.name.clone(), hidden });
            }
        }
        let dates =
            if workbook.has_1904_epoch() { DateSystem::From1904 } else { DateSystem::From1900 };
        Ok(Self { sheets, workbook, survey, formats: Vec::new(), dates })
    }

    pub(super) fn merges(&self, sheet: usize) -> Vec<Merge> {
        self.survey
            .of_sheet(&self.sheets[sheet].name)
            .map(|found| found.merges.clone())
            .unwrap_or_default()
    }

    pub(super) fn cells(&mut self, sheet: usize, sink: &mut Sink<'_>) -> Result<(), Fault> {
        let name = &self.sheets[sheet].name;
        let without_result =
            self.survey.of_sheet(name).map_or(&[][..], |found| &found.without_result);
        let mut without_result = without_result.iter().peekable();
        let mut cells = self.workbook.worksheet_cells_reader(name).map_err(Fault::damaged)?;
        if self.formats.is_empty() {
            self.formats = number_formats(cells.styles());
        }
        let mut ordinal = 0;
        while !sink.is_done()
            && let Some((cell, style)) = cells.next_cell_with_style_id().map_err(Fault::damaged)?
        {
            let number = |number: f64| match self.formats.get(style) {
                Some(format) => Ok(format.value(number, self.dates)),
                None => Err(Fault::damaged("a cell has a style that the workbook lacks")),
            };
            let error_text;
            let value = match cell.get_value() {
                _ if without_result.next_if_eq(&&ordinal).is_some() => Value::NO_RESULT,
                DataRef::Empty => Value::Text(""),
                DataRef::Int(stored) => number(*stored as f64)?,
                DataRef::Float(stored) => number(*stored)?,
                DataRef::DateTime(stored) => number(stored.as_f64())?,
                DataRef::DateTimeIso(text) => Value::iso_date(text),
                DataRef::DurationIso(_) => Value::NO_DATE,
                DataRef::String(text) => Value::Text(text),
                DataRef::SharedString(text) => Value::Text(text),
                DataRef::Bool(is_true) => Value::boolean(*is_true),
                DataRef::Error(error) => {
                    error_text = error.to_string();
                    Value::Text(&error_text)
                }
            };
            let (row, column) = cell.get_position();
            sink.put(row, column, value)?;
            ordinal += 1;
        }
        Ok(())
    }
}

/// The format of each style. A workbook without styles has the default one.
fn number_formats(styles: &[Style]) -> Vec<NumberFormat> {
    let mut formats = Vec::new();
    for style in styles {
        formats.push(match &style.number_format {
            // calamine has no code for the built-in formats that vary by locale.
            Some(format) if format.format_code == "General" => {
                NumberFormat::built_in(format.format_id.unwrap_or(0))
            }
            Some(format) => NumberFormat::parse(&format.format_code),
            None => NumberFormat::built_in(0),
        });
    }
    if formats.is_empty() {
        formats.push(NumberFormat::built_in(0));
    }
    formats
}
