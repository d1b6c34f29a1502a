//! Today's curves from dated quotes, and risk to those quotes.

mod bootstrap;
mod curves;
mod doubts;
mod equations;
mod pillars;
mod quote;
mod risk;

pub use bootstrap::Bootstrap;
pub use curves::{IndexCurve, MarketCurves};
pub use quote::MarketQuote;
pub use risk::{Hedge, QuoteRisk};
