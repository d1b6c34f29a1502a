//! One leg through every case.

use tenorline_instruments::Market;
use tenorline_instruments::contract::inside::OpenLeg;
use tenorline_instruments::contract::{Contract, ContractKind, ContractLeg};

use super::flows::{Conduct, RunOff, values};
use super::income::{Earnings, Months, Overlaps};
use super::measured::Measured;
use super::prepayment::check_share;
use super::renewal::{Renewal, Replaced, Vintages};
use super::setup::{InCurrency, Setup};
use super::tables::{LANES, Lanes, Tables};
use super::warning::Doubt;
use super::{Behaviour, Situation};
use crate::Result;

/// A leg under one conduct. Cases that share the conduct share this, if the leg's rates are all known.
struct Projection {
    run_off: RunOff,
    /// The flows' values in a block of cases, with that block's number.
    values: Option<(usize, Lanes)>,
    earnings: Earnings,
    has_earnings: bool,
}

impl Projection {
    #[inline]
    fn value(&mut self, case: usize, tables: &Tables) -> f64 {
        match &self.values {
            Some((block, values)) if *block == case / LANES => values[case % LANES],
            _ => {
                let values = values(&self.run_off.flows, tables.for_flows().block_of(case));
                self.values = Some((case / LANES, values));
                values[case % LANES]
            }
        }
    }
}

/// Measures legs one after another, and keeps its buffers between them.
pub(super) struct LegMeter<'a> {
    setup: &'a Setup<'a>,
    months: Months,
    /// The leg that is being measured.
    open: OpenLeg,
    overlaps: Overlaps,
    projections: Vec<Projection>,
    /// How many of the projections are of the open leg.
    made: usize,
    vintages: Vintages,
}

impl<'a> LegMeter<'a> {
    pub(super) fn new(setup: &'a Setup<'a>) -> Self {
        let projection = |_| Projection {
            run_off: RunOff::default(),
            values: None,
            earnings: Earnings::new(setup.months),
            has_earnings: false,
        };
        Self {
            setup,
            months: Months::new(&setup.month_ends[..=setup.months]),
            open: OpenLeg::default(),
            overlaps: Overlaps::default(),
            projections: setup.cases.iter().map(projection).collect(),
            made: 0,
            vintages: Vintages::new(setup.months),
        }
    }

    /// Adds a `leg` of a `contract` to what has been `measured` of it.
    pub(super) fn add(
        &mut self,
        contract: &Contract,
        leg: &ContractLeg,
        currency: &InCurrency,
        measured: &mut Measured,
    ) -> Result<()> {
        self.open(leg, currency.markets[0], measured)?;
        let Some(last_day) = self.last_day() else { return Ok(()) };
        let tables = currency.market.tables(last_day)?;
        measured.reach = measured.reach.max(last_day);

        let mut renewal = None;
        for (number, case) in self.setup.cases.iter().enumerate() {
            let rates = &currency.market.cases[number];
            if !self.open.floating.is_empty() {
                self.open
                    .fix(|window| rates.growth(window, |day| tables.exact.get(number, day)))?;
                self.made = 0;
            }
            let behaviour = &*self.setup.test.behaviour;
            let place = self.project(conduct(behaviour, contract, &currency.situations[number])?);
            if case.has_value {
                self.add_value(place, number, tables, measured);
            }
            if case.has_income
                && self.add_interest(place, &mut measured.income[number])
                && self.is_renewed(contract)
            {
                let renewal = match &renewal {
                    Some(known) => known,
                    None => renewal.insert(self.renewal(contract, leg, currency, measured)?),
                };
                let (repaid, income) =
                    (&self.projections[place].earnings.repaid, &mut measured.income[number]);
                renewal.add_income(repaid, &rates.new_rates, &mut self.vintages, income)?;
            }
        }
        Ok(())
    }

    /// Makes `leg` the open one, in the market of `today`.
    fn open(
        &mut self,
        leg: &ContractLeg,
        mut today: Market,
        measured: &mut Measured,
    ) -> Result<()> {
        if leg.named_index().is_some_and(|index| today.projection_curve(index).is_err()) {
            measured.doubts.add(Doubt::NoProjectionCurve);
            today = Market::new(today.date(), today.discount_curve());
        }
        leg.open(&today, &mut self.open)?;
        self.overlaps.fill(&self.open, &self.months);
        self.made = 0;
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

    /// The place of the open leg's projection under a `conduct`.
    #[inline]
    fn project(&mut self, conduct: Conduct) -> usize {
        let made = &self.projections[..self.made];
        if let Some(place) = made.iter().position(|own| own.run_off.conduct == conduct) {
            return place;
        }
        let projection = &mut self.projections[self.made];
        projection.run_off.fill(&self.open, conduct);
        (projection.values, projection.has_earnings) = (None, false);
        self.made += 1;
        self.made - 1
    }

    #[inline]
    fn add_value(&mut self, place: usize, case: usize, tables: &Tables, measured: &mut Measured) {
        let value = self.projections[place].value(case, tables);
        let run_off = &self.projections[place].run_off;
        measured.add_flows(case, &run_off.flows, value, tables);
        if self.has_options() {
            let volatility = self.setup.cases[case].volatility(self.setup.test.volatility);
            let options =
                run_off.options(&self.open, volatility, |day| tables.exact.get(case, day));
            measured.add_options(case, options);
        }
    }

    /// Adds the open leg's own interest to the `income`, and tells whether it repays anything in those months.
    #[inline]
    fn add_interest(&mut self, place: usize, income: &mut [f64]) -> bool {
        let Projection { run_off, earnings, has_earnings, .. } = &mut self.projections[place];
        if !*has_earnings {
            earnings.fill(&self.open, run_off, &self.overlaps);
            *has_earnings = true;
        }
        for (income, interest) in income.iter_mut().zip(&earnings.interest) {
            *income += interest;
        }
        earnings.repaid.iter().any(|&amount| amount != 0.0)
    }

    fn is_renewed(&self, contract: &Contract) -> bool {
        self.open.exchanges_principal || contract.kind == ContractKind::Swap
    }

    fn renewal(
        &self,
        contract: &Contract,
        leg: &ContractLeg,
        currency: &InCurrency,
        measured: &mut Measured,
    ) -> Result<Renewal> {
        let replaced = Replaced { contract, leg, open: &self.open, today: self.setup.today };
        let renewal =
            replaced.renewal(&currency.market.cases[0].new_rates, &mut measured.doubts)?;
        let months = self.setup.months - 1 + renewal.term.months;
        measured.reach = measured.reach.max((365 * months / 12) as i32);
        Ok(renewal)
    }
}

#[inline]
fn conduct(
    behaviour: &dyn Behaviour,
    contract: &Contract,
    situation: &Situation,
) -> Result<Conduct> {
    let mut conduct = Conduct::default();
    match contract.kind {
        ContractKind::Loan | ContractKind::Bond => {
            conduct.prepayment = behaviour.prepayment(contract, situation)?;
        }
        ContractKind::TermDeposit => {
            let share = behaviour.redemption(contract, situation)?;
            conduct.redemption = check_share("the redemption share", share)?;
        }
        _ => {}
    }
    Ok(conduct)
}
