use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::{finite, non_negative, positive};
use crate::{Error, Result, YieldCurve};

/// The longest maturity that a quote, curve node or schedule may have, in years.
pub const MAX_YEARS: f64 = 1000.0;

/// The largest size of a quoted rate: 100% a year. A larger number is nearly always a percentage.
pub const MAX_RATE: f64 = 1.0;

/// How often a coupon is paid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Frequency {
    /// Once a year.
    Annual,
    /// Twice a year.
    Semiannual,
    /// Four times a year.
    Quarterly,
    /// Twelve times a year.
    Monthly,
}

impl Frequency {
    /// Payments in a year.
    pub fn per_year(self) -> u32 {
        match self {
            Self::Annual => 1,
            Self::Semiannual => 2,
            Self::Quarterly => 4,
            Self::Monthly => 12,
        }
    }

    /// Years between payments.
    pub fn period(self) -> f64 {
        1.0 / f64::from(self.per_year())
    }

    /// The `(start, end)` times of the coupon periods up to `maturity` years, earliest first.
    /// They are counted back from the maturity, so the first may be short.
    ///
    /// # Errors
    /// If `maturity` is not positive or exceeds [`MAX_YEARS`].
    pub fn periods(
        self,
        maturity: f64,
    ) -> Result<impl Iterator<Item = (f64, f64)> + Clone + use<>> {
        check_maturity(maturity)?;
        // A maturity that misses a coupon date by rounding alone gets no sliver of a period.
        let count = ((maturity - 1e-9) / self.period()).ceil().max(1.0) as u32;
        let time = move |back: u32| {
            if back == count { 0.0 } else { maturity - f64::from(back) * self.period() }
        };
        Ok((0..count).rev().map(move |back| (time(back + 1), time(back))))
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Compounding::from(*self).fmt(f)
    }
}

/// How a rate `r` turns into growth over `t` years.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Compounding {
    /// `1 + r t`, as for deposits.
    Simple,
    /// `(1 + r)^t`.
    Annual,
    /// `(1 + r/2)^(2t)`.
    Semiannual,
    /// `(1 + r/4)^(4t)`.
    Quarterly,
    /// `(1 + r/12)^(12t)`.
    Monthly,
    /// `exp(r t)`.
    Continuous,
}

impl From<Frequency> for Compounding {
    fn from(frequency: Frequency) -> Self {
        match frequency {
            Frequency::Annual => Self::Annual,
            Frequency::Semiannual => Self::Semiannual,
            Frequency::Quarterly => Self::Quarterly,
            Frequency::Monthly => Self::Monthly,
        }
    }
}

impl Compounding {
    /// How often interest is added; `None` for simple and continuous compounding.
    pub fn frequency(self) -> Option<Frequency> {
        match self {
            Self::Annual => Some(Frequency::Annual),
            Self::Semiannual => Some(Frequency::Semiannual),
            Self::Quarterly => Some(Frequency::Quarterly),
            Self::Monthly => Some(Frequency::Monthly),
            Self::Simple | Self::Continuous => None,
        }
    }

    /// The years over which interest accrues before it earns interest itself.
    #[inline]
    pub(crate) fn period(self, time: f64) -> f64 {
        match self {
            Self::Simple => time,
            other => other.frequency().map_or(0.0, Frequency::period),
        }
    }

    /// The continuous rate that grows as `rate` does over `time`. Not finite if `rate` loses everything.
    #[inline]
    pub(crate) fn continuous(self, rate: f64, time: f64) -> f64 {
        let period = self.period(time);
        if period == 0.0 { rate } else { (rate * period).ln_1p() / period }
    }

    /// The inverse of [`Self::continuous`].
    #[inline]
    pub(crate) fn restate(self, continuous: f64, time: f64) -> f64 {
        let period = self.period(time);
        if period == 0.0 { continuous } else { (continuous * period).exp_m1() / period }
    }

    /// Restates a `rate` in this compounding as the rate in `target` that grows as much over `time` years.
    ///
    /// ```
    /// # use tenorline_curves::Compounding;
    /// let annual = Compounding::Semiannual.convert(0.06, 1.0, Compounding::Annual)?;
    /// assert!((annual - 0.0609).abs() < 1e-15);
    /// # Ok::<(), tenorline_curves::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `time` is negative, or the rate is not finite or loses more than the principal.
    #[inline]
    pub fn convert(self, rate: f64, time: f64, target: Self) -> Result<f64> {
        let continuous = self.continuous(rate, non_negative("the time", time)?);
        let converted = if self == target { rate } else { target.restate(continuous, time) };
        if continuous.is_finite() && converted.is_finite() {
            Ok(converted)
        } else {
            Err(self.unusable(rate, time))
        }
    }

    /// The value today of 1 paid in `time` years, at `rate` in this compounding.
    ///
    /// # Errors
    /// If `time` is negative, or the rate gives no positive, finite discount factor.
    #[inline]
    pub fn discount(self, rate: f64, time: f64) -> Result<f64> {
        let discount = (-self.continuous(rate, non_negative("the time", time)?) * time).exp();
        if discount > 0.0 && discount.is_finite() {
            Ok(discount)
        } else {
            Err(self.unusable(rate, time))
        }
    }

    #[cold]
    fn unusable(self, rate: f64, time: f64) -> Error {
        Error::invalid(
            format!("the {self} rate for {time} years"),
            rate,
            "one that gives a positive, finite discount factor",
        )
    }
}

impl fmt::Display for Compounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Simple => "simple",
            Self::Annual => "annual",
            Self::Semiannual => "semiannual",
            Self::Quarterly => "quarterly",
            Self::Monthly => "monthly",
            Self::Continuous => "continuous",
        })
    }
}

/// A rate with its compounding. It is also the flat [`YieldCurve`] at that rate.
///
/// ```
/// use tenorline_curves::{Compounding, Rate, YieldCurve};
///
/// let deposit = Rate::new(0.04306, Compounding::Simple)?;
/// assert!((deposit.discount(42.0 / 365.0)? - 0.99506958).abs() < 1e-8);
/// assert!(Rate::new(4.306, Compounding::Simple).is_err()); // a percentage
/// # Ok::<(), tenorline_curves::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredRate")]
pub struct Rate {
    value: f64,
    compounding: Compounding,
}

impl Rate {
    /// A rate of `value` a year, as a decimal.
    ///
    /// # Errors
    /// If the size of `value` is not below [`MAX_RATE`].
    pub fn new(value: f64, compounding: Compounding) -> Result<Self> {
        Ok(Self { value: Self::check("the rate", value)?, compounding })
    }

    /// The rate as a decimal.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Its compounding.
    pub fn compounding(&self) -> Compounding {
        self.compounding
    }

    /// Returns `value` if it can be a rate given as a decimal. `name` is what the error calls it.
    ///
    /// # Errors
    /// If the size of `value` is not below [`MAX_RATE`]; the message suggests that it is a percentage.
    #[inline]
    pub fn check(name: &str, value: f64) -> Result<f64> {
        if value.abs() < MAX_RATE {
            return Ok(value);
        }
        finite(name, value)?;
        Err(Error::invalid(
            name,
            value,
            format!("a decimal between -1 and 1 (if {value} is in percent, divide it by 100)"),
        ))
    }

    /// The continuously compounded yield at which `(time, amount)` payments are worth `price`.
    /// Unlike a quoted rate it may have any size, as the yield of a distressed bond does.
    ///
    /// # Errors
    /// If a time or an amount is negative, nothing is paid after today, or `price` is not above
    /// what is paid today.
    pub fn continuous_yield(payments: &[(f64, f64)], price: f64) -> Result<f64> {
        let mut target = positive("the price", price)?;
        let mut later = Vec::with_capacity(payments.len());
        for &(time, amount) in payments {
            non_negative("the amount of a payment", amount)?;
            if non_negative("the time of a payment", time)? == 0.0 {
                target -= amount;
            } else if amount > 0.0 {
                later.push((time, amount.ln()));
            }
        }
        if later.is_empty() {
            return Err(Error::invalid(
                "the number of future payments",
                0,
                "at least 1 for a yield",
            ));
        }
        let log_target = positive("the price less what is paid today", target)?.ln();
        // The log of the value is convex and falling in the yield, so Newton's method converges
        // from anywhere. Taking out the largest term keeps the sums finite.
        let mut rate = 0.0;
        for _ in 0..100 {
            let largest =
                later.iter().map(|(time, log)| log - rate * time).fold(f64::MIN, f64::max);
            let (value, moment) = later.iter().fold((0.0, 0.0), |(value, moment), (time, log)| {
                let term = (log - rate * time - largest).exp();
                (value + term, moment + term * time)
            });
            let miss = largest + value.ln() - log_target;
            rate += miss * value / moment;
            if miss.abs() < 1e-11 {
                return finite("the yield", rate);
            }
        }
        Err(Error::invalid("the price", price, "one that a finite yield gives"))
    }
}

impl YieldCurve for Rate {
    fn discount(&self, time: f64) -> Result<f64> {
        self.compounding.discount(self.value, time)
    }

    fn zero_rate(&self, time: f64, compounding: Compounding) -> Result<f64> {
        self.compounding.convert(self.value, time, compounding)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredRate {
    value: f64,
    compounding: Compounding,
}

impl TryFrom<StoredRate> for Rate {
    type Error = Error;

    fn try_from(stored: StoredRate) -> Result<Self> {
        Self::new(stored.value, stored.compounding)
    }
}

pub(crate) fn check_maturity(maturity: f64) -> Result<f64> {
    if maturity > 0.0 && maturity <= MAX_YEARS {
        Ok(maturity)
    } else {
        Err(Error::invalid(
            "the maturity",
            maturity,
            format!("above 0 and at most {MAX_YEARS} years"),
        ))
    }
}
