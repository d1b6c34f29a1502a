use std::sync::Arc;

use crate::error::{finite, non_negative};
use crate::{Compounding, Date, Error, Frequency, Result, Shift, Shifted};

/// Half a minute, in years: the span that stands in for an instant.
const INSTANT: f64 = 1e-6;

/// The time value of money. Give a discount factor, and get every rate, shift and pricer.
///
/// ```
/// use tenorline_curves::{Compounding, Frequency, Result, YieldCurve};
///
/// struct Hyperbolic;
///
/// impl YieldCurve for Hyperbolic {
///     fn discount(&self, time: f64) -> Result<f64> {
///         Ok(1.0 / (1.0 + 0.05 * time))
///     }
/// }
///
/// assert!((Hyperbolic.zero_rate(7.0, Compounding::Simple)? - 0.05).abs() < 1e-15);
/// assert!((Hyperbolic.par_rate(1.0, Frequency::Annual)? - 0.05).abs() < 1e-15);
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
pub trait YieldCurve {
    /// The value today of 1 paid in `time` years: positive, finite, and 1 at time 0.
    ///
    /// # Errors
    /// If `time` is negative or not finite, or the curve does not reach it.
    fn discount(&self, time: f64) -> Result<f64>;

    /// [`Self::discount`], refusing a negative time and a factor that is not positive and finite.
    /// Pricers call this, so that a faulty curve gives an error and never a NaN.
    ///
    /// # Errors
    /// As [`Self::discount`], or if the factor is not usable.
    #[inline]
    fn checked_discount(&self, time: f64) -> Result<f64> {
        let discount = self.discount(non_negative("the time", time)?)?;
        if discount > 0.0 && discount.is_finite() {
            Ok(discount)
        } else {
            Err(Error::invalid(
                format!("the discount factor at {time} years"),
                discount,
                "positive and finite",
            ))
        }
    }

    /// The rate earned from today to `time` years. At time 0 it is the limit, the short rate.
    ///
    /// # Errors
    /// As [`Self::checked_discount`].
    fn zero_rate(&self, time: f64, compounding: Compounding) -> Result<f64> {
        let time = non_negative("the time", time)?.max(INSTANT);
        Compounding::Continuous.convert(
            -self.checked_discount(time)?.ln() / time,
            time,
            compounding,
        )
    }

    /// The rate that can be locked in today for lending from `start` to `end` years.
    ///
    /// # Errors
    /// As [`Self::checked_discount`], or if `end` is not after `start`.
    fn forward_rate(&self, start: f64, end: f64, compounding: Compounding) -> Result<f64> {
        let growth = self.checked_discount(start)? / self.checked_discount(end)?;
        if end <= start {
            return Err(Error::invalid(
                "the end of a forward period",
                end,
                format!("after its start, {start}"),
            ));
        }
        Compounding::Continuous.convert(growth.ln() / (end - start), end - start, compounding)
    }

    /// The continuously compounded forward rate for an instant at `time` years. At a kink it is
    /// the rate just before.
    ///
    /// # Errors
    /// As [`Self::checked_discount`].
    fn instantaneous_forward(&self, time: f64) -> Result<f64> {
        let end = non_negative("the time", time)?.max(INSTANT);
        self.forward_rate(end - INSTANT, end, Compounding::Continuous)
    }

    /// The coupon rate at which a bond of `maturity` years is worth its face; also the par swap
    /// rate on this curve. A short first period pays in proportion, so under one period this is
    /// the simple rate.
    ///
    /// # Errors
    /// As [`Self::checked_discount`] and [`Frequency::periods`].
    fn par_rate(&self, maturity: f64, frequency: Frequency) -> Result<f64> {
        let mut annuity = 0.0;
        for (start, end) in frequency.periods(maturity)? {
            annuity += (end - start) * self.checked_discount(end)?;
        }
        finite("the par rate", (1.0 - self.checked_discount(maturity)?) / annuity)
    }

    /// The day of time 0, if the curve knows it. A valuation on another day refuses the curve.
    fn known_date(&self) -> Option<Date> {
        None
    }

    /// A view of this curve with `shift` added to its zero rates in the given `compounding`.
    /// [`Shifted::new`] owns its curve instead.
    fn shifted<S: Shift>(&self, shift: S, compounding: Compounding) -> Shifted<&Self, S>
    where
        Self: Sized,
    {
        Shifted::new(self, shift, compounding)
    }
}

macro_rules! curve_behind_pointer {
    ($($pointer:ty),*) => {$(
        impl<C: YieldCurve + ?Sized> YieldCurve for $pointer {
            #[inline]
            fn discount(&self, time: f64) -> Result<f64> {
                (**self).discount(time)
            }
            fn zero_rate(&self, time: f64, compounding: Compounding) -> Result<f64> {
                (**self).zero_rate(time, compounding)
            }
            fn forward_rate(&self, start: f64, end: f64, compounding: Compounding) -> Result<f64> {
                (**self).forward_rate(start, end, compounding)
            }
            fn instantaneous_forward(&self, time: f64) -> Result<f64> {
                (**self).instantaneous_forward(time)
            }
            fn par_rate(&self, maturity: f64, frequency: Frequency) -> Result<f64> {
                (**self).par_rate(maturity, frequency)
            }
            fn known_date(&self) -> Option<Date> {
                (**self).known_date()
            }
        }
    )*};
}

curve_behind_pointer!(&C, Box<C>, Arc<C>);
