use serde::{Deserialize, Serialize};
use tenorline_curves::{
    self as curves, CurveForecast, YieldDistribution, YieldHistory, maturity_label,
};

use crate::algebra::{from_rows, root};
use crate::sample::Sample;
use crate::{DynamicModel, Error, Forecast, Parameters, Result, StateEstimates, estimation};

/// A measurement deviation below this has gone to zero: 0.001 basis points.
const ZERO_DEVIATION: f64 = 1e-7;

/// An estimated model with its data. As a [`CurveForecast`] it looks ahead from the last date.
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

/// Observed less fitted yields at one maturity, as decimals. The fit uses the filtered factors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MaturityErrors {
    /// The maturity, in years.
    pub maturity: f64,
    /// The mean error.
    pub mean: f64,
    /// The root mean squared error.
    pub rmse: f64,
}

impl DynamicFit {
    pub(crate) fn new(
        model: DynamicModel,
        parameters: Parameters,
        converged: bool,
        history: YieldHistory,
    ) -> Result<Self> {
        let states = parameters.system.estimate_states(history.rates())?;
        let forecast =
            Forecast::new(parameters.clone(), states.filtered[states.filtered.len() - 1])?;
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
        estimates
            .iter_mut()
            .filter(|estimate| bounds.contains(&estimate.name))
            .for_each(|estimate| estimate.standard_error = None);
        Ok(estimates)
    }

    /// The parameters that ended on the edge of what is possible, named as in [`Self::estimates`].
    ///
    /// `deviation[10Y]` says that the model matches that yield exactly, which is usual for smooth
    /// curves. `shocks` says that fewer than three independent shocks move the factors, and
    /// `transition` that they hardly revert to their mean.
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
        names
    }

    /// How well each maturity is fitted.
    pub fn errors_by_maturity(&self) -> Vec<MaturityErrors> {
        let at_maturity = |(i, series): (usize, &crate::state_space::Series<3>)| {
            let error = |(row, state): (&Vec<Option<f64>>, &crate::State<3>)| {
                Some(
                    row[i]?
                        - series.offset
                        - series.loadings.dot(&nalgebra::Vector3::from(state.mean)),
                )
            };
            let errors: Vec<f64> =
                self.history.rates().iter().zip(&self.states.filtered).filter_map(error).collect();
            let mean = |power: i32| {
                errors.iter().map(|error| error.powi(power)).sum::<f64>() / errors.len() as f64
            };
            MaturityErrors {
                maturity: self.history.maturities()[i],
                mean: mean(1),
                rmse: mean(2).sqrt(),
            }
        };
        self.parameters.system.series.iter().enumerate().map(at_maturity).collect()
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
        if parameters.family() != model.family() {
            return Err(Error::invalid(
                "the family of the stored parameters",
                format!("{:?}", parameters.family()),
                format!("that of the model, {model}"),
            ));
        }
        let history = Sample::new(&parameters.align(&history)?)?.history;
        Self::new(model, parameters, converged, history)
    }
}
