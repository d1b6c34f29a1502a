//! The forecasts of Diebold and Li (2006), by least squares alone.

use nalgebra::{Matrix3, Vector3};
use tenorline_curves::{
    self as curves, CurveForecast, KeyRates, Warning, YieldDistribution, YieldHistory,
};

use crate::adjustment::loadings;
use crate::algebra::root;
use crate::error::decay_rate;
use crate::forecast::check_horizon;
use crate::misfit::{ErrorProcess, Misfit};
use crate::sample::Sample;
use crate::two_step::{CrossSections, MIN_PAIRS};
use crate::{Error, Factors, Forecaster, MaturityErrors, Result, TwoStep, trust};

/// The two-step model of Diebold and Li (2006), as a [`Forecaster`].
///
/// Each date gets a Nelson-Siegel curve at one fixed decay rate. For a forecast `h` dates ahead,
/// the factors are regressed directly on their values `h` dates before.
///
/// ```
/// use tenorline_term_structure::curves::{CurveForecast, Month};
/// use tenorline_term_structure::{DieboldLi, FactorDynamics, Parameters, RollingErrors};
///
/// # let diagonal = |[a, b, c]: [f64; 3]| [[a, 0., 0.], [0., b, 0.], [0., 0., c]];
/// # let dynamics = FactorDynamics::dns(diagonal([0.98, 0.95, 0.85]), diagonal([4e-6, 9e-6, 25e-6]));
/// # let truth = Parameters::new(0.6, [0.04, -0.02, 0.0], dynamics, 1.0 / 12.0, &[0.5, 2., 5., 10., 30.], &[3e-4; 5])?;
/// # let history = truth.simulate_history(Month::new(2000, 1)?, 120, 7)?;
/// let next_year = DieboldLi::new().fit(&history)?.distribution(1.0, &[10.0])?;
/// println!("10Y in a year: {:.4}", next_year.mean()[0]);
///
/// // Their test: every forecast from all that came before it.
/// let tested = RollingErrors::expanding(&DieboldLi::new(), &history, 60, &[1, 6, 12])?;
/// assert_eq!(tested.windows, 60);
/// # Ok::<(), tenorline_term_structure::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct DieboldLi {
    lambda: f64,
    factors: Factors,
}

impl Default for DieboldLi {
    fn default() -> Self {
        Self { lambda: 12.0 * 0.0609, factors: Factors::Independent }
    }
}

impl DieboldLi {
    /// Their own choices: a decay rate of 0.0609 a month, and an AR(1) for each factor.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the decay rate, per year.
    pub fn lambda(self, lambda: f64) -> Self {
        Self { lambda, ..self }
    }

    /// With [`Factors::Correlated`], regresses each factor on all three.
    pub fn factors(self, factors: Factors) -> Self {
        Self { factors, ..self }
    }

    /// Fits a curve to each date.
    ///
    /// # Errors
    /// As [`DynamicModel::fit`](crate::DynamicModel::fit), or if the last date has under three yields.
    pub fn fit(&self, history: &YieldHistory) -> Result<DieboldLiFit> {
        let lambda = decay_rate(self.lambda)?;
        let sample = Sample::new(history)?;
        let sections = CrossSections::new(&sample, lambda, &vec![0.0; sample.maturities().len()]);
        let estimate = sections.two_step(self.factors)?;
        let today = sections.factors[sections.factors.len() - 1].ok_or_else(|| {
            Error::invalid(
                format!("the number of yields on {}", history.last_date()),
                "under 3",
                "at least 3 on the last date, where the forecast starts",
            )
        })?;
        Ok(DieboldLiFit {
            factors: self.factors,
            step: sample.step,
            misfit: misfit(&sample, &sections)?,
            sections,
            estimate,
            today,
            given_today: false,
        })
    }
}

impl Forecaster for DieboldLi {
    fn name(&self) -> String {
        format!("Diebold-Li {}", self.factors.name())
    }

    fn forecast(&self, past: &YieldHistory) -> Result<Box<dyn CurveForecast + Send + Sync>> {
        Ok(Box::new(self.fit(past)?))
    }
}

fn misfit(sample: &Sample, sections: &CrossSections) -> Result<Misfit> {
    let mut processes = Vec::new();
    for (i, maturity) in sample.maturities().iter().enumerate() {
        let loadings = loadings(sections.lambda * maturity);
        let dates = sample.history.rates().iter().zip(&sections.factors);
        let errors: Vec<Option<f64>> =
            dates.map(|(yields, factors)| Some(yields[i]? - loadings.dot(&(*factors)?))).collect();
        processes.push(ErrorProcess::fit(&errors));
    }
    Ok(Misfit { maturities: KeyRates::new(sample.maturities())?, processes })
}

/// The [`DieboldLi`] model on its data. As a [`CurveForecast`] it looks ahead from the last date.
///
/// A forecast's covariance is that of its regression's residuals, plus the fitting errors'. Between
/// whole dates the moments are interpolated linearly. Each horizon has a regression of its own, so
/// there are no paths, and a horizon must leave ten pairs of dates.
#[derive(Debug, Clone, PartialEq)]
pub struct DieboldLiFit {
    factors: Factors,
    step: f64,
    sections: CrossSections,
    estimate: TwoStep,
    today: Vector3<f64>,
    misfit: Misfit,
    /// Whether only the change in the fitting errors counts.
    given_today: bool,
}

impl DieboldLiFit {
    /// The factors on each date, and their regression on the date before.
    pub fn estimate(&self) -> &TwoStep {
        &self.estimate
    }

    /// How well each maturity is fitted.
    pub fn errors_by_maturity(&self) -> Vec<MaturityErrors> {
        self.misfit.by_maturity()
    }

    fn doubts_about_the_regression(&self, horizon: f64) -> Vec<Warning> {
        let mut warnings = Vec::new();
        // Pairs overlap, so a history of five horizons holds only four that are independent.
        let span = self.step * (self.sections.factors.len() - 1) as f64;
        if horizon > span / 5.0 {
            warnings.push(Warning::long_horizon(horizon, span));
        }
        let steps = (horizon / self.step).round().max(1.0) as usize;
        if let Ok(regression) = self.sections.autoregression(self.factors, steps)
            && regression.leverage(&self.today) > 1.0
        {
            let message = format!(
                "today's factors lie far outside those that the forecast's regression has seen \
                 (a leverage of {:.1}), so it is much less certain than its deviation says",
                regression.leverage(&self.today)
            );
            warnings.push(Warning::Other { message });
        }
        warnings
    }

    /// The factors' mean and covariance a whole number of `steps` ahead.
    fn factors_after(&self, steps: usize) -> curves::Result<(Vector3<f64>, Matrix3<f64>)> {
        if steps == 0 {
            return Ok((self.today, Matrix3::zeros()));
        }
        let regression = self.sections.autoregression(self.factors, steps).map_err(|_| {
            curves::Error::invalid(
                "the horizon",
                format!("{steps} dates"),
                format!(
                    "short enough to leave {MIN_PAIRS} differing pairs of the {} dates for its regression",
                    self.sections.factors.len()
                ),
            )
        })?;
        Ok((regression.intercept + regression.transition * self.today, regression.residuals))
    }
}

impl CurveForecast for DieboldLiFit {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> curves::Result<YieldDistribution> {
        let steps = check_horizon(horizon)? / self.step;
        let steps = if (steps - steps.round()).abs() < 1e-6 { steps.round() } else { steps };
        let before = self.factors_after(steps.floor() as usize)?;
        let after = self.factors_after(steps.ceil() as usize)?;
        let mean = before.0.lerp(&after.0, steps.fract());
        let covariance = before.1 + (after.1 - before.1) * steps.fract();

        let mut all_loadings = Vec::new();
        for &maturity in maturities {
            let at_maturity = curves::NelsonSiegel::loadings(maturity, 1.0 / self.sections.lambda)?;
            all_loadings.push(Vector3::from(at_maturity));
        }
        let yields =
            |factors: &Vector3<f64>| all_loadings.iter().map(|row| row.dot(factors)).collect();
        let mut shocks: Vec<Vec<f64>> =
            root(&covariance).column_iter().map(|shock| yields(&shock.into())).collect();
        let errors = if self.given_today {
            self.misfit.changes(steps)
        } else {
            self.misfit.processes.iter().map(ErrorProcess::rmse).collect()
        };
        shocks.extend(self.misfit.shocks(&errors, maturities));
        YieldDistribution::from_shocks(yields(&mean), shocks)
    }

    fn given_today(&self) -> Option<Box<dyn CurveForecast + Send + Sync>> {
        Some(Box::new(Self { given_today: true, ..self.clone() }))
    }

    fn warnings(&self, horizon: f64, maturities: &[f64]) -> Vec<Warning> {
        let mut warnings = Vec::from_iter(self.misfit.warning());
        warnings.extend(self.doubts_about_the_regression(horizon));
        warnings.extend(trust::offsetting_factors(&self.today));
        warnings.extend(trust::extrapolations(self.misfit.maturities.maturities(), maturities));
        warnings
    }
}
