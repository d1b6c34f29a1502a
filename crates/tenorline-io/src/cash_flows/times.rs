//! When payments fall.

use tenorline_curves::{Date, MAX_YEARS};
use tenorline_instruments::DayCount;

use super::parts;
use crate::cells::row::Row;
use crate::cells::table::GO_ON;
use crate::choices::{DateOrder, MaturityUnit};
use crate::columns::dates::Dates;
use crate::columns::money::UNIT;
use crate::error::{Error, Result, Setting};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::dates::{self, DateColumns, month_in, quarter_in};
use crate::plan::draft::{BY_NAME, Draft, STATED};
use crate::plan::header::is_named;
use crate::role::Role;
use crate::values::bucket::Span;
use crate::values::cell::Cell;
use crate::values::date::{Reading, Spelled, is_date_header};
use crate::values::maturity::parse_maturity;
use crate::values::number::{is_number, small_number};
use crate::values::words::{is_one_of, words};

pub(super) const NAMES: &[&str] = &[
    "date",
    "time",
    "datum",
    "years",
    "months",
    "weeks",
    "days",
    "t",
    "maturity",
    "tenor",
    "term",
    "year",
    "month",
    "bucket",
    "band",
    "zeit",
    "jahre",
    "monate",
    "tage",
    "laufzeit",
    "restlaufzeit",
    "laufzeitband",
    "fälligkeit",
    "termin",
];
const FILLERS: &[&str] = &["in", "to", "of", "remaining", "residual", "payment", "repricing"];
const REPORT: &[&str] =
    &["report", "reporting", "as of", "asof", "valuation", "stichtag", "repdte"];

/// A bare time above this is unlikely to be years.
const MOST_YEARS: f64 = 150.0;
/// From this size, tenors that are all whole quarters look like months.
const LIKE_MONTHS: f64 = 60.0;
/// A time that is within this many years of a row's date only repeats it.
const SAME_TIME: f64 = 0.1;

/// Takes the date of the report that the payments are from, if another column can give their times.
pub(super) fn take_report(draft: &mut Draft) -> Result<Option<usize>> {
    let (mut reports, others): (Vec<usize>, Vec<usize>) =
        date_candidates(draft).iter().partition(|&&column| is_named(draft.name(column), REPORT));
    let is_stated = !stated_columns(draft).is_empty();
    if others.is_empty() && time_candidates(draft, &reports).is_empty() && !is_stated {
        reports.clear();
    }
    draft.choose(Role::Report, &reports, BY_NAME)
}

pub(super) enum Times<'a> {
    Dated { body: &'a Body, columns: DateColumns, dates: Dates<'a>, today: Date },
    Counted(Counts<'a>),
}

impl<'a> Times<'a> {
    pub(super) fn plan(draft: &mut Draft<'a>, today: Date) -> Result<Self> {
        let body = draft.body;
        match stated_columns(draft)[..] {
            [] => {}
            [column] => return Self::of_column(draft, column, STATED, today),
            ref several => return Err(draft.question(Role::Time, several)),
        }
        if body.header().is_none() && body.width() == 2 {
            return Self::of_column(
                draft,
                0,
                "it is the first of two columns without a header",
                today,
            );
        }
        let mut candidates = date_candidates(draft);
        leave_out_past(draft, &mut candidates, today)?;
        let dated = DateColumns::choose(draft, &candidates)?;
        let mut counted = time_candidates(draft, &[]);
        let Some(columns) = dated else {
            if counted.is_empty() {
                counted = draft.open(|column| {
                    let is_counted = is_named(body.name(column), NAMES)
                        && !is_named(body.name(column), parts::NAMES);
                    body.mostly(column, if is_counted { is_time } else { is_tenor })
                });
            }
            let column = draft.choose(Role::Time, &counted, BY_NAME)?;
            let column = column.ok_or_else(|| draft.lacking(Role::Time))?;
            return Ok(Self::Counted(Counts::new(draft, column)?));
        };
        if !counted.is_empty() {
            body.scan(|row| {
                let mut reached = counted.iter().take_while(|&&column| column < row.len());
                match reached.find(|&&column| contradicts(body, row, columns, column, today)) {
                    Some(&column) => Err(draft.question(Role::Time, &[columns.main(), column])),
                    None => GO_ON,
                }
            })?;
        }
        for &column in &counted {
            draft.leave(column, "the same times as the dates give");
        }
        Ok(Self::dated(body, columns, today))
    }

    /// One column gives the times, as dates or otherwise.
    fn of_column(
        draft: &mut Draft<'a>,
        column: usize,
        evidence: &str,
        today: Date,
    ) -> Result<Self> {
        let body = draft.body;
        let counts_time =
            body.reader.maturity_unit.is_some() || has_plural_unit(draft.name(column));
        let has_dates = body.mostly(column, |cell| dates::recognise(&body.reader, cell).is_some());
        if draft.holds(column) == Content::Dates || has_dates && !counts_time {
            draft.take(column, Role::Date, evidence);
            return Ok(Self::dated(body, DateColumns::one(draft, column), today));
        }
        draft.take(column, Role::Time, evidence);
        Ok(Self::Counted(Counts::new(draft, column)?))
    }

    fn dated(body: &'a Body, columns: DateColumns, today: Date) -> Self {
        let dates = Dates::new(body, [columns]).since(today.year() - 10);
        Self::Dated { body, columns, dates, today }
    }

    pub(super) fn is_dated(&self) -> bool {
        matches!(self, Self::Dated { .. })
    }

    pub(super) fn are_buckets(&self) -> bool {
        let Self::Counted(counts) = self else { return false };
        counts.body.cells(counts.column).any(|cell| counts.span(cell).is_some())
    }

    pub(super) fn column(&self) -> usize {
        match self {
            Self::Dated { columns, .. } => columns.main(),
            Self::Counted(counts) => counts.column,
        }
    }

    /// The years to a row's payment; `None` if it has no time.
    pub(super) fn read(&mut self, row: &Row) -> Result<Option<f64>> {
        let (body, columns, dates, today) = match self {
            Self::Counted(counts) => return counts.read(row),
            Self::Dated { body, columns, dates, today } => (*body, *columns, dates, *today),
        };
        let Some(date) = dates.read(row, columns)? else { return Ok(None) };
        let years = years_between(today, date);
        if (0.0..=MAX_YEARS).contains(&years) {
            return Ok(Some(years));
        }
        let fault = format!(
            "is before the valuation date, {today}, or over {MAX_YEARS} years after it; remove the \
             row, or value on another day"
        );
        let error = body.cell_error(row, columns.main(), fault);
        Err(if dates.assumes_excel() { error.settled_by(Setting::DayNumbers) } else { error })
    }

    /// Writes into the plan what was decided, or fails if the unit is in doubt.
    pub(super) fn account(self, draft: &mut Draft) -> Result<()> {
        match self {
            Self::Dated { dates, .. } => dates.account(draft),
            Self::Counted(counts) => counts.account(draft)?,
        }
        Ok(())
    }
}

/// A column of times that are numbers, tenors or buckets.
pub(super) struct Counts<'a> {
    body: &'a Body,
    column: usize,
    /// The unit of bare numbers, and who says so.
    unit: Option<(MaturityUnit, &'static str)>,
    /// The column that gives each row's unit.
    units: Option<usize>,
    /// The last text that was no number, and its years.
    last: (String, f64),
    /// The largest bare number and its line, and whether all are whole quarters as months.
    largest: Option<(f64, usize)>,
    all_in_quarters: bool,
    /// The first different buckets.
    buckets: Vec<Span>,
}

impl<'a> Counts<'a> {
    fn new(draft: &mut Draft<'a>, column: usize) -> Result<Self> {
        let body = draft.body;
        let stated = body.reader.maturity_unit.map(|unit| (unit, STATED));
        let named =
            MaturityUnit::of_header(body.name(column)).map(|unit| (unit, "as the header says"));
        if let (Some((stated, _)), Some((named, _))) = (stated, named)
            && stated != named
        {
            let (stated, named) = (stated.plural(), named.plural());
            draft
                .notices
                .push(format!("times are in {stated}, as stated, though the header says {named}"));
        }
        let mut counts = Self {
            body,
            column,
            unit: stated.or(named),
            units: take_units(draft, column)?,
            last: (String::new(), 0.0),
            largest: None,
            all_in_quarters: true,
            buckets: Vec::new(),
        };
        if body.cells(column).any(|cell| !is_number(cell) && counts.span(cell).is_some()) {
            let texts = body.distinct(column)?;
            counts.buckets = texts.iter().filter_map(|text| counts.span(Cell::new(text))).collect();
        }
        Ok(counts)
    }

    fn span(&self, cell: Cell) -> Option<Span> {
        Span::parse(cell.text, self.unit.map(|unit| unit.0))
    }

    /// In a ladder of "up to 1M", "up to 3M" and so on, each rung starts where the last ends.
    fn with_start(&self, span: Span) -> Span {
        let ends = self.buckets.iter().filter_map(|other| other.end);
        let below = ends.filter(|&end| span.lacks_start && Some(end) < span.end);
        Span { start: below.fold(span.start, f64::max), ..span }
    }

    fn read(&mut self, row: &Row) -> Result<Option<f64>> {
        let cell = row.cell(self.column);
        let years = match small_number(cell) {
            Some(count) => self.bare(count, row)?,
            None if cell.text.is_empty() => return Ok(None),
            None if cell.text == self.last.0 => self.last.1,
            None => {
                let Some(years) = self.labelled(cell, row)? else { return Ok(None) };
                self.last = (cell.text.into(), years);
                years
            }
        };
        if !(0.0..=MAX_YEARS).contains(&years) {
            let fault = format!(
                "is before the valuation date, or over {MAX_YEARS} years after it; correct it"
            );
            return Err(self.body.cell_error(row, self.column, fault));
        }
        Ok(Some(years))
    }

    fn bare(&mut self, count: f64, row: &Row) -> Result<f64> {
        if let Some(column) = self.units {
            let no_unit =
                || self.body.cell_error(row, column, "is no unit of time; write D, W, M or Y");
            return Ok(MaturityUnit::of_word(row.text(column)).ok_or_else(no_unit)?.years(count));
        }
        if self.largest.is_none_or(|(largest, _)| count > largest) {
            self.largest = Some((count, row.line));
        }
        self.all_in_quarters &= count.fract() == 0.0 && (count < 12.0 || count % 3.0 == 0.0);
        match self.unit {
            Some((unit, _)) => Ok(unit.years(count)),
            None if count > MOST_YEARS => Err(self.unlikely_years(count, row.line)),
            None => Ok(count),
        }
    }

    fn labelled(&mut self, cell: Cell, row: &Row) -> Result<Option<f64>> {
        if let Some(span) = self.span(cell) {
            if self.buckets.is_empty() {
                self.buckets.push(span);
            }
            return Ok(Some(self.with_start(span).midpoint()));
        }
        let years = parse_maturity(cell.text);
        if years.is_none() && Span::parse(cell.text, Some(MaturityUnit::Years)).is_some() {
            let error = self.body.cell_error(row, self.column, "is a bucket without a unit");
            return Err(error.settled_by(Setting::MaturityUnit));
        }
        Ok(years)
    }

    fn unlikely_years(&self, count: f64, line: usize) -> Error {
        let cause = format!("a time of {count} is ambiguous: it is unlikely to be years");
        self.body.table.error(line, self.column, cause).settled_by(Setting::MaturityUnit)
    }

    fn account(self, draft: &mut Draft) -> Result<()> {
        if let Some((largest, line)) = self.largest {
            let is_documented = is_one_of(draft.name(self.column), &["time", "t", "zeit", ""]);
            if self.unit.is_none()
                && !is_documented
                && self.all_in_quarters
                && largest >= LIKE_MONTHS
            {
                return Err(self.unlikely_years(largest, line));
            }
            let (unit, evidence) = self.unit.unwrap_or((MaturityUnit::Years, "as is usual"));
            draft.plan.decisions.push(format!("Times are in {}, {evidence}.", unit.plural()));
        }
        draft.notices.extend(self.notices_of_buckets());
        Ok(())
    }

    fn notices_of_buckets(&self) -> Vec<String> {
        let spans: Vec<Span> = self.buckets.iter().map(|&span| self.with_start(span)).collect();
        let mut notices = Vec::new();
        if let Some(open) = spans.iter().find(|span| span.end.is_none()) {
            let years = open.midpoint();
            notices.push(format!(
                "each bucket counts at its midpoint, and the one without an end at {years} years"
            ));
        } else if !spans.is_empty() {
            notices.push("each bucket counts at its midpoint".into());
        }
        if spans != self.buckets {
            notices
                .push("a bucket that gives only its end starts where the one before ends".into());
        }
        let differ = |a: &Span, b: &Span| (a.start, a.end) != (b.start, b.end);
        if spans
            .iter()
            .any(|span| spans.iter().any(|other| differ(span, other) && span.overlaps(*other)))
        {
            notices
                .push("some buckets overlap, and all count; remove any that is a subtotal".into());
        }
        notices
    }
}

/// The column that says in which unit each time is, as in `3,M`.
fn take_units(draft: &mut Draft, times: usize) -> Result<Option<usize>> {
    let body = draft.body;
    let mut candidates = [draft.stated(Role::Unit), draft.candidates(&UNIT)].concat();
    candidates
        .retain(|&column| body.mostly(column, |cell| MaturityUnit::of_word(cell.text).is_some()));
    let (Some(&column), Content::Numbers) = (candidates.first(), draft.holds(times)) else {
        return Ok(None);
    };
    if body.distinct(column)?.iter().all(|unit| unit.eq_ignore_ascii_case("m")) {
        let cause = "M could be months or millions; write out which";
        return Err(body
            .column_error(column, cause)
            .asking(Setting::Role(Role::Ignore), body.choices(&[column])));
    }
    draft.take(column, Role::Unit, "it names units of time");
    Ok(Some(column))
}

/// Dates that are all past are not those of payments, if another of the `candidates` can be.
fn leave_out_past(draft: &mut Draft, candidates: &mut Vec<usize>, today: Date) -> Result<()> {
    if candidates.len() < 2 {
        return Ok(());
    }
    let body = draft.body;
    let mut past = candidates.clone();
    body.any_row(|row| {
        past.retain(|&column| {
            let spelled = dates::recognise(&body.reader, row.cell(column));
            spelled.is_none_or(|spelled| readings(spelled, today).all(|date| date < today))
        });
        past.is_empty()
    })?;
    if past.len() < candidates.len() {
        candidates.retain(|column| past.binary_search(column).is_err());
        past.into_iter().for_each(|column| draft.leave(column, "all before the day of valuation"));
    }
    Ok(())
}

/// The days that a date can mean before the file's order of day and month is known.
fn readings(spelled: Spelled, today: Date) -> impl Iterator<Item = Date> {
    let reading = move |order| Reading { earliest_year: today.year() - 10, ..Reading::past(order) };
    [DateOrder::DayFirst, DateOrder::MonthFirst]
        .into_iter()
        .filter_map(move |order| spelled.resolve(reading(order)))
}

fn stated_columns(draft: &Draft) -> Vec<usize> {
    [draft.stated(Role::Date), draft.stated(Role::Time)].concat()
}

fn has_plural_unit(header: &str) -> bool {
    MaturityUnit::of_titles([header].into_iter()).is_some()
}

fn date_candidates(draft: &Draft) -> Vec<usize> {
    let counts_time = draft.body.reader.maturity_unit.is_some();
    dates::candidates(draft, |header| {
        let is_plainly_dates = is_named(header, &["date", "datum"]);
        let may_be_dates =
            is_date_header(header) || is_named(header, NAMES) || is_named(header, REPORT);
        is_plainly_dates || may_be_dates && !counts_time && !has_plural_unit(header)
    })
}

/// The open columns, other than the `dates`, whose header and cells say that they are times.
fn time_candidates(draft: &Draft, dates: &[usize]) -> Vec<usize> {
    // Numbers under "time deposits" are no times.
    let is_of_time = |word: &String| {
        NAMES.contains(&word.as_str())
            || FILLERS.contains(&word.as_str())
            || MaturityUnit::of_word(word).is_some()
    };
    draft.open(|column| {
        let header = draft.name(column);
        is_named(header, NAMES)
            && !dates.contains(&column)
            && !is_named(header, &["original"])
            && (draft.holds(column) == Content::Text || words(header).iter().all(is_of_time))
            && draft.body.cells(column).any(is_time)
    })
}

fn is_time(cell: Cell) -> bool {
    small_number(cell).is_some() || is_tenor(cell)
}

fn is_tenor(cell: Cell) -> bool {
    parse_maturity(cell.text).is_some()
        || Span::parse(cell.text, Some(MaturityUnit::Years)).is_some()
}

/// Whether a row's time in `column` can neither be the time to its date nor a part of that date.
fn contradicts(body: &Body, row: &Row, dates: DateColumns, column: usize, today: Date) -> bool {
    let (Some(spelled), cell) = (dates.spelled(body, row), row.cell(column)) else { return false };
    let agrees = |date: Date| {
        let years = years_between(today, date);
        let is_near = |time: f64| (time - years).abs() <= SAME_TIME + 0.015 * years;
        if let Some(count) = small_number(cell) {
            let units = [MaturityUnit::Years, MaturityUnit::Months, MaturityUnit::Days];
            let name = body.name(column);
            return units.iter().any(|unit| is_near(unit.years(count)))
                || is_one_of(name, &["year"])
                    && (count == f64::from(date.year()) || count == years.ceil())
                || is_one_of(name, &["month"]) && month_in(cell) == Some(date.month())
                || is_one_of(name, &["quarter"])
                    && quarter_in(cell) == Some((date.month() + 2) / 3);
        }
        match Span::parse(cell.text, None) {
            Some(span) => is_near(years.clamp(span.start, span.end.unwrap_or(f64::MAX))),
            None => parse_maturity(cell.text).is_none_or(is_near),
        }
    };
    !readings(spelled, today).any(agrees)
}

fn years_between(today: Date, date: Date) -> f64 {
    f64::from(DayCount::Act365F.days(today, date)) / 365.0
}
