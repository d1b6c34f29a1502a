use rayon::prelude::*;
use serde::Serialize;
use tenorline_curves::{CurveForecast, Warning, YieldHistory};

use crate::sample::CONTINUOUS;
use crate::{DynamicModel, Error, ForecastWarning, RandomWalk, RandomWalkModel, Result, time_step};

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
    /// Their [`CurveForecast::warnings`], by date.
    pub warnings: Vec<ForecastWarning>,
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
        Self::test(model, history, window, horizons, |now| now + 1 - window)
    }

    /// [`Self::new`] on windows that all begin with the first date. The shortest has `window` dates.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn expanding(
        model: &dyn Forecaster,
        history: &YieldHistory,
        window: usize,
        horizons: &[usize],
    ) -> Result<Self> {
        Self::test(model, history, window, horizons, |_| 0)
    }

    /// `start` gives the first row of the window that ends in a row.
    fn test(
        model: &dyn Forecaster,
        history: &YieldHistory,
        window: usize,
        horizons: &[usize],
        start: impl Fn(usize) -> usize + Sync,
    ) -> Result<Self> {
        let (dates, step) = (history.dates().len(), time_step(history.dates())?);
        let history = history.convert(CONTINUOUS)?;
        let fits = |&horizon: &usize| horizon > 0 && window.saturating_add(horizon) <= dates;
        if window == 0 || horizons.is_empty() || !horizons.iter().all(fits) {
            return Err(Error::invalid(
                "the window with its horizons",
                format!("{window} with {horizons:?}"),
                format!("positive, and together within the {dates} dates"),
            ));
        }

        let years: Vec<f64> = horizons.iter().map(|&horizon| horizon as f64 * step).collect();
        let predict =
            |now| Prediction::new(model, &history.window(start(now)..now + 1)?, now, &years);
        let origins = window - 1..dates - horizons.iter().min().unwrap_or(&1);
        let outcomes: Vec<Result<Prediction>> = origins.into_par_iter().map(predict).collect();
        let predictions = outcomes.into_iter().collect::<Result<Vec<_>>>()?;

        let mut errors = Vec::new();
        for (h, &horizon) in horizons.iter().enumerate() {
            for column in 0..history.maturities().len() {
                let expected = predictions.iter().map(|made| (made.row, made.means[h][column]));
                errors.extend(ForecastError::new(&history, horizon, column, expected));
            }
        }
        let mut warnings = Vec::new();
        for prediction in &predictions {
            let date = history.dates()[prediction.row];
            for warning in &prediction.warnings {
                warnings.push(ForecastWarning::new(model.name(), date, warning.clone()));
            }
        }
        let caveats = predictions.iter().filter(|prediction| prediction.has_caveat).count();
        Ok(Self { errors, windows: predictions.len(), caveats, warnings })
    }
}

/// What a model expected on one date.
struct Prediction {
    /// The row of that date in the whole history.
    row: usize,
    /// The expected yields, by horizon and maturity.
    means: Vec<Vec<f64>>,
    has_caveat: bool,
    warnings: Vec<Warning>,
}

impl Prediction {
    fn new(
        model: &dyn Forecaster,
        past: &YieldHistory,
        row: usize,
        horizons: &[f64],
    ) -> Result<Self> {
        let (forecast, maturities) = (model.forecast(past)?, past.maturities());
        let mut means = Vec::new();
        for &horizon in horizons {
            let mean = forecast.distribution(horizon, maturities)?.mean().to_vec();
            if mean.len() != maturities.len() {
                return Err(Error::invalid(
                    "the number of forecast yields",
                    mean.len(),
                    format!("{}, one for each maturity", maturities.len()),
                ));
            }
            means.push(mean);
        }
        let furthest = horizons.iter().copied().fold(0.0, f64::max);
        let warnings = forecast.warnings(furthest, maturities);
        Ok(Self { row, means, has_caveat: forecast.caveat().is_some(), warnings })
    }
}

impl ForecastError {
    /// From the yields in one `column` that were `expected` in some rows; `None` if none can be checked.
    fn new(
        history: &YieldHistory,
        horizon: usize,
        column: usize,
        expected: impl Iterator<Item = (usize, f64)>,
    ) -> Option<Self> {
        let rate = |row: usize| history.rates().get(row)?[column];
        let (mut count, mut sum, mut squares, mut random_walk_squares) = (0, 0.0, 0.0, 0.0);
        for (row, expected) in expected {
            let (Some(then), Some(realised)) = (rate(row), rate(row + horizon)) else { continue };
            count += 1;
            sum += realised - expected;
            squares += (realised - expected).powi(2);
            random_walk_squares += (realised - then).powi(2);
        }
        (count > 0).then(|| Self {
            horizon,
            maturity: history.maturities()[column],
            count,
            mean: sum / count as f64,
            rmse: (squares / count as f64).sqrt(),
            random_walk_rmse: (random_walk_squares / count as f64).sqrt(),
        })
    }
}
