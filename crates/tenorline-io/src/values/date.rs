//! Dates.

use tenorline_curves::{Date, Month, date};

use super::{is_numeral, tokens};
use crate::error::quoted;
use crate::table::{Cell, Table, mentions};
use crate::{DateOrder, Result, Setting};

/// A date as far as one cell tells it. A year below 100 was written with two digits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Spelled {
    /// Without a day, the month's last.
    Plain { year: i16, month: i8, day: Option<i8> },
    /// Day and month in some order, then the year.
    Either { first: i8, second: i8, year: i16, dotted: bool },
}

const MONTHS: [&[&str]; 12] = [
    &["january", "januar", "jänner"],
    &["february", "februar"],
    &["march", "märz", "maerz", "mrz"],
    &["april"],
    &["may", "mai"],
    &["june", "juni"],
    &["july", "juli"],
    &["august"],
    &["september"],
    &["october", "oktober"],
    &["november"],
    &["december", "dezember"],
];
const FILLERS: [&str; 26] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
    "montag",
    "dienstag",
    "mittwoch",
    "donnerstag",
    "freitag",
    "samstag",
    "sonntag",
    "st",
    "nd",
    "rd",
    "th",
    "of",
    "mo",
    "di",
    "mi",
    "do",
    "fr",
    "sa",
    "so",
];

fn is_short_for(token: &str, name: &str) -> bool {
    token == name || token.len() >= 3 && name.starts_with(token)
}

/// Whether a header names a column of dates.
pub(crate) fn is_date_header(text: &str) -> bool {
    mentions(
        text,
        &[
            "date", "dates", "datum", "month", "monat", "day", "tag", "period", "quarter",
            "quartal", "stichtag", "time", "year", "jahr", "repdte",
        ],
    )
}

/// A date that is spelled as one, and could not be a plain number.
pub(crate) fn spelled(text: &str) -> Option<Spelled> {
    if !(5..=48).contains(&text.len()) || !text.starts_with(char::is_alphanumeric) {
        return None;
    }
    // A time of day is dropped, with its zone.
    let text = text.find(':').map_or(text, |colon| {
        text[..colon]
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .trim_end_matches(['T', 't', ' ', ','])
    });
    let marks = |mark: char| text.matches(mark).count();
    if marks(',') > 0 && !text.contains(char::is_alphabetic) || text.contains(['%', ';', '\t', '|'])
    {
        return None;
    }
    let (mut numbers, mut named_month, mut quarter) = (Vec::new(), None, false);
    for token in tokens(text, false) {
        if is_numeral(&token) {
            numbers
                .push((token.parse::<i16>().ok().filter(|_| token.len() <= 4)?, token.len() == 4));
        } else if let Some(index) =
            MONTHS.iter().position(|names| names.iter().any(|name| is_short_for(&token, name)))
        {
            named_month = Some(index as i16 + 1);
        } else if token == "q" {
            quarter = true;
        } else if !(token == "m" && numbers.len() == 1
            || FILLERS.iter().any(|filler| is_short_for(&token, filler)))
        {
            return None;
        }
    }
    let small = |value: i16| i8::try_from(value).ok();
    let (year, month, day) = match (&numbers[..], named_month) {
        (&[(year, true), (number, false)] | &[(number, false), (year, true)], None) if quarter => {
            (year, 3 * number, None)
        }
        (_, _) if quarter => return None,
        (&[(year, _)], Some(month)) => (year, month, None),
        (&[(year, true), (day, false)] | &[(day, false), (year, _)], Some(month)) => {
            (year, month, Some(day))
        }
        // 2024.01 may be a number; `compact` takes it where a date is expected.
        (&[(year, true), (month, false)] | &[(month, false), (year, true)], None)
            if marks('.') + marks(' ') == 0 =>
        {
            (year, month, None)
        }
        (&[(year, true), (month, false), (day, false)], None) => (year, month, Some(day)),
        (&[(first, false), (second, false), (year, long)], None)
            if first.max(second) <= 31 && first.min(second) <= 12 && (long || year < 100) =>
        {
            return Some(Spelled::Either {
                first: small(first)?,
                second: small(second)?,
                year,
                dotted: marks('.') > 0,
            });
        }
        _ => return None,
    };
    let day = day.map_or(Some(None), |day| small(day).map(Some))?;
    ((1..=12).contains(&month) && !(100..1000).contains(&year)).then_some(Spelled::Plain {
        year,
        month: month as i8,
        day,
    })
}

/// A date that is written as a number: 20240131, 202401, 01.2024, Excel's 45322, or a year.
pub(crate) fn compact(cell: &Cell) -> Option<Spelled> {
    let plain = |year: i32, month: i32, day: Option<i32>| {
        let valid = (1800..=2300).contains(&year)
            && (1..=12).contains(&month)
            && day.is_none_or(|day| (1..=31).contains(&day));
        valid.then(|| Spelled::Plain {
            year: year as i16,
            month: month as i8,
            day: day.map(|day| day as i8),
        })
    };
    let (whole, part) = cell.text.split_once(['.', ',']).unwrap_or((&cell.text, ""));
    if !whole.bytes().chain(part.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let number: i32 = whole.parse().ok()?;
    match (whole.len(), part.len()) {
        (8, 0 | 1) => plain(number / 10_000, number / 100 % 100, Some(number % 100)),
        (6, 0) => plain(number / 100, number % 100, None),
        (5, _) => {
            let day = date(1899, 12, 30)
                .checked_add(std::time::Duration::from_secs(86_400 * number as u64))
                .ok()?;
            plain(day.year().into(), day.month().into(), Some(day.day().into()))
        }
        (4, 0) => plain(number, 12, None),
        (4, 2) if !cell.exact => plain(number, part.parse().ok()?, None),
        (2, 4) if !cell.exact => plain(part.parse().ok()?, number, None),
        _ => None,
    }
}

pub(crate) fn recognise(cell: &Cell) -> Option<Spelled> {
    spelled(&cell.text).or_else(|| compact(cell))
}

/// Whether there is a date at this place.
pub(crate) fn is_at(table: &Table, row: usize, column: usize) -> bool {
    table.cell(row, column).and_then(recognise).is_some()
}

/// The day of the month and the month.
pub(crate) fn resolve(spelled: Spelled, order: DateOrder, earliest_year: i16) -> Option<Date> {
    let (year, month, day) = match spelled {
        Spelled::Plain { year, month, day } => (year, month, day),
        Spelled::Either { first, second, year, .. } if order == DateOrder::DayFirst => {
            (year, second, Some(first))
        }
        Spelled::Either { first, second, year, .. } => (year, first, Some(second)),
    };
    let year =
        if year < 100 { earliest_year + (year - earliest_year).rem_euclid(100) } else { year };
    day.map_or_else(
        || Month::new(year, month).ok().map(Month::last_day),
        |day| Date::new(year, month, day).ok(),
    )
}

/// Two-digit years in records of the past are from 1950 to 2049.
pub(crate) const PAST: i16 = 1950;

/// The dates in one `column`. The order of day and month is the one that the dates themselves
/// show, else the one `given`. Two-digit years fall in the century from `earliest_year`.
pub(crate) fn column(
    table: &Table,
    rows: &[usize],
    column: usize,
    given: Option<DateOrder>,
    earliest_year: i16,
) -> Result<Vec<Date>> {
    let fail = |row: usize, cause: &str| {
        table.error(row, column, format!("{} {cause}", quoted(table.text(row, column))))
    };
    let recognised = |&row: &usize| {
        table.cell(row, column).and_then(recognise).ok_or_else(|| fail(row, "is not a date"))
    };
    let spelled = rows.iter().map(recognised).collect::<Result<Vec<_>>>()?;
    let open = || {
        rows.iter().zip(&spelled).filter_map(|(&row, spelled)| match *spelled {
            Spelled::Either { first, second, year, dotted } => {
                Some((row, first, second, year, dotted))
            }
            Spelled::Plain { .. } => None,
        })
    };
    // Monthly data dated on the first: the other reading would be twelve days of every January.
    let years_apart = open().zip(open().skip(1)).any(|(a, b)| a.3 != b.3);
    let order = match (
        open().find(|date| date.1 > 12),
        open().find(|date| date.2 > 12),
        open().find(|date| date.1 != date.2),
    ) {
        (Some(day_first), Some(month_first), _) => {
            let (earlier, later) = (day_first.0.min(month_first.0), day_first.0.max(month_first.0));
            return Err(fail(
                later,
                &format!(
                    "has day and month in the other order than {}",
                    quoted(table.text(earlier, column))
                ),
            ));
        }
        (Some(_), None, _) | (None, None, None) => DateOrder::DayFirst,
        (None, Some(_), _) => DateOrder::MonthFirst,
        (None, None, Some(example)) => match given {
            Some(order) => order,
            None if years_apart && open().all(|date| date.2 == 1) => DateOrder::MonthFirst,
            None if years_apart && open().all(|date| date.1 == 1) || open().all(|date| date.4) => {
                DateOrder::DayFirst
            }
            None => return Err(fail(
                example.0,
                "is ambiguous: no date in the file shows whether the day or the month comes first",
            )
            .settled_by(Setting::DateOrder)),
        },
    };
    rows.iter()
        .zip(spelled)
        .map(|(&row, spelled)| {
            resolve(spelled, order, earliest_year)
                .ok_or_else(|| fail(row, "is not a day of the calendar"))
        })
        .collect()
}
