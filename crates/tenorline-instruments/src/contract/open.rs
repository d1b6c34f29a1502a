//! What is left of a contract's leg, in days from today. A book goes through it once for each scenario.

use tenorline_curves::Date;

use crate::amortisation::annuity;
use crate::dates::days;
use crate::options::bachelier::Right;
use crate::{DayCount, Error, Result};

/// A date, counted from today in the two ways in which interest accrues.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Day {
    /// Calendar days.
    pub actual: i32,
    /// Days of 30E/360.
    pub thirty: i32,
}

impl Day {
    /// Today itself.
    pub const TODAY: Self = Self { actual: 0, thirty: 0 };

    /// The `date`, seen from `today`.
    #[inline]
    pub fn of(date: Date, today: Date) -> Self {
        Self { actual: days(today, date), thirty: DayCount::Thirty360E.days(today, date) }
    }

    /// The date that lies so many `days` from `today`.
    ///
    /// # Errors
    /// If there is none.
    pub fn date(days: i32, today: Date) -> Result<Date> {
        today
            .checked_add(jiff::SignedDuration::from_hours(24 * i64::from(days)))
            .map_err(|_| Error::invalid(format!("the days from {today}"), days, "fewer"))
    }
}

/// One period that is yet to be paid. Its amounts are those of the party that receives them.
#[derive(Debug, Clone, Copy)]
pub struct OpenPeriod {
    /// When it begins.
    pub start: Day,
    /// When it ends.
    pub end: Day,
    /// The days to its payment.
    pub payment: i32,
    /// Its years by the day count.
    pub accrual: f64,
    /// What is owed in it, if nothing is repaid early.
    pub balance: f64,
    /// What is repaid at its end.
    pub principal: f64,
    /// The interest on a balance of 1 that is known today.
    pub known: f64,
}

/// The part of a period in which the rate is not yet known.
#[derive(Debug, Clone, Copy)]
pub struct Floating {
    /// When that part begins.
    pub from: Day,
    /// Its years by the day count.
    pub accrual: f64,
    /// The days over which the index is a forward rate.
    pub window: Window,
    /// The years of variance that the index has ahead.
    pub expiry: f64,
    /// What the index exceeds the discount curve's forward rate by, today.
    pub basis: f64,
    /// The index, after [`OpenLeg::fix`].
    pub index: f64,
}

/// The term of a forward rate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Window {
    /// The days to its start.
    pub start: i32,
    /// The days to its end.
    pub end: i32,
    /// Its years by the rate's day count.
    pub years: f64,
}

impl Window {
    /// The simple rate by which 1 grows to `growth`.
    #[inline]
    pub fn rate(&self, growth: f64) -> f64 {
        (growth - 1.0) / self.years
    }
}

/// A floor and a cap.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Bounds {
    /// The least rate.
    pub floor: Option<f64>,
    /// The highest.
    pub cap: Option<f64>,
}

impl Bounds {
    /// Whether there is neither.
    pub fn is_open(&self) -> bool {
        self.floor.is_none() && self.cap.is_none()
    }

    /// The `rate`, held within them.
    #[inline]
    pub fn hold(&self, rate: f64) -> f64 {
        let floored = self.floor.map_or(rate, |floor| rate.max(floor));
        self.cap.map_or(floored, |cap| floored.min(cap))
    }

    /// What they are expected to add to a normal rate with this mean and standard `deviation`: a
    /// floorlet less a caplet.
    pub fn expected_gain(&self, mean: f64, deviation: f64) -> f64 {
        let payoff = |right: Right, strike: f64| right.payoff(mean - strike, deviation).value;
        self.floor.map_or(0.0, |floor| payoff(Right::Put, floor))
            - self.cap.map_or(0.0, |cap| payoff(Right::Call, cap))
    }
}

/// The periods that a leg has yet to pay.
#[derive(Debug, Clone, Default)]
pub struct OpenLeg {
    /// All of them.
    pub periods: Vec<OpenPeriod>,
    /// The unknown parts of the last so many.
    pub floating: Vec<Floating>,
    /// 1 if the leg is received, and -1 if it is paid.
    pub sign: f64,
    /// Whether the principal changes hands.
    pub exchanges_principal: bool,
    /// Whether the first balance is yet to be lent, at the first period's start.
    pub is_undrawn: bool,
    /// Whether interest accrues by months of thirty days.
    pub counts_thirty: bool,
    /// What is added to the index.
    pub spread: f64,
    /// The bounds on the index.
    pub bounds: Bounds,
    /// Whether the payments are levelled anew whenever the index changes.
    pub is_annuity: bool,
}

impl OpenLeg {
    /// The number of periods whose interest is known in full.
    #[inline]
    pub fn known_periods(&self) -> usize {
        self.periods.len() - self.floating.len()
    }

    /// The unknown part of the period with this `number`.
    #[inline]
    pub fn floating_in(&self, number: usize) -> Option<&Floating> {
        self.floating.get(number.checked_sub(self.known_periods())?)
    }

    /// The rate that is paid in a `floating` part, after [`Self::fix`].
    #[inline]
    pub fn rate(&self, floating: &Floating) -> f64 {
        self.bounds.hold(floating.index) + self.spread
    }

    /// Sets every unknown index, from the `growth` of 1 on the discount curve over its window.
    ///
    /// # Errors
    /// Those of `growth`.
    pub fn fix<E>(&mut self, growth: impl Fn(&Window) -> Result<f64, E>) -> Result<(), E> {
        for floating in &mut self.floating {
            floating.index = floating.window.rate(growth(&floating.window)?) + floating.basis;
        }
        if self.is_annuity && !self.floating.is_empty() {
            self.level_payments();
        }
        Ok(())
    }

    /// Works out the instalment anew in each period that begins with a new rate. One that changes
    /// its rate midway keeps the principal that was due.
    fn level_payments(&mut self) {
        let known = self.known_periods();
        let changes_midway = self.floating[0].from != self.periods[known].start;
        let first = known + usize::from(changes_midway);
        let Some(mut balance) = self.periods.get(first).map(|period| period.balance) else {
            return;
        };
        let accrual = self.periods[self.periods.len() - 1].accrual;
        let equal_from = self.periods.iter().rposition(|period| period.accrual != accrual);
        let equal_from = equal_from.map_or(0, |unequal| unequal + 1);
        let (mut last_rate, mut instalment) = (f64::NAN, 0.0);
        for number in first..self.periods.len() {
            let rate = self.rate(&self.floating[number - known]);
            let left = &self.periods[number..];
            if rate != last_rate {
                last_rate = rate;
                instalment = balance
                    / if number >= equal_from {
                        equal_annuity(rate * accrual, left.len())
                    } else {
                        annuity(rate, left.iter().map(|period| period.accrual))
                    };
            }
            let due = instalment - balance * rate * left[0].accrual;
            let principal = if left.len() == 1 { balance } else { due };
            self.periods[number].balance = balance;
            self.periods[number].principal = principal;
            balance -= principal;
        }
    }
}

/// `(1 − (1 + i)⁻ⁿ) / i`, for `n` periods that each earn `i`.
fn equal_annuity(interest: f64, periods: usize) -> f64 {
    let periods = periods as f64;
    if interest == 0.0 { periods } else { -(-periods * interest.ln_1p()).exp_m1() / interest }
}
