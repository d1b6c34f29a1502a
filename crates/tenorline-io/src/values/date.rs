//! Dates.

use std::time::Duration;

use tenorline_curves::{Date, Month, date};

use super::cell::Cell;
use super::words::{is_numeral, mentions, tokens};
use crate::choices::{DateOrder, DayNumbers};

/// Two-digit years in records of the past are from 1950 to 2049.
pub(crate) const PAST: i16 = 1950;

/// A date as far as one cell tells it. A year below 100 was written with two digits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Spelled {
    Day {
        year: i16,
        month: i8,
        day: i8,
    },
    /// A month, a quarter or a year, which stands for its last day.
    Period {
        year: i16,
        last_month: i8,
        months: i8,
    },
    /// Day and month in some order, then the year.
    Either {
        first: i8,
        second: i8,
        year: i16,
        dotted: bool,
    },
    /// A count of days from some program's first.
    DayNumber(i32),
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
const WEEKDAYS: [&str; 14] = [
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
];
const FILLERS: [&str; 12] =
    ["st", "nd", "rd", "th", "of", "mo", "di", "mi", "do", "fr", "sa", "so"];
const HEADERS: [&str; 17] = [
    "date", "dates", "datum", "month", "monat", "day", "tag", "period", "quarter", "quartal",
    "stichtag", "time", "year", "jahr", "repdte", "dt", "rssd9999",
];

/// Whether a header names a column of dates.
pub(crate) fn is_date_header(text: &str) -> bool {
    mentions(text, &HEADERS)
}

/// The number of a month that is named in full or in short.
pub(crate) fn month_of(name: &str) -> Option<i8> {
    let name = name.to_lowercase();
    let is_named = |names: &&[&str]| names.iter().any(|full| is_short_for(&name, full));
    MONTHS.iter().position(is_named).map(|index| index as i8 + 1)
}

fn is_short_for(token: &str, name: &str) -> bool {
    token.len() >= 3 && name.starts_with(token)
}

impl Spelled {
    /// A date in words or as a number.
    pub(crate) fn recognise(cell: Cell) -> Option<Self> {
        Self::written(cell.text).or_else(|| Self::compact(cell))
    }

    /// A date that is spelled as one, and could not be a plain number.
    #[inline]
    pub(crate) fn written(text: &str) -> Option<Self> {
        Self::iso(text).or_else(|| Self::in_any_spelling(text))
    }

    #[inline]
    fn iso(text: &str) -> Option<Self> {
        let [y0 @ b'1'..=b'9', y1, y2, y3, b'-', m0, m1, b'-', d0, d1] = *text.as_bytes() else {
            return None;
        };
        let pair = |tens: u8, ones: u8| {
            (tens.is_ascii_digit() && ones.is_ascii_digit())
                .then(|| (10 * (tens - b'0') + (ones - b'0')) as i8)
        };
        let year = 100 * i16::from(pair(y0, y1)?) + i16::from(pair(y2, y3)?);
        let month = pair(m0, m1).filter(|month| (1..=12).contains(month))?;
        Some(Self::Day { year, month, day: pair(d0, d1)? })
    }

    fn in_any_spelling(text: &str) -> Option<Self> {
        if !(5..=48).contains(&text.len()) || !text.starts_with(char::is_alphanumeric) {
            return None;
        }
        let text = without_time(text);
        let parts = match Parts::of_digits(text) {
            Some(parts) => parts,
            None => Parts::of_words(text)?,
        };
        parts.date(text)
    }

    /// A date that is written as a number: 20240131, 202401, 01.2024, a day number, or a year.
    pub(crate) fn compact(cell: Cell) -> Option<Self> {
        let (whole, part) = cell.text.split_once(['.', ',']).unwrap_or((cell.text, ""));
        if !whole.bytes().chain(part.bytes()).all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let number: i32 = whole.parse().ok()?;
        let year = |year: i32| (1800..=2300).contains(&year).then_some(year as i16);
        let month = |month: i32| (1..=12).contains(&month).then_some(month as i8);
        match (whole.len(), part.len()) {
            (8, 0 | 1) if (1..=31).contains(&(number % 100)) => Some(Self::Day {
                year: year(number / 10_000)?,
                month: month(number / 100 % 100)?,
                day: (number % 100) as i8,
            }),
            (6, 0) => Some(Self::month(year(number / 100)?, month(number % 100)?)),
            (5, _) => Some(Self::DayNumber(number)),
            (4, 0) => Some(Self::Period { year: year(number)?, last_month: 12, months: 12 }),
            (4, 2) if !cell.exact => Some(Self::month(year(number)?, month(part.parse().ok()?)?)),
            (2, 4) if !cell.exact => Some(Self::month(year(part.parse().ok()?)?, month(number)?)),
            _ => None,
        }
    }

    pub(crate) fn month(year: i16, month: i8) -> Self {
        Self::Period { year, last_month: month, months: 1 }
    }

    pub(crate) fn is_year(self) -> bool {
        matches!(self, Self::Period { months: 12, .. })
    }

    /// The day that it means; `None` if the calendar has no such day.
    pub(crate) fn resolve(self, reading: Reading) -> Option<Date> {
        let full = |year: i16| match year {
            100.. => year,
            _ => reading.earliest_year + (year - reading.earliest_year).rem_euclid(100),
        };
        match self {
            Self::Day { year, month, day } => Date::new(full(year), month, day).ok(),
            Self::Period { year, last_month, .. } => {
                Month::new(full(year), last_month).ok().map(Month::last_day)
            }
            Self::Either { first, second, year, .. } => match reading.order {
                DateOrder::DayFirst => Date::new(full(year), second, first).ok(),
                DateOrder::MonthFirst => Date::new(full(year), first, second).ok(),
            },
            Self::DayNumber(number) => {
                let start = match reading.day_numbers {
                    DayNumbers::Excel => date(1899, 12, 30),
                    DayNumbers::R => date(1970, 1, 1),
                    DayNumbers::Sas => date(1960, 1, 1),
                };
                let days = Duration::from_secs(86_400 * u64::from(number.unsigned_abs()));
                if number < 0 { start.checked_sub(days).ok() } else { start.checked_add(days).ok() }
            }
        }
    }

    /// Whether the two can be one day, or a day and a period around it.
    pub(crate) fn agrees_with(self, other: Self) -> bool {
        self == other || self.covers(other) || other.covers(self)
    }

    fn covers(self, other: Self) -> bool {
        let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
        let days = |spelled: Self| {
            orders.into_iter().filter_map(move |order| spelled.resolve(Reading::past(order)))
        };
        let is_within = |last: Date, day: Date| match self {
            Self::Period { months, .. } => {
                (0..i32::from(months)).contains(&Month::of(last).since(Month::of(day)))
            }
            _ => last == day,
        };
        days(self).any(|last| days(other).any(|day| is_within(last, day)))
    }
}

/// What it takes to turn any spelling into a day.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    pub order: DateOrder,
    pub day_numbers: DayNumbers,
    /// Two-digit years fall in the century from this one.
    pub earliest_year: i16,
}

impl Reading {
    pub(crate) fn past(order: DateOrder) -> Self {
        Self { order, day_numbers: DayNumbers::Excel, earliest_year: PAST }
    }
}

/// Drops a time of day, with its zone.
fn without_time(text: &str) -> &str {
    let Some(colon) = text.bytes().position(|byte| byte == b':') else { return text };
    let before_hour = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    before_hour.trim_end_matches(['T', 't', ' ', ','])
}

#[derive(Debug, Clone, Copy, Default)]
struct Number {
    value: i16,
    digits: u8,
}

/// The numbers and names in a date, before their order is interpreted.
#[derive(Default)]
struct Parts {
    numbers: [Number; 3],
    count: usize,
    named_month: Option<i8>,
    is_quarter: bool,
}

impl Parts {
    /// Up to three numbers between dashes, slashes or points, as most dates are.
    fn of_digits(text: &str) -> Option<Self> {
        let mut parts = Self { count: 1, ..Self::default() };
        for byte in text.bytes() {
            let number = &mut parts.numbers[parts.count - 1];
            if byte.is_ascii_digit() && number.digits < 4 {
                number.value = 10 * number.value + i16::from(byte - b'0');
                number.digits += 1;
            } else if matches!(byte, b'-' | b'/' | b'.') && number.digits > 0 && parts.count < 3 {
                parts.count += 1;
            } else {
                return None;
            }
        }
        (parts.numbers[parts.count - 1].digits > 0).then_some(parts)
    }

    fn of_words(text: &str) -> Option<Self> {
        let is_list = text.contains(',') && !text.contains(char::is_alphabetic);
        if is_list || text.contains(['%', ';', '\t', '|']) {
            return None;
        }
        let mut parts = Self::default();
        for token in tokens(text, false) {
            if is_numeral(token) {
                let value = token.parse().ok().filter(|_| token.len() <= 4)?;
                *parts.numbers.get_mut(parts.count)? = Number { value, digits: token.len() as u8 };
                parts.count += 1;
            } else if let Some(month) = month_of(token) {
                parts.named_month = Some(month);
            } else if token.eq_ignore_ascii_case("q") {
                parts.is_quarter = true;
            } else if !is_filler(token, parts.count) {
                return None;
            }
        }
        Some(parts)
    }

    fn date(&self, text: &str) -> Option<Spelled> {
        let small = |number: Number| i8::try_from(number.value).ok().filter(|_| number.digits < 4);
        let month = |number: Number| small(number).filter(|month| (1..=12).contains(month));
        let year = |number: Number| Some(number.value).filter(|year| !(100..1000).contains(year));
        match (&self.numbers[..self.count], self.named_month) {
            (&[first, second], named_month) => {
                let (long, short) =
                    if first.digits == 4 { (first, second) } else { (second, first) };
                match named_month {
                    Some(month) if !self.is_quarter => {
                        Some(Spelled::Day { year: year(long)?, month, day: small(short)? })
                    }
                    None if long.digits == 4 && self.is_quarter => {
                        let last_month = 3 * month(short).filter(|quarter| *quarter <= 4)?;
                        Some(Spelled::Period { year: year(long)?, last_month, months: 3 })
                    }
                    // 2024.01 may be a number; `compact` takes it where a date is expected.
                    None if long.digits == 4 && !text.contains(['.', ' ']) => {
                        Some(Spelled::month(year(long)?, month(short)?))
                    }
                    _ => None,
                }
            }
            _ if self.is_quarter => None,
            (&[only], Some(month)) => Some(Spelled::month(year(only)?, month)),
            (&[first, second, third], None) if first.digits == 4 => {
                Some(Spelled::Day { year: year(first)?, month: month(second)?, day: small(third)? })
            }
            (&[first, second, third], None) => {
                let (first, second) = (small(first)?, small(second)?);
                let (year, dotted) = (year(third)?, text.contains('.'));
                let fits = third.digits > 1 && first.max(second) <= 31 && first.min(second) <= 12;
                fits.then_some(Spelled::Either { first, second, year, dotted })
            }
            _ => None,
        }
    }
}

/// Whether a word adds nothing to a date, after `numbers` numbers. The M of 2024M01 does not.
fn is_filler(word: &str, numbers: usize) -> bool {
    let word = word.to_lowercase();
    word == "m" && numbers == 1
        || FILLERS.contains(&word.as_str())
        || WEEKDAYS.iter().any(|weekday| is_short_for(&word, weekday))
}
