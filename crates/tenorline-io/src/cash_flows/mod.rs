//! Files of cash flows.

mod parts;
mod sides;
mod signs;
mod subtotals;
mod times;

use tenorline_curves::Date;
use tenorline_instruments::CashFlow;

use self::parts::Parts;
pub(crate) use self::parts::is_only_of_payments;
use self::sides::SideWords;
use self::signs::Signs;
use self::subtotals::Subtotals;
use self::times::Times;
use crate::book::notice_of_contracts;
use crate::cells::table::{GO_ON, Table};
use crate::columns::dates::Dates;
use crate::columns::money::Money;
use crate::error::{Result, counted, some_quoted};
use crate::plan::account::Read;
use crate::plan::body::{Body, MOST_CHOICES};
use crate::plan::dates::DateColumns;
use crate::plan::draft::{BY_NAME, Draft};
use crate::plan::header::{Header, is_named, is_value};
use crate::reader::Reader;
use crate::role::{Kind, Role};
use crate::source::Source;
use crate::values::bucket::Span;
use crate::values::cell::Cell;
use crate::values::date::Spelled;
use crate::values::number::is_number;
use crate::values::words::{is_one_of, words};

/// The columns by which the header is found.
const HEADER: &[&[&str]] = &[times::NAMES, parts::NAMES];

/// The payments in a file, from [`Reader::payments`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Payments {
    /// In the order of the rows.
    pub flows: Vec<CashFlow>,
    /// Whether the file gave dates, so that the times are days over 365 and not plain years.
    pub dated: bool,
    /// Whether it says which way they go, by sides or by columns such as `inflow`, and not by signs alone.
    pub directed: bool,
    /// The day that the times count from, if the file gives it in a column `report`.
    pub report: Option<Date>,
    /// The code of their currency, if the file names it.
    pub currency: Option<String>,
}

impl Reader {
    /// The flows of [`Self::payments`].
    ///
    /// # Errors
    /// As there.
    pub fn cash_flows(&self, source: &Source, today: Date) -> Result<Read<Vec<CashFlow>>> {
        Ok(self.payments(source, today)?.map(|payments| payments.flows))
    }

    /// Reads payments from a table with a column `date` or `time` and a column `amount`.
    ///
    /// A time is in years unless it or its header has a unit, and a bucket such as `1-3M` counts at
    /// its midpoint. A date becomes the years from `today` by Act/365F. What is paid out is
    /// negative, unless a column `side` or a pair `inflow` and `outflow` gives the direction. A table
    /// of times with a column `report` of dates holds a bank's payment streams, and must have one
    /// report date and at most one `id`.
    ///
    /// # Errors
    /// If the file is unreadable or ambiguous, an amount is missing, a payment lies in the past, or it
    /// mixes currencies or the streams of several banks or reports.
    pub fn payments(&self, source: &Source, today: Date) -> Result<Read<Payments>> {
        let body = self.open_payments(source)?;
        let mut draft = Draft::new(&body, Kind::CashFlows)?;
        let side_words = SideWords::take_stated(&mut draft)?;
        draft.check_statements()?;
        draft.state_value_column(Role::Amount);
        let report_column = times::take_report(&mut draft)?;
        let mut times = Times::plan(&mut draft, today)?;
        let report = match report_column {
            Some(column) => report_date(&mut draft, column, times.is_dated(), today)?,
            None => None,
        };
        let parts = Parts::plan(&mut draft, times.are_buckets())?;
        let signs = Signs::plan(&mut draft, &parts, side_words)?;
        let columns = parts.columns();
        let mut money = Money::new(&mut draft, &columns)?;

        let mut subtotals = Subtotals::new(&draft);
        let (mut flows, mut empty_rows) = (Vec::new(), 0);
        let key = times.column();
        draft.each_record(
            key,
            &columns,
            |row| times.read(row),
            |row, time| {
                subtotals.check(row)?;
                match signs.net(row, &mut money)? {
                    Some(amount) => flows.push(CashFlow::new(time, amount)),
                    None if columns.len() > 1 => empty_rows += 1,
                    None => {
                        let cause = "this payment has no amount; give one, or remove the row";
                        return Err(body.table.error(row.line, columns[0], cause));
                    }
                }
                Ok(())
            },
        )?;

        if flows.is_empty() {
            return Err(body.column_error(columns[0], "no row has an amount"));
        } else if empty_rows > 0 {
            draft
                .notices
                .push(format!("left out {} without any amount", counted(empty_rows, "row")));
        }
        draft.notices.extend(notice_of_contracts(&body));
        let dated = times.is_dated();
        times.account(&mut draft)?;
        let currency = money.account(&mut draft);
        draft.finish(Payments { flows, dated, directed: signs.is_directed, report, currency })
    }

    fn open_payments(&self, source: &Source) -> Result<Body> {
        let reader = self.of(source);
        let mut table = Table::open(source, reader.sheet.as_deref(), |_| {})?;
        if has_times_across(&table, |cell| is_bucket(cell) || Spelled::written(cell.text).is_some())
        {
            table = table.turned()?;
        }
        Ok(Body::of_records(table, reader, HEADER))
    }
}

fn is_bucket(cell: Cell) -> bool {
    !is_value(cell) && Span::parse(cell.text, None).is_some()
}

/// Whether the row above the first numbers has several times, each over a number.
fn has_times_across(table: &Table, is_time: impl Fn(Cell) -> bool) -> bool {
    let first = table.head.iter().position(|row| row.cells().any(is_number));
    let Some([header, row, ..]) = first.and_then(|first| table.head.get(first.checked_sub(1)?..))
    else {
        return false;
    };
    (0..header.len())
        .filter(|&column| is_time(header.cell(column)) && is_number(row.cell(column)))
        .count()
        > 1
}

/// Whether a table has buckets across, or a column of times and one that could not be of rates.
pub(crate) fn holds_payments(table: &Table) -> bool {
    let names_payments = |name: &str| {
        is_only_of_payments(name) && words(name).len() <= if name.contains(' ') { 3 } else { 2 }
    };
    let has_columns = |header: Header| {
        let names = || table.head[header.index].filled();
        names().any(names_payments) && names().any(|name| is_named(name, times::NAMES))
    };
    has_times_across(table, is_bucket)
        || Header::find(table, &Reader::new(), HEADER).is_some_and(has_columns)
}

/// Checks that the payments are of one report, and returns its date if their times count from it.
fn report_date(
    draft: &mut Draft,
    column: usize,
    is_dated: bool,
    today: Date,
) -> Result<Option<Date>> {
    let body = draft.body;
    let are_streams = !is_dated
        && (is_one_of(draft.name(column), &["report", "report date"])
            || draft.plan.columns[column].is_stated);
    if are_streams {
        check_one_bank(draft)?;
    }
    let columns = DateColumns::one(draft, column);
    let (mut dates, mut first) = (Dates::new(body, [columns]), None);
    body.scan(|row| {
        if let Some(date) = dates.read(row, columns)?
            && *first.get_or_insert(date) != date
        {
            let first = first.unwrap_or(date);
            let cause = format!(
                "the payments are from several reports, of {first} and {date}; keep the rows of one"
            );
            let error = body.table.error(row.line, column, cause);
            return Err(body.asking_rows(error, column, &body.distinct(column)?));
        }
        GO_ON
    })?;
    if let Some(date) = first.filter(|&date| !are_streams && date != today) {
        draft.notices.push(format!(
            "the payments are as of {date}, which is not taken as the day of valuation"
        ));
    }
    Ok(first.filter(|_| are_streams))
}

fn check_one_bank(draft: &mut Draft) -> Result<()> {
    let body = draft.body;
    let ids = draft.open(|column| is_one_of(body.name(column), &["id"]));
    let Some(column) = draft.choose(Role::Bank, &ids, BY_NAME)? else { return Ok(()) };
    let ids = body.distinct(column)?;
    if ids.len() < 2 {
        return Ok(());
    }
    let cause = format!(
        "these are the streams of {}{} banks ({}); keep the rows of one, or ignore this column to \
         take them as one book",
        if ids.len() == MOST_CHOICES { "at least " } else { "" },
        ids.len(),
        some_quoted(&ids)
    );
    Err(body.asking_rows(body.column_error(column, cause), column, &ids))
}
