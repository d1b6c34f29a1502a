//! Which column, or which columns together, give a row's date.

use super::account::Content;
use super::body::Body;
use super::draft::{BY_NAME, Draft};
use crate::cells::row::Row;
use crate::error::Result;
use crate::reader::Reader;
use crate::role::Role;
use crate::values::cell::Cell;
use crate::values::date::{Spelled, is_date_header, month_of};
use crate::values::words::is_one_of;

/// Names for the date column, by which a header is found.
pub(crate) const NAMES: &[&str] =
    &["date", "month", "datum", "monat", "period", "quarter", "stichtag", "repdte", "year", "dt"];

const YEAR: &[&str] = &["year", "yr", "jahr", "yyyy"];
const QUARTER: &[&str] = &["quarter", "qtr", "q", "quartal"];
const MONTH: &[&str] = &["month", "mon", "mo", "monat", "mm"];
const DAY: &[&str] = &["day", "tag", "dd"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum DateColumns {
    One {
        column: usize,
        /// Whether it holds numbers, so that 2024 is a year and not a stray title.
        is_numeric: bool,
    },
    Quarterly {
        year: usize,
        quarter: usize,
    },
    Monthly {
        year: usize,
        month: usize,
        day: Option<usize>,
    },
}

impl DateColumns {
    pub(crate) fn one(draft: &Draft, column: usize) -> Self {
        Self::One { column, is_numeric: draft.holds(column) != Content::Dates }
    }

    /// The column that errors point at.
    pub(crate) fn main(self) -> usize {
        match self {
            Self::One { column, .. } => column,
            Self::Quarterly { year, .. } | Self::Monthly { year, .. } => year,
        }
    }

    /// What a row's date looks like; `None` if it has none.
    #[inline]
    pub(crate) fn spelled(self, body: &Body, row: &Row) -> Option<Spelled> {
        let year_in = |column: usize| whole(row.cell(column), 1000..=9999);
        match self {
            Self::One { column, is_numeric } => recognise(&body.reader, row.cell(column))
                .filter(|date| is_numeric || !date.is_year()),
            Self::Quarterly { year, quarter } => {
                let last_month = 3 * quarter_in(row.cell(quarter))?;
                Some(Spelled::Period { year: year_in(year)?, last_month, months: 3 })
            }
            Self::Monthly { year, month, day: None } => {
                Some(Spelled::month(year_in(year)?, month_in(row.cell(month))?))
            }
            Self::Monthly { year, month, day: Some(day) } => Some(Spelled::Day {
                year: year_in(year)?,
                month: month_in(row.cell(month))?,
                day: whole(row.cell(day), 1..=31)? as i8,
            }),
        }
    }

    /// Takes the column that the user names, or the only one that holds dates, or the parts of a date.
    pub(crate) fn require(draft: &mut Draft) -> Result<Self> {
        let candidates = candidates(draft, is_date_header);
        Self::choose(draft, &candidates)?.ok_or_else(|| draft.lacking(Role::Date))
    }

    /// The same among some `candidates`. Columns that agree in every row are one candidate.
    pub(crate) fn choose(draft: &mut Draft, candidates: &[usize]) -> Result<Option<Self>> {
        let mut candidates = candidates.to_vec();
        if draft.stated(Role::Date).is_empty() {
            if let Some(parts) = Self::take_parts(draft, &candidates)? {
                return Ok(Some(parts));
            }
            leave_out_twins(draft, &mut candidates)?;
        }
        let evidence = match candidates.first() {
            Some(&column) if draft.holds(column) == Content::Numbers => "its numbers are dates",
            _ => "it holds dates",
        };
        let chosen = draft.choose(Role::Date, &candidates, evidence)?;
        Ok(chosen.map(|column| Self::one(draft, column)))
    }

    fn take_parts(draft: &mut Draft, candidates: &[usize]) -> Result<Option<Self>> {
        let body = draft.body;
        let part = |draft: &Draft, names: &[&str], fits: fn(Cell) -> bool| {
            draft.open(|column| is_one_of(draft.name(column), names) && body.mostly(column, fits))
        };
        let years = part(draft, YEAR, |cell| whole(cell, 1000..=9999).is_some());
        let months = part(draft, MONTH, |cell| month_in(cell).is_some());
        let quarters = part(draft, QUARTER, |cell| quarter_in(cell).is_some());
        let days = part(draft, DAY, |cell| whole(cell, 1..=31).is_some());

        let is_stated = |role: Role| !draft.stated(role).is_empty();
        let has_whole_dates = candidates.iter().any(|column| !years.contains(column));
        let has_year = is_stated(Role::Year) || !years.is_empty() && !has_whole_dates;
        let by_quarter = is_stated(Role::Quarter) || months.is_empty() && !is_stated(Role::Month);
        let Some(year) = draft.choose(Role::Year, if has_year { &years } else { &[] }, BY_NAME)?
        else {
            return Ok(None);
        };
        if by_quarter && let Some(quarter) = draft.choose(Role::Quarter, &quarters, BY_NAME)? {
            return Ok(Some(Self::Quarterly { year, quarter }));
        }
        Ok(Some(match draft.choose(Role::Month, &months, BY_NAME)? {
            Some(month) => {
                Self::Monthly { year, month, day: draft.choose(Role::Day, &days, BY_NAME)? }
            }
            None => Self::one(draft, year),
        }))
    }
}

/// The open columns that hold dates. Numbers such as 45322 count if `names_dates` holds of their
/// header, and those such as 20240131 in any case.
pub(crate) fn candidates(draft: &Draft, names_dates: impl Fn(&str) -> bool) -> Vec<usize> {
    let body = draft.body;
    let is_full = |cell: Cell| matches!(Spelled::compact(cell), Some(Spelled::Day { .. }));
    draft.open(|column| match draft.holds(column) {
        Content::Dates => true,
        Content::Numbers if names_dates(draft.name(column)) => {
            body.mostly(column, |cell| recognise(&body.reader, cell).is_some())
        }
        Content::Numbers => body.cells(column).count() > 1 && body.cells(column).all(is_full),
        _ => false,
    })
}

/// Keeps only the most exact of the `candidates`, if in every row the others repeat its date or
/// name a period around it.
pub(crate) fn leave_out_twins(draft: &mut Draft, candidates: &mut Vec<usize>) -> Result<()> {
    let body = draft.body;
    let vagueness = |&column: &usize| match body.cells(column).find_map(Spelled::recognise) {
        Some(Spelled::Day { .. }) => 0,
        Some(Spelled::Period { months, .. }) => 1 + months,
        _ => 1,
    };
    let Some(best) = candidates.iter().copied().min_by_key(vagueness) else { return Ok(()) };
    let others: Vec<usize> = candidates.iter().copied().filter(|&column| column != best).collect();
    let disagrees = |row: &Row| {
        let date = recognise(&body.reader, row.cell(best));
        let reached = others.iter().take_while(|&&other| other < row.len());
        let mut other_dates = reached.filter_map(|&other| recognise(&body.reader, row.cell(other)));
        other_dates.any(|other| !date.is_some_and(|date| date.agrees_with(other)))
    };
    if !others.is_empty() && !body.any_row(disagrees)? {
        for other in others {
            draft.leave(other, format!("the same dates as {}", draft.shown(best)));
        }
        *candidates = vec![best];
    }
    Ok(())
}

/// Once the user has said that dates are day numbers, any small whole number is one.
#[inline]
pub(crate) fn recognise(reader: &Reader, cell: Cell) -> Option<Spelled> {
    if reader.day_numbers.is_some()
        && let Ok(number) = cell.text.parse::<i32>()
        && (-99_999..=99_999).contains(&number)
    {
        return Some(Spelled::DayNumber(number));
    }
    Spelled::recognise(cell)
}

fn whole(cell: Cell, range: std::ops::RangeInclusive<i16>) -> Option<i16> {
    let digits = cell.text.strip_suffix(".0").unwrap_or(cell.text);
    digits.parse().ok().filter(|number| range.contains(number))
}

pub(crate) fn month_in(cell: Cell) -> Option<i8> {
    whole(cell, 1..=12).map(|month| month as i8).or_else(|| month_of(cell.text))
}

pub(crate) fn quarter_in(cell: Cell) -> Option<i8> {
    whole(Cell::new(cell.text.trim_start_matches(['Q', 'q'])), 1..=4).map(|quarter| quarter as i8)
}
