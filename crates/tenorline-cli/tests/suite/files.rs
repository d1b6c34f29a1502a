//! Commands on small files written here.

use crate::Desk;

const FLAT: &str = "date,1Y,5Y,10Y,30Y\n2024-12-31,3,3,3,3\n";

#[test]
fn files_are_merged_and_shown_as_understood() {
    let desk = Desk::with(&[
        ("a.csv", "Datum;10 Jahre\n29.02.2024;2,4\n31.01.2024;2,17\n"),
        ("b.tsv", "date\t3 Mo\n2024-01-31\t3.65\n"),
    ]);
    assert_eq!(
        desk.text("inspect a.csv b.tsv --format csv"),
        "date,3M,10Y\n2024-01-31,3.65,2.17\n2024-02-29,,2.4\n"
    );
}

#[test]
fn an_ambiguity_names_its_place_and_the_flag_that_settles_it() {
    let desk = Desk::with(&[("a.csv", "date,10Y\n03/04/2024,2.1\n05/11/2024,2.2\n")]);
    desk.fails("inspect a.csv", 1, &["a.csv", "line 2", "column 1", "--date-order"]);
    assert!(
        desk.text("inspect a.csv --date-order day-first --format csv").contains("2024-04-03,2.1")
    );
}

#[test]
fn eve_of_one_payment_agrees_with_a_hand_calculation() {
    let desk = Desk::with(&[("curve.csv", FLAT), ("flows.csv", "time,amount\n10,1000\n")]);
    let result = desk.json("eve flows.csv --curve curve.csv --currency USD --tier1 500");
    let expected = 1000.0 * ((-0.5_f64).exp() - (-0.3_f64).exp());
    assert!(
        (result["worst"].as_f64().unwrap() - expected).abs() < 1e-9 && result["outlier"] == true,
        "{result}"
    );
    desk.fails("eve flows.csv --curve curve.csv --currency USD", 2, &["--tier1"]);
}

#[test]
fn names_stay_text_in_csv_and_in_reports() {
    let rows =
        ["loans,1-3Y,900", "tier1,,100"].map(|row| format!("=1+<b>2</b>,2024-12-31,{row}\n"));
    let desk = Desk::with(&[
        ("curve.csv", FLAT),
        ("bank.csv", &format!("bank,date,position,bucket,amount\n{}", rows.concat())),
    ]);
    assert!(
        desk.text("banks bank.csv --treasury curve.csv --format csv --report page.html")
            .contains("'=1+<b>")
    );
    assert!(
        desk.read("page.html").contains("&lt;b&gt;") && !desk.read("page.html").contains("<b>")
    );
}

#[test]
fn a_failed_run_leaves_earlier_output_alone() {
    let desk = Desk::with(&[("short.csv", FLAT), ("page.html", "earlier"), ("out.txt", "earlier")]);
    desk.fails("maturity short.csv --report page.html --output out.txt", 1, &["2Y"]);
    assert_eq!([desk.read("page.html"), desk.read("out.txt")], ["earlier"; 2]);
}
