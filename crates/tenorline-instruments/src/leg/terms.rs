use serde::{Deserialize, Serialize};
use tenorline_curves::Rate;

use crate::error::{amount, amount_or_zero};
use crate::{Error, RateIndex, Result, Schedule, Timeline};

/// Interest on a notional over a schedule, with or without the principal.
///
/// The rate is fixed, a term rate such as Euribor, or a compounded overnight rate. A list of legs is
/// an instrument, so a basis swap is `vec![one, other.paid()]`.
///
/// ```
/// use tenorline_instruments::curves::{Compounding, Frequency, Rate, date};
/// use tenorline_instruments::{DatedInstrument, DayCount, Leg, Market, Principal, RateIndex, Schedule};
///
/// let schedule = Schedule::new(date(2025, 10, 1), date(2027, 10, 1), Frequency::Annual, DayCount::Act360)?;
/// let loan = Leg::floating(1e6, &RateIndex::sofr(), 0.015, schedule)?
///     .with_notionals(&[1e6, 6e5])?
///     .with_principal(Principal::LentAndRepaid);
///
/// let curve = Rate::new(0.04, Compounding::Annual)?;
/// let market = Market::new(date(2025, 9, 16), &curve);
/// let flows = loan.dated_cash_flows(&market)?;
/// assert_eq!(flows.iter().map(|flow| flow.principal).collect::<Vec<_>>(), [-1e6, 4e5, 6e5]);
/// assert!((flows[1].interest - 1e6 * (0.04 + 0.015 * 365.0 / 360.0)).abs() < 1e-6);
/// assert!((loan.npv(&market)? - 23_022.8).abs() < 0.1); // what the spread is worth
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<T>", bound(deserialize = "T: Timeline + Deserialize<'de>"))]
pub struct Leg<T = Schedule> {
    pub(crate) notional: Notional,
    /// The fixed rate, or the spread over the `reference`.
    pub(crate) rate: f64,
    pub(crate) reference: Reference,
    pub(crate) principal: Principal,
    pub(crate) is_paid: bool,
    pub(crate) schedule: T,
}

/// Whether a leg's notional changes hands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Principal {
    /// It does not, as in a swap.
    #[default]
    NotExchanged,
    /// It is repaid as the notional falls, and the rest at the end, as for a bond. A rise is lent.
    Repaid,
    /// The same, and the first notional is lent at the start, as for a loan not yet drawn.
    LentAndRepaid,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Notional {
    Level(f64),
    ByPeriod(Vec<f64>),
}

impl Notional {
    /// That of the period from which so many are `left`, itself included. None is left after the last.
    #[inline]
    pub(crate) fn with_periods_left(&self, left: usize) -> f64 {
        match self {
            _ if left == 0 => 0.0,
            Self::Level(notional) => *notional,
            Self::ByPeriod(notionals) => notionals[notionals.len() - left],
        }
    }
}

/// What floats in a leg's rate.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Reference {
    #[default]
    Nothing,
    /// The market's forward rate over each period, or the rate filed under the period's start.
    Unnamed,
    Index(RateIndex),
    /// The index, but until a period begins, the forward rate over just that period, whatever has
    /// been fixed. This is how a deposit is quoted.
    Deposit(RateIndex),
}

impl Reference {
    #[inline]
    pub(crate) fn index(&self) -> Option<&RateIndex> {
        match self {
            Self::Nothing | Self::Unnamed => None,
            Self::Index(index) | Self::Deposit(index) => Some(index),
        }
    }
}

impl<T: Timeline> Leg<T> {
    /// A leg that receives a fixed `rate` (a decimal) on `notional`.
    ///
    /// # Errors
    /// If the notional is not positive, or the rate looks like a percentage.
    pub fn fixed(notional: f64, rate: f64, schedule: T) -> Result<Self> {
        let notional = amount("the notional", notional)?;
        Ok(Self::new(notional, Rate::check("the fixed rate", rate)?, Reference::Nothing, schedule))
    }

    /// A leg from numbers that have been checked.
    pub(crate) fn new(notional: f64, rate: f64, reference: Reference, schedule: T) -> Self {
        Self {
            notional: Notional::Level(notional),
            rate,
            reference,
            principal: Principal::NotExchanged,
            is_paid: false,
            schedule,
        }
    }

    /// The same leg with one notional for each period, in place of its own.
    ///
    /// # Errors
    /// If their number is not that of the periods, or one is negative.
    pub fn with_notionals(self, notionals: &[f64]) -> Result<Self> {
        let periods = self.schedule.accruals().len();
        if notionals.len() != periods {
            let requirement = format!("{periods}, one for each period");
            return Err(Error::invalid("the number of notionals", notionals.len(), requirement));
        }
        for &notional in notionals {
            amount_or_zero("a notional", notional)?;
        }
        Ok(Self { notional: Notional::ByPeriod(notionals.to_vec()), ..self })
    }

    /// The same leg on another `reference`, which may be an index only if the periods have dates.
    pub(crate) fn on(self, reference: Reference) -> Result<Self> {
        if let Some(index) = reference.index().filter(|_| self.schedule.as_dated().is_none()) {
            return Err(Error::invalid("the index", index, "absent without a schedule of dates"));
        }
        Ok(Self { reference, ..self })
    }
}

impl<T> Leg<T> {
    /// The same leg, with its notional changing hands in this way.
    pub fn with_principal(self, principal: Principal) -> Self {
        Self { principal, ..self }
    }

    /// The same leg for the party that pays its interest.
    pub fn paid(self) -> Self {
        Self { is_paid: true, ..self }
    }

    /// Whether its interest is paid, and not received.
    pub fn is_paid(&self) -> bool {
        self.is_paid
    }

    /// The notional of the first period.
    pub fn notional(&self) -> f64 {
        match &self.notional {
            Notional::Level(notional) => *notional,
            Notional::ByPeriod(notionals) => notionals[0],
        }
    }

    /// The fixed rate, or the spread of a floating one, as a decimal.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The index that it floats on, if it names one.
    pub fn index(&self) -> Option<&RateIndex> {
        self.reference.index()
    }

    /// Its periods.
    pub fn schedule(&self) -> &T {
        &self.schedule
    }

    /// 1 if its interest is received, and -1 if it is paid.
    #[inline]
    pub(crate) fn sign(&self) -> f64 {
        if self.is_paid { -1.0 } else { 1.0 }
    }
}

impl Leg<Schedule> {
    /// A leg that receives `index` plus `spread` (a decimal) on `notional`.
    ///
    /// An overnight rate is compounded as the index's [`RateObservation`](crate::RateObservation) says, and
    /// the spread is added afterwards. A term rate fixes before each period. It is forecast over
    /// the period itself, stubs too, if the schedule pays as often as the index's tenor; otherwise
    /// over that tenor.
    ///
    /// # Errors
    /// If the notional is not positive, or the spread looks like a percentage.
    pub fn floating(
        notional: f64,
        index: &RateIndex,
        spread: f64,
        schedule: Schedule,
    ) -> Result<Self> {
        let (notional, spread) =
            (amount("the notional", notional)?, Rate::check("the spread", spread)?);
        Ok(Self::new(notional, spread, Reference::Index(index.clone()), schedule))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<T> {
    notional: Notional,
    rate: f64,
    reference: Reference,
    principal: Principal,
    is_paid: bool,
    schedule: T,
}

impl<T: Timeline> TryFrom<Stored<T>> for Leg<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        let Stored { notional, rate, reference, principal, is_paid, schedule } = stored;
        let leg = match notional {
            Notional::Level(notional) => Self::fixed(notional, rate, schedule)?,
            Notional::ByPeriod(notionals) => {
                Self::fixed(1.0, rate, schedule)?.with_notionals(&notionals)?
            }
        };
        Self { principal, is_paid, ..leg }.on(reference)
    }
}
