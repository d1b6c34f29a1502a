//! Interest-rate risk for banks and insurers, from a yield curve to a balance sheet.
//!
//! This crate only gathers the others. Each is a feature of the same name, and all are on by
//! default; with `default-features = false` you compile just what you name.
//!
//! | Module and feature | Holds |
//! |---|---|
//! | `curves` | rates, curves, fitting, bootstrapping, shifts, yield histories |
//! | `instruments` | cash flows, dates, bonds, loans, swaps, contracts, ladders, bank payment streams |
//! | `term-structure` | the Kalman filter; dynamic and arbitrage-free Nelson-Siegel |
//! | `econometrics` | least squares, robust covariances, AR errors, Sharpe-ratio tests |
//! | `portfolio` | objectives, named constraints, performance measures |
//! | `alm` | a bank's book, maturity transformation, bank capital under shocks, allocation backtests |
//! | `io` | publishers' and people's files |
//!
//! Rates are decimals, times are years, and compounding is always stated. Every crate has an
//! error type of its own, and `?` turns any of them into a `Box<dyn Error>`.
//!
//! ```
//! # #[cfg(feature = "instruments")] {
//! use tenorline::prelude::*;
//!
//! let quotes = [Quote::deposit(0.5, 0.021)?, Quote::par(2.0, 0.024, Frequency::Annual)?, Quote::par(10.0, 0.029, Frequency::Annual)?];
//! let curve = InterpolatedCurve::bootstrap(&quotes, Interpolation::MonotoneConvex)?;
//!
//! let bond = Bond::fixed_rate(1e6, 0.029, YearSchedule::new(10.0, Frequency::Annual)?)?;
//! let risk = bond.key_rate_risk(&curve, &KeyRates::new(&[2.0, 5.0, 10.0])?)?;
//! assert!((risk.present_value - 1e6).abs() < 1e-6);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "alm")]
#[doc(inline)]
pub use tenorline_alm as alm;
#[cfg(feature = "curves")]
#[doc(inline)]
pub use tenorline_curves as curves;
#[cfg(feature = "econometrics")]
#[doc(inline)]
pub use tenorline_econometrics as econometrics;
#[cfg(feature = "instruments")]
#[doc(inline)]
pub use tenorline_instruments as instruments;
#[cfg(feature = "io")]
#[doc(inline)]
pub use tenorline_io as io;
#[cfg(feature = "portfolio")]
#[doc(inline)]
pub use tenorline_portfolio as portfolio;
#[cfg(feature = "term-structure")]
#[doc(inline)]
pub use tenorline_term_structure as term_structure;

/// The traits that join the crates, and the types that most programs need.
pub mod prelude {
    #[cfg(feature = "curves")]
    pub use crate::curves::{
        Compounding, Convention, CurveFitter, CurveForecast, Date, DatedCurve, Extrapolation,
        Frequency, InterpolatedCurve, Interpolation, KeyRates, Month, NelsonSiegel, ParallelShift,
        Quote, Rate, Shift, SmithWilson, Svensson, UltimateForward, YieldCurve, YieldHistory, date,
    };
    #[cfg(feature = "econometrics")]
    pub use crate::econometrics::{
        ArErrors, Bandwidth, Classical, CovarianceEstimator, Hac, Hc, Kernel, Ols, Panel,
        SharpeComparison,
    };
    #[cfg(feature = "instruments")]
    pub use crate::instruments::{
        Bond, Bootstrap, BusinessDayRule, Calendar, CashFlow, CashFlows, DatedInstrument, DayCount,
        FloatingRateNote, Ladder, Leg, Loan, Market, MarketQuote, RateIndex, Schedule, Swap, Tenor,
        TermDeposit, TradeTerm, YearSchedule,
    };
    #[cfg(feature = "io")]
    pub use crate::io::{RateRequest, Reader, Source};
    #[cfg(feature = "portfolio")]
    pub use crate::portfolio::{
        Constraint, MaxSharpe, MeanVariance, MinConcentration, MinSurplusVariance, MinVariance,
        Moments, Objective, Performance, Problem, SurplusMeanVariance,
    };
    #[cfg(feature = "term-structure")]
    pub use crate::term_structure::{
        DynamicModel, Factors, Forecaster, RandomWalk, RandomWalkModel,
    };
}
