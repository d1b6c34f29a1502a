use std::fmt::Display;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};
use tenorline::alm::allocation::{
    Backtest, Mandate, Matching, MonthResult, OutlookSettings, Run, Strategy, StrategyName, Sweep,
    SweepPoint, Universe,
};
use tenorline::alm::liability::Liability;
use tenorline::curves::Warning;
use tenorline::prelude::*;

use super::hedging::past_view;
use super::mandate::{Asked, Holdings, ObjectiveName, Purpose, Shared, WINDOW};
use super::models::{Model, ModelName, warn_of, warn_of_many};
use super::{backtest_view as view, sweep_view};
use crate::arguments::{FACTORS, choice, non_negative, positive, share};
use crate::failure::{Failure, Result};
use crate::input::{Input, note_part_month};
use crate::notices::warn;
use crate::output::{Csv, Output, merged};
use crate::view::Document;

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// The objectives to run [default: min-concentration,mean-variance,max-sharpe; with --liability,
    /// min-concentration matching the duration and the key rates, and min-surplus-variance]
    #[arg(long, value_delimiter = ',')]
    objective: Vec<ObjectiveName>,
    /// The models to run; the random walk always runs beside them
    #[arg(long, value_delimiter = ',', default_value = "dns,afns")]
    model: Vec<ModelName>,
    /// Their factors
    #[arg(long, value_delimiter = ',', default_value = "independent,correlated", value_parser = choice(FACTORS))]
    factors: Vec<Factors>,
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
    shared: Shared,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

/// One setting's runs.
struct Swept {
    sweep: Sweep,
    /// The setting's name in the JSON.
    key: &'static str,
    points: Vec<SweepPoint>,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let Arguments { shared, input, output, .. } = arguments;
    let models = shared.models(&arguments.model, &arguments.factors)?;
    let choices = arguments.choices();
    let objectives: Vec<_> = choices.iter().map(|&(name, _)| shared.objective(name)).collect();
    let objectives: Vec<&dyn Objective> = objectives.iter().map(|objective| &**objective).collect();
    let sees_liability = objectives.iter().all(|objective| objective.sees_liability());
    let is_hedge = shared.hedging.is_asked() || sees_liability;
    arguments.check(is_hedge)?;
    let holdings = shared.holdings(Purpose::Backtest, &[], input, output)?;
    if let Some(date) = holdings.universe.part_month() {
        note_part_month(date);
    }
    let window = shared.window.unwrap_or(WINDOW);
    let liability = shared
        .hedging
        .owed(input, holdings.universe.last_curve().date(), None)?
        .map(|owed| owed.liability);
    let of_liability =
        liability.as_ref().map(|liability| arguments.value(liability, &holdings)).transpose()?;
    let mandate = shared.mandate(liability)?.transaction_cost(arguments.costs / 1e4);

    let backtest = fit(&holdings.universe, &models, &shared.settings(window))?;
    let hedges: Option<Vec<(&dyn Objective, Matching)>> = objectives
        .iter()
        .zip(&choices)
        .map(|(&objective, &(_, matching))| Some((objective, matching?)))
        .collect();
    let run = match hedges {
        Some(hedges) => backtest.compare(&hedges, &mandate)?,
        None => backtest.run(&objectives, &mandate)?,
    };
    let warnings = backtest.warnings();
    warn_of_many(&warnings, models.len() * run.strategies[0].months.len());
    if let Some((name, error)) = run.failures.first() {
        warn(format!(
            "{} of the models' strategies cannot meet the mandate and are left out; the first is {name} {error}",
            run.failures.len()
        ));
    }
    let misses = |month: &MonthResult| (month.duration - shared.duration).abs() > 1e-6;
    if !is_hedge
        && run
            .strategies
            .iter()
            .any(|strategy| strategy.name.matching.is_none() && strategy.months.iter().any(misses))
    {
        warn(format!(
            "in some months a duration of {} years is out of reach, and the nearest is held",
            shared.duration
        ));
    }
    let sweeps = arguments.sweep(&backtest, &objectives, &mandate, &run)?;
    let instruments = holdings.universe.statistics()?;

    let mut document = if is_hedge {
        arguments.describe_hedges(&run)
    } else {
        view::describe(&run, &instruments, arguments.costs)
    };
    if !warnings.is_empty() {
        document.note("Some of the models' forecasts are doubtful; heed the warnings.");
    }
    for swept in &sweeps {
        sweep_view::add_sweep(&mut document, swept.sweep, &swept.points);
        let values: Vec<f64> = swept.points.iter().map(|point| point.value).collect();
        document.setting(&format!("sweep_{}", swept.key), values);
    }
    document.setting("objective", Vec::from_iter(choices.iter().map(|&(name, _)| name)));
    document.setting("model", &arguments.model);
    document.setting("factors", &arguments.factors);
    document.setting("costs", arguments.costs / 1e4);
    shared.add_assumptions(&mut document, &holdings, Asked { window, is_hedge, sees_liability });
    input.add_settings(&mut document);

    let failure_json = |(name, error): &(StrategyName, tenorline::alm::Error)| {
        merged(name_json(name, &models), json!({ "error": error.to_string() }))
    };
    let swept_json = |swept: &Swept| {
        let point_json = |point: &SweepPoint| {
            merged(json!({ "value": point.value }), run_json(&point.run, &models, false))
        };
        (swept.key, swept.points.iter().map(point_json).collect::<Value>())
    };
    let json = json!({
        "input": holdings.origin,
        "instruments": instruments,
        "failures": run.failures.iter().map(failure_json).collect::<Value>(),
        "sweeps": sweeps.iter().map(swept_json).collect::<Value>(),
        "warnings": warnings,
    });
    let json = of_liability.into_iter().fold(merged(json, run_json(&run, &models, true)), merged);
    output.emit(&document, &json, |csv| write_csv(csv, &run, &models))
}

/// Fits the models, with a progress bar that draws only on a terminal.
fn fit(universe: &Universe, models: &[Model], settings: &OutlookSettings) -> Result<Backtest> {
    let bar = ProgressBar::no_length()
        .with_style(ProgressStyle::with_template("fitting {bar:40} {pos}/{len}")?)
        .with_finish(ProgressFinish::AndClear);
    let forecasters: Vec<&dyn Forecaster> = models.iter().map(|model| &*model.forecaster).collect();
    Ok(Backtest::with_progress(universe, &forecasters, settings, move |_, total| {
        bar.set_length(total as u64);
        bar.inc(1);
    })?)
}

impl Arguments {
    /// The objectives to run, each with what it matches unless that is left to the library.
    fn choices(&self) -> Vec<(ObjectiveName, Option<Matching>)> {
        use ObjectiveName::{MaxSharpe, MeanVariance, MinConcentration, MinSurplusVariance};
        let hedging = &self.shared.hedging;
        match (&self.objective[..], &hedging.matchings[..]) {
            ([], []) if hedging.has_liability() => vec![
                (MinConcentration, Some(Matching::Duration)),
                (MinConcentration, Some(Matching::KeyRates)),
                (MinSurplusVariance, Some(Matching::Free)),
            ],
            ([], []) => vec![(MinConcentration, None), (MeanVariance, None), (MaxSharpe, None)],
            ([], matchings) => {
                let usual = |matching| {
                    if matching == Matching::Free { MinSurplusVariance } else { MinConcentration }
                };
                matchings.iter().map(|&matching| (usual(matching), Some(matching))).collect()
            }
            (names, []) => names.iter().map(|&name| (name, None)).collect(),
            (names, matchings) => {
                let with_each =
                    |&name| matchings.iter().map(move |&matching| (name, Some(matching)));
                names.iter().flat_map(with_each).collect()
            }
        }
    }

    /// Refuses the flags that would do nothing.
    fn check(&self, is_hedge: bool) -> Result {
        let lists = [&self.sweep_duration, &self.sweep_gamma, &self.sweep_collateral];
        if is_hedge && (self.sweeps || lists.iter().any(|values| !values.is_empty())) {
            return Err(Failure::usage(
                "sweeps compare the bonds' Sharpe ratios, and not hedges; run each value on its own",
            ));
        }
        if self.shared.hedging.long_end.file().is_some() {
            return Err(Failure::usage(
                "a backtest has no capital charge; leave out --shock-table",
            ));
        }
        self.shared.hedging.check(is_hedge, false)
    }

    /// The JSON of the `liability` on the last day, with a warning if it reaches beyond the bonds.
    fn value(&self, liability: &Liability, holdings: &Holdings) -> Result<Value> {
        let last_payment = liability.payments().last().map_or(0.0, |flow| flow.time);
        let longest = self.shared.hedging.long_end.longest_used().unwrap_or(last_payment);
        if let Some(&observed) = holdings.bonds.last().filter(|&&observed| observed < longest) {
            warn_of(&[Warning::extrapolation(longest, observed)]);
        }
        let curve = holdings.universe.last_curve();
        Ok(
            json!({ "liability": { "value": liability.value(&curve)?, "duration": liability.duration(&curve)? } }),
        )
    }

    fn describe_hedges(&self, run: &Run) -> Document {
        let mut document = past_view::describe(run, &view::with_baseline(run), self.costs);
        document.basis.push(self.shared.hedging.sentence(None, self.shared.duration));
        document
            .setting("match", Vec::from_iter(self.choices().iter().map(|&(_, matching)| matching)));
        document
    }

    fn sweep(
        &self,
        backtest: &Backtest,
        objectives: &[&dyn Objective],
        mandate: &Mandate,
        run: &Run,
    ) -> Result<Vec<Swept>> {
        let has_swaps = run.strategies.iter().any(|strategy| strategy.name.swaps);
        let mut sweeps = Vec::new();
        for (sweep, key, values, applies) in [
            (Sweep::Duration, "duration", &self.sweep_duration, true),
            (Sweep::RiskAversion, "gamma", &self.sweep_gamma, true),
            (Sweep::CollateralLimit, "collateral", &self.sweep_collateral, has_swaps),
        ] {
            let values = if values.is_empty() && self.sweeps && applies {
                sweep.thesis_values()
            } else {
                values
            };
            if !values.is_empty() {
                let points = backtest.sweep(sweep, values, objectives, mandate)?;
                sweeps.push(Swept { sweep, key, points });
            }
        }
        Ok(sweeps)
    }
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

fn run_json(run: &Run, models: &[Model], in_full: bool) -> Value {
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

fn write_csv(csv: &mut Csv, run: &Run, models: &[Model]) -> std::io::Result<()> {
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
