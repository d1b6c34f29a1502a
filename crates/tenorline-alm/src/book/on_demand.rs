//! Cash and sight deposits, which have a balance and no schedule.

use tenorline_curves::Rate;
use tenorline_instruments::contract::inside::{Bounds, Day};
use tenorline_instruments::contract::{Contract, DepositCategory};

use super::Core;
use super::flows::{Flow, GivesFlows, TakesFlows};
use super::lanes::{LANES, Lanes, cases_in};
use super::market::CaseMarket;
use super::measured::Measured;
use super::setup::{InCurrency, Setup};
use super::simplified::missing_category;
use super::warning::{Doubt, Doubts};
use crate::Result;
use crate::eve::Rules;

/// Adds `cash`, which reprices overnight.
pub(super) fn add_cash(
    cash: &Contract,
    setup: &Setup,
    currency: &InCurrency,
    measured: &mut Measured,
) -> Result<()> {
    let balance = cash.side.sign() * cash.balance;
    for block in 0..setup.blocks() {
        measured.add_flows(
            block,
            currency.market.tables(0)?,
            &Flow::of_principal(0, Lanes::ONE * balance),
        );
    }
    for (case, rates) in currency.market.cases.iter().enumerate() {
        for month in 0..setup.months {
            measured.income[(case, month)] += balance * cash_rate(cash, rates, month) / 12.0;
        }
    }
    Ok(())
}

/// Adds a sight `deposit`.
pub(super) fn add_sight_deposit(
    deposit: &Contract,
    setup: &Setup,
    currency: &InCurrency,
    measured: &mut Measured,
) -> Result<()> {
    let test = setup.test;
    for block in 0..setup.blocks() {
        let mut flows =
            DepositFlows { deposit, cores: Default::default(), month_ends: &setup.month_ends };
        for case in cases_in(block, setup.cases.len()) {
            let situation = &currency.situations[case];
            let mut core =
                test.behaviour.core(deposit, situation).map_err(|error| situation.blame(error))?;
            if test.is_standardised {
                core = capped(core, deposit, test.rules, &mut measured.doubts)?;
            }
            flows.cores[case % LANES] = core;
        }
        let last_day = setup.month_ends[flows.last_month()].actual;
        measured.add_flows(block, currency.market.tables(last_day)?, &flows);
        measured.reach = measured.reach.max(last_day);
        measured.core.get_or_insert_with(|| flows.cores[0].clone());
    }
    for (case, situation) in
        currency.situations.iter().enumerate().filter(|(_, own)| own.case.has_income)
    {
        for month in 0..setup.months {
            let rate = test.behaviour.deposit_rate(deposit, situation, month);
            let rate = rate.and_then(|rate| Ok(Rate::check("the deposit rate", rate)?));
            let rate = rate.map_err(|error| situation.blame(error))?;
            measured.income[(case, month)] += deposit.side.sign() * deposit.balance * rate / 12.0;
        }
    }
    Ok(())
}

/// A sight deposit with its core in each case of a block.
struct DepositFlows<'a> {
    deposit: &'a Contract,
    cores: [Core; LANES],
    month_ends: &'a [Day],
}

impl DepositFlows<'_> {
    fn last_month(&self) -> usize {
        self.cores.iter().map(Core::last_month).max().unwrap_or(0)
    }
}

impl GivesFlows for DepositFlows<'_> {
    /// What is not core reprices overnight. The core pays today's rate each month as it runs off.
    fn give(&self, taker: &mut impl TakesFlows) {
        let balance = self.deposit.side.sign() * self.deposit.balance;
        let monthly_rate = self.deposit.rate.unwrap_or(0.0) / 12.0;
        let left_after =
            |months| Lanes(self.cores.each_ref().map(|core| core.left_after(months))) * balance;
        let mut left = left_after(0);
        taker.take(Flow::of_principal(0, Lanes::ONE * balance - left));
        for month in 1..=self.last_month() {
            let (day, after) = (self.month_ends[month].actual as usize, left_after(month));
            taker.take(Flow {
                interest: left * monthly_rate,
                ..Flow::of_principal(day, left - after)
            });
            left = after;
        }
    }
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
