//! Everything that all banks share: each date's curves, terms of new business and shocked prices.

use std::collections::BTreeMap;
use std::sync::Arc;

use tenorline_curves::{Compounding, Date, Month, ParallelShift, Shifted, YieldCurve};
use tenorline_instruments::bank::{Position, StreamModel, Valuation};
use tenorline_instruments::{CashFlow, CashFlows};

use super::{BankStudy, SharedCurve};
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
    pub dates_without_swaps: Vec<Date>,
}

struct Curves {
    date: Date,
    government: SharedCurve,
    private: SharedCurve,
    has_swaps: bool,
}

impl Markets {
    /// `dates` are distinct and in order.
    pub(super) fn new(study: &BankStudy, dates: &[Date]) -> Result<Self> {
        let curves_on = |&date: &Date| {
            let Some(government) = study.government.smooth_on(date)? else { return Ok(None) };
            let swaps =
                study.swaps.as_ref().map(|swaps| swaps.smooth_on(date)).transpose()?.flatten();
            let with_spread = || {
                Arc::new(Shifted::new(
                    government.clone(),
                    ParallelShift(study.spread),
                    Compounding::Annual,
                )) as SharedCurve
            };
            Ok(Some(Curves {
                date,
                has_swaps: swaps.is_some(),
                private: swaps.unwrap_or_else(with_spread),
                government,
            }))
        };
        let curves: Vec<Curves> = try_map(dates, curves_on)?.into_iter().flatten().collect();
        let mut chains: Vec<Vec<&Curves>> = Vec::new();
        let mut places = BTreeMap::new();
        for own in &curves {
            let follows = |chain: &Vec<&Curves>| {
                study.recursive
                    && Month::of(own.date).since(Month::of(chain[chain.len() - 1].date)) == 3
            };
            let run = chains.iter().rposition(follows).unwrap_or(chains.len());
            chains.resize_with(chains.len().max(run + 1), Vec::new);
            places.insert(own.date, (run, chains[run].len()));
            chains[run].push(own);
        }
        let run = |chain: &Vec<&Curves>| {
            Ok(Run {
                dates: chain.iter().map(|own| own.date).collect(),
                positions: try_map(Position::ALL, |&position| model(study, position, chain))?,
            })
        };
        Ok(Self {
            runs: try_map(&chains, run)?,
            places,
            dates_without_swaps: curves
                .iter()
                .filter(|own| !own.has_swaps)
                .map(|own| own.date)
                .collect(),
        })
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
            if position.is_private() { &curves.private } else { &curves.government };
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
