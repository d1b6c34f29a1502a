//! Cash and sight deposits, which have a balance and no schedule.

use tenorline_curves::Rate;
use tenorline_instruments::contract::inside::{Bounds, Day};
use tenorline_instruments::contract::{Contract, DepositCategory};

use super::Core;
use super::flows::{Flow, values};
use super::market::CaseMarket;
use super::measured::Measured;
use super::setup::{InCurrency, Setup};
use super::simplified::missing_category;
use super::tables::LANES;
use super::warning::{Doubt, Doubts};
use crate::Result;
use crate::eve::Rules;

/// Adds `cash`, which reprices overnight.
pub(super) fn add_cash(
    cash: &Contract,
    currency: &InCurrency,
    measured: &mut Measured,
) -> Result<()> {
    let (balance, tables) = (cash.side.sign() * cash.balance, currency.market.tables(0)?);
    let flow = Flow { principal: balance, ..Flow::default() };
    for (case, rates) in currency.market.cases.iter().enumerate() {
        measured.add_flows(case, &[flow], balance * tables.for_flows().get(case, 0), tables);
        for (month, income) in measured.income[case].iter_mut().enumerate() {
            *income += balance * cash_rate(cash, rates, month) / 12.0;
        }
    }
    Ok(())
}

/// Adds a sight `deposit`. The `flows` are a buffer.
pub(super) fn add_sight_deposit(
    deposit: &Contract,
    setup: &Setup,
    currency: &InCurrency,
    flows: &mut Vec<Flow>,
    measured: &mut Measured,
) -> Result<()> {
    let (test, mut last_core, mut block_values) = (setup.test, None, [0.0; LANES]);
    for (case, situation) in currency.situations.iter().enumerate() {
        let mut core = test.behaviour.core(deposit, situation)?;
        if test.is_standardised {
            core = capped(core, deposit, test.rules, &mut measured.doubts)?;
        }
        let last_day = setup.month_ends[core.last_month()].actual;
        let tables = currency.market.tables(last_day)?;
        if case % LANES == 0 || last_core.as_ref() != Some(&core) {
            fill_flows(deposit, &core, &setup.month_ends, flows);
            block_values = values(flows, tables.for_flows().block_of(case));
        }
        measured.add_flows(case, flows, block_values[case % LANES], tables);
        measured.reach = measured.reach.max(last_day);
        measured.core.get_or_insert_with(|| core.clone());
        last_core = Some(core);

        for (month, income) in measured.income[case].iter_mut().enumerate() {
            let rate = Rate::check(
                "the deposit rate",
                test.behaviour.deposit_rate(deposit, situation, month)?,
            )?;
            *income += deposit.side.sign() * deposit.balance * rate / 12.0;
        }
    }
    Ok(())
}

/// The most that the standardised variant allows of a core (BCBS d368, Table 2).
struct Caps {
    share: f64,
    average_years: f64,
}

/// A deposit's `core` within the caps for its category.
fn capped(core: Core, deposit: &Contract, rules: Rules, doubts: &mut Doubts) -> Result<Core> {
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
fn fill_flows(contract: &Contract, core: &Core, month_ends: &[Day], flows: &mut Vec<Flow>) {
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
fn cash_rate(cash: &Contract, market: &CaseMarket, month: usize) -> f64 {
    let bounds = Bounds { floor: cash.floor, cap: cash.cap };
    match cash.rate {
        None => bounds.hold(market.short_rates[month]) + cash.spread,
        Some(rate) => {
            let share = cash.assumptions.pass_through.unwrap_or(1.0);
            bounds.hold(rate + share * market.rate_changes[month])
        }
    }
}
