use serde_json::json;
use tenorline::alm::allocation::Allocation;
use tenorline::prelude::*;

use super::mandate::{ModelName, ObjectiveName, Shared, WINDOW};
use crate::arguments::{FACTORS, choice};
use crate::failure::Result;
use crate::input::Input;
use crate::notices::warn;
use crate::output::Output;
use crate::view::format::{fixed, percent};
use crate::view::{Chart, Document, Table};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// What makes a portfolio best
    #[arg(long, default_value = "min-concentration")]
    objective: ObjectiveName,
    /// The model of next month's curve
    #[arg(long, default_value = "dns")]
    model: ModelName,
    /// Whether its factors affect each other
    #[arg(long, default_value = "correlated", value_parser = choice(FACTORS))]
    factors: Factors,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let Arguments { shared, input, output, .. } = arguments;
    let (universe, origin, basis) = shared.universe(input, output)?;
    let window = shared.window.unwrap_or(WINDOW.min(universe.months()));
    let ((model, factors), objective) =
        (arguments.model.with(arguments.factors), shared.objective(arguments.objective));
    let outlook = universe.outlook(universe.last_month(), &*model, &shared.settings(window))?;
    outlook.caveat().iter().for_each(warn);
    let allocation = outlook.allocate(&*objective, &shared.mandate())?;

    let mut document = describe(&allocation, &objective.name(), &model.name());
    document.basis = basis;
    shared.add_assumptions(&mut document, window);
    let mut json = json!(allocation);
    for (key, value) in [
        ("input", json!(origin)),
        ("objective", json!(objective.name())),
        ("model", json!(arguments.model)),
        ("factors", json!(factors)),
    ] {
        json[key] = value;
    }
    output.emit(&document, &json, |csv| {
        csv.header(["instrument", "kind", "weight"])?;
        allocation
            .weights
            .iter()
            .try_for_each(|(name, weight)| csv.row(&[&name, &"asset"], [weight]))?;
        allocation
            .notionals
            .iter()
            .try_for_each(|(name, notional)| csv.row(&[&name, &"swap"], [notional]))
    })
}

fn describe(allocation: &Allocation, objective: &str, model: &str) -> Document {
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
        "For a duration of {} years at the end of {}, the {objective} portfolio {mix}{swaps}. The {model} model expects it to earn {}% over the risk-free rate next month, give or take {} points.",
        fixed(allocation.duration, 2),
        allocation.month,
        percent(allocation.expected_excess_return, 2),
        percent(allocation.volatility, 2),
    );
    let mut document = Document::new("A duration-matched portfolio", finding);
    let mut holdings =
        Table::new("What to hold, in percent of the bonds' value", ["instrument", "weight"]);
    allocation.weights.iter().for_each(|(name, weight)| holdings.row(name, [percent(weight, 2)]));
    allocation.notionals.iter().for_each(|(name, notional)| {
        holdings.row(format!("receive-fixed swap {name}"), [percent(notional, 2)])
    });
    document.table(holdings);

    let mut limits = Table::new(
        "The limits that bind, and how the objective moves if one is raised by 1",
        ["limit", "level", "shadow price"],
    );
    for limit in allocation.binding.iter().filter(|limit| limit.instrument.is_none()) {
        limits.row(&limit.name, [fixed(limit.level, 4), fixed(limit.shadow_price, 6)]);
    }
    document.table(limits);
    if allocation.fallback {
        document.note("No feasible portfolio is expected to beat the risk-free rate, so this is the one of least variance.");
    }
    let in_percent = |weights: &tenorline::alm::allocation::Weights| {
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
    document
}
