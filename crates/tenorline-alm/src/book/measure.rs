//! One position through every case of both measures.

use tenorline_instruments::Market;
use tenorline_instruments::contract::inside::Schedules;
use tenorline_instruments::contract::{ContractKind, ContractLeg};

use super::Position;
use super::legs::LegMeter;
use super::measured::{Measured, OPTIONS};
use super::on_demand::{add_cash, add_sight_deposit};
use super::setup::{InCurrency, Setup};
use super::totals::Totals;
use super::warning::Doubt;
use crate::Result;

/// Measures positions one after another, and keeps its buffers between them.
pub(super) struct Worker<'a> {
    setup: &'a Setup<'a>,
    currencies: Vec<InCurrency<'a>>,
    schedules: Schedules,
    legs: Vec<ContractLeg>,
    meter: LegMeter<'a>,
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
            measured: Measured::new(setup),
        }
    }

    /// Adds a `position` from this `line` to the `totals`, or to their refusals.
    pub(super) fn add_to(&mut self, totals: &mut Totals, line: usize, position: &dyn Position) {
        if let Err(cause) = pulp::Arch::new().dispatch(Adding { worker: self, totals, position }) {
            totals.refuse(line, position.contract(), &cause);
        }
    }

    /// Leaves what `position` comes to in `self.measured`.
    #[inline(always)]
    pub(super) fn measure(&mut self, position: &(impl Position + ?Sized)) -> Result<()> {
        let (setup, contract, measured) = (self.setup, position.contract(), &mut self.measured);
        self.legs.clear();
        position.add_legs(setup.today, &mut self.schedules, &mut self.legs)?;
        measured.clear(setup.place_of(&contract.currency)?);
        let currency = &self.currencies[measured.currency];

        match contract.kind {
            ContractKind::Cash => add_cash(contract, setup, currency, measured)?,
            ContractKind::SightDeposit => {
                add_sight_deposit(contract, setup, currency, measured)?;
            }
            _ => {}
        }
        for leg in &self.legs {
            self.meter.add(contract, leg, currency, measured)?;
        }
        for (number, case) in setup.cases.iter().enumerate().filter(|(_, case)| case.has_value) {
            let volatility = case.volatility(setup.test.volatility);
            measured.values[(number, OPTIONS)] +=
                position.options(&currency.markets[number], volatility)?;
        }
        if setup.test.volatility == 0.0 && has_time_value(position, &currency.markets[0])? {
            measured.doubts.add(Doubt::NoVolatility);
        }
        measured.check()
    }
}

/// Whether a volatility would change the value of a `position`'s own options.
#[inline]
fn has_time_value(position: &(impl Position + ?Sized), market: &Market) -> Result<bool> {
    const SOME_VOLATILITY: f64 = 0.01;
    Ok(position.options(market, SOME_VOLATILITY)? != position.options(market, 0.0)?)
}

/// The work on one position. All that it inlines is compiled for each set of vector instructions.
struct Adding<'a, 'w> {
    worker: &'a mut Worker<'w>,
    totals: &'a mut Totals,
    position: &'a dyn Position,
}

impl pulp::WithSimd for Adding<'_, '_> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Result<()> {
        let Self { worker, totals, position } = self;
        worker.measure(position)?;
        totals.add(position.contract(), &worker.measured, worker.setup.test.horizon);
        Ok(())
    }
}
