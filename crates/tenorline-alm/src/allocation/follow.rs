//! Following strategies through the months of a backtest.

use std::sync::Arc;

use rayon::prelude::*;
use tenorline_portfolio::Objective;

use super::hedge::{Obligation, Sheet};
use super::mandate::Target;
use super::realised::Realised;
use super::{
    Allocation, Mandate, Matching, MonthResult, Outlook, Strategy, StrategyName, Universe,
};
use crate::error::try_map;
use crate::{Error, Result};

/// A strategy that is yet to be followed.
pub(super) struct Case<'a> {
    pub name: StrategyName,
    pub objective: &'a dyn Objective,
    pub mandate: Mandate,
    /// The place of its model.
    pub model: usize,
}

/// What the markets and the liability did in each month.
pub(super) struct Course<'a> {
    realised: &'a [Realised],
    quantile: f64,
    obligations: Vec<Arc<Obligation>>,
    /// The liability's gain, as a share of the assets.
    liability_gains: Vec<f64>,
}

/// A strategy's choice for one month.
struct Decision {
    allocation: Allocation,
    value_at_risk: Option<f64>,
    is_matched: Option<bool>,
}

impl<'a> Course<'a> {
    pub(super) fn new(
        universe: &Universe,
        realised: &'a [Realised],
        mandate: &Mandate,
        quantile: f64,
    ) -> Result<Self> {
        refuse_one_days_inputs(mandate)?;
        let months = try_map(realised, |&Realised { t, .. }| {
            let (now, next) = (&universe.curves[t], &universe.curves[t + 1]);
            let month = || {
                let obligation = Obligation::new(&mandate.target, 1.0, now)?;
                let gain = obligation.realised_gain(now, next)?
                    / obligation.funded(mandate.funding_ratio)?;
                Ok((Arc::new(obligation), gain))
            };
            month().map_err(|error: Error| error.within(format!("in {}", universe.month(t))))
        })?;
        let (obligations, liability_gains) = months.into_iter().unzip();
        Ok(Self { realised, quantile, obligations, liability_gains })
    }

    /// How each of the `cases` did, given each model's `outlooks`. Hedges on one model share its
    /// balance sheets and its simulated curves.
    pub(super) fn follow(
        &self,
        cases: &[Case],
        outlooks: &[&[Outlook]],
    ) -> Result<Vec<Result<Strategy>>> {
        let mut sheets = Vec::new();
        for (model, outlooks) in outlooks.iter().enumerate() {
            let hedge =
                cases.iter().find(|case| case.model == model && case.name.matching.is_some());
            sheets.push(hedge.map_or(Ok(Vec::new()), |case| self.sheets(outlooks, &case.mandate))?);
        }
        let decide = |case: &Case| match case.name.matching {
            Some(matching) => hedges(case, matching, &sheets[case.model]),
            None => outlooks[case.model].iter().map(|outlook| portfolio(case, outlook)).collect(),
        };
        let mut decisions: Vec<Result<Vec<Decision>>> = cases.par_iter().map(decide).collect();
        for (model, sheets) in sheets.iter().enumerate() {
            let on_model = cases
                .iter()
                .zip(&mut decisions)
                .filter(|(case, _)| case.model == model && case.name.matching.is_some());
            add_values_at_risk(
                sheets,
                on_model.filter_map(|(_, decisions)| decisions.as_mut().ok()).collect(),
            )?;
        }
        let judge = |(case, decisions): (&Case, Result<Vec<Decision>>)| {
            Strategy::new(
                case.name.clone(),
                self.results(decisions?),
                case.mandate.cost,
                self.quantile,
            )
        };
        Ok(cases.iter().zip(decisions).map(judge).collect())
    }

    fn sheets<'b>(&self, outlooks: &'b [Outlook], mandate: &Mandate) -> Result<Vec<Sheet<'b>>> {
        let months: Vec<_> = outlooks.iter().zip(&self.obligations).collect();
        try_map(&months, |&(outlook, obligation)| {
            Sheet::from_cash(outlook, mandate, obligation.clone())
                .map_err(|error| in_month(error, outlook))
        })
    }

    fn results(&self, decisions: Vec<Decision>) -> Vec<MonthResult> {
        let mut months = Vec::new();
        for ((decision, realised), &gain) in
            decisions.into_iter().zip(self.realised).zip(&self.liability_gains)
        {
            let Decision { allocation, value_at_risk, is_matched } = decision;
            months.push(MonthResult {
                value_at_risk,
                is_matched,
                ..realised.result(allocation, gain)
            });
        }
        months
    }
}

fn portfolio(case: &Case, outlook: &Outlook) -> Result<Decision> {
    let allocation = outlook
        .allocate(case.objective, &case.mandate)
        .map_err(|error| in_month(error, outlook))?;
    Ok(Decision { allocation, value_at_risk: None, is_matched: None })
}

/// Each month's hedge, traded from the last. The first is taken as already held.
fn hedges(case: &Case, matching: Matching, sheets: &[Sheet]) -> Result<Vec<Decision>> {
    let (mut decisions, mut previous) = (Vec::new(), None::<Vec<f64>>);
    for sheet in sheets {
        let allocation = sheet.choose(case.objective, &case.mandate, previous.as_deref());
        let allocation = allocation.map_err(|error| in_month(error, sheet.outlook))?;
        let weights = previous.insert(sheet.weights_of(&allocation));
        let is_matched =
            (matching != Matching::Free).then_some(sheet.mismatch(matching, weights)?.is_none());
        decisions.push(Decision { allocation, value_at_risk: None, is_matched });
    }
    Ok(decisions)
}

/// Gives the decisions of all `strategies` on one model their value at risk.
fn add_values_at_risk(sheets: &[Sheet], strategies: Vec<&mut Vec<Decision>>) -> Result<()> {
    if strategies.is_empty() {
        return Ok(());
    }
    let months: Vec<(usize, &Sheet)> = sheets.iter().enumerate().collect();
    let by_month = try_map(&months, |&(month, sheet)| {
        let held: Vec<&Allocation> =
            strategies.iter().map(|decisions| &decisions[month].allocation).collect();
        sheet.values_at_risk(&held).map_err(|error| in_month(error, sheet.outlook))
    })?;
    for (place, decisions) in strategies.into_iter().enumerate() {
        for (decision, values) in decisions.iter_mut().zip(&by_month) {
            decision.value_at_risk = Some(values[place]);
        }
    }
    Ok(())
}

fn in_month(error: Error, outlook: &Outlook) -> Error {
    error.within(format!("in {}", outlook.month))
}

fn refuse_one_days_inputs(mandate: &Mandate) -> Result<()> {
    if mandate.holdings.is_some() {
        let requirement = "one without, since they did not exist in the past; give a funding ratio";
        return Err(Error::invalid("the mandate of a backtest", "one with holdings", requirement));
    }
    if matches!(&mandate.target, Target::Liability(liability) if liability.discounting().is_given())
    {
        let requirement = "a rule for every month; give the curve's settings";
        return Err(Error::invalid(
            "the discounting in a backtest",
            "one day's curve",
            requirement,
        ));
    }
    Ok(())
}
