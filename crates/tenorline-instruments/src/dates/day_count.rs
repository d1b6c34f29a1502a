use serde::{Deserialize, Serialize};
use tenorline_curves::Date;

use super::{days, is_month_end};
use crate::{Error, Result};

/// How the time between two dates is counted.
///
/// ```
/// use tenorline_instruments::{DayCount, curves::date};
///
/// let (start, end) = (date(2007, 2, 28), date(2007, 3, 31));
/// assert_eq!(DayCount::Thirty360Us.days(start, end), 30);
/// assert_eq!(DayCount::Thirty360BondBasis.days(start, end), 33);
/// assert_eq!(DayCount::Act360.year_fraction(start, end)?, 31.0 / 360.0);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DayCount {
    /// Actual days over 360.
    #[serde(rename = "act/360")]
    Act360,
    /// Actual days over 365, in leap years too.
    #[serde(rename = "act/365f")]
    Act365F,
    /// The days in each calendar year over the length of that year.
    #[serde(rename = "act/act-isda")]
    ActActIsda,
    /// The days in each coupon period over the length of that period and the periods in a year.
    /// It needs a [`Schedule`](crate::Schedule).
    #[serde(rename = "act/act-icma")]
    ActActIcma,
    /// 30/360 US: as the bond basis, but a start on the last of February counts as the 30th, and
    /// then so does an end on the last of February.
    #[serde(rename = "30/360-us")]
    Thirty360Us,
    /// 30/360 bond basis: a start on the 31st counts as the 30th, and so does an end on the 31st
    /// if the start counts as the 30th.
    #[serde(rename = "30/360-bond-basis")]
    Thirty360BondBasis,
    /// 30E/360, the Eurobond basis: every 31st counts as the 30th.
    #[serde(rename = "30e/360")]
    Thirty360E,
    /// 30E/360 ISDA, the German method: every month end counts as the 30th, except a schedule's
    /// maturity in February.
    #[serde(rename = "30e/360-isda")]
    Thirty360EIsda,
}

impl DayCount {
    /// The days from `start` to `end` as this convention counts them; negative if `end` is earlier.
    pub fn days(self, start: Date, end: Date) -> i32 {
        self.days_until(start, end, false)
    }

    /// The years from `start` to `end`; negative if `end` is earlier.
    ///
    /// # Errors
    /// For [`Self::ActActIcma`], which needs [`Schedule::year_fraction`](crate::Schedule::year_fraction).
    pub fn year_fraction(self, start: Date, end: Date) -> Result<f64> {
        self.fraction(start, end, false).ok_or_else(|| {
            Error::invalid(
                "the day count",
                "Act/Act ICMA",
                "used through a schedule with regular coupons",
            )
        })
    }

    pub(super) fn fraction(self, start: Date, end: Date, at_maturity: bool) -> Option<f64> {
        let into_year =
            |date: Date| f64::from(date.day_of_year() - 1) / f64::from(date.days_in_year());
        match self {
            Self::ActActIcma => None,
            Self::ActActIsda => {
                Some(f64::from(end.year() - start.year()) + (into_year(end) - into_year(start)))
            }
            Self::Act365F => Some(f64::from(days(start, end)) / 365.0),
            _ => Some(f64::from(self.days_until(start, end, at_maturity)) / 360.0),
        }
    }

    fn days_until(self, start: Date, end: Date, at_maturity: bool) -> i32 {
        if end <= start {
            return if end == start { 0 } else { -self.days(end, start) };
        }
        let ends_february = |date: Date| date.month() == 2 && is_month_end(date);
        let (first, last) = (start.day().min(30), end.day());
        let (first, last) = match self {
            Self::Act360 | Self::Act365F | Self::ActActIsda | Self::ActActIcma => {
                return days(start, end);
            }
            Self::Thirty360Us if ends_february(start) => {
                (30, if ends_february(end) { 30 } else { last.min(30) })
            }
            Self::Thirty360Us | Self::Thirty360BondBasis => {
                (first, if first == 30 { last.min(30) } else { last })
            }
            Self::Thirty360E => (first, last.min(30)),
            Self::Thirty360EIsda => (
                if ends_february(start) { 30 } else { first },
                if ends_february(end) && !at_maturity { 30 } else { last.min(30) },
            ),
        };
        360 * i32::from(end.year() - start.year())
            + 30 * i32::from(end.month() - start.month())
            + i32::from(last - first)
    }
}
