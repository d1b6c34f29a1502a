use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Rate};

use super::bachelier::Right;
use super::volatility::AtVolatility;
use crate::leg::{Coupon, Curves, Exposure, InMarket, Known, Resets, Role};
use crate::node_risk::NodeRisk;
use crate::timeline::sealed::Sealed;
use crate::{DatedInstrument, Error, Leg, Market, Result, Schedule};

/// A cap or a floor, bought: an option on the index in each period of a floating leg.
///
/// The leg gives the index, the periods and the notionals; whether it is paid does not matter, and a
/// sold option is [`Scaled::short`](crate::Scaled::short). The strike is for the index alone, without
/// the leg's spread. Every period counts, the first too. One whose rate is fixed is worth its payoff.
///
/// A term rate is uncertain until it fixes. A compounded rate, with its first fixing in `S` years
/// and its last in `E`, has the variance of `S + (E − S) / 3` years, and once it runs that of
/// `E³ / (3 (E − S)²)` (Lyashenko and Mercurio, 2019).
///
/// ```
/// use tenorline_instruments::curves::{Compounding, Rate, date};
/// use tenorline_instruments::{CapFloor, DatedInstrument, Market, RateIndex, Tenor};
///
/// let (today, curve) = (date(2025, 9, 16), Rate::new(0.02, Compounding::Annual)?);
/// let market = Market::new(today, &curve);
/// let leg = RateIndex::euribor_3m().leg(1e6, 0.0, today, Tenor::years(5))?;
///
/// let cap = CapFloor::cap(leg.clone(), 0.0)?.at_volatility(0.008)?.npv(&market)?;
/// let floor = CapFloor::floor(leg.clone(), 0.0)?.at_volatility(0.008)?.npv(&market)?;
/// assert!((cap - floor - leg.npv(&market)?).abs() < 1e-6);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct CapFloor {
    is_cap: bool,
    strike: f64,
    leg: Leg,
}

impl CapFloor {
    /// Pays what the index of `leg` exceeds `strike` (a decimal) by.
    ///
    /// # Errors
    /// If the leg names no index, or the strike looks like a percentage.
    pub fn cap(leg: Leg, strike: f64) -> Result<Self> {
        if leg.index().is_none() {
            return Err(Error::invalid("the leg of a cap or floor", "without an index", "on one"));
        }
        Ok(Self { is_cap: true, strike: Rate::check("the strike", strike)?, leg })
    }

    /// Pays what the index of `leg` falls short of `strike` (a decimal) by.
    ///
    /// # Errors
    /// As [`Self::cap`].
    pub fn floor(leg: Leg, strike: f64) -> Result<Self> {
        Ok(Self { is_cap: false, ..Self::cap(leg, strike)? })
    }

    /// Whether it is a cap, and not a floor.
    pub fn is_cap(&self) -> bool {
        self.is_cap
    }

    /// The strike, as a decimal.
    pub fn strike(&self) -> f64 {
        self.strike
    }

    /// The leg that it is on.
    pub fn leg(&self) -> &Leg {
        &self.leg
    }

    /// The option at one normal `volatility` for all periods: 0.008 is 80 basis points a year.
    ///
    /// # Errors
    /// Unless the volatility is from 0 to below 0.1.
    pub fn at_volatility(self, volatility: f64) -> Result<AtVolatility<Self>> {
        AtVolatility::new(self, volatility)
    }
}

impl AtVolatility<CapFloor> {
    /// The sum of the periods' options, giving every exposure on the way.
    fn value(&self, market: &Market, mut expose: impl FnMut(&InMarket, Exposure)) -> Result<f64> {
        let CapFloor { is_cap, strike, leg } = &self.option;
        let right = if *is_cap { Right::Call } else { Right::Put };
        let left = leg.in_market(market)?;
        let Some(resets) = leg.resets(&Known::of(leg, market)?) else { return Ok(0.0) };
        let mut total = 0.0;
        for (number, coupon) in left.coupons.list.iter().enumerate() {
            let years =
                variance_years(&resets, left.coupons.list.len() - number, coupon, market.now)?;
            let excess = left.rate(coupon)? - leg.rate() - strike;
            let payoff = right.payoff(excess, self.volatility * years.sqrt());

            let discounted = coupon.notional.abs() * left.discount(coupon.payment)?;
            let value = discounted * coupon.accrual * payoff.value;
            expose(&left, Exposure { role: Role::Discount, time: coupon.payment, size: value });
            let in_growth = discounted * coupon.weight * payoff.delta;
            let size = in_growth * left.coupons.growth(coupon, &left)?;
            left.coupons.expose_growth(coupon, size, &left, &mut |part| expose(&left, part))?;
            total += value;
        }
        Ok(total)
    }
}

/// The years of variance that the rate of a `coupon` has ahead, from which so many periods are `left`.
fn variance_years(resets: &Resets, left: usize, coupon: &Coupon, today: Date) -> Result<f64> {
    if coupon.spans.is_empty() {
        return Ok(0.0);
    }
    let ahead = |day: Date| Schedule::years_between(today, day);
    let [start, end] = resets.dates(left);
    if !resets.index.is_overnight() {
        return Ok(ahead(resets.index.fixing_date(start)?).max(0.0));
    }
    let [first, last] = resets.window(start, end)?.fixing_span()?.map(ahead);
    Ok(if first >= 0.0 {
        first + (last - first) / 3.0
    } else {
        last.powi(3) / (3.0 * (last - first).powi(2))
    })
}

impl DatedInstrument for AtVolatility<CapFloor> {
    fn npv(&self, market: &Market) -> Result<f64> {
        self.value(market, |_, _| {})
    }

    fn add_risk(&self, quantity: f64, risk: &mut NodeRisk) -> Result<f64> {
        self.value(&risk.market(), |leg, exposure| risk.add(leg, quantity, exposure))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    is_cap: bool,
    strike: f64,
    leg: Leg,
}

impl TryFrom<Stored> for CapFloor {
    type Error = Error;

    fn try_from(Stored { is_cap, strike, leg }: Stored) -> Result<Self> {
        Ok(Self { is_cap, ..Self::cap(leg, strike)? })
    }
}
