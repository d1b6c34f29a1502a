use serde::{Deserialize, Serialize};
use tenorline_curves::Date;

use super::bachelier::{Payoff, Right};
use super::volatility::AtVolatility;
use crate::leg::InMarket;
use crate::node_risk::NodeRisk;
use crate::timeline::sealed::Sealed;
use crate::{DatedInstrument, Error, Market, Result, Schedule, Swap};

/// The right to enter a swap on one day: a European swaption, bought, and settled by the swap itself.
///
/// It is worth the swap's annuity times an option on its par rate, struck at its fixed rate. On
/// the day of expiry that is the payoff, and afterwards nothing: if it was exercised, value the swap.
///
/// ```
/// use tenorline_instruments::curves::{Compounding, Rate, date};
/// use tenorline_instruments::{DatedInstrument, Market, RateIndex, Swaption, Tenor, bachelier};
///
/// let expiry = date(2026, 9, 16);
/// let swap = RateIndex::estr().pay_fixed(1e6, 0.02, expiry, Tenor::years(10))?;
/// let payer = Swaption::new(swap.clone(), expiry)?.at_volatility(0.007)?;
///
/// let curve = Rate::new(0.025, Compounding::Annual)?;
/// let market = Market::new(date(2025, 9, 16), &curve);
/// let forward = swap.value(&market)?;
/// let by_hand = forward.annuity * bachelier::call(forward.par_rate, 0.02, 0.007, 1.0)?;
/// assert!((payer.npv(&market)? - by_hand).abs() < 1e-8);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Swaption {
    expiry: Date,
    swap: Swap,
}

impl Swaption {
    /// The right to enter `swap` on the day of `expiry`. On a swap that pays fixed it is a payer swaption.
    ///
    /// # Errors
    /// If the swap starts before the expiry.
    pub fn new(swap: Swap, expiry: Date) -> Result<Self> {
        let (fixed, floating) = swap.schedules();
        let start = fixed.start().min(floating.start());
        if start < expiry {
            let requirement = format!("no later than the start of its swap, {start}");
            return Err(Error::invalid("the expiry of a swaption", expiry, requirement));
        }
        Ok(Self { expiry, swap })
    }

    /// The day on which it can be exercised.
    pub fn expiry(&self) -> Date {
        self.expiry
    }

    /// The swap that it gives.
    pub fn swap(&self) -> &Swap {
        &self.swap
    }

    /// The option at a normal `volatility` of the par rate: 0.008 is 80 basis points a year.
    ///
    /// # Errors
    /// Unless the volatility is from 0 to below 0.1.
    pub fn at_volatility(self, volatility: f64) -> Result<AtVolatility<Self>> {
        AtVolatility::new(self, volatility)
    }
}

/// A live swaption in a market. Its legs have the signs that they have in the swap.
struct Priced<'a> {
    unit_fixed: InMarket<'a>,
    floating: InMarket<'a>,
    annuity: f64,
    par_rate: f64,
    payoff: Payoff,
}

impl AtVolatility<Swaption> {
    fn priced<'a>(&self, market: &Market<'a>) -> Result<Option<Priced<'a>>> {
        let Swaption { expiry, swap } = &self.option;
        if *expiry < market.now {
            return Ok(None);
        }
        let unit_fixed = swap.fixed_leg().in_market(market)?.at_unit_rate();
        let floating = swap.floating_leg().in_market(market)?;
        let annuity = unit_fixed.value()?;
        if annuity == 0.0 {
            return Err(Error::invalid("the annuity of a swaption's swap", 0, "positive"));
        }
        let par_rate = -floating.value()? / annuity;
        let right = if swap.receives_fixed() { Right::Put } else { Right::Call };
        let deviation = self.volatility * Schedule::years_between(market.now, *expiry).sqrt();
        let payoff = right.payoff(par_rate - swap.fixed_rate(), deviation);
        Ok(Some(Priced { unit_fixed, floating, annuity, par_rate, payoff }))
    }
}

impl DatedInstrument for AtVolatility<Swaption> {
    fn npv(&self, market: &Market) -> Result<f64> {
        Ok(self.priced(market)?.map_or(0.0, |priced| priced.annuity.abs() * priced.payoff.value))
    }

    /// With `V = A B(F)` and `F = L / A`, the change is `dV = (B − F Δ) dA + Δ dL`.
    fn add_risk(&self, quantity: f64, risk: &mut NodeRisk) -> Result<f64> {
        let Some(priced) = self.priced(&risk.market())? else { return Ok(0.0) };
        let Payoff { value, delta } = priced.payoff;
        let signed = quantity * priced.annuity.signum();
        risk.add_leg(&priced.unit_fixed, signed * (value - priced.par_rate * delta))?;
        risk.add_leg(&priced.floating, -signed * delta)?;
        Ok(priced.annuity.abs() * value)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    expiry: Date,
    swap: Swap,
}

impl TryFrom<Stored> for Swaption {
    type Error = Error;

    fn try_from(Stored { expiry, swap }: Stored) -> Result<Self> {
        Self::new(swap, expiry)
    }
}
