//! The maturity study as JSON and CSV.

use std::io;

use serde_json::{Value, json};
use tenorline::alm::maturity::paper::{PaperRegression, PaperTables};
use tenorline::alm::maturity::{MaturityResults, Summary};
use tenorline::curves::Month;
use tenorline::econometrics::{Inference, Term};

use super::regressions::Column;
use crate::commands::maturity_view::{Comparison, shown_terms};
use crate::input::Origin;
use crate::output::Csv;

pub(super) fn study_json(
    results: &MaturityResults,
    comparisons: &[Comparison],
    regressions: Option<&[Column]>,
    origin: &Origin,
) -> Value {
    let summaries: Vec<&Summary> = comparisons.iter().flat_map(Comparison::summaries).collect();
    let mut json =
        json!({ "input": origin, "returns": returns_json(results), "summaries": summaries });
    if let Some(columns) = regressions {
        json["regressions"] = columns.iter().map(column_json).collect();
    }
    json
}

pub(super) fn paper_json(tables: &PaperTables, origin: &Origin) -> Value {
    let yields = tables
        .yields
        .iter()
        .map(|(sample, maturities)| json!({ "sample": sample, "maturities": maturities }));
    json!({
        "input": origin,
        "returns": returns_json(&tables.results),
        "yields": yields.collect::<Value>(),
        "summaries": tables.returns.iter().map(|(_, summary)| summary).collect::<Vec<_>>(),
        "regressions": tables.regressions.iter().map(paper_column_json).collect::<Value>(),
    })
}

fn column_json(column: &Column) -> Value {
    let Column { key, findings, breusch_godfrey } = column;
    let head = json!({
        "measure": key.measure,
        "sample": key.period.to_string(),
        "trend": key.trend,
        "perspective": key.perspective,
        "ar_order": findings.ar_order,
        "months": findings.months,
        "few_months": findings.few_months,
        "verdict": findings.verdict,
        "breusch_godfrey": breusch_godfrey,
    });
    with_estimates(head, &findings.inference)
}

fn paper_column_json(column: &PaperRegression) -> Value {
    let head = json!({
        "table": column.table,
        "measure": column.measure,
        "sample": column.sample,
        "perspective": column.perspective,
        "ar_order": column.ar_order,
        "verdict": column.verdict,
    });
    with_estimates(head, &column.inference)
}

fn with_estimates(mut head: Value, inference: &Inference) -> Value {
    let term = |term: &Term| {
        json!({
            "name": term.name,
            "coefficient": term.estimate,
            "t": term.t,
            "standard_error": term.standard_error,
            "p_value": term.p_value,
            "stars": term.significance.stars(),
        })
    };
    head["rows"] = inference.statistics().rows.into();
    head["adj_r2"] = inference.statistics().adjusted_r_squared.into();
    head["method"] =
        format!("{}; {}", inference.method(), inference.covariance().convention()).into();
    head["terms"] = shown_terms(inference).map(term).collect();
    head
}

pub(super) fn paper_csv(csv: &mut Csv, tables: &PaperTables) -> io::Result<()> {
    csv.header(["table", "sample", "perspective", "term", "coefficient", "t"])?;
    for PaperRegression { table, sample, perspective, inference, .. } in &tables.regressions {
        for term in shown_terms(inference) {
            csv.row(&[table, sample, perspective, &term.name], [term.estimate, term.t])?;
        }
        let adjusted = inference.statistics().adjusted_r_squared;
        csv.row(&[table, sample, perspective, &"adj_r2"], [Some(adjusted), None])?;
    }
    Ok(())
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
    results.observations().iter().map(|row| {
        let (earnings, market) = (row.earnings, row.market_value);
        (
            row.month,
            row.gap,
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

pub(super) fn returns_csv(csv: &mut Csv, results: &MaturityResults) -> io::Result<()> {
    csv.header(["month", "gap"].into_iter().chain(COLUMNS))?;
    rows(results).try_for_each(|(month, gap, values)| csv.row(&[&month, &gap], values))
}
