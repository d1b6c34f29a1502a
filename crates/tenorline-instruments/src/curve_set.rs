use std::fmt;
use std::sync::Arc;

use tenorline_curves::{Compounding, Date, DatedCurve, Shift, Shifted, YieldCurve};

use crate::{Error, RateIndex, Result};

pub(crate) type SharedCurve = Arc<dyn YieldCurve + Send + Sync>;

/// One currency's curves on one day: one to discount on, and one to project each index.
///
/// [`Bootstrap`](crate::Bootstrap) makes them from quotes. This is for curves that you have already.
///
/// ```
/// use tenorline_instruments::curves::{Compounding::Continuous, DatedCurve, Rate, date};
/// use tenorline_instruments::{CurveSet, RateIndex, Tenor};
///
/// let today = date(2025, 9, 16);
/// let flat = |rate| Rate::new(rate, Continuous).map(|curve| DatedCurve::new(today, curve));
/// let euribor = RateIndex::euribor_6m();
/// let curves = CurveSet::new(flat(0.02)?).with_projection(&euribor, flat(0.025)?)?;
///
/// let swap = euribor.receive_fixed(1e6, 0.025, today, Tenor::years(5))?;
/// assert!((swap.value(&curves.market())?.par_rate - 0.0253).abs() < 1e-4);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Clone)]
pub struct CurveSet {
    pub(crate) date: Date,
    /// The discount curve, then the others.
    pub(crate) curves: Vec<SharedCurve>,
    projections: Vec<Projection>,
}

#[derive(Debug, Clone)]
pub(crate) struct Projection {
    /// The index, with the fixings that all legs on it may use.
    pub index: RateIndex,
    /// Its place among the curves.
    pub curve: usize,
}

impl CurveSet {
    /// A set that discounts on `curve`, and projects no index yet.
    pub fn new(curve: DatedCurve<impl YieldCurve + Send + Sync + 'static>) -> Self {
        Self { date: curve.date(), curves: vec![Arc::new(curve)], projections: Vec::new() }
    }

    /// The same set, projecting `index` on `curve`. Its fixings serve every leg on it, beside the
    /// leg's own.
    ///
    /// # Errors
    /// If the curve is of another date, or the index has a curve already or is in another currency.
    pub fn with_projection(
        mut self,
        index: &RateIndex,
        curve: DatedCurve<impl YieldCurve + Send + Sync + 'static>,
    ) -> Result<Self> {
        if curve.date() != self.date {
            let requirement = format!("that of the discount curve, {}", self.date);
            return Err(Error::invalid(
                format!("the date of {index}'s curve"),
                curve.date(),
                requirement,
            ));
        }
        self.curves.push(Arc::new(curve));
        let place = self.curves.len() - 1;
        self.projecting(index, place)
    }

    /// The same set, projecting `index` on the curve at this `place`.
    pub(crate) fn projecting(mut self, index: &RateIndex, place: usize) -> Result<Self> {
        for other in self.projections.iter().map(|projection| &projection.index) {
            if other.is(index) {
                return Err(Error::invalid(format!("the number of curves for {index}"), 2, 1));
            }
            same_currency(other, index)?;
        }
        self.projections.push(Projection { index: index.clone(), curve: place });
        Ok(self)
    }

    /// The day of the curves.
    pub fn date(&self) -> Date {
        self.date
    }

    /// The set with `shift` added to every curve's zero rates in the given `compounding`. Fixings
    /// stay as they are.
    pub fn shifted(
        &self,
        shift: impl Shift + Clone + Send + Sync + 'static,
        compounding: Compounding,
    ) -> Self {
        let mut shifted = self.clone();
        for curve in &mut shifted.curves {
            *curve = Arc::new(Shifted::new(curve.clone(), shift.clone(), compounding));
        }
        shifted
    }

    #[inline]
    pub(crate) fn projection(&self, index: &RateIndex) -> Option<&Projection> {
        self.projections.iter().find(|projection| projection.index.is(index))
    }

    /// Requires that `index` is in the set's currency, and is the rate that the set knows by its name.
    #[inline]
    pub(crate) fn check_serves(&self, index: &RateIndex) -> Result<()> {
        if let Some(first) = self.projections.first() {
            same_currency(&first.index, index)?;
        }
        self.projection(index).map_or(Ok(()), |own| own.index.check_same_tenor(index))
    }

    /// The indices that it projects, in words.
    pub(crate) fn names(&self) -> String {
        let names: Vec<_> = self.projections.iter().map(|own| own.index.name()).collect();
        if names.is_empty() { "none".into() } else { names.join(", ") }
    }
}

impl<C: YieldCurve + Send + Sync + 'static> From<DatedCurve<C>> for CurveSet {
    fn from(curve: DatedCurve<C>) -> Self {
        Self::new(curve)
    }
}

pub(crate) fn same_currency(first: &RateIndex, other: &RateIndex) -> Result<()> {
    if first.currency() == other.currency() {
        return Ok(());
    }
    Err(Error::invalid(
        format!("the currency of {other}"),
        other.currency(),
        format!("{}, as for {first}; give each currency curves of its own", first.currency()),
    ))
}

impl fmt::Debug for CurveSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CurveSet")
            .field("date", &self.date)
            .field("projects", &self.names())
            .finish_non_exhaustive()
    }
}
