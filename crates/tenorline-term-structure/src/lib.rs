//! Models of how the yield curve moves: dynamic Nelson-Siegel (DNS) and its arbitrage-free
//! version (AFNS), on a Kalman filter that you can put your own model on.
//!
//! Yields are continuously compounded zero yields, as decimals, and times are years. A history in
//! another convention is converted.
//!
//! ```
//! use tenorline_term_structure::curves::{CurveForecast, Month};
//! use tenorline_term_structure::{DynamicModel, FactorDynamics, Factors, Parameters};
//!
//! // Twenty years of simulated yields.
//! let diagonal = |[a, b, c]: [f64; 3]| [[a, 0., 0.], [0., b, 0.], [0., 0., c]];
//! let dynamics = FactorDynamics::dns(diagonal([0.98, 0.95, 0.85]), diagonal([4e-6, 9e-6, 25e-6]));
//! let truth = Parameters::new(0.6, [0.04, -0.02, 0.0], dynamics, 1.0 / 12.0, &[0.5, 2., 5., 10., 30.], &[3e-4; 5])?;
//! let history = truth.simulate_history(Month::new(2000, 1)?, 240, 7)?;
//!
//! let fit = DynamicModel::dns(Factors::Independent).fit(&history)?; // no starting values
//! assert!(fit.converged() && (fit.parameters().lambda() - 0.6).abs() < 0.03);
//!
//! let next_year = fit.distribution(1.0, &[2.0, 10.0])?;
//! assert!(next_year.covariance()[1][1].sqrt() < 0.01);
//! # Ok::<(), tenorline_term_structure::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | estimate DNS or AFNS | [`DynamicModel`], [`DynamicFit`] |
//! | estimate and forecast by least squares alone | [`DieboldLi`], [`DynamicModel::two_step`] |
//! | forecast and simulate | [`CurveForecast`](curves::CurveForecast) on a fit, a [`Forecast`] or a [`RandomWalk`] |
//! | start a forecast from today's curve | [`Anchored`], [`AnchoredModel`] |
//! | know when not to trust one | [`CurveForecast::warnings`](curves::CurveForecast::warnings) |
//! | judge forecasts out of sample | [`RollingErrors`] |
//! | filter a model of your own | [`StateSpace`] |

mod adjustment;
mod algebra;
mod anchored;
mod diebold_li;
mod error;
mod estimation;
mod fit;
mod forecast;
mod misfit;
mod model;
mod parameters;
mod random_walk;
mod rolling;
mod sample;
mod state_space;
mod trust;
mod two_step;

pub use anchored::{Anchored, AnchoredModel};
pub use diebold_li::{DieboldLi, DieboldLiFit};
pub use error::{Error, Result};
pub use fit::{DynamicFit, Estimate};
pub use forecast::Forecast;
pub use misfit::MaturityErrors;
pub use model::{DynamicModel, Factors, Family};
pub use parameters::{FactorDynamics, Parameters};
pub use random_walk::{RandomWalk, RandomWalkModel};
pub use rolling::{ForecastError, Forecaster, RollingErrors};
pub use sample::{fill_missing_months, quoted_maturities, time_step};
pub use state_space::{Gradient, State, StateEstimates, StateSpace};
pub use tenorline_curves as curves;
pub use trust::ForecastWarning;
pub use two_step::TwoStep;
