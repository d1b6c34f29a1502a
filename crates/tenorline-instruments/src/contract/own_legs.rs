//! Whether legs of the user's own go with the contract that they are given for.

use tenorline_curves::Date;

use super::{Contract, ContractKind, ContractLeg};
use crate::{Error, Principal, Result};

/// How far the legs' principal may be from the balance, as a share of it.
const ROUNDED: f64 = 1e-6;

/// The principal of some legs, which is negative if it is owed.
#[derive(Default)]
struct Outstanding {
    today: f64,
    at_most: f64,
}

impl Contract {
    /// Checks the balance and the assumptions, and that `legs` can be this contract's on `today`.
    #[doc(hidden)]
    pub fn check_own_legs(&self, legs: &[ContractLeg], today: Date) -> Result<()> {
        self.check_numbers()?;
        self.check_assumptions()?;
        for index in legs.iter().filter_map(ContractLeg::named_index) {
            self.check_currency(index)?;
        }
        match self.kind {
            ContractKind::Swap => Ok(()),
            ContractKind::Cash | ContractKind::SightDeposit if legs.is_empty() => self.check(today),
            ContractKind::Cash | ContractKind::SightDeposit => Err(Error::invalid(
                "the number of legs",
                legs.len(),
                format!("0 for the type {}", self.kind),
            )),
            _ => self.check_principal(legs, today),
        }
    }

    /// The balance may be what is drawn today, or all that will be.
    fn check_principal(&self, legs: &[ContractLeg], today: Date) -> Result<()> {
        let mut sum = Outstanding::default();
        for own in legs.iter().map(|leg| leg.outstanding(today)) {
            sum.today += own.today;
            sum.at_most += own.at_most;
        }
        let balance = self.side.sign() * self.balance;
        let is_balance = |principal: f64| (principal - balance).abs() <= ROUNDED * self.balance;
        if is_balance(sum.today) || is_balance(sum.at_most) {
            return Ok(());
        }
        let requirement = format!(
            "the balance with the sign of its side, {balance}; a leg needs `with_principal`, and a \
             liability's `paid`"
        );
        Err(Error::invalid("the principal that its legs have outstanding", sum.today, requirement))
    }
}

impl ContractLeg {
    fn outstanding(&self, today: Date) -> Outstanding {
        let (leg, payments) = (&self.leg, self.leg.schedule.payment_dates());
        if leg.principal == Principal::NotExchanged {
            return Outstanding::default();
        }
        let to_pay = payments.len() - payments.partition_point(|&day| day <= today);
        let left = self.periods.as_ref().map_or(to_pay, |own| own.count);
        let notional = |left: usize| leg.notional.with_periods_left(left);
        let is_undrawn =
            leg.principal == Principal::LentAndRepaid && leg.schedule.accrual_dates()[0] > today;
        Outstanding {
            today: if is_undrawn { 0.0 } else { leg.sign() * notional(left) },
            at_most: leg.sign() * (1..=left).map(notional).fold(0.0, f64::max),
        }
    }
}
