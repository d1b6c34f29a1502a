use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Month, date};

use crate::{Error, Result, Weekday};

/// What happens to a date that is not a business day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BusinessDayRule {
    /// It stays.
    Unadjusted,
    /// It moves to the next business day.
    Following,
    /// It moves to the next business day, or to the previous one if that would change the month.
    ModifiedFollowing,
    /// It moves to the previous business day.
    Preceding,
    /// It moves to the previous business day, or to the next one if that would change the month.
    ModifiedPreceding,
}

/// Which days are business days.
///
/// ```
/// use tenorline_instruments::{BusinessDayRule, Calendar, curves::date};
///
/// let frankfurt = Calendar::target().with_holidays([date(2025, 10, 3)]);
/// let good_friday = date(2025, 4, 18);
/// assert_eq!(frankfurt.adjust(good_friday, BusinessDayRule::Following)?, date(2025, 4, 22));
/// assert_eq!(frankfurt.add_business_days(date(2025, 10, 2), 1)?, date(2025, 10, 6));
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Calendar {
    /// Days of the week, with Monday as 1.
    weekend: BTreeSet<i8>,
    target: bool,
    holidays: BTreeSet<Date>,
}

impl Calendar {
    /// Closed on Saturdays and Sundays.
    pub fn weekends() -> Self {
        Self { weekend: [6, 7].into(), target: false, holidays: BTreeSet::new() }
    }

    /// The euro's settlement calendar. It is closed at weekends and on 1 January and 25 December;
    /// from 2000 also on Good Friday, Easter Monday, 1 May and 26 December; and on 31 December of
    /// 1998, 1999 and 2001.
    pub fn target() -> Self {
        Self { target: true, ..Self::weekends() }
    }

    /// The same calendar, closed on these days too.
    pub fn with_holidays(mut self, holidays: impl IntoIterator<Item = Date>) -> Self {
        self.holidays.extend(holidays);
        self
    }

    /// The same calendar with another weekend, which may be empty.
    ///
    /// # Errors
    /// If the weekend is the whole week.
    pub fn with_weekend(self, weekend: &[Weekday]) -> Result<Self> {
        let weekend: BTreeSet<i8> = weekend.iter().map(|day| day.to_monday_one_offset()).collect();
        if weekend.len() == 7 {
            Err(Error::invalid("the weekend", "the whole week", "shorter"))
        } else {
            Ok(Self { weekend, ..self })
        }
    }

    /// Whether business is done on `day`.
    pub fn is_business_day(&self, day: Date) -> bool {
        !(self.weekend.contains(&day.weekday().to_monday_one_offset())
            || self.holidays.contains(&day)
            || self.target && is_target_holiday(day))
    }

    /// `day`, moved by `rule` if it is not a business day.
    ///
    /// # Errors
    /// If that leaves the years -9999 to 9999.
    pub fn adjust(&self, day: Date, rule: BusinessDayRule) -> Result<Date> {
        let (direction, keep_month) = match rule {
            _ if self.is_business_day(day) => return Ok(day),
            BusinessDayRule::Unadjusted => return Ok(day),
            BusinessDayRule::Following => (1, false),
            BusinessDayRule::ModifiedFollowing => (1, true),
            BusinessDayRule::Preceding => (-1, false),
            BusinessDayRule::ModifiedPreceding => (-1, true),
        };
        let moved = self.add_business_days(day, direction)?;
        if keep_month && moved.month() != day.month() {
            self.add_business_days(day, -direction)
        } else {
            Ok(moved)
        }
    }

    /// The business day that is `count` of them after `day`, or before it if `count` is negative.
    ///
    /// # Errors
    /// If that leaves the years -9999 to 9999.
    pub fn add_business_days(&self, day: Date, count: i32) -> Result<Date> {
        let (mut reached, mut left) = (day, count.unsigned_abs());
        while left > 0 {
            let next = if count > 0 { reached.tomorrow() } else { reached.yesterday() };
            reached = next.map_err(|_| {
                Error::invalid(
                    format!("the number of business days from {day}"),
                    count,
                    "within the calendar",
                )
            })?;
            left -= u32::from(self.is_business_day(reached));
        }
        Ok(reached)
    }

    pub(super) fn last_business_day(&self, month: Month) -> Result<Date> {
        self.adjust(month.last_day(), BusinessDayRule::Preceding)
    }
}

fn is_target_holiday(day: Date) -> bool {
    match (day.month(), day.day()) {
        (1, 1) | (12, 25) => true,
        (12, 31) => matches!(day.year(), 1998 | 1999 | 2001),
        (5, 1) | (12, 26) => day.year() >= 2000,
        (3 | 4, _) => {
            day.year() >= 2000 && matches!(super::days(easter_sunday(day.year()), day), -2 | 1)
        }
        _ => false,
    }
}

/// The Gregorian computus, in the form that Meeus gives.
fn easter_sunday(year: i16) -> Date {
    let (golden, century, rest) = (year % 19, year / 100, year % 100);
    let lunar_correction = (century - (century + 8) / 25 + 1) / 3;
    let full_moon = (19 * golden + century - century / 4 - lunar_correction + 15) % 30;
    let to_sunday = (32 + 2 * (century % 4) + 2 * (rest / 4) - full_moon - rest % 4) % 7;
    let offset =
        full_moon + to_sunday - 7 * ((golden + 11 * full_moon + 22 * to_sunday) / 451) + 114;
    date(year, (offset / 31) as i8, (offset % 31 + 1) as i8)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    weekend: Vec<i8>,
    target: bool,
    holidays: BTreeSet<Date>,
}

impl TryFrom<Stored> for Calendar {
    type Error = Error;

    fn try_from(Stored { weekend, target, holidays }: Stored) -> Result<Self> {
        let weekday = |&day: &i8| {
            Weekday::from_monday_one_offset(day)
                .map_err(|_| Error::invalid("a day of the week", day, "from 1 to 7"))
        };
        Self { target, holidays, ..Self::weekends() }
            .with_weekend(&weekend.iter().map(weekday).collect::<Result<Vec<_>>>()?)
    }
}
