//! Files as desks write them, with their slips.

use super::{DOLLARS, assert_near, assert_noticed};
use crate::Desk;

const COMMAND: &str = "curve usd.csv --date 2025-09-16 --swaps s.csv";

fn desk(swaps: &str) -> Desk {
    Desk::with(&[("usd.csv", DOLLARS), ("s.csv", swaps)])
}

fn value(swaps: &str) -> f64 {
    desk(swaps).json(COMMAND)["totals"][0]["npv"].as_f64().unwrap()
}

#[test]
fn a_column_of_dates_is_never_passed_over_for_a_start_at_spot() {
    let file = |header: &str| {
        format!(
            "index,side,notional,rate,{header},maturity\nSOFR,pay,1e6,3,2026-03-16,2030-03-16\n"
        )
    };
    let expected = value(&file("start"));
    assert_eq!(value(&file("Eff Date")), expected);

    let desk = desk(&file("value_date"));
    desk.fails(COMMAND, 1, &["value_date=start"]);
    let swap = &desk.json(&format!("{COMMAND} --role value_date=start"))["swaps"][0];
    assert_near(&swap["npv"], expected, 0.0);
    assert_eq!((&swap["start"], &swap["maturity"]), (&"2026-03-16".into(), &"2030-03-18".into()));
    assert_eq!(
        desk.json(&format!("{COMMAND} --role value_date=ignore"))["swaps"][0]["start"],
        "2025-09-18"
    );
}

#[test]
fn a_header_scales_its_notionals() {
    let file = |header: &str, notional: &str| {
        format!("index,side,{header},rate,tenor\nSOFR,pay,{notional},3,4Y\n")
    };
    let expected = value(&file("notional", "2000000"));
    for (header, notional) in
        [("notional (mn)", "2"), ("Notional (USD m)", "2"), ("notional (000s)", "2000")]
    {
        assert_eq!(value(&file(header, notional)), expected, "{header}");
    }
}

#[test]
fn a_convention_under_another_header_is_taken_or_refused() {
    let file = |header: &str| {
        format!("index,side,notional,rate,tenor,{header}\nSOFR,pay,1e6,3,4Y,quarterly\n")
    };
    assert_eq!(value(&file("Fixed Freq")), value(&file("fixed_frequency")));
    desk(&file("frequency")).fails(COMMAND, 1, &["fixed_frequency", "frequency=ignore"]);
}

#[test]
fn a_far_rate_and_a_repeated_id_are_pointed_out() {
    let json = desk("id,index,side,notional,rate,tenor\nA,SOFR,pay,1,3.2,5Y\nA,SOFR,pay,1,32,5Y\n")
        .json(COMMAND);
    assert_noticed(&json, "on line 3 has a fixed rate of 32.00%, and a par rate of 3.20%");
    assert_noticed(&json, "is on lines 2 and 3");
}

#[test]
fn a_mistyped_quote_or_fixing_is_pointed_out() {
    let fixings = "date,rate\n2025-09-11,4.41\n2025-09-12,44.2\n";
    let desk =
        Desk::with(&[("usd.csv", &DOLLARS.replace("3.2", "12.3")), ("estr_2025.csv", fixings)]);
    let json = desk.json("curve usd.csv --date 2025-09-16 --fixings SOFR=estr_2025.csv");
    assert_noticed(&json, "up to the 5Y OIS");
    assert_noticed(&json, "from 4.410% on 2025-09-11 to 44.200% on 2025-09-12");
    assert_noticed(&json, "the file's name says ESTR");
}

#[test]
fn one_quotes_conventions_do_not_become_the_indexs() {
    let quotes =
        "index,tenor,rate,fixed_frequency\nSOFR,2Y,3.6,\nSOFR,5Y,3.2,\nSOFR,10Y,3.5,quarterly\n";
    let json = Desk::with(&[("q.csv", quotes)]).json("curve q.csv --date 2025-09-16 --at 5Y");
    assert_near(&json["curves"][0]["rates"][0]["par"], 0.032, 1e-12);
    assert_noticed(&json, "the SOFR 10Y OIS has other conventions");
}

#[test]
fn quotes_without_an_index_are_told_to_add_one() {
    let desk = Desk::with(&[("q.csv", "instrument,tenor,rate\ndeposit,3M,4\nswap,1Y,3.58\n")]);
    desk.fails("curve q.csv --date 2025-09-16", 1, &["add one headed index"]);
}
