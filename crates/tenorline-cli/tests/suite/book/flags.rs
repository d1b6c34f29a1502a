//! The flags of the test, on a zero-coupon bond whose value has a closed form.

use super::{HEADER, SMALL, ZERO_BOND, book, desk, small_desk, zero_bond_change};
use crate::eve::{assert_near, assert_notice};

#[test]
fn the_rules_or_the_user_set_the_sizes() {
    let desk = small_desk(ZERO_BOND);
    for (flags, up, down) in [
        ("", 0.0225, -0.0225),
        // At ten years the EU's floor is -1.2%.
        (" --rules eu", 0.02, -0.017),
        (" --sizes eur=300,0,0", 0.03, -0.03),
    ] {
        let scenarios = &desk.json(&format!("{SMALL}{flags}"))["eve"]["scenarios"];
        assert_near(&scenarios[0]["by_currency"]["EUR"], zero_bond_change(up), 1e-10);
        assert_near(&scenarios[1]["by_currency"]["EUR"], zero_bond_change(down), 1e-10);
    }
}

#[test]
fn own_scenarios_are_linear_between_maturities_and_flat_outside() {
    let shapes = ["a=400", "b=5Y:50,25Y:250", "c=1Y:10,2Y:120", "d=20Y:-80,30Y:0"];
    let flags = shapes.map(|shape| format!(" --scenario {shape}")).concat();
    let eve = &small_desk(ZERO_BOND).json(&format!("{SMALL}{flags}"))["eve"];
    for (place, shift) in [0.04, 0.01, 0.012, -0.008].into_iter().enumerate() {
        assert_near(
            &eve["scenarios"][6 + place]["by_currency"]["EUR"],
            zero_bond_change(shift),
            1e-10,
        );
    }
    assert_near(&eve["worst"], zero_bond_change(0.0225), 1e-10);
}

#[test]
fn csv_has_a_row_for_each_scenario() {
    let csv = small_desk(ZERO_BOND).text(&format!("{SMALL} --format csv"));
    let rows: Vec<&str> = csv.lines().collect();
    assert_eq!((rows.len(), rows[0]), (9, "book,measure,name,change,change_over_tier1,EUR"));
    let change: f64 = rows[1].split(',').nth(3).unwrap().parse().unwrap();
    assert!((change - zero_bond_change(0.0225)).abs() < 1e-10);
}

#[test]
fn a_slip_of_unit_gets_a_warning() {
    let desk = small_desk(ZERO_BOND);
    assert_notice(&desk.json(&format!("{SMALL} --scenario up=2")), "for two percent, write 200");
    assert_notice(&desk.json(&format!("{SMALL} --sizes EUR=2,2.5,1")), "--sizes for EUR is under");
    assert_notice(&desk.json(&format!("{SMALL}e6")), "--tier1 must be in the unit of the balances");
    assert_notice(&desk.json(&format!("{SMALL} --simplified-deposits")), "has no effect");
}

#[test]
fn values_that_cannot_be_meant_are_wrong_usage() {
    let desk = desk(&[]);
    for (flags, words) in [
        ("--volatility 0.008", "basis points a year, such as 80"),
        ("--volatility 0.8", "basis points a year, such as 80"),
        ("--horizon 11Y", "from 1 to 120"),
        ("--horizon 1.5", "whole months"),
        ("--sizes EUR=200,250", "three sizes"),
        ("--sizes GBP=200,250,100", "GBP, which has no curve"),
        ("--fx USD=0.8", "twice for USD"),
        ("--fx EUR=1.1", "reported in"),
        ("--scenario up", "a name and basis points"),
        ("--scenario up=10Y:50,1Y:20", "must increase"),
        ("--scenario up=1e6", "from -5000 to 5000"),
        ("--scenario steepener=50", "another name"),
        ("--rules fed", "basel, eu"),
    ] {
        desk.fails(&book("book.csv", flags), 2, &[words]);
    }
    desk.fails("book book.csv --curve EUR=eur.csv", 2, &["--tier1"]);
    desk.fails("book book.csv --tier1 100", 2, &["--curve"]);
    desk.fails("book --curve EUR=eur.csv", 2, &["FILES"]);
}

#[test]
fn an_unknown_or_repeated_id_is_said() {
    let desk = small_desk(&format!("{ZERO_BOND}{ZERO_BOND}M,bond,asset,EUR,5,0,2020-01-01,,\n"));
    let line = format!("{SMALL} --skip-bad-rows --contract");
    desk.fails(&format!("{line} Y"), 1, &["no contract has the id Y"]);
    desk.fails(&format!("{line} M"), 1, &["contract M was left out: small.csv, line 4"]);
    let json = desk.json(&format!("{line} Z"));
    assert_notice(&json, "2 contracts have the id Z, and the first is shown");
    assert_near(&json["contract"]["shares"]["eve"][0]["share"], 0.5, 1e-12);
}

#[test]
fn a_hedge_that_cancels_the_book_leaves_no_loss() {
    let (bond, short) = (
        format!("{HEADER}{ZERO_BOND}"),
        format!("{HEADER}{}", ZERO_BOND.replace("asset", "liability")),
    );
    let desk = desk(&[("small.csv", &bond), ("short.csv", &short)]);
    let json = desk.json(&format!("{SMALL} --hedge short.csv"));
    assert_eq!([&json["eve"]["outlier"], &json["hedged"]["eve"]["outlier"]], [true, false]);
    assert_near(&json["hedged"]["eve"]["worst"], 0.0, 1e-12);
}
