//! What an overnight rate's own fixings compound to, and the dates of a term rate's fixing.

use tenorline_curves::{Date, Month};

use super::{IndexConventions, RateIndex, RateObservation, Step, Window};
use crate::dates::days;
use crate::{BusinessDayRule, Error, Result, Tenor};

impl RateIndex {
    /// The yearly rate that an overnight coupon from `start` to `end` pays, from the fixings alone:
    /// `(∏(1 + rᵢ nᵢ / B) − 1) B / Σnᵢ`, where fixing `rᵢ` lasts `nᵢ` days of a year of `B`. It
    /// follows the index's [`RateObservation`]. A first day that is closed earns the fixing before it.
    ///
    /// ```
    /// use tenorline_instruments::{RateIndex, curves::date};
    ///
    /// let (friday, monday, tuesday) = (date(2025, 9, 12), date(2025, 9, 15), date(2025, 9, 16));
    /// let sofr = RateIndex::sofr().with_fixings([(friday, 0.036), (monday, 0.072)])?;
    /// assert!((sofr.growth(friday, tuesday)? - 1.0003 * 1.0002).abs() < 1e-15);
    /// assert!((sofr.compounded_rate(friday, tuesday)? - 0.0450054).abs() < 1e-12);
    /// # Ok::<(), tenorline_instruments::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::MissingIndexFixing`]; or if this is a term rate, or no day is observed.
    pub fn compounded_rate(&self, start: Date, end: Date) -> Result<f64> {
        let window = self.window(self.conventions().observation, start, end)?;
        Ok((self.grown(&window)? - 1.0) / self.observed_years(&window, start, end)?)
    }

    /// What 1 grows to from `start` to `end` when each day earns its own fixing. A publisher's
    /// compounded index is this from its base date, times its base value.
    ///
    /// # Errors
    /// [`Error::MissingIndexFixing`]; or if this is a term rate, or `end` is before `start`.
    pub fn growth(&self, start: Date, end: Date) -> Result<f64> {
        self.grown(&self.window(RateObservation::default(), start, end)?)
    }

    #[inline]
    pub(crate) fn window(
        &self,
        observation: RateObservation,
        start: Date,
        end: Date,
    ) -> Result<Window<'_>> {
        if !self.is_overnight() {
            return Err(Error::invalid("the index", self, "an overnight rate to be compounded"));
        }
        if end < start {
            return Err(Error::invalid(
                "the end",
                end,
                format!("no earlier than the start, {start}"),
            ));
        }
        Window::new(&self.conventions().fixing_calendar, observation, start, end)
    }

    /// The length of the `window` of the period from `start` to `end`, by the index's day count.
    #[inline]
    pub(crate) fn observed_years(&self, window: &Window, start: Date, end: Date) -> Result<f64> {
        match days(window.start, window.end) {
            0 => Err(Error::invalid(
                format!("the period from {start} to {end}"),
                format!("without a day on which {self} is observed"),
                "longer",
            )),
            days => Ok(f64::from(days) / self.conventions().basis()),
        }
    }

    fn grown(&self, window: &Window) -> Result<f64> {
        let (mut day, mut growth) = (window.start, 1.0);
        while day < window.end {
            let Step { fixing, next } = window.step(day)?;
            let rate = self.fixing(fixing).ok_or_else(|| self.missing_fixing(fixing))?;
            growth *= 1.0 + rate * f64::from(days(day, next)) / self.conventions().basis();
            day = next;
        }
        Ok(growth)
    }

    /// The day on which a term rate fixes for a period that begins on `start`.
    #[inline]
    pub(crate) fn fixing_date(&self, start: Date) -> Result<Date> {
        let IndexConventions { fixing_calendar, fixing_lag, .. } = self.conventions();
        match i32::from(*fixing_lag) {
            0 => fixing_calendar.adjust(start, BusinessDayRule::Preceding),
            lag => fixing_calendar.add_business_days(start, -lag),
        }
    }

    /// The day from which the fixing for a period that begins on `start` applies.
    #[inline]
    pub(crate) fn value_date(&self, start: Date) -> Result<Date> {
        let IndexConventions { fixing_calendar, fixing_lag, .. } = self.conventions();
        let rule =
            if *fixing_lag == 0 { BusinessDayRule::Preceding } else { BusinessDayRule::Following };
        fixing_calendar.adjust(start, rule)
    }

    /// The end of a deposit for `tenor` from `start`.
    pub(crate) fn deposit_end(&self, start: Date, tenor: Tenor) -> Result<Date> {
        let IndexConventions { calendar, rule, deposit_month_end, .. } = self.conventions();
        if *deposit_month_end && self.keeps_month_end(start, tenor)? {
            return calendar.last_business_day(Month::of(tenor.after(start)?));
        }
        calendar.advance(start, tenor, *rule)
    }

    /// Whether a month-end rule would act on `tenor` from `start`.
    pub(crate) fn keeps_month_end(&self, start: Date, tenor: Tenor) -> Result<bool> {
        let last = self.conventions().calendar.last_business_day(Month::of(start))?;
        Ok(tenor.whole_months().is_some() && start >= last)
    }
}
