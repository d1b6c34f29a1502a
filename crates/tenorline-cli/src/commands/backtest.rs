use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};
use tenorline::alm::allocation::{
    Backtest, Mandate, OutlookSettings, Run, Strategy, StrategyName, Sweep, SweepPoint, Universe,
};
use tenorline::prelude::*;

use super::mandate::{ObjectiveName, Purpose, Shared, WINDOW};
use super::models::{Model, ModelName, warn_of_many};
use super::{backtest_view as view, sweep_view};
use crate::arguments::{FACTORS, choice, non_negative, positive, share};
use crate::failure::Result;
use crate::input::{Input, note_part_month};
use crate::notices::warn;
use crate::output::{Csv, Output, merged};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// The objectives to run
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "min-concentration,mean-variance,max-sharpe"
    )]
    objective: Vec<ObjectiveName>,
    /// The models to run; the random walk always runs beside them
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
    let objectives: Vec<_> =
        arguments.objective.iter().map(|&name| shared.objective(name)).collect();
    let objectives: Vec<&dyn Objective> = objectives.iter().map(|objective| &**objective).collect();
    let holdings = shared.holdings(Purpose::Backtest, input, output)?;
    if let Some(date) = holdings.universe.part_month() {
        note_part_month(date);
    }
    let window = shared.window.unwrap_or(WINDOW);

    let backtest = fit(&holdings.universe, &models, &shared.settings(window))?;
    let run = backtest.run(&objectives, &arguments.mandate())?;
    let warnings = backtest.warnings();
    warn_of_many(&warnings, models.len() * run.strategies[0].months.len());
    if let Some((name, error)) = run.failures.first() {
        warn(format!(
            "{} of the models' strategies cannot meet the mandate and are left out; the first is {name} {error}",
            run.failures.len()
        ));
    }
    let sweeps = arguments.sweep(&backtest, &objectives, &run)?;
    let instruments = holdings.universe.statistics()?;

    let mut document = view::describe(&run, &instruments, arguments.costs);
    if !warnings.is_empty() {
        document.note("Some of the models' forecasts are doubtful; heed the warnings.");
    }
    for swept in &sweeps {
        sweep_view::add_sweep(&mut document, swept.sweep, &swept.points);
        let values: Vec<f64> = swept.points.iter().map(|point| point.value).collect();
        document.setting(&format!("sweep_{}", swept.key), values);
    }
    document.setting("objective", &arguments.objective);
    document.setting("model", &arguments.model);
    document.setting("factors", &arguments.factors);
    document.setting("costs", arguments.costs / 1e4);
    shared.add_assumptions(&mut document, &holdings, window);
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
    let json = merged(json, run_json(&run, &models, true));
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
    fn mandate(&self) -> Mandate {
        self.shared.mandate().transaction_cost(self.costs / 1e4)
    }

    fn sweep(
        &self,
        backtest: &Backtest,
        objectives: &[&dyn Objective],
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
                let points = backtest.sweep(sweep, values, objectives, &self.mandate())?;
                sweeps.push(Swept { sweep, key, points });
            }
        }
        Ok(sweeps)
    }
}

fn name_json(name: &StrategyName, models: &[Model]) -> Value {
    // Only the baseline has a model that was not asked for.
    let model = models.iter().find(|model| model.forecaster.name() == name.model);
    json!({
        "objective": name.objective,
        "model": model.map_or(ModelName::RandomWalk, |model| model.name),
        "factors": model.and_then(|model| model.factors),
        "swaps": name.swaps,
        "corporates": name.corporates,
    })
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
    [json!(strategy.bonds), summary, detail]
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

fn write_csv(csv: &mut Csv, run: &Run, models: &[Model]) -> std::io::Result<()> {
    let labels = ["objective", "model", "factors", "swaps", "corporates"];
    csv.header(labels.into_iter().chain(COLUMNS.map(|(name, _)| name)))?;
    for strategy in view::with_baseline(run) {
        let name = name_json(&strategy.name, models);
        let text = |key: &str| name[key].as_str().unwrap_or_default();
        csv.row(
            &[
                &text("objective"),
                &text("model"),
                &text("factors"),
                &strategy.name.swaps,
                &strategy.name.corporates,
            ],
            COLUMNS.map(|(_, figure)| figure(strategy)),
        )?;
    }
    Ok(())
}
