//! What an insurer or a pension fund owes, and the curve that values it.
//!
//! A [`Liability`] goes into a [`Mandate`](crate::allocation::Mandate::for_liability) to be hedged,
//! and into [`FutureCurves`](crate::risk::FutureCurves::of_surplus) for its value at risk.
//!
//! ```
//! use tenorline_alm::curves::{Compounding, Rate, SmithWilson};
//! use tenorline_alm::instruments::CashFlow;
//! use tenorline_alm::liability::Liability;
//!
//! let market = Rate::new(0.02, Compounding::Annual)?;
//! let at_market = Liability::new(&CashFlow::new(50.0, 100.0))?;
//! assert!((at_market.value(&market)? - 37.15).abs() < 0.005);
//!
//! // Beyond twenty years Solvency II's rates rise towards 3.3%, whatever the market says.
//! let regulatory = at_market.discounted(SmithWilson::new(0.033).last_liquid_point(20.0));
//! assert!(regulatory.value(&market)? < 30.0);
//! # Ok::<(), tenorline_alm::Error>(())
//! ```

mod discounting;
mod valued;

pub use discounting::Discounting;
use tenorline_curves::{KeyRates, Shift, YieldCurve};
use tenorline_instruments::{CashFlow, CashFlows, KeyRateRisk};
pub(crate) use valued::Valued;

use crate::payments::{merged, money_duration};
use crate::solvency::{ShockTable, Stress};
use crate::{Error, Result};

/// Expected payments that do not depend on rates, with the way they are discounted.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Liability {
    payments: Vec<CashFlow>,
    discounting: Discounting,
    amended_shocks: Option<ShockTable>,
}

impl Liability {
    /// Owes these `payments`, valued on the market's curve. Benefits are positive, and premiums
    /// that are still to come negative.
    ///
    /// # Errors
    /// If a time is negative, an amount is not finite, or nothing is owed after today.
    pub fn new(payments: &(impl CashFlows + ?Sized)) -> Result<Self> {
        let payments = merged(payments.cash_flows())?;
        if !payments.iter().any(|flow| flow.time > 0.0 && flow.amount > 0.0) {
            return Err(Error::invalid(
                "the liability",
                "without a positive amount after today",
                "one that owes something; give what is paid out as positive",
            ));
        }
        Ok(Self { payments, discounting: Discounting::Market, amended_shocks: None })
    }

    /// Values it on another curve than the market's.
    pub fn discounted(self, discounting: impl Into<Discounting>) -> Self {
        Self { discounting: discounting.into(), ..self }
    }

    /// Takes the capital charge under the shocks of 2027, with the sizes in `table`. They need the
    /// discounting of 2027.
    pub fn amended_shocks(self, table: ShockTable) -> Self {
        Self { amended_shocks: Some(table), ..self }
    }

    /// What is owed, in order of time and with one amount for each.
    pub fn payments(&self) -> &[CashFlow] {
        &self.payments
    }

    /// How it is discounted.
    pub fn discounting(&self) -> &Discounting {
        &self.discounting
    }

    /// Its value on a day whose market curve is `market`. A [given curve](Discounting) is that of the
    /// day already, and so the market does not enter. For a move, use [`Self::value_after`].
    ///
    /// # Errors
    /// If its curve cannot be fitted, or does not reach a payment.
    pub fn value(&self, market: &dyn YieldCurve) -> Result<f64> {
        Ok(Valued::new(self, market)?.value)
    }

    /// Its value once `change` is added to the continuous zero rates of today's `market`. Every kind
    /// of curve follows that. A [`FutureCurve`](crate::risk::FutureCurve) is such a change.
    ///
    /// # Errors
    /// As [`Self::value`].
    pub fn value_after(&self, market: &dyn YieldCurve, change: &dyn Shift) -> Result<f64> {
        let valued = Valued::new(self, market)?;
        valued.value_after(&valued.aged(market, 0.0)?, market, change)
    }

    /// Its modified duration in years: the mean, by value, of each payment's time over one plus its
    /// continuous rate. Under an extrapolated curve it is the like sensitivity to the market's rates.
    ///
    /// # Errors
    /// As [`Self::value`], or if that is 0.
    pub fn duration(&self, market: &dyn YieldCurve) -> Result<f64> {
        let valued = Valued::new(self, market)?;
        Ok(money_duration(&valued.equivalent(market, 0.0)?, market)? / valued.nonzero_value()?)
    }

    /// Its value, and the sensitivity of that to each of the market's key rates. An extrapolated
    /// curve is fitted anew, so the risk of long payments gathers at the last liquid maturities.
    ///
    /// # Errors
    /// As [`Self::value`].
    pub fn key_rate_risk(&self, market: &dyn YieldCurve, keys: &KeyRates) -> Result<KeyRateRisk> {
        let valued = Valued::new(self, market)?;
        let mut risk = valued.equivalent(market, 0.0)?.key_rate_risk(market, keys)?;
        risk.present_value = valued.value;
        Ok(risk)
    }

    /// Its curve under the standard formula's shocks, which gives the [charge](Stress::charge).
    /// Under [`Discounting::Market`] the `market` stands in for the risk-free curve.
    ///
    /// # Errors
    /// As [`Self::value`], or if amended shocks lack the discounting of 2027.
    pub fn stress(&self, market: impl YieldCurve + Send + Sync + 'static) -> Result<Stress> {
        self.discounting.basis(&market)?.stress(market, self.amended_shocks.as_ref())
    }
}
