//! Rows that cannot be read or measured.

use serde_json::json;

use super::{HEADER, SMALL, ZERO_BOND, assert_says, desk, small_desk, zero_bond_change};
use crate::eve::{assert_near, assert_notice};

/// The library refuses the first of these, and the reader the others.
const BAD: &str = "P,bond,asset,GBP,30,0,2030-01-15,,\n\
    M,bond,asset,EUR,20,0,2020-01-15,,\n\
    X,bond,liability,EUR,much,0,2030-01-15,,\n";

#[test]
fn the_readers_and_the_librarys_are_listed_together_by_line() {
    let output = small_desk(&format!("{ZERO_BOND}{BAD}")).run(SMALL);
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    let parts = [
        "3 rows cannot be measured",
        "--skip-bad-rows",
        "small.csv, line 3 (id P): the currency is GBP",
        "small.csv, line 4 (id M): the maturity is 2020-01-15",
        "small.csv, line 5 (id X): balance",
        "--curve GBP=FILE and --fx GBP=RATE",
        "--date",
    ];
    assert!(parts.map(|part| message.find(part).expect(part)).is_sorted(), "{message}");
}

#[test]
fn skipped_rows_are_listed_with_their_balances() {
    let desk = small_desk(&format!("{ZERO_BOND}{BAD}"));
    let line = format!("{SMALL} --skip-bad-rows");
    let json = desk.json(&line);
    assert_near(&json["eve"]["worst"], zero_bond_change(0.0225), 1e-10);
    assert_notice(&json, "leave out 3 rows");
    assert_eq!([0, 1, 2].map(|row| &json["bad_rows"][row]["line"]), [3, 4, 5]);
    let balances = json!([
        {"currency": "EUR", "side": "assets", "rows": 2, "read": 120.0, "left_out": 20.0, "measured": 100.0},
        {"currency": "GBP", "side": "assets", "rows": 1, "read": 30.0, "left_out": 30.0, "measured": 0.0},
    ]);
    assert_eq!(json["balances"], balances);
    let text = desk.text(&format!("{line} --report page.html"));
    assert_says(
        &text,
        &[
            "This leaves out 3 bad rows, with 16.7% of the balances, GBP 30.00 and \
             1 illegible balance.",
            "EUR assets 2 120.00 20.00 100.00",
            "lack 1 bad row",
        ],
    );
    assert_says(&desk.read("page.html"), &["Left out: 3 rows", "the currency is GBP"]);
}

#[test]
fn many_rows_of_one_cause_do_not_hide_another() {
    let matured = (0..3000).map(|id| format!("{id},bond,asset,EUR,1,0,20{:02}-01-15,,\n", id % 20));
    let dollars = (0..1500).map(|id| format!("D{id},bond,asset,USD,2,0,2030-01-15,,\n"));
    let desk = small_desk(
        &[ZERO_BOND.into()].into_iter().chain(matured).chain(dollars).collect::<String>(),
    );
    let message = String::from_utf8(desk.run(SMALL).stderr).unwrap();
    assert_says(
        &message,
        &["4,500 rows", "at least 997 more like it", "line 3003 (id D0)", "2,500 more, not listed"],
    );
    assert!(message.lines().count() < 25, "{message}");
    let json = desk.json(&format!("{SMALL} --skip-bad-rows"));
    assert_eq!([0, 1].map(|row| &json["balances"][row]["left_out"]), [3000.0, 3000.0]);
    assert_eq!(json["bad_row_count"], 4500);
}

#[test]
fn the_share_left_out_is_not_rounded_to_none_or_all() {
    for (balance, words) in
        [("0.01", "under 0.1% of the balances"), ("1e6", "over 99.9% of the balances")]
    {
        let desk = small_desk(&format!("{ZERO_BOND}M,bond,asset,EUR,{balance},0,2020-01-15,,\n"));
        assert_says(&desk.text(&format!("{SMALL} --skip-bad-rows")), &[words]);
    }
}

#[test]
fn a_count_that_is_whole_is_given_as_it_is() {
    let matured: String =
        (0..30).map(|id| format!("{id},bond,asset,EUR,1,0,2020-01-15,,\n")).collect();
    small_desk(&matured).fails(SMALL, 1, &["and 27 more like it"]);
}

#[test]
fn a_term_without_a_column_gets_the_flag_that_names_one() {
    let floater = "id,type,balance,index,maturity,set at\nF,loan,100,6M,2029-03-15,3\n";
    let desk = desk(&[("small.csv", floater)]);
    desk.fails(SMALL, 1, &["the fixing is missing", "--role small.csv=COLUMN=fixing"]);
    let output = desk.command(SMALL).args(["--role", "small.csv=set at=fixing"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn those_of_the_hedge_come_in_the_same_list() {
    let rows = format!("{HEADER}{ZERO_BOND}{BAD}");
    let desk = desk(&[("small.csv", &rows), ("hedge.csv", &rows)]);
    desk.fails(
        &format!("{SMALL} --hedge hedge.csv"),
        1,
        &["6 rows", "small.csv, line 3", "hedge.csv, line 5"],
    );
}

#[test]
fn a_book_without_a_sound_row_has_no_result() {
    for rows in [BAD, "M,bond,asset,EUR,20,0,2020-01-15,,\n"] {
        small_desk(rows).fails(SMALL, 1, &["cannot be measured", "(id M)"]);
        small_desk(rows).fails(&format!("{SMALL} --skip-bad-rows"), 1, &["no row of small.csv"]);
    }
    small_desk("").fails(SMALL, 1, &["small.csv"]);
}
