use serde::{Deserialize, Serialize};
use tenorline_curves::Rate;

use crate::error::amount;
use crate::floating::{FloatingLeg, netted};
use crate::{CashFlow, CashFlows, Error, Market, Result, Schedule, Timeline};

/// A swap of a fixed rate for a floating one.
///
/// Each leg runs over its own schedule, and **the two need not start or end together**. A fixed leg
/// of ten years against a floating leg of one is valued as just that, and its par rate is the
/// fixed rate for ten years that pays for one year of floating coupons. For a market swap, give
/// both schedules the same start and end.
///
/// ```
/// use tenorline_instruments::curves::{Compounding, Frequency, Rate};
/// use tenorline_instruments::{Market, Swap, YearSchedule};
///
/// let (fixed, floating) = (YearSchedule::new(10.0, Frequency::Annual)?, YearSchedule::new(10.0, Frequency::Semiannual)?);
/// let swap = Swap::receive_fixed(1e6, 0.03, fixed, floating)?;
///
/// let curve = Rate::new(0.03, Compounding::Annual)?;
/// let valued = swap.value(&Market::new(0.0, &curve))?;
/// assert!(valued.present_value.abs() < 1e-6 && (valued.par_rate - 0.03).abs() < 1e-14);
/// assert!((valued.dv01 - 878.6).abs() < 0.1);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<T>", bound(deserialize = "T: Timeline + Deserialize<'de>"))]
pub struct Swap<T = Schedule> {
    receives_fixed: bool,
    notional: f64,
    fixed_rate: f64,
    spread: f64,
    fixed_schedule: T,
    floating_schedule: T,
}

impl<T: Timeline> Swap<T> {
    /// A swap that receives `fixed_rate` (a decimal) on `notional`. It gains when rates fall.
    ///
    /// # Errors
    /// If the notional is not positive, or the rate looks like a percentage.
    pub fn receive_fixed(
        notional: f64,
        fixed_rate: f64,
        fixed_schedule: T,
        floating_schedule: T,
    ) -> Result<Self> {
        let (notional, fixed_rate) =
            (amount("the notional", notional)?, Rate::check("the fixed rate", fixed_rate)?);
        Ok(Self {
            receives_fixed: true,
            notional,
            fixed_rate,
            spread: 0.0,
            fixed_schedule,
            floating_schedule,
        })
    }

    /// A swap that pays `fixed_rate` (a decimal) on `notional`. It gains when rates rise.
    ///
    /// # Errors
    /// As [`Self::receive_fixed`].
    pub fn pay_fixed(
        notional: f64,
        fixed_rate: f64,
        fixed_schedule: T,
        floating_schedule: T,
    ) -> Result<Self> {
        Ok(Self {
            receives_fixed: false,
            ..Self::receive_fixed(notional, fixed_rate, fixed_schedule, floating_schedule)?
        })
    }

    /// The same swap with `spread` (a decimal) added to the floating rate.
    ///
    /// # Errors
    /// If the spread looks like a percentage.
    pub fn with_spread(self, spread: f64) -> Result<Self> {
        Ok(Self { spread: Rate::check("the spread", spread)?, ..self })
    }

    /// Whether the fixed rate is received.
    pub fn receives_fixed(&self) -> bool {
        self.receives_fixed
    }

    /// The notional.
    pub fn notional(&self) -> f64 {
        self.notional
    }

    /// The yearly fixed rate, as a decimal.
    pub fn fixed_rate(&self) -> f64 {
        self.fixed_rate
    }

    /// The periods of the fixed leg and of the floating leg.
    pub fn schedules(&self) -> (&T, &T) {
        (&self.fixed_schedule, &self.floating_schedule)
    }

    /// Values the swap.
    ///
    /// # Errors
    /// [`Error::MissingFixing`]; or if the [fixings](Market::fixings) are ambiguous, the fixed leg
    /// has ended, or a curve is too short.
    pub fn value(&self, market: &Market<T::Moment>) -> Result<SwapValuation> {
        let notional = if self.receives_fixed { self.notional } else { -self.notional };
        let fixed_periods = self.fixed_schedule.periods(market.now)?;
        let at_rate = |rate: f64| {
            fixed_periods
                .iter()
                .map(|period| CashFlow::new(period.payment, notional * rate * period.accrual))
                .collect::<Vec<_>>()
        };
        let annuity = at_rate(1.0).present_value(market.discount)?;
        if annuity == 0.0 {
            return Err(Error::invalid(
                "the moment of valuation",
                market.now,
                "before the last fixed payment that accrues interest",
            ));
        }
        let floating = FloatingLeg::new::<T>(
            &self.floating_schedule.periods(market.now)?,
            -notional,
            self.spread,
            market,
        )?;
        let (fixed_leg, floating_leg) =
            (annuity * self.fixed_rate, floating.expected.present_value(market.discount)?);
        let equivalent = [at_rate(self.fixed_rate), netted(floating.equivalent)].concat();
        let dv01 = equivalent.risk(market.discount)?.dv01;
        Ok(SwapValuation {
            present_value: fixed_leg + floating_leg,
            fixed_leg,
            floating_leg,
            par_rate: -floating_leg / annuity,
            annuity: annuity.abs(),
            dv01,
            notional_duration: 1e4 * dv01 / self.notional,
            equivalent,
        })
    }
}

/// A valued [`Swap`]. Amounts are in the unit of the notional, and what is paid is negative.
///
/// Its [`CashFlows`] are the fixed payments with the same value and the same risk when both curves
/// move together. Use them with the discount curve, for key-rate and scenario risk.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SwapValuation {
    /// The sum of the two legs.
    pub present_value: f64,
    /// The value of the fixed coupons.
    pub fixed_leg: f64,
    /// The value of the floating coupons.
    pub floating_leg: f64,
    /// The fixed rate at which the swap would be worth nothing.
    pub par_rate: f64,
    /// The value of receiving a fixed rate of 1.
    pub annuity: f64,
    /// What is lost, to first order, if both curves' continuous zero rates rise by one basis point.
    pub dv01: f64,
    /// The duration in years, measured on the notional since the value may be zero: what the swap
    /// adds to the duration of a portfolio of that size.
    pub notional_duration: f64,
    equivalent: Vec<CashFlow>,
}

impl CashFlows for SwapValuation {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.equivalent.clone()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<T> {
    receives_fixed: bool,
    notional: f64,
    fixed_rate: f64,
    spread: f64,
    fixed_schedule: T,
    floating_schedule: T,
}

impl<T: Timeline> TryFrom<Stored<T>> for Swap<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        let swap = Self::receive_fixed(
            stored.notional,
            stored.fixed_rate,
            stored.fixed_schedule,
            stored.floating_schedule,
        )?;
        Self { receives_fixed: stored.receives_fixed, ..swap }.with_spread(stored.spread)
    }
}
