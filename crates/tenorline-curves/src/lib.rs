//! Interest rates and yield curves.
//!
//! Rates are decimals (`0.04` is 4%), times are years from today, and compounding is always
//! stated. Negative rates work everywhere.
//!
//! ```
//! use tenorline_curves::{Compounding, Frequency, Quote, Svensson, YieldCurve};
//!
//! let par = [(1., 0.031), (2., 0.029), (3., 0.0285), (5., 0.029), (7., 0.0302), (10., 0.0318), (30., 0.034)];
//! let quotes: Vec<Quote> =
//!     par.iter().map(|&(years, rate)| Quote::par(years, rate, Frequency::Annual)).collect::<Result<_, _>>()?;
//!
//! let fit = Svensson::fit(&quotes)?; // no starting values
//! assert!(fit.rmse < 1e-4);
//! let five_into_five = fit.curve.forward_rate(5.0, 10.0, Compounding::Annual)?;
//! assert!((0.034..0.036).contains(&five_into_five));
//! # Ok::<(), tenorline_curves::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | convert a rate, or discount at one flat rate | [`Rate`], [`Compounding`] |
//! | read zero, forward and par rates off any curve | [`YieldCurve`] |
//! | match quotes exactly | [`InterpolatedCurve::bootstrap`] |
//! | ask a curve by date | [`DatedCurve`] |
//! | smooth quotes | [`Svensson::fit`], [`NelsonSiegel::fit`], [`CurveFitter`] |
//! | extrapolate as Solvency II does | [`SmithWilson`], [`UltimateForward`] |
//! | stress a curve | [`YieldCurve::shifted`], [`Shift`], [`KeyRates`] |
//! | hold rates by date and maturity | [`YieldHistory`] |
//! | describe future curves | [`CurveForecast`] |

mod bootstrap;
mod curve;
mod dated;
mod distribution;
mod error;
mod fit;
mod forecast;
mod history;
mod interpolated;
mod interpolation;
mod long_end;
mod monotone_convex;
mod month;
mod node_slopes;
mod parametric;
mod quote;
mod rate;
mod shift;
mod warning;

pub use curve::YieldCurve;
pub use dated::DatedCurve;
pub use distribution::YieldDistribution;
pub use error::{Error, Result};
pub use fit::{CurveFit, CurveFitter, TauBound};
pub use forecast::{CurveForecast, MAX_DRAWS, ReturnMoments};
pub use history::{YieldHistory, maturity_label};
pub use interpolated::{Extrapolation, InterpolatedCurve};
pub use interpolation::Interpolation;
pub use jiff::civil::{Date, date};
pub use long_end::{SmithWilson, SmithWilsonCurve, UltimateForward, UltimateForwardCurve};
pub use month::Month;
pub use parametric::{NelsonSiegel, Svensson};
pub use quote::{Convention, Quote};
pub use rate::{Compounding, Frequency, MAX_RATE, MAX_YEARS, Rate};
pub use shift::{KeyRateShift, KeyRates, ParallelShift, Shift, Shifted};
pub use warning::Warning;

/// What the bootstrap from dated quotes in `tenorline-instruments` shares with the one here. It is
/// no part of the public interface, and may change in any release.
#[doc(hidden)]
pub mod solver {
    pub use crate::bootstrap::linear::{Factored, Matrix};
    pub use crate::bootstrap::roots::{Equations, common_root};
    pub use crate::node_slopes::{NodeSlopes, curve_through};
}
