use serde::{Deserialize, Serialize};
use tenorline_curves::Rate;

use crate::error::{amount, bounded_growth, leaves_principal, share};
use crate::{CashFlow, CashFlows, Error, Period, Result, Schedule, Timeline, YearSchedule};

/// A loan repaid by equal payments, seen by the lender.
///
/// With prepayment it stands for a pool: a fixed share of the borrowers repay early, and the
/// payments of the rest stay level.
///
/// ```
/// use tenorline_instruments::curves::Frequency;
/// use tenorline_instruments::{Loan, YearSchedule};
///
/// let mortgage = Loan::new(200_000.0, 0.06, YearSchedule::new(30.0, Frequency::Monthly)?)?;
/// assert!((mortgage.level_payment() - 1199.10).abs() < 0.005);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored<T>", bound(deserialize = "T: Timeline + Deserialize<'de>"))]
pub struct Loan<T = Schedule> {
    principal: f64,
    rate: f64,
    prepayment: f64,
    schedule: T,
}

/// What one period of a [`Loan`] pays, and what it leaves.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Instalment {
    /// The interest.
    pub interest: f64,
    /// The principal that was due.
    pub principal: f64,
    /// The principal repaid early.
    pub prepayment: f64,
    /// The balance afterwards.
    pub balance: f64,
}

impl<T: Timeline> Loan<T> {
    /// A loan of `principal` at `rate` a year (a decimal), charged on each period's year fraction.
    ///
    /// # Errors
    /// If the principal is not positive, or the rate looks like a percentage or is so negative that
    /// no payment is left to make.
    pub fn new(principal: f64, rate: f64, schedule: T) -> Result<Self> {
        let loan = Self {
            principal: amount("the principal", principal)?,
            rate: Rate::check("the loan rate", rate)?,
            prepayment: 0.0,
            schedule,
        };
        if rate < 0.0 {
            let accruals = loan.schedule.accruals();
            leaves_principal("the loan rate", rate, &accruals)?;
            bounded_growth("the loan rate", rate, loan.annuities(&accruals)[0])?;
        }
        Ok(loan)
    }

    /// The same loan with this share of the balance repaid early each year (the CPR).
    ///
    /// # Errors
    /// Unless the share is from 0 to below 1.
    pub fn with_prepayment(self, yearly_share: f64) -> Result<Self> {
        Ok(Self { prepayment: share("the prepayment rate", yearly_share)?, ..self })
    }

    /// The amount lent.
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

    /// The payment that repays the loan exactly, before any prepayment.
    pub fn level_payment(&self) -> f64 {
        self.principal / self.annuities(&self.schedule.accruals())[0]
    }

    /// Every period's payment, split into its parts.
    pub fn amortisation(&self) -> Vec<Instalment> {
        let accruals = self.schedule.accruals();
        let annuities = self.annuities(&accruals);
        let mut payment = self.principal / annuities[0];
        let instalment = |(accrual, annuity): (&f64, &[f64])| {
            let (before, due) = (payment * annuity[0], payment * annuity[1]);
            payment *= (1.0 - self.prepayment).powf(*accrual);
            let balance = payment * annuity[1];
            Instalment {
                interest: before * self.rate * accrual,
                principal: before - due,
                prepayment: due - balance,
                balance,
            }
        };
        accruals.iter().zip(annuities.windows(2)).map(instalment).collect()
    }

    /// The payments after `now`, if prepayments so far have been as assumed.
    ///
    /// # Errors
    /// If `now` is not finite.
    pub fn cash_flows_after(&self, now: T::Moment) -> Result<Vec<CashFlow>> {
        Ok(self.flows(&self.schedule.periods(now)?))
    }

    /// The balance that a payment of 1 a period repays, at the start and after each period.
    fn annuities(&self, accruals: &[f64]) -> Vec<f64> {
        let mut annuities = vec![0.0; accruals.len() + 1];
        for (i, accrual) in accruals.iter().enumerate().rev() {
            annuities[i] = (annuities[i + 1] + 1.0) / (1.0 + self.rate * accrual);
        }
        annuities
    }

    fn flows<M>(&self, periods: &[Period<M>]) -> Vec<CashFlow> {
        let all = self.amortisation();
        let flow = |(period, paid): (&Period<M>, &Instalment)| {
            CashFlow::new(period.payment, paid.interest + paid.principal + paid.prepayment)
        };
        periods.iter().zip(&all[all.len() - periods.len()..]).map(flow).collect()
    }
}

/// The payments as seen at the start.
impl CashFlows for Loan<YearSchedule> {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.flows(&self.schedule.periods_after(0.0))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored<T> {
    principal: f64,
    rate: f64,
    prepayment: f64,
    schedule: T,
}

impl<T: Timeline> TryFrom<Stored<T>> for Loan<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        Self::new(stored.principal, stored.rate, stored.schedule)?
            .with_prepayment(stored.prepayment)
    }
}
