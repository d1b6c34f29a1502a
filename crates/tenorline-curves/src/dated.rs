use serde::{Deserialize, Serialize};

use crate::{Compounding, Date, Error, Frequency, InterpolatedCurve, Result, YieldCurve};

/// A curve that knows its date. Another date is a time on it by Act/365F.
///
/// It is a [`YieldCurve`] too, whose times count from that date.
///
/// ```
/// use tenorline_curves::{Compounding::Annual, DatedCurve, Rate, date};
///
/// let curve = DatedCurve::new(date(2025, 1, 15), Rate::new(0.04, Annual)?);
/// assert!((curve.discount_on(date(2026, 1, 15))? - 1.0 / 1.04).abs() < 1e-15);
/// assert!(curve.discount_on(date(2025, 1, 14)).is_err());
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DatedCurve<C = InterpolatedCurve> {
    date: Date,
    curve: C,
}

impl<C> DatedCurve<C> {
    /// The `curve` whose time 0 is `date`.
    pub fn new(date: Date, curve: C) -> Self {
        Self { date, curve }
    }

    /// The day on which the discount factor is 1.
    pub fn date(&self) -> Date {
        self.date
    }

    /// The curve without its date.
    pub fn curve(&self) -> &C {
        &self.curve
    }

    /// The years from the curve's date to `day`: actual days over 365.
    ///
    /// # Errors
    /// If `day` is before the curve's date.
    pub fn time_of(&self, day: Date) -> Result<f64> {
        if day < self.date {
            let requirement = format!("no earlier than the curve's date, {}", self.date);
            return Err(Error::invalid("the date", day, requirement));
        }
        Ok((day.duration_since(self.date).as_secs() / 86_400) as f64 / 365.0)
    }
}

impl<C: YieldCurve> DatedCurve<C> {
    /// The value on the curve's date of 1 paid on `day`.
    ///
    /// # Errors
    /// If `day` is before the curve's date, or the curve does not reach it.
    pub fn discount_on(&self, day: Date) -> Result<f64> {
        self.curve.checked_discount(self.time_of(day)?).map_err(|error| error.on(day))
    }

    /// The rate earned from the curve's date to `day`, over Act/365F years.
    ///
    /// # Errors
    /// As [`Self::discount_on`].
    pub fn zero_rate_to(&self, day: Date, compounding: Compounding) -> Result<f64> {
        self.curve.zero_rate(self.time_of(day)?, compounding).map_err(|error| error.on(day))
    }

    /// The rate that can be locked in for lending from `start` to `end`, over Act/365F years.
    ///
    /// # Errors
    /// As [`Self::discount_on`], or if `end` is not after `start`.
    pub fn forward_rate_between(
        &self,
        start: Date,
        end: Date,
        compounding: Compounding,
    ) -> Result<f64> {
        let (from, to) = (self.time_of(start)?, self.time_of(end)?);
        self.curve.forward_rate(from, to, compounding).map_err(|error| error.on(end))
    }
}

impl<C: YieldCurve> YieldCurve for DatedCurve<C> {
    #[inline]
    fn discount(&self, time: f64) -> Result<f64> {
        self.curve.discount(time)
    }

    fn zero_rate(&self, time: f64, compounding: Compounding) -> Result<f64> {
        self.curve.zero_rate(time, compounding)
    }

    fn forward_rate(&self, start: f64, end: f64, compounding: Compounding) -> Result<f64> {
        self.curve.forward_rate(start, end, compounding)
    }

    fn instantaneous_forward(&self, time: f64) -> Result<f64> {
        self.curve.instantaneous_forward(time)
    }

    fn par_rate(&self, maturity: f64, frequency: Frequency) -> Result<f64> {
        self.curve.par_rate(maturity, frequency)
    }

    fn known_date(&self) -> Option<Date> {
        Some(self.date)
    }
}
