use serde::{Deserialize, Serialize};
use tenorline_curves::{
    self as curves, CurveForecast, Warning, YieldDistribution, YieldHistory, maturity_label,
};

use crate::algebra::{from_rows, root};
use crate::sample::Sample;
use crate::{
    DynamicModel, Error, Forecast, MaturityErrors, Parameters, Result, StateEstimates, estimation,
};

/// A measurement deviation below this has gone to zero: 0.001 basis points.
const ZERO_DEVIATION: f64 = 1e-7;

/// An estimated model with its data. As a [`CurveForecast`] it looks ahead from the last date,
/// starting from its own fitted curve; [`Anchored`](crate::Anchored) starts it from the observed one.
///
/// It is stored as its parameters and data; the rest is recomputed on reading.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct DynamicFit {
    model: DynamicModel,
    parameters: Parameters,
    converged: bool,
    history: YieldHistory,
    #[serde(skip)]
    states: StateEstimates<3>,
    #[serde(skip)]
    forecast: Forecast,
}

/// One parameter with its standard error.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// Such as `lambda`, `mean[level]`, `transition[slope,level]` or `deviation[10Y]`.
    pub name: String,
    /// The estimate, in the units of [`Parameters`].
    pub value: f64,
    /// `None` if the parameter is fixed or at a bound, or the likelihood has no clear peak.
    pub standard_error: Option<f64>,
}

impl DynamicFit {
    pub(crate) fn new(
        model: DynamicModel,
        parameters: Parameters,
        converged: bool,
        history: YieldHistory,
    ) -> Result<Self> {
        let states = parameters.system.estimate_states(history.rates())?;
        let forecast = Forecast::after(parameters.clone(), &history, &states.filtered)?;
        Ok(Self { model, parameters, converged, history, states, forecast })
    }

    /// The model that was estimated.
    pub fn model(&self) -> DynamicModel {
        self.model
    }

    /// The estimate.
    pub fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    /// The data, as continuous zero yields.
    pub fn history(&self) -> &YieldHistory {
        &self.history
    }

    /// Whether the search ended on a peak of the likelihood.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// The log-likelihood of the yields as decimals, constant included. For yields in percent,
    /// subtract `ln 100` for each of the [`Self::observations`].
    pub fn log_likelihood(&self) -> f64 {
        self.states.log_likelihood
    }

    /// The number of yields that are not missing.
    pub fn observations(&self) -> usize {
        self.history.rates().iter().flatten().flatten().count()
    }

    /// The number of estimated parameters.
    pub fn free_parameters(&self) -> usize {
        estimation::parameter_count(&self.model, self.history.maturities().len())
    }

    /// Akaike's criterion, `−2 ln L + 2 parameters`.
    pub fn aic(&self) -> f64 {
        2.0 * (self.free_parameters() as f64 - self.log_likelihood())
    }

    /// Schwarz's criterion, `−2 ln L + parameters × ln dates`.
    pub fn sic(&self) -> f64 {
        self.free_parameters() as f64 * (self.history.dates().len() as f64).ln()
            - 2.0 * self.log_likelihood()
    }

    /// Level, slope and curvature on every date, filtered and smoothed.
    pub fn factors(&self) -> &StateEstimates<3> {
        &self.states
    }

    /// Every parameter with its standard error, from the curvature of the likelihood. This takes
    /// about as long as the fit, so it is done only when asked.
    ///
    /// # Errors
    /// If a stored fit's data are not fit for estimation.
    pub fn estimates(&self) -> Result<Vec<Estimate>> {
        let mut estimates = estimation::standard_errors(
            &self.model,
            &Sample::new(&self.history)?,
            &self.parameters,
        );
        let bounds = self.at_bounds();
        // Against the least half-life the likelihood is on a slope, so its curvature tells nothing.
        let on_a_slope = self.is_at_least_half_life();
        for estimate in &mut estimates {
            if on_a_slope || bounds.contains(&estimate.name) {
                estimate.standard_error = None;
            }
        }
        Ok(estimates)
    }

    /// The parameters that ended on the edge of what is possible, named as in [`Self::estimates`].
    ///
    /// `deviation[10Y]` says that the model matches that yield exactly, which is usual for smooth
    /// curves. `shocks` says that fewer than three independent shocks move the factors, and
    /// `transition` that they hardly revert to their mean. `half-life` says that
    /// [`DynamicModel::min_half_life`] binds, and then no parameter has a standard error.
    pub fn at_bounds(&self) -> Vec<String> {
        let deviations =
            self.parameters.maturities().iter().zip(self.parameters.measurement_deviations());
        let mut names: Vec<String> = deviations
            .filter(|(_, deviation)| **deviation < ZERO_DEVIATION)
            .map(|(&maturity, _)| deviation_name(maturity))
            .collect();
        let shocks = self
            .parameters
            .dynamics()
            .diffusion()
            .unwrap_or_else(|| from_rows(&self.parameters.shocks()));
        if root(&shocks).diagonal().iter().any(|pivot| pivot * pivot < 1e-8 * shocks.trace()) {
            names.push("shocks".into());
        }
        if self
            .parameters
            .step_over(1000.0 - 1000.0 % self.parameters.step())
            .is_some_and(|far| far.transition.amax() > 0.5)
        {
            names.push("transition".into());
        }
        if self.is_at_least_half_life() {
            names.push("half-life".into());
        }
        names
    }

    /// How well each maturity is fitted.
    pub fn errors_by_maturity(&self) -> Vec<MaturityErrors> {
        self.forecast.misfit.by_maturity()
    }

    /// Whether the model's least half-life binds.
    fn is_at_least_half_life(&self) -> bool {
        let shortest = self.parameters.shortest_half_life();
        self.model.min_half_life.is_some_and(|least| shortest < 1.01 * least)
    }
}

pub(crate) fn deviation_name(maturity: f64) -> String {
    format!("deviation[{}]", maturity_label(maturity))
}

impl CurveForecast for DynamicFit {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> curves::Result<YieldDistribution> {
        self.forecast.distribution(horizon, maturities)
    }

    fn simulate_paths(
        &self,
        step: f64,
        steps: usize,
        maturities: &[f64],
        paths: usize,
        seed: u64,
    ) -> curves::Result<Vec<Vec<Vec<f64>>>> {
        self.forecast.simulate_paths(step, steps, maturities, paths, seed)
    }

    fn caveat(&self) -> Option<String> {
        (!self.converged).then(|| {
            format!("the {} fit up to {} did not converge", self.model, self.history.last_date())
        })
    }

    fn warnings(&self, horizon: f64, maturities: &[f64]) -> Vec<Warning> {
        let mut warnings = Vec::from_iter((!self.converged).then_some(Warning::NotConverged));
        warnings.extend(self.forecast.warnings(horizon, maturities));
        warnings
    }

    fn given_today(&self) -> Option<Box<dyn CurveForecast + Send + Sync>> {
        self.forecast.given_today()
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    model: DynamicModel,
    parameters: Parameters,
    converged: bool,
    history: YieldHistory,
}

impl TryFrom<Stored> for DynamicFit {
    type Error = Error;

    fn try_from(Stored { model, parameters, converged, history }: Stored) -> Result<Self> {
        model.check(&parameters)?;
        if history.maturities().len() != parameters.maturities().len() {
            return Err(Error::invalid(
                "the number of maturities in the stored history",
                history.maturities().len(),
                format!("that of the parameters, {}", parameters.maturities().len()),
            ));
        }
        let history = Sample::new(&parameters.align(&history)?)?.history;
        Self::new(model, parameters, converged, history)
    }
}
