//! One position through every case of both measures.

use tenorline_instruments::contract::inside::Schedules;
use tenorline_instruments::contract::{ContractKind, ContractLeg};

use super::Position;
use super::flows::Flow;
use super::legs::LegMeter;
use super::measured::Measured;
use super::on_demand::{add_cash, add_sight_deposit};
use super::setup::{InCurrency, Setup};
use crate::{Error, Result};

/// Measures positions one after another, and keeps its buffers between them.
pub(super) struct Worker<'a> {
    setup: &'a Setup<'a>,
    currencies: Vec<InCurrency<'a>>,
    schedules: Schedules,
    legs: Vec<ContractLeg>,
    meter: LegMeter<'a>,
    deposit_flows: Vec<Flow>,
    pub measured: Measured,
}

impl<'a> Worker<'a> {
    pub(super) fn new(setup: &'a Setup<'a>) -> Self {
        Self {
            setup,
            currencies: setup.markets.iter().map(|market| setup.in_currency(market)).collect(),
            schedules: Schedules::new(setup.today),
            legs: Vec::new(),
            meter: LegMeter::new(setup),
            deposit_flows: Vec::new(),
            measured: Measured::new(setup),
        }
    }

    /// Leaves what `position` comes to in `self.measured`.
    pub(super) fn measure(&mut self, position: &(impl Position + ?Sized)) -> Result<()> {
        let (setup, contract, measured) = (self.setup, position.contract(), &mut self.measured);
        self.legs.clear();
        position.add_legs(setup.today, &mut self.schedules, &mut self.legs)?;
        if !(0.0..1e100).contains(&contract.balance) {
            return Err(Error::invalid("the balance", contract.balance, "from 0 to below 1e100"));
        }
        measured.clear(setup.place_of(&contract.currency)?);
        let currency = &self.currencies[measured.currency];

        match contract.kind {
            ContractKind::Cash => add_cash(contract, currency, measured)?,
            ContractKind::SightDeposit => {
                add_sight_deposit(contract, setup, currency, &mut self.deposit_flows, measured)?;
            }
            _ => {}
        }
        for leg in &self.legs {
            self.meter.add(contract, leg, currency, measured)?;
        }
        for (number, case) in setup.cases.iter().enumerate().filter(|(_, case)| case.has_value) {
            let volatility = case.volatility(setup.test.volatility);
            measured.add_options(number, position.options(&currency.markets[number], volatility)?);
        }
        measured.check()
    }
}
