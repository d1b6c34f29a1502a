//! One book, as people and programs write it.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use tenorline_io::curves::{Frequency, date};
use tenorline_io::{Kind, Reader, Role};

use super::{BOOK, contracts_of_book, read, try_read};
use crate::{gzip, utf16};

#[test]
fn other_spellings_give_the_same_contracts() {
    let changes = [
        ("term-deposit", "Time Deposit"),
        ("sight-deposit", "NMD"),
        (",asset,", ",A,"),
        (",liability,", ",L,"),
        ("swap,liability", "IRS,Pay"),
        ("EUR", "eur"),
        (",1M,", ",Monthly,"),
        (",12M,", ",1 year,"),
        (",6M,,", ",semi-annual,,"),
        ("96M", "8 years"),
        ("240M", "20y"),
        ("Act/360", "ACTUAL/360"),
        ("retail-transactional", "Retail (transactional)"),
        (",95,", ",95%,"),
        (",1.2,", ",120bp,"),
        (",400.5,", ",\"€400.50\","),
        ("2045-01-15", "15 Jan 2045"),
        ("2028-03-15", "3/15/28"),
        ("2026-07-15", "20260715"),
        (",,", ",NA,"),
        (",", " , "),
        ("\n", ",\r\n"),
        ("id,product,type", "The book\n\nContract ID,Product Name,Instrument type"),
        ("currency,balance,repayment,rate", "CCY,Outstanding,Amortization,Interest rate (% p.a.)"),
        ("pass_through,runoff,prepayment", "Pass-through (%),Run-off,CPR"),
        ("fixed_until", "FixedUntil"),
    ];
    for (usual, other) in changes {
        assert!(BOOK.contains(usual), "{usual}");
        let book = read(BOOK.replace(usual, other));
        assert_eq!(book.contracts, contracts_of_book(), "{other}: {:?}", book.summary.bad);
    }
}

#[test]
fn other_encodings_and_separators_give_the_same_contracts() {
    let german = BOOK.replace(',', ";").replace('.', ",");
    for content in
        [german.into_bytes(), utf16(&BOOK.replace(',', "\t"), true), gzip(BOOK.as_bytes())]
    {
        assert_eq!(read(content).contracts, contracts_of_book());
    }
}

#[test]
fn a_workbook_has_dates_and_percentages_by_their_formats() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    let (day, percent) =
        (Format::new().set_num_format("dd/mm/yy"), Format::new().set_num_format("0.00%"));
    sheet.write_row(0, 0, ["type", "balance", "rate", "maturity", "prepayment"]).unwrap();
    sheet.write(1, 0, "loan").unwrap().write(1, 1, 1.125).unwrap();
    sheet.write_with_format(1, 2, 0.0005, &percent).unwrap();
    sheet.write_with_format(1, 3, ExcelDateTime::from_ymd(2025, 4, 3).unwrap(), &day).unwrap();
    sheet.write_with_format(1, 4, 0.05, &percent).unwrap();

    let loan = &read(workbook.save_to_buffer().unwrap()).contracts[0];
    assert_eq!((loan.balance, loan.maturity), (1.125, Some(date(2025, 4, 3))));
    assert_eq!((loan.rate, loan.assumptions.prepayment), (Some(0.0005), Some(0.05)));
}

#[test]
fn every_column_can_be_stated_by_its_role() {
    let (header, rows) = BOOK.split_once('\n').unwrap();
    let (mut reader, mut names) = (Reader::new(), Vec::new());
    for (place, documented) in header.split(',').enumerate() {
        let role: Role = documented.parse().unwrap();
        assert_eq!((role, role.to_string()), (Kind::Positions.roles()[place], documented.into()));
        names.push(format!("field{place}"));
        reader = reader.role(&names[place], role);
    }
    let book = try_read(reader, format!("{}\n{rows}", names.join(","))).unwrap();
    assert_eq!(book.contracts, contracts_of_book());
}

#[test]
fn a_header_that_only_mentions_a_name_is_left_out() {
    let book = read("type,rate type,original balance,balance,market cap\ncash,fixed,9,5,7\n");
    assert_eq!((book.contracts[0].balance, book.contracts[0].cap), (5.0, None));
    book.assert_notice("left out \"rate type\", \"original balance\": not recognised");
}

#[test]
fn a_frequency_is_a_number_only_where_its_header_gives_the_unit() {
    let cases = [
        ("frequency (months)", "12", Some(Frequency::Annual)),
        ("frequency (per year)", "12", Some(Frequency::Monthly)),
        ("payments_per_year", "4", Some(Frequency::Quarterly)),
        ("frequency", "at maturity", None),
    ];
    for (header, cell, frequency) in cases {
        let book = read(format!("type,balance,rate,maturity,{header}\nloan,5,2,2025-06-30,{cell}"));
        assert_eq!(book.contracts[0].frequency, frequency, "{header}");
    }
}

#[test]
fn a_year_of_two_digits_is_past_in_a_start_and_ahead_in_a_maturity() {
    let book = read("type,balance,rate,frequency,start,maturity\nloan,5,2,1M,15.01.98,15.01.62\n");
    let loan = &book.contracts[0];
    assert_eq!((loan.start, loan.maturity), (Some(date(1998, 1, 15)), Some(date(2062, 1, 15))));
}
