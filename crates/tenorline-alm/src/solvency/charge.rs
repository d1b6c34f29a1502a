//! The capital that the shocks call for.

use serde::Serialize;
use tenorline_curves::YieldCurve;
use tenorline_instruments::CashFlows;

use super::{Direction, Stress};
use crate::{Error, Result};

/// The standard formula's charge for interest-rate risk, in the unit of the amounts. It comes
/// before diversification, and before any loss that policyholders or deferred taxes absorb.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Charge {
    /// The change in own funds when rates rise. A loss is negative.
    pub up: f64,
    /// The change when they fall.
    pub down: f64,
    /// The larger of the two losses, as a positive amount; 0 if both shocks bring a gain.
    pub capital: f64,
    /// The shock that gives it.
    pub binding: Option<Direction>,
}

impl Charge {
    fn new(up: f64, down: f64) -> Result<Self> {
        if !(up + down).is_finite() {
            return Err(Error::invalid("the change in own funds", up + down, "a finite number"));
        }
        let (worst, direction) =
            if up < down { (up, Direction::Up) } else { (down, Direction::Down) };
        let binding = (worst < 0.0).then_some(direction);
        Ok(Self { up, down, capital: binding.map_or(0.0, |_| -worst), binding })
    }

    /// The charge over several currencies, each with the value of its unit in the one reported in.
    /// Article 165 sums the currencies' requirements for each direction and takes the larger sum.
    /// A currency that gains requires nothing, so here it offsets no other's loss.
    ///
    /// # Errors
    /// If an exchange rate is not positive and finite.
    pub fn total(currencies: &[(Self, f64)]) -> Result<Self> {
        let (mut up, mut down) = (0.0, 0.0);
        for &(charge, fx) in currencies {
            if !(fx > 0.0 && fx.is_finite()) {
                return Err(Error::invalid("an exchange rate", fx, "positive and finite"));
            }
            up += fx * charge.up.min(0.0);
            down += fx * charge.down.min(0.0);
        }
        Self::new(up, down)
    }
}

impl Stress {
    /// The charge for `assets` that are valued on `market`, and `liabilities` that are valued on
    /// the risk-free curve. What the liabilities pay out is positive.
    ///
    /// # Errors
    /// As [`CashFlows::present_value`].
    pub fn charge(
        &self,
        assets: &(impl CashFlows + ?Sized),
        market: &dyn YieldCurve,
        liabilities: &(impl CashFlows + ?Sized),
    ) -> Result<Charge> {
        self.charge_of(market, |market, risk_free| {
            Ok(assets.present_value(market)? - liabilities.present_value(risk_free)?)
        })
    }

    /// The charge for anything whose payments depend on rates, such as options or surrenders.
    /// `own_funds` values it from a market curve and a risk-free curve, and is called three times.
    ///
    /// # Errors
    /// If `own_funds` fails or gives no finite number.
    pub fn charge_of(
        &self,
        market: &dyn YieldCurve,
        own_funds: impl Fn(&dyn YieldCurve, &dyn YieldCurve) -> Result<f64>,
    ) -> Result<Charge> {
        let today = own_funds(market, self.today())?;
        let change = |direction| {
            let after = own_funds(&self.shocked_market(market, direction), self.shocked(direction));
            Ok::<_, Error>(after? - today)
        };
        Charge::new(change(Direction::Up)?, change(Direction::Down)?)
    }
}
