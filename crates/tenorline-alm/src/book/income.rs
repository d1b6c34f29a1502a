//! What a leg earns in each month, and what it repays there.

use tenorline_instruments::contract::inside::{Day, OpenLeg};

use super::flows::RunOff;

/// The ends of the months of a projection, from today, in both ways of counting days.
pub(super) struct Months {
    actual: Vec<i32>,
    thirty: Vec<i32>,
}

impl Months {
    pub(super) fn new(ends: &[Day]) -> Self {
        Self {
            actual: ends.iter().map(|end| end.actual).collect(),
            thirty: ends.iter().map(|end| end.thirty).collect(),
        }
    }
}

/// A leg's own part of the income, as the party that receives it has it.
#[derive(Debug, Default)]
pub(super) struct Earnings {
    /// The interest that accrues in each month.
    pub interest: Vec<f64>,
    /// What there is to lend anew at the start of each month. A repayment within a month is shared
    /// between that start and the next, so that it earns for just the rest of the month.
    pub repaid: Vec<f64>,
}

impl Earnings {
    pub(super) fn fill(&mut self, leg: &OpenLeg, run_off: &RunOff, months: &Months) {
        let ends = if leg.counts_thirty { &months.thirty } else { &months.actual };
        let count = |day: Day| if leg.counts_thirty { day.thirty } else { day.actual };
        self.interest.clear();
        self.interest.resize(ends.len() - 1, 0.0);
        self.repaid.clear();
        self.repaid.resize(ends.len(), 0.0);
        self.repaid[0] = run_off.conduct.redemption * leg.periods[0].balance;

        let mut cursor = Cursor { ends, month: 0 };
        for (number, period) in leg.periods.iter().enumerate() {
            let (start, end) = (count(period.start), count(period.end));
            if start >= cursor.horizon() {
                break;
            }
            let balance = run_off.remaining[number] * period.balance;
            match leg.floating_in(number) {
                None => cursor.spread(start, end, balance * period.known, &mut self.interest),
                Some(floating) => {
                    let (reset, earned) =
                        (count(floating.from), leg.rate(floating) * floating.accrual);
                    cursor.spread(start, reset, balance * period.known, &mut self.interest);
                    cursor.spread(reset, end, balance * earned, &mut self.interest);
                }
            }
            let left = run_off.remaining[number + 1] * (period.balance - period.principal);
            cursor.share(end, balance - left, &mut self.repaid);
        }
    }
}

/// Goes forward through the months.
struct Cursor<'a> {
    ends: &'a [i32],
    month: usize,
}

impl Cursor<'_> {
    #[inline]
    fn horizon(&self) -> i32 {
        self.ends[self.ends.len() - 1]
    }

    /// Moves to the month that `day` lies in or begins. It must be before the horizon.
    #[inline]
    fn move_to(&mut self, day: i32) {
        while self.ends[self.month + 1] <= day {
            self.month += 1;
        }
    }

    /// Spreads an `amount` evenly over the days from `start` to `end`, and adds those of each month.
    #[inline]
    fn spread(&mut self, start: i32, end: i32, amount: f64, by_month: &mut [f64]) {
        let (mut day, last) = (start.max(0), end.min(self.horizon()));
        let daily = amount / f64::from(end - start);
        while day < last {
            self.move_to(day);
            let until = last.min(self.ends[self.month + 1]);
            by_month[self.month] += daily * f64::from(until - day);
            day = until;
        }
    }

    /// Shares an `amount` on `day` between the starts of its month and of the next.
    #[inline]
    fn share(&mut self, day: i32, amount: f64, by_start: &mut [f64]) {
        if day >= self.horizon() {
            return;
        }
        let day = day.max(0);
        self.move_to(day);
        let (start, end) = (self.ends[self.month], self.ends[self.month + 1]);
        let later = amount * f64::from(day - start) / f64::from(end - start);
        by_start[self.month] += amount - later;
        by_start[self.month + 1] += later;
    }
}
