use std::fmt;
use std::ops::{Bound, RangeBounds};

use serde::Serialize;
use tenorline_curves::Month;
use tenorline_econometrics::{
    ArErrors, Bandwidth, Hac, Inference, Information, Kernel, Ols, Panel,
};

use super::{MaturityResults, Observation, Perspective};
use crate::{Error, Result};

/// What a [`Regression`] explains.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Measure {
    /// The year's return.
    Return,
    /// Its standard deviation over the risk window.
    Risk,
    /// Their ratio.
    RiskAdjusted,
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Return => "return",
            Self::Risk => "risk",
            Self::RiskAdjusted => "risk-adjusted return",
        })
    }
}

/// How a [`Regression`] deals with errors that are correlated over time. Lags stay within one gap
/// and count calendar months.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Errors {
    /// Least squares with Newey-West standard errors: the rule-of-thumb lags for the pooled rows, times `n/(n − k)`.
    NeweyWest,
    /// AR errors common to all gaps, with standard errors from the likelihood's Hessian.
    Autoregressive(ArErrors),
}

/// Where the mean of all yields went over the twelve months before a position was opened.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trend {
    /// It rose.
    Up,
    /// It fell or stayed.
    Down,
}

/// A pooled regression over all gaps: equations (6) to (8) of the paper.
///
/// The dependent variable is times 100. The regressors are `const`; `level` (the 1-year yield) and
/// `slope` (the longest yield less that), in percentage points; a dummy `gap2`, `gap3`, … for each
/// gap but the smallest; and a dummy `year=…` for each calendar year but the first.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Regression {
    measure: Measure,
    perspective: Perspective,
    months: (Bound<Month>, Bound<Month>),
    errors: Errors,
    slope: bool,
    trend: Option<Trend>,
    undummied_year: Option<i16>,
}

impl Regression {
    /// Over all months that have the measure, with Newey-West errors.
    pub fn new(measure: Measure, perspective: Perspective) -> Self {
        Self {
            measure,
            perspective,
            months: (Bound::Unbounded, Bound::Unbounded),
            errors: Errors::NeweyWest,
            slope: true,
            trend: None,
            undummied_year: None,
        }
    }

    /// Keeps the positions opened in a range of months.
    pub fn months(self, months: impl RangeBounds<Month>) -> Self {
        Self { months: (months.start_bound().cloned(), months.end_bound().cloned()), ..self }
    }

    /// Chooses the treatment of the errors.
    pub fn errors(self, errors: Errors) -> Self {
        Self { errors, ..self }
    }

    /// Leaves out the slope, which moves with the level.
    pub fn without_slope(self) -> Self {
        Self { slope: false, ..self }
    }

    /// Keeps the months that follow this trend in yields.
    pub fn after(self, trend: Trend) -> Self {
        Self { trend: Some(trend), ..self }
    }

    /// Gives one year no dummy, so that it shares the constant with the first.
    pub fn without_dummy_for(self, year: i16) -> Self {
        Self { undummied_year: Some(year), ..self }
    }

    fn value(&self, observation: &Observation) -> Option<f64> {
        let outcome = observation.outcome(self.perspective);
        match self.measure {
            Measure::Return => outcome.net_return,
            Measure::Risk => outcome.risk,
            Measure::RiskAdjusted => outcome.risk_adjusted,
        }
    }
}

impl MaturityResults {
    /// Runs a regression.
    ///
    /// # Errors
    /// If too few months have the measure, or the fit fails.
    pub fn regress(&self, regression: &Regression) -> Result<Inference> {
        let first = Month::of(self.history.first_date());
        let total = |t: usize| self.rates[t].iter().sum::<f64>();
        let trend = |t: usize| {
            Some(if total(t) - total(t.checked_sub(12)?) > 1e-12 { Trend::Up } else { Trend::Down })
        };
        let mut rows: Vec<(&Observation, usize, f64)> = Vec::new();
        for own in self.observations.iter().filter(|own| regression.months.contains(&own.month)) {
            let t = own.month.since(first) as usize;
            rows.extend(
                regression
                    .value(own)
                    .filter(|_| regression.trend.is_none() || regression.trend == trend(t))
                    .map(|value| (own, t, 100.0 * value)),
            );
        }
        let Some(first_year) = rows.first().map(|row| row.0.month.year()) else {
            return Err(Error::invalid(
                "the period",
                format!("without any {} {}", regression.perspective, regression.measure),
                "later, or the history longer",
            ));
        };
        rows.sort_by_key(|row| row.0.gap);

        let y: Vec<f64> = rows.iter().map(|row| row.2).collect();
        let level: Vec<f64> = rows.iter().map(|row| 100.0 * self.rates[row.1][0]).collect();
        let slope: Vec<f64> = rows
            .iter()
            .zip(&level)
            .map(|(row, level)| 100.0 * self.rates[row.1][self.rates[row.1].len() - 1] - level)
            .collect();
        let years: Vec<i16> = rows
            .iter()
            .map(|row| row.0.month.year())
            .map(|year| if Some(year) == regression.undummied_year { first_year } else { year })
            .collect();
        let (gaps, periods): (Vec<usize>, Vec<i64>) =
            rows.iter().map(|row| (row.0.gap, row.1 as i64)).unzip();

        let mut model =
            Ols::new(&y).panel(&Panel::new(&gaps, &periods)?).regressor("level", &level);
        if regression.slope {
            model = model.regressor("slope", &slope);
        }
        for gap in &self.gaps[1..] {
            model = model.indicator(format!("gap{gap}"), gaps.iter().map(|own| own == gap));
        }
        model = model.dummies("year", &years);
        Ok(match regression.errors {
            Errors::NeweyWest => model
                .fit()?
                .inference(&Hac::new(Kernel::Bartlett, Bandwidth::RuleOfThumb).small_sample())?,
            Errors::Autoregressive(errors) => {
                errors.fit(&model)?.likelihood_inference(Information::Hessian)?
            }
        })
    }
}
