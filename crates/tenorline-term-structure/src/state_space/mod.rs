//! A linear Gaussian state-space model.
//!
//! Observations are taken one at a time, so no matrix of their size is ever factored and a missing
//! one is simply skipped. The covariances do not depend on the data and soon settle; `gains`
//! computes them in square-root form until they do. `means` then runs the data through them,
//! several dates at once, and `backward` is the smoother, which also gives the exact gradient.

mod backward;
mod gains;
mod means;
mod observations;

use serde::Serialize;

pub use backward::Gradient;
pub(crate) use backward::Slopes;
pub(crate) use observations::Observations;

use crate::algebra::{Column, Square, Step, covariance, from_rows, to_rows};
use crate::error::finite;
use crate::{Error, Result};
use gains::{Gain, Stage};

/// A model with `M` hidden states: `xₜ₊₁ = c + T xₜ + ηₜ` with `η ~ N(0, Q)`, seen through any
/// number of series `yᵢₜ = dᵢ + zᵢ'xₜ + εᵢₜ` with independent `εᵢ ~ N(0, hᵢ)`.
///
/// Data are rows of one entry for each series, with `None` where it is missing. Matrices are by rows.
///
/// ```
/// use tenorline_term_structure::StateSpace;
///
/// // One state that is N(0, 1), and two noisy readings of it, of which the second is missing.
/// let model = StateSpace::stationary([0.0], [[0.0]], [[1.0]])?.with_series(0.0, [1.0], 1.0)?.with_series(0.0, [1.0], 1.0)?;
/// let estimates = model.estimate_states(&[vec![Some(1.0), None]])?;
///
/// assert!((estimates.filtered[0].mean[0] - 0.5).abs() < 1e-15);
/// assert!((estimates.log_likelihood + 1.51551212).abs() < 1e-8);
/// # Ok::<(), tenorline_term_structure::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct StateSpace<const M: usize> {
    pub(crate) intercept: Column<M>,
    pub(crate) step: Step<M>,
    pub(crate) start_mean: Column<M>,
    pub(crate) start_covariance: Square<M>,
    pub(crate) series: Vec<Series<M>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Series<const M: usize> {
    pub offset: f64,
    pub loadings: Column<M>,
    pub variance: f64,
}

/// A normal distribution of the state.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct State<const M: usize> {
    /// The mean.
    pub mean: [f64; M],
    /// The covariance.
    pub covariance: [[f64; M]; M],
}

impl<const M: usize> Serialize for State<M> {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct State<'a> {
            mean: &'a [f64],
            covariance: Vec<&'a [f64]>,
        }
        State { mean: &self.mean, covariance: self.covariance.iter().map(|row| &row[..]).collect() }
            .serialize(out)
    }
}

/// What the data say about the state on every date.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StateEstimates<const M: usize> {
    /// The state given the data up to and including each date: the Kalman filter.
    pub filtered: Vec<State<M>>,
    /// The state given all the data: the smoother.
    pub smoothed: Vec<State<M>>,
    /// The log-likelihood, constant included.
    pub log_likelihood: f64,
}

impl<const M: usize> StateSpace<M> {
    /// The state equation with intercept `c`, transition `T` and shock covariance `Q`. The state
    /// on the first date, before that date's data, has the distribution `start`.
    ///
    /// # Errors
    /// If a number is not finite, or a covariance is not symmetric and positive semi-definite.
    pub fn new(
        intercept: [f64; M],
        transition: [[f64; M]; M],
        shocks: [[f64; M]; M],
        start: State<M>,
    ) -> Result<Self> {
        finite(
            "the state equation",
            intercept.iter().chain(transition.as_flattened()).chain(&start.mean),
        )?;
        Ok(Self {
            intercept: intercept.into(),
            step: Step {
                transition: from_rows(&transition),
                shocks: covariance("the shock covariance", &shocks)?,
            },
            start_mean: start.mean.into(),
            start_covariance: covariance("the starting covariance", &start.covariance)?,
            series: Vec::new(),
        })
    }

    /// A state that reverts to `mean`, so that `c = (I − T) mean`, and starts from its stationary distribution.
    ///
    /// # Errors
    /// As [`Self::new`], or [`Error::NotStationary`].
    pub fn stationary(
        mean: [f64; M],
        transition: [[f64; M]; M],
        shocks: [[f64; M]; M],
    ) -> Result<Self> {
        let model =
            Self::new([0.0; M], transition, shocks, State { mean, covariance: [[0.0; M]; M] })?;
        Ok(Self {
            intercept: model.start_mean - model.step.transition * model.start_mean,
            start_covariance: model.step.stationary()?,
            ..model
        })
    }

    /// Adds an observed series with offset `d`, loadings `z` and noise variance `h`, which may be zero.
    ///
    /// # Errors
    /// If a number is not finite, or the variance is negative.
    pub fn with_series(mut self, offset: f64, loadings: [f64; M], variance: f64) -> Result<Self> {
        finite("the measurement equation", loadings.iter().chain([&offset, &variance]))?;
        if variance < 0.0 {
            return Err(Error::invalid("a measurement variance", variance, "at least 0"));
        }
        self.series.push(Series { offset, loadings: loadings.into(), variance });
        Ok(self)
    }

    /// The distribution of the state on the first date.
    pub fn start(&self) -> State<M> {
        State { mean: self.start_mean.into(), covariance: to_rows(&self.start_covariance) }
    }

    /// The log-likelihood of `data`, constant included.
    ///
    /// # Errors
    /// If a row has the wrong length or a value is not finite; or if the model leaves an
    /// observation no variance at all, as with more noiseless series than states.
    pub fn log_likelihood(&self, data: &[Vec<Option<f64>>]) -> Result<f64> {
        self.run(data).map(|(_, _, log_likelihood)| log_likelihood)
    }

    /// The log-likelihood and its exact derivatives in every entry of the model, for estimating
    /// a model of your own. It costs about two filter passes.
    ///
    /// # Errors
    /// As [`Self::log_likelihood`].
    pub fn gradient(&self, data: &[Vec<Option<f64>>]) -> Result<(f64, Gradient<M>)> {
        let (mut kalman, observations, log_likelihood) = self.run(data)?;
        Ok((log_likelihood, Gradient::from(&kalman.backward(self, &observations))))
    }

    /// Runs the filter and the smoother.
    ///
    /// # Errors
    /// As [`Self::log_likelihood`].
    pub fn estimate_states(&self, data: &[Vec<Option<f64>>]) -> Result<StateEstimates<M>> {
        let (mut kalman, observations, log_likelihood) = self.run(data)?;
        kalman.backward(self, &observations);
        let states = |means: &[Column<M>], covariances: Vec<Square<M>>| {
            means
                .iter()
                .zip(covariances)
                .map(|(mean, covariance)| State {
                    mean: (*mean).into(),
                    covariance: to_rows(&covariance),
                })
                .collect()
        };
        let filtered = kalman
            .stages
            .iter()
            .flat_map(|stage| stage.dates.clone().map(|_| stage.filtered))
            .collect();
        Ok(StateEstimates {
            filtered: states(&kalman.filtered, filtered),
            smoothed: states(&kalman.smoothed, kalman.smoothed_covariances(self)),
            log_likelihood,
        })
    }

    fn run(&self, data: &[Vec<Option<f64>>]) -> Result<(Kalman<M>, Observations, f64)> {
        let observations = Observations::new(data, self.series.len())?;
        let mut kalman = Kalman::default();
        let reason = "an observation has no variance under the model, or the state overflows; give each series some noise";
        let log_likelihood =
            kalman.forward(self, &observations).ok_or_else(|| Error::Degenerate(reason.into()))?;
        Ok((kalman, observations, log_likelihood))
    }
}

/// The filter's buffers. Once they have grown to the data, no pass allocates.
#[derive(Debug, Default)]
pub(crate) struct Kalman<const M: usize> {
    stages: Vec<Stage<M>>,
    gains: Vec<Gain<M>>,
    /// The prediction errors, laid out as the observations are.
    surprises: Vec<f64>,
    filtered: Vec<Column<M>>,
    smoothed: Vec<Column<M>>,
    sums: Vec<backward::SeriesSums<M>>,
    series_slopes: Vec<Series<M>>,
}

impl<const M: usize> Kalman<M> {
    /// Filters, and returns the log-likelihood if it is finite.
    pub(crate) fn forward(&mut self, model: &StateSpace<M>, data: &Observations) -> Option<f64> {
        let log_determinant = self.find_gains(model, data)?;
        let squares = self.filter_means(model, data);
        Some(-0.5 * (data.count as f64 * std::f64::consts::TAU.ln() + log_determinant + squares))
            .filter(|value| value.is_finite())
    }
}
