//! Linear regression with honest standard errors, for series and panels.
//!
//! Nothing here knows about bonds. Data go in as slices; every result names its convention.
//!
//! ```
//! use tenorline_econometrics::{Hac, Ols};
//!
//! let y = [1., 2., 1., 4., 6., 1., 7., 8., 1., 10.];
//! let x = [1., 2., 3., 4., 5., 6., 7., 8., 9., 10.];
//!
//! let fit = Ols::new(&y).regressor("x", &x).fit()?;
//! let table = fit.inference(&Hac::newey_west(2))?;
//! println!("{table}");
//!
//! let slope = table.term("x")?;
//! assert!((slope.estimate - 0.68484848).abs() < 1e-8);
//! assert!((slope.standard_error - 0.13913976).abs() < 1e-8);
//! # Ok::<(), tenorline_econometrics::Error>(())
//! ```
//!
//! | The errors are | Use |
//! |---|---|
//! | independent, of one variance | [`Classical`] |
//! | of unequal variance | [`Hc`] |
//! | correlated within groups | [`Cluster`] |
//! | correlated over time | [`Hac`], or model them with [`ArErrors`] |
//! | correlated over time and across units | [`DriscollKraay`] |
//! | something else | your own [`CovarianceEstimator`] |
//!
//! [`Ols::weights`] weighs the rows, [`Ols::drop_missing`] leaves out incomplete ones, and
//! [`OlsFit::predict`] gives intervals for new ones. [`Inference::caveats`] says what not to trust.
//! [`OlsFit::breusch_godfrey`] and [`OlsFit::durbin_watson`] test for serial correlation, and
//! [`SharpeComparison`] tests whether two Sharpe ratios differ.

mod ar;
mod caveat;
mod covariance;
mod diagnostics;
mod distributions;
mod error;
mod hac;
mod inference;
mod least_squares;
mod linear;
mod narrow;
mod ols;
mod panel;
mod qr;
mod rounding;
mod sample;
mod scores;
mod sharpe;
mod statistics;

pub use ar::{ArErrors, ArFit, ArMethod, Information};
pub use caveat::Caveat;
pub use covariance::{Classical, Cluster, Covariance, CovarianceEstimator, Hc};
pub use diagnostics::BreuschGodfrey;
pub use error::{Error, Result};
pub use hac::{Bandwidth, DriscollKraay, Hac, Kernel};
pub use inference::{Inference, Restriction, Significance, Term, WaldTest};
pub use ols::{NewRows, Ols, OlsFit, Prediction};
pub use panel::Panel;
pub use scores::Scores;
pub use sharpe::{BlockBootstrap, BlockCalibration, Calibration, SharpeComparison, SharpeTest};
pub use statistics::FitStatistics;
