//! The schedules of running contracts, which many of a book's contracts share.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use tenorline_curves::{Date, Frequency, Month, date};

use super::open::{Day, OpenPeriod};
use crate::dates::days;
use crate::{DayCount, Result, Schedule};

/// The most periods that are remembered, which keeps them to some tens of megabytes.
const MAX_REMEMBERED: usize = 400_000;
/// What a schedule takes beside its periods, in periods.
const OVERHEAD: usize = 6;

/// What decides the periods that a contract has left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Cycle {
    pub start: Date,
    pub maturity: Date,
    pub frequency: Option<Frequency>,
    pub day_count: DayCount,
}

/// What cycles have in common if the shorter one's periods are the first of the longer one's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Family {
    /// With the maturity left as the start, unless the day count depends on it.
    cycle: Cycle,
    /// The day of the month on which it pays.
    day: i8,
    /// The first month of the year in which it does, from 0.
    month: i8,
}

impl Hash for Family {
    /// In one word, which is several times faster than field by field.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { cycle, day, month } = *self;
        let small = [cycle.start.month(), cycle.start.day(), day, month].map(|part| part as u8);
        let term = days(cycle.start, cycle.maturity) as u32 ^ (cycle.start.year() as u32) << 16;
        state.write_u64(u64::from(u32::from_le_bytes(small)) << 32 | u64::from(term));
    }
}

impl Cycle {
    fn family(self) -> Family {
        let needs_end = matches!(self.day_count, DayCount::Thirty360EIsda | DayCount::ActActIcma);
        let step = self.frequency.map_or(12, months_in) as i8;
        let maturity =
            if needs_end || self.frequency.is_none() { self.maturity } else { self.start };
        Family {
            cycle: Self { maturity, ..self },
            day: self.maturity.day(),
            month: (self.maturity.month() - 1) % step,
        }
    }

    fn periods(self) -> usize {
        let Some(step) = self.frequency.map(months_in) else { return 1 };
        (CountedBack(self.maturity).last_by(self.start, 0, step) / step) as usize
    }

    fn schedule(self) -> Result<Schedule> {
        match self.frequency {
            Some(frequency) => Schedule::new(self.start, self.maturity, frequency, self.day_count),
            None => Schedule::single(self.start, self.maturity, self.day_count),
        }
    }
}

/// The periods of a schedule that are paid after a day, without any amounts.
#[derive(Debug)]
pub(super) struct Timetable {
    pub schedule: Schedule,
    pub today: Date,
    pub periods: Vec<OpenPeriod>,
}

/// A contract's periods: the first so many of a timetable, all of which are still to be paid.
#[derive(Debug, Clone)]
pub(super) struct OwnPeriods {
    pub timetable: Arc<Timetable>,
    pub count: usize,
}

impl OwnPeriods {
    /// Their year fractions.
    pub(super) fn accruals(&self) -> &[f64] {
        &self.timetable.schedule.period_years()[..self.count]
    }

    /// The first one's start, and the end of each.
    pub(super) fn dates(&self) -> &[Date] {
        &self.timetable.schedule.accrual_dates()[..=self.count]
    }
}

/// The schedules that have been made for one day of valuation: the longest so far of each family.
/// All monthly loans on one day count need only some thirty, which stay in the processor's cache.
#[derive(Debug)]
pub struct Schedules {
    pub(super) today: Date,
    longest: HashMap<Family, Arc<Timetable>>,
    periods: usize,
}

impl Schedules {
    /// None yet.
    pub fn new(today: Date) -> Self {
        Self { today, longest: HashMap::new(), periods: 0 }
    }

    pub(super) fn get(&mut self, cycle: Cycle) -> Result<OwnPeriods> {
        let (family, count) = (cycle.family(), cycle.periods());
        if let Some(known) = self.longest.get(&family).filter(|known| known.periods.len() >= count)
        {
            return Ok(OwnPeriods { timetable: known.clone(), count });
        }
        if self.periods > MAX_REMEMBERED {
            *self = Self::new(self.today);
        }
        let timetable = Arc::new(Timetable::of(cycle.schedule()?, self.today));
        self.periods += count + OVERHEAD;
        self.longest.insert(family, timetable.clone());
        Ok(OwnPeriods { timetable, count })
    }
}

impl Timetable {
    pub(super) fn of(schedule: Schedule, today: Date) -> Self {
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
        let periods = (first..payments.len()).map(period).collect();
        Self { schedule, today, periods }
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
