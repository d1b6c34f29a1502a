use serde::{Deserialize, Serialize, Serializer};
use tenorline_curves::Rate;

use crate::amortisation::annuities;
use crate::error::{amount, bounded_growth, leaves_principal, share};
use crate::leg::{Coupon, Notional, Reference};
use crate::valuation::valued_as;
use crate::{
    CashFlow, CashFlows, Error, Leg, Period, Principal, Result, Schedule, Timeline, YearSchedule,
};

/// A loan repaid by equal payments, seen by the lender.
///
/// With prepayment it stands for a pool: a fixed share of the borrowers repay early, and the
/// payments of the rest stay level. Before it starts, its [`npv`](crate::DatedInstrument::npv) counts the
/// amount still to be lent, and [`Self::cash_flows_after`] only the repayments.
///
/// ```
/// use tenorline_instruments::curves::Frequency;
/// use tenorline_instruments::{Loan, YearSchedule};
///
/// let mortgage = Loan::new(200_000.0, 0.06, YearSchedule::new(30.0, Frequency::Monthly)?)?;
/// assert!((mortgage.level_payment() - 1199.10).abs() < 0.005);
/// # Ok::<(), tenorline_instruments::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "Stored<T>", bound(deserialize = "T: Timeline + Deserialize<'de>"))]
pub struct Loan<T = Schedule> {
    principal: f64,
    prepayment: f64,
    /// Its notionals are the balances before each payment.
    leg: Leg<T>,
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
        let principal = amount("the principal", principal)?;
        let leg =
            Leg::new(principal, Rate::check("the loan rate", rate)?, Reference::Nothing, schedule);
        let loan =
            Self { principal, prepayment: 0.0, leg: leg.with_principal(Principal::LentAndRepaid) };
        if rate < 0.0 {
            let accruals = loan.schedule().accruals();
            leaves_principal("the loan rate", rate, &accruals)?;
            bounded_growth("the loan rate", rate, annuities(rate, &accruals)[0])?;
        }
        Ok(loan.with_balances())
    }

    /// Gives the leg the balances that the terms imply.
    fn with_balances(mut self) -> Self {
        let later = self.amortisation().into_iter().map(|instalment| instalment.balance);
        let mut balances: Vec<f64> = [self.principal].into_iter().chain(later).collect();
        balances.pop();
        self.leg.notional = Notional::ByPeriod(balances);
        self
    }

    /// The same loan with this share of the balance repaid early each year (the CPR).
    ///
    /// # Errors
    /// Unless the share is from 0 to below 1.
    pub fn with_prepayment(self, yearly_share: f64) -> Result<Self> {
        Ok(Self { prepayment: share("the prepayment rate", yearly_share)?, ..self }.with_balances())
    }

    /// The amount lent.
    pub fn principal(&self) -> f64 {
        self.principal
    }

    /// The yearly rate, as a decimal.
    pub fn rate(&self) -> f64 {
        self.leg.rate()
    }

    /// Its periods.
    pub fn schedule(&self) -> &T {
        self.leg.schedule()
    }

    /// The leg that it is made of. Its principal includes the prepayments.
    pub fn leg(&self) -> &Leg<T> {
        &self.leg
    }

    /// The payment that repays the loan exactly, before any prepayment.
    pub fn level_payment(&self) -> f64 {
        self.principal / annuities(self.rate(), &self.schedule().accruals())[0]
    }

    /// Every period's payment, split into its parts.
    pub fn amortisation(&self) -> Vec<Instalment> {
        let accruals = self.schedule().accruals();
        let annuities = annuities(self.rate(), &accruals);
        let mut payment = self.principal / annuities[0];
        let instalment = |(accrual, annuity): (&f64, &[f64])| {
            let (before, due) = (payment * annuity[0], payment * annuity[1]);
            payment *= (1.0 - self.prepayment).powf(*accrual);
            let balance = payment * annuity[1];
            Instalment {
                interest: before * self.rate() * accrual,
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
        Ok(self.flows(&self.schedule().periods(now)?))
    }

    fn flows<M>(&self, periods: &[Period<M>]) -> Vec<CashFlow> {
        let flow = |coupon: Coupon| {
            CashFlow::new(coupon.payment, coupon.fixed_interest() + coupon.principal)
        };
        self.leg.fixed_parts(periods).map(flow).collect()
    }
}

valued_as!(Loan, |loan| &loan.leg);

/// The payments as seen at the start.
impl CashFlows for Loan<YearSchedule> {
    fn cash_flows(&self) -> Vec<CashFlow> {
        self.flows(&self.schedule().periods_after(0.0))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Loan", deny_unknown_fields)]
struct Stored<T> {
    principal: f64,
    rate: f64,
    prepayment: f64,
    schedule: T,
}

impl<T: Serialize> Serialize for Loan<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { principal, prepayment, ref leg } = *self;
        Stored { principal, rate: leg.rate(), prepayment, schedule: leg.schedule() }
            .serialize(serializer)
    }
}

impl<T: Timeline> TryFrom<Stored<T>> for Loan<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self> {
        Self::new(stored.principal, stored.rate, stored.schedule)?
            .with_prepayment(stored.prepayment)
    }
}
