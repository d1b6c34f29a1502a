use std::path::PathBuf;

use serde_json::{Value, json};
use tenorline::alm::maturity::paper::PaperTables;
use tenorline::alm::maturity::{
    Errors, MaturityResults, MaturityStudy, Measure, Perspective, Regression, Summary,
};
use tenorline::alm::samples;
use tenorline::econometrics::{Inference, Term};
use tenorline::prelude::*;

use super::maturity_view as view;
use crate::arguments::month;
use crate::failure::{Failure, Result};
use crate::input::{Input, Loaded, Origin};
use crate::output::{Csv, Output};

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Rate files; par yields with annual coupons unless stated. Daily rates count at month ends
    files: Vec<PathBuf>,
    /// Compute the tables of Schmidhammer, Hille and Wiedemann (needs 1972-09 to 2019-05)
    #[arg(long, requires = "files", conflicts_with_all = ["ladder", "funding", "risk_window", "period", "regressions", "interpolate"])]
    paper: bool,
    /// The length of the asset ladder
    #[arg(long, value_name = "YEARS", default_value_t = 10, value_parser = clap::value_parser!(u8).range(2..=100))]
    ladder: u8,
    /// The lengths of the funding ladders [default: all shorter ones]
    #[arg(long, value_name = "YEARS,…", value_delimiter = ',')]
    funding: Vec<usize>,
    /// The years of past returns that measure risk
    #[arg(long, value_name = "YEARS", default_value_t = 10, value_parser = clap::value_parser!(u8).range(2..=100))]
    risk_window: u8,
    /// Compare positions opened in these months; may be repeated [default: all]
    #[arg(long, value_name = "YYYY-MM:YYYY-MM", value_parser = period)]
    period: Vec<(Month, Month)>,
    /// Also regress return, risk and their ratio on the gaps, with Newey-West errors
    #[arg(long)]
    regressions: bool,
    /// Give those regressions AR errors of this order instead
    #[arg(long, value_name = "ORDER", requires = "regressions")]
    ar: Option<usize>,
    /// Fill maturities that lie between quoted ones
    #[arg(long)]
    interpolate: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

fn period(text: &str) -> Result<(Month, Month), String> {
    let (from, to) =
        text.split_once(':').ok_or("it must be two months, such as 2009-05:2018-05")?;
    Some((month(from)?, month(to)?))
        .filter(|(from, to)| from <= to)
        .ok_or_else(|| "the first month is after the second".into())
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    arguments.output.protect(&arguments.files)?;
    let mut study = MaturityStudy::new()
        .asset_ladder(arguments.ladder.into())
        .risk_window(arguments.risk_window.into());
    if !arguments.funding.is_empty() {
        study = study.liability_ladders(&arguments.funding);
    }
    if arguments.interpolate {
        study = study.interpolate();
    }
    let request =
        RateRequest::new(Convention::Par(Frequency::Annual)).maturities(&study.maturities());
    let Loaded { history, origin, .. } =
        arguments.input.rates(&arguments.files, request, samples::par_yields)?;
    if arguments.paper {
        return paper(arguments, &PaperTables::new(&history)?, &origin);
    }
    let results = study.run(&history).map_err(|error| match history.select(&study.maturities()) {
        Err(_) if !arguments.interpolate => Failure::from(error).hint("--interpolate fills maturities between quoted ones, and --ladder sets a shorter ladder"),
        _ => error.into(),
    })?;

    let whole = [(Month::of(history.first_date()), Month::of(history.last_date()))];
    let (mut periods, mut regressions) = (Vec::new(), Vec::new());
    for &(from, to) in if arguments.period.is_empty() { &whole[..] } else { &arguments.period } {
        // The last twelve months have earnings, but no market values yet.
        periods.push((
            results.summary(from..=to, Perspective::Earnings)?,
            results.summary(from..=to, Perspective::MarketValue).ok(),
        ));
        for measure in [Measure::Return, Measure::Risk, Measure::RiskAdjusted]
            .into_iter()
            .filter(|_| arguments.regressions)
        {
            let errors = arguments
                .ar
                .map_or(Errors::NeweyWest, |order| Errors::Autoregressive(ArErrors::order(order)));
            let regress = |perspective| {
                results.regress(
                    &Regression::new(measure, perspective).months(from..=to).errors(errors),
                )
            };
            regressions.push((
                format!("{from}:{to}"),
                measure,
                [regress(Perspective::Earnings)?, regress(Perspective::MarketValue)?],
            ));
        }
    }

    let mut document = view::study(
        &results,
        &periods,
        arguments.ladder,
        arguments.risk_window,
        study.months_for_risk(),
    );
    let mut listed = Vec::new();
    for (sample, measure, both) in &regressions {
        let columns: Vec<(String, &Inference)> =
            Perspective::BOTH.iter().map(Perspective::to_string).zip(both).collect();
        document.table(view::regression_table(
            format!("Regression of the {measure} (times 100), {sample}"),
            &columns,
        ));
        listed.extend(Perspective::BOTH.iter().zip(both).map(|(perspective, inference)| {
            regression_json(json!({ "measure": measure }), sample, *perspective, inference)
        }));
    }
    document.basis.push(origin.sentence());
    let summaries: Vec<&Summary> = periods
        .iter()
        .flat_map(|(earnings, market)| [Some(earnings), market.as_ref()])
        .flatten()
        .collect();
    let mut json =
        json!({ "input": origin, "returns": returns_json(&results), "summaries": summaries });
    if arguments.regressions {
        json["regressions"] = listed.into();
    }
    arguments.output.emit(&document, &json, |csv| returns_csv(csv, &results))
}

fn paper(arguments: &Arguments, tables: &PaperTables, origin: &Origin) -> Result {
    let mut document = view::paper(tables);
    document.basis.push(origin.sentence());
    let json = json!({
        "input": origin,
        "returns": returns_json(&tables.results),
        "yields": tables.yields.iter().map(|(sample, maturities)| json!({ "sample": sample, "maturities": maturities })).collect::<Vec<_>>(),
        "summaries": tables.returns.iter().map(|(_, summary)| summary).collect::<Vec<_>>(),
        "regressions": tables.regressions.iter().map(|own| regression_json(json!({ "table": own.table }), own.sample, own.perspective, &own.inference)).collect::<Vec<_>>(),
    });
    arguments.output.emit(&document, &json, |csv| {
        csv.header(["table", "sample", "perspective", "term", "coefficient", "t"])?;
        tables.regressions.iter().try_for_each(|own| {
            view::shown_terms(&own.inference).try_for_each(|term| {
                csv.row(
                    &[&own.table, &own.sample, &own.perspective, &term.name],
                    [term.estimate, term.t],
                )
            })?;
            csv.row(
                &[&own.table, &own.sample, &own.perspective, &"adj_r2"],
                [Some(own.inference.statistics().adjusted_r_squared), None],
            )
        })
    })
}

fn regression_json(
    mut head: Value,
    sample: &str,
    perspective: Perspective,
    inference: &Inference,
) -> Value {
    let term = |term: &Term| json!({ "name": term.name, "coefficient": term.estimate, "t": term.t, "standard_error": term.standard_error, "p_value": term.p_value });
    head["sample"] = sample.into();
    head["perspective"] = json!(perspective);
    head["rows"] = inference.statistics().rows.into();
    head["adj_r2"] = inference.statistics().adjusted_r_squared.into();
    head["method"] =
        format!("{}; {}", inference.method(), inference.covariance().convention()).into();
    head["terms"] = view::shown_terms(inference).map(term).collect();
    head
}

const COLUMNS: [&str; 6] = [
    "earnings",
    "market_value",
    "earnings_risk",
    "market_value_risk",
    "earnings_risk_adjusted",
    "market_value_risk_adjusted",
];

fn rows(results: &MaturityResults) -> impl Iterator<Item = (Month, usize, [Option<f64>; 6])> {
    results.observations().iter().map(|own| {
        let (earnings, market) = (own.earnings, own.market_value);
        (
            own.month,
            own.gap,
            [
                earnings.net_return,
                market.net_return,
                earnings.risk,
                market.risk,
                earnings.risk_adjusted,
                market.risk_adjusted,
            ],
        )
    })
}

fn returns_json(results: &MaturityResults) -> Vec<Value> {
    let row = |(month, gap, values): (Month, usize, [Option<f64>; 6])| {
        [("month", json!(month)), ("gap", json!(gap))]
            .into_iter()
            .chain(COLUMNS.into_iter().zip(values.map(Value::from)))
            .collect()
    };
    rows(results).map(row).collect()
}

fn returns_csv(csv: &mut Csv, results: &MaturityResults) -> std::io::Result<()> {
    csv.header(["month", "gap"].into_iter().chain(COLUMNS))?;
    rows(results).try_for_each(|(month, gap, values)| csv.row(&[&month, &gap], values))
}
