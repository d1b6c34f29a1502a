//! The kinds of input, and what a column can be in each.

use std::fmt;
use std::str::FromStr;

/// What a file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Rates or curve parameters.
    Rates,
    /// Payments.
    CashFlows,
    /// Returns and durations of bond indices.
    Indices,
    /// One share for each date.
    Shares,
    /// Banks' balance sheets.
    BalanceSheets,
    /// Mergers of banks.
    Mergers,
    /// Banks' holding companies.
    Holders,
    /// Any named columns of numbers.
    Table,
    /// Rates of deposits, FRAs and swaps on named indices.
    Quotes,
    /// Past rates of named indices.
    Fixings,
    /// Swaps to value.
    Swaps,
    /// [Saved curves](crate::SavedCurves), which are no table.
    Curves,
    /// The contracts of a banking book.
    Positions,
    /// What is assumed of each product in such a book.
    Assumptions,
    /// The sizes of Solvency II's amended shocks.
    Shocks,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rates => "rates",
            Self::CashFlows => "cash flows",
            Self::Indices => "index returns",
            Self::Shares => "shares",
            Self::BalanceSheets => "balance sheets",
            Self::Mergers => "mergers",
            Self::Holders => "holders",
            Self::Table => "numbers",
            Self::Quotes => "market quotes",
            Self::Fixings => "fixings",
            Self::Swaps => "swaps",
            Self::Curves => "saved curves",
            Self::Positions => "positions",
            Self::Assumptions => "assumptions",
            Self::Shocks => "shocks",
        })
    }
}

impl Kind {
    /// The roles that a user may state in a file of this kind, besides [`Role::Ignore`].
    pub fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Rates => &[Date, Year, Quarter, Month, Day, Maturity, Rate, Family, Unit],
            Self::CashFlows => &[
                Date, Year, Quarter, Month, Day, Time, Amount, Inflow, Outflow, Side, Currency,
                Unit, Report, Bank,
            ],
            Self::Indices => &[Date, Year, Quarter, Month, Day, Name, Return, Duration, Unit],
            Self::Shares => &[Date, Year, Quarter, Month, Day, Share, Unit],
            Self::BalanceSheets => &[
                Date, Year, Quarter, Month, Day, Bank, Name, Position, Bucket, Amount, Side,
                Currency, Unit,
            ],
            Self::Mergers => &[Date, Year, Quarter, Month, Day, Acquired, Acquirer],
            Self::Holders => &[Bank, Holder, From, To],
            Self::Table => &[Date, Number, Name],
            Self::Quotes => &[Index, Instrument, Tenor, Maturity, Start, Rate, Date, Unit],
            Self::Fixings => &[Date, Year, Month, Day, Index, Rate, Unit],
            Self::Swaps => {
                &[Name, Index, Side, Notional, Rate, Spread, Tenor, Maturity, Start, Unit]
            }
            Self::Curves => &[],
            Self::Shocks => &[Maturity, SUp, BUp, SDown, BDown, Unit],
            Self::Positions => &[
                Id,
                Product,
                Type,
                Side,
                Currency,
                Balance,
                Repayment,
                Rate,
                Frequency,
                Start,
                Maturity,
                DayCount,
                Index,
                Spread,
                Fixing,
                Floor,
                Cap,
                FixedUntil,
                Category,
                Stable,
                PassThrough,
                Runoff,
                Prepayment,
                Redemption,
                NewTerm,
                NewMargin,
            ],
            Self::Assumptions => &[
                Product,
                Category,
                Stable,
                PassThrough,
                Runoff,
                Prepayment,
                Redemption,
                NewTerm,
                NewMargin,
            ],
        }
    }
}

/// What a column is. It is written and parsed as its name in lower case, such as `day_count`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Left out.
    Ignore,
    /// The day of an observation, a payment, a report or a merger.
    Date,
    /// The year of a date that is split over columns.
    Year,
    /// Its quarter, from 1 to 4.
    Quarter,
    /// Its month, by number or name.
    Month,
    /// Its day of the month.
    Day,
    /// In a long table of rates, each row's maturity or series code; for a trade, its end.
    Maturity,
    /// Rates.
    Rate,
    /// A parameter of a Svensson or Nelson-Siegel curve.
    Parameter,
    /// What tells one curve's rows from another's, such as a country.
    Family,
    /// The unit of the row's rate, amount or time.
    Unit,
    /// The time to a payment, as a number, a tenor or a bucket.
    Time,
    /// An amount with its own sign. The amounts of one payment add up.
    Amount,
    /// An amount that is received.
    Inflow,
    /// An amount that is paid.
    Outflow,
    /// Whether the row's amount is received or paid.
    Side,
    /// The currency of the row's amount.
    Currency,
    /// The date of the report that payments belong to.
    Report,
    /// A bank's id.
    Bank,
    /// The name of an index, a bank, a swap or a group of rows.
    Name,
    /// A position of a balance sheet.
    Position,
    /// Its maturity bucket.
    Bucket,
    /// A coded item of a Call Report, a total such as Tier 1 capital, or a merger's code.
    Item,
    /// An index's total return.
    Return,
    /// Its modified duration.
    Duration,
    /// A share.
    Share,
    /// The bank that was bought.
    Acquired,
    /// The bank that bought it.
    Acquirer,
    /// A bank's holding company.
    Holder,
    /// The first date of a holding.
    From,
    /// Its last date.
    To,
    /// Plain numbers.
    Number,
    /// The name of a floating rate, such as SOFR.
    Index,
    /// Whether a quote is of a deposit, an FRA or a swap.
    Instrument,
    /// The length of a trade.
    Tenor,
    /// Its start, as a tenor after spot or as a date.
    Start,
    /// A swap's notional.
    Notional,
    /// What is added to its floating rate.
    Spread,
    /// A convention of an index, which the column's header names.
    Convention,
    /// What a contract is called.
    Id,
    /// The label under which it is added up.
    Product,
    /// Whether it is a loan, a bond, a deposit, cash or a swap.
    Type,
    /// What is outstanding.
    Balance,
    /// How that is repaid.
    Repayment,
    /// How often it pays.
    Frequency,
    /// How its days are counted.
    DayCount,
    /// Its index in the running period.
    Fixing,
    /// The least that the index counts as.
    Floor,
    /// The most that it counts as.
    Cap,
    /// The end of its fixed rate.
    FixedUntil,
    /// Whose sight deposit it is.
    Category,
    /// The share of a sight deposit that is unlikely to be withdrawn.
    Stable,
    /// The share of a change in market rates that reaches its rate.
    PassThrough,
    /// The time over which its core runs off.
    Runoff,
    /// The share of a loan that is repaid early each year.
    Prepayment,
    /// The share of a term deposit that is withdrawn at once.
    Redemption,
    /// The term of the business that replaces a contract.
    NewTerm,
    /// That business's margin.
    NewMargin,
    /// The share of itself by which a shock raises a rate.
    SUp,
    /// What that shock adds besides.
    BUp,
    /// The share of itself by which a shock lowers a rate.
    SDown,
    /// What that shock takes off besides.
    BDown,
}

const ROLES: [Role; 62] = {
    use Role::*;
    [
        Ignore,
        Date,
        Year,
        Quarter,
        Month,
        Day,
        Maturity,
        Rate,
        Parameter,
        Family,
        Unit,
        Time,
        Amount,
        Inflow,
        Outflow,
        Side,
        Currency,
        Report,
        Bank,
        Name,
        Position,
        Bucket,
        Item,
        Return,
        Duration,
        Share,
        Acquired,
        Acquirer,
        Holder,
        From,
        To,
        Number,
        Index,
        Instrument,
        Tenor,
        Start,
        Notional,
        Spread,
        Convention,
        Id,
        Product,
        Type,
        Balance,
        Repayment,
        Frequency,
        DayCount,
        Fixing,
        Floor,
        Cap,
        FixedUntil,
        Category,
        Stable,
        PassThrough,
        Runoff,
        Prepayment,
        Redemption,
        NewTerm,
        NewMargin,
        SUp,
        BUp,
        SDown,
        BDown,
    ]
};

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut name = String::new();
        for letter in format!("{self:?}").chars() {
            if letter.is_ascii_uppercase() && !name.is_empty() {
                name.push('_');
            }
            name.push(letter.to_ascii_lowercase());
        }
        f.write_str(&name)
    }
}

impl FromStr for Role {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let name = name.replace('-', "_");
        let known = ROLES.into_iter().find(|role| role.to_string().eq_ignore_ascii_case(&name));
        known.ok_or_else(|| {
            format!("the roles are {}", ROLES.map(|role| role.to_string()).join(", "))
        })
    }
}
