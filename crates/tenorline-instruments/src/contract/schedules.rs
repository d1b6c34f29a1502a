//! The schedules of running contracts, which many of a book's contracts share.

use std::collections::HashMap;
use std::sync::Arc;

use tenorline_curves::{Date, Frequency, Month, date};

use super::open::{Day, OpenPeriod};
use crate::{DayCount, Result, Schedule};

/// The most periods that are remembered, which keeps them to some tens of megabytes.
const MAX_REMEMBERED: usize = 400_000;

/// What decides the periods that a contract has left.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Cycle {
    pub start: Date,
    pub maturity: Date,
    pub frequency: Option<Frequency>,
    pub day_count: DayCount,
}

/// The periods of a schedule that are paid after today, without any amounts.
#[derive(Debug)]
pub(super) struct Timetable {
    pub periods: Vec<OpenPeriod>,
}

/// A schedule, and what is left of it.
#[derive(Debug, Clone)]
pub(super) struct Known {
    pub schedule: Schedule,
    pub left: Arc<Timetable>,
}

/// The schedules that have been made for one day of valuation.
#[derive(Debug)]
pub struct Schedules {
    pub(super) today: Date,
    made: HashMap<Cycle, Known>,
    periods: usize,
}

impl Schedules {
    /// None yet.
    pub fn new(today: Date) -> Self {
        Self { today, made: HashMap::new(), periods: 0 }
    }

    pub(super) fn get(&mut self, cycle: Cycle) -> Result<Known> {
        if let Some(known) = self.made.get(&cycle) {
            return Ok(known.clone());
        }
        let Cycle { start, maturity, day_count, .. } = cycle;
        let schedule = match cycle.frequency {
            Some(frequency) => Schedule::new(start, maturity, frequency, day_count)?,
            None => Schedule::single(start, maturity, day_count)?,
        };
        let known = Known { left: Arc::new(Timetable::of(&schedule, self.today)), schedule };
        if self.periods > MAX_REMEMBERED {
            *self = Self::new(self.today);
        }
        self.periods += known.left.periods.len() + 4;
        self.made.insert(cycle, known.clone());
        Ok(known)
    }
}

impl Timetable {
    pub(super) fn of(schedule: &Schedule, today: Date) -> Self {
        let (dates, payments) = (schedule.accrual_dates(), schedule.payment_dates());
        let accruals = schedule.period_years();
        let first = payments.partition_point(|&payment| payment <= today);
        let period = |number: usize| OpenPeriod {
            start: Day::of(dates[number], today),
            end: Day::of(dates[number + 1], today),
            payment: Day::of(payments[number], today).actual,
            accrual: accruals[number],
            balance: 0.0,
            principal: 0.0,
            known: 0.0,
        };
        Self { periods: (first..payments.len()).map(period).collect() }
    }
}

/// The dates that lie whole months before a maturity, on its day of the month or a shorter month's last.
#[derive(Debug, Clone, Copy)]
pub(super) struct CountedBack(pub Date);

impl CountedBack {
    /// The date so many `months` before the maturity.
    #[inline]
    pub(super) fn date(self, months: i32) -> Date {
        let month = Month::of(self.0).plus(-months);
        date(month.year(), month.month(), self.0.day().min(month.first_day().days_in_month()))
    }

    /// The months before the maturity of the last date that is not after `day`, among those that
    /// lie a multiple of `step` months from `anchor` months before it.
    #[inline]
    pub(super) fn last_by(self, day: Date, anchor: i32, step: i32) -> i32 {
        let months = Month::of(self.0).since(Month::of(day));
        let in_month_or_later = months - (months - anchor).rem_euclid(step);
        if self.date(in_month_or_later) <= day {
            in_month_or_later
        } else {
            in_month_or_later + step
        }
    }
}

pub(super) fn months_in(frequency: Frequency) -> i32 {
    12 / frequency.per_year() as i32
}
