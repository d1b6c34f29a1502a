use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::positive;
use crate::rate::check_maturity;
use crate::{Compounding, Frequency, Rate, Result, YieldCurve, maturity_label};

/// What a quoted rate means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Convention {
    /// The yield of a single payment, in this compounding.
    Zero(Compounding),
    /// The coupon of a bond that is worth its face, or the fixed rate of a swap, paid this often.
    Par(Frequency),
}

impl Convention {
    /// The rate of this kind that `curve` gives for `maturity` years.
    ///
    /// # Errors
    /// If the curve fails at a time that is needed.
    pub fn rate(self, curve: &(impl YieldCurve + ?Sized), maturity: f64) -> Result<f64> {
        match self {
            Self::Zero(compounding) => curve.zero_rate(maturity, compounding),
            Self::Par(frequency) => curve.par_rate(maturity, frequency),
        }
    }
}

impl fmt::Display for Convention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Zero(compounding) => write!(f, "zero rates, {compounding} compounding"),
            Self::Par(frequency) => write!(f, "par rates, {frequency} coupons"),
        }
    }
}

/// One market observation that a curve is bootstrapped from or fitted to.
#[derive(Debug, Clone, PartialEq)]
pub struct Quote {
    maturity: f64,
    rate: f64,
    weight: f64,
    kind: Kind,
}

#[derive(Debug, Clone, PartialEq)]
enum Kind {
    Rate(Convention),
    /// Future payments, scaled to a price of 1.
    Bond(Vec<(f64, f64)>),
}

impl Quote {
    /// A `rate` (a decimal) for `maturity` years.
    ///
    /// # Errors
    /// If the maturity is not positive, or the rate looks like a percentage ([`Rate::check`]).
    pub fn new(maturity: f64, rate: f64, convention: Convention) -> Result<Self> {
        Ok(Self {
            maturity: check_maturity(maturity)?,
            rate: Rate::check("the quoted rate", rate)?,
            weight: 1.0,
            kind: Kind::Rate(convention),
        })
    }

    /// A zero-coupon yield.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn zero(maturity: f64, rate: f64, compounding: Compounding) -> Result<Self> {
        Self::new(maturity, rate, Convention::Zero(compounding))
    }

    /// A deposit that repays `1 + rate × maturity`. For an Act/360 rate on a curve that counts
    /// Act/365, multiply the rate by 365/360.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn deposit(maturity: f64, rate: f64) -> Result<Self> {
        Self::zero(maturity, rate, Compounding::Simple)
    }

    /// A par yield or a swap rate, as [`YieldCurve::par_rate`] defines it.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn par(maturity: f64, rate: f64, frequency: Frequency) -> Result<Self> {
        Self::new(maturity, rate, Convention::Par(frequency))
    }

    /// A bond's `(time, amount)` payments and their dirty price, in the same unit. The quote's
    /// rate is the bond's continuously compounded yield.
    ///
    /// # Errors
    /// As [`Rate::continuous_yield`].
    pub fn bond(payments: &[(f64, f64)], dirty_price: f64) -> Result<Self> {
        let rate = Rate::continuous_yield(payments, dirty_price)?;
        let paid_today: f64 =
            payments.iter().filter(|(time, _)| *time == 0.0).map(|(_, amount)| amount).sum();
        let future = payments.iter().filter(|&&(time, amount)| time > 0.0 && amount > 0.0);
        let scaled: Vec<_> =
            future.map(|&(time, amount)| (time, amount / (dirty_price - paid_today))).collect();
        let maturity = check_maturity(scaled.iter().map(|&(time, _)| time).fold(0.0, f64::max))?;
        Ok(Self { maturity, rate, weight: 1.0, kind: Kind::Bond(scaled) })
    }

    /// The same quote with its squared error counting `weight` times in a fit. The default is 1.
    ///
    /// # Errors
    /// If `weight` is not positive. To ignore a quote, leave it out.
    pub fn with_weight(self, weight: f64) -> Result<Self> {
        Ok(Self { weight: positive("the weight of a quote", weight)?, ..self })
    }

    /// Years to the last payment.
    pub fn maturity(&self) -> f64 {
        self.maturity
    }

    /// The quoted rate, as a decimal.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// Its weight in a fit.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// What the rate means; `None` for a bond price.
    pub fn convention(&self) -> Option<Convention> {
        match self.kind {
            Kind::Rate(convention) => Some(convention),
            Kind::Bond(_) => None,
        }
    }

    /// The rate that would be quoted if `curve` were right.
    ///
    /// # Errors
    /// If the curve fails at one of the payment times.
    pub fn implied_rate(&self, curve: &(impl YieldCurve + ?Sized)) -> Result<f64> {
        match &self.kind {
            Kind::Rate(convention) => convention.rate(curve, self.maturity),
            Kind::Bond(payments) => Rate::continuous_yield(payments, value(payments, curve)?),
        }
    }

    /// The `(time, amount)` payments that this quote says are worth 1.
    pub(crate) fn payments(&self) -> Result<Vec<(f64, f64)>> {
        Ok(match &self.kind {
            Kind::Rate(Convention::Zero(compounding)) => {
                vec![(self.maturity, 1.0 / compounding.discount(self.rate, self.maturity)?)]
            }
            Kind::Rate(Convention::Par(frequency)) => {
                let face = |end: f64| if end == self.maturity { 1.0 } else { 0.0 };
                frequency
                    .periods(self.maturity)?
                    .map(|(start, end)| (end, self.rate * (end - start) + face(end)))
                    .collect()
            }
            Kind::Bond(payments) => payments.clone(),
        })
    }

    /// The compounding in which the rate is the yield of [`Self::payments`].
    pub(crate) fn yield_compounding(&self) -> Compounding {
        match self.kind {
            Kind::Rate(Convention::Zero(compounding)) => compounding,
            Kind::Rate(Convention::Par(frequency)) if self.maturity < frequency.period() => {
                Compounding::Simple
            }
            Kind::Rate(Convention::Par(frequency)) => frequency.into(),
            Kind::Bond(_) => Compounding::Continuous,
        }
    }
}

impl fmt::Display for Quote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            Kind::Rate(Convention::Zero(Compounding::Simple)) => "deposit rate",
            Kind::Rate(Convention::Zero(_)) => "zero rate",
            Kind::Rate(Convention::Par(_)) => "par rate",
            Kind::Bond(_) => "bond yield",
        };
        write!(f, "{} {kind} of {:.4}%", maturity_label(self.maturity), 100.0 * self.rate)
    }
}

pub(crate) fn value(payments: &[(f64, f64)], curve: &(impl YieldCurve + ?Sized)) -> Result<f64> {
    payments.iter().map(|&(time, amount)| Ok(amount * curve.checked_discount(time)?)).sum()
}
