use tenorline_instruments::Tenor;
use tenorline_instruments::contract::{Contract, DepositCategory};

use super::{Behaviour, Core, Situation};
use crate::{Error, Result};

/// The table of Delegated Regulation (EU) 2024/857, Article 25, for a bank without estimates of its
/// sight deposits. It needs only their category, and takes the place of any `stable` and `runoff`.
///
/// | Core, % | Base | Short rates down | Short rates up | Runs off over |
/// |---|--:|--:|--:|--:|
/// | retail, transactional | 69.23 | 90 | 48.46 | 5 years |
/// | retail, other | 53.85 | 70 | 37.69 | 4.5 years |
/// | wholesale | 38.46 | 50 | 26.92 | 4 years |
/// | financial | 0 | 0 | 0 | |
///
/// The table has no pass-through. Where a deposit states none, it is the share that is not core.
/// Everything else is as [`Stated`](super::Stated).
#[derive(Debug, Clone, Copy, Default)]
pub struct SimplifiedDeposits;

struct Row {
    base: f64,
    down: f64,
    up: f64,
    months: u16,
}

impl Behaviour for SimplifiedDeposits {
    fn core(&self, contract: &Contract, situation: &Situation) -> Result<Core> {
        let row = match contract.assumptions.category {
            Some(DepositCategory::RetailTransactional) => {
                Row { base: 0.6923, down: 0.9, up: 0.4846, months: 60 }
            }
            Some(DepositCategory::Retail) => {
                Row { base: 0.5385, down: 0.7, up: 0.3769, months: 54 }
            }
            Some(DepositCategory::Wholesale) => {
                Row { base: 0.3846, down: 0.5, up: 0.2692, months: 48 }
            }
            Some(_) => return Ok(Core::none()),
            None => return Err(missing_category("the simplified table")),
        };
        let share = match situation.short_rates_rise() {
            None => row.base,
            Some(true) => row.up,
            Some(false) => row.down,
        };
        Core::even(share, Tenor::months(row.months))
    }

    fn deposit_rate(
        &self,
        contract: &Contract,
        situation: &Situation,
        month: usize,
    ) -> Result<f64> {
        let share = match contract.assumptions.pass_through {
            Some(stated) => stated,
            None => 1.0 - self.core(contract, situation)?.share(),
        };
        Ok(situation.passed_on(contract, share, month))
    }
}

pub(super) fn missing_category(purpose: &str) -> Error {
    let requirement = format!("retail-transactional, retail, wholesale or financial for {purpose}");
    Error::invalid("the category", "missing", requirement)
}
