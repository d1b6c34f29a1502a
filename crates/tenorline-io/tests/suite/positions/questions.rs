//! What a position file can leave open, and the settings that settle it.

use tenorline_io::curves::date;
use tenorline_io::instruments::Tenor;
use tenorline_io::instruments::contract::Contract;
use tenorline_io::{
    DateOrder, DecimalMark, MaturityUnit, PositionRequest, Reader, Role, Setting, Unit,
};

use super::{TODAY, read, read_with, try_read};
use crate::file;

/// The first contract with the `answer`, where a reader without it asks for the `setting`.
#[track_caller]
fn settled(content: &str, setting: Setting, answer: Reader) -> Contract {
    assert_eq!(try_read(Reader::new(), content).unwrap_err().setting, Some(setting));
    try_read(answer, content).unwrap().contracts.remove(0)
}

#[test]
fn a_column_that_is_needed_is_asked_for() {
    let answer = Reader::new().role("owed", Role::Balance);
    assert_eq!(settled("type,owed\ncash,5\n", Setting::Role(Role::Balance), answer).balance, 5.0);
    let answer = Reader::new().role("product", Role::Type);
    assert_eq!(
        settled("product,balance\ncash,5\n", Setting::Role(Role::Type), answer).product,
        "cash"
    );

    let source = file("type,balance\ncash,5\n");
    let error = read_with(Reader::new(), &PositionRequest::new(TODAY), &source).unwrap_err();
    assert!(error.cause.contains("needs a column for the currency"), "{error}");
}

#[test]
fn two_columns_that_may_be_the_balance_are_a_question() {
    let answer = Reader::new().role("outstanding", Role::Balance);
    let content = "type,principal,outstanding\ncash,9,5\n";
    assert_eq!(settled(content, Setting::Role(Role::Balance), answer).balance, 5.0);
}

#[test]
fn the_order_of_day_and_month_is_asked_unless_a_date_shows_it() {
    let content = "type,balance,rate,maturity\nloan,5,2,03/04/2025\n";
    let answer = Reader::new().date_order(DateOrder::MonthFirst);
    assert_eq!(settled(content, Setting::DateOrder, answer).maturity, Some(date(2025, 3, 4)));
    let book = read(format!("{content}loan,5,2,30/04/2025\n"));
    assert_eq!(book.contracts[0].maturity, Some(date(2025, 4, 3)));
}

#[test]
fn a_mark_that_may_group_thousands_is_a_question_even_in_a_bad_row() {
    let answer = Reader::new().decimal_mark(DecimalMark::Comma);
    let content = "type;balance\nlone;2.500\ncash;1.250\n";
    assert_eq!(settled(content, Setting::DecimalMark, answer).balance, 1250.0);
}

#[test]
fn rates_and_shares_that_may_all_be_decimals_are_a_question() {
    let content = "type,balance,rate,stable\nsight-deposit,5,0.024,0.95\n";
    let contract = settled(content, Setting::Unit, Reader::new().unit(Unit::Decimal));
    assert_eq!((contract.rate, contract.assumptions.stable), (Some(0.024), Some(0.95)));
}

#[test]
fn one_column_that_may_hold_decimals_gets_a_notice_whose_remedy_works() {
    let content = "type,balance,rate,stable\nsight-deposit,5,1.5,0.95\n";
    read(content).assert_notice(
        "0.95 on line 2 is 0.95%; if it holds decimals, head it \"stable (decimal)\"",
    );
    let contract = &read(content.replace("stable", "stable (decimal)")).contracts[0];
    assert_eq!((contract.rate, contract.assumptions.stable), (Some(0.015), Some(0.95)));

    let loan = read("type,balance,rate,maturity,prepayment\nloan,5,0.024,2025-06-30,5\n");
    loan.assert_notice("\"rate\" was read in percent");
}

#[test]
fn a_tiny_deposit_rate_beside_other_percentages_raises_no_doubt() {
    let book = read(
        "type,side,currency,balance,rate,maturity,index,spread,day_count\n\
         sight-deposit,L,EUR,5,0.05,,,,\nloan,A,EUR,5,,2030-01-15,6M,1.2,Act/360\n",
    );
    assert_eq!((book.contracts[0].rate, book.contracts[1].spread), (Some(0.0005), 0.012));
    assert_eq!(book.notices, [""; 0]);
}

#[test]
fn shares_stay_in_percent_where_rates_are_in_basis_points() {
    let content = "type,balance,rate,stable\nsight-deposit,5,50,95\n";
    let contract = &try_read(Reader::new().unit(Unit::BasisPoints), content).unwrap().contracts[0];
    assert_eq!((contract.rate, contract.assumptions.stable), (Some(0.005), Some(0.95)));
}

#[test]
fn a_bare_tenor_needs_a_unit() {
    let content = "type,balance,rate,runoff\nsight-deposit,5,1,60\n";
    let answer = Reader::new().maturity_unit(MaturityUnit::Months);
    let stated = settled(content, Setting::MaturityUnit, answer);
    assert_eq!(stated.assumptions.runoff, Some(Tenor::years(5)));
    assert_eq!(read(content.replace("runoff", "runoff_months")).contracts, [stated]);

    let stray = read(format!("{content}sight-deposit,5,1,5Y\nsight-deposit,5,1,4Y\n"));
    assert!(stray.summary.bad[0].cause.contains("\"60\" has no unit"));
}
