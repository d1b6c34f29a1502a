//! The maturities at which curves are shown.

use std::fmt;

use tenorline::curves::{Date, MAX_YEARS, maturity_label};
use tenorline::instruments::Tenor;

use super::curves::Curves;
use crate::arguments::maturity;
use crate::failure::{Failure, Result};

/// One value of `--at`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum At {
    Tenor(Tenor),
    /// Years that are no whole months.
    Years(f64),
    Day(Date),
}

impl At {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let is_dashed = text.matches('-').count() == 2;
        if let Some(day) = text.trim().parse().ok().filter(|_| is_dashed) {
            return Ok(Self::Day(day));
        }
        let is_in_range = |tenor: Tenor| tenor.in_years() > 0.0 && tenor.in_years() <= MAX_YEARS;
        let at = match text.parse() {
            Ok(tenor) => is_in_range(tenor).then_some(Self::Tenor(tenor)),
            Err(_) => maturity(text).ok().map(Self::of_years),
        };
        at.ok_or_else(|| {
            format!(
                "it must be a tenor such as 3M or 10Y, up to {MAX_YEARS}Y, or a date \
                     written YYYY-MM-DD"
            )
        })
    }

    pub(super) fn of_years(years: f64) -> Self {
        let months = Tenor::months((12.0 * years).round() as u16);
        if months.in_years() == years { Self::Tenor(months) } else { Self::Years(years) }
    }

    /// Its nominal years, or a date's days over 365.
    pub(super) fn years(self, curves: &Curves) -> Result<f64> {
        match self {
            Self::Tenor(tenor) => Ok(tenor.in_years()),
            Self::Years(years) => Ok(years),
            Self::Day(day) if day > curves.date() && curves.time_of(day) <= MAX_YEARS => {
                Ok(curves.time_of(day))
            }
            Self::Day(day) => Err(Failure::usage(format!(
                "--at {day} must be after the curve's date, {}, by at most {MAX_YEARS} years",
                curves.date()
            ))),
        }
    }
}

impl fmt::Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Tenor(tenor) => tenor.fmt(f),
            Self::Years(years) => f.write_str(&maturity_label(years)),
            Self::Day(day) => day.fmt(f),
        }
    }
}

/// The usual tenors below so many `years`.
pub(super) fn usual_below(years: f64) -> Vec<At> {
    let long = [1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50, 75, 100].map(Tenor::years);
    let tenors = [1, 3, 6].map(Tenor::months).into_iter().chain(long);
    tenors.filter(|tenor| tenor.in_years() < years).map(At::Tenor).collect()
}
