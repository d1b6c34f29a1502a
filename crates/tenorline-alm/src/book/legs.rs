//! One leg through every case.

use tenorline_instruments::Market;
use tenorline_instruments::contract::inside::OpenLeg;
use tenorline_instruments::contract::{Contract, ContractKind, ContractLeg};

use super::flows::LegFlows;
use super::income::Months;
use super::lanes::cases_in;
use super::market::{CurrencyMarket, Tables};
use super::measured::{Measured, OPTIONS};
use super::renewal::{Replaced, Vintages};
use super::run_off::{Conduct, RunOff};
use super::setup::{InCurrency, Setup};
use super::warning::Doubt;
use crate::Result;

/// Measures legs one after another, and keeps its buffers between them.
pub(super) struct LegMeter<'a> {
    setup: &'a Setup<'a>,
    months: Months,
    /// The leg that is being measured.
    open: OpenLeg,
    conduct: Conduct,
    run_off: RunOff,
    vintages: Vintages,
}

impl<'a> LegMeter<'a> {
    pub(super) fn new(setup: &'a Setup<'a>) -> Self {
        Self {
            setup,
            months: Months::new(&setup.month_ends[..=setup.months]),
            open: OpenLeg::default(),
            conduct: Conduct::default(),
            run_off: RunOff::default(),
            vintages: Vintages::new(setup.months),
        }
    }

    /// Adds a `leg` of a `contract` to what has been `measured` of it.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        contract: &Contract,
        leg: &ContractLeg,
        currency: &InCurrency,
        measured: &mut Measured,
    ) -> Result<()> {
        let today = market_of(leg, currency.markets[0], measured);
        self.open(leg, &today, measured)?;
        let Some(last_day) = self.last_day() else { return Ok(()) };
        let (setup, market, tables) =
            (self.setup, currency.market, currency.market.tables(last_day)?);
        measured.reach = measured.reach.max(last_day);

        for block in 0..setup.blocks() {
            let situations = &currency.situations[cases_in(block, setup.cases.len())];
            self.conduct.fill(&*setup.test.behaviour, contract, situations)?;
            self.run_off.thin(&self.open, &self.conduct);
            if !self.open.floating.is_empty() {
                self.float(block, market, tables, measured)?;
            }
            measured.add_flows(
                block,
                tables,
                &LegFlows { leg: &self.open, run_off: &self.run_off },
            );

            let (income, repaid) = (measured.income.block_mut(block), &mut self.vintages.amounts);
            let repays = self.months.accrue(&self.open, &self.run_off, income, repaid);
            if repays && (self.open.exchanges_principal || contract.kind == ContractKind::Swap) {
                let replaced = Replaced { contract, leg, open: &self.open, today: setup.today };
                let renewal = replaced.renewal(market, &mut measured.doubts)?;
                let rates = market.par_rates(renewal.term)?.block(block);
                self.vintages.set_basis(&renewal, leg, &today)?;
                renewal.add_income(rates, &mut self.vintages, income);
                let months = setup.months - 1 + renewal.term.months;
                measured.reach = measured.reach.max((365 * months / 12) as i32);
            }
        }
        Ok(())
    }

    /// Makes `leg` the open one, in the market of `today`.
    fn open(&mut self, leg: &ContractLeg, today: &Market, measured: &mut Measured) -> Result<()> {
        leg.open(today, &mut self.open)?;
        if self.has_options() && self.setup.test.volatility == 0.0 {
            measured.doubts.add(Doubt::NoVolatility);
        }
        Ok(())
    }

    fn has_options(&self) -> bool {
        !self.open.floating.is_empty() && !self.open.bounds.is_open()
    }

    /// The last day on which the open leg needs a curve, unless it has paid everything.
    fn last_day(&self) -> Option<i32> {
        let last_fixing = self.open.floating.last().map_or(0, |floating| floating.window.end);
        Some(self.open.periods.last()?.payment.max(last_fixing))
    }

    /// Sets the open leg's indices in each case of a `block`, and values its floor and its cap there.
    fn float(
        &mut self,
        block: usize,
        market: &CurrencyMarket,
        tables: &Tables,
        measured: &mut Measured,
    ) -> Result<()> {
        for case in cases_in(block, self.setup.cases.len()) {
            let discount = |day: usize| tables.exact[(case, day)];
            self.open.fix(|window| market.cases[case].growth(window, discount))?;
            self.run_off.take_floating(&self.open, case);
            if self.has_options() {
                let volatility = self.setup.cases[case].volatility(self.setup.test.volatility);
                measured.values[(case, OPTIONS)] +=
                    self.run_off.options(&self.open, case, volatility, discount);
            }
        }
        Ok(())
    }
}

/// The market of `today`, or its discount curve alone if it has none for the `leg`'s index.
#[inline]
fn market_of<'a>(leg: &ContractLeg, today: Market<'a>, measured: &mut Measured) -> Market<'a> {
    if leg.named_index().is_none_or(|index| today.projection_curve(index).is_ok()) {
        return today;
    }
    measured.doubts.add(Doubt::NoProjectionCurve);
    Market::new(today.date(), today.discount_curve())
}
