//! Files to typed values: rates, market quotes, fixings, swaps, positions, cash flows, index
//! returns, banks' balance sheets, saved curves, shock tables, and any table of numbers.
//!
//! A [`Reader`] takes publishers' downloads as they come, and people's own tables as text or as a
//! workbook, in the usual encodings and spellings. It decides only on evidence from the whole file.
//! Each result comes with a [`Plan`] that says what every column was taken as, and with a notice
//! for whatever was left out or assumed. Where a file can be read in two ways, the [`Error`] says
//! where, and which [`Setting`] settles it.
//!
//! ```
//! use tenorline_io::curves::{Compounding, Convention};
//! use tenorline_io::{RateRequest, Reader, Source};
//!
//! let file = Source::bytes("zinsen.csv", "Datum;3 Monate;10 Jahre\n31.01.2024;3,65;2,17\n29.02.2024;3,70;k.A.\n");
//! let read = Reader::new().rates(&[file], &RateRequest::new(Convention::Zero(Compounding::Annual)))?;
//!
//! let history = read.value.history;
//! assert_eq!(history.maturities(), [0.25, 10.0]);
//! assert_eq!(history.column(10.0)?, [Some(0.0217), None]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! For a file on disk use [`Source::path`].

mod banks;
mod book;
mod cash_flows;
mod cells;
mod choices;
mod columns;
mod error;
mod indices;
mod kind;
pub mod limits;
mod market;
mod numbers;
mod output;
mod plan;
mod publishers;
mod rates;
mod reader;
mod role;
mod saved;
mod shares;
mod shocks;
mod source;
mod values;
mod workbook;

pub use banks::{BalanceSheets, IdentityCheck, align_ids, find_id};
pub use book::{
    BadRow, Balance, PositionRequest, PositionRow, PositionSummary, ProductAssumptions, Tally,
};
pub use cash_flows::Payments;
pub use choices::{DateOrder, DayNumbers, DecimalMark, Duplicates, MaturityUnit, Unit};
pub use error::{Error, Result, Setting};
pub use market::{MarketQuotes, QuoteRow, SwapRow};
pub use numbers::NumberTable;
pub use output::{csv_text, rates_to_csv, write_whole};
pub use plan::account::{Column, Content, Plan, Read};
pub use rates::{QuoteKind, RateRequest, Rates};
pub use reader::Reader;
pub use role::{Kind, Role};
pub use saved::{CurveShape, SavedCurve, SavedCurves};
pub use shocks::ShockSizes;
pub use source::Source;
pub use tenorline_curves as curves;
pub use tenorline_instruments as instruments;
pub use values::maturity::parse_maturity;
