//! What a mandate owes in one month.

use tenorline_curves::{Compounding, YieldCurve};
use tenorline_instruments::CashFlow;

use crate::allocation::MONTH;
use crate::allocation::mandate::Target;
use crate::allocation::universe::zero_of_duration;
use crate::liability::{Liability, Valued};
use crate::{Error, Result};

/// A liability on one day's market curve.
#[derive(Debug, Clone)]
pub(in crate::allocation) struct Obligation {
    pub(super) liability: Liability,
    pub(super) valued: Valued,
    /// Payments that have its value and risk on the market's curve today.
    pub(super) today: Vec<CashFlow>,
    /// Those that have them in a month.
    pub(super) ahead: Vec<CashFlow>,
}

impl Obligation {
    /// A target duration becomes a zero-coupon bond that is `worth` so much.
    pub(in crate::allocation) fn new(
        target: &Target,
        worth: f64,
        market: &dyn YieldCurve,
    ) -> Result<Self> {
        let liability = match target {
            Target::Liability(liability) => (**liability).clone(),
            Target::Duration(duration) => {
                let time = zero_of_duration(market, *duration)?;
                Liability::new(&CashFlow::new(time, worth / market.checked_discount(time)?))?
            }
        };
        let valued = Valued::new(&liability, market)?;
        valued.nonzero_value()?;
        let (today, ahead) = (valued.equivalent(market, 0.0)?, valued.equivalent(market, MONTH)?);
        Ok(Self { liability, valued, today, ahead })
    }

    /// The value of assets at this `funding_ratio`, or else at 1.
    pub(in crate::allocation) fn funded(&self, funding_ratio: Option<f64>) -> Result<f64> {
        if self.value() < 0.0 {
            let requirement = "above 0 to tell the assets' value; where the premiums are worth more than the benefits, give holdings";
            return Err(Error::invalid(
                "the liability's value",
                format!("{:.2}", self.value()),
                requirement,
            ));
        }
        Ok(funding_ratio.unwrap_or(1.0) * self.value())
    }

    pub(super) fn value(&self) -> f64 {
        self.valued.value
    }

    /// Its gain, with what it pays, when the market goes from the curve `now` to the `next` month's.
    pub(in crate::allocation) fn realised_gain(
        &self,
        now: &dyn YieldCurve,
        next: &dyn YieldCurve,
    ) -> Result<f64> {
        let rate = |curve: &dyn YieldCurve, time| {
            curve.zero_rate(time, Compounding::Continuous).unwrap_or(f64::NAN)
        };
        // A curve that fails makes the change no number, which no discount factor accepts.
        let change = |time: f64| rate(next, time) - rate(now, time);
        Ok(self.valued.value_after(&self.valued.aged(now, MONTH)?, now, &change)? - self.value())
    }
}
