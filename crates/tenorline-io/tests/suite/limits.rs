//! Input at the limits and past them, and shapes that must not cost more than their size.

use std::fmt::Debug;

use tenorline_io::curves::{Date, date};
use tenorline_io::limits::*;
use tenorline_io::*;

use crate::workbooks::zip;
use crate::{ZERO, file, gzip, rates_with};

const TODAY: Date = date(2024, 12, 31);
const PLAIN: &str = "bank,date,position,bucket,amount";

#[track_caller]
fn assert_over<T: Debug>(outcome: Result<T>, limit: &str) {
    let cause = outcome.unwrap_err().cause;
    assert!(cause.contains("over the limit of") && cause.contains(limit), "{cause}");
}

/// The `pattern` with 1 to `count` in place of `#`.
fn numbered(pattern: &str, count: usize) -> String {
    (1..=count).map(|number| pattern.replace('#', &number.to_string())).collect()
}

fn flows(content: impl Into<Vec<u8>>) -> Result<usize> {
    Reader::new().cash_flows(&file(content), TODAY).map(|read| read.value.len())
}

fn ods(sheets: &str) -> Vec<u8> {
    zip(&[("content.xml", &format!("<body><spreadsheet>{sheets}</spreadsheet></body>"))])
}

#[test]
fn a_file_is_refused_by_its_size_alone() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len(FILE_BYTES + 1).unwrap();
    assert_over(Reader::new().kind(&Source::path(sparse.path())), "4 GiB");
}

#[test]
fn a_row_may_be_as_long_as_the_limit() {
    let table = |length: usize| format!("time,amount,note\n1,5,{}\n", "x".repeat(length - 4));
    assert_eq!(flows(table(ROW_BYTES)), Ok(1));
    assert_over(flows(table(ROW_BYTES + 1)), "4 MiB");
}

#[test]
fn a_gzip_bomb_ends_at_its_first_limit() {
    assert_over(flows(gzip(&[b'1'; 1 << 20]).repeat(5000)), "4 MiB");
    assert_over(flows(gzip(&[b'\n'; 1 << 20]).repeat(5000)), "20000000 rows");
}

#[test]
fn a_table_may_be_as_wide_as_the_limit() {
    let table = |width| file(format!("y{}\n1{}", numbered(",x#", width), numbered(",#", width)));
    let read = Reader::new().table(&table(COLUMNS - 1)).unwrap().value;
    for (name, number) in read.names().into_iter().skip(1).zip(1..) {
        assert_eq!(read.column(name).unwrap(), [f64::from(number)]);
    }
    assert_over(Reader::new().table(&table(COLUMNS)), "50000 columns");
}

#[test]
fn a_long_table_has_as_many_series_as_a_wide_one() {
    let table = format!("date,tenor,rate{}", numbered("\n2024-12-31,#D,3", COLUMNS + 1));
    assert_over(rates_with(Reader::new(), table), "50000 series");
}

#[test]
fn a_name_may_be_as_long_as_the_limit() {
    let read = |length: usize| {
        let table = format!("{PLAIN}\n{},2024-12-31,loans,0-3M,5", "x".repeat(length));
        Reader::new().balance_sheets(&[file(table)])
    };
    assert_eq!(read(NAME_BYTES).unwrap().value.sheets[0].id.len(), NAME_BYTES);
    assert_over(read(NAME_BYTES + 1), "400 bytes");
}

#[test]
fn the_families_of_one_series_count_as_one_name() {
    let half = "x".repeat(NAME_BYTES / 2);
    let table = format!("date,curve,issuer,1Y\n2024-12-31,{half},{half},3");
    assert_over(rates_with(Reader::new(), table), "names of 400 bytes");
}

#[test]
fn the_plans_of_many_files_are_limited_together() {
    let commas = ",".repeat(COLUMNS - 6);
    let rates = vec![file(format!("date,1Y{commas}\n2024-12-31,3")); 30];
    assert_over(Reader::new().rates(&rates, &RateRequest::new(ZERO)), "600 MiB");
    let schedule = format!("IDRSSD{}\n7", "\t".repeat(COLUMNS - 1));
    let schedules = vec![Source::bytes("FFIEC CDR Call Schedule RC 12312022.txt", schedule); 21];
    assert_over(Reader::new().balance_sheets(&schedules), "1000000 columns");
}

#[test]
fn short_rows_under_a_wide_header_are_read_for_what_they_have() {
    let (header, full) = (numbered("date,#D,", 3000), "2024-01-31,3,".repeat(3000));
    let table = format!("{header}\n{full}\n{}", "2024-02-29,4\n".repeat(100_000));
    let history = rates_with(Reader::new(), table).unwrap().value.history;
    assert_eq!(history.rates()[0], [Some(0.03); 3000]);
    assert_eq!(history.rates()[1].iter().flatten().collect::<Vec<_>>(), [&0.04]);
}

#[test]
fn thousands_of_columns_make_up_one_payment() {
    let (header, row) = (numbered(",inflow #,outflow #", 5000), ",3,1".repeat(5000));
    let read = Reader::new().cash_flows(&file(format!("time{header}\n1{row}")), TODAY).unwrap();
    assert_eq!(read.value[0].amount, 10_000.0);
}

#[test]
fn the_one_of_many_scenario_columns_that_varies_is_found() {
    let (header, same) = (numbered(",scenario #", 2000), ",base".repeat(1999));
    let error = flows(format!("time,amount{header}\n1,5{same},up\n2,5{same},down")).unwrap_err();
    assert_eq!(error.choices, ["scenario 2000=up", "scenario 2000=down"]);
}

#[test]
fn a_block_of_bare_numbers_is_no_table_of_rates() {
    let block = format!("1{}\n", ",1".repeat(299)).repeat(400);
    assert_eq!(Reader::new().kind(&file(block)), Ok(Kind::Table));
}

#[test]
fn spaces_far_to_the_right_of_a_sheet_are_nothing() {
    let row = r#"<table-row number-rows-repeated="500000">
        <table-cell number-columns-repeated="49000"/><table-cell><p><s/></p></table-cell>
        </table-row>"#;
    let cause = flows(ods(&format!(r#"<table name="S">{row}</table>"#))).unwrap_err().cause;
    assert_eq!(cause, "the file is empty");
}
