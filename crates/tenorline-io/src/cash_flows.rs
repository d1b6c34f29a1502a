//! Files of cash flows.

use tenorline_curves::{Date, MAX_YEARS};
use tenorline_instruments::{CashFlow, DayCount};

use crate::error::{quoted, some_of};
use crate::records::{Records, data_rows};
use crate::table::{Table, words};
use crate::values::{date, name, number};
use crate::{Error, MaturityUnit, Read, Reader, Result, Setting, Source, parse_maturity};

const WHEN: &[&str] = &[
    "date",
    "time",
    "datum",
    "years",
    "months",
    "days",
    "t",
    "maturity",
    "tenor",
    "term",
    "year",
    "month",
    "zeit",
    "jahre",
    "monate",
    "laufzeit",
    "fälligkeit",
    "termin",
];
const AMOUNT: &[&str] = &[
    "amount",
    "cash flow",
    "cashflow",
    "flow",
    "cf",
    "payment",
    "value",
    "net",
    "betrag",
    "zahlung",
    "wert",
];

/// The payments in a file, from [`Reader::payments`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Payments {
    /// In the order of the rows.
    pub flows: Vec<CashFlow>,
    /// Whether the file gave dates, so that the times are days over 365 and not plain years.
    pub dated: bool,
    /// The day that the times count from, if the file gives it in a column `report`.
    pub report: Option<Date>,
}

/// When a file's payments fall, in years.
struct Times {
    years: Vec<f64>,
    dated: bool,
}

impl Reader {
    /// The flows of [`Self::payments`].
    ///
    /// # Errors
    /// As there.
    pub fn cash_flows(&self, source: &Source, today: Date) -> Result<Read<Vec<CashFlow>>> {
        let Read { value, notices } = self.payments(source, today)?;
        Ok(Read { value: value.flows, notices })
    }

    /// Reads payments from a table with a column `date` or `time` and a column `amount`, in which
    /// what is paid out is negative. A time is in years unless it has a unit, as `6M` has. A date
    /// becomes the years from `today` by Act/365F. A table of times with a column `report` of dates
    /// holds a bank's payment streams, and must have one report date and at most one `id`.
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, an amount is missing, a payment lies in the past, or it
    /// mixes the streams of several banks or reports.
    pub fn payments(&self, source: &Source, today: Date) -> Result<Read<Payments>> {
        let table = &Table::read(source, self)?;
        let mut notices = Vec::new();
        let is_when = |row: usize, column: usize| {
            table.cell(row, column).is_some_and(|cell| {
                number::is_number(cell)
                    || date::spelled(&cell.text).is_some()
                    || parse_maturity(&cell.text).is_some()
            })
        };
        let is_header = |records: &Records| {
            records.column(WHEN).is_some_and(|when| !is_when(records.header, when))
                && table.row(records.header).filter(|text| !text.is_empty()).count() > 1
        };
        let header = Records::find(table, &[WHEN, AMOUNT]).or_else(|| {
            (0..table.height().min(50)).map(|header| Records { table, header }).find(is_header)
        });
        let (when, amount) = match &header {
            Some(records) => {
                let when = records.required(WHEN);
                let has_numbers = |column: usize| {
                    (records.header + 1..table.height())
                        .any(|row| table.cell(row, column).is_some_and(number::is_number))
                };
                let candidates: Vec<usize> = (0..table.width())
                    .filter(|&column| {
                        column != when && !records.name(column).is_empty() && has_numbers(column)
                    })
                    .collect();
                (when, records.value_column(self, &candidates, &[AMOUNT, &["cash"]].concat())?)
            }
            None if table.width() == 2 && is_when(0, 0) => (0, 1),
            None => {
                return Err(Error::new(
                    &table.file,
                    "no row is a header with the columns date (or time) and amount",
                ));
            }
        };
        let rows = data_rows(
            table,
            header.as_ref().map(|records| records.header),
            when,
            &[amount],
            |row| is_when(row, when),
            &mut notices,
        )?;
        let times = self.times(
            table,
            &rows,
            when,
            header.as_ref().map_or("", |records| records.name(when)),
            today,
        )?;
        let report = match &header {
            Some(records) if !times.dated => self.report_date(records, &rows)?,
            _ => None,
        };
        let flow = |((&row, time), value): ((&usize, f64), Option<f64>)| match value {
            _ if !(0.0..=MAX_YEARS).contains(&time) => Err(table.error(
                row,
                when,
                format!(
                    "{} is before the valuation date, {today}, or over {MAX_YEARS} years after it",
                    quoted(table.text(row, when))
                ),
            )),
            Some(value) => Ok(CashFlow::new(time, value)),
            None => Err(table.error(row, amount, "this payment has no amount")),
        };
        let flows = rows
            .iter()
            .zip(times.years)
            .zip(number::amounts(table, &rows, amount, self.decimal_mark)?)
            .map(flow)
            .collect::<Result<_>>()?;
        Ok(Read { value: Payments { flows, dated: times.dated, report }, notices })
    }

    /// The date of the one report whose streams the `rows` are, if they are streams.
    fn report_date(&self, records: &Records, rows: &[usize]) -> Result<Option<Date>> {
        let table = records.table;
        let named = |names: &[&str]| {
            (0..table.width())
                .find(|&column| names.contains(&&*words(records.name(column)).concat()))
        };
        let has_dates = |&column: &usize| date::is_at(table, rows[0], column);
        let Some(report) = named(&["report", "reportdate"]).filter(has_dates) else {
            return Ok(None);
        };
        if let Some(id) = named(&["id"]) {
            check_one_bank(table, rows, id)?;
        }
        let dates = date::column(table, rows, report, self.date_order, date::PAST)?;
        if let Some(other) = dates.iter().position(|&date| date != dates[0]) {
            let cause = format!(
                "the times count from several reports, of {} and {}; keep the rows of one",
                dates[0], dates[other]
            );
            return Err(table.error(rows[other], report, cause));
        }
        Ok(Some(dates[0]))
    }

    fn times(
        &self,
        table: &Table,
        rows: &[usize],
        column: usize,
        header: &str,
        today: Date,
    ) -> Result<Times> {
        let cells = || rows.iter().filter_map(|&row| table.cell(row, column));
        let stated = self.maturity_unit.or_else(|| MaturityUnit::stated([header].into_iter()));
        let is_long_number = |cell: &crate::table::Cell| {
            cell.text.bytes().take_while(u8::is_ascii_digit).count() >= 4
                && date::compact(cell).is_some()
        };
        if cells().any(|cell| date::spelled(&cell.text).is_some())
            || stated.is_none() && cells().all(is_long_number)
        {
            let dates = date::column(table, rows, column, self.date_order, today.year() - 10)?;
            let years = |date: Date| f64::from(DayCount::Act365F.days(today, date)) / 365.0;
            return Ok(Times { years: dates.into_iter().map(years).collect(), dated: true });
        }
        let unit = stated.unwrap_or(if crate::table::mentions(header, &["month", "monat"]) {
            MaturityUnit::Months
        } else {
            MaturityUnit::Years
        });
        let time = |&row: &usize| match parse_maturity(table.text(row, column)) {
            Some(years) => Ok(years),
            None => match number::small(table, row, column)? {
                Some(count) if count > 150.0 && stated.is_none() && unit == MaturityUnit::Years => {
                    Err(table
                        .error(
                            row,
                            column,
                            format!("a time of {count} is ambiguous: it is unlikely to be years"),
                        )
                        .settled_by(Setting::MaturityUnit))
                }
                count => count
                    .map(|count| unit.years(count))
                    .ok_or_else(|| number::not_a_number(table, row, column)),
            },
        };
        Ok(Times { years: rows.iter().map(time).collect::<Result<_>>()?, dated: false })
    }
}

/// Refuses `rows` with more than one id in `column`.
fn check_one_bank(table: &Table, rows: &[usize], column: usize) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    let mut firsts = rows.to_vec();
    firsts.retain(|&row| seen.insert(name::key(table.text(row, column))));
    let Some(&second) = firsts.get(1) else { return Ok(()) };
    let ids: Vec<String> = firsts.iter().map(|&row| quoted(table.text(row, column))).collect();
    let cause = format!(
        "these are the streams of {} banks ({}); export one bank alone or keep only its rows, or \
         remove the column id to take them as one book",
        ids.len(),
        some_of(&ids)
    );
    Err(table.error(second, column, cause))
}
