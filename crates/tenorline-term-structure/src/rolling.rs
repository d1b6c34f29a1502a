use rayon::prelude::*;
use serde::Serialize;
use tenorline_curves::{CurveForecast, YieldHistory};

use crate::sample::CONTINUOUS;
use crate::{DynamicModel, Error, RandomWalk, RandomWalkModel, Result, time_step};

/// A way to get a [`CurveForecast`] from past yields, which rolling analyses apply to each window.
///
/// ```
/// use tenorline_term_structure::curves::{CurveForecast, YieldHistory};
/// use tenorline_term_structure::{Forecaster, RandomWalk, Result};
///
/// /// A random walk that remembers only the last two years.
/// struct Recent;
///
/// impl Forecaster for Recent {
///     fn name(&self) -> String {
///         "recent random walk".into()
///     }
///
///     fn forecast(&self, past: &YieldHistory) -> Result<Box<dyn CurveForecast + Send + Sync>> {
///         let dates = past.dates().len();
///         Ok(Box::new(RandomWalk::fit(&past.window(dates.saturating_sub(24)..dates)?)?))
///     }
/// }
/// ```
pub trait Forecaster: Sync {
    /// What tables call it.
    fn name(&self) -> String;

    /// The forecast from the last date of `past`.
    ///
    /// # Errors
    /// If the past does not suit the model.
    fn forecast(&self, past: &YieldHistory) -> Result<Box<dyn CurveForecast + Send + Sync>>;
}

impl Forecaster for DynamicModel {
    fn name(&self) -> String {
        self.to_string()
    }

    fn forecast(&self, past: &YieldHistory) -> Result<Box<dyn CurveForecast + Send + Sync>> {
        Ok(Box::new(self.fit(past)?))
    }
}

impl Forecaster for RandomWalkModel {
    fn name(&self) -> String {
        "random walk".into()
    }

    fn forecast(&self, past: &YieldHistory) -> Result<Box<dyn CurveForecast + Send + Sync>> {
        Ok(Box::new(RandomWalk::fit(past)?))
    }
}

/// How a model's out-of-sample forecasts compare with the random walk's.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RollingErrors {
    /// The errors by horizon, then maturity.
    pub errors: Vec<ForecastError>,
    /// The windows fitted.
    pub windows: usize,
    /// How many of their forecasts had a [`CurveForecast::caveat`].
    pub caveats: usize,
}

/// The forecast errors at one horizon and maturity: realised less forecast, as decimals.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ForecastError {
    /// The horizon, in dates.
    pub horizon: usize,
    /// The maturity, in years.
    pub maturity: f64,
    /// The forecasts that could be checked.
    pub count: usize,
    /// The model's mean error.
    pub mean: f64,
    /// The model's root mean squared error.
    pub rmse: f64,
    /// That of forecasting no change, on the same dates.
    pub random_walk_rmse: f64,
}

impl RollingErrors {
    /// Fits `model` to every run of `window` dates, in parallel, and checks its forecasts for each
    /// of the `horizons`, which count dates. A maturity that can never be checked is left out.
    ///
    /// # Errors
    /// If a horizon is zero, the history is no longer than the window plus a horizon, or a fit fails.
    pub fn new(
        model: &dyn Forecaster,
        history: &YieldHistory,
        window: usize,
        horizons: &[usize],
    ) -> Result<Self> {
        let (dates, step) = (history.dates().len(), time_step(history.dates())?);
        let history = history.convert(CONTINUOUS)?;
        if window == 0
            || horizons.is_empty()
            || horizons
                .iter()
                .any(|&horizon| horizon == 0 || window.saturating_add(horizon) > dates)
        {
            return Err(Error::invalid(
                "the window with its horizons",
                format!("{window} with {horizons:?}"),
                format!("positive, and together within the {dates} dates"),
            ));
        }
        let predict = |now: usize| {
            let forecast = model.forecast(&history.window(now + 1 - window..now + 1)?)?;
            let mean = |&horizon: &usize| {
                Ok(forecast
                    .distribution(horizon as f64 * step, history.maturities())?
                    .mean()
                    .to_vec())
            };
            Ok((
                now,
                horizons.iter().map(mean).collect::<Result<Vec<_>>>()?,
                forecast.caveat().is_some(),
            ))
        };
        let outcomes: Vec<Result<_>> = (window - 1..dates - horizons.iter().min().unwrap_or(&1))
            .into_par_iter()
            .map(predict)
            .collect();
        let forecasts = outcomes.into_iter().collect::<Result<Vec<_>>>()?;

        let mut errors = Vec::new();
        for (h, &horizon) in horizons.iter().enumerate() {
            for (i, &maturity) in history.maturities().iter().enumerate() {
                let misses = |(now, means, _): &(usize, Vec<Vec<f64>>, bool)| {
                    let realised = history.rates().get(now + horizon)?[i]?;
                    Some((realised - means[h].get(i)?, realised - history.rates()[*now][i]?))
                };
                let misses: Vec<(f64, f64)> = forecasts.iter().filter_map(misses).collect();
                let mean = |of: fn(&(f64, f64)) -> f64| {
                    misses.iter().map(of).sum::<f64>() / misses.len() as f64
                };
                errors.extend((!misses.is_empty()).then(|| ForecastError {
                    horizon,
                    maturity,
                    count: misses.len(),
                    mean: mean(|miss| miss.0),
                    rmse: mean(|miss| miss.0 * miss.0).sqrt(),
                    random_walk_rmse: mean(|miss| miss.1 * miss.1).sqrt(),
                }));
            }
        }
        Ok(Self {
            errors,
            windows: forecasts.len(),
            caveats: forecasts.iter().filter(|forecast| forecast.2).count(),
        })
    }
}
