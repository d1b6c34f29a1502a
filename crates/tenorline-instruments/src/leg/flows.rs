//! A leg's payments and value in a market.

use serde::Serialize;
use tenorline_curves::{Date, YieldCurve};

use super::coupons::{Coupon, Coupons, Curves, Exposure, Role};
use super::resets::Known;
use super::terms::Leg;
use crate::daily::dated_discount;
use crate::{CashFlow, Market, Result, Schedule, Timeline};

/// What a leg pays on one day. Amounts are negative if they are paid.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DatedCashFlow {
    /// The day of payment.
    pub date: Date,
    /// The interest.
    pub interest: f64,
    /// The principal.
    pub principal: f64,
    /// The start of the period. A loan's drawing starts and ends on its day.
    pub start: Date,
    /// The end of the period.
    pub end: Date,
    /// What the interest is earned on. It is never negative.
    pub notional: f64,
    /// The period's yearly rate with any spread, as a decimal.
    pub rate: f64,
    /// Whether the interest rests on a curve, and not on the terms and fixings alone.
    pub is_forecast: bool,
}

impl DatedCashFlow {
    /// Interest and principal together.
    pub fn amount(&self) -> f64 {
        self.interest + self.principal
    }
}

/// A leg's coupons, with the curves of a market.
pub(crate) struct InMarket<'a> {
    pub coupons: Coupons,
    discount: &'a dyn YieldCurve,
    projection: &'a dyn YieldCurve,
    /// The projection curve's place in its set.
    projection_place: usize,
    today: Option<Date>,
}

impl Curves for InMarket<'_> {
    #[inline]
    fn discount(&self, time: f64) -> Result<f64> {
        Ok(dated_discount(self.discount, time, self.today)?)
    }

    #[inline]
    fn projection(&self, time: f64) -> Result<f64> {
        Ok(dated_discount(self.projection, time, self.today)?)
    }
}

impl InMarket<'_> {
    pub(crate) fn value(&self) -> Result<f64> {
        self.coupons.value(self)
    }

    /// The place in its set of the curve that an `exposure` is to.
    #[inline]
    pub(crate) fn place(&self, exposure: &Exposure) -> usize {
        if exposure.role == Role::Discount { 0 } else { self.projection_place }
    }

    /// The same with a rate of 1 in place of the leg's own.
    pub(crate) fn at_unit_rate(self) -> Self {
        Self { coupons: self.coupons.at_unit_rate(), ..self }
    }

    /// A `coupon`'s interest at today's forward rates.
    pub(crate) fn interest(&self, coupon: &Coupon) -> Result<f64> {
        Ok(coupon.interest(self.coupons.growth(coupon, self)?))
    }

    /// A `coupon`'s yearly rate at today's forward rates.
    pub(crate) fn rate(&self, coupon: &Coupon) -> Result<f64> {
        let floating = coupon.weight * (self.coupons.growth(coupon, self)? - 1.0);
        Ok(coupon.margin + if coupon.accrual == 0.0 { 0.0 } else { floating / coupon.accrual })
    }

    /// The fixed payments with the same value, and the same risk when both curves move together. A
    /// floating coupon moves as a deposit from its start to its end would.
    pub(crate) fn equivalent(&self) -> Result<Vec<CashFlow>> {
        let mut flows: Vec<_> = self
            .coupons
            .drawing
            .iter()
            .map(|&(time, amount)| CashFlow::new(time, amount))
            .collect();
        for coupon in &self.coupons.list {
            flows.push(CashFlow::new(coupon.payment, self.interest(coupon)? + coupon.principal));
        }
        let mut exposures = Vec::new();
        self.coupons.value_and_exposures(self, &mut |exposure| exposures.push(exposure))?;
        for Exposure { role, time, size } in exposures {
            if role == Role::Projection {
                flows.push(CashFlow::new(time, size / self.discount(time)?));
            }
        }
        Ok(flows)
    }
}

/// One payment for each time, in order. A floating leg's equivalent payments need this: the
/// notional that ends one period begins the next, and never changes hands.
pub(crate) fn netted(mut flows: Vec<CashFlow>) -> Vec<CashFlow> {
    /// What is left of payments that cancel is rounding below this share of their size.
    const ROUNDING: f64 = 16.0 * f64::EPSILON;
    flows.sort_by(|a, b| a.time.total_cmp(&b.time));
    let net = |together: &[CashFlow]| {
        let sum: f64 = together.iter().map(|flow| flow.amount).sum();
        let size: f64 = together.iter().map(|flow| flow.amount.abs()).sum();
        CashFlow::new(together[0].time, if sum.abs() <= ROUNDING * size { 0.0 } else { sum })
    };
    flows.chunk_by(|a, b| a.time == b.time).map(net).collect()
}

impl<T: Timeline> Leg<T> {
    /// What is left of the leg in a `market`. One that forecasts nothing needs no projection curve.
    pub(crate) fn in_market<'a>(&self, market: &Market<'a, T::Moment>) -> Result<InMarket<'a>> {
        let coupons = self.coupons(&Known::of(self, market)?)?;
        let (discount, today) = (market.discount, T::as_date(market.now));
        if let Some(today) = today {
            market.check_date(today)?;
        }
        let mut left =
            InMarket { coupons, discount, projection: discount, projection_place: 0, today };
        if !left.coupons.spans.is_empty() {
            let projector = market.projector(self.index())?;
            (left.projection, left.projection_place) = (projector.curve, projector.place);
        }
        Ok(left)
    }

    /// The interest that has been earned and not yet paid, which is negative if it is owed. An
    /// overnight rate counts as compounded so far.
    ///
    /// # Errors
    /// If a fixing is missing.
    pub fn accrued_interest(&self, market: &Market<T::Moment>) -> Result<f64> {
        let known = Known::of(self, market)?;
        let (periods, coupons) = (self.schedule.periods(market.now)?, self.coupons(&known)?);
        let overnight = self.resets(&known).filter(|resets| resets.index.is_overnight());
        let mut accrued = 0.0;
        for (number, (period, coupon)) in periods.iter().zip(&coupons.list).enumerate() {
            let mut rate = coupon.margin;
            if let Some(resets) = overnight.as_ref().filter(|_| period.accrued > 0.0) {
                rate += resets.compounded_so_far(periods.len() - number, coupon)?;
            }
            accrued += coupon.notional * rate * period.accrued;
        }
        Ok(accrued)
    }
}

impl Leg<Schedule> {
    /// What is paid after the market's date, in order, with floating rates at their forwards.
    ///
    /// # Errors
    /// If a fixing or the index's curve is missing, or the curve is too short.
    pub fn dated_cash_flows(&self, market: &Market) -> Result<Vec<DatedCashFlow>> {
        let left = self.in_market(market)?;
        let (dates, payments) = (self.schedule.accrual_dates(), self.schedule.payment_dates());
        let mut flows = Vec::with_capacity(left.coupons.list.len() + 1);
        if let Some((_, principal)) = left.coupons.drawing {
            flows.push(DatedCashFlow {
                date: dates[0],
                interest: 0.0,
                principal,
                start: dates[0],
                end: dates[0],
                notional: 0.0,
                rate: 0.0,
                is_forecast: false,
            });
        }
        let first = payments.len() - left.coupons.list.len();
        for (number, coupon) in (first..).zip(&left.coupons.list) {
            flows.push(DatedCashFlow {
                date: payments[number],
                interest: left.interest(coupon)?,
                principal: coupon.principal,
                start: dates[number],
                end: dates[number + 1],
                notional: coupon.notional.abs(),
                rate: left.rate(coupon)?,
                is_forecast: !coupon.spans.is_empty(),
            });
        }
        Ok(flows)
    }
}
