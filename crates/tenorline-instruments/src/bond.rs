use serde::{Deserialize, Serialize, Serializer};
use tenorline_curves::{Compounding, Date, Quote, Rate, YieldCurve};

use crate::error::{amount, finite, leaves_principal};
use crate::ex_dividend::ExDividend;
use crate::leg::{Coupon, Reference};
use crate::node_risk::NodeRisk;
use crate::timeline::live_periods;
use crate::{
    Calendar, CashFlow, CashFlows, DatedInstrument, Error, Leg, Market, Period, Principal, Result,
    Schedule, Timeline, YearSchedule, YieldRisk,
};

/// The longest term of a bill, in years: one, and a week for a leap day and holidays.
const LONGEST_BILL: f64 = 1.02;

/// How a bond's yield discounts its payments. Both compound at the coupon frequency (yearly
/// without one), over the times that the day count gives for the accrual dates.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum YieldConvention {
    /// With simple interest once the last coupon period has begun, as US dealers quote, and for a
    /// bill: a single period of up to a year.
    #[default]
    Street,
    /// Compounded to the end, as ICMA specifies.
    Compounded,
}

/// A zero-coupon or fixed-rate bond. Each coupon is the rate times the period's year fraction,
/// unless the schedule has [equal coupons](crate::ScheduleBuilder::equal_coupons).
///
/// ```
/// use tenorline_instruments::curves::Frequency;
/// use tenorline_instruments::{Bond, YearSchedule};
///
/// let bond = Bond::fixed_rate(100.0, 0.01, YearSchedule::new(2.0, Frequency::Annual)?)?;
/// let rate = bond.settle(0.0)?.yield_from_clean_price(103.0)?;
/// assert!((rate + 0.0048900635).abs() < 1e-10);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "Stored<T>", bound(deserialize = "T: Timeline + Deserialize<'de>"))]
pub struct Bond<T = Schedule> {
    leg: Leg<T>,
    yield_convention: YieldConvention,
    ex_dividend: Option<ExDividend>,
}

impl<T: Timeline> Bond<T> {
    /// A bond that pays `coupon` a year (a decimal) on its `face`, and the face at the end.
    ///
    /// # Errors
    /// If the face is not positive, or the coupon looks like a percentage or is so negative that
    /// one period takes the whole face.
    pub fn fixed_rate(face: f64, coupon: f64, schedule: T) -> Result<Self> {
        let face = amount("the face value", face)?;
        if Rate::check("the coupon", coupon)? < 0.0 {
            leaves_principal("the coupon", coupon, &schedule.accruals())?;
        }
        let leg =
            Leg::new(face, coupon, Reference::Nothing, schedule).with_principal(Principal::Repaid);
        Ok(Self { leg, yield_convention: YieldConvention::default(), ex_dividend: None })
    }

    /// A bond that pays only its `face`. The schedule's frequency is the compounding of its yield.
    ///
    /// # Errors
    /// If the face is not positive.
    pub fn zero_coupon(face: f64, schedule: T) -> Result<Self> {
        Self::fixed_rate(face, 0.0, schedule)
    }

    /// The same bond with its yield quoted in another way.
    pub fn with_yield_convention(self, yield_convention: YieldConvention) -> Self {
        Self { yield_convention, ..self }
    }

    /// The face value.
    pub fn face(&self) -> f64 {
        self.leg.notional()
    }

    /// The yearly coupon, as a decimal.
    pub fn coupon(&self) -> f64 {
        self.leg.rate()
    }

    /// Its periods.
    pub fn schedule(&self) -> &T {
        self.leg.schedule()
    }

    /// The leg that it is made of, which knows no ex-dividend period.
    pub fn leg(&self) -> &Leg<T> {
        &self.leg
    }

    /// The bond as a buyer has it on the day of `settlement`: a date, or years since issue.
    ///
    /// # Errors
    /// If the bond has been repaid by then.
    pub fn settle(&self, settlement: T::Moment) -> Result<SettledBond> {
        let periods = live_periods(self.schedule(), settlement)?;
        let withheld = self.withheld(settlement)?;
        let mut flows = self.flows(&periods, withheld);
        let mut elapsed = periods[0].start.max(0.0);
        let quoted = |(period, flow): (&Period<T::Moment>, &CashFlow)| {
            elapsed += period.accrual - period.accrued;
            CashFlow::new(elapsed, flow.amount * 100.0 / self.face())
        };
        let quoted = periods.iter().zip(&flows).map(quoted).collect();
        flows.drain(..withheld.min(periods.len() - 1));
        let earned: f64 = periods.iter().map(|period| period.accrued).sum();
        let kept: f64 = periods[..withheld].iter().map(|period| period.accrual).sum();
        Ok(SettledBond {
            quoted,
            flows,
            face: self.face(),
            accrued: 100.0 * self.coupon() * (earned - kept),
            compounding: self.yield_compounding(&periods),
        })
    }

    /// As [`ExDividend::withheld`].
    fn withheld(&self, settlement: T::Moment) -> Result<usize> {
        match (&self.ex_dividend, self.schedule().as_dated(), T::as_date(settlement)) {
            (Some(rule), Some(schedule), Some(date)) => rule.withheld(schedule, date),
            _ => Ok(0),
        }
    }

    /// The compounding of the yield while these `periods` are left.
    fn yield_compounding<M>(&self, periods: &[Period<M>]) -> Compounding {
        let frequency = self.schedule().frequency();
        let is_money_market = match periods {
            [last] => frequency.is_some() || last.end - last.start <= LONGEST_BILL,
            _ => false,
        };
        if is_money_market && self.yield_convention == YieldConvention::Street {
            Compounding::Simple
        } else {
            frequency.map_or(Compounding::Annual, Compounding::from)
        }
    }

    /// A payment for each period, without the first `withheld` coupons.
    fn flows<M>(&self, periods: &[Period<M>], withheld: usize) -> Vec<CashFlow> {
        let flow = |(number, coupon): (usize, Coupon)| {
            let interest = if number < withheld { 0.0 } else { coupon.fixed_interest() };
            CashFlow::new(coupon.payment, interest + coupon.principal)
        };
        self.leg.fixed_parts(periods).enumerate().map(flow).collect()
    }
}

impl Bond<Schedule> {
    /// The same bond, trading without each coupon from `business_days` of `calendar` before it is
    /// paid. Whoever settles on or after that day does not get the coupon, and is paid the interest
    /// of the remaining days as negative accrued interest. The face always goes to the buyer.
    ///
    /// ```
    /// use tenorline_instruments::curves::{Frequency, date};
    /// use tenorline_instruments::{Bond, Calendar, DayCount, Schedule};
    ///
    /// let schedule = Schedule::new(date(2020, 12, 7), date(2027, 12, 7), Frequency::Semiannual, DayCount::ActActIcma)?;
    /// let gilt = Bond::fixed_rate(100.0, 0.0425, schedule)?.with_ex_dividend(6, Calendar::weekends())?;
    /// assert!((gilt.settle(date(2026, 12, 2))?.accrued_interest() + 0.058060).abs() < 1e-6);
    /// # Ok::<(), tenorline_instruments::Error>(())
    /// ```
    ///
    /// # Errors
    /// If that is as long as a coupon period.
    pub fn with_ex_dividend(self, business_days: u32, calendar: Calendar) -> Result<Self> {
        let rule = ExDividend { business_days, calendar };
        rule.check(self.schedule())?;
        Ok(Self { ex_dividend: Some(rule), ..self })
    }

    /// What a buyer who settles `today` receives.
    fn buyers_flows(&self, today: Date) -> Result<Vec<CashFlow>> {
        Ok(self.flows(&self.schedule().periods(today)?, self.withheld(today)?))
    }
}

/// The dirty value for a buyer who settles on the market's date.
impl DatedInstrument for Bond {
    fn npv(&self, market: &Market) -> Result<f64> {
        self.buyers_flows(market.now)?.npv(market)
    }

    fn add_risk(&self, quantity: f64, risk: &mut NodeRisk) -> Result<f64> {
        self.buyers_flows(risk.market().now)?.add_risk(quantity, risk)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Bond", deny_unknown_fields)]
struct Stored<T> {
    face: f64,
    coupon: f64,
    schedule: T,
    yield_convention: YieldConvention,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ex_dividend: Option<ExDividend>,
}

impl<T: Serialize> Serialize for Bond<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            face: self.leg.notional(),
            coupon: self.leg.rate(),
            schedule: self.leg.schedule(),
            yield_convention: self.yield_convention,
            ex_dividend: self.ex_dividend.clone(),
        };
        stored.serialize(serializer)
    }
}

impl<T: Timeline> TryFrom<Stored<T>> for Bond<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        let Stored { face, coupon, schedule, yield_convention, ex_dividend } = stored;
        if let Some(rule) = &ex_dividend {
            rule.check(&schedule)?;
        }
        Ok(Self { yield_convention, ex_dividend, ..Self::fixed_rate(face, coupon, schedule)? })
    }
}

/// The payments as seen at issue.
impl CashFlows for Bond<YearSchedule> {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.flows(&self.schedule().periods_after(0.0), 0)
    }
}

/// A [`Bond`] on one day. Prices and accrued interest are per 100 of face; [`CashFlows`] are in
/// the unit of the face.
#[derive(Debug, Clone, PartialEq)]
pub struct SettledBond {
    face: f64,
    flows: Vec<CashFlow>,
    /// Per 100, at the times that the yield discounts over.
    quoted: Box<[CashFlow]>,
    accrued: f64,
    compounding: Compounding,
}

impl SettledBond {
    /// The interest earned by the seller, which the dirty price includes and the clean price does not.
    /// It is negative while the bond is ex-dividend.
    pub fn accrued_interest(&self) -> f64 {
        self.accrued
    }

    /// The compounding of the yield on this day.
    pub fn yield_compounding(&self) -> Compounding {
        self.compounding
    }

    /// What the buyer pays.
    ///
    /// # Errors
    /// If the price is not finite.
    pub fn dirty_price_from_clean_price(&self, clean_price: f64) -> Result<f64> {
        Ok(finite("the clean price", clean_price)? + self.accrued)
    }

    /// The payments' value on a curve that starts on the day of settlement.
    ///
    /// # Errors
    /// If the curve does not reach the last payment.
    pub fn dirty_price_from_curve(&self, curve: &dyn YieldCurve) -> Result<f64> {
        Ok(self.present_value(curve)? * 100.0 / self.face)
    }

    /// [`Self::dirty_price_from_curve`] less accrued interest.
    ///
    /// # Errors
    /// If the curve does not reach the last payment.
    pub fn clean_price_from_curve(&self, curve: &dyn YieldCurve) -> Result<f64> {
        Ok(self.dirty_price_from_curve(curve)? - self.accrued)
    }

    /// The quoted price at a yield to maturity of `rate`.
    ///
    /// # Errors
    /// As [`Self::yield_risk`].
    pub fn clean_price_from_yield(&self, rate: f64) -> Result<f64> {
        Ok(self.yield_risk(rate)?.price - self.accrued)
    }

    /// The yield to maturity, as a decimal in [`Self::yield_compounding`].
    ///
    /// # Errors
    /// If the dirty price is not positive, the coupon is negative, or the day count leaves no time to maturity.
    pub fn yield_from_clean_price(&self, clean_price: f64) -> Result<f64> {
        self.quoted
            .yield_from_price(self.dirty_price_from_clean_price(clean_price)?, self.compounding)
    }

    /// The dirty price, Macaulay and modified duration and convexity at a yield to maturity of `rate`.
    ///
    /// # Errors
    /// If the rate gives no discount factor.
    pub fn yield_risk(&self, rate: f64) -> Result<YieldRisk> {
        self.quoted.risk_at_yield(rate, self.compounding)
    }

    /// The bond at a market price, for fitting or bootstrapping a curve.
    ///
    /// # Errors
    /// As [`Quote::bond`].
    pub fn quote_from_clean_price(&self, clean_price: f64) -> Result<Quote> {
        let payments: Vec<_> =
            self.flows.iter().map(|flow| (flow.time, flow.amount * 100.0 / self.face)).collect();
        Ok(Quote::bond(&payments, self.dirty_price_from_clean_price(clean_price)?)?)
    }
}

impl CashFlows for SettledBond {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.flows.clone()
    }
}
