//! Inputs that can be read, but are probably not what was meant.

use super::{HEADER, SMALL, ZERO_BOND, assert_says, book, desk, small_desk, zero_bond_change};
use crate::Desk;
use crate::eve::{assert_near, assert_notice};

#[track_caller]
fn assert_silent(desk: &Desk, line: &str, words: &str) {
    let notices = desk.json(line)["notices"].to_string();
    assert!(!notices.contains(words), "{line}: {notices}");
}

/// A position file with a zero bond for each of the `ids`.
fn bonds(ids: &[&str]) -> String {
    HEADER.to_owned() + &ids.iter().map(|id| ZERO_BOND.replace('Z', id)).collect::<String>()
}

#[test]
fn an_id_of_any_earlier_file_gets_a_warning() {
    let desk = desk(&[
        ("a.csv", &bonds(&["A", "B", "C"])),
        ("b.csv", &bonds(&["D", "E"])),
        ("c.csv", &bonds(&["F", "E", "A"])),
    ]);
    let words = "c.csv: an id of an earlier file is repeated in 2 rows (first id E, on line 3)";
    assert_notice(&desk.json(&book("a.csv b.csv c.csv", "")), words);
    assert_notice(&desk.json(&book("a.csv b.csv", "--hedge c.csv")), words);
    assert_silent(&desk, &book("a.csv b.csv", ""), "repeated");
}

#[test]
fn rows_without_ids_share_none() {
    let desk = desk(&[("a.csv", &bonds(&["", ""])), ("b.csv", &bonds(&["", ""]))]);
    assert_silent(&desk, &book("a.csv b.csv", ""), "repeated");
}

#[test]
fn a_curve_in_basis_points_gets_a_warning_unless_rates_are_high_there() {
    let lira = bonds(&["Z"]).replace("EUR", "TRY");
    let curve = "tenor,rate\n1M,50\n50Y,50\n";
    let desk = desk(&[("small.csv", &bonds(&["Z"])), ("lira.csv", &lira), ("bp.csv", curve)]);
    let line = SMALL.replace("eur.csv", "bp.csv");
    assert_notice(
        &desk.json(&line),
        "reaches 50.0%; if its rates are basis points, give --unit bp.csv=bp",
    );
    let mended = desk.json(&format!("{line} --unit bp.csv=bp"));
    assert_near(&mended["eve"]["worst"], zero_bond_change(0.0225), 1e-10);
    assert_silent(&desk, &line.replace("small", "lira").replace("EUR", "TRY"), "basis points");
}

#[test]
fn a_curve_headed_with_another_currency_gets_a_warning() {
    let curve = |header: &str| format!("tenor,{header}\n1M,4\n50Y,4\n");
    let desk = desk(&[
        ("small.csv", &bonds(&["Z"])),
        ("other.csv", &curve("USD rate")),
        ("same.csv", &curve("EUR rate")),
    ]);
    let json = desk.json(&SMALL.replace("eur.csv", "other.csv"));
    assert_notice(&json, "other.csv is given as the EUR curve, but its header names USD");
    assert_silent(&desk, &SMALL.replace("eur.csv", "same.csv"), "its header names");
}

#[test]
fn an_absurd_exchange_rate_gets_a_warning() {
    let desk = desk(&[]);
    let line = book("book.csv", "");
    for rate in ["85", "0.0085"] {
        assert_notice(&desk.json(&line.replace("0.9", rate)), "far from any usual rate");
    }
    assert_silent(&desk, &line, "--fx");
    assert_says(
        &desk.text(&line.replace("0.9", "0.8")),
        &["USD 1 is EUR 0.8, so EUR 1 is USD 1.25."],
    );

    let desk = small_desk(&format!("{ZERO_BOND}W,bond,asset,KRW,150000,0,2035-01-13,10Y,0\n"));
    let line = format!("{SMALL} --curve KRW=usd.csv --fx KRW=");
    assert_notice(&desk.json(&format!("{line}1500")), "the KRW book worth EUR 225,000,000");
    assert_silent(&desk, &format!("{line}0.00067"), "--fx");
}

#[test]
fn files_in_different_units_are_refused() {
    let headed = |header: &str, id: &str| bonds(&[id]).replace("balance", header);
    let desk = desk(&[
        ("ones.csv", &headed("balance", "A")),
        ("k.csv", &headed("balance (thousands)", "B")),
        ("mn.csv", &headed("balance (mn)", "C")),
        ("mio.csv", &headed("Saldo in Mio", "D")),
    ]);
    let words = ["\"balance (mn)\"", "different units"];
    desk.fails(&book("ones.csv", "--hedge mn.csv"), 1, &words);
    desk.fails(&book("mn.csv ones.csv", ""), 1, &words);
    desk.fails(&book("k.csv mn.csv", ""), 1, &words);
    assert_eq!(desk.json(&book("mn.csv mio.csv", ""))["balances"][0]["read"], 200.0);
}

#[test]
fn a_file_of_swaps_is_told_a_row_that_works() {
    let swaps = "id,index,side,notional,rate,tenor\nA,EURIBOR6M,pay,1000,2.6,5Y\n";
    let desk = desk(&[("small.csv", &bonds(&["Z"])), ("swaps.csv", swaps)]);
    let line = format!("{SMALL} --hedge swaps.csv");
    desk.fails(&line, 1, &["a hedge is a position file"]);

    let message = String::from_utf8(desk.run(&line).stderr).unwrap();
    let rows: Vec<&str> = message.lines().filter_map(|line| line.strip_prefix("  ")).collect();
    std::fs::write(desk.0.path().join("swaps.csv"), rows.join("\n")).unwrap();
    assert_eq!(desk.json(&line)["hedge_balances"][0]["measured"], 1e6);
}

#[test]
fn a_number_with_separators_is_told_how_to_be_written() {
    let words = ["a point for decimals", "0.85, 35000000"];
    for amount in ["35,000,000", "35.000.000", "35m"] {
        desk(&[]).fails(&SMALL.replace("100", amount), 2, &words);
    }
    desk(&[]).fails(&book("book.csv", "").replace("0.9", "0,85"), 2, &words);
}

#[test]
fn a_product_is_unused_only_if_no_file_of_the_book_has_it() {
    let rows = |row: &str| format!("type,side,currency,balance,rate,maturity\n{row}\n");
    let desk = desk(&[
        ("a.csv", &rows("loan,asset,EUR,100,0,2030-01-15")),
        ("b.csv", &rows("bond,asset,EUR,100,0,2030-01-15")),
        ("c.csv", &rows("bond,liability,EUR,50,0,2030-01-15")),
        ("products.csv", "product,prepayment\nloan,5\nbond,2\n"),
    ]);
    let (flags, words) = ("--assumptions products.csv", "no contract's product");
    assert_notice(&desk.json(&book("a.csv", flags)), words);
    assert_silent(&desk, &book("a.csv b.csv", flags), words);
    assert_silent(&desk, &book("a.csv b.csv", &format!("{flags} --hedge c.csv")), words);
}
