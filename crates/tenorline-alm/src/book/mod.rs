//! A bank's own book: contracts in, economic value (EVE) and net interest income (NII) out.
//!
//! [`BookTest`] holds the rules, the curves and the capital. It takes any number of
//! [`Contract`](tenorline_instruments::contract::Contract)s, one after another, and keeps only their
//! sums. A loss is negative.
//!
//! ```
//! use tenorline_alm::book::{BookTest, Rules};
//! use tenorline_alm::curves::{Compounding, DatedCurve, Frequency, Rate, date};
//! use tenorline_alm::instruments::Tenor;
//! use tenorline_alm::instruments::contract::{Contract, Repayment};
//!
//! let mortgages = Contract::loan("EUR", 400.0, date(2045, 1, 15))
//!     .at(0.024)
//!     .paying(Frequency::Monthly, Repayment::Annuity)
//!     .with_prepayment(0.05)
//!     .renewed(Tenor::years(20), 0.015);
//! let savings = Contract::sight_deposit("EUR", 360.0).at(0.003).with_core(0.9, 0.4, Tenor::years(5));
//!
//! let curve = DatedCurve::new(date(2025, 1, 15), Rate::new(0.005, Compounding::Continuous)?);
//! let result = BookTest::new(Rules::Eu, "EUR", curve, 40.0).run([mortgages, savings])?;
//!
//! assert_eq!(result.eve.worst_scenario, "parallel-up");
//! assert!(result.eve.outlier);
//! assert!((result.nii.base["EUR"] - 8.455).abs() < 0.001);
//! # Ok::<(), tenorline_alm::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read a file without holding it | [`BookTest::stream`] |
//! | follow one contract's numbers | [`BookTest::explain`] |
//! | try a hedge | [`BookResult::plus`] |
//! | add a shock or a path of rates | [`OwnScenario`] |
//! | model what customers do | [`Behaviour`] |
//! | add a kind of contract | [`Position`] |

mod behaviour;
mod case;
mod core;
mod flows;
mod income;
mod lanes;
mod legs;
mod market;
mod measure;
mod measured;
mod on_demand;
mod position;
mod prepayment;
mod rates;
mod renewal;
mod results;
mod run_off;
mod scenario;
mod settings;
mod setup;
mod simplified;
mod statement;
mod stream;
mod summary;
mod totals;
mod warning;

pub use behaviour::{Behaviour, Situation, Stated};
pub use position::Position;
pub use prepayment::Prepayment;
pub use results::{
    BookResult, Changes, CurrencyResult, Figures, IncomePath, Measure, Outcome, ProductResult,
    SightDeposits,
};
pub use scenario::OwnScenario;
pub use settings::BookTest;
pub use simplified::SimplifiedDeposits;
pub use statement::{RepricingFlow, Statement, Valuation};
pub use stream::Feed;
pub use warning::{BookWarning, Doubt};

pub use self::core::Core;
pub use crate::error::Refusal;
pub use crate::eve::{Rules, Scenario};

/// The fall in a year's net interest income, as a share of Tier 1 capital, beyond which the EU
/// counts a bank as an outlier.
pub const INCOME_THRESHOLD: f64 = 0.05;
