//! Research extracts: a row for each bank and date, and a column for each coded item.

use std::io::BufRead;

use tenorline_curves::Date;

use super::items::{Layout, Report, Target, lacking};
use super::{BalanceSheets, Filing};
use crate::error::quoted;
use crate::records::Records;
use crate::source::decode;
use crate::table::{Cell, Table};
use crate::values::date;
use crate::{DateOrder, Error, Reader, Result, Source, limits};

pub(super) const ID: &[&str] = &["idrssd", "rssd9001", "rssd id", "rssd"];
const DATE: &[&str] = &["repdte", "rssd9999", "date"];

struct Columns {
    id: usize,
    date: usize,
    name: Option<usize>,
    items: Vec<(usize, Target)>,
    layout: Layout,
}

impl Columns {
    fn find(header: &[String]) -> Option<Self> {
        let find = |names: &[&str]| {
            names.iter().find_map(|name| {
                header.iter().position(|own| own.trim().eq_ignore_ascii_case(name))
            })
        };
        let items: Vec<_> = header
            .iter()
            .enumerate()
            .filter_map(|(column, code)| Some((column, Target::of(code)?)))
            .collect();
        let targets: Vec<Target> = items.iter().map(|item| item.1).collect();
        (!items.is_empty()).then_some(Self {
            id: find(ID)?,
            date: find(DATE)?,
            name: find(&["name", "rssd9017"]),
            items,
            layout: Layout::new(&targets),
        })
    }

    fn check(&self, source: &Source) -> Result<()> {
        lacking(&self.items.iter().map(|item| item.1).collect::<Vec<_>>())
            .map_or(Ok(()), |lacking| Err(source.error(format!("the extract lacks {lacking}"))))
    }

    /// Adds one row. `at_column` makes an error that points to one of its cells.
    fn add<'a>(
        &self,
        read: &mut BalanceSheets,
        date: Date,
        cell: impl Fn(usize) -> &'a [u8],
        at_column: impl Fn(usize, String) -> Error,
    ) -> Result<()> {
        let mut report = Report::default();
        for &(column, target) in &self.items {
            if report.set(target, cell(column)).is_none() || report.has_wrong_sign(target) {
                report.reject(target, &decode(cell(column)), |cause| at_column(column, cause));
            }
        }
        let (id, name) = (
            decode(cell(self.id)),
            self.name.map(|column| decode(cell(column))).unwrap_or_default(),
        );
        if id.trim().is_empty() {
            return Err(at_column(self.id, "the bank has no id".into()));
        }
        let filing = Filing { id: id.trim(), name: name.trim(), date };
        let at_row = |cause| Error { column: None, ..at_column(self.id, cause) };
        read.push(&report, filing, &self.layout, at_row);
        Ok(())
    }
}

/// Reads a plain comma-separated extract as a stream. `None` if this is anything else, which the
/// general reader of tables then takes.
pub(super) fn stream(source: &Source, stream: &mut dyn BufRead) -> Result<Option<BalanceSheets>> {
    let head = stream.fill_buf().map_err(|cause| source.error(cause))?;
    let mut first = csv::ReaderBuilder::new().flexible(true).from_reader(head);
    let header: Vec<String> = first
        .byte_headers()
        .map(|header| header.iter().map(|name| decode(name).into()).collect())
        .unwrap_or_default();
    let whole_header = (first.position().byte() as usize) < head.len();
    let is_plain = |text: &[u8]| text.len() == 8 && text.iter().all(u8::is_ascii_digit);
    let plain_dates = |columns: &Columns| {
        first.byte_records().next().is_some_and(|record| {
            record.is_ok_and(|record| record.get(columns.date).is_some_and(is_plain))
        })
    };
    let Some(columns) = Columns::find(&header).filter(|_| whole_header).filter(plain_dates) else {
        return Ok(None);
    };
    columns.check(source)?;

    let mut reader =
        csv::ReaderBuilder::new().buffer_capacity(1 << 16).flexible(true).from_reader(stream);
    let (mut read, mut record) = (BalanceSheets::empty(), csv::ByteRecord::new());
    let mut last: (Vec<u8>, Option<Date>) = (Vec::new(), None);
    while reader
        .read_byte_record(&mut record)
        .map_err(|cause| super::csv_error(&source.to_string(), &cause))?
    {
        let line = record.position().map_or(0, |position| position.line() as usize);
        let fail = |column: usize, cause: String| source.error(cause).at(line, Some(column + 1));
        // An empty row or a line of notes holds no amount.
        if columns.items.iter().all(|&(column, _)| record.get(column).is_none_or(<[u8]>::is_empty))
            && !record.get(columns.date).is_some_and(is_plain)
        {
            continue;
        } else if record.len() != header.len() {
            return Err(source
                .error(format!(
                    "this row has {} cells, but the header has {}",
                    record.len(),
                    header.len()
                ))
                .at(line, None));
        } else if read.reports() >= limits::ROWS {
            return Err(
                source.error(format!("the table is over the limit of {} rows", limits::ROWS))
            );
        }
        if last.0 != record[columns.date] {
            let spelled = date::recognise(&Cell::new(&decode(&record[columns.date])))
                .filter(|spelled| matches!(spelled, date::Spelled::Plain { .. }));
            last = (
                record[columns.date].to_vec(),
                spelled.and_then(|spelled| date::resolve(spelled, DateOrder::DayFirst, date::PAST)),
            );
        }
        let date = last.1.ok_or_else(|| {
            fail(columns.date, format!("{} is not a date", quoted(&decode(&last.0))))
        })?;
        columns.add(&mut read, date, |column| &record[column], fail)?;
    }
    Ok(Some(read))
}

/// Reads an extract that was saved in another way. `None` if the table is not one.
pub(super) fn from_table(
    source: &Source,
    table: &Table,
    reader: &Reader,
    notices: &mut Vec<String>,
) -> Result<Option<BalanceSheets>> {
    let Some(records) = Records::find(table, &[ID, DATE]) else { return Ok(None) };
    let Some(columns) =
        Columns::find(&table.row(records.header).map(String::from).collect::<Vec<_>>())
    else {
        return Ok(None);
    };
    columns.check(source)?;
    let values: Vec<usize> = columns.items.iter().map(|item| item.0).collect();
    let rows = records.rows(
        columns.date,
        &values,
        |row| date::is_at(table, row, columns.date),
        notices,
    )?;
    let mut read = BalanceSheets::empty();
    for (&row, date) in
        rows.iter().zip(date::column(table, &rows, columns.date, reader.date_order, date::PAST)?)
    {
        let cell = |column| table.text(row, column).as_bytes();
        columns.add(&mut read, date, cell, |column, cause| table.error(row, column, cause))?;
    }
    Ok(Some(read))
}
