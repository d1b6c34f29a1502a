//! Cash and sight deposits, which have a balance and no schedule.

use tenorline_instruments::contract::inside::{Bounds, Day};
use tenorline_instruments::contract::{Contract, DepositCategory};

use super::Core;
use super::flows::Flow;
use super::market::CaseMarket;
use super::simplified::missing_category;
use super::warning::{Doubt, Doubts};
use crate::Result;
use crate::eve::Rules;

/// The most that the standardised variant allows of a core (BCBS d368, Table 2).
struct Caps {
    share: f64,
    average_years: f64,
}

/// A deposit's `core` within the caps for its category.
pub(super) fn capped(
    core: Core,
    deposit: &Contract,
    rules: Rules,
    doubts: &mut Doubts,
) -> Result<Core> {
    if core.share() == 0.0 {
        return Ok(core);
    }
    let caps = match deposit.assumptions.category {
        None => return Err(missing_category("the standardised caps")),
        Some(DepositCategory::RetailTransactional) => Caps { share: 0.9, average_years: 5.0 },
        Some(DepositCategory::Retail) => Caps { share: 0.7, average_years: 4.5 },
        Some(DepositCategory::Financial) if rules == Rules::Eu => {
            Caps { share: 0.0, average_years: 4.0 }
        }
        Some(_) => Caps { share: 0.5, average_years: 4.0 },
    };
    let capped = core.clone().capped(caps.share, caps.average_years);
    if capped.share() < core.share() - 1e-12 {
        doubts.add(Doubt::CoreCapped);
    }
    if capped.share() > 0.0 && capped.average_maturity() < core.average_maturity() {
        doubts.add(Doubt::RunOffShortened);
    }
    Ok(capped)
}

/// What is not `core` reprices overnight. The core pays today's rate each month as it runs off.
pub(super) fn fill_flows(
    contract: &Contract,
    core: &Core,
    month_ends: &[Day],
    flows: &mut Vec<Flow>,
) {
    let balance = contract.side.sign() * contract.balance;
    let monthly_rate = contract.rate.unwrap_or(0.0) / 12.0;
    let mut left = core.share() * balance;
    flows.clear();
    flows.push(Flow { principal: balance - left, ..Flow::default() });
    for (month, end) in month_ends.iter().enumerate().take(core.last_month() + 1).skip(1) {
        let after = core.share() * balance * core.left_after(month);
        let day = end.actual as usize;
        flows.push(Flow {
            day,
            interest: left * monthly_rate,
            principal: left - after,
            early: 0.0,
        });
        left = after;
    }
}

/// What `cash` earns in a `month`: the one-month rate and its spread, or else its own rate with all
/// of the market's change, unless it states a pass-through.
pub(super) fn cash_rate(cash: &Contract, market: &CaseMarket, month: usize) -> f64 {
    let bounds = Bounds { floor: cash.floor, cap: cash.cap };
    match cash.rate {
        None => bounds.hold(market.short_rates[month]) + cash.spread,
        Some(rate) => {
            let share = cash.assumptions.pass_through.unwrap_or(1.0);
            bounds.hold(rate + share * market.rate_changes[month])
        }
    }
}
