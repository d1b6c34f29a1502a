//! Histories whose maturities come and go. Each result is checked against that of a history
//! without gaps, cut by hand with --from, --to and --maturities.

use std::ops::Range;

use serde_json::{Value, json};
use tenorline::curves::Month;

use crate::Desk;
use crate::eve::assert_notice;

const COLUMNS: [&str; 7] = ["3M", "1Y", "2Y", "3Y", "5Y", "10Y", "30Y"];
const MATURITY: &str = "maturity --ladder 3 --risk-window 2";
const BACKTEST: &str = "backtest --window 24 --model random-walk --objective min-variance";
const ALLOCATE: &str = "allocate --model random-walk --objective min-variance";

/// A maturity, or else `all` for whole rows, and the months from 2000-01 that lack it.
type Gap = (&'static str, Range<i32>);

/// Ten years of monthly yields.
fn yields(gaps: &[Gap]) -> String {
    let lacks = |name, t| gaps.iter().any(|(own, months)| *own == name && months.contains(&t));
    let mut text = format!("month,{}\n", COLUMNS.join(","));
    for t in (0..120).filter(|&t| !lacks("all", t)) {
        text += &Month::new(2000, 1).unwrap().plus(t).to_string();
        for (column, name) in (0..).zip(COLUMNS) {
            let wobble = 0.03 * f64::from(t * t * (column + 1)).sin();
            let rate = 3.0 + (f64::from(t) / 9.0).sin() + 0.2 * f64::from(column) + wobble;
            text += &if lacks(name, t) { ",".into() } else { format!(",{rate:.4}") };
        }
        text += "\n";
    }
    text
}

fn desk(gaps: &[Gap]) -> Desk {
    Desk::with(&[("gaps.csv", &yields(gaps)), ("whole.csv", &yields(&[]))])
}

/// The result with `gaps`, which must be that of `by_hand` without them.
#[track_caller]
fn same(command: &str, gaps: &[Gap], by_hand: &str) -> Value {
    let desk = desk(gaps);
    let found = desk.json(&format!("{command} gaps.csv"));
    let expected = desk.json(&format!("{command} whole.csv {by_hand}"));
    for (key, value) in expected.as_object().unwrap() {
        if !["input", "assumptions", "notices"].contains(&key.as_str()) {
            assert_eq!(&found[key], value, "{key}");
        }
    }
    found
}

#[test]
fn maturity_uses_the_longest_span_that_has_its_ladder() {
    for (gap, from, to) in [
        (("3Y", 0..6), "2000-07", "2009-12"),
        (("1Y", 108..120), "2000-01", "2008-12"),
        (("2Y", 20..24), "2002-01", "2009-12"),
        (("all", 96..97), "2000-01", "2007-12"),
    ] {
        let result = same(MATURITY, &[gap], &format!("--from {from} --to {to}"));
        assert_eq!(result["assumptions"]["span"], json!({ "from": from, "to": to }));
        assert_notice(&result, &format!("only {from} to {to} is used"));
    }
    let unneeded = same(MATURITY, &[("30Y", 50..60), ("3M", 0..9)], "--from 2000-01");
    assert!(unneeded["assumptions"]["span"].is_null());
}

#[test]
fn maturity_tells_of_holes_that_it_fills_and_spans_that_are_too_short() {
    let filled = desk(&[("2Y", 20..24)]).json(&format!("{MATURITY} gaps.csv --interpolate"));
    assert_notice(&filled, "the rates for 2Y are interpolated");
    let words = ["only 2009-01 to 2009-12", "too short"];
    desk(&[("3Y", 0..108)]).fails(&format!("{MATURITY} gaps.csv"), 1, &words);
}

#[test]
fn a_backtest_leaves_out_a_bond_where_that_keeps_more_returns() {
    let result = same(BACKTEST, &[("2Y", 0..100)], "--maturities 1Y,3Y,5Y,10Y,30Y");
    assert_notice(&result, "the bonds of 2Y are left out");
    assert_notice(&result, "no 2Y yield from 2000-01 to 2008-04");
    let shorter = format!("{BACKTEST} --duration 7");
    same(&shorter, &[("30Y", 72..80)], "--maturities 1Y,2Y,3Y,5Y,10Y");
    same(BACKTEST, &[("2Y", 118..120)], "--to 2009-10");
}

#[test]
fn a_backtest_keeps_the_bonds_that_its_duration_or_its_user_needs() {
    let result = same(BACKTEST, &[("30Y", 72..80)], "--to 2005-12");
    assert_eq!(result["assumptions"]["span"], json!({ "from": "2000-01", "to": "2005-12" }));
    same(&format!("{BACKTEST} --maturities 1Y,2Y,5Y,10Y,30Y"), &[("2Y", 72..120)], "--to 2005-12");
    let words = ["no 30Y yield from 2001-01 to 2009-12", "25 successive months", "--maturities"];
    desk(&[("30Y", 12..120)]).fails(&format!("{BACKTEST} gaps.csv"), 1, &words);
}

#[test]
fn a_backtest_avoids_a_missing_month_or_risk_free_rate() {
    same(BACKTEST, &[("all", 11..12)], "--from 2001-01");
    // The last month needs no risk-free rate.
    same(BACKTEST, &[("3M", 107..120)], "--to 2008-12");
}

#[test]
fn a_bond_that_starts_late_has_half_a_window_before_it_is_traded() {
    let result = desk(&[("30Y", 0..48)]).json(&format!("{BACKTEST} gaps.csv"));
    // Its twelfth change is that of 2005-01, where the first window ends.
    assert_eq!(result["assumptions"]["span"], json!({ "from": "2003-02", "to": "2009-12" }));
}

#[test]
fn a_portfolio_is_for_the_latest_month_that_allows_one() {
    same(ALLOCATE, &[("2Y", 110..120)], "--maturities 1Y,3Y,5Y,10Y,30Y");
    same(ALLOCATE, &[("2Y", 0..119)], "--maturities 1Y,3Y,5Y,10Y,30Y");
    same(ALLOCATE, &[("all", 59..60)], "--from 2005-01");
    let earlier = same(ALLOCATE, &[("30Y", 108..120)], "--to 2008-12");
    assert_notice(&earlier, "the portfolio is that of 2008-12");
}

#[test]
fn dynamics_does_without_a_maturity_that_has_no_rates_to_fit() {
    let (dynamics, others) = ("dynamics --model diebold-li", "--maturities 3M,1Y,3Y,5Y,10Y,30Y");
    for flags in ["--to 2004-12", "--window 36", "--window 36 --expanding"] {
        let result = same(&format!("{dynamics} {flags}"), &[("2Y", 0..60)], others);
        assert_notice(&result, "left out 2Y");
    }
}

#[test]
fn dynamics_takes_a_missing_month_as_unknown_yields() {
    let result = desk(&[("all", 59..60)]).json("dynamics --factors independent gaps.csv");
    assert_notice(&result, "the rates skip 1 month, first 2004-12");
    assert_eq!(result["states"].as_array().unwrap().len(), 120);
}
