use std::fmt;

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Quote, Rate};

use crate::leg::Reference;
use crate::trade_term::{End, Start};
use crate::{Error, RateIndex, Result, Schedule, Swap, Tenor, TradeTerm};

/// The market's rate for a deposit, an FRA or a swap on an index. The index gives it its dates.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct MarketQuote {
    index: RateIndex,
    kind: Kind,
    term: TradeTerm,
    rate: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Deposit,
    Fra,
    Swap,
}

impl MarketQuote {
    /// The fixed `rate` (a decimal) of the index's [standard swap](RateIndex::receive_fixed). On an
    /// overnight index that is an overnight-indexed swap.
    ///
    /// # Errors
    /// If the rate looks like a percentage.
    pub fn swap(index: &RateIndex, term: impl Into<TradeTerm>, rate: f64) -> Result<Self> {
        Self::new(index, Kind::Swap, term.into(), rate)
    }

    /// The simple `rate` (a decimal) that the index's curve earns over `term`, by the index's day
    /// count. A deposit for the tenor `1D` is [overnight](TradeTerm::OVERNIGHT), and any other starts at spot.
    ///
    /// # Errors
    /// If the rate looks like a percentage.
    pub fn deposit(index: &RateIndex, term: impl Into<TradeTerm>, rate: f64) -> Result<Self> {
        let term = term.into();
        let is_one_day = term == TradeTerm::from(Tenor::days(1));
        Self::new(index, Kind::Deposit, if is_one_day { TradeTerm::OVERNIGHT } else { term }, rate)
    }

    /// The `rate` (a decimal) of a forward rate agreement on a term index, from `start` to `end`
    /// months after spot: 3 and 9 for a 3x9. Its period is that of the index's fixing then.
    ///
    /// # Errors
    /// If the rate looks like a percentage, or the months between are not the index's tenor.
    pub fn fra(index: &RateIndex, start: u16, end: u16, rate: f64) -> Result<Self> {
        let length = Tenor::months(end.saturating_sub(start));
        Self::new(index, Kind::Fra, TradeTerm::forward(Tenor::months(start), length), rate)
    }

    fn new(index: &RateIndex, kind: Kind, term: TradeTerm, rate: f64) -> Result<Self> {
        let quote = Self { index: index.clone(), kind, term, rate };
        if kind == Kind::Fra && index.is_overnight() {
            let requirement = "a term rate; quote a forward swap on an overnight rate";
            return Err(Error::invalid("the index of an FRA", index, requirement));
        }
        if kind == Kind::Fra && term.end != End::After(index.tenor()) {
            let requirement = format!("for {}, the tenor of its index", index.tenor());
            return Err(Error::invalid(format!("the {quote}"), "for another period", requirement));
        }
        quote.with_rate(rate)
    }

    /// The same instrument at another `rate`.
    pub(super) fn with_rate(self, rate: f64) -> Result<Self> {
        match Rate::check("the rate", rate) {
            Ok(rate) => Ok(Self { rate, ..self }),
            Err(cause) => Err(self.failure(cause)),
        }
    }

    /// The index.
    pub fn index(&self) -> &RateIndex {
        &self.index
    }

    /// The quoted rate, as a decimal.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// Its rate as a par rate over whole periods of the fixed leg, without dates or a day count, as
    /// Solvency II's curves take swaps. `None` unless it is a swap from spot over such periods.
    pub fn undated_par(&self) -> Option<Quote> {
        let (Kind::Swap, Start::Spot, End::After(tenor)) =
            (self.kind, self.term.start, self.term.end)
        else {
            return None;
        };
        let frequency = self.index.conventions().fixed_frequency;
        let period = (12.0 * frequency.period()).round();
        let months = f64::from(tenor.whole_months()?);
        Quote::par(tenor.in_years(), self.rate, frequency).ok().filter(|_| months % period == 0.0)
    }

    /// What is quoted, without the index: `10Y OIS`, `5Y swap`, `ON deposit`, `3x9 FRA`.
    pub fn label(&self) -> String {
        match (self.kind, self.term.start, self.term.end) {
            (Kind::Fra, Start::AfterSpot(wait), End::After(length)) => {
                let [wait, length] = [wait, length].map(|tenor| tenor.whole_months().unwrap_or(0));
                format!("{wait}x{} FRA", wait + length)
            }
            (Kind::Fra, ..) => format!("{} FRA", self.term),
            (Kind::Deposit, ..) => format!("{} deposit", self.term),
            (Kind::Swap, ..) if self.index.is_overnight() => format!("{} OIS", self.term),
            (Kind::Swap, ..) => format!("{} swap", self.term),
        }
    }

    /// The swap, traded on `trade_date`, that receives the quoted rate on `notional`, or pays it if
    /// that is negative. A deposit or an FRA is a swap of one period, paid at its end.
    ///
    /// # Errors
    /// If the notional is zero or not finite, or the term is empty.
    pub fn instrument(&self, notional: f64, trade_date: Date) -> Result<Swap> {
        let (index, size) = (&self.index, notional.abs());
        let swap = if self.kind == Kind::Swap {
            index.receive_fixed(size, self.rate, trade_date, self.term)?
        } else {
            let period = self.single_period(trade_date)?;
            let reference = match self.kind {
                Kind::Deposit => Reference::Deposit(index.clone()),
                _ => Reference::Index(index.clone()),
            };
            Swap::receive_fixed(size, self.rate, period.clone(), period)?.on(reference)?
        };
        Ok(if notional < 0.0 { swap.reversed() } else { swap })
    }

    fn single_period(&self, trade_date: Date) -> Result<Schedule> {
        let (index, conventions) = (&self.index, self.index.conventions());
        let adjusted = |day| conventions.calendar.adjust(day, conventions.rule);
        let start = match self.term.start {
            Start::AfterSpot(wait) => index.deposit_end(index.spot_date(trade_date)?, wait)?,
            _ => adjusted(self.term.first_day(index, trade_date)?)?,
        };
        let end = match self.term.end {
            End::After(length) => index.deposit_end(start, length)?,
            End::On(end) => adjusted(end)?,
        };
        Schedule::single(start, end, conventions.day_count)
    }

    pub(super) fn is_swap(&self) -> bool {
        self.kind == Kind::Swap
    }

    pub(super) fn ends_on_a_date(&self) -> bool {
        matches!(self.term.end, End::On(_))
    }

    /// Whether the `other` is for the same instrument, at any rate.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.index.is(&other.index) && self.kind == other.kind && self.term == other.term
    }

    pub(super) fn failure(&self, reason: impl ToString) -> Error {
        Error::Quote { quote: self.to_string(), reason: reason.to_string() }
    }
}

/// The index and the [label](Self::label), as in `SOFR 10Y OIS`.
impl fmt::Display for MarketQuote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} {}", self.index, self.label()))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    index: RateIndex,
    kind: Kind,
    term: TradeTerm,
    rate: f64,
}

impl TryFrom<Stored> for MarketQuote {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        Self::new(&stored.index, stored.kind, stored.term, stored.rate)
    }
}
