//! A history, checked and laid out for estimation.

use tenorline_curves::{
    Compounding, Convention, Date, Extrapolation, InterpolatedCurve, Interpolation, Month,
    YieldHistory, maturity_label,
};

use crate::state_space::Observations;
use crate::{Error, Result};

/// What every model here works in.
pub(crate) const CONTINUOUS: Convention = Convention::Zero(Compounding::Continuous);

/// The fewest dates from which factor dynamics are estimated.
const MIN_DATES: usize = 24;

/// The years between the dates of a regular history.
///
/// Dates in every month (or quarter, and so on) count as twelfths of a year, whatever their day.
/// Weekly dates, which holidays may move, count as 1/52. Business days count as 1/252, and a
/// holiday is not a step. Dates a fixed number of days apart count as days of 1/365.
///
/// # Errors
/// If there is only one date, or the spacing is irregular; the error names the first odd gap.
pub fn time_step(dates: &[Date]) -> Result<f64> {
    let gaps = |measure: fn(Date, Date) -> i64| {
        dates.windows(2).map(|pair| measure(pair[0], pair[1])).collect::<Vec<i64>>()
    };
    let (days, months) = (
        gaps(|a, b| b.duration_since(a).as_hours() / 24),
        gaps(|a, b| Month::of(b).since(Month::of(a)).into()),
    );
    if let Some(i) = days.iter().position(|&gap| gap <= 0) {
        return Err(Error::invalid("the date", dates[i + 1], format!("after {}", dates[i])));
    }
    let median = |gaps: &[i64]| {
        let mut sorted = gaps.to_vec();
        sorted.sort_unstable();
        sorted.get(sorted.len().saturating_sub(1) / 2).copied()
    };
    let (Some(usual_days), Some(usual_months)) = (median(&days), median(&months)) else {
        return Err(Error::invalid("the number of dates", dates.len(), "at least 2"));
    };
    let outside =
        |gaps: &[i64], low: i64, high: i64| gaps.iter().position(|gap| !(low..=high).contains(gap));
    let (step, odd, usual) = match usual_days {
        7 => (1.0 / 52.0, outside(&days, 3, 11), "a week".into()),
        1..28 if outside(&days, usual_days, usual_days).is_none() => {
            (usual_days as f64 / 365.0, None, String::new())
        }
        1 => (1.0 / 252.0, outside(&days, 1, 7), "a business day".into()),
        2..28 => (0.0, outside(&days, usual_days, usual_days), format!("{usual_days} days")),
        _ => (
            usual_months as f64 / 12.0,
            outside(&months, usual_months.max(1), usual_months),
            format!("{usual_months} month(s)"),
        ),
    };
    match odd {
        None => Ok(step),
        Some(i) => {
            let requirement = format!(
                "{usual} like the others: the dates are irregular (a missing date needs a row of missing rates)"
            );
            Err(Error::invalid(
                format!("the step from {} to {}", dates[i], dates[i + 1]),
                format!("{} days", days[i]),
                requirement,
            ))
        }
    }
}

/// A monthly `history` with a row of missing rates for each month that it skips, which makes it
/// regular. `None` if it skips none or is not monthly.
pub fn fill_missing_months(history: &YieldHistory) -> Option<YieldHistory> {
    let (dates, missing) = (history.dates(), history.missing_months());
    let is_monthly =
        history.month_ends().dates().len() == dates.len() && 2 * missing.len() < dates.len() - 1;
    if missing.is_empty() || !is_monthly {
        return None;
    }
    let known = dates.iter().copied().zip(history.rates().iter().cloned());
    let empty = |month: Month| (month.last_day(), vec![None; history.maturities().len()]);
    let rows = known.chain(missing.into_iter().map(empty));
    YieldHistory::new(history.convention(), history.maturities(), rows).ok()
}

/// The maturities that have at least two rates in every `window` successive dates of `history`, as
/// a model that is fitted to those dates needs.
pub fn quoted_maturities(history: &YieldHistory, window: usize) -> Vec<f64> {
    let window = window.clamp(1, history.dates().len());
    let mut quoted = Vec::new();
    for (column, &maturity) in history.maturities().iter().enumerate() {
        let has_two =
            |rows: &[Vec<Option<f64>>]| rows.iter().filter_map(|row| row[column]).nth(1).is_some();
        if history.rates().windows(window).all(has_two) {
            quoted.push(maturity);
        }
    }
    quoted
}

/// The natural cubic spline through the last date's continuous zero yields, flat beyond them.
pub(crate) fn last_curve(history: &YieldHistory) -> Result<InterpolatedCurve> {
    let dates = history.dates().len();
    let last = history.window(dates - 1..dates)?.convert(CONTINUOUS)?;
    let curve = last.curve(last.last_date(), Interpolation::NaturalCubic)?;
    Ok(curve.with_extrapolation(Extrapolation::FlatZero))
}

/// The natural cubic spline through continuous zero `yields`, flat beyond them.
pub(crate) fn flat_spline(
    maturities: &[f64],
    yields: &[f64],
) -> tenorline_curves::Result<InterpolatedCurve> {
    let spline = InterpolatedCurve::from_zero_rates(
        maturities,
        yields,
        Compounding::Continuous,
        Interpolation::NaturalCubic,
    )?;
    Ok(spline.with_extrapolation(Extrapolation::FlatZero))
}

#[derive(Debug)]
pub(crate) struct Sample {
    pub history: YieldHistory,
    pub data: Observations,
    pub step: f64,
}

impl Sample {
    pub(crate) fn new(history: &YieldHistory) -> Result<Self> {
        let (dates, maturities) = (history.dates().len(), history.maturities().len());
        if dates < MIN_DATES {
            return Err(Error::invalid(
                "the number of dates",
                dates,
                format!("at least {MIN_DATES} for a dynamic model"),
            ));
        } else if maturities < 4 {
            return Err(Error::invalid(
                "the number of maturities",
                maturities,
                "at least 4, one more than the factors",
            ));
        }
        let step = time_step(history.dates())?;
        let history = history.convert(CONTINUOUS)?;
        for (column, &maturity) in history.maturities().iter().enumerate() {
            let mut rates = history.rates().iter().filter_map(|row| row[column]);
            let first = rates.next();
            if rates.all(|rate| Some(rate) == first) {
                let state = if first.is_some() { "constant" } else { "empty" };
                return Err(Error::invalid(
                    format!("the {} series", maturity_label(maturity)),
                    state,
                    "one that varies; leave that maturity out",
                ));
            }
        }
        Ok(Self { data: Observations::new(history.rates(), maturities)?, history, step })
    }

    pub(crate) fn maturities(&self) -> &[f64] {
        self.history.maturities()
    }
}
