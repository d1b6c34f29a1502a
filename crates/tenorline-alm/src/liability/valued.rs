//! A liability on one day's curve, and its worth when that curve moves.

use tenorline_curves::{Shift, YieldCurve};
use tenorline_instruments::{CashFlow, CashFlows};

use super::Liability;
use super::discounting::Basis;
use crate::payments::{Aged, equivalent};
use crate::{Error, Result};

/// A liability with the curve that its discounting comes to on one day.
#[derive(Debug, Clone)]
pub(crate) struct Valued {
    payments: Vec<CashFlow>,
    basis: Basis,
    pub value: f64,
    /// For an extrapolated curve, the maturities at which it follows the market.
    pub liquid_times: Option<Vec<f64>>,
}

impl Valued {
    pub(crate) fn new(liability: &Liability, market: &dyn YieldCurve) -> Result<Self> {
        let valued = || {
            let basis = liability.discounting.basis(market)?;
            let value = liability.payments.present_value(basis.curve(market))?;
            let liquid_times = basis.liquid_times()?;
            Ok(Self { payments: liability.payments.clone(), basis, value, liquid_times })
        };
        valued().map_err(|error: Error| error.within("the liability's curve"))
    }

    /// Its value, which a duration needs to be other than 0.
    pub(crate) fn nonzero_value(&self) -> Result<f64> {
        if self.value == 0.0 {
            return Err(Error::invalid("the liability's value", 0, "other than 0 for a duration"));
        }
        Ok(self.value)
    }

    /// Its payments as they stand at `horizon`.
    pub(crate) fn aged(&self, market: &dyn YieldCurve, horizon: f64) -> Result<Aged> {
        Aged::new(&[&self.payments], market, horizon)
    }

    /// Its value at the horizon to which it is `aged`, with what was paid by then, if `change` is
    /// added to the market's continuous zero rates.
    pub(crate) fn value_after(
        &self,
        aged: &Aged,
        market: &dyn YieldCurve,
        change: &dyn Shift,
    ) -> Result<f64> {
        Ok(aged.streams[0].value(&self.basis.moved_discounts(market, change, &aged.maturities)?))
    }

    /// Payments that have its value at `horizon` when they are discounted on the market's curve of
    /// that day. For an extrapolated curve this holds to first order in the market's move.
    pub(crate) fn equivalent(
        &self,
        market: &dyn YieldCurve,
        horizon: f64,
    ) -> Result<Vec<CashFlow>> {
        let aged = self.aged(market, horizon)?;
        let at_horizon = match &self.liquid_times {
            Some(times) => {
                equivalent(times, market, |change| self.value_after(&aged, market, change))?
            }
            None => {
                let (own, markets) =
                    (aged.discounts(self.basis.curve(market))?, aged.discounts(market)?);
                let mut flows = vec![CashFlow::new(0.0, aged.streams[0].cash)];
                for &(place, amount) in &aged.streams[0].later {
                    flows.push(CashFlow::new(
                        aged.maturities[place],
                        amount * (own[place] / markets[place]),
                    ));
                }
                flows
            }
        };
        Ok(at_horizon.iter().map(|flow| CashFlow::new(flow.time + horizon, flow.amount)).collect())
    }
}
