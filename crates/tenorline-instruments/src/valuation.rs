use tenorline_curves::Date;

use crate::daily::dated_discount;
use crate::error::finite;
use crate::node_risk::NodeRisk;
use crate::timeline::sealed::Sealed;
use crate::{CashFlow, Leg, Market, Result, Schedule};

/// Anything with dates that has a value in a [`Market`]. Give the value, and get its
/// [risk to the quotes](crate::MarketCurves::risk) and its hedge.
///
/// Legs, bonds, loans, deposits, swaps and options are instruments. So are an amount on a date, as
/// `(Date, f64)`, a [`CashFlow`], a [`Scaled`] of any size, and a list of any of them.
///
/// ```
/// use tenorline_instruments::curves::{Compounding, Date, Rate, date};
/// use tenorline_instruments::{DatedInstrument, Scaled, Market, Result};
///
/// /// Pays 100 on a day, unless it defaults at 2% a year.
/// struct Risky(Date);
///
/// impl DatedInstrument for Risky {
///     fn npv(&self, market: &Market) -> Result<f64> {
///         let years = (self.0 - market.date()).get_days() as f64 / 365.0;
///         (self.0, 100.0 * 0.98_f64.powf(years)).npv(market)
///     }
/// }
///
/// let day = date(2026, 1, 15);
/// let book: Vec<Box<dyn DatedInstrument>> = vec![Box::new((day, 100.0)), Box::new(Scaled::short(Risky(day)))];
/// let curve = Rate::new(0.25, Compounding::Annual)?;
/// assert!((book.npv(&Market::new(date(2025, 1, 15), &curve))? - 1.6).abs() < 1e-12);
/// assert_eq!(book.npv(&Market::new(day, &curve))?, 0.0);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
pub trait DatedInstrument {
    /// The net present value of what is paid after the market's date, with accrued interest. An
    /// instrument that has matured is worth nothing.
    ///
    /// # Errors
    /// If a fixing or a curve is missing, or a curve is too short.
    fn npv(&self, market: &Market) -> Result<f64>;

    /// Adds the slopes of `quantity` of it, and returns the value of one. The built-in instruments
    /// know theirs exactly; any other is valued twice for each node.
    #[doc(hidden)]
    fn add_risk(&self, quantity: f64, risk: &mut NodeRisk) -> Result<f64> {
        risk.add_by_revaluing(|market| self.npv(market), quantity)
    }
}

/// Some quantity of an instrument, long or short.
#[derive(Debug, Clone, PartialEq)]
pub struct Scaled<I> {
    instrument: I,
    quantity: f64,
}

impl<I> Scaled<I> {
    /// `quantity` times the `instrument`; negative for a short position or a liability.
    ///
    /// # Errors
    /// If the quantity is not finite.
    pub fn new(instrument: I, quantity: f64) -> Result<Self> {
        Ok(Self { instrument, quantity: finite("the quantity", quantity)? })
    }

    /// The `instrument` as the other party has it.
    pub fn short(instrument: I) -> Self {
        Self { instrument, quantity: -1.0 }
    }

    /// What is held.
    pub fn instrument(&self) -> &I {
        &self.instrument
    }

    /// How much of it.
    pub fn quantity(&self) -> f64 {
        self.quantity
    }
}

impl<I: DatedInstrument> DatedInstrument for Scaled<I> {
    fn npv(&self, market: &Market) -> Result<f64> {
        finite("the value", self.quantity * self.instrument.npv(market)?)
    }

    fn add_risk(&self, quantity: f64, risk: &mut NodeRisk) -> Result<f64> {
        Ok(self.quantity * self.instrument.add_risk(quantity * self.quantity, risk)?)
    }
}

impl DatedInstrument for Leg {
    fn npv(&self, market: &Market) -> Result<f64> {
        self.in_market(market)?.value()
    }

    fn add_risk(&self, quantity: f64, risk: &mut NodeRisk) -> Result<f64> {
        risk.add_leg(&self.in_market(&risk.market())?, quantity)
    }
}

/// Its time counts from the market's date, and may be 0.
impl DatedInstrument for CashFlow {
    fn npv(&self, market: &Market) -> Result<f64> {
        market.check_date(market.now)?;
        let discount = dated_discount(market.discount, self.time, Some(market.now))?;
        Ok(finite("an amount", self.amount)? * discount)
    }

    fn add_risk(&self, quantity: f64, risk: &mut NodeRisk) -> Result<f64> {
        risk.add_payment(self.time, finite("an amount", self.amount)?, quantity)
    }
}

/// An amount that is received on a day.
impl DatedInstrument for (Date, f64) {
    fn npv(&self, market: &Market) -> Result<f64> {
        still_due(*self, market)?.map_or(Ok(0.0), |flow| flow.npv(market))
    }

    fn add_risk(&self, quantity: f64, risk: &mut NodeRisk) -> Result<f64> {
        still_due(*self, &risk.market())?.map_or(Ok(0.0), |flow| flow.add_risk(quantity, risk))
    }
}

fn still_due((day, amount): (Date, f64), market: &Market) -> Result<Option<CashFlow>> {
    let time = Schedule::years_between(market.now, day);
    let flow = CashFlow::new(time, finite("an amount", amount)?);
    Ok((day > market.now).then_some(flow))
}

/// A list of instruments is a portfolio.
impl<I: DatedInstrument> DatedInstrument for [I] {
    fn npv(&self, market: &Market) -> Result<f64> {
        let mut total = 0.0;
        for instrument in self {
            total += instrument.npv(market)?;
        }
        finite("the value", total)
    }

    fn add_risk(&self, quantity: f64, risk: &mut NodeRisk) -> Result<f64> {
        let mut total = 0.0;
        for instrument in self {
            total += instrument.add_risk(quantity, risk)?;
        }
        Ok(total)
    }
}

/// Makes a type worth what a part of it is.
macro_rules! valued_as {
    ($({$($generics:tt)*})? $whole:ty, |$this:ident| $part:expr) => {
        impl$(<$($generics)*>)? $crate::DatedInstrument for $whole {
            fn npv(&self, market: &$crate::Market) -> $crate::Result<f64> {
                let $this = self;
                $crate::DatedInstrument::npv($part, market)
            }

            fn add_risk(
                &self,
                quantity: f64,
                risk: &mut $crate::node_risk::NodeRisk,
            ) -> $crate::Result<f64> {
                let $this = self;
                $crate::DatedInstrument::add_risk($part, quantity, risk)
            }
        }
    };
}
pub(crate) use valued_as;

valued_as!({I: DatedInstrument} Vec<I>, |list| list.as_slice());
valued_as!({I: DatedInstrument, const N: usize} [I; N], |list| list.as_slice());
valued_as!({I: DatedInstrument + ?Sized} Box<I>, |boxed| &**boxed);
valued_as!({I: DatedInstrument + ?Sized} &I, |borrowed| *borrowed);
