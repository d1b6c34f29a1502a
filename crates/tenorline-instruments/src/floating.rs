use std::fmt;

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Rate, YieldCurve};

use crate::error::{amount, leaves_principal};
use crate::fixings::Fixings;
use crate::timeline::live_periods;
use crate::{CashFlow, CashFlows, Error, Period, Result, Schedule, Timeline};

/// What floating payments are valued with: a moment, curves that start then, and past fixings.
///
/// `M` is a [`Date`], or `f64` for years since the start of a [`YearSchedule`](crate::YearSchedule).
#[derive(Clone, Copy)]
#[must_use]
pub struct Market<'a, M = Date> {
    pub(crate) now: M,
    pub(crate) discount: &'a (dyn YieldCurve + Sync),
    projection: &'a (dyn YieldCurve + Sync),
    fixings: Fixings<'a, M>,
}

impl<'a, M> Market<'a, M> {
    /// The market at `now`, with one `curve` that both discounts and projects.
    pub fn new(now: M, curve: &'a (dyn YieldCurve + Sync)) -> Self {
        let fixings = Fixings { rates: &[], are_term_rates: false };
        Self { now, discount: curve, projection: curve, fixings }
    }

    /// Takes future floating rates from another curve, as its simple forward rates over each period.
    pub fn projection(self, projection: &'a (dyn YieldCurve + Sync)) -> Self {
        Self { projection, ..self }
    }

    /// Gives the rates (decimals) that are already fixed, each under the start of its period. A
    /// period that has begun needs one; any other uses one if it is there. They may be in any
    /// order, and include those of past periods and of other instruments on the same index.
    ///
    /// A valuation fails if one of its periods has two different fixings, or a daily series (on
    /// average at most three days apart). That may be an overnight rate, and no leg compounds one.
    /// If it is not, use [`Self::term_fixings`].
    pub fn fixings(self, fixings: &'a [(M, f64)]) -> Self {
        Self { fixings: Fixings { rates: fixings, are_term_rates: false }, ..self }
    }

    /// As [`Self::fixings`], for the daily history of a term rate such as Euribor: each period takes
    /// the rate under its start, and no other. File a rate under the day from which it applies,
    /// which for Euribor is two business days after it is published.
    pub fn term_fixings(self, fixings: &'a [(M, f64)]) -> Self {
        Self { fixings: Fixings { rates: fixings, are_term_rates: true }, ..self }
    }
}

impl<M: fmt::Debug> fmt::Debug for Market<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Market")
            .field("now", &self.now)
            .field("fixings", &self.fixings.rates)
            .finish_non_exhaustive()
    }
}

/// Floating coupons, as expected and as the fixed payments that carry the same value and risk.
pub(crate) struct FloatingLeg {
    pub expected: Vec<CashFlow>,
    pub equivalent: Vec<CashFlow>,
    pub accrued: f64,
}

impl FloatingLeg {
    pub(crate) fn new<T: Timeline>(
        periods: &[Period<T::Moment>],
        notional: f64,
        spread: f64,
        market: &Market<T::Moment>,
    ) -> Result<Self> {
        let mut leg = Self { expected: Vec::new(), equivalent: Vec::new(), accrued: 0.0 };
        for period in periods {
            let Period { begins, start, end, payment, accrual, accrued } = *period;
            if let Some(fixing) = market.fixings.of::<T>(period)? {
                let rate = fixing + spread;
                leg.accrued += notional * rate * accrued;
                leg.expected.push(CashFlow::new(payment, notional * rate * accrual));
                leg.equivalent.push(CashFlow::new(payment, notional * rate * accrual));
            } else if start < 0.0 {
                return Err(Error::MissingFixing { start: begins.to_string() });
            } else {
                let growth = market.projection.checked_discount(start)?
                    / market.projection.checked_discount(end)?;
                let coupon = CashFlow::new(payment, notional * (growth - 1.0 + spread * accrual));
                // The coupon moves with rates as a deposit from the period's start to its end would.
                let exposure = notional * growth * market.discount.checked_discount(payment)?;
                let worth = |time: f64, value: f64| {
                    Ok::<_, Error>(CashFlow::new(
                        time,
                        value / market.discount.checked_discount(time)?,
                    ))
                };
                leg.expected.push(coupon);
                leg.equivalent.extend([worth(start, exposure)?, worth(end, -exposure)?, coupon]);
            }
        }
        Ok(leg)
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

/// A bond whose coupon is a floating rate plus a spread.
///
/// ```
/// use tenorline_instruments::curves::{Compounding, Frequency, Rate};
/// use tenorline_instruments::{CashFlows, FloatingRateNote, Market, YearSchedule};
///
/// let curve = Rate::new(0.03, Compounding::Continuous)?;
/// let note = FloatingRateNote::new(100.0, 0.0, YearSchedule::new(5.0, Frequency::Quarterly)?)?;
/// let valued = note.value(&Market::new(0.1, &curve).fixings(&[(0.0, 0.03)]))?;
/// assert!((valued.duration(&curve)? - 0.15).abs() < 1e-12); // the time to the next reset
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<T>", bound(deserialize = "T: Timeline + Deserialize<'de>"))]
pub struct FloatingRateNote<T = Schedule> {
    face: f64,
    spread: f64,
    schedule: T,
}

impl<T: Timeline> FloatingRateNote<T> {
    /// A note that pays the floating rate plus `spread` (a decimal) on its `face`.
    ///
    /// # Errors
    /// If the face is not positive, or the spread looks like a percentage or is so negative that
    /// one period takes the whole face.
    pub fn new(face: f64, spread: f64, schedule: T) -> Result<Self> {
        let face = amount("the face value", face)?;
        if Rate::check("the spread", spread)? < 0.0 {
            leaves_principal("the spread", spread, &schedule.accruals())?;
        }
        Ok(Self { face, spread, schedule })
    }

    /// The face value.
    pub fn face(&self) -> f64 {
        self.face
    }

    /// The yearly spread, as a decimal.
    pub fn spread(&self) -> f64 {
        self.spread
    }

    /// Its periods.
    pub fn schedule(&self) -> &T {
        &self.schedule
    }

    /// Values the note.
    ///
    /// # Errors
    /// [`Error::MissingFixing`]; or if the [fixings](Market::fixings) are ambiguous, the note has
    /// been repaid, or a curve is too short.
    pub fn value(&self, market: &Market<T::Moment>) -> Result<NoteValuation> {
        let periods = live_periods(&self.schedule, market.now)?;
        let FloatingLeg { mut expected, mut equivalent, accrued } =
            FloatingLeg::new::<T>(&periods, self.face, self.spread, market)?;
        let redemption = CashFlow::new(periods[periods.len() - 1].payment, self.face);
        expected.push(redemption);
        equivalent.push(redemption);
        let present_value = expected.present_value(market.discount)?;
        let (dirty_price, accrued_interest) =
            (100.0 * present_value / self.face, 100.0 * accrued / self.face);
        Ok(NoteValuation {
            present_value,
            dirty_price,
            clean_price: dirty_price - accrued_interest,
            accrued_interest,
            expected,
            equivalent: netted(equivalent),
        })
    }
}

/// A valued [`FloatingRateNote`].
///
/// Its [`CashFlows`] are the fixed payments with the same value and the same risk when both curves
/// move together: on one curve, the face at the next reset and then the spread. Use them with the discount curve.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NoteValuation {
    /// The value, in the unit of the face.
    pub present_value: f64,
    /// The value per 100 of face.
    pub dirty_price: f64,
    /// That less accrued interest.
    pub clean_price: f64,
    /// The interest earned so far, per 100 of face.
    pub accrued_interest: f64,
    /// The coupons at today's forward rates, then the face. Their duration is the spread duration.
    pub expected: Vec<CashFlow>,
    equivalent: Vec<CashFlow>,
}

impl CashFlows for NoteValuation {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.equivalent.clone()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<T> {
    face: f64,
    spread: f64,
    schedule: T,
}

impl<T: Timeline> TryFrom<Stored<T>> for FloatingRateNote<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        Self::new(stored.face, stored.spread, stored.schedule)
    }
}
