use std::fmt;
use std::ops::{Bound, RangeBounds};

use serde::Serialize;
use tenorline_curves::Month;
use tenorline_econometrics::{
    ArErrors, Bandwidth, BreuschGodfrey, Hac, Inference, Information, Kernel, Ols, Panel,
};

use super::ranking::NEGLIGIBLE;
use super::verdict::gap_term;
use super::{Hypothesis, MaturityResults, Observation, Perspective, Verdict};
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

impl Measure {
    /// All three, in the paper's order.
    pub const ALL: [Self; 3] = [Self::Return, Self::Risk, Self::RiskAdjusted];

    /// The hypothesis that its regression tests.
    pub fn hypothesis(self) -> Hypothesis {
        match self {
            Self::Return => Hypothesis::H1,
            Self::Risk => Hypothesis::H2,
            Self::RiskAdjusted => Hypothesis::H3,
        }
    }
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

/// Where the mean of all yields went over the twelve months.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Trend {
    /// It rose.
    Up,
    /// It fell or stayed.
    Down,
}

/// The positions opened just after or just before a year with some trend.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Split {
    After(Trend),
    Before(Trend),
}

impl Split {
    fn trend(self) -> Trend {
        let (Self::After(trend) | Self::Before(trend)) = self;
        trend
    }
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
    split: Option<Split>,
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
            split: None,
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

    /// Keeps the positions opened after a year with this trend in yields, as the paper's Tables 11
    /// and 12 do. It replaces [`Self::before`].
    pub fn after(self, trend: Trend) -> Self {
        Self { split: Some(Split::After(trend)), ..self }
    }

    /// Keeps the positions whose own, following year had this trend, as the paper's text describes.
    /// The last twelve months have no known trend. It replaces [`Self::after`].
    pub fn before(self, trend: Trend) -> Self {
        Self { split: Some(Split::Before(trend)), ..self }
    }

    /// Gives one year no dummy, so that it shares the constant with the first.
    pub fn without_dummy_for(self, year: i16) -> Self {
        Self { undummied_year: Some(year), ..self }
    }

    /// The error for a period without any row. `known` are the months of the history that have
    /// the measure and, under a split, a trend.
    fn without_rows(&self, known: &[Month]) -> Error {
        let mut value = format!("without any {} {}", self.perspective, self.measure);
        let (Some(first), Some(last)) = (known.first(), known.last()) else {
            return Error::invalid("the period", value, "in a longer history, of yields that vary");
        };
        let only_before = !(self.months.0, Bound::Unbounded).contains(last);
        let only_after = !(Bound::Unbounded, self.months.1).contains(first);
        let requirement = if only_before {
            if matches!(self.split, Some(Split::Before(_))) {
                value += " whose following year is known";
            }
            format!("earlier: the last is in {last}")
        } else if only_after {
            format!("later: the first is in {first}")
        } else {
            if self.split.is_some() {
                value += " under that trend in yields";
            }
            "longer".into()
        };
        Error::invalid("the period", value, requirement)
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

/// A regression's estimates, and what follows from them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// The estimates.
    pub inference: Inference,
    /// The verdict on the measure's hypothesis; `None` with only one gap, or with [`Self::few_months`].
    pub verdict: Option<Verdict>,
    /// The number of months in which the regression's positions are opened.
    pub months: usize,
    /// Whether those are fewer than [`Self::MIN_MONTHS`]. The tests then overstate significance.
    pub few_months: bool,
    /// The order of the AR errors, as given or as chosen.
    pub ar_order: Option<usize>,
    /// Whether fewer months have all their AR lags than there are lags. The likelihood then tends
    /// to have many peaks, with other estimates on each.
    pub few_full_lags: bool,
}

impl Findings {
    /// The fewest months that give a verdict. Yearly returns that are opened a month apart overlap,
    /// and all gaps share them, so this many are worth only two or three independent ones.
    pub const MIN_MONTHS: usize = 30;
}

/// A regression's rows as columns, by gap and then month.
#[derive(Default)]
struct Pooled {
    y: Vec<f64>,
    level: Vec<f64>,
    slope: Vec<f64>,
    years: Vec<i16>,
    gaps: Vec<usize>,
    periods: Vec<i64>,
}

impl MaturityResults {
    /// Runs a regression.
    ///
    /// # Errors
    /// If too few months have the measure, or the fit fails.
    pub fn regress(&self, regression: &Regression) -> Result<Inference> {
        Ok(self.estimate(regression)?.inference)
    }

    /// Runs a regression, and decides its hypothesis.
    ///
    /// # Errors
    /// As [`Self::regress`].
    pub fn examine(&self, regression: &Regression) -> Result<Findings> {
        let findings = self.estimate(regression)?;
        if findings.few_months {
            return Ok(findings);
        }
        let verdict =
            Verdict::on(regression.measure.hypothesis(), &self.gaps, &findings.inference)?;
        Ok(Findings { verdict, ..findings })
    }

    /// Tests a regression's least-squares residuals for serial correlation up to `lags` months,
    /// whatever its own treatment of the errors. The paper's case for AR errors rests on this test.
    ///
    /// # Errors
    /// As [`Self::regress`], or if `lags` is zero or more than the months allow.
    pub fn breusch_godfrey(&self, regression: &Regression, lags: usize) -> Result<BreuschGodfrey> {
        let pooled = self.pool(regression)?;
        Ok(self.model(&pooled, regression)?.fit()?.breusch_godfrey(lags)?)
    }

    /// The findings but for the verdict.
    fn estimate(&self, regression: &Regression) -> Result<Findings> {
        let pooled = self.pool(regression)?;
        let model = self.model(&pooled, regression)?;
        let months = pooled.gaps.iter().filter(|&&gap| gap == pooled.gaps[0]).count();
        let findings = |inference| Findings {
            inference,
            verdict: None,
            months,
            few_months: months < Findings::MIN_MONTHS,
            ar_order: None,
            few_full_lags: false,
        };
        match regression.errors {
            Errors::NeweyWest => {
                let estimator = Hac::new(Kernel::Bartlett, Bandwidth::RuleOfThumb).small_sample();
                Ok(findings(model.fit()?.inference(&estimator)?))
            }
            Errors::Autoregressive(errors) => {
                let fit = errors.fit(&model)?;
                let order = fit.ar_coefficients().len();
                Ok(Findings {
                    ar_order: Some(order),
                    few_full_lags: fit.rows_with_all_lags() < order * self.gaps.len(),
                    ..findings(fit.likelihood_inference(Information::Hessian)?)
                })
            }
        }
    }

    fn pool(&self, regression: &Regression) -> Result<Pooled> {
        let first = Month::of(self.history.first_date());
        let mut observations: Vec<&Observation> =
            self.observations.iter().filter(|row| regression.months.contains(&row.month)).collect();
        observations.sort_by_key(|row| row.gap);

        let mut pooled = Pooled::default();
        for observation in observations {
            let t = observation.month.since(first) as usize;
            let Some(value) = regression.value(observation) else { continue };
            if regression.split.is_some_and(|split| self.trend_at(t, split) != Some(split.trend()))
            {
                continue;
            }
            let rates = &self.rates[t];
            pooled.y.push(100.0 * value);
            pooled.level.push(100.0 * rates[0]);
            pooled.slope.push(100.0 * rates[rates.len() - 1] - 100.0 * rates[0]);
            pooled.years.push(observation.month.year());
            pooled.gaps.push(observation.gap);
            pooled.periods.push(t as i64);
        }
        let Some(&first_year) = pooled.years.iter().min() else {
            return Err(regression.without_rows(&self.known_months(regression)));
        };
        for year in &mut pooled.years {
            if Some(*year) == regression.undummied_year {
                *year = first_year;
            }
        }
        Ok(pooled)
    }

    fn model<'a>(&self, pooled: &'a Pooled, regression: &Regression) -> Result<Ols<'a>> {
        let panel = Panel::new(&pooled.gaps, &pooled.periods)?;
        let mut model = Ols::new(&pooled.y).panel(&panel).regressor("level", &pooled.level);
        if regression.slope {
            model = model.regressor("slope", &pooled.slope);
        }
        for &gap in &self.gaps[1..] {
            model = model.indicator(gap_term(gap), pooled.gaps.iter().map(|&of_row| of_row == gap));
        }
        Ok(model.dummies("year", &pooled.years))
    }

    /// The months, within the regression's period or not, that have its measure and any trend that it needs.
    fn known_months(&self, regression: &Regression) -> Vec<Month> {
        let first = Month::of(self.history.first_date());
        let is_known = |row: &&Observation| {
            let t = row.month.since(first) as usize;
            regression.value(row).is_some()
                && regression.split.is_none_or(|split| self.trend_at(t, split).is_some())
        };
        self.observations.iter().filter(is_known).map(|row| row.month).collect()
    }

    /// The trend that a split goes by in month `t` of the history, if the history has that year.
    fn trend_at(&self, t: usize, split: Split) -> Option<Trend> {
        match split {
            Split::After(_) => self.trend_from(t.checked_sub(12)?),
            Split::Before(_) => self.trend_from(t),
        }
    }

    /// The trend over the twelve months after month `t`, if the history has them.
    fn trend_from(&self, t: usize) -> Option<Trend> {
        let total = |t: usize| Some(self.rates.get(t)?.iter().sum::<f64>());
        Some(if total(t + 12)? - total(t)? > NEGLIGIBLE { Trend::Up } else { Trend::Down })
    }
}
