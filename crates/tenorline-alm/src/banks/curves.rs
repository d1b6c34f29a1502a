use std::fmt;
use std::sync::Arc;

use tenorline_curves::{
    CurveFitter, Date, Extrapolation, Interpolation, Month, YieldCurve, YieldHistory,
};

use crate::Result;

/// Any curve, in a form that threads can share.
pub type SharedCurve = Arc<dyn YieldCurve + Send + Sync>;

/// Where the curve for a reporting date comes from.
#[derive(Clone)]
pub struct DatedCurves(Inner);

#[derive(Clone)]
enum Inner {
    Rates(YieldHistory),
    Curves(Vec<(Date, SharedCurve)>),
}

impl DatedCurves {
    /// Curves from quoted rates, made only for the dates that are asked for.
    pub fn from_rates(history: YieldHistory) -> Self {
        Self(Inner::Rates(history))
    }

    /// Ready curves, such as published Svensson parameters or your own.
    pub fn from_curves<C: YieldCurve + Send + Sync + 'static>(
        curves: impl IntoIterator<Item = (Date, C)>,
    ) -> Self {
        let mut curves: Vec<(Date, SharedCurve)> = curves
            .into_iter()
            .map(|(date, curve)| (date, Arc::new(curve) as SharedCurve))
            .collect();
        curves.sort_by_key(|(date, _)| *date);
        Self(Inner::Curves(curves))
    }

    /// The latest curve that is not after `date` and is in the same month or the week before, if any.
    ///
    /// Rates give a Svensson fit, as in the paper. If there are fewer than six, or they end
    /// before 20 years so that a fit could swing freely, they give [`Self::exact_on`] instead.
    ///
    /// # Errors
    /// If that day's rates give no curve.
    pub fn smooth_on(&self, date: Date) -> Result<Option<SharedCurve>> {
        let (Inner::Rates(history), Some(day)) = (&self.0, self.latest(date)) else {
            return self.exact_on(date);
        };
        let quotes = history.quotes(day)?;
        if quotes.len() < 6 || quotes[quotes.len() - 1].maturity() < 20.0 {
            return self.exact_on(date);
        }
        // A decay much quicker than the shortest quote would leave the first months unanchored.
        let fitter = CurveFitter::new()
            .tau_bounds(quotes[0].maturity().clamp(0.1, 5.0), CurveFitter::DEFAULT_TAU_MAX);
        Ok(Some(Arc::new(fitter.svensson(&quotes).map_err(|error| error.on(day))?.curve)))
    }

    /// As [`Self::smooth_on`], but rates give the curve that returns them exactly: linear zero
    /// rates, flat beyond the last.
    ///
    /// # Errors
    /// If that day's rates give no curve.
    pub fn exact_on(&self, date: Date) -> Result<Option<SharedCurve>> {
        let Some(day) = self.latest(date) else { return Ok(None) };
        Ok(match &self.0 {
            Inner::Rates(history) => Some(Arc::new(
                history
                    .curve(day, Interpolation::LinearZero)?
                    .with_extrapolation(Extrapolation::FlatZero),
            )),
            Inner::Curves(curves) => {
                curves.iter().rfind(|(own, _)| *own == day).map(|(_, curve)| curve.clone())
            }
        })
    }

    fn latest(&self, date: Date) -> Option<Date> {
        let day = match &self.0 {
            Inner::Rates(history) => history
                .dates()
                .iter()
                .zip(history.rates())
                .rfind(|(own, rates)| **own <= date && rates.iter().any(Option::is_some))
                .map(|(own, _)| *own),
            Inner::Curves(curves) => curves.iter().map(|(own, _)| *own).rfind(|own| *own <= date),
        };
        day.filter(|&day| {
            Month::of(day) == Month::of(date) || date.duration_since(day).as_hours() <= 7 * 24
        })
    }
}

impl fmt::Debug for DatedCurves {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Inner::Rates(history) => write!(
                f,
                "DatedCurves({} dates of {})",
                history.dates().len(),
                history.convention()
            ),
            Inner::Curves(curves) => write!(f, "DatedCurves({} curves)", curves.len()),
        }
    }
}
