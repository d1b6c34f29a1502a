use serde::Serialize;
use tenorline_instruments::{CashFlow, CashFlows};

use crate::{Error, Result};

/// Each bucket's name, its end (which it includes) and its midpoint, in years: Table 1 of BCBS d368.
const BUCKETS: [(&str, f64, f64); 19] = [
    ("overnight", 0.0028, 0.0028),
    ("to 1M", 1.0 / 12.0, 0.0417),
    ("1-3M", 0.25, 0.1667),
    ("3-6M", 0.5, 0.375),
    ("6-9M", 0.75, 0.625),
    ("9-12M", 1.0, 0.875),
    ("1-1.5Y", 1.5, 1.25),
    ("1.5-2Y", 2.0, 1.75),
    ("2-3Y", 3.0, 2.5),
    ("3-4Y", 4.0, 3.5),
    ("4-5Y", 5.0, 4.5),
    ("5-6Y", 6.0, 5.5),
    ("6-7Y", 7.0, 6.5),
    ("7-8Y", 8.0, 7.5),
    ("8-9Y", 9.0, 8.5),
    ("9-10Y", 10.0, 9.5),
    ("10-15Y", 15.0, 12.5),
    ("15-20Y", 20.0, 17.5),
    ("over 20Y", f64::INFINITY, 25.0),
];

/// The payments in one of Basel's time buckets.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GapBucket {
    /// Such as `3-6M`. A bucket includes its end.
    pub name: &'static str,
    /// The time that stands for it, in years.
    pub midpoint: f64,
    /// What is received.
    pub inflows: f64,
    /// What is paid, as a negative amount.
    pub outflows: f64,
    /// Their sum: the gap.
    pub net: f64,
    /// The gaps up to and including this one.
    pub cumulative: f64,
}

/// The undiscounted payments of `book` in the 19 time buckets.
///
/// # Errors
/// If a time is negative, or a number is not finite.
pub fn repricing_gap(book: &(impl CashFlows + ?Sized)) -> Result<Vec<GapBucket>> {
    let mut gap = BUCKETS.map(|(name, _, midpoint)| GapBucket {
        name,
        midpoint,
        inflows: 0.0,
        outflows: 0.0,
        net: 0.0,
        cumulative: 0.0,
    });
    for CashFlow { time, amount } in book.cash_flows() {
        if !((0.0..f64::INFINITY).contains(&time) && amount.abs() < 1e100) {
            return Err(Error::invalid(
                "a payment",
                format!("{amount} at {time} years"),
                "finite, and not in the past",
            ));
        }
        let bucket = &mut gap[BUCKETS.partition_point(|bucket| bucket.1 + 1e-9 < time)];
        *if amount > 0.0 { &mut bucket.inflows } else { &mut bucket.outflows } += amount;
    }
    let mut cumulative = 0.0;
    for bucket in &mut gap {
        bucket.net = bucket.inflows + bucket.outflows;
        cumulative += bucket.net;
        bucket.cumulative = cumulative;
    }
    Ok(gap.into())
}
