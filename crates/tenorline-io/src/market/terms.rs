//! When a row's trade starts and ends.

use std::fmt;

use tenorline_curves::Date;
use tenorline_instruments::{Tenor, TradeTerm};

use super::{filled, missing, row_error};
use crate::cells::row::Row;
use crate::choices::MaturityUnit;
use crate::columns::dates::Dates;
use crate::error::{Result, Setting};
use crate::plan::account::Content;
use crate::plan::body::Body;
use crate::plan::dates::DateColumns;
use crate::plan::draft::Draft;
use crate::plan::header::Field;
use crate::role::Role;
use crate::values::date::Spelled;
use crate::values::maturity;
use crate::values::number::small_number;
use crate::values::words::is_one_of;

const START: Field =
    Field::new(Role::Start, &["start", "effective", "eff date", "startdatum", "beginn"]);
pub(super) const TENOR: Field = Field::new(Role::Tenor, &["tenor", "term", "laufzeit"]);
pub(super) const MATURITY: Field = Field::new(Role::Maturity, &["maturity", "end", "termination"]);

/// Two-digit years are from this one, which leaves room for old swaps and for long ones.
const EARLIEST_YEAR: i16 = 1990;

/// What a cell of a start or an end says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moment {
    After(Tenor),
    On(Date),
    /// `ON` or `TN`, which have their own starts.
    Night(TradeTerm),
    /// `SN`: the night after spot.
    SpotNext,
    /// An FRA's months from spot to its start and to its end.
    Fra(u16, u16),
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::After(tenor) => tenor.fmt(f),
            Self::On(date) => date.fmt(f),
            Self::Night(term) => term.fmt(f),
            Self::SpotNext => f.write_str("SN"),
            Self::Fra(start, end) => write!(f, "{start}x{end}"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Term {
    /// `None` for spot.
    pub start: Option<Moment>,
    pub end: Moment,
}

impl Term {
    /// That of a swap or a deposit, or why it is none.
    pub(super) fn of_trade(self) -> Result<TradeTerm, &'static str> {
        use Moment::*;
        let is_spot = |wait: Tenor| wait.in_years() == 0.0;
        let start = self.start.filter(|start| !matches!(start, After(wait) if is_spot(*wait)));
        match (start, self.end) {
            (_, Fra(..)) => {
                Err("a tenor such as 3x9 is an FRA's; give a tenor such as 6M, or for \
                                 a quote the instrument fra")
            }
            (None, After(length)) => Ok(length.into()),
            (None, On(end)) => Ok(end.into()),
            (None, Night(term)) => Ok(term),
            // A plain `1D` deposit would start today.
            (None, SpotNext) => Ok(TradeTerm::forward(Tenor::days(0), Tenor::days(1))),
            (Some(After(wait)), After(length)) => Ok(TradeTerm::forward(wait, length)),
            (Some(On(start)), After(length)) => Ok(TradeTerm::starting(start, length)),
            (Some(On(start)), On(end)) => Ok(TradeTerm::between(start, end)),
            (Some(_), Night(_) | SpotNext) => {
                Err("ON, TN and SN have their own starts; leave the start blank")
            }
            (Some(After(_)), On(_)) => Err("the end is a date, so give the start as a date too"),
            (Some(_), _) => Err("the start must be a tenor after spot, a date, or blank"),
        }
    }

    /// An FRA's months from spot to its start and to its end, or why it has none.
    pub(super) fn of_fra(self) -> Result<[u16; 2], &'static str> {
        use Moment::*;
        match (self.start, self.end) {
            (None, Fra(start, end)) => Ok([start, end]),
            (Some(_), Fra(..)) => {
                Err("a tenor such as 3x9 has its own start; leave the start blank")
            }
            (None, After(_)) => Err("an FRA's tenor alone could be its start, its length or its \
                                     end; write both months, as in 3x9, or give a start such as 3M \
                                     beside its length"),
            (Some(After(wait)), After(length)) => months(wait)
                .zip(months(length))
                .map(|(wait, length)| [wait, wait.saturating_add(length)])
                .ok_or("an FRA's start and length must be whole months"),
            _ => Err("an FRA needs its months, as in 3x9; for a period between dates, give the \
                      instrument deposit"),
        }
    }

    /// Its cells in their documented spelling.
    pub(super) fn stated(self) -> Vec<(&'static str, String)> {
        let end = if matches!(self.end, Moment::On(_)) { "maturity" } else { "tenor" };
        let start = self.start.map(|start| ("start", start.to_string()));
        start.into_iter().chain([(end, self.end.to_string())]).collect()
    }
}

fn months(tenor: Tenor) -> Option<u16> {
    let count = (12.0 * tenor.in_years()).round() as u16;
    (Tenor::months(count) == tenor || tenor.in_years() == 0.0).then_some(count)
}

/// The columns of a trade's start and end.
pub(super) struct TermColumns {
    start: Option<usize>,
    /// Those of tenors and of maturities. Either may hold both, and a row fills one.
    ends: Vec<usize>,
}

impl TermColumns {
    pub(super) fn take(draft: &mut Draft) -> Result<Self> {
        let start = draft.find(&START)?;
        let ends: Vec<usize> =
            draft.find(&TENOR)?.into_iter().chain(draft.find(&MATURITY)?).collect();
        if ends.is_empty() { Err(draft.lacking(Role::Tenor)) } else { Ok(Self { start, ends }) }
    }

    /// Fails if there is no column of starts, and one of dates is left that could be it.
    pub(super) fn check_start(&self, draft: &Draft) -> Result<()> {
        let dates = draft.open(|column| draft.holds(column) == Content::Dates);
        if self.start.is_some() || dates.is_empty() {
            return Ok(());
        }
        let cause = format!(
            "no column is known as the start, so every swap would start at spot, but there are \
             dates in {}; if they are no starts, give them the role ignore",
            draft.all_shown(&dates)
        );
        let question = draft.body.column_error(dates[0], cause);
        Err(question.asking(Setting::Role(Role::Start), draft.body.choices(&dates)))
    }

    /// A reader for the dates in these columns, and in a `further` one.
    pub(super) fn dates<'a>(&self, body: &'a Body, further: Option<usize>) -> Dates<'a> {
        let columns = self.start.iter().chain(&self.ends).chain(&further);
        Dates::new(body, columns.copied().map(date_column)).since(EARLIEST_YEAR)
    }

    pub(super) fn has_end_in(&self, row: &Row) -> bool {
        self.ends.iter().any(|&column| filled(row, Some(column)).is_some())
    }

    pub(super) fn read(&self, body: &Body, row: &Row, dates: &mut Dates) -> Result<Term> {
        let mut ends = self.ends.clone();
        ends.retain(|&column| filled(row, Some(column)).is_some());
        let end = match ends[..] {
            [] => return Err(missing(body, row, self.ends[0], "tenor or maturity")),
            [column] => moment(body, row, column, dates)?,
            _ => {
                let cause = "this row has both a tenor and a maturity; empty one";
                let choices = body.choices(&ends);
                return Err(
                    row_error(body, row, cause).asking(Setting::Role(Role::Ignore), choices)
                );
            }
        };
        let is_given = |text: &str| !is_one_of(text, &["spot"]);
        let start = self.start.filter(|&column| filled(row, Some(column)).is_some_and(is_given));
        let start = start.map(|column| moment(body, row, column, dates)).transpose()?;
        Ok(Term { start, end })
    }
}

fn date_column(column: usize) -> DateColumns {
    DateColumns::One { column, is_numeric: true }
}

/// The day in a cell. A month or a year is too vague to be one.
pub(super) fn day(
    body: &Body,
    row: &Row,
    column: usize,
    dates: &mut Dates,
) -> Result<Option<Date>> {
    match date_column(column).spelled(body, row) {
        None | Some(Spelled::Period { .. }) => Ok(None),
        Some(_) => dates.read(row, date_column(column)),
    }
}

fn moment(body: &Body, row: &Row, column: usize, dates: &mut Dates) -> Result<Moment> {
    if let Some(moment) = in_words(row.text(column)) {
        return Ok(moment);
    }
    if let Some(date) = day(body, row, column, dates)? {
        return Ok(Moment::On(date));
    }
    let unit = body.reader.maturity_unit.or_else(|| MaturityUnit::of_header(body.name(column)));
    let years = match (small_number(row.cell(column)), unit) {
        (Some(0.0), _) => Some(0.0),
        (Some(count), Some(unit)) => Some(unit.years(count)),
        (Some(_), None) => {
            let error = body.cell_error(row, column, "has no unit, as 10Y and 18M have");
            return Err(error.settled_by(Setting::MaturityUnit));
        }
        (None, _) => maturity::Tenor::find(row.text(column))
            .filter(|found| found.rest.is_empty())
            .map(|found| found.years),
    };
    years.and_then(whole_tenor).map(Moment::After).ok_or_else(|| {
        let fault = "is no tenor and no day; write it as 10Y, 18M, 1W, ON, 3x9 or 2030-06-28";
        body.cell_error(row, column, fault)
    })
}

/// `10Y`, `ON`, `3x9` and the like.
fn in_words(text: &str) -> Option<Moment> {
    if is_one_of(text, &["on", "overnight"]) {
        return Some(Moment::Night(TradeTerm::OVERNIGHT));
    } else if is_one_of(text, &["tn", "tom next"]) {
        return Some(Moment::Night(TradeTerm::TOMORROW_NEXT));
    } else if is_one_of(text, &["sn", "spot next"]) {
        return Some(Moment::SpotNext);
    }
    if let Some((start, end)) = text.split_once(['x', 'X', '×']) {
        let count = |part: &str| part.trim().parse().ok().or_else(|| months(part.parse().ok()?));
        return Some(Moment::Fra(count(start)?, count(end)?));
    }
    text.parse().ok().map(Moment::After)
}

/// The tenor of so many `years`, if they are whole months, weeks or days of less than a week.
fn whole_tenor(years: f64) -> Option<Tenor> {
    let whole = |count: f64| {
        let is_whole = (count - count.round()).abs() < 1e-6 && (0.0..=60_000.0).contains(&count);
        is_whole.then_some(count.round() as u16)
    };
    let (months, days) = (12.0 * maturity::whole_months(years), 365.0 * years);
    (whole(months).map(Tenor::months))
        .or(whole(days / 7.0).map(Tenor::weeks))
        .or(whole(days).filter(|&days| days < 7).map(Tenor::days))
}
