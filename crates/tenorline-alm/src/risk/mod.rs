//! The distribution of a book's or a surplus's value at a horizon, with value at risk and expected
//! shortfall.
//!
//! [`FutureCurves`] come from any [`CurveForecast`](tenorline_curves::CurveForecast) or from the
//! changes in a history. Whatever is held is valued in full on each of them.
//!
//! ```
//! use tenorline_alm::curves::Interpolation;
//! use tenorline_alm::instruments::CashFlow;
//! use tenorline_alm::risk::FutureCurves;
//! use tenorline_alm::term_structure::{Forecaster, RandomWalkModel};
//!
//! let history = tenorline_alm::samples::zero_yields()?;
//! let today = history.curve(history.last_date(), Interpolation::NaturalCubic)?;
//! let book = [CashFlow::new(10.0, 130.0), CashFlow::new(2.0, -90.0)];
//!
//! let forecast = RandomWalkModel.forecast(&history)?;
//! let simulated = FutureCurves::simulated(today.clone(), &*forecast, 1.0 / 12.0, 10_000, 1)?.of_payments(&book)?;
//! let historical = FutureCurves::historical(today, &history, 1.0 / 12.0)?.of_payments(&book)?;
//!
//! println!("{:.2} or {:.2}", simulated.value_at_risk(0.95)?, historical.value_at_risk(0.95)?);
//! assert!(simulated.expected_shortfall(0.95)? > simulated.value_at_risk(0.95)?);
//! # Ok::<(), tenorline_alm::Error>(())
//! ```

mod curve;
mod distribution;
mod future;
mod history;
mod source;

pub use curve::FutureCurve;
pub use distribution::ValueDistribution;
pub use future::FutureCurves;
