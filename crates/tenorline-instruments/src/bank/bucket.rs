use std::fmt;

use tenorline_curves::maturity_label;

use super::Position;
use crate::{Error, Result};

/// The furthest that a bucket or a stream may reach: 100 years.
pub(super) const MAX_MONTHS: u16 = 1200;

/// A range of remaining maturities in whole months, without its start and with its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bucket {
    start: u16,
    /// `u16::MAX` if there is no end.
    end: u16,
}

impl Bucket {
    /// Any maturity, as for deposits that have none.
    pub const ANY: Self = Self { start: 0, end: u16::MAX };

    /// Over `start` months, up to and including `end`.
    ///
    /// # Errors
    /// Unless `start < end ≤ 1200`.
    pub fn months(start: u16, end: u16) -> Result<Self> {
        if start >= end || end > MAX_MONTHS {
            return Err(Error::invalid(
                "the bucket",
                format!("{start} to {end} months"),
                format!("a rising range within {MAX_MONTHS} months"),
            ));
        }
        Ok(Self { start, end })
    }

    /// Over `start` months. Streams spread it out to their horizon.
    ///
    /// # Errors
    /// Unless `start < 1200`.
    pub fn over(start: u16) -> Result<Self> {
        Ok(Self { end: u16::MAX, ..Self::months(start, MAX_MONTHS)? })
    }

    /// The buckets from 0 to each of the `edges` in turn, and one over the last.
    ///
    /// # Errors
    /// Unless the edges rise from above 0 to below 1,200 months.
    pub fn from_edges(edges: &[u16]) -> Result<Vec<Self>> {
        let starts = [0].iter().chain(edges);
        starts
            .enumerate()
            .map(|(i, &start)| {
                edges.get(i).map_or_else(|| Self::over(start), |&end| Self::months(start, end))
            })
            .collect()
    }

    /// The months that it is over.
    pub fn start(self) -> u16 {
        self.start
    }

    /// The months that it reaches, if it ends.
    pub fn end(self) -> Option<u16> {
        (self.end != u16::MAX).then_some(self.end)
    }

    /// The maturity in years that stands for the bucket: its middle. An open bucket gets a third
    /// more than its start and at least two years more, which is 20 for "over 15" and 5 for "over 3".
    pub fn midpoint(self) -> f64 {
        let start = f64::from(self.start) / 12.0;
        self.end()
            .map_or(start + (start / 3.0).max(2.0), |end| 0.5 * (start + f64::from(end) / 12.0))
    }
}

impl fmt::Display for Bucket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = |months: u16| {
            if months == 0 { "0".into() } else { maturity_label(f64::from(months) / 12.0) }
        };
        f.pad(&self.end().map_or_else(
            || format!(">{}", label(self.start)),
            |end| format!("{}-{}", label(self.start), label(end)),
        ))
    }
}

/// The book value of one position in one bucket.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Holding {
    position: Position,
    bucket: Bucket,
    amount: f64,
}

impl Holding {
    /// `amount` is positive for liabilities too.
    ///
    /// # Errors
    /// If the amount is negative or not finite.
    pub fn new(position: Position, bucket: Bucket, amount: f64) -> Result<Self> {
        if !(0.0..1e100).contains(&amount) {
            return Err(Error::invalid(
                format!("the amount of {position} in {bucket}"),
                amount,
                "finite and not negative, for liabilities too",
            ));
        }
        Ok(Self { position, bucket, amount })
    }

    /// What is held or owed.
    pub fn position(&self) -> Position {
        self.position
    }

    /// Its remaining maturity, or the time to its next repricing.
    pub fn bucket(&self) -> Bucket {
        self.bucket
    }

    /// Its book value.
    pub fn amount(&self) -> f64 {
        self.amount
    }

    /// Sorts `holdings`, and adds up those of the same position and bucket, in an order that
    /// does not depend on the one they came in.
    pub(super) fn consolidate(holdings: &mut Vec<Self>) {
        holdings.sort_by(|a, b| {
            let place = (a.position, a.bucket).cmp(&(b.position, b.bucket));
            place.then_with(|| a.amount.total_cmp(&b.amount))
        });
        holdings.dedup_by(|next, kept| {
            let same = (next.position, next.bucket) == (kept.position, kept.bucket);
            kept.amount += if same { next.amount } else { 0.0 };
            same
        });
    }
}
