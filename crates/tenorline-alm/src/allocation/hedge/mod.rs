//! Hedging a liability: every instrument is its payments, and all are forecast together.

mod forecast;
mod holdings;
mod moments;
mod obligation;
mod remainder;
mod report;
mod results;
mod sheet;
mod solve;

pub(super) use obligation::Obligation;
pub use results::{Hedge, LiabilityValue, Standing, Trade, TradeKind};
pub(super) use sheet::Sheet;
