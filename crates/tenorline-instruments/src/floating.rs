use serde::{Deserialize, Serialize, Serializer};
use tenorline_curves::Rate;

use crate::error::{amount, leaves_principal};
use crate::leg::{Reference, netted};
use crate::timeline::live_periods;
use crate::valuation::valued_as;
use crate::{
    CashFlow, CashFlows, Error, Leg, Market, Principal, RateIndex, Result, Schedule, Timeline,
};

/// A bond whose coupon is a floating rate plus a spread. The rate is the forward rate over each
/// period, unless the note is [on an index](Self::on_index).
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
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "Stored<T>", bound(deserialize = "T: Timeline + Deserialize<'de>"))]
pub struct FloatingRateNote<T = Schedule> {
    leg: Leg<T>,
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
        let leg = Leg::new(face, spread, Reference::Unnamed, schedule);
        Ok(Self { leg: leg.with_principal(Principal::Repaid) })
    }

    /// The face value.
    pub fn face(&self) -> f64 {
        self.leg.notional()
    }

    /// The yearly spread, as a decimal.
    pub fn spread(&self) -> f64 {
        self.leg.rate()
    }

    /// Its periods.
    pub fn schedule(&self) -> &T {
        self.leg.schedule()
    }

    /// The leg that it is made of.
    pub fn leg(&self) -> &Leg<T> {
        &self.leg
    }

    /// Values the note.
    ///
    /// # Errors
    /// [`Error::MissingFixing`]; or if the [fixings](Market::fixings) are ambiguous, the note has
    /// been repaid, or a curve is too short.
    pub fn value(&self, market: &Market<T::Moment>) -> Result<NoteValuation> {
        let periods = live_periods(self.schedule(), market.now)?;
        let left = self.leg.in_market(market)?;
        let mut expected = Vec::with_capacity(periods.len() + 1);
        for coupon in &left.coupons.list {
            expected.push(CashFlow::new(coupon.payment, left.interest(coupon)?));
        }
        expected.push(CashFlow::new(periods[periods.len() - 1].payment, self.face()));
        let present_value = expected.present_value(market.discount)?;
        let dirty_price = 100.0 * present_value / self.face();
        let accrued_interest = 100.0 * self.leg.accrued_interest(market)? / self.face();
        Ok(NoteValuation {
            present_value,
            dirty_price,
            clean_price: dirty_price - accrued_interest,
            accrued_interest,
            expected,
            equivalent: netted(left.equivalent()?),
        })
    }
}

impl FloatingRateNote<Schedule> {
    /// The same note, paying `index` as a [floating leg](Leg::floating) does.
    pub fn on_index(self, index: &RateIndex) -> Self {
        Self { leg: Leg { reference: Reference::Index(index.clone()), ..self.leg } }
    }
}

valued_as!(FloatingRateNote, |note| &note.leg);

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

#[derive(Serialize, Deserialize)]
#[serde(rename = "FloatingRateNote", deny_unknown_fields)]
struct Stored<T> {
    face: f64,
    spread: f64,
    schedule: T,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    index: Option<RateIndex>,
}

impl<T: Serialize> Serialize for FloatingRateNote<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let leg = &self.leg;
        let index = leg.index().cloned();
        Stored { face: leg.notional(), spread: leg.rate(), schedule: leg.schedule(), index }
            .serialize(serializer)
    }
}

impl<T: Timeline> TryFrom<Stored<T>> for FloatingRateNote<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        let note = Self::new(stored.face, stored.spread, stored.schedule)?;
        Ok(Self { leg: note.leg.on(stored.index.map_or(Reference::Unnamed, Reference::Index))? })
    }
}
