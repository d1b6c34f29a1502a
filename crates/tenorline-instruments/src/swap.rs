use serde::{Deserialize, Serialize, Serializer};
use tenorline_curves::Rate;

use crate::error::amount;
use crate::leg::{Notional, Reference, netted};
use crate::valuation::valued_as;
use crate::{
    CashFlow, CashFlows, DatedCashFlow, Error, Leg, Market, RateIndex, Result, Schedule, Timeline,
};

/// A swap of a fixed rate for a floating one.
///
/// [`RateIndex::receive_fixed`] makes a market's standard swap. The constructors here take any two
/// schedules, and float on the forward rate over each period unless the swap is put
/// [on an index](Self::on_index).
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
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "Stored<T>", bound(deserialize = "T: Timeline + Deserialize<'de>"))]
pub struct Swap<T = Schedule> {
    fixed: Leg<T>,
    floating: Leg<T>,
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
        Ok(Self {
            fixed: Leg::fixed(notional, fixed_rate, fixed_schedule)?,
            floating: Leg::new(notional, 0.0, Reference::Unnamed, floating_schedule).paid(),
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
        Ok(Self::receive_fixed(notional, fixed_rate, fixed_schedule, floating_schedule)?.reversed())
    }

    /// The other party's side.
    pub(crate) fn reversed(mut self) -> Self {
        std::mem::swap(&mut self.fixed.is_paid, &mut self.floating.is_paid);
        self
    }

    /// The same swap with another `reference` for its floating leg.
    pub(crate) fn on(self, reference: Reference) -> Result<Self> {
        Ok(Self { floating: self.floating.on(reference)?, ..self })
    }

    /// The same swap with `spread` (a decimal) added to the floating rate.
    ///
    /// # Errors
    /// If the spread looks like a percentage.
    pub fn with_spread(mut self, spread: f64) -> Result<Self> {
        self.floating.rate = Rate::check("the spread", spread)?;
        Ok(self)
    }

    /// The same swap with one notional for each fixed period, in place of its own. A floating period
    /// has that of the fixed period in which it begins, or which begins within a week after it does,
    /// since the two legs' dates may be moved to business days differently.
    ///
    /// # Errors
    /// If their number is not that of the fixed periods, one is negative, or the first is zero.
    pub fn with_notionals(self, notionals: &[f64]) -> Result<Self> {
        let fixed = self.fixed.with_notionals(notionals)?;
        amount("the first notional", fixed.notional())?;

        let start = fixed.schedule.start();
        let (periods, floating) =
            (fixed.schedule.periods(start)?, self.floating.schedule.periods(start)?);
        let earlier = self.floating.schedule.accruals().len() - floating.len();
        let mut by_floating_period = vec![notionals[0]; earlier];
        for period in &floating {
            let leeway = (0.5 * (period.end - period.start)).min(7.0 / 365.0);
            let begun = periods.partition_point(|own| own.start < period.start + leeway);
            by_floating_period.push(notionals[begun.saturating_sub(1)]);
        }
        Ok(Self { fixed, floating: self.floating.with_notionals(&by_floating_period)? })
    }

    /// Whether the fixed rate is received.
    pub fn receives_fixed(&self) -> bool {
        !self.fixed.is_paid()
    }

    /// The notional; the first, if it changes.
    pub fn notional(&self) -> f64 {
        self.fixed.notional()
    }

    /// The yearly fixed rate, as a decimal.
    pub fn fixed_rate(&self) -> f64 {
        self.fixed.rate()
    }

    /// The periods of the fixed leg and of the floating leg.
    pub fn schedules(&self) -> (&T, &T) {
        (self.fixed.schedule(), self.floating.schedule())
    }

    /// The fixed leg.
    pub fn fixed_leg(&self) -> &Leg<T> {
        &self.fixed
    }

    /// The floating leg.
    pub fn floating_leg(&self) -> &Leg<T> {
        &self.floating
    }

    /// Values a swap that is still running, with its par rate and risk. For the value alone, of a
    /// matured swap too, there is [`npv`](crate::DatedInstrument::npv).
    ///
    /// # Errors
    /// If a fixing or a curve is missing, the [fixings](Market::fixings) are ambiguous, the fixed leg
    /// has ended, or a curve is too short.
    pub fn value(&self, market: &Market<T::Moment>) -> Result<SwapValuation> {
        let fixed = self.fixed.in_market(market)?;
        let mut equivalent = fixed.equivalent()?;
        let annuity = fixed.at_unit_rate().value()?;
        if annuity == 0.0 {
            return Err(Error::invalid(
                "the moment of valuation",
                market.now,
                "before the last fixed payment that accrues interest",
            ));
        }
        let floating = self.floating.in_market(market)?;
        let (fixed_leg, floating_leg) = (annuity * self.fixed_rate(), floating.value()?);
        equivalent.extend(netted(floating.equivalent()?));
        let dv01 = equivalent.risk(market.discount)?.dv01;
        Ok(SwapValuation {
            present_value: fixed_leg + floating_leg,
            fixed_leg,
            floating_leg,
            par_rate: -floating_leg / annuity,
            annuity: annuity.abs(),
            dv01,
            notional_duration: 1e4 * dv01 / self.notional(),
            equivalent,
        })
    }
}

impl Swap<Schedule> {
    /// The same swap, with its floating leg paying `index` as [`Leg::floating`] describes.
    pub fn on_index(mut self, index: &RateIndex) -> Self {
        self.floating.reference = Reference::Index(index.clone());
        self
    }

    /// What both legs pay after the market's date, by day, with the fixed leg first.
    ///
    /// # Errors
    /// As [`Leg::dated_cash_flows`].
    pub fn dated_cash_flows(&self, market: &Market) -> Result<Vec<DatedCashFlow>> {
        let mut flows = self.fixed.dated_cash_flows(market)?;
        flows.extend(self.floating.dated_cash_flows(market)?);
        flows.sort_by_key(|flow| flow.date);
        Ok(flows)
    }
}

valued_as!(Swap, |swap| &[&swap.fixed, &swap.floating]);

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

#[derive(Serialize, Deserialize)]
#[serde(rename = "Swap", deny_unknown_fields)]
struct Stored<T> {
    receives_fixed: bool,
    notional: f64,
    fixed_rate: f64,
    spread: f64,
    fixed_schedule: T,
    floating_schedule: T,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reference: Option<Reference>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    notionals: Option<Vec<f64>>,
}

impl<T: Serialize> Serialize for Swap<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { fixed, floating } = self;
        let stored = Stored {
            receives_fixed: !fixed.is_paid(),
            notional: fixed.notional(),
            fixed_rate: fixed.rate(),
            spread: floating.rate(),
            fixed_schedule: fixed.schedule(),
            floating_schedule: floating.schedule(),
            reference: floating.index().map(|_| floating.reference.clone()),
            notionals: match &fixed.notional {
                Notional::Level(_) => None,
                Notional::ByPeriod(notionals) => Some(notionals.clone()),
            },
        };
        stored.serialize(serializer)
    }
}

impl<T: Timeline> TryFrom<Stored<T>> for Swap<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        let mut swap = Self::receive_fixed(
            stored.notional,
            stored.fixed_rate,
            stored.fixed_schedule,
            stored.floating_schedule,
        )?;
        if let Some(reference) = stored.reference {
            if reference.index().is_none() {
                return Err(Error::invalid("a swap's reference", "no index", "one, or absent"));
            }
            swap = swap.on(reference)?;
        }
        if let Some(notionals) = stored.notionals {
            swap = swap.with_notionals(&notionals)?;
            if swap.notional() != stored.notional {
                let requirement = format!("the first of its notionals, {}", swap.notional());
                return Err(Error::invalid("a swap's notional", stored.notional, requirement));
            }
        }
        if stored.receives_fixed { swap } else { swap.reversed() }.with_spread(stored.spread)
    }
}
