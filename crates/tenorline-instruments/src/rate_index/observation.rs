//! Which fixings an overnight coupon compounds, and for how many days each.

use serde::{Deserialize, Serialize};
use tenorline_curves::Date;

use crate::{BusinessDayRule, Calendar, Result};

/// How an overnight coupon observes its fixings, so that it can be known before it is paid.
///
/// By default each day earns its own rate. All counts are business days of the index.
///
/// ```
/// use tenorline_instruments::{RateObservation, RateIndex};
///
/// let sofr = RateIndex::sofr().with_conventions(|terms| terms.observation = RateObservation::shift(5).with_lockout(3))?;
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[must_use]
pub struct RateObservation {
    lookback: u8,
    /// Whether the days' weights are looked back for too.
    shift: bool,
    lockout: u8,
}

impl RateObservation {
    /// Each day takes the rate of so many days before, and keeps its own length.
    pub fn lookback(business_days: u8) -> Self {
        Self { lookback: business_days, ..Self::default() }
    }

    /// The observation shift: rates and lengths both come from the period moved back so many days.
    /// The compounded rate then accrues over the period itself.
    pub fn shift(business_days: u8) -> Self {
        Self { shift: business_days > 0, ..Self::lookback(business_days) }
    }

    /// The same, with so many last fixings repeating the one before them. This is also called the
    /// rate cut-off.
    pub fn with_lockout(self, business_days: u8) -> Self {
        Self { lockout: business_days, ..self }
    }

    /// The days of its lookback or its shift.
    pub fn lookback_days(self) -> u8 {
        self.lookback
    }

    /// Whether those days are a shift.
    pub fn is_shifted(self) -> bool {
        self.shift
    }

    /// The days of its lockout.
    pub fn lockout_days(self) -> u8 {
        self.lockout
    }
}

/// The days that one coupon compounds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Window<'a> {
    calendar: &'a Calendar,
    pub start: Date,
    pub end: Date,
    /// By how many days the window lies before its period.
    shift: i32,
    /// By how many days each fixing lies before its day in the window.
    lookback: i32,
    /// The fixing that a lockout repeats.
    last_fixing: Option<Date>,
}

/// One fixing of a window, which lasts until the `next` day.
pub(crate) struct Step {
    pub fixing: Date,
    pub next: Date,
}

impl<'a> Window<'a> {
    #[inline]
    pub(crate) fn new(
        calendar: &'a Calendar,
        observation: RateObservation,
        start: Date,
        end: Date,
    ) -> Result<Self> {
        let back = i32::from(observation.lookback);
        let (shift, lookback) = if observation.shift { (back, 0) } else { (0, back) };
        let start = calendar.add_business_days(start, -shift)?;
        let end = calendar.add_business_days(end, -shift)?;
        let last_fixing = match i32::from(observation.lockout) {
            0 => None,
            lockout => Some(calendar.add_business_days(end, -(1 + lockout + lookback))?),
        };
        Ok(Self { calendar, start, end, shift, lookback, last_fixing })
    }

    /// The part of the window that belongs to its period's days before `day`, of which there are some.
    pub(crate) fn until(self, day: Date) -> Result<Self> {
        let mut end = self.calendar.add_business_days(day, -self.shift)?;
        if end <= self.start {
            // A shifted period that begins on a closed day earns its first fixing from then on.
            end = self.step(self.start)?.next;
        }
        Ok(Self { end: end.min(self.end), ..self })
    }

    /// The fixing that `day` earns. A closed day continues the business day before it.
    pub(crate) fn step(&self, day: Date) -> Result<Step> {
        let open = self.calendar.adjust(day, BusinessDayRule::Preceding)?;
        let fixing = self.calendar.add_business_days(open, -self.lookback)?;
        Ok(Step {
            fixing: self.last_fixing.map_or(fixing, |last| fixing.min(last)),
            next: self.calendar.add_business_days(day, 1)?.min(self.end),
        })
    }

    /// The day up to which, from `day` on, every fixing is earned over exactly its own night. Their
    /// forecast growth is then one ratio of discount factors.
    #[inline]
    pub(crate) fn plain_until(&self, day: Date) -> Result<Option<Date>> {
        if self.lookback > 0 || !self.calendar.is_business_day(day) {
            return Ok(None);
        }
        let end = self.calendar.adjust(self.end, BusinessDayRule::Preceding)?;
        let until = self.last_fixing.map_or(end, |last| end.min(last));
        Ok((until > day).then_some(until))
    }

    /// The dates of its first and its last fixing.
    pub(crate) fn fixing_span(&self) -> Result<[Date; 2]> {
        let last_day = self.calendar.add_business_days(self.end, -1)?;
        Ok([self.step(self.start)?.fixing, self.step(last_day)?.fixing])
    }
}
