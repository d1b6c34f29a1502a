//! Everything that all banks share: each date's curves, terms of new business and shocked prices.

use std::collections::BTreeMap;
use std::sync::Arc;

use tenorline_curves::{Compounding, Date, Month, ParallelShift, Shifted, YieldCurve};
use tenorline_instruments::bank::{BalanceSheet, Position, StreamModel, Valuation};
use tenorline_instruments::{CashFlow, CashFlows};

use super::reach::{self, Reach};
use super::{BankStudy, ChosenCurve, SharedCurve};
use crate::Result;
use crate::error::try_map;

/// Successive quarters.
pub(super) struct Run {
    pub dates: Vec<Date>,
    /// For each position, its model and each quarter's change in prices under the shock.
    pub positions: Vec<(StreamModel, Vec<Valuation>)>,
}

pub(super) struct Markets {
    pub runs: Vec<Run>,
    /// The run and the quarter within it of each date that has a curve.
    pub places: BTreeMap<Date, (usize, usize)>,
    /// For the same dates, in order.
    pub curves: Vec<Curves>,
}

/// The curves of one reporting date.
pub(super) struct Curves {
    pub date: Date,
    pub government: ChosenCurve,
    pub swaps: Option<ChosenCurve>,
    /// The swap curve, or else the government's plus the spread.
    private: SharedCurve,
}

impl Curves {
    /// `None` without a government curve.
    fn on(study: &BankStudy, date: Date, reach: Reach) -> Result<Option<Self>> {
        let swaps = match &study.swaps {
            Some(swaps) => swaps.smooth_spanning(date, 0.0..=reach.private)?,
            None => None,
        };
        let years = if swaps.is_some() { reach.government } else { reach.all };
        let Some(government) = study.government.smooth_spanning(date, 0.0..=years)? else {
            return Ok(None);
        };
        let private = match &swaps {
            Some(swaps) => swaps.curve.clone(),
            None => Arc::new(Shifted::new(
                government.curve.clone(),
                ParallelShift(study.spread),
                Compounding::Annual,
            )),
        };
        Ok(Some(Self { date, government, swaps, private }))
    }
}

impl Markets {
    /// For all the `sheets`, so that a bank's curves do not depend on which banks are asked for.
    pub(super) fn new(study: &BankStudy, sheets: &[&BalanceSheet]) -> Result<Self> {
        let dates = Vec::from_iter(reach::by_date(sheets, &study.streams));
        let curves = try_map(&dates, |&(date, reach)| Curves::on(study, date, reach))?;
        let curves: Vec<Curves> = curves.into_iter().flatten().collect();
        let mut chains: Vec<Vec<&Curves>> = Vec::new();
        let mut places = BTreeMap::new();
        for quarter in &curves {
            let follows = |chain: &Vec<&Curves>| {
                study.recursive
                    && Month::of(quarter.date).since(Month::of(chain[chain.len() - 1].date)) == 3
            };
            let run = chains.iter().rposition(follows).unwrap_or(chains.len());
            chains.resize_with(chains.len().max(run + 1), Vec::new);
            places.insert(quarter.date, (run, chains[run].len()));
            chains[run].push(quarter);
        }
        let run = |chain: &Vec<&Curves>| {
            Ok(Run {
                dates: chain.iter().map(|quarter| quarter.date).collect(),
                positions: try_map(Position::ALL, |&position| model(study, position, chain))?,
            })
        };
        Ok(Self { runs: try_map(&chains, run)?, places, curves })
    }
}

fn model(
    study: &BankStudy,
    position: Position,
    quarters: &[&Curves],
) -> Result<(StreamModel, Vec<Valuation>)> {
    let mut model = StreamModel::new(position, &study.streams)?;
    let mut changes = Vec::new();
    for (quarter, curves) in quarters.iter().enumerate() {
        let curve: &dyn YieldCurve =
            if position.is_private() { &curves.private } else { &curves.government.curve };
        model.add_quarter(
            curve,
            if quarter == 0 { 0.0 } else { study.refinanced_in(curves.date)? },
        )?;
        // Equation (2): the shock is added to the annually compounded yield.
        changes.push(model.valuation(quarter, |time| {
            CashFlow::new(time, 1.0).value_change(curve, &*study.shock, Compounding::Annual)
        })?);
    }
    Ok((model, changes))
}
