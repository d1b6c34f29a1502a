//! From a contract's terms to its legs.

use tenorline_curves::{Date, Frequency};

use super::check::missing;
use super::open::Bounds;
use super::resets::{EndedRate, Repricing, Resets};
use super::schedules::{CountedBack, Cycle, OwnPeriods, Schedules, months_in};
use super::{Contract, ContractKind, ContractLeg, FloatingIndex, Repayment, Side};
use crate::amortisation::{annuity_balances, linear_balances};
use crate::error::{bounded_growth, leaves_principal};
use crate::leg::{Notional, Reference};
use crate::{DayCount, Leg, Principal, Result};

impl Contract {
    /// Its legs on `today`: none for cash and sight deposits, two for a swap, and otherwise one.
    ///
    /// # Errors
    /// As [`Self::check`], and if a running period's fixing is missing.
    pub fn legs(&self, today: Date) -> Result<Vec<ContractLeg>> {
        let mut legs = Vec::new();
        self.add_legs(&mut Schedules::new(today), &mut legs)?;
        Ok(legs)
    }

    /// As [`Self::legs`], with the `schedules` that other contracts have made.
    #[doc(hidden)]
    pub fn add_legs(&self, schedules: &mut Schedules, legs: &mut Vec<ContractLeg>) -> Result<()> {
        self.check(schedules.today)?;
        match (self.kind, &self.index) {
            (ContractKind::Cash | ContractKind::SightDeposit, _) => {}
            (ContractKind::Swap, Some(index)) => legs.extend(self.swap_legs(index, schedules)?),
            _ => legs.push(self.funded_leg(schedules)?),
        }
        Ok(())
    }

    /// The leg of a loan, a bond or a term deposit.
    fn funded_leg(&self, schedules: &mut Schedules) -> Result<ContractLeg> {
        let today = schedules.today;
        let day_count = self.day_count.or(self.index_day_count());
        let cycle = self.cycle(self.payment_frequency(), day_count, today)?;
        let periods = schedules.get(cycle)?;
        let repricing = self.repricing(cycle, today)?;
        let rate_now = repricing.as_ref().map_or(self.fixed_rate(), Repricing::opening_rate);
        let notional = self.balances(rate_now, periods.accruals())?;
        let rate = if self.index.is_some() { self.spread } else { self.fixed_rate() };
        Ok(ContractLeg {
            bounds: self.bounds(),
            repricing,
            is_annuity: self.repayment == Repayment::Annuity,
            ..self.leg(notional, rate, Principal::Repaid, periods)
        })
    }

    fn swap_legs(
        &self,
        index: &FloatingIndex,
        schedules: &mut Schedules,
    ) -> Result<[ContractLeg; 2]> {
        let today = schedules.today;
        let fixed = schedules.get(self.cycle(self.frequency, self.day_count, today)?)?;
        let fixed_notional = self.balances(self.fixed_rate(), fixed.accruals())?;

        let day_count = self.index_day_count().or(self.day_count);
        let cycle = self.cycle(self.floating_frequency(index), day_count, today)?;
        let floating = schedules.get(cycle)?;
        let notional = in_step(&fixed_notional, &fixed, &floating);

        let no_principal = Principal::NotExchanged;
        let fixed = self.leg(fixed_notional, self.fixed_rate(), no_principal, fixed);
        let mut floating = self.leg(notional, self.spread, no_principal, floating);
        floating.leg.is_paid = !fixed.leg.is_paid;
        floating.bounds = self.bounds();
        floating.repricing = self.repricing(cycle, today)?;
        Ok([fixed, floating])
    }

    /// A swap's floating leg pays as often as its index is set, and whenever the notional falls.
    fn floating_frequency(&self, index: &FloatingIndex) -> Option<Frequency> {
        match (index.frequency(), self.frequency) {
            (Some(own), Some(fixed)) if self.repayment != Repayment::Bullet => {
                Some(if own.per_year() > fixed.per_year() { own } else { fixed })
            }
            (own, fixed) => own.or(fixed),
        }
    }

    fn leg(
        &self,
        notional: Notional,
        rate: f64,
        principal: Principal,
        periods: OwnPeriods,
    ) -> ContractLeg {
        let (is_paid, schedule) =
            (self.side == Side::Liability, periods.timetable.schedule.clone());
        let leg =
            Leg { notional, rate, reference: Reference::Nothing, principal, is_paid, schedule };
        ContractLeg { periods: Some(periods), ..leg.into() }
    }

    /// How often the interest of anything but a swap's floating leg is paid.
    pub(super) fn payment_frequency(&self) -> Option<Frequency> {
        let index = self.index.as_ref().filter(|_| self.kind != ContractKind::Swap);
        self.frequency.or_else(|| index?.frequency())
    }

    pub(super) fn bounds(&self) -> Bounds {
        Bounds { floor: self.floor, cap: self.cap }
    }

    /// Once the terms are checked, a contract that needs a fixed rate has one.
    fn fixed_rate(&self) -> f64 {
        self.rate.unwrap_or_default()
    }

    fn index_day_count(&self) -> Option<DayCount> {
        Some(self.index.as_ref()?.named()?.conventions().day_count)
    }

    /// The periods from the one that is running on `today`.
    fn cycle(
        &self,
        frequency: Option<Frequency>,
        day_count: Option<DayCount>,
        today: Date,
    ) -> Result<Cycle> {
        let maturity = self.checked_maturity(today)?;
        let start = match frequency {
            Some(frequency) => {
                let dates = CountedBack(maturity);
                let last_payment = dates.date(dates.last_by(today, 0, months_in(frequency)));
                self.start.map_or(last_payment, |start| start.max(last_payment))
            }
            None => self.start.unwrap_or(today),
        };
        Ok(Cycle {
            start,
            maturity,
            frequency,
            day_count: day_count.unwrap_or(DayCount::Thirty360E),
        })
    }

    /// What is owed in each period, if an annuity's rate stays at `rate`.
    fn balances(&self, rate: f64, accruals: &[f64]) -> Result<Notional> {
        if rate < 0.0 {
            leaves_principal("the rate", rate, accruals)?;
        }
        Ok(match self.repayment {
            Repayment::Bullet => Notional::Level(self.balance),
            Repayment::Linear => Notional::ByPeriod(linear_balances(self.balance, accruals.len())),
            Repayment::Annuity => {
                if rate < 0.0 {
                    bounded_growth(
                        "the rate",
                        rate,
                        accruals.iter().map(|years| 1.0 + rate * years).product(),
                    )?;
                }
                Notional::ByPeriod(annuity_balances(self.balance, rate, accruals))
            }
        })
    }

    /// When the known rate ends, if it does before the maturity or there is an index.
    fn repricing(&self, cycle: Cycle, today: Date) -> Result<Option<Repricing>> {
        let resets = self.index.clone().map(|index| self.resets(index, cycle));
        if let Some(from) = self.fixed_until.filter(|&until| until > today) {
            return Ok(Some(Repricing {
                from,
                known_rate: self.fixed_rate(),
                resets,
                ended: None,
            }));
        }
        let Some(resets) = resets else { return Ok(None) };
        let running = resets.term_on(today.max(cycle.start));
        let has_begun = cycle.start <= today;
        let (from, known_rate) = match self.running_rate() {
            Some(rate) => (running.end, rate),
            None => (today.max(cycle.start), 0.0),
        };
        let floats_since = self.start.max(self.fixed_until).unwrap_or(Date::MIN);
        let set_on = running.start.max(floats_since).min(cycle.start);
        if self.running_rate().is_none() && has_begun && set_on < today {
            return Err(missing(
                "the fixing",
                format!("for the interest that has run since {set_on}"),
            ));
        }
        let until = self.fixed_until.filter(|&until| until > cycle.start);
        let ended = self.rate.zip(until).map(|(rate, until)| EndedRate { rate, until });
        Ok(Some(Repricing { from, known_rate, resets: Some(resets), ended }))
    }

    /// The floating rate of the running period with its spread, if the contract gives it.
    fn running_rate(&self) -> Option<f64> {
        let from_fixing = self.fixing.map(|fixing| self.bounds().hold(fixing) + self.spread);
        from_fixing.or(self.rate.filter(|_| self.rate_is_running()))
    }

    /// Whether a floating contract's `rate` is its running one, and not that of a fixed leg or period.
    pub(super) fn rate_is_running(&self) -> bool {
        self.kind != ContractKind::Swap && self.fixed_until.is_none()
    }

    /// Resets count back from the maturity, or on from the first payment that `fixed_until` leaves.
    fn resets(&self, index: FloatingIndex, cycle: Cycle) -> Resets {
        let dates = CountedBack(cycle.maturity);
        let anchor = match (self.fixed_until, cycle.frequency.map(months_in)) {
            (Some(until), Some(step)) => {
                let before = dates.last_by(until, 0, step);
                if dates.date(before) == until { before } else { before - step }
            }
            _ => 0,
        };
        Resets { index, dates, anchor }
    }
}

/// The notionals of the `other` periods that follow a `notional` on its `own`.
fn in_step(notional: &Notional, own: &OwnPeriods, other: &OwnPeriods) -> Notional {
    if let Notional::Level(_) = notional {
        return notional.clone();
    }
    let ends = &own.dates()[1..];
    let until = |&end: &Date| {
        notional.with_periods_left(ends.len() - ends.partition_point(|&own| own < end))
    };
    Notional::ByPeriod(other.dates()[1..].iter().map(until).collect())
}
