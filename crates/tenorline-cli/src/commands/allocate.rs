use serde_json::json;
use tenorline::alm::allocation::{Allocation, Hedge, Mandate, Matching, Weights};
use tenorline::alm::liability::Discounting;
use tenorline::curves::Warning;
use tenorline::prelude::*;

use super::hedging::start::Start;
use super::hedging::view::{self as hedge_view, Heading};
use super::mandate::{Asked, ObjectiveName, Purpose, Shared, WINDOW};
use super::models::{ModelName, warn_of};
use crate::arguments::{FACTORS, choice};
use crate::failure::{Failure, Result};
use crate::input::Input;
use crate::notices::{note, warn};
use crate::output::{Csv, Output, merged};
use crate::view::format::{fixed, percent};
use crate::view::{Chart, Document, Table};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// What makes a portfolio best [default: min-concentration; min-surplus-variance with --liability]
    #[arg(long)]
    objective: Option<ObjectiveName>,
    /// The model of next month's curve
    #[arg(long, default_value = "dns")]
    model: ModelName,
    /// Whether its factors affect each other [default: correlated; independent for diebold-li]
    #[arg(long, value_parser = choice(FACTORS))]
    factors: Option<Factors>,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    start: Start,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let Arguments { shared, start, input, output, .. } = arguments;
    let factors = arguments.factors.unwrap_or(arguments.model.usual_factors());
    let model = shared.models(&[arguments.model], &[factors])?.remove(0);
    let objective = shared.objective(arguments.objective());
    let is_hedge = shared.hedging.is_asked() || start.has_holdings() || objective.sees_liability();
    shared.hedging.check(is_hedge, start.has_curve())?;
    start.check(is_hedge)?;
    shared.note_unused_gamma(arguments.objective());
    let holdings =
        shared.holdings(Purpose::OnePortfolio, &Vec::from_iter(start.files()), input, output)?;
    let universe = &holdings.universe;
    let window = shared.window.unwrap_or(WINDOW.min(universe.months()));
    let mandate = arguments.mandate(universe.last_curve().date())?;

    let outlook =
        universe.outlook(universe.last_month(), &*model.forecaster, &shared.settings(window))?;
    warn_of_outlook(outlook.warnings(), is_hedge);
    let allocation = outlook
        .allocate(&*objective, &mandate)
        .map_err(|error| shared.hedging.with_remedy(error))?;

    let when = when(universe.last_month(), universe.part_month());
    let mut document = match &allocation.hedge {
        Some(hedge) => arguments.describe_hedge(&allocation, hedge, &when, &*objective),
        None => describe(&allocation, &when, &objective.name(), &model.forecaster.name()),
    };
    if !is_hedge && (allocation.duration - shared.duration).abs() > 1e-6 {
        warn(format!(
            "a duration of {} years is out of reach; the nearest is {}",
            shared.duration,
            fixed(allocation.duration, 2)
        ));
    }
    add_holdings(&mut document, &allocation);
    document.setting("objective", arguments.objective());
    document.setting("model", model.name);
    document.setting("factors", model.factors);
    let asked = Asked { window, is_hedge, sees_liability: objective.sees_liability() };
    shared.add_assumptions(&mut document, &holdings, asked);
    input.add_settings(&mut document);
    let of_hedge = allocation.hedge.as_ref().map_or(&[][..], |hedge| &hedge.warnings);
    let json = json!({
        "input": holdings.origin,
        "objective": objective.name(),
        "model": model.name,
        "factors": model.factors,
        "warnings": ([&universe.warnings(), outlook.warnings(), of_hedge].concat()),
    });
    output.emit(&document, &merged(json!(allocation), json), |csv| write_csv(csv, &allocation))
}

impl Arguments {
    fn objective(&self) -> ObjectiveName {
        let has_liability = self.shared.hedging.has_liability();
        let usual = if has_liability {
            ObjectiveName::MinSurplusVariance
        } else {
            ObjectiveName::MinConcentration
        };
        self.objective.unwrap_or(usual)
    }

    /// The mandate, with its files read for a valuation on `today`.
    fn mandate(&self, today: Date) -> Result<Mandate> {
        let Self { shared, start, input, .. } = self;
        let owed = shared.hedging.owed(input, today, start.discounting(input, today)?)?;
        let (liability, currency) = owed.map(|owed| (owed.liability, owed.currency)).unzip();
        let is_of_2027 = liability.as_ref().is_some_and(|liability| {
            matches!(
                liability.discounting(),
                Discounting::UltimateForward(_) | Discounting::UltimateForwardCurve(_)
            )
        });
        if is_of_2027 && shared.hedging.long_end.file().is_none() {
            note(
                "the capital charge is under the current shocks; for the amended ones, give their sizes as --shock-table FILE",
            );
        }
        let mandate =
            start.shape(shared.mandate(liability)?, input, today, currency.flatten().as_deref())?;
        match shared.hedging.matchings[..] {
            [] => Ok(mandate),
            [matching] => Ok(mandate.matching(matching)),
            _ => Err(Failure::usage("allocate takes one --match; backtest compares several")),
        }
    }

    fn describe_hedge(
        &self,
        allocation: &Allocation,
        hedge: &Hedge,
        when: &str,
        objective: &dyn Objective,
    ) -> Document {
        let Self { shared, start, .. } = self;
        warn_of(&hedge.warnings);
        if hedge.matching == Matching::Free && !objective.sees_liability() {
            warn(format!(
                "{} looks at the assets alone, so with --match free nothing hedges the liability",
                objective.name()
            ));
        }
        if !start.has_holdings() && hedge.after.volatility > hedge.before.volatility {
            note(
                "all of the cash must be invested, though it has less risk; cash in --holdings can be kept",
            );
        }
        let heading = Heading {
            when,
            objective: &objective.name(),
            quantile: shared.quantile,
            has_holdings: start.has_holdings(),
        };
        let mut document = hedge_view::describe(allocation, hedge, &heading);
        document
            .basis
            .push(shared.hedging.sentence(start.curve_name().as_deref(), shared.duration));
        document.assume("The capital charge is that of Solvency II's standard formula for interest rates, before diversification. The assets' rates move as the liability's basic curve does.");
        document.setting("match", hedge.matching);
        start.add_to(&mut document);
        document
    }
}

/// The usual remedy for a poor fit, fewer maturities, would change a liability's value.
fn warn_of_outlook(warnings: &[Warning], is_hedge: bool) {
    for warning in warnings {
        match warning {
            Warning::PoorFit { .. } if is_hedge => {
                warn(format!("{warning}; the hedge adds the moves that the model misses"))
            }
            _ => warn_of(std::slice::from_ref(warning)),
        }
    }
}

/// The day of the choice in words, with a notice if that ends only a `part` of its `month`.
fn when(month: Month, part: Option<Date>) -> String {
    let Some(date) = part else { return format!("at the end of {month}") };
    note(format!(
        "the rates end on {date}, and the model takes that part of a month for a whole one; --to {} leaves it out",
        month.plus(-1)
    ));
    format!("on {date}")
}

fn write_csv(csv: &mut Csv, allocation: &Allocation) -> std::io::Result<()> {
    if let Some(hedge) = &allocation.hedge {
        return hedge_view::write_csv(csv, allocation, hedge);
    }
    csv.header(["instrument", "kind", "weight"])?;
    for (kind, weights) in [("asset", &allocation.weights), ("swap", &allocation.notionals)] {
        for (name, weight) in weights.iter() {
            csv.row(&[&name, &kind], [weight])?;
        }
    }
    Ok(())
}

fn describe(allocation: &Allocation, when: &str, objective: &str, model: &str) -> Document {
    let (largest, weight) = allocation
        .weights
        .iter()
        .fold(("", 0.0), |best, own| if own.1 > best.1 { own } else { best });
    let mix = match allocation.weights.iter().filter(|own| own.1 > weight - 1e-6).count() {
        1 => format!("holds most in {largest} ({}%)", percent(weight, 1)),
        tied => format!("holds {}% in each of {tied} assets", percent(weight, 1)),
    };
    let swaps = match allocation.notionals.values().iter().sum::<f64>() {
        notional if notional > 0.0 => format!(
            ", with swaps on {}% of its value that need {}% as collateral",
            percent(notional, 1),
            percent(allocation.collateral, 1)
        ),
        _ => ", with no swaps".into(),
    };
    let finding = format!(
        "For a duration of {} years {when}, the {objective} portfolio {mix}{swaps}. The {model} model expects it to earn {}% over the risk-free rate next month, give or take {} points.",
        fixed(allocation.duration, 2),
        percent(allocation.expected_excess_return, 2),
        percent(allocation.volatility, 2),
    );
    Document::new("A duration-matched portfolio", finding)
}

/// Adds the weights and the limits. A hedge's text has its trades in their place.
fn add_holdings(document: &mut Document, allocation: &Allocation) {
    let add_table = if allocation.hedge.is_some() { Document::detail } else { Document::table };
    let mut holdings =
        Table::new("What to hold, in percent of the bonds' value", ["instrument", "weight"]);
    allocation.weights.iter().for_each(|(name, weight)| holdings.row(name, [percent(weight, 2)]));
    allocation.notionals.iter().for_each(|(name, notional)| {
        holdings.row(format!("receive-fixed swap {name}"), [percent(notional, 2)])
    });
    add_table(document, holdings);

    let mut limits = Table::new(
        "The limits that bind, and how the objective moves if one is raised by 1",
        ["limit", "level", "shadow price"],
    );
    for limit in allocation.binding.iter().filter(|limit| limit.instrument.is_none()) {
        limits.row(&limit.name, [fixed(limit.level, 4), fixed(limit.shadow_price, 6)]);
    }
    add_table(document, limits);
    if (allocation.sensitivity - allocation.duration).abs() >= 0.005 {
        document.note(format!(
            "With the swaps' fixed legs at their value, not at par as in the thesis, the duration is {} years.",
            fixed(allocation.sensitivity, 2)
        ));
    }
    if allocation.fallback {
        document.note("No feasible portfolio is expected to beat the risk-free rate, so this is the one of least variance.");
    }
    let in_percent = |weights: &Weights| {
        weights.iter().map(|(name, weight)| (name.to_owned(), 100.0 * weight)).collect::<Vec<_>>()
    };
    document.chart(
        Chart::new("The assets", "bond or index", "% of value")
            .bars("weight", in_percent(&allocation.weights)),
    );
    document.chart(
        Chart::new("The receive-fixed swaps", "tenor", "notional, % of value")
            .bars("notional", in_percent(&allocation.notionals)),
    );
}
