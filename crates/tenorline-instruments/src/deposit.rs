use serde::{Deserialize, Serialize};
use tenorline_curves::Rate;

use crate::error::{amount, bounded_growth, leaves_principal};
use crate::leg::{Notional, Reference};
use crate::valuation::valued_as;
use crate::{
    CashFlow, CashFlows, Error, Leg, Period, Principal, Result, Schedule, Timeline, YearSchedule,
};

/// A deposit that repays principal and interest together at maturity, seen by the depositor.
/// Interest is simple within a period, and is added to the balance at the end of each. Before it starts,
/// its [`npv`](crate::DatedInstrument::npv) counts the amount still to be deposited, and
/// [`Self::cash_flows_after`] only the repayment.
///
/// ```
/// use tenorline_instruments::curves::date;
/// use tenorline_instruments::{DayCount, Schedule, TermDeposit};
///
/// let term = Schedule::single(date(2025, 1, 2), date(2025, 4, 2), DayCount::Act360)?;
/// assert!((TermDeposit::new(1e6, 0.04, term)?.repayment() - 1_010_000.0).abs() < 1e-6);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<T>", bound(deserialize = "T: Timeline + Deserialize<'de>"))]
pub struct TermDeposit<T = Schedule> {
    principal: f64,
    rate: f64,
    schedule: T,
}

impl<T: Timeline> TermDeposit<T> {
    /// A deposit of `principal` at `rate` a year, as a decimal.
    ///
    /// # Errors
    /// If the principal is not positive, or the rate looks like a percentage, takes the whole
    /// principal in one period, or compounds beyond what a number can hold.
    pub fn new(principal: f64, rate: f64, schedule: T) -> Result<Self> {
        let deposit = Self {
            principal: amount("the principal", principal)?,
            rate: Rate::check("the deposit rate", rate)?,
            schedule,
        };
        leaves_principal("the deposit rate", rate, &deposit.schedule.accruals())?;
        bounded_growth("the deposit rate", rate, deposit.repayment() / principal)?;
        Ok(deposit)
    }

    /// The amount deposited.
    pub fn principal(&self) -> f64 {
        self.principal
    }

    /// The yearly rate, as a decimal.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// Its periods.
    pub fn schedule(&self) -> &T {
        &self.schedule
    }

    /// The deposit as a leg, in which each period's interest but the last is lent again.
    pub fn leg(&self) -> Leg<T> {
        let mut balances = vec![self.principal];
        for accrual in self.schedule.accruals() {
            balances.push(balances[balances.len() - 1] * (1.0 + self.rate * accrual));
        }
        balances.pop();
        let leg = Leg::new(self.principal, self.rate, Reference::Nothing, self.schedule.clone());
        Leg { notional: Notional::ByPeriod(balances), ..leg }
            .with_principal(Principal::LentAndRepaid)
    }

    /// What is paid at maturity.
    pub fn repayment(&self) -> f64 {
        self.schedule
            .accruals()
            .iter()
            .fold(self.principal, |balance, accrual| balance * (1.0 + self.rate * accrual))
    }

    /// The payments after `now`: the repayment, or none once it is made.
    ///
    /// # Errors
    /// If `now` is not finite.
    pub fn cash_flows_after(&self, now: T::Moment) -> Result<Vec<CashFlow>> {
        Ok(self.flows(&self.schedule.periods(now)?))
    }

    fn flows<M>(&self, periods: &[Period<M>]) -> Vec<CashFlow> {
        periods
            .last()
            .map(|last| CashFlow::new(last.payment, self.repayment()))
            .into_iter()
            .collect()
    }
}

valued_as!(TermDeposit, |deposit| &deposit.leg());

/// The payments as seen at the start.
impl CashFlows for TermDeposit<YearSchedule> {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.flows(&self.schedule.periods_after(0.0))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<T> {
    principal: f64,
    rate: f64,
    schedule: T,
}

impl<T: Timeline> TryFrom<Stored<T>> for TermDeposit<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        Self::new(stored.principal, stored.rate, stored.schedule)
    }
}
