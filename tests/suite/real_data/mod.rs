//! Tests on the data under `TENORLINE_DATA`. Run them with `cargo test -- --ignored`; with
//! `--nocapture` they print the figures in docs/validation.md.

mod allocation;
mod banks;
mod curve_fits;
mod dynamics;
mod files;
mod hedges;
mod income;
mod maturity;
mod nist;
mod regression;
mod sharpe;
mod solvency;

use std::collections::HashMap;

use tenorline_tests::data;

fn text(path: &str) -> String {
    std::fs::read_to_string(data(path)).unwrap()
}

/// The rows of a plain CSV file, by column name. This shares no code with the readers under test.
fn records(path: &str) -> Vec<HashMap<String, String>> {
    let text = text(path);
    let cells = |line: &str| {
        line.split(',').map(|cell| cell.trim().trim_matches('"').to_owned()).collect::<Vec<_>>()
    };
    let header = cells(text.lines().next().unwrap());
    text.lines().skip(1).map(|line| header.iter().cloned().zip(cells(line)).collect()).collect()
}

fn column(records: &[HashMap<String, String>], name: &str) -> Vec<f64> {
    records.iter().map(|record| record[name].parse().unwrap()).collect()
}

/// The numbers in a JSON number, list or matrix.
fn numbers(value: &serde_json::Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || vec![value.as_f64().unwrap()],
        |items| items.iter().flat_map(numbers).collect(),
    )
}
