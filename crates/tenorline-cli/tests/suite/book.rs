//! `tenorline book`.

mod bad_rows;
mod curves;
mod flags;
mod slips;
mod view;
mod worked;

use serde_json::Value;

use crate::Desk;
use crate::eve::words;

const WORKED_BOOK: &str = include_str!("../../../tenorline-alm/tests/worked-book/positions.csv");
const MARKET: &str = "--date 2025-01-15 --curve EUR=eur.csv --curve USD=usd.csv --fx USD=0.9";
const HEADER: &str = "id,type,side,currency,balance,rate,maturity,new_term,new_margin\n";
/// 100 in 3,650 days, which are ten years of Act/365F.
const ZERO_BOND: &str = "Z,bond,asset,EUR,100,0,2035-01-13,10Y,0\n";
const SMALL: &str = "book small.csv --date 2025-01-15 --curve EUR=eur.csv --tier1 100";

/// The worked book and its flat curves, with some further `files`.
fn desk(files: &[(&str, &str)]) -> Desk {
    let usual = [
        ("book.csv", WORKED_BOOK),
        ("eur.csv", "tenor,rate\n1M,0.5\n50Y,0.5\n"),
        ("usd.csv", "tenor,rate\n1M,4\n50Y,4\n"),
    ];
    Desk::with(&[&usual, files].concat())
}

/// The same with these `rows` as `small.csv`.
fn small_desk(rows: &str) -> Desk {
    desk(&[("small.csv", &format!("{HEADER}{rows}"))])
}

/// The command for some `files` in the worked book's market.
fn book(files: &str, flags: &str) -> String {
    format!("book {files} {MARKET} --tier1 100 {flags}").trim_end().into()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// What the zero bond gains if its rate of 0.5% moves by `shift`.
fn zero_bond_change(shift: f64) -> f64 {
    100.0 * (-0.05_f64).exp() * (-10.0 * shift).exp_m1()
}

#[track_caller]
fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(words(text).contains(phrase), "{phrase:?} is not in:\n{text}");
    }
}

#[test]
fn the_sample_has_every_kind_of_contract_and_nothing_to_doubt() {
    let json = Desk::with(&[]).json("book");
    assert_eq!(json["notices"].as_array().unwrap().len(), 1, "{}", json["notices"]);
    assert_eq!(json["bad_row_count"], 0);
    let balances = json["balances"].as_array().unwrap();
    assert_eq!(balances.iter().map(|own| number(&own["rows"])).sum::<f64>(), 3534.0);
    assert!(balances.iter().all(|own| own["left_out"] == 0.0));
    assert_eq!(balances[2]["side"], "swaps");
}

#[test]
fn the_text_is_within_80_columns() {
    let long_name = "fixed-rate residential mortgages that were sold through brokers before 2020";
    let large = WORKED_BOOK
        .replace("mortgage,loan,asset,EUR,400", &format!("{long_name},loan,asset,EUR,4e13"));
    let euros = large.lines().filter(|row| !row.contains("USD")).collect::<Vec<_>>().join("\n");
    let desk = desk(&[
        ("large.csv", &large),
        ("euros.csv", &euros),
        ("hedge.csv", &format!("{HEADER}{ZERO_BOND}")),
    ]);
    let flags =
        format!("--horizon 10Y --scenario {}=100 --hedge hedge.csv --contract 4", "x".repeat(60));
    for line in [
        "book --contract 100".into(),
        book("book.csv", &flags),
        book("large.csv", &flags).replace("--tier1 100", "--tier1 4e12"),
        book("euros.csv", &flags).replace("--tier1 100", "--tier1 4e12 --rules eu"),
    ] {
        let text = desk.text(&line);
        let wide: Vec<&str> = text.lines().filter(|line| line.chars().count() > 80).collect();
        assert!(wide.is_empty(), "{line}: {wide:#?}");
    }
}

#[test]
fn the_headline_is_true_without_a_loss_or_a_side() {
    let text = small_desk("Z,bond,asset,EUR,0,0,2035-01-13,10Y,0\n").text(SMALL);
    assert_says(
        &text,
        &["not an outlier", "No supervisory scenario gives a loss", "Neither parallel"],
    );
    assert_says(
        &small_desk(ZERO_BOND).text(SMALL),
        &["EUR 19.17 (parallel-up)", "has no liabilities"],
    );
}

#[test]
fn a_loss_just_over_the_limit_is_not_rounded_to_it() {
    let tier1 = -zero_bond_change(0.0225) / 0.15004;
    let text = small_desk(ZERO_BOND).text(&SMALL.replace("100", &tier1.to_string()));
    assert_says(&text, &["is an outlier", "15.004% of Tier 1"]);
}

#[test]
fn the_report_has_the_limits_the_disclosure_and_what_is_left_out() {
    let desk = desk(&[]);
    desk.text(&book("book.csv", "--rules eu --standardised --volatility 80 --report page.html"));
    let parts = [
        "the 15% limit",
        "the 5% limit",
        "Table IRRBB1",
        "Losses are negative here",
        "Sight deposits' repricing maturity",
        "cumulative",
        "Net interest income by month",
        "retail-transactional",
        "basis risk, credit spreads, non-performing loans and commitments",
        "Second-hand",
    ];
    assert_says(&desk.read("page.html"), &parts);
}

#[test]
fn no_input_is_written_over() {
    let desk = desk(&[("hedge.csv", ""), ("products.csv", "")]);
    for file in ["book.csv", "usd.csv", "hedge.csv", "products.csv"] {
        let flags = format!("--hedge hedge.csv --assumptions products.csv --report {file}");
        desk.fails(&book("book.csv", &flags), 2, &[file, "is an input"]);
    }
}
