use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};
use tenorline::alm::allocation::{
    Backtest, Mandate, Matching, OutlookSettings, Run, Sweep, SweepPoint, Universe,
};
use tenorline::alm::liability::Liability;
use tenorline::curves::Warning;
use tenorline::prelude::*;

use super::backtest_data::{failures_json, run_json, sweep_json, write_csv};
use super::hedging::past_view;
use super::mandate::{Asked, Holdings, ObjectiveName, Purpose, Shared, WINDOW};
use super::models::{Model, ModelName, warn_of, warn_of_many};
use super::{backtest_view as view, sweep_view};
use crate::arguments::{FACTORS, choice, non_negative, positive, share};
use crate::failure::{Failure, Result};
use crate::input::{Input, note_part_month};
use crate::notices::warn;
use crate::output::{Output, merged};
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
    let owed = shared.hedging.owed(input, holdings.universe.last_curve().date(), None)?;
    let liability = owed.map(|owed| owed.liability);
    let of_liability =
        liability.as_ref().map(|liability| arguments.value(liability, &holdings)).transpose()?;
    let mandate = shared.mandate(liability)?.transaction_cost(arguments.costs / 1e4);

    let backtest = fit(&holdings.universe, &models, &shared.settings(window))?;
    let run = arguments.follow(&backtest, &objectives, &mandate)?;
    let warnings = backtest.warnings();
    warn_of_many(&warnings, models.len() * run.strategies[0].months.len());
    warn_of_misses(&run, shared.duration);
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

    let swept_json = |swept: &Swept| (swept.key, sweep_json(&swept.points, &models));
    let json = json!({
        "input": holdings.origin,
        "instruments": instruments,
        "failures": failures_json(&run, &models),
        "sweeps": sweeps.iter().map(swept_json).collect::<Value>(),
        "warnings": warnings,
    });
    let json = of_liability.into_iter().fold(merged(json, run_json(&run, &models, true)), merged);
    output.emit(&document, &json, |csv| write_csv(csv, &run, &models))
}

/// Warns of strategies that are left out, and of those that only approach the target `duration`.
fn warn_of_misses(run: &Run, duration: f64) {
    if let Some((name, error)) = run.failures.first() {
        warn(format!(
            "{} of the models' strategies cannot meet the mandate and are left out; the first is {name} {error}",
            run.failures.len()
        ));
    }
    // A hedge counts its own misses.
    let others = run.strategies.iter().filter(|strategy| strategy.name.matching.is_none());
    if others
        .flat_map(|strategy| &strategy.months)
        .any(|month| (month.duration - duration).abs() > 1e-6)
    {
        warn(format!(
            "in some months a duration of {duration} years is out of reach, and the nearest is held"
        ));
    }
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

    /// Runs the `objectives`, which are those of [`Self::choices`].
    fn follow(
        &self,
        backtest: &Backtest,
        objectives: &[&dyn Objective],
        mandate: &Mandate,
    ) -> Result<Run> {
        let matchings = self.choices().into_iter().filter_map(|(_, matching)| matching);
        let hedges: Vec<(&dyn Objective, Matching)> =
            objectives.iter().copied().zip(matchings).collect();
        if hedges.is_empty() {
            return Ok(backtest.run(objectives, mandate)?);
        }
        Ok(backtest.compare(&hedges, mandate)?)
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
