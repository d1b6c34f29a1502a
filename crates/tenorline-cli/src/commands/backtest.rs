use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};
use tenorline::alm::allocation::{Backtest, Run, Strategy, StrategyName, Sweep, SweepPoint};
use tenorline::prelude::*;

use super::backtest_view as view;
use super::mandate::{ModelName, ObjectiveName, Shared, WINDOW};
use crate::arguments::{FACTORS, choice, non_negative, positive, share};
use crate::failure::Result;
use crate::input::Input;
use crate::notices::warn;
use crate::output::{Csv, Output};
use crate::view::format::count;

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// The objectives to run
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "min-concentration,mean-variance,max-sharpe"
    )]
    objective: Vec<ObjectiveName>,
    /// The models to run
    #[arg(long, value_delimiter = ',', default_value = "dns,afns")]
    model: Vec<ModelName>,
    /// Their factors
    #[arg(long, value_delimiter = ',', default_value = "independent,correlated", value_parser = choice(FACTORS))]
    factors: Vec<Factors>,
    #[command(flatten)]
    shared: Shared,
    /// The cost of trading, in basis points of each weight or notional that changes
    #[arg(long, visible_alias = "cost", value_name = "BP", default_value_t = 0.0, value_parser = non_negative)]
    costs: f64,
    /// Also vary the duration, the risk aversion and the collateral limit, as the thesis does
    #[arg(long)]
    sweeps: bool,
    /// Also run these target durations
    #[arg(long, value_name = "D,…", value_delimiter = ',', value_parser = positive)]
    sweep_duration: Vec<f64>,
    /// Also run these risk aversions
    #[arg(long, value_name = "GAMMA,…", value_delimiter = ',', value_parser = non_negative)]
    sweep_gamma: Vec<f64>,
    /// Also run these collateral limits
    #[arg(long, value_name = "SHARE,…", value_delimiter = ',', value_parser = share)]
    sweep_collateral: Vec<f64>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

/// A model, and what the JSON calls it.
struct Model {
    forecaster: Box<dyn Forecaster>,
    name: ModelName,
    factors: Option<Factors>,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let Arguments { shared, input, output, .. } = arguments;
    let (universe, origin, basis) = shared.universe(input, output)?;
    let (window, mandate) =
        (shared.window.unwrap_or(WINDOW), shared.mandate().transaction_cost(arguments.costs / 1e4));
    let mut models: Vec<Model> = Vec::new();
    for (&name, &factors) in arguments
        .model
        .iter()
        .flat_map(|name| arguments.factors.iter().map(move |factors| (name, factors)))
    {
        let (forecaster, factors) = name.with(factors);
        if !models.iter().any(|known| (known.name, known.factors) == (name, factors)) {
            models.push(Model { forecaster, name, factors });
        }
    }
    let objectives: Vec<_> =
        arguments.objective.iter().map(|&name| shared.objective(name)).collect();
    let objectives: Vec<&dyn Objective> = objectives.iter().map(|objective| &**objective).collect();

    // The bar draws only on a terminal.
    let bar = ProgressBar::no_length()
        .with_style(ProgressStyle::with_template("fitting {bar:40} {pos}/{len}")?)
        .with_finish(ProgressFinish::AndClear);
    let forecasters: Vec<&dyn Forecaster> = models.iter().map(|model| &*model.forecaster).collect();
    let backtest = Backtest::with_progress(
        &universe,
        &forecasters,
        &shared.settings(window),
        move |_, total| {
            bar.set_length(total as u64);
            bar.inc(1);
        },
    )?;
    if let caveats @ [first, ..] = &backtest.caveats()[..] {
        warn(format!(
            "{} had a caveat; the first is that {first}",
            count(caveats.len(), "forecast")
        ));
    }
    let run = backtest.run(&objectives, &mandate)?;
    if let Some((name, error)) = run.failures.first() {
        warn(format!(
            "{} of the strategies cannot meet the mandate and are left out; the first is {name} {error}",
            run.failures.len()
        ));
    }

    let mut sweeps: Vec<(Sweep, &str, Vec<SweepPoint>)> = Vec::new();
    let has_swaps = run.strategies.iter().any(|strategy| strategy.name.swaps);
    for (sweep, key, values, applies) in [
        (Sweep::Duration, "duration", &arguments.sweep_duration, true),
        (Sweep::RiskAversion, "gamma", &arguments.sweep_gamma, true),
        (Sweep::CollateralLimit, "collateral", &arguments.sweep_collateral, has_swaps),
    ] {
        let values = if values.is_empty() && arguments.sweeps && applies {
            sweep.thesis_values()
        } else {
            values
        };
        if !values.is_empty() {
            sweeps.push((sweep, key, backtest.sweep(sweep, values, &objectives, &mandate)?));
        }
    }

    let instruments = universe.statistics()?;
    let mut document = view::describe(&run, &instruments, arguments.costs);
    sweeps.iter().for_each(|(sweep, _, points)| view::add_sweep(&mut document, *sweep, points));
    document.basis = basis;
    shared.add_assumptions(&mut document, window);
    let sweeps = sweeps.iter().map(|(_, key, points)| {
        (*key, points.iter().map(|point| sweep_json(point, &models)).collect::<Value>())
    });
    let json = json!({
        "input": origin,
        "instruments": instruments,
        "strategies": run.strategies.iter().map(|strategy| strategy_json(strategy, &run, &models, true)).collect::<Value>(),
        "failures": run.failures.iter().map(|(name, error)| merged(name_json(name, &models), json!({ "error": error.to_string() }))).collect::<Value>(),
        "benefit": run.benefit(),
        "sweeps": sweeps.collect::<Value>(),
    });
    output.emit(&document, &json, |csv| write_csv(csv, &run, &models))
}

fn merged(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

fn name_json(name: &StrategyName, models: &[Model]) -> Value {
    let model = models.iter().find(|model| model.forecaster.name() == name.model);
    json!({ "objective": name.objective, "model": model.map(|model| model.name), "factors": model.and_then(|model| model.factors), "swaps": name.swaps, "corporates": name.corporates })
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
        "p_value_against_dns": view::against_dns(strategy, run),
    });
    let detail = if in_full {
        json!({ "mean_weights": strategy.mean_weights(), "months": strategy.months })
    } else {
        json!({})
    };
    [json!(strategy.bonds), summary, detail]
        .into_iter()
        .fold(name_json(&strategy.name, models), merged)
}

fn sweep_json(point: &SweepPoint, models: &[Model]) -> Value {
    let strategies: Value = point
        .run
        .strategies
        .iter()
        .map(|strategy| strategy_json(strategy, &point.run, models, false))
        .collect();
    json!({ "value": point.value, "strategies": strategies, "benefit": point.run.benefit() })
}

fn write_csv(csv: &mut Csv, run: &Run, models: &[Model]) -> std::io::Result<()> {
    let names = ["objective", "model", "factors", "swaps", "corporates"];
    let figures = [
        "mean",
        "volatility",
        "sharpe",
        "turnover",
        "swap_ratio",
        "max_drawdown",
        "total_mean",
        "total_volatility",
        "total_sharpe",
        "net_mean",
        "surplus_mean",
        "surplus_volatility",
        "p_value",
    ];
    csv.header(names.into_iter().chain(figures))?;
    for own in &run.strategies {
        let name = name_json(&own.name, models);
        let [objective, model, factors] =
            [0, 1, 2].map(|i| name[names[i]].as_str().unwrap_or_default());
        let (bonds, total, surplus) = (own.bonds, own.total, own.surplus);
        let of_bonds = [
            Some(bonds.mean),
            bonds.volatility,
            bonds.sharpe,
            Some(own.turnover),
            Some(own.swap_ratio),
            Some(bonds.max_drawdown),
        ];
        let beyond = [
            Some(total.mean),
            total.volatility,
            total.sharpe,
            Some(own.net.mean),
            Some(surplus.mean),
            surplus.volatility,
            own.p_value,
        ];
        csv.row(
            &[&objective, &model, &factors, &own.name.swaps, &own.name.corporates],
            of_bonds.into_iter().chain(beyond),
        )?;
    }
    Ok(())
}
