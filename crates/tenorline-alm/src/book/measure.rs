//! One position through every case of both measures.

use tenorline_curves::Rate;
use tenorline_instruments::Market;
use tenorline_instruments::contract::inside::{OpenLeg, Schedules};
use tenorline_instruments::contract::{Contract, ContractKind, ContractLeg};

use super::flows::{Conduct, Flow, RunOff, value};
use super::income::{Earnings, Months};
use super::market::{CurrencyMarket, Tables};
use super::on_demand::{capped, cash_rate, fill_flows};
use super::prepayment::check_share;
use super::renewal::{Renewal, Replaced, Vintages};
use super::setup::Setup;
use super::warning::{Doubt, Doubts};
use super::{Core, Position};
use crate::eve::GapSums;
use crate::{Error, Result};

/// What one position comes to.
#[derive(Debug, Default)]
pub(super) struct Measured {
    /// The place of its currency.
    pub currency: usize,
    /// By case, its economic value with its options.
    pub values: Vec<f64>,
    /// By case, the value of its options.
    pub options: Vec<f64>,
    /// By case, its income in each month; none for a case without income.
    pub income: Vec<Vec<f64>>,
    /// The flows of the base case.
    pub gap: GapSums,
    /// A sight deposit's core in the base case.
    pub core: Option<Core>,
    /// The furthest that its curve was read, in days.
    pub reach: i32,
    pub doubts: Doubts,
    /// By case, its flows, if they have been asked for.
    pub flows: Option<Vec<Vec<Flow>>>,
}

impl Measured {
    fn new(setup: &Setup) -> Self {
        let months = |has_income| vec![0.0; if has_income { setup.months } else { 0 }];
        Self {
            values: vec![0.0; setup.cases.len()],
            options: vec![0.0; setup.cases.len()],
            income: setup.cases.iter().map(|case| months(case.has_income)).collect(),
            ..Self::default()
        }
    }

    fn clear(&mut self, currency: usize) {
        self.values.fill(0.0);
        self.options.fill(0.0);
        for income in &mut self.income {
            income.fill(0.0);
        }
        (self.currency, self.core, self.reach) = (currency, None, 0);
        (self.gap, self.doubts) = Default::default();
    }

    #[inline]
    fn add_flows(&mut self, case: usize, flows: &[Flow], tables: &Tables) {
        self.values[case] += value(flows, tables.for_flows(case));
        if case == 0 {
            for flow in flows {
                self.gap.add(tables.slots[flow.day].into(), flow.amount());
            }
        }
        if let Some(kept) = &mut self.flows {
            kept[case].extend(flows);
        }
    }

    #[inline]
    fn add_options(&mut self, case: usize, value: f64) {
        self.values[case] += value;
        self.options[case] += value;
    }

    fn check(&self) -> Result<()> {
        let sizes = self.income.iter().flatten().chain(&self.values).map(|amount| amount.abs());
        match sizes.sum::<f64>() {
            size if size < 1e150 => Ok(()),
            size => Err(Error::invalid("its value or its income", size, "finite; check its rates")),
        }
    }
}

/// A leg under one conduct. Cases that share the conduct share this, if the leg's rates are all known.
#[derive(Default)]
struct Projection {
    run_off: RunOff,
    earnings: Earnings,
    has_earnings: bool,
}

/// Measures positions one after another, and keeps its buffers between them.
pub(super) struct Worker<'a> {
    setup: &'a Setup<'a>,
    months: Months,
    schedules: Schedules,
    legs: Vec<ContractLeg>,
    open: OpenLeg,
    projections: Vec<Projection>,
    /// How many of the projections are of the open leg.
    made: usize,
    vintages: Vintages,
    deposit_flows: Vec<Flow>,
    pub measured: Measured,
}

impl<'a> Worker<'a> {
    pub(super) fn new(setup: &'a Setup<'a>) -> Self {
        Self {
            setup,
            months: Months::new(&setup.month_ends[..=setup.months]),
            schedules: Schedules::new(setup.today),
            legs: Vec::new(),
            open: OpenLeg::default(),
            projections: setup.cases.iter().map(|_| Projection::default()).collect(),
            made: 0,
            vintages: Vintages::default(),
            deposit_flows: Vec::new(),
            measured: Measured::new(setup),
        }
    }

    /// Leaves what `position` comes to in `self.measured`.
    pub(super) fn measure(&mut self, position: &(impl Position + ?Sized)) -> Result<()> {
        let (setup, contract) = (self.setup, position.contract());
        let mut legs = std::mem::take(&mut self.legs);
        legs.clear();
        position.add_legs(setup.today, &mut self.schedules, &mut legs)?;
        if !(0.0..1e100).contains(&contract.balance) {
            return Err(Error::invalid("the balance", contract.balance, "from 0 to below 1e100"));
        }
        self.measured.clear(setup.place_of(&contract.currency)?);
        let market = &setup.markets[self.measured.currency];

        match contract.kind {
            ContractKind::Cash => self.add_cash(contract, market)?,
            ContractKind::SightDeposit => self.add_sight_deposit(contract, market)?,
            _ => {}
        }
        for leg in &legs {
            self.add_leg(contract, leg, market)?;
        }
        self.legs = legs;
        for (number, case) in setup.cases.iter().enumerate().filter(|(_, case)| case.has_value) {
            let volatility = case.volatility(setup.test.volatility);
            let options = position.options(&market.cases[number].curves.market(), volatility)?;
            self.measured.add_options(number, options);
        }
        self.measured.check()
    }

    fn add_cash(&mut self, cash: &Contract, market: &CurrencyMarket) -> Result<()> {
        fill_flows(cash, &Core::none(), &self.setup.month_ends, &mut self.deposit_flows);
        for (case, rates) in market.cases.iter().enumerate() {
            self.measured.add_flows(case, &self.deposit_flows, market.tables(0)?);
            for (month, income) in self.measured.income[case].iter_mut().enumerate() {
                *income += cash.side.sign() * cash.balance * cash_rate(cash, rates, month) / 12.0;
            }
        }
        Ok(())
    }

    fn add_sight_deposit(&mut self, deposit: &Contract, market: &CurrencyMarket) -> Result<()> {
        let (setup, measured) = (self.setup, &mut self.measured);
        let (test, mut last_core) = (setup.test, None);
        for case in 0..setup.cases.len() {
            let situation = setup.situation(market, case);
            let mut core = test.behaviour.core(deposit, &situation)?;
            if test.is_standardised {
                core = capped(core, deposit, test.rules, &mut measured.doubts)?;
            }
            if last_core.as_ref() != Some(&core) {
                fill_flows(deposit, &core, &setup.month_ends, &mut self.deposit_flows);
            }
            let last_day = setup.month_ends[core.last_month()].actual;
            measured.reach = measured.reach.max(last_day);
            measured.add_flows(case, &self.deposit_flows, market.tables(last_day)?);
            measured.core.get_or_insert_with(|| core.clone());
            last_core = Some(core);

            for (month, income) in measured.income[case].iter_mut().enumerate() {
                let rate = test.behaviour.deposit_rate(deposit, &situation, month)?;
                let rate = Rate::check("the deposit rate", rate)?;
                *income += deposit.side.sign() * deposit.balance * rate / 12.0;
            }
        }
        Ok(())
    }

    fn add_leg(
        &mut self,
        contract: &Contract,
        leg: &ContractLeg,
        market: &CurrencyMarket,
    ) -> Result<()> {
        self.open_leg(leg, market)?;
        let Some(last) = self.open.periods.last() else { return Ok(()) };
        let last_fixing = self.open.floating.last().map_or(0, |floating| floating.window.end);
        let last_day = last.payment.max(last_fixing);
        let tables = market.tables(last_day)?;
        self.measured.reach = self.measured.reach.max(last_day);

        let mut renewal = None;
        for (number, case) in self.setup.cases.iter().enumerate() {
            let place = self.project(contract, market, number, tables)?;
            if case.has_value {
                let run_off = &self.projections[place].run_off;
                let volatility = case.volatility(self.setup.test.volatility);
                self.measured.add_flows(number, &run_off.flows, tables);
                let options = run_off.options(&self.open, volatility, &tables.exact[number]);
                self.measured.add_options(number, options);
            }
            if case.has_income && self.add_interest(place, number) && self.is_renewed(contract) {
                let renewal = match renewal {
                    Some(known) => known,
                    None => *renewal.insert(self.renewal(contract, leg, market)?),
                };
                renewal.add_income(
                    self.open.sign,
                    &self.projections[place].earnings.repaid,
                    &market.cases[number].new_rates,
                    &mut self.vintages,
                    &mut self.measured.income[number],
                )?;
            }
        }
        Ok(())
    }

    /// Makes `leg` the open one, on today's curves.
    fn open_leg(&mut self, leg: &ContractLeg, market: &CurrencyMarket) -> Result<()> {
        let mut today = market.cases[0].curves.market();
        if leg.named_index().is_some_and(|index| today.projection_curve(index).is_err()) {
            self.measured.doubts.add(Doubt::NoProjectionCurve);
            today = Market::new(today.date(), today.discount_curve());
        }
        leg.open(&today, &mut self.open)?;
        self.made = 0;
        let has_options = !self.open.bounds.is_open() && !self.open.floating.is_empty();
        if has_options && self.setup.test.volatility == 0.0 {
            self.measured.doubts.add(Doubt::NoVolatility);
        }
        Ok(())
    }

    /// Runs the open leg off in a `case`, and gives the place of that projection.
    #[inline]
    fn project(
        &mut self,
        contract: &Contract,
        market: &CurrencyMarket,
        case: usize,
        tables: &Tables,
    ) -> Result<usize> {
        let conduct = self.conduct(contract, market, case)?;
        if !self.open.floating.is_empty() {
            self.open.fix(|window| market.cases[case].growth(window, &tables.exact[case]))?;
            self.made = 0;
        }
        let made = &self.projections[..self.made];
        if let Some(place) = made.iter().position(|own| own.run_off.conduct == conduct) {
            return Ok(place);
        }
        let projection = &mut self.projections[self.made];
        projection.run_off.fill(&self.open, conduct);
        projection.has_earnings = false;
        self.made += 1;
        Ok(self.made - 1)
    }

    #[inline]
    fn conduct(
        &self,
        contract: &Contract,
        market: &CurrencyMarket,
        case: usize,
    ) -> Result<Conduct> {
        let (behaviour, mut conduct) = (&self.setup.test.behaviour, Conduct::default());
        let situation = self.setup.situation(market, case);
        match contract.kind {
            ContractKind::Loan | ContractKind::Bond => {
                conduct.prepayment = behaviour.prepayment(contract, &situation)?;
            }
            ContractKind::TermDeposit => {
                let share = behaviour.redemption(contract, &situation)?;
                conduct.redemption = check_share("the redemption share", share)?;
            }
            _ => {}
        }
        Ok(conduct)
    }

    /// Adds the open leg's own interest to a `case`, and tells whether it repays anything in those months.
    #[inline]
    fn add_interest(&mut self, place: usize, case: usize) -> bool {
        let Projection { run_off, earnings, has_earnings } = &mut self.projections[place];
        if !std::mem::replace(has_earnings, true) {
            earnings.fill(&self.open, run_off, &self.months);
        }
        for (income, interest) in self.measured.income[case].iter_mut().zip(&earnings.interest) {
            *income += self.open.sign * interest;
        }
        earnings.repaid.iter().any(|&amount| amount != 0.0)
    }

    fn is_renewed(&self, contract: &Contract) -> bool {
        self.open.exchanges_principal || contract.kind == ContractKind::Swap
    }

    fn renewal(
        &mut self,
        contract: &Contract,
        leg: &ContractLeg,
        market: &CurrencyMarket,
    ) -> Result<Renewal> {
        let replaced = Replaced { contract, leg, open: &self.open, today: self.setup.today };
        let renewal = replaced.renewal(&market.cases[0].new_rates, &mut self.measured.doubts)?;
        let months = self.setup.months - 1 + renewal.term.months;
        self.measured.reach = self.measured.reach.max((365 * months / 12) as i32);
        Ok(renewal)
    }
}
