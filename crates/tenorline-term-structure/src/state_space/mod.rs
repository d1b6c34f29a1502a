//! A linear Gaussian state-space model.
//!
//! Observations are taken one at a time, so no matrix of their size is ever factored and a missing
//! one is simply skipped. The covariances do not depend on the data and soon settle; `gains`
//! computes them in square-root form until they do. `means` then runs the data through them,
//! several dates at once, and `backward` gives the exact gradient.
//!
//! That is the fast filter, which loses digits where the state is far less certain than one shock
//! makes it. `stable` serves there, and wherever the states themselves are asked for.

mod backward;
mod diffuse;
mod gains;
mod means;
mod observations;
mod stable;

use serde::Serialize;

pub use backward::Gradient;
pub(crate) use backward::Slopes;
pub(crate) use observations::Observations;

use crate::algebra::{Column, Square, Step, covariance, from_rows, to_rows};
use crate::error::finite;
use crate::{Error, Result};
use gains::{Gain, Stage};
use stable::Filter;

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
    /// The state given the data up to and including each date: the Kalman filter. After a diffuse
    /// start, a state that those data do not yet determine has an infinite variance.
    pub filtered: Vec<State<M>>,
    /// The state given all the data: the smoother.
    pub smoothed: Vec<State<M>>,
    /// The log-likelihood, constant included.
    pub log_likelihood: f64,
    /// The dates that it took to determine the diffuse states; 0 if there are none.
    pub diffuse_dates: usize,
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

    /// The distribution of the state on the first date. A diffuse state has an infinite variance.
    pub fn start(&self) -> State<M> {
        State { mean: self.start_mean.into(), covariance: to_rows(&self.start_covariance) }
    }

    /// The log-likelihood of `data`, constant included.
    ///
    /// # Errors
    /// If a row has the wrong length or a value is not finite; if the model leaves an
    /// observation no variance at all, as with more noiseless series than states; or if the data do
    /// not determine every diffuse state.
    pub fn log_likelihood(&self, data: &[Vec<Option<f64>>]) -> Result<f64> {
        let data = Observations::new(data, self.series.len())?;
        match Kalman::default().forward_if_accurate(self, &data) {
            Some(log_likelihood) => Ok(log_likelihood),
            None => Ok(Filter::run(self, &data)?.log_likelihood),
        }
    }

    /// The log-likelihood and its exact derivatives in every entry of the model, for estimating
    /// a model of your own. It costs about two filter passes. Those in the start of a diffuse
    /// state are zero.
    ///
    /// # Errors
    /// As [`Self::log_likelihood`].
    pub fn gradient(&self, data: &[Vec<Option<f64>>]) -> Result<(f64, Gradient<M>)> {
        let data = Observations::new(data, self.series.len())?;
        let mut kalman = Kalman::default();
        let (log_likelihood, slopes) = kalman.slopes_for_any_start(self, &data)?;
        Ok((log_likelihood, Gradient::from(&slopes)))
    }

    /// Runs the filter and the smoother. They keep their digits however wide the start is, and no
    /// variance is negative.
    ///
    /// # Errors
    /// As [`Self::log_likelihood`].
    pub fn estimate_states(&self, data: &[Vec<Option<f64>>]) -> Result<StateEstimates<M>> {
        let data = Observations::new(data, self.series.len())?;
        let filter = Filter::run(self, &data)?;
        // To the last bit, the value that `log_likelihood` gives.
        let fast = Kalman::default().forward_if_accurate(self, &data);
        Ok(StateEstimates {
            filtered: filter.filtered(),
            smoothed: filter.smoothed(),
            log_likelihood: fast.unwrap_or(filter.log_likelihood),
            diffuse_dates: filter.diffuse_dates,
        })
    }
}

/// How many times a state's variance may exceed that of its own shock in the fast filter, whose
/// rounding errors grow by about this factor.
const WIDEST: f64 = 1e5;

/// The fast filter's buffers. Once they have grown to the data, no pass allocates.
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
    /// Filters, and returns the log-likelihood if it is finite. The start must not be diffuse.
    pub(crate) fn forward(&mut self, model: &StateSpace<M>, data: &Observations) -> Option<f64> {
        let log_determinant = self.find_gains(model, data)?;
        let squares = self.filter_means(model, data);
        Some(-0.5 * (data.count as f64 * std::f64::consts::TAU.ln() + log_determinant + squares))
            .filter(|value| value.is_finite())
    }

    /// The log-likelihood and its gradient, from whichever filter the model needs.
    pub(crate) fn slopes_for_any_start(
        &mut self,
        model: &StateSpace<M>,
        data: &Observations,
    ) -> Result<(f64, Slopes<'_, M>)> {
        if let Some(log_likelihood) = self.forward_if_accurate(model, data) {
            return Ok((log_likelihood, self.backward(model, data)));
        }
        let filter = Filter::run(model, data)?;
        Ok((filter.log_likelihood, filter.slopes(&mut self.series_slopes)))
    }

    /// As [`Self::forward`], but `None` if any variance is too wide for this filter.
    fn forward_if_accurate(&mut self, model: &StateSpace<M>, data: &Observations) -> Option<f64> {
        let precisions = model.step.shocks.cholesky()?.inverse().diagonal();
        let is_narrow =
            |covariance: &Square<M>| (0..M).all(|i| covariance[(i, i)] * precisions[i] <= WIDEST);
        if !(is_narrow(&model.start_covariance) && is_narrow(&model.step.shocks)) {
            return None;
        }
        let log_likelihood = self.forward(model, data)?;
        self.stages.iter().all(|stage| is_narrow(&stage.filtered)).then_some(log_likelihood)
    }
}
