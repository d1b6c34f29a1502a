//! Discount factors at whole days.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use tenorline_curves::{Compounding, Date, InterpolatedCurve, Result, YieldCurve};

use crate::Tenor;

/// Days beyond a century are not remembered.
const MAX_DAYS: usize = 36_600;

/// A curve that remembers its factors at whole days, since a book asks for the same ones again and
/// again. Threads may share it: whichever comes first stores the same number.
pub(crate) struct Daily {
    curve: InterpolatedCurve,
    /// The bits of each day's factor, or 0 if it has not been asked for.
    factors: Vec<AtomicU64>,
}

impl Daily {
    pub(crate) fn new(curve: InterpolatedCurve) -> Self {
        let days = curve.times().last().map_or(0, |&time| day(time)).min(MAX_DAYS);
        Self { curve, factors: (0..=days).map(|_| AtomicU64::new(0)).collect() }
    }

    #[inline]
    fn place(&self, time: f64) -> Option<&AtomicU64> {
        self.factors.get(day(time)).filter(|_| day(time) as f64 / 365.0 == time)
    }
}

impl YieldCurve for Daily {
    fn discount(&self, time: f64) -> Result<f64> {
        self.checked_discount(time)
    }

    #[inline]
    fn checked_discount(&self, time: f64) -> Result<f64> {
        let Some(place) = self.place(time) else { return self.curve.checked_discount(time) };
        match place.load(Relaxed) {
            0 => {
                self.curve.checked_discount(time).inspect(|own| place.store(own.to_bits(), Relaxed))
            }
            bits => Ok(f64::from_bits(bits)),
        }
    }

    fn zero_rate(&self, time: f64, compounding: Compounding) -> Result<f64> {
        self.curve.zero_rate(time, compounding)
    }

    fn instantaneous_forward(&self, time: f64) -> Result<f64> {
        self.curve.instantaneous_forward(time)
    }
}

/// The nearest whole day to a time in Act/365F years.
#[inline]
pub(crate) fn day(time: f64) -> usize {
    (365.0 * time + 0.5) as u32 as usize
}

/// The day at a `time` from `today`.
pub(crate) fn date_at(time: f64, today: Date) -> crate::Result<Date> {
    Tenor::calendar_days(day(time).min(i32::MAX as usize) as u32).after(today)
}

/// The discount factor at `time`. If the curve starts `today`, its error names the day.
#[inline]
pub(crate) fn dated_discount(
    curve: &dyn YieldCurve,
    time: f64,
    today: Option<Date>,
) -> Result<f64> {
    curve.checked_discount(time).map_err(|error| match today.map(|today| date_at(time, today)) {
        Some(Ok(day)) if time >= 0.0 => error.on(day),
        _ => error,
    })
}
