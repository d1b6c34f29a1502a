//! How `book` takes its curves, its currencies and its date.

use super::{HEADER, SMALL, ZERO_BOND, desk, number, small_desk, zero_bond_change};
use crate::Desk;
use crate::eve::{assert_near, assert_notice};

const QUOTES: &str = "index,instrument,tenor,rate\nESTR,ois,1Y,2\nESTR,ois,10Y,2\n\
    EURIBOR6M,deposit,6M,3\nEURIBOR6M,swap,5Y,3\nSOFR,ois,1Y,4\nSOFR,ois,10Y,4\n";
const FLOATER: &str = "id,type,side,currency,balance,index,fixing,maturity\n\
    F,loan,asset,EUR,100,EURIBOR6M,3,2029-01-15\n";

/// Curves in two currencies, saved as `set.json`.
fn saved_desk(files: &[(&str, &str)]) -> Desk {
    let desk = desk(&[&[("quotes.csv", QUOTES), ("floater.csv", FLOATER)], files].concat());
    desk.text("curve quotes.csv --date 2025-01-15 --save set.json");
    desk
}

#[test]
fn a_saved_set_gives_its_date_its_currency_and_its_projections() {
    let desk = saved_desk(&[]);
    let json = desk.json("book floater.csv --curve set.json --tier1 10");
    assert_eq!([&json["date"], &json["currency"]], ["2025-01-15", "EUR"]);
    assert_notice(&json, "USD are not used without --fx USD=RATE");
    assert!(!json["notices"].to_string().contains("no curve of its own"));
    // A year of Euribor at 3% by Act/360, and not of the 2% that discounts.
    assert_near(&json["nii"]["base"]["EUR"], 3.0 * 365.0 / 360.0, 0.05);

    let plain = desk.json("book floater.csv --curve EUR=eur.csv --date 2025-01-15 --tier1 10");
    assert_notice(&plain, "no curve of its own");
    assert_notice(&plain, "--save FILE");
}

#[test]
fn a_saved_curve_discounts_as_the_curve_command_says() {
    let desk =
        saved_desk(&[("small.csv", &format!("{HEADER}{}", ZERO_BOND.replace("EUR", "USD")))]);
    let curves = desk.json("curve set.json --at 2035-01-13");
    let discount = number(&curves["curves"][2]["rates"][0]["discount"]);
    for flags in ["USD=set.json", "set.json --currency USD", "set.json --fx USD=0.9"] {
        let json = desk.json(&format!("book small.csv --tier1 100 --curve {flags}"));
        assert_near(&json["eve"]["base"]["USD"], 100.0 * discount, 1e-10);
    }
    let line = "book small.csv --tier1 100 --curve";
    desk.fails(&format!("{line} GBP=set.json"), 1, &["in EUR, USD, not GBP"]);
    desk.fails(&format!("{line} set.json --date 2025-01-16"), 1, &["are of 2025-01-15"]);
    desk.fails(
        &format!("{line} set.json --curve EUR=eur.csv"),
        2,
        &["two files give curves in EUR"],
    );
}

#[test]
fn a_curve_that_ends_early_gets_a_warning() {
    let long = FLOATER.replace("2029", "2033");
    let desk = saved_desk(&[
        ("long.csv", &long),
        ("small.csv", &format!("{HEADER}{ZERO_BOND}")),
        ("short.csv", "tenor,rate\n1M,0.5\n2Y,0.5\n"),
    ]);
    let json = desk.json(&SMALL.replace("eur.csv", "short.csv"));
    assert_notice(&json, "the EUR curve: rates are extrapolated to 10Y from data that end at 2Y");
    assert_near(&json["eve"]["worst"], zero_bond_change(0.0225), 1e-10);
    assert_notice(
        &desk.json("book long.csv --curve set.json --tier1 10"),
        "the EURIBOR6M curve: rates are extrapolated",
    );
}

#[test]
fn the_date_is_the_first_curves_last_unless_stated() {
    let history = "date,1M,30Y\n2025-01-14,9,9\n2025-01-15,0.5,0.5\n";
    let desk = desk(&[("small.csv", &format!("{HEADER}{ZERO_BOND}")), ("history.csv", history)]);
    let line = "book small.csv --tier1 100 --curve EUR=history.csv";
    assert_near(&desk.json(line)["eve"]["worst"], zero_bond_change(0.0225), 1e-10);
    assert_notice(&desk.json(&format!("{line} --date 2025-01-17")), "those of 2025-01-15 serve");
    desk.fails(
        &format!("{line} --date 2024-06-28"),
        1,
        &["no EUR curve", "nearest is of 2025-01-14"],
    );
    desk.fails("book small.csv --tier1 100 --curve EUR=eur.csv", 1, &["no date", "--date"]);
}

#[test]
fn rates_are_continuous_unless_stated() {
    let json = small_desk(ZERO_BOND).json(&format!("{SMALL} --compounding annual"));
    assert_near(&json["eve"]["base"]["EUR"], 100.0 / 1.005_f64.powi(10), 1e-10);
}

#[test]
fn a_currency_is_never_guessed() {
    let nameless = "type,side,balance,rate,maturity\nbond,asset,100,0,2035-01-13\n";
    let desk = desk(&[("small.csv", nameless)]);
    let line = "book small.csv --date 2025-01-15 --tier1 100 --curve";
    let json = desk.json(&format!("{line} eur.csv --currency eur"));
    assert_near(&json["eve"]["worst"], zero_bond_change(0.0225), 1e-10);
    desk.fails(&format!("{line} eur.csv"), 2, &["--curve EUR=eur.csv"]);
    desk.fails(&format!("{line} EUR=eur.csv --curve USD=usd.csv"), 2, &["--fx USD=RATE"]);
    desk.fails(&format!("{line} EUR=eur.csv --curve USD=usd.csv --fx USD=0.9"), 1, &["--currency"]);
    desk.fails(&format!("{line} EUR=eur.csv --currency USD"), 2, &["USD has no curve"]);
    desk.fails(&format!("{line} PLN=eur.csv"), 2, &["--sizes PLN=", "--rules eu"]);
}
