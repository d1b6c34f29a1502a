//! The holiday rules of financial centres.

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, date};

use super::days;
use crate::Weekday::{self, Friday, Monday, Thursday, Tuesday};

/// A set of holiday rules that is built in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Centre {
    Target,
    Sofr,
    UsGovernmentSecurities,
    FederalReserve,
    London,
    Zurich,
}

impl Centre {
    pub(super) const ALL: [Self; 6] = [
        Self::Target,
        Self::Sofr,
        Self::UsGovernmentSecurities,
        Self::FederalReserve,
        Self::London,
        Self::Zurich,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Target => "TARGET",
            Self::Sofr => "SOFR",
            Self::UsGovernmentSecurities => "US government securities",
            Self::FederalReserve => "Federal Reserve",
            Self::London => "London",
            Self::Zurich => "Zurich",
        }
    }

    /// Whether `day`, which is a `weekday`, is a holiday.
    #[inline]
    pub(super) fn is_holiday(self, day: Date, weekday: Weekday) -> bool {
        match self {
            Self::Target => is_target_holiday(day),
            Self::Sofr => is_us_bond_holiday(day, weekday) || is_good_friday(day, weekday),
            Self::UsGovernmentSecurities => {
                // The market opens for the jobs report of April's first Friday.
                let has_jobs_report = day.year() >= 1996 && day.month() == 4 && day.day() <= 7;
                is_us_bond_holiday(day, weekday) || is_good_friday(day, weekday) && !has_jobs_report
            }
            Self::FederalReserve => is_us_federal_holiday(day, weekday),
            Self::London => is_london_holiday(day, weekday),
            Self::Zurich => is_zurich_holiday(day),
        }
    }
}

fn is_target_holiday(day: Date) -> bool {
    match (day.month(), day.day()) {
        (1, 1) | (12, 25) => true,
        (12, 31) => matches!(day.year(), 1998 | 1999 | 2001),
        (5, 1) | (12, 26) => day.year() >= 2000,
        (3 | 4, _) => day.year() >= 2000 && matches!(days_after_easter(day), -2 | 1),
        _ => false,
    }
}

/// A holiday on a Sunday moves to Monday, and one on a Saturday is lost.
fn is_us_federal_holiday(day: Date, weekday: Weekday) -> bool {
    match (day.month(), day.day(), weekday) {
        (1, 1, _) | (1, 2, Monday) => true,
        (1, 15..=21, Monday) => day.year() >= 1983,
        (2, 15..=21, Monday) | (5, 25..=31, Monday) => true,
        (6, 19, _) | (6, 20, Monday) => day.year() >= 2022,
        (7, 4, _) | (7, 5, Monday) => true,
        (9, 1..=7, Monday) | (10, 8..=14, Monday) => true,
        (11, 11, _) | (11, 12, Monday) | (11, 22..=28, Thursday) => true,
        (12, 25, _) | (12, 26, Monday) => true,
        _ => false,
    }
}

/// The federal holidays, three of which move from a Saturday to Friday, and the single closings.
fn is_us_bond_holiday(day: Date, weekday: Weekday) -> bool {
    match (day.year(), day.month(), day.day(), weekday) {
        (2022.., 6, 18, Friday) | (_, 7, 3, Friday) | (_, 12, 24, Friday) => true,
        (2004, 6, 11, _) | (2012, 10, 30, _) | (2018, 12, 5, _) => true,
        _ => is_us_federal_holiday(day, weekday),
    }
}

fn is_london_holiday(day: Date, weekday: Weekday) -> bool {
    match (day.year(), day.month(), day.day(), weekday) {
        (_, 1, 1, _) | (_, 1, 2 | 3, Monday) => true,
        (_, 3 | 4, _, Friday | Monday) => {
            matches!(days_after_easter(day), -2 | 1) || day == date(2011, 4, 29)
        }
        (1995 | 2020 | 2023, 5, 8, _) => true,
        (year, 5, 1..=7, Monday) => !matches!(year, 1995 | 2020),
        (year, 5, 25..=31, Monday) => !matches!(year, 2002 | 2012 | 2022),
        (2002, 6, 3 | 4, _) | (2012, 6, 4 | 5, _) | (2022, 6, 2 | 3, _) => true,
        (_, 8, 25..=31, Monday) => true,
        (_, 12, 25 | 26, _) | (_, 12, 27 | 28, Monday | Tuesday) => true,
        (1999, 12, 31, _) | (2022, 9, 19, _) => true,
        _ => false,
    }
}

fn is_zurich_holiday(day: Date) -> bool {
    match (day.month(), day.day()) {
        (1, 1 | 2) | (5, 1) | (8, 1) | (12, 25 | 26) => true,
        // Good Friday, Easter Monday, Ascension and Whit Monday.
        (3..=6, _) => matches!(days_after_easter(day), -2 | 1 | 39 | 50),
        _ => false,
    }
}

fn is_good_friday(day: Date, weekday: Weekday) -> bool {
    weekday == Friday && matches!(day.month(), 3 | 4) && days_after_easter(day) == -2
}

fn days_after_easter(day: Date) -> i32 {
    days(easter_sunday(day.year()), day)
}

/// The Gregorian computus, in the form that Meeus gives.
fn easter_sunday(year: i16) -> Date {
    // The dates repeat after 5,700,000 years, which keeps every remainder positive.
    let cycle = i32::from(year).rem_euclid(5_700_000);
    let (golden, century, rest) = (cycle % 19, cycle / 100, cycle % 100);
    let lunar_correction = (century - (century + 8) / 25 + 1) / 3;
    let full_moon = (19 * golden + century - century / 4 - lunar_correction + 15) % 30;
    let to_sunday = (32 + 2 * (century % 4) + 2 * (rest / 4) - full_moon - rest % 4) % 7;
    let offset =
        full_moon + to_sunday - 7 * ((golden + 11 * full_moon + 22 * to_sunday) / 451) + 114;
    date(year, (offset / 31) as i8, (offset % 31 + 1) as i8)
}
