use std::fmt::{Debug, Display};

use serde::{Deserialize, Serialize};
use tenorline_curves::{Date, Frequency};

use crate::{Error, Result, Schedule};

/// Times nearer than this many years differ by rounding alone.
const SAME_TIME: f64 = 1e-9;

/// When an instrument accrues and pays: a [`Schedule`] of dates or a [`YearSchedule`].
pub trait Timeline: sealed::Sealed<<Self as Timeline>::Moment> {
    /// A point on the timeline: a date, or years since the start.
    type Moment: Copy + Debug + Display;

    /// How often it pays; `None` for a single period.
    fn frequency(&self) -> Option<Frequency>;

    /// Whether two moments are the same, allowing for the rounding of year fractions.
    fn same_moment(a: Self::Moment, b: Self::Moment) -> bool;

    /// The periods that are paid after `now`, in order. What is paid on the day itself is gone.
    ///
    /// # Errors
    /// If `now` is not finite.
    fn periods(&self, now: Self::Moment) -> Result<Vec<Period<Self::Moment>>>;
}

pub(crate) mod sealed {
    use tenorline_curves::Date;

    use crate::Schedule;

    pub trait Sealed<M>: Clone {
        /// Every period's year fraction, paid or not.
        fn accruals(&self) -> Vec<f64>;

        /// The time of `to` on a curve that starts at `from`.
        fn years_between(from: M, to: M) -> f64;

        /// Where the first period begins.
        fn start(&self) -> M;

        /// The timeline, if it is made of dates.
        fn as_dated(&self) -> Option<&Schedule>;

        /// The moment, if it is a date.
        fn as_date(moment: M) -> Option<Date>;
    }
}

/// One interest period, seen from some moment. Times are years from that moment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Period<M> {
    /// Where on the timeline it begins. A floating rate's fixing is filed under this.
    pub begins: M,
    /// The time at which it begins; negative if it has begun.
    pub start: f64,
    /// The time at which it ends.
    pub end: f64,
    /// The time at which it is paid.
    pub payment: f64,
    /// Its length by the day count, in years.
    pub accrual: f64,
    /// The part of `accrual` that has passed.
    pub accrued: f64,
}

/// Periods in plain year fractions, as textbooks state them. They are counted back from the
/// maturity, so an odd one comes first.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct YearSchedule {
    maturity: f64,
    frequency: Option<Frequency>,
}

impl YearSchedule {
    /// Regular periods from time 0 to `maturity` years.
    ///
    /// # Errors
    /// If `maturity` is below 1e-9 or exceeds [`MAX_YEARS`](tenorline_curves::MAX_YEARS).
    pub fn new(maturity: f64, frequency: Frequency) -> Result<Self> {
        // A payment that cannot be told from the start would count as gone.
        if maturity > 0.0 && maturity < SAME_TIME {
            return Err(Error::invalid("the maturity", maturity, "at least 1e-9 years"));
        }
        frequency
            .periods(maturity)
            .map(|_| Self { maturity, frequency: Some(frequency) })
            .map_err(Error::from)
    }

    /// One period from time 0 to `maturity` years.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn single(maturity: f64) -> Result<Self> {
        Ok(Self { frequency: None, ..Self::new(maturity, Frequency::Annual)? })
    }

    /// Years from the start to the last payment.
    pub fn maturity(&self) -> f64 {
        self.maturity
    }

    pub(crate) fn periods_after(&self, now: f64) -> Vec<Period<f64>> {
        let spans = self.frequency.and_then(|frequency| frequency.periods(self.maturity).ok());
        let spans = spans.map_or_else(|| vec![(0.0, self.maturity)], Iterator::collect);
        let since = |time: f64| if Self::same_moment(time, now) { 0.0 } else { time - now };
        let period = |(begins, ends): (f64, f64)| {
            let (start, end) = (since(begins), since(ends));
            Period {
                begins,
                start,
                end,
                payment: end,
                accrual: ends - begins,
                accrued: (-start).max(0.0),
            }
        };
        spans.into_iter().map(period).filter(|period| period.payment > 0.0).collect()
    }
}

impl sealed::Sealed<f64> for YearSchedule {
    fn accruals(&self) -> Vec<f64> {
        self.periods_after(-1.0).iter().map(|period| period.accrual).collect()
    }

    fn years_between(from: f64, to: f64) -> f64 {
        to - from
    }

    fn start(&self) -> f64 {
        0.0
    }

    fn as_dated(&self) -> Option<&Schedule> {
        None
    }

    fn as_date(_: f64) -> Option<Date> {
        None
    }
}

impl Timeline for YearSchedule {
    type Moment = f64;

    fn frequency(&self) -> Option<Frequency> {
        self.frequency
    }

    fn same_moment(a: f64, b: f64) -> bool {
        (a - b).abs() < SAME_TIME
    }

    fn periods(&self, now: f64) -> Result<Vec<Period<f64>>> {
        Ok(self.periods_after(crate::error::finite("the time of valuation", now)?))
    }
}

/// [`Timeline::periods`], refusing an instrument that has nothing left to pay.
pub(crate) fn live_periods<T: Timeline>(
    timeline: &T,
    now: T::Moment,
) -> Result<Vec<Period<T::Moment>>> {
    let periods = timeline.periods(now)?;
    if periods.is_empty() {
        Err(Error::invalid("the moment of valuation", now, "before the last payment"))
    } else {
        Ok(periods)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    maturity: f64,
    frequency: Option<Frequency>,
}

impl TryFrom<Stored> for YearSchedule {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self> {
        Ok(Self { frequency: stored.frequency, ..Self::single(stored.maturity)? })
    }
}
