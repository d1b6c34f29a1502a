use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use tenorline_curves::{
    CurveFitter, Date, Extrapolation, Interpolation, Month, Warning, YieldCurve, YieldHistory,
};

use super::span::Span;
use crate::{Error, Result};

/// Any curve, in a form that threads can share.
pub type SharedCurve = Arc<dyn YieldCurve + Send + Sync>;

/// Where the curve for a reporting date comes from.
///
/// A day can serve a date if it is not later, and is in the same month or the week before.
#[derive(Clone)]
pub struct DatedCurves {
    source: Inner,
    always_latest: bool,
    /// Where the data behind ready curves end, in years.
    ready_reach: Option<f64>,
}

#[derive(Clone)]
enum Inner {
    Rates(YieldHistory),
    Curves(Vec<(Date, SharedCurve)>),
}

/// The curve that serves a date, and what it rests on.
#[derive(Clone)]
#[non_exhaustive]
pub struct ChosenCurve {
    /// The curve.
    pub curve: SharedCurve,
    /// The day that it is of.
    pub day: Date,
    /// The latest day that could have served, if its quotes fell short of the maturities needed.
    pub passed_over: Option<Date>,
    /// The shortest and the longest quote; unknown for a ready curve unless stated.
    quoted: Option<Span>,
    /// The warnings about the day and its fit.
    doubts: Vec<Warning>,
}

impl ChosenCurve {
    /// The reasons to distrust the values of payments at these `maturities`, in years: rates beyond
    /// the quotes, a poor fit, or a day on which most quotes are missing. Offsetting betas do no
    /// harm between the quotes, and are named only where the curve is extrapolated.
    ///
    /// A first quote at one year counts as covering the months before it, unless all payments fall in those.
    pub fn warnings(&self, maturities: RangeInclusive<f64>) -> Vec<Warning> {
        let needed = Span::from(maturities);
        let mut warnings = self.quoted.map_or(Vec::new(), |quoted| quoted.extrapolations(needed));
        let extrapolates = !warnings.is_empty();
        let matters =
            |doubt: &&Warning| extrapolates || !matches!(doubt, Warning::OffsettingBetas { .. });
        warnings.extend(self.doubts.iter().filter(matters).cloned());
        warnings
    }
}

/// The quotes of one day.
#[derive(Clone, Copy)]
struct QuotedDay {
    day: Date,
    span: Span,
    quotes: usize,
}

impl DatedCurves {
    fn new(source: Inner) -> Self {
        Self { source, always_latest: false, ready_reach: None }
    }

    /// Curves from quoted rates, made only for the dates that are asked for.
    pub fn from_rates(history: YieldHistory) -> Self {
        Self::new(Inner::Rates(history))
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
        Self::new(Inner::Curves(curves))
    }

    /// Takes the latest day that can serve a date, however short its quotes fall.
    #[must_use]
    pub fn always_latest(self) -> Self {
        Self { always_latest: true, ..self }
    }

    /// Says that ready curves rest on data out to this many `years`, so that later payments get a
    /// [warning](ChosenCurve::warnings). Quoted rates show their own reach.
    #[must_use]
    pub fn fitted_to(self, years: f64) -> Self {
        Self { ready_reach: Some(years), ..self }
    }

    /// The curve of [`Self::smooth_spanning`] for payments out to 30 years.
    ///
    /// # Errors
    /// As there.
    pub fn smooth_on(&self, date: Date) -> Result<Option<SharedCurve>> {
        Ok(self.smooth_spanning(date, 0.0..=30.0)?.map(|chosen| chosen.curve))
    }

    /// The curve of [`Self::exact_spanning`] for payments out to 30 years.
    ///
    /// # Errors
    /// As there.
    pub fn exact_on(&self, date: Date) -> Result<Option<SharedCurve>> {
        Ok(self.exact_spanning(date, 0.0..=30.0)?.map(|chosen| chosen.curve))
    }

    /// The curve of the latest day that can serve `date` and whose quotes span these `maturities`,
    /// in years. If no day's do, it is the latest of those that come nearest. `None` if no day can serve.
    /// A day is not passed over for a small shortfall: a fifth beyond its last quote, or three months
    /// before its first.
    ///
    /// Rates give the curve that returns them exactly: linear zero rates, flat beyond the last.
    ///
    /// # Errors
    /// If that day's rates give no curve, or it has two different curves.
    pub fn exact_spanning(
        &self,
        date: Date,
        maturities: RangeInclusive<f64>,
    ) -> Result<Option<ChosenCurve>> {
        self.choose(date, maturities.into(), interpolated)
    }

    /// As [`Self::exact_spanning`], but rates give a Svensson fit, as in the paper. If there are
    /// fewer than six, or they end before 20 years so that a fit could swing freely, they give the
    /// exact curve.
    ///
    /// # Errors
    /// As [`Self::exact_spanning`].
    pub fn smooth_spanning(
        &self,
        date: Date,
        maturities: RangeInclusive<f64>,
    ) -> Result<Option<ChosenCurve>> {
        self.choose(date, maturities.into(), fitted)
    }

    fn choose(&self, date: Date, needed: Span, build: Build) -> Result<Option<ChosenCurve>> {
        match &self.source {
            Inner::Curves(curves) => ready(curves, date, self.ready_reach),
            Inner::Rates(history) => {
                let days = quoted_days(history, date);
                let day = if self.always_latest { days.first() } else { spanning(&days, needed) };
                day.map(|&day| from_quotes(history, &days, day, build)).transpose()
            }
        }
    }
}

fn can_serve(day: Date, date: Date) -> bool {
    day <= date
        && (Month::of(day) == Month::of(date) || date.duration_since(day).as_hours() <= 7 * 24)
}

fn ready(
    curves: &[(Date, SharedCurve)],
    date: Date,
    reach: Option<f64>,
) -> Result<Option<ChosenCurve>> {
    let Some((day, curve)) = curves.iter().rfind(|(day, _)| can_serve(*day, date)) else {
        return Ok(None);
    };
    let discounts = |curve: &SharedCurve| [0.25, 2.0, 10.0].map(|time| curve.discount(time).ok());
    let mut twins = curves.iter().filter(|(other, twin)| other == day && !Arc::ptr_eq(twin, curve));
    if twins.any(|(_, twin)| discounts(twin) != discounts(curve)) {
        return Err(Error::invalid(format!("the curve of {day}"), "given twice", "unique"));
    }
    Ok(Some(ChosenCurve {
        curve: curve.clone(),
        day: *day,
        passed_over: None,
        quoted: reach.map(|years| Span::from(0.0..=years)),
        doubts: Vec::new(),
    }))
}

/// One day's curve, with the doubts about it.
struct DayCurve {
    curve: SharedCurve,
    doubts: Vec<Warning>,
}

/// A way from one day's quotes to its curve.
type Build = fn(&YieldHistory, QuotedDay) -> Result<DayCurve>;

/// The first of the `days` that spans what is `needed` nearly as well as any.
fn spanning(days: &[QuotedDay], needed: Span) -> Option<&QuotedDay> {
    let shortfall = |day: &QuotedDay| day.span.shortfall(needed);
    let widest = days.iter().min_by(|a, b| shortfall(a).total_cmp(&shortfall(b)))?;
    days.iter().find(|day| day.span.rivals(widest.span, needed)).or(Some(widest))
}

/// The curve of the `best` of the `days`.
fn from_quotes(
    history: &YieldHistory,
    days: &[QuotedDay],
    best: QuotedDay,
    build: Build,
) -> Result<ChosenCurve> {
    let DayCurve { curve, mut doubts } = build(history, best)?;
    let most = days.iter().map(|day| day.quotes).max().unwrap_or(0);
    if 2 * best.quotes <= most {
        let message = format!(
            "the curve of {} rests on {} of the {most} maturities that earlier days quote",
            best.day, best.quotes
        );
        doubts.push(Warning::Other { message });
    }
    Ok(ChosenCurve {
        curve,
        day: best.day,
        passed_over: Some(days[0].day).filter(|&latest| latest != best.day),
        quoted: Some(best.span),
        doubts,
    })
}

/// The days that can serve `date` and have any quote, latest first.
fn quoted_days(history: &YieldHistory, date: Date) -> Vec<QuotedDay> {
    let mut days = Vec::new();
    for row in (0..history.dates().partition_point(|&day| day <= date)).rev() {
        let day = history.dates()[row];
        if !can_serve(day, date) {
            break;
        }
        let quoted: Vec<f64> = (history.maturities().iter().zip(&history.rates()[row]))
            .filter_map(|(&maturity, rate)| rate.map(|_| maturity))
            .collect();
        if let (Some(&shortest), Some(&longest)) = (quoted.first(), quoted.last()) {
            days.push(QuotedDay { day, span: Span { shortest, longest }, quotes: quoted.len() });
        }
    }
    days
}

fn interpolated(history: &YieldHistory, quoted: QuotedDay) -> Result<DayCurve> {
    let curve = history
        .curve(quoted.day, Interpolation::LinearZero)?
        .with_extrapolation(Extrapolation::FlatZero);
    Ok(DayCurve { curve: Arc::new(curve), doubts: Vec::new() })
}

fn fitted(history: &YieldHistory, quoted: QuotedDay) -> Result<DayCurve> {
    if quoted.quotes < 6 || quoted.span.longest < 20.0 {
        return interpolated(history, quoted);
    }
    let quotes = history.quotes(quoted.day)?;
    // A decay much quicker than the shortest quote would leave the first months unanchored.
    let fit = CurveFitter::new()
        .tau_bounds(quoted.span.shortest.clamp(0.1, 5.0), CurveFitter::DEFAULT_TAU_MAX)
        .svensson(&quotes)
        .map_err(|error| error.on(quoted.day))?;
    let mut doubts = fit.warnings();
    // How far the curve is extrapolated depends on the payments, which the fit does not know.
    doubts.retain(|doubt| !matches!(doubt, Warning::Extrapolation { .. }));
    Ok(DayCurve { curve: Arc::new(fit.curve), doubts })
}

impl fmt::Debug for DatedCurves {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.source {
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

impl fmt::Debug for ChosenCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChosenCurve")
            .field("day", &self.day)
            .field("passed_over", &self.passed_over)
            .finish_non_exhaustive()
    }
}
