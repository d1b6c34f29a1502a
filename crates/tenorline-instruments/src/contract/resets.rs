//! When a contract's rate is set anew.

use tenorline_curves::{Date, Frequency, Month, YieldCurve};

use super::FloatingIndex;
use super::open::{Day, Floating, OpenLeg, Window};
use super::schedules::{CountedBack, OwnPeriods, months_in};
use crate::daily::dated_discount;
use crate::dates::days;
use crate::{DayCount, Market, Result, Schedule, Timeline};

/// How the rate of a leg goes on from the one that is known today.
#[derive(Debug, Clone)]
pub(super) struct Repricing {
    /// The first day without a known rate.
    pub from: Date,
    /// The rate until then, with any spread.
    pub known_rate: f64,
    /// What follows. Without it the balance is repaid on that day.
    pub resets: Option<Resets>,
    /// The rate with which the running period began, if it was a fixed one that has ended since.
    pub ended: Option<EndedRate>,
}

/// A fixed rate, and the first day without it.
#[derive(Debug, Clone, Copy)]
pub(super) struct EndedRate {
    pub rate: f64,
    pub until: Date,
}

/// The days on which an index is set.
#[derive(Debug, Clone)]
pub(super) struct Resets {
    pub index: FloatingIndex,
    pub dates: CountedBack,
    /// The months from one of them to the maturity.
    pub anchor: i32,
}

/// The days from `start` to `end`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Term {
    pub start: Date,
    pub end: Date,
}

impl Resets {
    /// The term of the fixing that holds on `day`. That of an overnight rate has no length.
    pub(super) fn term_on(&self, day: Date) -> Term {
        let Some(step) = self.index.frequency().map(months_in) else {
            return Term { start: day, end: day };
        };
        let months = self.dates.last_by(day, self.anchor, step);
        Term { start: self.dates.date(months), end: self.dates.date(months - step) }
    }

    /// Whether the index is set more than once in a period, and so compounds within it.
    fn compounds(&self, payments: Option<Frequency>) -> bool {
        let Some(resets) = self.index.frequency() else { return true };
        payments.is_none_or(|payments| resets.per_year() > payments.per_year())
    }
}

impl Repricing {
    /// The rate with which the running period began.
    pub(super) fn opening_rate(&self) -> f64 {
        self.ended.map_or(self.known_rate, |ended| ended.rate)
    }

    /// Gives the periods of `open`, which are these `periods`, their known and unknown parts.
    pub(super) fn apply(
        &self,
        open: &mut OpenLeg,
        periods: &OwnPeriods,
        market: &Market,
    ) -> Result<()> {
        let (schedule, dates) = (&periods.timetable.schedule, periods.dates());
        for (number, ends) in dates.windows(2).enumerate() {
            let period = &mut open.periods[number];
            if ends[1] <= self.from {
                period.known = self.known_rate * period.accrual;
                continue;
            }
            let unknown = Term { start: ends[0].max(self.from), end: ends[1] };
            let is_whole = unknown.start == ends[0];
            let known_years =
                if is_whole { 0.0 } else { schedule.year_fraction(ends[0], unknown.start)? };
            period.known = self.known_rate * known_years;
            let Some(resets) = &self.resets else {
                repay(open, number, Day::of(self.from, market.now), known_years);
                break;
            };
            let accrual = period.accrual - known_years;
            open.floating.push(self.floating(resets, unknown, accrual, schedule, market)?);
        }
        if let Some(ended) = self.ended.filter(|ended| dates[0] < ended.until) {
            let years = schedule.year_fraction(dates[0], ended.until)?;
            open.periods[0].known += (ended.rate - self.known_rate) * years;
        }
        Ok(())
    }

    /// The `unknown` part of a period, whose years are `accrual`.
    fn floating(
        &self,
        resets: &Resets,
        unknown: Term,
        accrual: f64,
        schedule: &Schedule,
        market: &Market,
    ) -> Result<Floating> {
        let compounds = resets.compounds(schedule.frequency());
        let term = if compounds { unknown } else { resets.term_on(unknown.start) };
        let term = Term { start: term.start.max(self.from), ..term };
        let years = if term == unknown { accrual } else { years_by(schedule, term)? };
        let window = window(term, years, market.now);
        let (start, end) = (f64::from(window.start) / 365.0, f64::from(window.end) / 365.0);
        let basis = match resets.index.named() {
            Some(index) => {
                let quoted =
                    Window { years: years_in(term, index.conventions().day_count), ..window };
                forward(market.projection_curve(index)?, &quoted, market.now)?
                    - forward(market.discount, &window, market.now)?
            }
            None => 0.0,
        };
        Ok(Floating {
            from: Day::of(unknown.start, market.now),
            accrual,
            window,
            expiry: if compounds { start + (end - start) / 3.0 } else { start },
            basis,
            index: 0.0,
        })
    }
}

/// Ends the leg on `day`, which lies in the period with this `number`, after `years` of it.
fn repay(open: &mut OpenLeg, number: usize, day: Day, years: f64) {
    let is_between_periods = open.periods[number].start == day && number > 0;
    open.periods.truncate(if is_between_periods { number } else { number + 1 });
    if let Some(last) = open.periods.last_mut() {
        last.principal = last.balance;
        if !is_between_periods {
            (last.end, last.payment, last.accrual) = (day, day.actual, years);
        }
    }
}

/// The years of a `term` that begins within the `schedule`, and may end whole months after it.
fn years_by(schedule: &Schedule, term: Term) -> Result<f64> {
    if schedule.day_count() != DayCount::ActActIcma {
        return Ok(years_in(term, schedule.day_count()));
    }
    let dates = schedule.accrual_dates();
    let end = term.end.min(dates[dates.len() - 1]);
    let months_beyond = Month::of(term.end).since(Month::of(end));
    Ok(schedule.year_fraction(term.start, end)? + f64::from(months_beyond) / 12.0)
}

fn years_in(term: Term, day_count: DayCount) -> f64 {
    let years = day_count.year_fraction(term.start, term.end);
    years.unwrap_or(f64::from(days(term.start, term.end)) / 365.0)
}

/// From the 30th to the 31st, 30/360 counts no time, but a rate is still quoted for the day.
pub(super) fn window(term: Term, years: f64, today: Date) -> Window {
    let years = if years > 0.0 { years } else { 1.0 / 360.0 };
    Window { start: days(today, term.start), end: days(today, term.end), years }
}

/// What 1 grows to on a `curve` over a `window`.
pub(super) fn growth(curve: &dyn YieldCurve, window: &Window, today: Date) -> Result<f64> {
    let discount = |days: i32| dated_discount(curve, f64::from(days) / 365.0, Some(today));
    Ok(discount(window.start)? / discount(window.end)?)
}

pub(super) fn forward(curve: &dyn YieldCurve, window: &Window, today: Date) -> Result<f64> {
    Ok(window.rate(growth(curve, window, today)?))
}
