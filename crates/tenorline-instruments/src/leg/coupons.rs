//! What is left of a leg on one day, as formulas in discount factors.

use std::ops::Range;

use crate::Result;

/// The coupons that a leg has yet to pay. Times are years from the day of valuation, and amounts are
/// negative if they are paid.
#[derive(Debug, Clone, Default)]
pub(crate) struct Coupons {
    pub list: Vec<Coupon>,
    /// The forecast parts of all the coupons.
    pub spans: Vec<Span>,
    /// The time and the amount of the principal that is yet to be lent.
    pub drawing: Option<(f64, f64)>,
}

/// One period's payment. With `G` the floating rate's growth, its interest is
/// `notional × (margin × accrual + weight × (G − 1))`.
#[derive(Debug, Clone)]
pub(crate) struct Coupon {
    pub payment: f64,
    pub notional: f64,
    pub principal: f64,
    pub accrual: f64,
    /// The rate that is known and earns simple interest: a fixed rate, a spread, a term fixing.
    pub margin: f64,
    /// The accrual over the years in which `G` is earned.
    pub weight: f64,
    /// The part of `G` that has been fixed.
    pub fixed_growth: f64,
    /// The parts of `G` that are forecast.
    pub spans: Range<usize>,
}

/// A factor `1 + share × (P(start) / P(end) − 1)` on the projection curve `P`. The share is 1 unless
/// a rate is earned for more or fewer days than it is for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    pub start: f64,
    pub end: f64,
    pub share: f64,
}

/// The discount factors that coupons are valued with.
pub(crate) trait Curves {
    fn discount(&self, time: f64) -> Result<f64>;
    fn projection(&self, time: f64) -> Result<f64>;
}

/// What a curve is used for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Discount,
    Projection,
}

/// The slope of a value in the log of one discount factor. For a fixed payment it is its value.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Exposure {
    pub role: Role,
    pub time: f64,
    pub size: f64,
}

impl Coupon {
    /// The interest if the floating rate gives this `growth`.
    #[inline]
    pub(crate) fn interest(&self, growth: f64) -> f64 {
        self.notional * self.margin * self.accrual + self.notional * self.weight * (growth - 1.0)
    }

    /// The interest of a coupon in which nothing floats.
    pub(crate) fn fixed_interest(&self) -> f64 {
        self.interest(1.0)
    }
}

impl Coupons {
    /// Adds a forecast part to the `coupon` that is being made. Whole spans that touch become one.
    #[inline]
    pub(super) fn extend(&mut self, coupon: &mut Coupon, span: Span) {
        match self.spans[coupon.spans.clone()].last_mut() {
            Some(last) if last.end == span.start && last.share == 1.0 && span.share == 1.0 => {
                last.end = span.end;
            }
            _ => {
                self.spans.push(span);
                coupon.spans.end = self.spans.len();
            }
        }
    }

    /// What the floating rate is expected to make of 1 in a `coupon`'s period.
    #[inline]
    pub(crate) fn growth(&self, coupon: &Coupon, curves: &impl Curves) -> Result<f64> {
        let mut growth = coupon.fixed_growth;
        for span in &self.spans[coupon.spans.clone()] {
            growth *= span.factor(span.ratio(curves)?);
        }
        Ok(growth)
    }

    /// Gives the exposures of a value whose slope in the log of a `coupon`'s growth is `size`.
    #[inline]
    pub(crate) fn expose_growth(
        &self,
        coupon: &Coupon,
        size: f64,
        curves: &impl Curves,
        expose: &mut impl FnMut(Exposure),
    ) -> Result<()> {
        for span in &self.spans[coupon.spans.clone()] {
            let mut size = size;
            if span.share != 1.0 {
                let ratio = span.ratio(curves)?;
                size *= span.share * ratio / span.factor(ratio);
            }
            expose(Exposure { role: Role::Projection, time: span.start, size });
            expose(Exposure { role: Role::Projection, time: span.end, size: -size });
        }
        Ok(())
    }

    /// The value of all that is left.
    #[inline]
    pub(crate) fn value(&self, curves: &impl Curves) -> Result<f64> {
        self.value_and_exposures(curves, &mut |_| {})
    }

    /// The same, giving every exposure on the way.
    #[inline]
    pub(crate) fn value_and_exposures(
        &self,
        curves: &impl Curves,
        expose: &mut impl FnMut(Exposure),
    ) -> Result<f64> {
        let mut total = 0.0;
        if let Some((time, amount)) = self.drawing {
            total = amount * curves.discount(time)?;
            expose(Exposure { role: Role::Discount, time, size: total });
        }
        for coupon in &self.list {
            let (growth, discount) =
                (self.growth(coupon, curves)?, curves.discount(coupon.payment)?);
            let value = (coupon.interest(growth) + coupon.principal) * discount;
            expose(Exposure { role: Role::Discount, time: coupon.payment, size: value });
            let size = coupon.notional * coupon.weight * growth * discount;
            self.expose_growth(coupon, size, curves, expose)?;
            total += value;
        }
        Ok(total)
    }

    /// The coupons of a rate of 1 in place of the leg's own, without principal. Their value is the annuity.
    pub(crate) fn at_unit_rate(mut self) -> Self {
        for coupon in &mut self.list {
            *coupon = Coupon {
                margin: 1.0,
                principal: 0.0,
                fixed_growth: 1.0,
                spans: 0..0,
                ..coupon.clone()
            };
        }
        Self { list: self.list, ..Self::default() }
    }
}

impl Span {
    #[inline]
    fn ratio(&self, curves: &impl Curves) -> Result<f64> {
        Ok(curves.projection(self.start)? / curves.projection(self.end)?)
    }

    #[inline]
    fn factor(&self, ratio: f64) -> f64 {
        if self.share == 1.0 { ratio } else { 1.0 + self.share * (ratio - 1.0) }
    }
}
