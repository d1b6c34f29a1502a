//! Files to typed values: rates, cash flows, index returns and banks' balance sheets.
//!
//! A [`Reader`] takes publishers' downloads as they come, and people's own tables as CSV, TSV or
//! xlsx in the usual encodings and spellings. It decides only on evidence from the whole file.
//! Where a file can be read in two ways, the [`Error`] says where, and which [`Setting`] settles it.
//! Whatever is left out or assumed comes back as a notice.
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
mod cash_flows;
mod error;
mod indices;
pub mod limits;
mod output;
mod rates;
mod reader;
mod records;
mod source;
mod table;
mod values;
mod workbook;

pub use banks::{BalanceSheets, IdentityCheck, align_ids, find_id};
pub use cash_flows::Payments;
pub use error::{Error, Result, Setting};
pub use output::{csv_text, rates_to_csv, write_whole};
pub use rates::{QuoteKind, RateRequest, Rates};
pub use reader::{DateOrder, DecimalMark, Duplicates, MaturityUnit, Read, Reader, Unit};
pub use source::Source;
pub use tenorline_curves as curves;
pub use tenorline_instruments as instruments;
pub use values::maturity::parse_maturity;
