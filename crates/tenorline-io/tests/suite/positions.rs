//! Position files and assumptions, against the same contracts built with their own constructors.

use tenorline_io::curves::{Date, Frequency, date};
use tenorline_io::instruments::contract::{Contract, DepositCategory, Repayment, Side};
use tenorline_io::instruments::{DayCount, Tenor};
use tenorline_io::{PositionRequest, PositionSummary, Reader, Result, Source};

use crate::file;

const TODAY: Date = date(2025, 1, 15);

const BOOK: &str = "\
id,product,type,side,currency,balance,repayment,rate,frequency,start,maturity,day_count,index,spread,fixing,floor,cap,fixed_until,category,stable,pass_through,runoff,prepayment,redemption,new_term,new_margin
1,reserves,cash,asset,EUR,20,,,,,,,,,,,,,,,,,,,,
2,mortgage,loan,asset,EUR,400.5,annuity,2.4,1M,2020-01-15,2045-01-15,30E/360,12M,1.1,,,5,2030-01-15,,,,,5,,240M,1.5
3,floater,loan,asset,USD,200,bullet,,6M,,2028-03-15,Act/360,6M,1.2,0.4,0,,,,,,,,,,
4,term,term-deposit,liability,EUR,150,bullet,1,12M,,2026-07-15,30E/360,,,,,,,,,,,,10,24M,0.2
5,current,sight-deposit,liability,EUR,300,,0.05,,,,,,,,,,,retail-transactional,95,10,96M,,,,
6,hedge,swap,liability,EUR,100,bullet,0.6,12M,,2035-01-15,30E/360,6M,0,0.5,,,,,,,,,,,
";

fn contracts_of_book() -> Vec<Contract> {
    use Frequency::{Annual, Monthly, Semiannual};
    let mortgage = Contract::loan("EUR", 400.5, date(2045, 1, 15))
        .named("2", "mortgage")
        .at(0.024)
        .paying(Monthly, Repayment::Annuity)
        .starting(date(2020, 1, 15))
        .with_day_count(DayCount::Thirty360E)
        .floating(Annual, 0.011)
        .with_cap(0.05)
        .fixed_until(date(2030, 1, 15))
        .with_prepayment(0.05)
        .renewed(Tenor::years(20), 0.015);
    let floater = Contract::loan("USD", 200.0, date(2028, 3, 15))
        .named("3", "floater")
        .paying(Semiannual, Repayment::Bullet)
        .with_day_count(DayCount::Act360)
        .floating(Semiannual, 0.012)
        .with_fixing(0.004)
        .with_floor(0.0);
    let term = Contract::term_deposit("EUR", 150.0, date(2026, 7, 15))
        .named("4", "term")
        .at(0.01)
        .paying(Annual, Repayment::Bullet)
        .with_day_count(DayCount::Thirty360E)
        .with_redemption(0.1)
        .renewed(Tenor::years(2), 0.002);
    let current = Contract::sight_deposit("EUR", 300.0)
        .named("5", "current")
        .at(0.0005)
        .in_category(DepositCategory::RetailTransactional)
        .with_core(0.95, 0.1, Tenor::years(8));
    let hedge = Contract::swap("EUR", 100.0, date(2035, 1, 15))
        .named("6", "hedge")
        .on(Side::Liability)
        .at(0.006)
        .paying(Annual, Repayment::Bullet)
        .with_day_count(DayCount::Thirty360E)
        .floating(Semiannual, 0.0)
        .with_fixing(0.005);
    vec![
        Contract::cash("EUR", 20.0).named("1", "reserves"),
        mortgage,
        floater,
        term,
        current,
        hedge,
    ]
}

#[derive(Debug)]
struct Book {
    contracts: Vec<Contract>,
    summary: PositionSummary,
    notices: Vec<String>,
}

fn read_with(reader: Reader, request: &PositionRequest, source: &Source) -> Result<Book> {
    let mut contracts = Vec::new();
    let read = reader.positions(source, request, |row| contracts.push(row.contract))?;
    assert_eq!(read.value.rows, contracts.len() + read.value.bad_count);
    Ok(Book { contracts, summary: read.value, notices: read.notices })
}

fn try_read(reader: Reader, content: impl Into<Vec<u8>>) -> Result<Book> {
    read_with(reader, &PositionRequest::new(TODAY).currency("EUR"), &file(content))
}

#[track_caller]
fn read(content: impl Into<Vec<u8>>) -> Book {
    try_read(Reader::new(), content).unwrap()
}

#[test]
fn every_column_reaches_its_term_without_a_notice() {
    let book = read(BOOK);
    assert_eq!(book.summary.bad, []);
    assert_eq!(book.contracts, contracts_of_book());
    assert_eq!(book.notices, [""; 0]);
}
