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

/// Reads files. Its settings are needed only for files that leave something open.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Reader {
    pub(crate) unit: Option<Unit>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) maturity_unit: Option<MaturityUnit>,
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) duplicates: Option<Duplicates>,
    pub(crate) value_column: Option<String>,
    pub(crate) sheet: Option<String>,
}

impl Reader {
    /// A reader that goes by the evidence in each file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the unit of rates and returns. Without it they are in percent, unless the file says
    /// otherwise or they are all so small that they may be decimals, which is an error. A percent
    /// sign on a value and a publisher's own unit always hold.
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// Sets the order of day and month in files whose dates all fit both.
    pub fn date_order(self, date_order: DateOrder) -> Self {
        Self { date_order: Some(date_order), ..self }
    }

    /// Sets the unit of maturities that are bare numbers.
    pub fn maturity_unit(self, maturity_unit: MaturityUnit) -> Self {
        Self { maturity_unit: Some(maturity_unit), ..self }
    }

    /// Sets the decimal mark of amounts.
    pub fn decimal_mark(self, decimal_mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(decimal_mark), ..self }
    }

    /// Says which of two different rates for one date and maturity counts. Without it they are an error.
    pub fn duplicates(self, duplicates: Duplicates) -> Self {
        Self { duplicates: Some(duplicates), ..self }
    }

    /// Names the column that holds the values, in a long table that has several of numbers.
    pub fn value_column(self, name: impl Into<String>) -> Self {
        Self { value_column: Some(name.into()), ..self }
    }

    /// Names the sheet of a workbook. Without it the one sheet that holds a table is read.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }
}

/// What was read, and what the user should know about it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Read<T> {
    /// The content.
    pub value: T,
    /// What was left out or assumed, in words.
    pub notices: Vec<String>,
}
