//! The analyses of asset-liability management, composed from tenorline's other crates.
//!
//! | Question | Module |
//! |---|---|
//! | Which maturity gap pays best for its risk? | [`maturity`] |
//! | Which bonds and swaps should back a liability, and does optimising pay? | [`allocation`] |
//! | What is an insurer's liability worth, and what capital do its rate risks need? | [`liability`], [`solvency`] |
//! | How much can a book or a surplus lose by a horizon? | [`risk`] |
//! | What does a rate shock do to banks' capital? | [`banks`] |
//! | What do rate shocks do to the value and the income of a bank's own contracts? | [`book`] |
//! | Do given cash flows pass the supervisory outlier test? | [`eve`] |
//!
//! [`samples`] has simulated data to try them on. Rates and returns are decimals, and times are years.
//!
//! ```
//! use tenorline_alm::maturity::{MaturityStudy, Perspective};
//!
//! let results = MaturityStudy::new().run(&tenorline_alm::samples::par_yields()?)?;
//! let table = results.summary(.., Perspective::Earnings)?;
//! println!("a gap of {} years paid best for its risk", table.best_gap.unwrap());
//! assert!(table.gaps[8].returns.mean > table.gaps[0].returns.mean);
//! # Ok::<(), tenorline_alm::Error>(())
//! ```

pub mod allocation;
mod anchoring;
pub mod banks;
pub mod book;
mod error;
pub mod eve;
pub mod liability;
pub mod maturity;
mod monthly;
mod payments;
pub mod risk;
pub mod samples;
pub mod solvency;
mod statistics;

pub use error::{Error, Result};
pub use statistics::Statistics;
pub use {
    tenorline_curves as curves, tenorline_econometrics as econometrics,
    tenorline_instruments as instruments, tenorline_portfolio as portfolio,
    tenorline_term_structure as term_structure,
};
