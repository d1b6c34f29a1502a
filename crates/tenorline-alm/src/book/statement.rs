//! One position's numbers, down to its flows.

use serde::Serialize;
use tenorline_curves::Date;
use tenorline_instruments::contract::inside::Day;

use super::flows::Flow;
use super::lanes::{LANES, cases_in};
use super::measure::Worker;
use super::measured::{FLOWS, Measured, OPTIONS};
use super::setup::Setup;
use super::summary::Basis;
use super::totals::Sums;
use super::{BookTest, Figures, IncomePath, Position};
use crate::Result;
use crate::eve::Edges;

/// A prepayment below this share of the balance is what rounding leaves of none.
const ROUNDING: f64 = 1e-14;

/// The outcome of [`BookTest::explain`], in the position's own currency.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Statement {
    /// What it adds to its product and its currency.
    pub figures: Figures,
    /// Its economic value in the base case, then in each scenario.
    pub valuations: Vec<Valuation>,
    /// Its income in the base case, then in each scenario, with that of what replaces it.
    pub income: Vec<IncomePath>,
}

/// A position's economic value in one scenario.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Valuation {
    /// The scenario, or `base`.
    pub name: String,
    /// The values of the flows, and the options.
    pub value: f64,
    /// The value of its floors, caps and other automatic options.
    pub options: f64,
    /// Its repricing flows, in order of date.
    pub flows: Vec<RepricingFlow>,
}

/// What is paid on one day, or has its rate set anew. Amounts are negative if the bank owes them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RepricingFlow {
    /// The day. What reprices overnight has the day of valuation.
    pub date: Date,
    /// Its time bucket, such as `3-6M`.
    pub bucket: &'static str,
    /// Interest at a rate that is known, or else the spread alone.
    pub interest: f64,
    /// Principal that is due, or that reprices.
    pub principal: f64,
    /// Principal that is repaid or withdrawn early.
    pub prepayment: f64,
    /// The years over which it is discounted: its own, or its bucket's midpoint.
    pub time: f64,
    /// The discount factor.
    pub discount: f64,
    /// Its three amounts times that.
    pub value: f64,
}

impl BookTest {
    /// Measures one `position` just as a book does, and keeps its flows.
    ///
    /// # Errors
    /// If a setting is faulty, or the position cannot be measured.
    pub fn explain(&self, position: &(impl Position + ?Sized)) -> Result<Statement> {
        let setup = Setup::new(self)?;
        let mut worker = Worker::new(&setup);
        worker.measured.flows = Some(vec![Vec::new(); setup.blocks()]);
        worker.measure(position)?;

        let (measured, basis, mut sums) = (&worker.measured, Basis::of(&setup)?, Sums::default());
        sums.add(position.contract(), measured, self.horizon);
        let (balance, mut valuations) = (position.contract().balance, Vec::new());
        for (block, flows) in measured.flows.iter().flatten().enumerate() {
            for case in
                cases_in(block, setup.cases.len()).filter(|&case| setup.cases[case].has_value)
            {
                valuations.push(valuation(&setup, measured, case, balance, flows)?);
            }
        }
        Ok(Statement {
            figures: basis.figures(&sums),
            valuations,
            income: basis.income(&measured.income),
        })
    }
}

fn valuation(
    setup: &Setup,
    measured: &Measured,
    case: usize,
    balance: f64,
    flows: &[Flow],
) -> Result<Valuation> {
    let (edges, lane, mut shown) = (Edges::new(Some(setup.today)), case % LANES, Vec::new());
    for flow in flows {
        let (interest, principal) = (flow.interest.0[lane], flow.principal.0[lane]);
        if interest == 0.0 && principal == 0.0 {
            continue;
        }
        let early = principal - flow.due.0[lane];
        let early = if early.abs() < ROUNDING * balance { 0.0 } else { early };
        let (day, own_time) = (flow.day as i32, flow.day as f64 / 365.0);
        let discount = setup.markets[measured.currency].tables(day)?.for_flows()[(case, flow.day)];
        shown.push(RepricingFlow {
            date: Day::date(day, setup.today)?,
            bucket: edges.name(own_time),
            // Adding zero turns the -0 of a liability into 0.
            interest: interest + 0.0,
            principal: principal - early + 0.0,
            prepayment: early,
            time: if setup.test.is_standardised { edges.midpoint(own_time) } else { own_time },
            discount,
            value: (interest + principal) * discount,
        });
    }
    shown.sort_by_key(|flow| flow.date);
    Ok(Valuation {
        name: setup.cases[case].name.clone(),
        value: measured.values[(case, FLOWS)] + measured.values[(case, OPTIONS)],
        options: measured.values[(case, OPTIONS)],
        flows: shown,
    })
}
