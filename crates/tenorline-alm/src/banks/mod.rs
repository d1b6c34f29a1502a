//! What a rise in expected inflation, or any rate shock, does to banks' capital (Cao, Minetti and Rowe).
//!
//! Each bank's maturity buckets become [payment streams](tenorline_instruments::bank), carried
//! from quarter to quarter. Their change in value under the shock is set against Tier 1 capital.
//!
//! ```
//! use tenorline_alm::banks::{BankStudy, DatedCurves};
//! use tenorline_alm::samples;
//!
//! let government = DatedCurves::from_rates(samples::par_yields()?);
//! let results = BankStudy::new(government).run(&samples::balance_sheets()?)?;
//!
//! let latest = results.summary.last().unwrap();
//! assert!(latest.all.weighted_change_over_tier1 < -0.05); // +100 bp costs over 5% of capital
//! # Ok::<(), tenorline_alm::Error>(())
//! ```

mod coverage;
mod curves;
mod grouping;
mod markets;
mod payments;
mod reach;
mod recursion;
mod results;
mod revaluation;
mod settings;
mod span;
mod study;
mod summary;

pub use coverage::{Coverage, DerivativeUse};
pub use curves::{ChosenCurve, DatedCurves, SharedCurve};
pub use grouping::{Ambiguity, Grouping, MissingMember, consolidate, group};
pub use payments::PaymentStreams;
pub use reach::material_horizon;
pub use results::{
    BankResult, BankResults, ByPosition, CurveSource, DateCurves, Exclusion, Reason,
};
pub use revaluation::{Revaluation, net_cash_flows};
pub use settings::BankStudy;
pub use summary::{Average, DateSummary};
