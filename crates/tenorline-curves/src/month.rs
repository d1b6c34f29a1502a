use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Date, Error, Result};

/// A calendar month, written `YYYY-MM`.
///
/// ```
/// use tenorline_curves::Month;
///
/// let start: Month = "2009-05".parse()?;
/// assert_eq!(start.plus(-5).to_string(), "2008-12");
/// assert_eq!(Month::new(2010, 5)?.since(start), 12);
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Month {
    /// Months since January of the year 0.
    index: i32,
}

impl Month {
    /// The `month` (1 to 12) of `year`.
    ///
    /// # Errors
    /// If there is no such month in the years -9999 to 9999.
    pub fn new(year: i16, month: i8) -> Result<Self> {
        let first = Date::new(year, month, 1);
        first.map(Self::of).map_err(|_| {
            Error::invalid("the month", format!("{year}-{month:02}"), "a calendar month")
        })
    }

    /// The month that `date` is in.
    #[inline]
    pub fn of(date: Date) -> Self {
        Self { index: i32::from(date.year()) * 12 + i32::from(date.month()) - 1 }
    }

    /// The year.
    #[inline]
    pub fn year(self) -> i16 {
        self.index.div_euclid(12) as i16
    }

    /// The number within the year, 1 to 12.
    #[inline]
    pub fn month(self) -> i8 {
        self.index.rem_euclid(12) as i8 + 1
    }

    /// The month that is `months` later, or earlier if negative. It stops at the ends of the calendar.
    #[inline]
    pub fn plus(self, months: i32) -> Self {
        Self {
            index: self
                .index
                .saturating_add(months)
                .clamp(Self::of(Date::MIN).index, Self::of(Date::MAX).index),
        }
    }

    /// How many months this is after `earlier`.
    #[inline]
    pub fn since(self, earlier: Self) -> i32 {
        self.index - earlier.index
    }

    /// Its first day.
    #[inline]
    pub fn first_day(self) -> Date {
        crate::date(self.year(), self.month(), 1)
    }

    /// Its last day.
    pub fn last_day(self) -> Date {
        self.first_day().last_of_month()
    }
}

impl fmt::Display for Month {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{:04}-{:02}", self.year(), self.month()))
    }
}

impl fmt::Debug for Month {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Month {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.rsplit_once('-').filter(|(year, _)| year.len() >= 4);
        match parts.and_then(|(year, month)| year.parse().ok().zip(month.parse().ok())) {
            Some((year, month)) => Self::new(year, month),
            None => Err(Error::invalid("the month", format!("{text:?}"), "written YYYY-MM")),
        }
    }
}

impl TryFrom<String> for Month {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Month> for String {
    fn from(month: Month) -> Self {
        month.to_string()
    }
}
