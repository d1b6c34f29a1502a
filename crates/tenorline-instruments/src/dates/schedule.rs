use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Frequency};

use super::{DayCount, ScheduleBuilder, days};
use crate::timeline::sealed::Sealed;
use crate::{Error, Period, Result, Timeline};

/// Dated interest periods with their day count. It is stored as its rules.
///
/// ```
/// use tenorline_instruments::curves::{Frequency, date};
/// use tenorline_instruments::{BusinessDayRule, Calendar, DayCount, Schedule};
///
/// let schedule = Schedule::builder(date(2023, 5, 31), date(2023, 11, 30), Frequency::Quarterly, DayCount::Act360)
///     .month_end()
///     .adjust_dates(Calendar::target(), BusinessDayRule::ModifiedFollowing)
///     .build()?;
/// assert_eq!(schedule.payment_dates(), [date(2023, 8, 31), date(2023, 11, 30)]);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "ScheduleBuilder", into = "ScheduleBuilder")]
pub struct Schedule {
    /// Shared, since the contracts of a book have the same schedules again and again.
    periods: Arc<Periods>,
}

#[derive(Debug, PartialEq)]
struct Periods {
    rules: ScheduleBuilder,
    dates: Vec<Date>,
    payments: Vec<Date>,
    /// Where regular periods would begin and end, for Act/Act ICMA and equal coupons.
    regular: Vec<Date>,
    accruals: Vec<f64>,
}

impl Schedule {
    /// Unadjusted dates counted back from `end`, with a short first period if one is needed.
    ///
    /// # Errors
    /// As [`ScheduleBuilder::build`].
    pub fn new(start: Date, end: Date, frequency: Frequency, day_count: DayCount) -> Result<Self> {
        Self::builder(start, end, frequency, day_count).build()
    }

    /// One period from `start` to `end`.
    ///
    /// # Errors
    /// As [`ScheduleBuilder::build`].
    pub fn single(start: Date, end: Date, day_count: DayCount) -> Result<Self> {
        ScheduleBuilder::new(start, end, None, day_count).build()
    }

    /// Begins a schedule with stubs, the month-end rule or a calendar.
    pub fn builder(
        start: Date,
        end: Date,
        frequency: Frequency,
        day_count: DayCount,
    ) -> ScheduleBuilder {
        ScheduleBuilder::new(start, end, Some(frequency), day_count)
    }

    pub(super) fn from_parts(
        rules: ScheduleBuilder,
        dates: Vec<Date>,
        payments: Vec<Date>,
        regular: Vec<Date>,
    ) -> Self {
        let mut periods = Periods { rules, dates, payments, regular, accruals: Vec::new() };
        periods.accruals =
            periods.dates.windows(2).map(|pair| periods.accrual(pair[0], pair[1])).collect();
        Self { periods: Arc::new(periods) }
    }

    /// The start, then the end of each period.
    pub fn accrual_dates(&self) -> &[Date] {
        &self.periods.dates
    }

    /// The day on which each period is paid.
    pub fn payment_dates(&self) -> &[Date] {
        &self.periods.payments
    }

    /// The day count.
    pub fn day_count(&self) -> DayCount {
        self.periods.rules.day_count
    }

    /// The years from `start` to `end` by the schedule's day count.
    ///
    /// # Errors
    /// Unless both are within the schedule and in order.
    pub fn year_fraction(&self, start: Date, end: Date) -> Result<f64> {
        let (first, last) =
            (self.periods.dates[0], self.periods.dates[self.periods.dates.len() - 1]);
        if ![first, start, end, last].is_sorted() {
            return Err(Error::invalid(
                "the span",
                format!("{start} to {end}"),
                format!("in order and within {first} to {last}"),
            ));
        }
        Ok(self.periods.fraction(start, end))
    }

    /// Every period's year fraction.
    #[inline]
    pub(crate) fn period_years(&self) -> &[f64] {
        &self.periods.accruals
    }
}

impl Periods {
    /// The length of the period from `begins` to `ends`.
    fn accrual(&self, begins: Date, ends: Date) -> f64 {
        let is_regular = || {
            let next = self.regular.partition_point(|&date| date <= begins);
            self.regular[..next].last() == Some(&begins) && self.regular.get(next) == Some(&ends)
        };
        match self.rules.frequency {
            Some(frequency) if self.rules.equal_coupons && is_regular() => frequency.period(),
            _ => self.fraction(begins, ends),
        }
    }

    /// The part of period `index` that has passed at `now`.
    fn accrued(&self, index: usize, now: Date) -> f64 {
        let (begins, ends) = (self.dates[index], self.dates[index + 1]);
        if now <= begins {
            0.0
        } else if now >= ends {
            self.accruals[index]
        } else {
            // The day count can pass an equal coupon in the period's last days.
            self.fraction(begins, now).min(self.accruals[index])
        }
    }

    fn fraction(&self, start: Date, end: Date) -> f64 {
        self.rules.day_count.fraction(start, end, self.dates.last() == Some(&end)).unwrap_or_else(
            || {
                let from = self.regular.partition_point(|&date| date <= start).saturating_sub(1);
                let touched = self.regular[from..]
                    .windows(2)
                    .take_while(|period| period[0] < end)
                    .filter(|period| period[0] < period[1]);
                let periods = touched.map(|period| {
                    f64::from(days(start.max(period[0]), end.min(period[1])))
                        / f64::from(days(period[0], period[1]))
                });
                periods.sum::<f64>() * self.rules.frequency.map_or(1.0, Frequency::period)
            },
        )
    }
}

impl Sealed<Date> for Schedule {
    fn accruals(&self) -> Vec<f64> {
        self.periods.accruals.clone()
    }

    #[inline]
    fn years_between(from: Date, to: Date) -> f64 {
        f64::from(days(from, to)) / 365.0
    }

    fn start(&self) -> Date {
        self.periods.dates[0]
    }

    fn as_dated(&self) -> Option<&Schedule> {
        Some(self)
    }

    fn as_date(moment: Date) -> Option<Date> {
        Some(moment)
    }
}

impl Timeline for Schedule {
    type Moment = Date;

    fn frequency(&self) -> Option<Frequency> {
        self.periods.rules.frequency
    }

    fn same_moment(a: Date, b: Date) -> bool {
        a == b
    }

    fn periods(&self, now: Date) -> Result<Vec<Period<Date>>> {
        let time = |date: Date| Self::years_between(now, date);
        let period = |i: usize| {
            let (begins, ends) = (self.periods.dates[i], self.periods.dates[i + 1]);
            Period {
                begins,
                start: time(begins),
                end: time(ends),
                payment: time(self.periods.payments[i]),
                accrual: self.periods.accruals[i],
                accrued: self.periods.accrued(i, now),
            }
        };
        Ok((self.periods.payments.partition_point(|&date| date <= now)
            ..self.periods.payments.len())
            .map(period)
            .collect())
    }
}

impl TryFrom<ScheduleBuilder> for Schedule {
    type Error = Error;

    fn try_from(rules: ScheduleBuilder) -> Result<Self> {
        rules.build()
    }
}

impl From<Schedule> for ScheduleBuilder {
    fn from(schedule: Schedule) -> Self {
        schedule.periods.rules.clone()
    }
}
