use serde_json::json;
use tenorline::alm::allocation::Allocation;
use tenorline::prelude::*;

use super::mandate::{ObjectiveName, Purpose, Shared, WINDOW};
use super::models::{ModelName, warn_of};
use crate::arguments::{FACTORS, choice};
use crate::failure::Result;
use crate::input::Input;
use crate::notices::note;
use crate::output::{Output, merged};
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
    /// Whether its factors affect each other [default: correlated; independent for diebold-li]
    #[arg(long, value_parser = choice(FACTORS))]
    factors: Option<Factors>,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    let Arguments { shared, input, output, .. } = arguments;
    let factors = arguments.factors.unwrap_or(arguments.model.usual_factors());
    let model = shared.models(&[arguments.model], &[factors])?.remove(0);
    let objective = shared.objective(arguments.objective);
    let holdings = shared.holdings(Purpose::OnePortfolio, input, output)?;
    let universe = &holdings.universe;
    let window = shared.window.unwrap_or(WINDOW.min(universe.months()));

    let outlook =
        universe.outlook(universe.last_month(), &*model.forecaster, &shared.settings(window))?;
    warn_of(outlook.warnings());
    let allocation = outlook.allocate(&*objective, &shared.mandate())?;

    let when = match universe.part_month() {
        Some(date) => {
            note(format!(
                "the rates end on {date}, and the model takes that part of a month for a whole one; --to {} leaves it out",
                allocation.month.plus(-1)
            ));
            format!("on {date}")
        }
        None => format!("at the end of {}", allocation.month),
    };
    let mut document = describe(&allocation, &when, &objective.name(), &model.forecaster.name());
    document.setting("objective", arguments.objective);
    document.setting("model", model.name);
    document.setting("factors", model.factors);
    shared.add_assumptions(&mut document, &holdings, window);
    input.add_settings(&mut document);
    let json = json!({
        "input": holdings.origin,
        "objective": objective.name(),
        "model": model.name,
        "factors": model.factors,
        "warnings": ([&universe.warnings(), outlook.warnings()].concat()),
    });
    let json = merged(json!(allocation), json);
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
    if (allocation.sensitivity - allocation.duration).abs() >= 0.005 {
        document.note(format!(
            "With the swaps' fixed legs at their value, not at par as in the thesis, the duration is {} years.",
            fixed(allocation.sensitivity, 2)
        ));
    }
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
