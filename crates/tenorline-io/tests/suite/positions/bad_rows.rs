//! Rows that are no contracts.

use tenorline_io::Reader;

use super::{loans, read, try_read};

const HEADER: &str = "id,product,type,side,currency,balance,rate,frequency,maturity,prepayment";
const SOUND: &str = "1,car,loan,asset,EUR,100,3,1M,2030-01-15,";

#[test]
fn a_bad_row_names_its_cause_and_keeps_a_legible_balance() {
    let cases = [
        ("2,car,lone,asset,EUR,7,3,1M,2030-01-15,", "type: \"lone\" is no type", 7.0),
        ("2,car,,asset,EUR,7,3,1M,2030-01-15,", "the type is missing", 7.0),
        ("2,car,loan,left,EUR,7,3,1M,2030-01-15,", "is no side", 7.0),
        ("2,car,loan,asset,euro,7,3,1M,2030-01-15,", "is no currency", 7.0),
        ("2,car,loan,asset,,7,3,1M,2030-01-15,", "the currency is missing", 7.0),
        ("2,car,loan,asset,EUR,-7,3,1M,2030-01-15,", "must be positive", -7.0),
        ("2,car,loan,asset,EUR,seven,3,1M,2030-01-15,", "is not a number", 0.0),
        ("2,car,loan,asset,EUR,$7,3,1M,2030-01-15,", "not in the contract's currency", 0.0),
        ("2,car,loan,asset,EUR,,3,1M,2030-01-15,", "the balance is missing", 0.0),
        ("2,car,loan,asset,EUR,7,300,1M,2030-01-15,", "a rate of 300%", 7.0),
        ("2,car,loan,asset,EUR,7,3,12,2030-01-15,", "months or payments", 7.0),
        ("2,car,loan,asset,EUR,7,3,2M,2030-01-15,", "is no frequency", 7.0),
        ("2,car,loan,asset,EUR,7,3,1M,2030-02-30,", "not a day of the calendar", 7.0),
        ("2,car,loan,asset,EUR,7,3,1M,2030,", "is no day", 7.0),
        ("2,car,loan,asset,EUR,7,3,1M,5Y,", "is no day", 7.0),
        ("2,car,loan,asset,EUR,7,3,1M,2024-01-15,", "after the day of valuation", 7.0),
        ("2,car,loan,asset,EUR,7,3,1M,2030-01-15,105", "is no share", 7.0),
        ("2,car,loan,asset,EUR,7,000,3,1M,2030-01-15,", "has 11 cells, and the header 10", 0.0),
        ("2,Total Checking,sight depsit,L,EUR,7,0,,,", "is no type", 7.0),
        ("2,car,loan,asset,EUR,7", "the maturity is missing", 7.0),
        ("2,car", "the type is missing", 0.0),
        ("2", "the type is missing", 0.0),
    ];
    for (row, cause, balance) in cases {
        let book = read(format!("{HEADER}\n{SOUND}\n{row}\n{SOUND}\n"));
        let [bad] = &book.summary.bad[..] else { panic!("{row}: {book:?}") };
        assert!(bad.line == 3 && bad.id == "2" && bad.cause.contains(cause), "{row}: {bad:?}");
        let sum: f64 = book.summary.balances.iter().map(|balance| balance.bad.sum).sum();
        assert_eq!((book.contracts.len(), sum), (2, balance), "{row}");
    }
}

#[test]
fn a_first_row_that_is_cut_short_is_bad_too() {
    for row in ["L1", "L1,,,,,,,,,", ",,,,,7,,,,"] {
        assert_eq!(read(format!("{HEADER}\n{row}\n{SOUND}\n")).summary.bad_count, 1, "{row}");
    }
}

#[test]
fn notes_and_totals_are_left_out_with_a_notice() {
    let asides = [
        "Total,,,,,100,,,,",
        ",Total assets,,,EUR,100,,,,",
        "Subtotal,,cash,asset,EUR,100,,,,",
        "Loans,,,,,,,,,",
        "Source: core banking, run 7, unaudited",
        "# exported on 15 January 2025",
    ];
    for row in asides {
        let book = read(format!("{HEADER}\n{SOUND}\n{row}\n{SOUND}\n"));
        assert_eq!((book.summary.rows, book.summary.bad_count), (2, 0), "{row}");
        book.assert_notice("left out 1 row of notes or totals");
    }
}

#[test]
fn a_product_may_have_total_in_its_name() {
    let book = read("id,product,type,balance,rate\n1,Total Checking,sight deposit,5,0.5\n");
    assert_eq!(book.contracts[0].product, "Total Checking");
}

#[test]
fn all_bad_rows_are_counted_and_the_first_thousand_listed() {
    let summary = read(loans(1500).replace("2030", "2020")).summary;
    assert_eq!((summary.bad_count, summary.bad.len(), summary.bad[999].line), (1500, 1000, 1001));
    assert_eq!((summary.balances[0].bad.count, summary.balances[0].bad.sum), (1500, 150.0));
}

#[test]
fn beyond_the_first_thousand_a_few_rows_of_each_new_fault_are_listed() {
    let others: String =
        ('a'..='e').map(|it| format!("{it},lo{it}n,1,3,1M,2030-01-15\n")).collect();
    let summary = read(loans(1500).replace("2030", "2020") + &others).summary;
    let further: Vec<&str> = summary.bad[1000..].iter().map(|row| &*row.id).collect();
    assert_eq!((summary.bad_count, further), (1504, vec!["b", "c", "d"]));
}

#[test]
fn a_contract_above_the_header_is_an_error() {
    let error = try_read(Reader::new(), format!("{SOUND}\n{HEADER}\n{SOUND}\n")).unwrap_err();
    assert!(error.line == Some(1) && error.cause.contains("not under a header"), "{error}");
}

#[test]
fn a_column_that_is_first_filled_late_is_read() {
    let text = loans(500).replace("maturity\n", "maturity,cpr\n").replace("15\n", "15,\n");
    let book = read(text + "last,loan,1,3,1M,2030-01-15,6\n");
    assert_eq!(book.contracts[500].assumptions.prepayment, Some(0.06));
}
