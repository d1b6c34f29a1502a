use std::fmt;

use tenorline_curves::{Date, YieldCurve};

use crate::fixings::Fixings;
use crate::timeline::sealed::Sealed;
use crate::{CurveSet, Error, RateIndex, Result, Schedule};

/// What payments are valued with: a moment, curves that start then, and past fixings.
///
/// Make one from any curve with [`Self::new`], or take it from a [`CurveSet`] or from
/// [`MarketCurves`](crate::MarketCurves), which have a curve for each index.
///
/// `M` is a [`Date`], or `f64` for years since the start of a [`YearSchedule`](crate::YearSchedule).
#[derive(Clone, Copy)]
#[must_use]
pub struct Market<'a, M = Date> {
    pub(crate) now: M,
    pub(crate) discount: &'a (dyn YieldCurve + Sync),
    /// The curve that was chosen for every floating rate.
    projection: Option<&'a (dyn YieldCurve + Sync)>,
    set: Option<&'a CurveSet>,
    /// The rates that are filed under the starts of their periods.
    pub(crate) fixings: Fixings<'a, M>,
}

/// The curve that projects a floating rate.
#[derive(Clone, Copy)]
pub(crate) struct Projector<'a> {
    pub curve: &'a (dyn YieldCurve + Sync),
    /// Its place in a [`CurveSet`], where the discount curve is first.
    pub place: usize,
}

impl<'a, M> Market<'a, M> {
    /// The market at `now`, with one `curve` that both discounts and projects. Its time 0 is
    /// `now`, so a [`DatedCurve`](tenorline_curves::DatedCurve) of another day fails every valuation.
    pub fn new(now: M, curve: &'a (dyn YieldCurve + Sync)) -> Self {
        let fixings = Fixings { rates: &[], are_term_rates: false };
        Self { now, discount: curve, projection: None, set: None, fixings }
    }

    /// Takes all future floating rates from another curve, as its simple forward rates over each period.
    pub fn projection(self, projection: &'a (dyn YieldCurve + Sync)) -> Self {
        Self { projection: Some(projection), ..self }
    }

    /// Gives the rates (decimals) that are already fixed, each under the start of its period, for
    /// floating legs that name no [`RateIndex`]. A period that has begun needs one; any other uses
    /// one if it is there. They may be in any order, and include those of past periods and of other
    /// instruments on the same rate.
    ///
    /// A valuation fails if one of its periods has two different fixings, or a daily series (on
    /// average at most three days apart). That may be an overnight rate, which only a leg on an
    /// index compounds. If it is not, use [`Self::term_fixings`].
    pub fn fixings(self, fixings: &'a [(M, f64)]) -> Self {
        Self { fixings: Fixings { rates: fixings, are_term_rates: false }, ..self }
    }

    /// As [`Self::fixings`], for the daily history of a term rate such as Euribor: each period takes
    /// the rate under its start, and no other. File a rate under the day from which it applies,
    /// which for Euribor is two business days after it is published.
    pub fn term_fixings(self, fixings: &'a [(M, f64)]) -> Self {
        Self { fixings: Fixings { rates: fixings, are_term_rates: true }, ..self }
    }

    /// The curve that discounts.
    pub fn discount_curve(&self) -> &'a (dyn YieldCurve + Sync) {
        self.discount
    }

    /// The curve that projects `index`.
    ///
    /// # Errors
    /// [`Error::MissingCurve`].
    pub fn projection_curve(&self, index: &RateIndex) -> Result<&'a (dyn YieldCurve + Sync)> {
        Ok(self.projector(Some(index))?.curve)
    }

    /// The curve of an `index`, or of a floating rate that names none.
    #[inline]
    pub(crate) fn projector(&self, index: Option<&RateIndex>) -> Result<Projector<'a>> {
        let Some(set) = self.set.filter(|_| self.projection.is_none()) else {
            return Ok(Projector { curve: self.projection.unwrap_or(self.discount), place: 0 });
        };
        let place = match index {
            Some(index) => {
                let missing =
                    || Error::MissingCurve { index: index.name().into(), available: set.names() };
                set.projection(index).ok_or_else(missing)?.curve
            }
            None if set.curves.len() == 1 => 0,
            None => {
                let remedy = format!("named with `on_index`, since the market has {}", set.names());
                return Err(Error::invalid("the index of a floating leg", "not given", remedy));
            }
        };
        Ok(Projector { curve: &*set.curves[place], place })
    }

    /// Requires that no curve knows itself to be of another day than `today`.
    #[inline]
    pub(crate) fn check_date(&self, today: Date) -> Result<()> {
        let dates = [self.discount.known_date(), self.projection.and_then(|own| own.known_date())];
        match dates.into_iter().flatten().find(|&date| date != today) {
            Some(date) => Err(Error::invalid(
                "the day of valuation",
                today,
                format!(
                    "that of the curve, {date}; to keep its rates on another day, take `DatedCurve::curve`"
                ),
            )),
            None => Ok(()),
        }
    }

    /// The market's own copy of `index`, if it may have further fixings.
    #[inline]
    pub(crate) fn own_copy(&self, index: &RateIndex) -> Result<Option<&'a RateIndex>> {
        let Some(set) = self.set else { return Ok(None) };
        set.check_serves(index)?;
        Ok(set.projection(index).map(|own| &own.index).filter(|own| own.may_add_to(index)))
    }
}

impl Market<'_> {
    /// The day of valuation.
    pub fn date(&self) -> Date {
        self.now
    }

    /// The value of 1 paid on `day`.
    ///
    /// # Errors
    /// If that is before the day of valuation, or beyond the discount curve.
    pub fn discount_on(&self, day: Date) -> Result<f64> {
        self.check_date(self.now)?;
        let time = Schedule::years_between(self.now, day);
        Ok(self.discount.checked_discount(time).map_err(|error| error.on(day))?)
    }
}

impl CurveSet {
    /// The market that these curves make.
    pub fn market(&self) -> Market<'_> {
        Market { set: Some(self), ..Market::new(self.date, &*self.curves[0]) }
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
