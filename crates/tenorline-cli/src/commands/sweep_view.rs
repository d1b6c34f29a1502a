//! A backtest's sweeps in tables and charts.

use tenorline::alm::allocation::{Benefit, StrategyName, Sweep, SweepPoint};

use super::backtest_view::{
    benefit_table, instruments, same_instruments, short_model, with_baseline,
};
use crate::view::format::fixed;
use crate::view::{Chart, Document, Table};

pub(super) fn add_sweep(document: &mut Document, sweep: Sweep, points: &[SweepPoint]) {
    let setting = match sweep {
        Sweep::Duration => "target duration",
        Sweep::RiskAversion => "risk aversion",
        _ => "collateral limit",
    };
    let mut names: Vec<&StrategyName> = Vec::new();
    for name in points
        .iter()
        .flat_map(|point| with_baseline(&point.run))
        .map(|own| &own.name)
        .filter(|name| name.swaps || sweep != Sweep::CollateralLimit)
    {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names.sort_by_key(|name| (name.corporates, name.swaps));
    let values = || points.iter().map(|point| point.value.to_string());
    let sharpe = |point: &SweepPoint, name: &StrategyName| {
        with_baseline(&point.run).into_iter().find(|strategy| strategy.name == *name)?.bonds.sharpe
    };
    let groups: Vec<&[&StrategyName]> = names.chunk_by(|a, b| same_instruments(a, b)).collect();
    for group in &groups {
        let title = format!(
            "The bonds' Sharpe ratio by {setting}, {} (a dash: out of reach)",
            instruments(group[0])
        );
        let mut table =
            Table::new(title, ["objective".into(), "model".into()].into_iter().chain(values()))
                .labels(2);
        group.iter().for_each(|name| {
            table.row(
                &name.objective,
                [short_model(name)]
                    .into_iter()
                    .chain(points.iter().map(|point| fixed(sharpe(point, name), 3))),
            )
        });
        document.table(table);
    }
    if sweep == Sweep::Duration && groups.len() > 1 {
        let benefits: Vec<Benefit> = points.iter().map(|point| point.run.benefit()).collect();
        let title = "What swaps and corporates do, in %, by target duration";
        document.table(benefit_table(title, values(), &benefits));
        return;
    }
    // A chart for each model: the objectives with all instruments or, for risk aversion, mean-variance with each set.
    let Some(fullest) = groups.last() else { return };
    for model in
        fullest.iter().filter(|name| name.objective == fullest[0].objective).map(|name| &name.model)
    {
        let shown = names.iter().filter(|name| {
            name.model == *model
                && (same_instruments(name, fullest[0])
                    || sweep == Sweep::RiskAversion && name.objective != fullest[0].objective)
        });
        document.chart(shown.fold(
            Chart::new(
                format!("The bonds' Sharpe ratio by {setting}: {model}"),
                setting,
                "Sharpe ratio",
            ),
            |chart, name| {
                let label =
                    if sweep == Sweep::RiskAversion && name.objective != fullest[0].objective {
                        instruments(name)
                    } else {
                        &name.objective
                    };
                chart.line(
                    label,
                    points.iter().filter_map(|point| Some((point.value, sharpe(point, name)?))),
                )
            },
        ));
    }
}
