//! Assumptions by product.

use tenorline_io::instruments::Tenor;
use tenorline_io::instruments::contract::DepositCategory;
use tenorline_io::{PositionRequest, Reader, Setting, Source};

use super::{Book, TODAY, read_with};
use crate::file;

fn applied(assumptions: &str, positions: &str) -> Book {
    let products = Reader::new().assumptions(&Source::bytes("products.csv", assumptions)).unwrap();
    let request = PositionRequest::new(TODAY).currency("EUR").assumptions(products.value);
    let book = read_with(Reader::new(), &request, &file(positions)).unwrap();
    assert_eq!(book.summary.bad, []);
    book
}

#[test]
fn a_contracts_own_cell_outranks_its_products() {
    let book = applied(
        "product,prepayment,new_term\nCar  Loan,5,3Y\n",
        "product,type,balance,rate,maturity,prepayment\ncar loan,loan,1,3,2025-06-30,\n\
         car loan,loan,1,3,2025-06-30,0\nother,loan,1,3,2025-06-30,\n",
    );
    let taken =
        book.contracts.iter().map(|it| (it.assumptions.prepayment, it.assumptions.new_term));
    let term = Some(Tenor::years(3));
    assert_eq!(taken.collect::<Vec<_>>(), [(Some(0.05), term), (Some(0.0), term), (None, None)]);
    book.assert_notice("its product in products.csv: prepayment in 1 row (first on line 3);");
}

#[test]
fn a_cell_that_agrees_with_its_product_overrides_nothing() {
    let book = applied(
        "product,prepayment,new_term\nloan,5,3Y\n",
        "type,balance,rate,maturity,prepayment,new_term\nloan,1,3,2025-06-30,5%,36M\n",
    );
    assert!(!book.notices.iter().any(|notice| notice.contains("overrides")));
}

#[test]
fn a_product_whose_rows_are_all_bad_is_in_use() {
    let products = Reader::new().assumptions(&file("product,prepayment\ncar,5\nloan,4\n")).unwrap();
    let request = PositionRequest::new(TODAY).currency("EUR").assumptions(products.value);
    let positions = file("product,type,balance\nCar,lone,1\n,loan,x\nc,cash,1\n");
    let summary = read_with(Reader::new(), &request, &positions).unwrap().summary;
    assert_eq!((summary.bad_count, summary.unused_products.len()), (2, 0));
}

#[test]
fn each_type_takes_only_what_it_can_have() {
    let book = applied(
        "product,category,stable,pass_through,runoff,prepayment,redemption,new_term,new_margin\n\
         all,financial,90,40,5Y,5,10,2Y,1.5\n",
        "product,type,balance,rate,maturity\nall,loan,1,3,2025-06-30\nall,term-deposit,1,3,2025-06-30\n\
         all,sight-deposit,1,3,\nall,cash,1,3,\nall,cash,1,,\n",
    );
    let [loan, term, sight, cash, bare] =
        [0, 1, 2, 3, 4].map(|row| book.contracts[row].assumptions);
    assert_eq!(
        (loan.prepayment, loan.redemption, loan.new_margin),
        (Some(0.05), None, Some(0.015))
    );
    assert_eq!((term.prepayment, term.redemption, term.stable), (None, Some(0.1), None));
    assert_eq!((sight.category, sight.new_term), (Some(DepositCategory::Financial), None));
    assert_eq!((sight.stable, sight.runoff), (Some(0.9), Some(Tenor::years(5))));
    assert_eq!((cash.pass_through, cash.stable, bare.pass_through), (Some(0.4), None, None));
    assert!(!book.notices.iter().any(|notice| notice.contains("products.csv")));
}

#[test]
fn a_contract_without_a_product_has_that_of_its_type() {
    let book = applied(
        "product,pass_through\ncash,100\nsight-deposit,20\n",
        "product,type,balance,rate\n,cash,1,3\n,sight deposit,1,3\n",
    );
    let shares = [0, 1].map(|row| book.contracts[row].assumptions.pass_through);
    assert_eq!(shares, [Some(1.0), Some(0.2)]);
}

#[test]
fn products_and_values_that_no_contract_takes_are_told() {
    let book = applied(
        "product,prepayment,stable\nmortage,5,\nsavings,5,90\n",
        "product,type,balance,rate\nsavings,sight-deposit,1,3\n",
    );
    assert_eq!(book.summary.unused_products, ["mortage"]);
    book.assert_notice("products.csv gives prepayment for \"savings\"");
}

#[test]
fn a_product_has_one_row() {
    let read = |content| Reader::new().assumptions(&file(content));
    let error = read("product,prepayment\ncar,5\nhome,4\nCar,6\n").unwrap_err();
    assert!(error.line == Some(4) && error.cause.contains("on line 2"), "{error}");

    let twice = read("product,prepayment\ncar,5\ncar,5\n").unwrap();
    assert_eq!(twice.value.iter().len(), 1);
    assert!(twice.notices[0].contains("\"car\" is repeated"));
}

#[test]
fn a_file_without_numbers_has_products_too() {
    let content = "product,category,new_term\ncurrent,retail,\ncar loan,,3Y\nSource: treasury\n";
    let read = Reader::new().assumptions(&file(content)).unwrap();
    assert_eq!(read.value.iter().map(|it| it.0).collect::<Vec<_>>(), ["current", "car loan"]);
}

#[test]
fn a_fault_in_assumptions_is_an_error() {
    let faults = [
        ("product,stable\nsavings,120\n", "is no share", None),
        ("product,stable\n,90\nsavings,80\n", "needs a name", None),
        ("product,category\nsavings,private\n", "is no category", None),
        ("product,stable\nsavings,90,5\n", "has 3 cells", None),
        ("product,colour\nsavings,5\n", "no column holds an assumption", None),
        ("product,stable,pass_through\nsavings,0.9,0.4\n", "decimals", Some(Setting::Unit)),
        ("product,runoff\nsavings,5\n", "months or years", Some(Setting::MaturityUnit)),
    ];
    for (content, words, setting) in faults {
        let error = Reader::new().assumptions(&file(content)).unwrap_err();
        assert!(error.cause.contains(words) && error.setting == setting, "{error}");
    }
}
