//! The contracts of a banking book, stated as a position file states them: by today's balance and
//! what is left of the terms.
//!
//! A [`Contract`] is made of [`Leg`](crate::Leg)s on the day of valuation. `tenorline_alm::book`
//! adds what customers do, and gives a whole book's economic value and income.
//!
//! ```
//! use tenorline_instruments::Market;
//! use tenorline_instruments::contract::{Contract, Repayment};
//! use tenorline_instruments::curves::{Compounding, Frequency, Rate, date};
//!
//! let mortgage = Contract::loan("USD", 162_000.0, date(2055, 1, 15))
//!     .at(0.03875)
//!     .paying(Frequency::Monthly, Repayment::Annuity);
//!
//! let curve = Rate::new(0.04, Compounding::Continuous)?;
//! let flows = mortgage.dated_cash_flows(&Market::new(date(2025, 1, 15), &curve))?;
//! assert_eq!(flows.len(), 360);
//! assert!((flows[0].amount() - 761.78).abs() < 0.005);
//! # Ok::<(), tenorline_instruments::Error>(())
//! ```

mod assumptions;
mod check;
mod index;
mod leg;
mod legs;
mod open;
mod own_legs;
mod resets;
mod schedules;
mod terms;
mod valuation;

pub use assumptions::{Assumptions, DepositCategory};
pub use index::FloatingIndex;
pub use leg::ContractLeg;
pub use terms::{Contract, ContractKind, Repayment, Side};

/// What `tenorline-alm` needs of a leg's inside. It is no part of the promised API.
#[doc(hidden)]
pub mod inside {
    pub use super::open::{Bounds, Day, Floating, OpenLeg, OpenPeriod, Window};
    pub use super::schedules::Schedules;
}
