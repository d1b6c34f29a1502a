//! The leg, which bonds, loans and swaps are made of.
//!
//! A valuation has two steps. The terms, the day and the fixings give [`Coupons`], without a curve.
//! Those and the curves give amounts, values and exposures. A bootstrap takes the first step once.

mod coupons;
mod flows;
mod resets;
mod terms;

pub(crate) use coupons::{Coupon, Coupons, Curves, Exposure, Role};
pub use flows::DatedCashFlow;
pub(crate) use flows::{InMarket, netted};
pub(crate) use resets::{Known, Resets};
pub use terms::{Leg, Principal};
pub(crate) use terms::{Notional, Reference};
