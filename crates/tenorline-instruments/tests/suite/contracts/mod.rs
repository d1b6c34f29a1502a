//! A book's contracts, against outside answers.

mod actus;
mod properties;
mod published;
mod quantlib;
mod refusals;

use std::path::PathBuf;

use jiff::Span;
use tenorline_instruments::contract::Contract;
use tenorline_instruments::curves::{Compounding, Date, Frequency, Rate};
use tenorline_instruments::{DatedCashFlow, Market, Result};

const FREQUENCIES: [Frequency; 4] =
    [Frequency::Monthly, Frequency::Quarterly, Frequency::Semiannual, Frequency::Annual];

fn months_in(frequency: Frequency) -> i32 {
    12 / frequency.per_year() as i32
}

fn plus_months(day: Date, count: i32) -> Date {
    day + Span::new().months(count)
}

fn flat_curve() -> Rate {
    Rate::new(0.03, Compounding::Continuous).unwrap()
}

/// What a `contract` pays after `today`, on the [`flat_curve`].
fn flows(contract: &Contract, today: Date) -> Result<Vec<DatedCashFlow>> {
    contract.dated_cash_flows(&Market::new(today, &flat_curve()))
}

fn read_data(file: &str) -> String {
    let folder = std::env::var_os("TENORLINE_DATA")
        .expect("TENORLINE_DATA must point to the data; see docs/validation.md");
    std::fs::read_to_string(PathBuf::from(folder).join(file)).unwrap()
}
