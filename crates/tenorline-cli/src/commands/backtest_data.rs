//! The backtest as JSON and CSV.

use std::fmt::Display;

use serde_json::{Value, json};
use tenorline::alm::allocation::{Run, Strategy, StrategyName, SweepPoint};

use super::backtest_view as view;
use super::models::{Model, ModelName};
use crate::output::{Csv, merged};

pub(super) fn failures_json(run: &Run, models: &[Model]) -> Value {
    let failure = |(name, error): &(StrategyName, tenorline::alm::Error)| {
        merged(name_json(name, models), json!({ "error": error.to_string() }))
    };
    run.failures.iter().map(failure).collect()
}

pub(super) fn sweep_json(points: &[SweepPoint], models: &[Model]) -> Value {
    let point_json = |point: &SweepPoint| {
        merged(json!({ "value": point.value }), run_json(&point.run, models, false))
    };
    points.iter().map(point_json).collect()
}

fn name_json(name: &StrategyName, models: &[Model]) -> Value {
    // Only the baseline has a model that was not asked for.
    let model = models.iter().find(|model| model.forecaster.name() == name.model);
    let json = json!({
        "objective": name.objective,
        "model": model.map_or(ModelName::RandomWalk, |model| model.name),
        "factors": model.and_then(|model| model.factors),
        "swaps": name.swaps,
        "corporates": name.corporates,
    });
    name.matching.iter().fold(json, |json, matching| merged(json, json!({ "matching": matching })))
}

pub(super) fn run_json(run: &Run, models: &[Model], in_full: bool) -> Value {
    let list = |strategies: &[Strategy]| -> Value {
        strategies.iter().map(|strategy| strategy_json(strategy, run, models, in_full)).collect()
    };
    json!({
        "strategies": list(&run.strategies),
        "baseline": list(&run.baseline),
        "against_baseline": run.against_baseline(),
        "benefit": run.benefit(),
    })
}

fn strategy_json(strategy: &Strategy, run: &Run, models: &[Model], in_full: bool) -> Value {
    let summary = json!({
        "total": strategy.total,
        "net": strategy.net,
        "surplus": strategy.surplus,
        "turnover": strategy.turnover,
        "swap_ratio": strategy.swap_ratio,
        "fallbacks": strategy.fallbacks,
        "p_value": strategy.p_value,
        "total_p_value": strategy.total_p_value,
        "baseline_p_value": strategy.baseline_p_value,
        "breaches": strategy.breaches,
        "p_value_against_dns": view::against_dns(strategy, run),
    });
    let detail = if in_full {
        json!({ "mean_weights": strategy.mean_weights(), "months": strategy.months })
    } else {
        json!({})
    };
    let of_hedge = strategy.surplus_breaches.map_or(json!({}), |breaches| {
        json!({ "surplus_volatility": strategy.surplus.volatility, "surplus_breaches": breaches })
    });
    [json!(strategy.bonds), summary, of_hedge, detail]
        .into_iter()
        .fold(name_json(&strategy.name, models), merged)
}

/// A column of figures in the CSV.
type Column = (&'static str, fn(&Strategy) -> Option<f64>);

const COLUMNS: [Column; 17] = [
    ("mean", |strategy| Some(strategy.bonds.mean)),
    ("volatility", |strategy| strategy.bonds.volatility),
    ("sharpe", |strategy| strategy.bonds.sharpe),
    ("turnover", |strategy| Some(strategy.turnover)),
    ("swap_ratio", |strategy| Some(strategy.swap_ratio)),
    ("max_drawdown", |strategy| Some(strategy.bonds.max_drawdown)),
    ("total_mean", |strategy| Some(strategy.total.mean)),
    ("total_volatility", |strategy| strategy.total.volatility),
    ("total_sharpe", |strategy| strategy.total.sharpe),
    ("net_mean", |strategy| Some(strategy.net.mean)),
    ("surplus_mean", |strategy| Some(strategy.surplus.mean)),
    ("surplus_volatility", |strategy| strategy.surplus.volatility),
    ("p_value", |strategy| strategy.p_value),
    ("baseline_p_value", |strategy| strategy.baseline_p_value),
    ("months_with_swaps", |strategy| Some(strategy.breaches.months as f64)),
    ("breaches", |strategy| Some(strategy.breaches.count as f64)),
    ("breaches_p_value", |strategy| strategy.breaches.p_value),
];

/// The further columns of hedges.
const HEDGE_COLUMNS: [Column; 2] = [
    ("surplus_breaches", |strategy| Some(strategy.surplus_breaches?.count as f64)),
    ("surplus_breaches_p_value", |strategy| strategy.surplus_breaches?.p_value),
];

pub(super) fn write_csv(csv: &mut Csv, run: &Run, models: &[Model]) -> std::io::Result<()> {
    let mut labels = vec!["objective", "model", "factors", "swaps", "corporates"];
    let mut columns = COLUMNS.to_vec();
    if run.strategies.iter().any(|strategy| strategy.name.matching.is_some()) {
        labels.push("matching");
        columns.extend(HEDGE_COLUMNS);
    }
    csv.header(labels.iter().chain(columns.iter().map(|(name, _)| name)))?;
    for strategy in view::with_baseline(run) {
        let name = name_json(&strategy.name, models);
        let text = |key: &&str| match &name[key] {
            Value::Bool(flag) => flag.to_string(),
            other => other.as_str().unwrap_or_default().to_owned(),
        };
        let texts: Vec<String> = labels.iter().map(text).collect();
        let cells: Vec<&dyn Display> = texts.iter().map(|text| text as &dyn Display).collect();
        csv.row(&cells, columns.iter().map(|(_, figure)| figure(strategy)))?;
    }
    Ok(())
}
