//! The rules from which a schedule's dates are generated.

use std::ops::Not;

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Frequency, Month, date};

use super::{BusinessDayRule, Calendar, DayCount, Schedule, is_month_end};
use crate::{Error, Result};

/// The most periods that a schedule may have: a thousand years of months.
pub const MAX_PERIODS: usize = 12_000;

/// Where the odd days go when the term is not a whole number of periods.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stub {
    /// Dates are counted back from the end, and the odd days are a short first period.
    #[default]
    ShortFirst,
    /// Dates are counted back from the end, and the odd days lengthen the first period.
    LongFirst,
    /// Dates are counted from the start, and the odd days are a short last period.
    ShortLast,
    /// Dates are counted from the start, and the odd days lengthen the last period.
    LongLast,
}

/// The rules of a [`Schedule`], from [`Schedule::builder`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[must_use]
pub struct ScheduleBuilder {
    start: Date,
    end: Date,
    pub(super) frequency: Option<Frequency>,
    pub(super) day_count: DayCount,
    stub: Stub,
    first_coupon: Option<Date>,
    month_end: bool,
    calendar: Option<(Calendar, BusinessDayRule)>,
    adjust_accrual: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    business_month_end: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    pub(super) equal_coupons: bool,
    #[serde(default, skip_serializing_if = "is_zero")]
    payment_lag: u8,
}

fn is_zero(days: &u8) -> bool {
    *days == 0
}

impl ScheduleBuilder {
    pub(crate) fn new(
        start: Date,
        end: Date,
        frequency: Option<Frequency>,
        day_count: DayCount,
    ) -> Self {
        Self {
            start,
            end,
            frequency,
            day_count,
            stub: Stub::default(),
            first_coupon: None,
            month_end: false,
            calendar: None,
            adjust_accrual: false,
            business_month_end: false,
            equal_coupons: false,
            payment_lag: 0,
        }
    }

    /// Says where the odd days go.
    pub fn stub(self, stub: Stub) -> Self {
        Self { stub, ..self }
    }

    /// Ends the first period on this date. With a first stub it must be one of the regular dates
    /// counted back from the end; with a last stub the regular dates are counted from it.
    pub fn first_coupon(self, date: Date) -> Self {
        Self { first_coupon: Some(date), ..self }
    }

    /// If the date that is counted from is the last of its month, so are all regular dates. This is
    /// the rule of bonds; swaps have [`Self::business_month_end`].
    pub fn month_end(self) -> Self {
        Self { month_end: true, ..self }
    }

    /// If no business day of its month follows the date that is counted from, the regular dates are
    /// month ends, which modified following makes last business days. This is the rule of swaps. It
    /// takes the place of [`Self::month_end`], and needs the calendar of [`Self::adjust_dates`]
    /// or [`Self::adjust_payments`]. Dates that are counted back to a start on the same day of the
    /// month keep that day, unless the start is such a month end too.
    ///
    /// ```
    /// use tenorline_instruments::curves::{Frequency, date};
    /// use tenorline_instruments::{BusinessDayRule, Calendar, DayCount, Schedule, Stub};
    ///
    /// // The next day is Good Friday.
    /// let schedule = Schedule::builder(date(2024, 3, 28), date(2025, 3, 31), Frequency::Semiannual, DayCount::Act360)
    ///     .stub(Stub::ShortLast)
    ///     .business_month_end()
    ///     .adjust_dates(Calendar::target(), BusinessDayRule::ModifiedFollowing)
    ///     .build()?;
    /// assert_eq!(schedule.payment_dates(), [date(2024, 9, 30), date(2025, 3, 31)]);
    /// # Ok::<(), tenorline_instruments::Error>(())
    /// ```
    pub fn business_month_end(self) -> Self {
        Self { business_month_end: true, ..self }
    }

    /// Makes every regular period pay the yearly rate over the frequency, whatever its days, as US
    /// bonds and mortgages on 30/360 do. The day count still measures stubs and accrued interest,
    /// which stops at the full coupon.
    ///
    /// Without this a period pays by its day count, so 31 August to 28 February is 178 days of 30/360.
    pub fn equal_coupons(self) -> Self {
        Self { equal_coupons: true, ..self }
    }

    /// Moves every date to a business day, for accrual and payment alike, as swaps do.
    pub fn adjust_dates(self, calendar: Calendar, rule: BusinessDayRule) -> Self {
        Self { calendar: Some((calendar, rule)), adjust_accrual: true, ..self }
    }

    /// Moves only the payments to business days, as bonds do.
    pub fn adjust_payments(self, calendar: Calendar, rule: BusinessDayRule) -> Self {
        Self { calendar: Some((calendar, rule)), adjust_accrual: false, ..self }
    }

    /// Pays each period this many business days after its end, as overnight swaps do. It needs the
    /// calendar of [`Self::adjust_dates`] or [`Self::adjust_payments`].
    pub fn payment_lag(self, business_days: u8) -> Self {
        Self { payment_lag: business_days, ..self }
    }

    /// Generates the dates.
    ///
    /// # Errors
    /// If the end is not after the start, the first coupon does not fit, there are more than
    /// [`MAX_PERIODS`] periods, a single period is to be counted by Act/Act ICMA, or
    /// [`Self::business_month_end`] or [`Self::payment_lag`] has no calendar.
    pub fn build(self) -> Result<Schedule> {
        if self.end <= self.start {
            return Err(Error::invalid(
                "the end of the schedule",
                self.end,
                format!("after its start, {}", self.start),
            ));
        }
        let mut regular = match self.frequency {
            Some(frequency) => self.regular_dates(frequency)?,
            None => self.day_count.year_fraction(self.start, self.end).map(|_| Vec::new())?,
        };
        let mut dates = self.unadjusted_dates(&regular)?;
        if self.adjust_accrual {
            self.adjust(&mut dates)?;
            self.adjust(&mut regular)?;
        }
        // A stub of a day or two can vanish over a weekend.
        dates.dedup();
        if dates.len() < 2 || !dates.is_sorted() {
            return Err(Error::invalid(
                "the schedule",
                "without a period once its dates are adjusted",
                "longer",
            ));
        }
        let payments = self.payment_dates(&dates[1..])?;
        Ok(Schedule::from_parts(self, dates, payments, regular))
    }

    fn adjust(&self, dates: &mut [Date]) -> Result<()> {
        if let Some((calendar, rule)) = &self.calendar {
            for date in dates {
                *date = calendar.adjust(*date, *rule)?;
            }
        }
        Ok(())
    }

    /// When the periods with these `ends` are paid.
    fn payment_dates(&self, ends: &[Date]) -> Result<Vec<Date>> {
        let mut payments = ends.to_vec();
        if self.payment_lag > 0 {
            let calendar = self.calendar("a payment lag")?;
            for date in &mut payments {
                *date = calendar.add_business_days(*date, self.payment_lag.into())?;
            }
        } else if !self.adjust_accrual {
            self.adjust(&mut payments)?;
        }
        Ok(payments)
    }

    fn calendar(&self, purpose: &str) -> Result<&Calendar> {
        self.calendar.as_ref().map(|(calendar, _)| calendar).ok_or_else(|| {
            let requirement = format!("given to `adjust_dates` or `adjust_payments` for {purpose}");
            Error::invalid("the calendar", "missing", requirement)
        })
    }

    /// The start, the `regular` dates that the stubs leave, and the end.
    fn unadjusted_dates(&self, regular: &[Date]) -> Result<Vec<Date>> {
        let mut dates: Vec<Date> =
            regular.iter().copied().filter(|&date| date > self.start && date < self.end).collect();
        if let Some(first) = self.first_coupon {
            if first != self.end && !dates.contains(&first) {
                return Err(Error::invalid(
                    "the first coupon",
                    first,
                    "one of the regular dates, after the start",
                ));
            }
            dates.retain(|&date| date >= first);
        } else if self.stub == Stub::LongFirst
            && !regular.contains(&self.start)
            && !dates.is_empty()
        {
            dates.remove(0);
        }
        if self.stub == Stub::LongLast
            && !regular.contains(&self.end)
            && dates.last() != self.first_coupon.as_ref()
        {
            dates.pop();
        }
        dates.insert(0, self.start);
        dates.push(self.end);
        Ok(dates)
    }

    /// The regular coupon dates, from the last one not after the start to the first not before the end.
    fn regular_dates(&self, frequency: Frequency) -> Result<Vec<Date>> {
        let backwards = matches!(self.stub, Stub::ShortFirst | Stub::LongFirst);
        let anchor = if backwards { self.end } else { self.first_coupon.unwrap_or(self.start) };
        let months = 12 / frequency.per_year() as i32;
        let roll = self.roll(anchor)?;
        let step = |count: i32| self.regular_date(Month::of(anchor).plus(count * months), roll);
        let [low, high] = [self.start, self.end]
            .map(|edge| Month::of(edge).since(Month::of(anchor)).div_euclid(months));
        let low = if step(low)? > self.start { low - 1 } else { low };
        let high = if step(high)? < self.end { high + 1 } else { high };
        if (high - low) as usize > MAX_PERIODS {
            return Err(Error::invalid(
                "the number of periods",
                high - low,
                format!("at most {MAX_PERIODS}"),
            ));
        }
        let mut dates = Vec::with_capacity((high - low + 1) as usize);
        for count in low..=high {
            dates.push(step(count)?);
        }
        Ok(dates)
    }

    /// Where in their months the dates fall that are counted from `anchor`.
    fn roll(&self, anchor: Date) -> Result<Roll<'_>> {
        if self.business_month_end {
            let calendar = self.calendar("a business month end")?;
            let ends_its_month =
                |day: Date| Ok::<_, Error>(day >= calendar.last_business_day(Month::of(day))?);
            // Two years from the 29th can end on a last business day by accident.
            let is_accident = self.start.day() == anchor.day() && !ends_its_month(self.start)?;
            if ends_its_month(anchor)? && !(is_accident && anchor == self.end) {
                return Ok(Roll::BusinessEnd(calendar));
            }
        }
        Ok(Roll::Day(if self.month_end && is_month_end(anchor) { 31 } else { anchor.day() }))
    }

    #[inline]
    fn regular_date(&self, month: Month, roll: Roll) -> Result<Date> {
        match roll {
            Roll::Day(day) => {
                Ok(date(month.year(), month.month(), day.min(month.first_day().days_in_month())))
            }
            Roll::BusinessEnd(calendar) => {
                // A stated date that no business day of its month follows is that month's end.
                let last = calendar.last_business_day(month)?;
                let mut stated = [self.start, self.end].into_iter().chain(self.first_coupon);
                Ok(stated
                    .find(|&day| Month::of(day) == month && day >= last)
                    .unwrap_or(month.last_day()))
            }
        }
    }
}

/// Where in its month a regular date falls.
#[derive(Clone, Copy)]
enum Roll<'a> {
    /// On this day, or on the last of a shorter month.
    Day(i8),
    /// At its end, which by this calendar begins on its last business day.
    BusinessEnd(&'a Calendar),
}
