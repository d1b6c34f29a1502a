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
            // Every month is a twelfth, February too, as it is for new business.
            thirty: (0..).step_by(30).take(ends.len()).collect(),
        }
    }
}

/// The share of something in a period that belongs to a month.
#[derive(Debug, Clone, Copy)]
struct Overlap {
    period: u32,
    month: u32,
    share: f64,
}

/// How a leg's periods lie across the months, which is the same in every case.
#[derive(Debug, Default)]
pub(super) struct Overlaps {
    /// The month's share of the interest that is known.
    known: Vec<Overlap>,
    /// Its share of the rest.
    floating: Vec<Overlap>,
    /// The share of the month that has passed when the period ends in it.
    ends: Vec<Overlap>,
}

impl Overlaps {
    pub(super) fn fill(&mut self, leg: &OpenLeg, months: &Months) {
        let ends = if leg.counts_thirty { &months.thirty } else { &months.actual };
        let count = |day: Day| if leg.counts_thirty { day.thirty } else { day.actual };
        self.known.clear();
        self.floating.clear();
        self.ends.clear();
        let mut cursor = Cursor { ends, month: 0, horizon: ends[ends.len() - 1] };
        for (number, period) in leg.periods.iter().enumerate() {
            let (start, end) = (count(period.start), count(period.end));
            if start >= cursor.horizon {
                break;
            }
            let reset = leg.floating_in(number).map_or(end, |floating| count(floating.from));
            cursor.spread(number, start, reset, &mut self.known);
            cursor.spread(number, reset, end, &mut self.floating);
            cursor.place(number, end, &mut self.ends);
        }
    }
}

/// Goes forward through the months.
struct Cursor<'a> {
    ends: &'a [i32],
    month: usize,
    horizon: i32,
}

impl Cursor<'_> {
    /// Moves to the month that `day` lies in or begins. It must be before the horizon.
    #[inline]
    fn move_to(&mut self, day: i32) {
        while self.ends[self.month + 1] <= day {
            self.month += 1;
        }
    }

    /// Adds each month's share of a `period`'s days from `start` to `end`.
    #[inline]
    fn spread(&mut self, period: usize, start: i32, end: i32, overlaps: &mut Vec<Overlap>) {
        let (mut day, last) = (start.max(0), end.min(self.horizon));
        while day < last {
            self.move_to(day);
            let until = last.min(self.ends[self.month + 1]);
            let share = f64::from(until - day) / f64::from(end - start);
            overlaps.push(Overlap { period: period as u32, month: self.month as u32, share });
            day = until;
        }
    }

    /// Adds the month in which a `period` ends on `day`, if that is before the horizon.
    #[inline]
    fn place(&mut self, period: usize, day: i32, overlaps: &mut Vec<Overlap>) {
        if day < self.horizon {
            self.move_to(day);
            let (start, end) = (self.ends[self.month], self.ends[self.month + 1]);
            let share = f64::from(day.max(0) - start) / f64::from(end - start);
            overlaps.push(Overlap { period: period as u32, month: self.month as u32, share });
        }
    }
}

/// A leg's own part of the income. Amounts are negative for a leg that is paid.
#[derive(Debug)]
pub(super) struct Earnings {
    /// The interest that accrues in each month.
    pub interest: Vec<f64>,
    /// What there is to lend anew at the start of each month. A repayment within a month is shared
    /// between that start and the next, so that it earns for just the rest of the month.
    pub repaid: Vec<f64>,
}

impl Earnings {
    pub(super) fn new(months: usize) -> Self {
        Self { interest: vec![0.0; months], repaid: vec![0.0; months + 1] }
    }

    pub(super) fn fill(&mut self, leg: &OpenLeg, run_off: &RunOff, overlaps: &Overlaps) {
        let (interest, repaid) = (&mut self.interest[..], &mut self.repaid[..]);
        let (periods, remaining) = (&leg.periods[..], &run_off.remaining[..]);
        let balance = |number: usize| leg.sign * remaining[number] * periods[number].balance;

        interest.fill(0.0);
        for &Overlap { period, month, share } in &overlaps.known {
            let number = period as usize;
            interest[month as usize] += share * balance(number) * periods[number].known;
        }
        for &Overlap { period, month, share } in &overlaps.floating {
            let floating = &leg.floating[period as usize - leg.known_periods()];
            interest[month as usize] +=
                share * balance(period as usize) * leg.rate(floating) * floating.accrual;
        }

        repaid.fill(0.0);
        repaid[0] = leg.sign * run_off.conduct.redemption * periods[0].balance;
        for &Overlap { period, month, share } in &overlaps.ends {
            let (number, month) = (period as usize, month as usize);
            let scheduled = periods[number].balance - periods[number].principal;
            let amount = balance(number) - leg.sign * remaining[number + 1] * scheduled;
            repaid[month] += (1.0 - share) * amount;
            repaid[month + 1] += share * amount;
        }
    }
}
