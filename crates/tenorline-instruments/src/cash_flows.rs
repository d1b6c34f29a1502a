use serde::{Deserialize, Serialize};
use tenorline_curves::{Compounding, KeyRates, Rate, Shift, YieldCurve};

use crate::error::finite;
use crate::{Error, Result};

const BASIS_POINT: f64 = 1e-4;

/// An amount at a time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct CashFlow {
    /// Years from today.
    pub time: f64,
    /// What is received; negative if it is paid.
    pub amount: f64,
}

impl CashFlow {
    /// `amount`, received in `time` years.
    pub fn new(time: f64, amount: f64) -> Self {
        Self { time, amount }
    }
}

/// Anything with known payments. Give the payments, and get their value and its risk.
///
/// ```
/// use tenorline_instruments::curves::{Compounding, Rate};
/// use tenorline_instruments::{CashFlow, CashFlows};
///
/// struct Pension { yearly: f64, years: u32 }
///
/// impl CashFlows for Pension {
///     fn cash_flows(&self) -> Vec<CashFlow> {
///         (1..=self.years).map(|year| CashFlow::new(year.into(), -self.yearly)).collect()
///     }
/// }
///
/// let pension = Pension { yearly: 100.0, years: 30 };
/// let curve = Rate::new(0.03, Compounding::Annual)?;
/// assert!((pension.present_value(&curve)? + 1960.04).abs() < 0.01);
/// assert!((pension.duration(&curve)? - 13.31).abs() < 0.01);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
pub trait CashFlows {
    /// The payments from today on, in any order.
    fn cash_flows(&self) -> Vec<CashFlow>;

    /// The payments of `quantity` of this. With -1 an asset becomes a liability.
    ///
    /// ```
    /// use tenorline_instruments::{CashFlow, CashFlows};
    ///
    /// assert_eq!(CashFlow::new(2.0, 100.0).scaled(-1.0), [CashFlow::new(2.0, -100.0)]);
    /// ```
    fn scaled(&self, quantity: f64) -> Vec<CashFlow> {
        self.cash_flows()
            .into_iter()
            .map(|flow| CashFlow::new(flow.time, quantity * flow.amount))
            .collect()
    }

    /// The payments, discounted on `curve`.
    ///
    /// # Errors
    /// If a time is negative or beyond the curve, or an amount is not finite.
    fn present_value(&self, curve: &dyn YieldCurve) -> Result<f64> {
        Ok(self.risk(curve)?.present_value)
    }

    /// The value and its sensitivity to a parallel move in continuous zero rates. Unlike a
    /// duration this is defined for payments that are worth nothing on balance.
    ///
    /// # Errors
    /// As [`Self::present_value`].
    fn risk(&self, curve: &dyn YieldCurve) -> Result<Risk> {
        let mut sums = [0.0; 3];
        for flow in self.cash_flows() {
            let value = discounted(flow, curve)?;
            sums = [
                sums[0] + value,
                sums[1] + value * flow.time,
                sums[2] + value * flow.time * flow.time,
            ];
        }
        finite("the present value", sums.iter().sum())?;
        Ok(Risk { present_value: sums[0], dv01: sums[1] * BASIS_POINT, dollar_convexity: sums[2] })
    }

    /// The Fisher-Weil duration in years: the payments' mean time, weighted by value on `curve`.
    ///
    /// # Errors
    /// As [`Self::present_value`], or if the value is zero.
    fn duration(&self, curve: &dyn YieldCurve) -> Result<f64> {
        let risk = self.risk(curve)?;
        per_value(risk.dv01 / BASIS_POINT, risk.present_value)
    }

    /// The payments' mean squared time, weighted by value on `curve`, in years squared.
    ///
    /// # Errors
    /// As [`Self::duration`].
    fn convexity(&self, curve: &dyn YieldCurve) -> Result<f64> {
        let risk = self.risk(curve)?;
        per_value(risk.dollar_convexity, risk.present_value)
    }

    /// The value and its sensitivity to each key rate, in one pass.
    ///
    /// # Errors
    /// As [`Self::present_value`].
    fn key_rate_risk(&self, curve: &dyn YieldCurve, keys: &KeyRates) -> Result<KeyRateRisk> {
        let mut risk =
            KeyRateRisk { present_value: 0.0, dv01s: vec![0.0; keys.maturities().len()] };
        for flow in self.cash_flows() {
            let value = discounted(flow, curve)?;
            risk.present_value += value;
            for (key, share) in keys.shares(flow.time) {
                risk.dv01s[key] += value * flow.time * share * BASIS_POINT;
            }
        }
        finite("the present value", risk.present_value + risk.dv01s.iter().sum::<f64>())?;
        Ok(risk)
    }

    /// The exact change in value when `shift` is added to the zero rates of `curve` in the given
    /// `compounding`. A loss is negative.
    ///
    /// # Errors
    /// As [`Self::present_value`], on either curve.
    fn value_change(
        &self,
        curve: &dyn YieldCurve,
        shift: &dyn Shift,
        compounding: Compounding,
    ) -> Result<f64> {
        let mut change = 0.0;
        for CashFlow { time, amount } in self.cash_flows() {
            let rate = curve.zero_rate(time, compounding)?;
            let shifted = compounding.discount(rate + shift.change(time, rate), time)?;
            change +=
                finite("an amount", amount)? * (shifted - compounding.discount(rate, time)?);
        }
        finite("the change in value", change)
    }

    /// The one rate, in `compounding`, at which the payments are worth `price`.
    ///
    /// # Errors
    /// If a payment is negative, `price` is not positive, or simple compounding is asked for
    /// payments at several times.
    fn yield_from_price(&self, price: f64, compounding: Compounding) -> Result<f64> {
        let payments: Vec<_> = self
            .cash_flows()
            .iter()
            .filter(|flow| flow.amount != 0.0)
            .map(|flow| (flow.time, flow.amount))
            .collect();
        let continuous = Rate::continuous_yield(&payments, price)?;
        if compounding == Compounding::Simple
            && payments.iter().any(|payment| payment.0 != payments[0].0)
        {
            return Err(Error::invalid(
                "the compounding",
                "simple",
                "periodic or continuous for payments at several times",
            ));
        }
        Ok(Compounding::Continuous.convert(continuous, payments[0].0, compounding)?)
    }

    /// The price, durations and convexity when every payment is discounted at one `rate`.
    ///
    /// # Errors
    /// If the rate gives no discount factor, or the price is zero.
    fn risk_at_yield(&self, rate: f64, compounding: Compounding) -> Result<YieldRisk> {
        let (mut price, mut macaulay, mut modified, mut convexity) = (0.0, 0.0, 0.0, 0.0);
        for CashFlow { time, amount } in self.cash_flows() {
            let value = finite("an amount", amount)? * compounding.discount(rate, time)?;
            let period = if compounding == Compounding::Simple {
                time
            } else {
                compounding.frequency().map_or(0.0, |frequency| frequency.period())
            };
            let growth = 1.0 + rate * period;
            price += value;
            macaulay += value * time;
            modified += value * time / growth;
            convexity += value * time * (time + period) / (growth * growth);
        }
        Ok(YieldRisk {
            price,
            macaulay_duration: per_value(macaulay, price)?,
            modified_duration: per_value(modified, price)?,
            convexity: per_value(convexity, price)?,
        })
    }
}

impl CashFlows for [CashFlow] {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.to_vec()
    }
}

impl<const N: usize> CashFlows for [CashFlow; N] {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.to_vec()
    }
}

impl CashFlows for CashFlow {
    fn cash_flows(&self) -> Vec<CashFlow> {
        vec![*self]
    }
}

/// A list of instruments is a portfolio.
impl<T: CashFlows> CashFlows for Vec<T> {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.iter().flat_map(CashFlows::cash_flows).collect()
    }
}

impl<T: CashFlows + ?Sized> CashFlows for Box<T> {
    fn cash_flows(&self) -> Vec<CashFlow> {
        (**self).cash_flows()
    }
}

impl<T: CashFlows + ?Sized> CashFlows for &T {
    fn cash_flows(&self) -> Vec<CashFlow> {
        (**self).cash_flows()
    }
}

/// A value and its sensitivity to a parallel move in continuous zero rates, in the unit of the amounts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Risk {
    /// The present value.
    pub present_value: f64,
    /// What is lost, to first order, if continuous zero rates rise by one basis point.
    pub dv01: f64,
    /// The second derivative of the value in the rate.
    pub dollar_convexity: f64,
}

/// A value and its sensitivity to each key rate, in the unit of the amounts.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct KeyRateRisk {
    /// The present value.
    pub present_value: f64,
    /// What is lost, to first order, if one continuous key rate rises by one basis point.
    pub dv01s: Vec<f64>,
}

impl KeyRateRisk {
    /// The key-rate durations in years. They add up to [`CashFlows::duration`].
    ///
    /// # Errors
    /// If the value is zero.
    pub fn durations(&self) -> Result<Vec<f64>> {
        self.dv01s.iter().map(|dv01| per_value(dv01 / BASIS_POINT, self.present_value)).collect()
    }
}

/// The textbook measures of a price's sensitivity to its own yield.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct YieldRisk {
    /// The price, with accrued interest.
    pub price: f64,
    /// The payments' mean time in years, weighted by value.
    pub macaulay_duration: f64,
    /// The relative fall in price for a rise in the yield.
    pub modified_duration: f64,
    /// The second derivative of the price in the yield, over the price.
    pub convexity: f64,
}

#[inline]
fn discounted(flow: CashFlow, curve: &dyn YieldCurve) -> Result<f64> {
    Ok(finite("an amount", flow.amount)? * curve.checked_discount(flow.time)?)
}

fn per_value(sensitivity: f64, value: f64) -> Result<f64> {
    // A value that is zero but for rounding would give a duration of millions of years.
    if value.is_finite() && value.abs() > 1e-12 * sensitivity.abs() {
        return Ok(sensitivity / value);
    }
    Err(Error::invalid(
        "the present value",
        value,
        "finite and not zero for a duration or convexity; use the DV01",
    ))
}
