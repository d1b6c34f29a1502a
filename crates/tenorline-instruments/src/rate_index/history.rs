//! An index's past fixings.

use tenorline_curves::Date;

use crate::dates::days;
use crate::{Calendar, Result};

/// Fixings in order of their dates, one for each.
#[derive(Debug, PartialEq)]
pub(super) struct History {
    pub fixings: Vec<(Date, f64)>,
    /// The calendar that the nights were counted by.
    calendar: Calendar,
    /// For each fixing, how long an overnight loan at it lasts.
    nights: Vec<Night>,
}

#[derive(Debug, PartialEq)]
struct Night {
    ends: Date,
    days: f64,
}

/// What some fixings compound to, and the day that they reach.
pub(crate) struct Stretch {
    pub growth: f64,
    pub end: Date,
}

impl History {
    pub(super) fn new(fixings: Vec<(Date, f64)>, calendar: &Calendar) -> Result<Self> {
        let mut nights = Vec::with_capacity(fixings.len());
        for &(day, _) in &fixings {
            let ends = calendar.add_business_days(day, 1)?;
            nights.push(Night { ends, days: f64::from(days(day, ends)) });
        }
        Ok(Self { fixings, calendar: calendar.clone(), nights })
    }

    pub(super) fn empty() -> Self {
        Self { fixings: Vec::new(), calendar: Calendar::weekends(), nights: Vec::new() }
    }

    #[inline]
    pub(super) fn rate(&self, day: Date) -> Option<f64> {
        self.place(day).map(|place| self.fixings[place].1)
    }

    /// Compounds the whole nights from `start`, up to `limit` or to the first that has no fixing. It
    /// takes none if they were counted by another `calendar`.
    #[inline]
    pub(super) fn stretch(
        &self,
        calendar: &Calendar,
        basis: f64,
        start: Date,
        limit: Date,
    ) -> Stretch {
        let mut stretch = Stretch { growth: 1.0, end: start };
        let Some(first) = self.place(start).filter(|_| *calendar == self.calendar) else {
            return stretch;
        };
        for (&(day, rate), night) in self.fixings[first..].iter().zip(&self.nights[first..]) {
            if key(day) != key(stretch.end) || key(night.ends) > key(limit) {
                break;
            }
            stretch.growth *= 1.0 + rate * night.days / basis;
            stretch.end = night.ends;
        }
        stretch
    }

    #[inline]
    fn place(&self, day: Date) -> Option<usize> {
        self.fixings.binary_search_by_key(&key(day), |&(day, _)| key(day)).ok()
    }
}

/// One number compares without the branches that a year, a month and a day need.
#[inline]
fn key(day: Date) -> i32 {
    512 * i32::from(day.year()) + 32 * i32::from(day.month()) + i32::from(day.day())
}
