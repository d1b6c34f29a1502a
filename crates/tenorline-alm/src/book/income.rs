//! What a leg earns in each month, and what it repays there.

use tenorline_instruments::contract::inside::{Day, OpenLeg};

use super::lanes::Lanes;
use super::run_off::RunOff;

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

    /// Adds a leg's own interest to each month's `income`, and tells whether it repays anything in them.
    ///
    /// `repaid` becomes what there is to lend anew at the start of each month. A repayment within a
    /// month is shared between that start and the next, so that it earns for just the rest of the month.
    #[inline(always)]
    pub(super) fn accrue(
        &self,
        leg: &OpenLeg,
        run_off: &RunOff,
        income: &mut [Lanes],
        repaid: &mut [Lanes],
    ) -> bool {
        let ends = if leg.counts_thirty { &self.thirty } else { &self.actual };
        let count = |day: Day| if leg.counts_thirty { day.thirty } else { day.actual };
        let mut cursor = Cursor { ends, month: 0, horizon: ends[ends.len() - 1] };
        repaid.fill(Lanes::ZERO);
        repaid[0] = run_off.redeemed;
        let mut repays = run_off.redeemed != Lanes::ZERO;
        let first = &leg.periods[0];
        if leg.is_undrawn && count(first.start) < cursor.horizon {
            cursor.share(count(first.start), Lanes::ONE * (-leg.sign * first.balance), repaid);
            repays = true;
        }

        for (number, (period, owed)) in leg.periods.iter().zip(run_off.owed.windows(2)).enumerate()
        {
            let (start, end) = (count(period.start), count(period.end));
            if start >= cursor.horizon {
                break;
            }
            let floating = leg.floating_in(number);
            let reset = floating.map_or(end, |floating| count(floating.from));
            cursor.spread(start, reset, owed[0] * period.known, income);
            if let Some(floating) = floating {
                let indices = run_off.indices[number - leg.known_periods()];
                let rates = indices.map(|index| leg.bounds.hold(index) + leg.spread);
                cursor.spread(reset, end, owed[0] * rates * floating.accrual, income);
            }
            if end < cursor.horizon {
                cursor.share(end, owed[0] - owed[1], repaid);
                repays = repays || owed[0] != owed[1];
            }
        }
        repays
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
    #[inline(always)]
    fn move_to(&mut self, day: i32) {
        while self.ends[self.month + 1] <= day {
            self.month += 1;
        }
    }

    /// Spreads an `amount` evenly over the days from `start` to `end`, and adds those of each month.
    #[inline(always)]
    fn spread(&mut self, start: i32, end: i32, amount: Lanes, by_month: &mut [Lanes]) {
        let (mut day, last) = (start.max(0), end.min(self.horizon));
        let daily = amount * (1.0 / f64::from(end - start));
        while day < last {
            self.move_to(day);
            let until = last.min(self.ends[self.month + 1]);
            by_month[self.month] += daily * f64::from(until - day);
            day = until;
        }
    }

    /// Shares an `amount` on `day` between the starts of its month and of the next.
    #[inline(always)]
    fn share(&mut self, day: i32, amount: Lanes, by_start: &mut [Lanes]) {
        self.move_to(day);
        let (start, end) = (self.ends[self.month], self.ends[self.month + 1]);
        let later = amount * (f64::from(day.max(0) - start) / f64::from(end - start));
        by_start[self.month] += amount - later;
        by_start[self.month + 1] += later;
    }
}
