//! The faults that mutation has shown, each in its smallest form.

use tenorline_io::{Reader, Role};

use crate::rates_with;

#[test]
fn an_ignored_column_loses_the_maturity_stated_before() {
    let reader = Reader::new().maturity("x", f64::NAN).role("x", Role::Ignore);
    let read = rates_with(reader, "date,1Y,x\n2024-12-31,3,4\n").unwrap();
    assert_eq!(read.plans[0].columns[2].maturity, None);
}

#[test]
fn the_values_of_a_long_table_take_no_maturity() {
    let reader = Reader::new().maturity("rate", 10.0);
    let error = rates_with(reader, "date,tenor,rate\n2024-12-31,1Y,3\n").unwrap_err();
    assert!(error.cause.starts_with("\"tenor\" gives each row its maturity"), "{error}");
}
