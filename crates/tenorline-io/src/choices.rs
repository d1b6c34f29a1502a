//! The answers to what a file can leave open.

/// What a bare number in a file of rates or returns means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// 4.25 is 4.25%.
    Percent,
    /// 0.0425 is 4.25%.
    Decimal,
    /// 425 is 4.25%.
    BasisPoints,
}

/// What comes first in a date such as 01/02/2024.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 1 February.
    DayFirst,
    /// 2 January.
    MonthFirst,
}

/// What a maturity that is a bare number counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum MaturityUnit {
    /// Days of 1/365 year.
    Days,
    /// Months.
    Months,
    /// Years.
    Years,
    /// Weeks of seven days.
    Weeks,
}

/// What separates the decimals in an amount such as 1,250.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,250 is over a thousand.
    Point,
    /// 1,250 is one and a quarter.
    Comma,
}

/// Which of two different rates for one date and maturity counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Duplicates {
    /// The one read first.
    First,
    /// The one read last.
    Last,
}

/// Whose count of days a date such as 19724 is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DayNumbers {
    /// Excel's, from 30 December 1899.
    Excel,
    /// R's, from 1 January 1970.
    R,
    /// SAS's and Stata's, from 1 January 1960.
    Sas,
}
