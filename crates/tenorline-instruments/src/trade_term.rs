use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use tenorline_curves::Date;

use crate::{BusinessDayRule, Error, RateIndex, Result, Tenor};

/// When a swap or a deposit starts and ends, relative to the day of the trade.
///
/// A [`Tenor`] is a term from spot, and a [`Date`] one from spot to that day, so either serves
/// wherever a term is asked for.
///
/// ```
/// use tenorline_instruments::{RateIndex, Tenor, TradeTerm, curves::date};
///
/// let five_into_five = TradeTerm::forward(Tenor::years(5), Tenor::years(5));
/// let swap = RateIndex::sonia().pay_fixed(1e6, 0.04, date(2025, 9, 16), five_into_five)?;
/// assert_eq!(swap.fixed_leg().schedule().accrual_dates()[0], date(2030, 9, 16));
/// assert_eq!("T/N".parse::<TradeTerm>()?, TradeTerm::TOMORROW_NEXT);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct TradeTerm {
    pub(crate) start: Start,
    pub(crate) end: End,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Start {
    Today,
    Tomorrow,
    Spot,
    AfterSpot(Tenor),
    On(Date),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum End {
    After(Tenor),
    On(Date),
}

impl TradeTerm {
    /// From the day of the trade to the next business day: `ON`.
    pub const OVERNIGHT: Self = Self { start: Start::Today, end: End::After(Tenor::days(1)) };

    /// From the next business day to the one after: `TN`.
    pub const TOMORROW_NEXT: Self =
        Self { start: Start::Tomorrow, end: End::After(Tenor::days(1)) };

    /// From spot to the next business day: `SN`. It is not the tenor `1D`, which for a deposit means `ON`.
    const SPOT_NEXT: Self =
        Self { start: Start::AfterSpot(Tenor::days(0)), end: End::After(Tenor::days(1)) };

    /// For `length`, from the business day that is `wait` after spot.
    pub fn forward(wait: Tenor, length: Tenor) -> Self {
        Self { start: Start::AfterSpot(wait), end: End::After(length) }
    }

    /// For `length`, from a `start` that may be past.
    pub fn starting(start: Date, length: Tenor) -> Self {
        Self { start: Start::On(start), end: End::After(length) }
    }

    /// From `start` to `end`. Payments count back from `end`, so give it as the contract does,
    /// before it is moved to a business day.
    pub fn between(start: Date, end: Date) -> Self {
        Self { start: Start::On(start), end: End::On(end) }
    }

    /// Its first day under the conventions of `index`. A stated one is not yet adjusted.
    pub(crate) fn first_day(self, index: &RateIndex, trade_date: Date) -> Result<Date> {
        let calendar = &index.conventions().calendar;
        let today = || calendar.adjust(trade_date, BusinessDayRule::Following);
        match self.start {
            Start::Today => today(),
            Start::Tomorrow => calendar.add_business_days(today()?, 1),
            Start::Spot => index.spot_date(trade_date),
            Start::AfterSpot(wait) => {
                calendar.advance(index.spot_date(trade_date)?, wait, index.conventions().rule)
            }
            Start::On(start) => Ok(start),
        }
    }
}

impl From<Tenor> for TradeTerm {
    fn from(length: Tenor) -> Self {
        Self { start: Start::Spot, end: End::After(length) }
    }
}

impl From<Date> for TradeTerm {
    fn from(end: Date) -> Self {
        Self { start: Start::Spot, end: End::On(end) }
    }
}

/// Reads a [`Tenor`] from spot, or `ON`, `TN` or `SN`, with or without a slash.
impl FromStr for TradeTerm {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().replace('/', "").to_ascii_uppercase().as_str() {
            "ON" => Ok(Self::OVERNIGHT),
            "TN" => Ok(Self::TOMORROW_NEXT),
            "SN" => Ok(Self::SPOT_NEXT),
            _ => text.parse::<Tenor>().map(Self::from),
        }
    }
}

/// As in `10Y`, `ON`, `5Y in 2Y` or `2025-10-29 to 2025-12-10`.
impl fmt::Display for TradeTerm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match (self.start, self.end) {
            _ if *self == Self::SPOT_NEXT => "SN".into(),
            (Start::Today, _) => "ON".into(),
            (Start::Tomorrow, _) => "TN".into(),
            (Start::Spot, End::After(length)) => length.to_string(),
            (Start::Spot, End::On(end)) => format!("to {end}"),
            (Start::AfterSpot(wait), End::After(length)) => format!("{length} in {wait}"),
            (Start::AfterSpot(wait), End::On(end)) => format!("in {wait} to {end}"),
            (Start::On(start), End::After(length)) => format!("{length} from {start}"),
            (Start::On(start), End::On(end)) => format!("{start} to {end}"),
        })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    start: Start,
    end: End,
}

impl TryFrom<Stored> for TradeTerm {
    type Error = Error;

    fn try_from(Stored { start, end }: Stored) -> Result<Self> {
        if matches!(start, Start::Today | Start::Tomorrow) && end != Self::OVERNIGHT.end {
            return Err(Error::invalid("a term from today or tomorrow", "of another length", "1D"));
        }
        Ok(Self { start, end })
    }
}
