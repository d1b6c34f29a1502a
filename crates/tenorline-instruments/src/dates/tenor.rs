use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Frequency, Month, date};

use crate::{Error, Result};

/// A length of time as markets quote it: `1D`, `2W`, `18M`, `10Y`.
///
/// ```
/// use tenorline_instruments::{BusinessDayRule, Calendar, Tenor, curves::date};
///
/// let tenor: Tenor = "1Y6M".parse()?;
/// assert_eq!(tenor, Tenor::months(18));
/// assert_eq!(tenor.after(date(2025, 8, 31))?, date(2027, 2, 28));
///
/// let spot = Calendar::target().add_business_days(date(2025, 9, 18), 2)?;
/// let end = Calendar::target().advance(spot, Tenor::years(10), BusinessDayRule::ModifiedFollowing)?;
/// assert_eq!(end, date(2035, 9, 24));
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Tenor {
    count: u32,
    unit: Unit,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Unit {
    Days,
    Weeks,
    Months,
}

impl Tenor {
    /// Days. A [calendar](crate::Calendar::advance) counts them as business days.
    pub const fn days(count: u16) -> Self {
        Self { count: count as u32, unit: Unit::Days }
    }

    /// Weeks of seven days.
    pub const fn weeks(count: u16) -> Self {
        Self { count: count as u32, unit: Unit::Weeks }
    }

    /// Calendar months.
    pub const fn months(count: u16) -> Self {
        Self { count: count as u32, unit: Unit::Months }
    }

    /// Years of twelve months, so that `1Y` equals `12M`.
    pub const fn years(count: u16) -> Self {
        Self { count: 12 * count as u32, unit: Unit::Months }
    }

    /// Its nominal length in years: months over 12, or days over 365.
    pub fn in_years(self) -> f64 {
        let count = f64::from(self.count);
        match self.unit {
            Unit::Days => count / 365.0,
            Unit::Weeks => 7.0 * count / 365.0,
            Unit::Months => count / 12.0,
        }
    }

    /// The day that is this long after `day`, whether or not business is done then. A day that a
    /// shorter month lacks becomes its last.
    ///
    /// # Errors
    /// If that is after the year 9999.
    pub fn after(self, day: Date) -> Result<Date> {
        self.moved(day, 1)
    }

    /// The day that is this long before `day`, as for [`Self::after`].
    ///
    /// # Errors
    /// If that is before the year -9999.
    pub fn before(self, day: Date) -> Result<Date> {
        self.moved(day, -1)
    }

    /// More days than [`Self::days`] takes.
    pub(crate) fn calendar_days(count: u32) -> Self {
        Self { count, unit: Unit::Days }
    }

    /// Its months, if it counts in months or years.
    pub(crate) fn whole_months(self) -> Option<u32> {
        (self.unit == Unit::Months).then_some(self.count)
    }

    /// Its days, if it counts in days.
    pub(crate) fn whole_days(self) -> Option<i32> {
        (self.unit == Unit::Days).then_some(self.count as i32)
    }

    fn moved(self, day: Date, direction: i32) -> Result<Date> {
        let count = direction * self.count as i32;
        let moved = match self.unit {
            Unit::Days => plus_days(day, count),
            Unit::Weeks => plus_days(day, 7 * count),
            Unit::Months => plus_months(day, count),
        };
        moved.ok_or_else(|| {
            Error::invalid(format!("the tenor from {day}"), self, "within the years -9999 to 9999")
        })
    }
}

fn plus_days(day: Date, count: i32) -> Option<Date> {
    day.checked_add(jiff::SignedDuration::from_hours(24 * i64::from(count))).ok()
}

fn plus_months(day: Date, count: i32) -> Option<Date> {
    let month = Month::of(day).plus(count);
    let last = month.last_day().day();
    (month.since(Month::of(day)) == count)
        .then(|| date(month.year(), month.month(), day.day().min(last)))
}

/// The time between two payments.
impl From<Frequency> for Tenor {
    fn from(frequency: Frequency) -> Self {
        Self { count: 12 / frequency.per_year(), unit: Unit::Months }
    }
}

/// Reads a whole number and `D`, `W`, `M` or `Y` in either case, or years and months as in `1Y6M`.
impl FromStr for Tenor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse(&text.trim().to_ascii_uppercase()).ok_or_else(|| {
            Error::invalid(
                "the tenor",
                format!("\"{text}\""),
                "a whole number and D, W, M or Y, such as 1W, 18M, 10Y or 1Y6M",
            )
        })
    }
}

fn parse(text: &str) -> Option<Tenor> {
    let whole = |digits: &str| {
        let digits = digits.trim();
        digits.parse::<u16>().ok().filter(|_| !digits.starts_with('+'))
    };
    let (rest, unit) = text.split_at_checked(text.len().checked_sub(1)?)?;
    match (unit, rest.split_once('Y')) {
        ("D", None) => whole(rest).map(Tenor::days),
        ("W", None) => whole(rest).map(Tenor::weeks),
        ("M", None) => whole(rest).map(Tenor::months),
        ("Y", None) => whole(rest).map(Tenor::years),
        ("M", Some((years, months))) => {
            whole(years)?.checked_mul(12)?.checked_add(whole(months)?).map(Tenor::months)
        }
        _ => None,
    }
}

impl fmt::Display for Tenor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match (self.unit, self.count) {
            (Unit::Days, days) => format!("{days}D"),
            (Unit::Weeks, weeks) => format!("{weeks}W"),
            (Unit::Months, months) if months > 0 && months % 12 == 0 => format!("{}Y", months / 12),
            (Unit::Months, months) => format!("{months}M"),
        };
        f.pad(&text)
    }
}

impl fmt::Debug for Tenor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl TryFrom<String> for Tenor {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Tenor> for String {
    fn from(tenor: Tenor) -> Self {
        tenor.to_string()
    }
}
