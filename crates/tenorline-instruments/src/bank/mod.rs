//! A bank's positions by maturity bucket, and the monthly payments they imply.
//!
//! Banks report how much matures within each bucket, not what it pays. A [`StreamModel`] turns
//! those amounts into payments as Cao, Minetti and Rowe do, and [`Vintages`] carry them from
//! quarter to quarter, so that a loan made when rates were high keeps its high rate. Nothing here
//! is tied to one country's forms.
//!
//! ```
//! use tenorline_instruments::bank::{Bucket, Holding, Position, StreamModel, StreamSettings};
//! use tenorline_instruments::curves::{Compounding, Rate};
//! use tenorline_instruments::CashFlows;
//!
//! let (spring, summer) = (Rate::new(0.02, Compounding::Annual)?, Rate::new(0.04, Compounding::Annual)?);
//! let mut model = StreamModel::new(Position::Loans, &StreamSettings::new())?;
//! model.add_quarter(&spring, 0.0)?;
//! model.add_quarter(&summer, 0.0)?;
//!
//! let book = [Holding::new(Position::Loans, Bucket::months(36, 60)?, 1e6)?];
//! let mut loans = model.issue(0, &book)?;
//! assert!((loans.present_value(&spring)? - 1e6).abs() < 1e-6);
//!
//! loans.advance(&book)?;
//! assert!(loans.present_value(&summer)? < 0.97e6); // most of the book still earns 2%
//! # Ok::<(), tenorline_instruments::Error>(())
//! ```

mod balance_sheet;
mod bucket;
mod model;
mod new_business;
mod position;
mod vectors;
mod vintages;

pub use balance_sheet::{BalanceSheet, Merger, Ownership};
pub use bucket::{Bucket, Holding};
pub use model::{StreamModel, StreamSettings, Valuation};
pub use position::Position;
pub use vintages::Vintages;
