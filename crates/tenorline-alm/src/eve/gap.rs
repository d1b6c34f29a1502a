use serde::Serialize;
use tenorline_curves::{Date, Month};
use tenorline_instruments::{CashFlow, CashFlows, DayCount};

use crate::{Error, Result};

/// One of the time buckets in Table 1 of BCBS d368.
struct TimeBucket {
    name: &'static str,
    /// Where it ends. It includes its end.
    end: End,
    /// In years.
    midpoint: f64,
}

#[derive(Clone, Copy)]
enum End {
    Overnight,
    Months(i32),
    Never,
}

const fn bucket(name: &'static str, months: i32, midpoint: f64) -> TimeBucket {
    TimeBucket { name, end: End::Months(months), midpoint }
}

const OVERNIGHT: f64 = 0.0028;
const BUCKET_COUNT: usize = 19;
const BUCKETS: [TimeBucket; BUCKET_COUNT] = [
    TimeBucket { name: "overnight", end: End::Overnight, midpoint: OVERNIGHT },
    bucket("to 1M", 1, 0.0417),
    bucket("1-3M", 3, 0.1667),
    bucket("3-6M", 6, 0.375),
    bucket("6-9M", 9, 0.625),
    bucket("9-12M", 12, 0.875),
    bucket("1-1.5Y", 18, 1.25),
    bucket("1.5-2Y", 24, 1.75),
    bucket("2-3Y", 36, 2.5),
    bucket("3-4Y", 48, 3.5),
    bucket("4-5Y", 60, 4.5),
    bucket("5-6Y", 72, 5.5),
    bucket("6-7Y", 84, 6.5),
    bucket("7-8Y", 96, 7.5),
    bucket("8-9Y", 108, 8.5),
    bucket("9-10Y", 120, 9.5),
    bucket("10-15Y", 180, 12.5),
    bucket("15-20Y", 240, 17.5),
    TimeBucket { name: "over 20Y", end: End::Never, midpoint: 25.0 },
];

/// The times at which the buckets end.
pub(crate) struct Edges([f64; BUCKET_COUNT]);

impl Edges {
    /// In twelfths of a year or, from a day of valuation, by the calendar and Act/365F.
    pub(crate) fn new(today: Option<Date>) -> Self {
        Self(BUCKETS.map(|bucket| match (bucket.end, today) {
            (End::Overnight, _) => OVERNIGHT,
            (End::Months(months), None) => f64::from(months) / 12.0,
            (End::Months(months), Some(today)) => f64::from(days_in(months, today)) / 365.0,
            (End::Never, _) => f64::INFINITY,
        }))
    }

    /// The time that stands for the bucket of `time`.
    pub(crate) fn midpoint(&self, time: f64) -> f64 {
        BUCKETS[self.slot(time)].midpoint
    }

    /// The name of the bucket of `time`.
    pub(crate) fn name(&self, time: f64) -> &'static str {
        BUCKETS[self.slot(time)].name
    }

    /// The number of the bucket of `time`, from 0.
    pub(crate) fn slot(&self, time: f64) -> usize {
        self.0.partition_point(|end| end + 1e-9 < time)
    }

    pub(super) fn gap(&self, flows: &[CashFlow]) -> Result<Vec<GapBucket>> {
        let mut sums = GapSums::default();
        for flow in flows {
            check(flow)?;
            sums.add(self.slot(flow.time), flow.amount);
        }
        Ok(sums.buckets())
    }
}

/// What is received and what is paid in each bucket.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct GapSums {
    inflows: [f64; BUCKET_COUNT],
    outflows: [f64; BUCKET_COUNT],
}

impl GapSums {
    #[inline]
    pub(crate) fn add(&mut self, slot: usize, amount: f64) {
        let sums = if amount > 0.0 { &mut self.inflows } else { &mut self.outflows };
        sums[slot] += amount;
    }

    #[inline]
    pub(crate) fn merge(&mut self, other: &Self) {
        for slot in 0..BUCKET_COUNT {
            self.inflows[slot] += other.inflows[slot];
            self.outflows[slot] += other.outflows[slot];
        }
    }

    pub(crate) fn buckets(&self) -> Vec<GapBucket> {
        let (mut buckets, mut cumulative) = (Vec::with_capacity(BUCKET_COUNT), 0.0);
        for (slot, &TimeBucket { name, midpoint, .. }) in BUCKETS.iter().enumerate() {
            let (inflows, outflows) = (self.inflows[slot], self.outflows[slot]);
            let net = inflows + outflows;
            cumulative += net;
            buckets.push(GapBucket { name, midpoint, inflows, outflows, net, cumulative });
        }
        buckets
    }
}

/// The days in the `months` after `today`. From a month's end they run to a month's end.
pub(crate) fn days_in(months: i32, today: Date) -> i32 {
    let month_end = Month::of(today).plus(months).last_day();
    let is_month_end = today == Month::of(today).last_day();
    let days_early = if is_month_end { 0 } else { (month_end.day() - today.day()).max(0) };
    DayCount::Act365F.days(today, month_end) - i32::from(days_early)
}

fn check(&CashFlow { time, amount }: &CashFlow) -> Result<()> {
    if (0.0..f64::INFINITY).contains(&time) && amount.abs() < 1e100 {
        return Ok(());
    }
    let payment = format!("{amount} at {time} years");
    Err(Error::invalid("a payment", payment, "finite, and not in the past"))
}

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

/// The undiscounted payments of `book` in the 19 time buckets, for times in plain years: a bucket
/// of three months ends at 0.25. For payments that have dates, use [`repricing_gap_on`].
///
/// Inflows and outflows stay gross. The floating leg of a note or a swap shows its principal once,
/// at its next reset, and then its spread.
///
/// # Errors
/// If a time is negative, or a number is not finite.
pub fn repricing_gap(book: &(impl CashFlows + ?Sized)) -> Result<Vec<GapBucket>> {
    Edges::new(None).gap(&book.cash_flows())
}

/// As [`repricing_gap`] for dated payments, whose times are the days from `today` over 365.
///
/// Buckets end by the calendar: a payment ten years from today is in `9-10Y`, although leap days
/// make its time 10.005. From the last day of a month, they end on the last day of a month.
///
/// # Errors
/// As [`repricing_gap`].
pub fn repricing_gap_on(book: &(impl CashFlows + ?Sized), today: Date) -> Result<Vec<GapBucket>> {
    Edges::new(Some(today)).gap(&book.cash_flows())
}
