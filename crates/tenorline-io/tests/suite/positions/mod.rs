//! Position files and assumptions, against the same contracts built with their own constructors.

mod assumptions;
mod bad_rows;
mod exports;
mod questions;
mod spellings;

use tenorline_io::curves::{Date, Frequency, date};
use tenorline_io::instruments::contract::{Contract, DepositCategory, Repayment, Side};
use tenorline_io::instruments::{DayCount, Tenor};
use tenorline_io::{Kind, PositionRequest, PositionSummary, Reader, Result, Source};

use crate::{file, gzip};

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

impl Book {
    #[track_caller]
    fn assert_notice(&self, words: &str) {
        assert!(self.notices.iter().any(|notice| notice.contains(words)), "{:?}", self.notices);
    }
}

/// Loans of 0.1 each, with the ids L0, L1 and so on.
fn loans(count: usize) -> String {
    let rows = (0..count).map(|id| format!("L{id},loan,0.1,3,1M,2030-01-15\n"));
    "id,type,balance,rate,frequency,maturity\n".to_owned() + &rows.collect::<String>()
}

#[test]
fn balances_are_added_by_currency_and_side_with_swaps_apart() {
    let balances = read(BOOK).summary.balances;
    let sums: Vec<_> = (balances.iter())
        .map(|it| (it.currency.as_deref(), it.side, it.is_of_swaps, it.sound.count, it.sound.sum))
        .collect();
    let (asset, liability) = (Some(Side::Asset), Some(Side::Liability));
    let expected = [
        (Some("EUR"), asset, false, 2, 420.5),
        (Some("EUR"), liability, false, 2, 450.0),
        (Some("EUR"), liability, true, 1, 100.0),
        (Some("USD"), asset, false, 1, 200.0),
    ];
    assert_eq!(sums, expected);
}

#[test]
fn many_balances_add_up_without_drift() {
    assert_eq!(read(loans(10_000)).summary.balances[0].sound.sum, 1000.0);
}

#[test]
fn absent_columns_have_defaults_that_are_told() {
    let book = read(
        "type,balance,rate,maturity,index\nloan,5,2,2025-06-30,\nterm deposit,3,1,2025-06-30,\n\
         cash,1,,,\nloan,2,2,2025-06-30,EURIBOR3M\nbond,4,2,2025-06-30,\nswap,4,2,2025-06-30,3M\n",
    );
    let loan = Contract::loan("EUR", 5.0, date(2025, 6, 30)).at(0.02).named("line 2", "loan");
    assert_eq!(book.contracts[0], loan);
    assert_eq!((book.contracts[1].side, book.contracts[2].side), (Side::Liability, Side::Asset));
    book.assert_notice("for 4 contracts without a side");
    book.assert_notice("30E/360 is taken for 2 contracts");
    book.assert_notice("all is taken as EUR");
    assert_eq!(book.summary.bad_count, 2);
    assert!(book.summary.bad.iter().all(|row| row.cause.contains("the side is missing")));
}

#[test]
fn the_header_of_the_balances_outranks_the_usual_currency() {
    let book = read("type,balance (USD mn)\ncash,5\n");
    assert_eq!((&*book.contracts[0].currency, book.contracts[0].balance), ("USD", 5.0));
    book.assert_notice("is not multiplied out");
    read("type,currency,balance (EUR)\ncash,USD,5\n").assert_notice("currency of its row");
}

#[test]
fn repeated_ids_count_and_are_named_with_their_lines() {
    let book = read(loans(1000).replace("L700,", "L3,").replace("L800,", "L3,"));
    assert_eq!(book.contracts.len(), 1000);
    book.assert_notice("in 2 rows, and each row counts: \"L3\" is on lines 5 and 702");
}

#[test]
fn progress_rises_to_one_in_plain_and_packed_files() {
    let (text, request) = (loans(60_000), PositionRequest::new(TODAY).currency("EUR"));
    for content in [gzip(text.as_bytes()), text.into_bytes()] {
        let mut shares = Vec::new();
        Reader::new().positions(&file(content), &request, |row| shares.push(row.progress)).unwrap();
        assert!(shares.is_sorted() && shares[0] < 0.7, "{}", shares[0]);
        assert_eq!(shares.last(), Some(&1.0));
    }
}

#[test]
fn a_file_of_unknown_date_may_hold_contracts_that_have_ended() {
    let later = PositionRequest::new(date(2040, 1, 1));
    let bad = |request| read_with(Reader::new(), &request, &file(BOOK)).unwrap().summary.bad_count;
    assert_eq!((bad(later.clone()), bad(later.or_earlier())), (3, 0));
}

#[test]
fn books_are_told_from_swaps_and_payments() {
    let kinds = [
        (BOOK, Kind::Positions),
        ("type,notional,rate,maturity\nloan,5,2,2030-01-15\n", Kind::Positions),
        ("product,prepayment\nmortgage,5\n", Kind::Assumptions),
        ("date,type,amount\n2030-01-15,loan,5\n", Kind::CashFlows),
        ("type,index,side,notional,rate,maturity\nswap,ESTR,pay,5,2,2030-01-15\n", Kind::Swaps),
    ];
    for (content, kind) in kinds {
        assert_eq!(Reader::new().kind(&file(content)), Ok(kind), "{content}");
    }
}

#[test]
fn contracts_can_be_handed_to_other_threads() {
    let (sender, receiver) = std::sync::mpsc::channel();
    let (reader, source, request) = (Reader::new(), file(BOOK), PositionRequest::new(TODAY));
    let read = rayon::scope(|scope| {
        reader.positions(&source, &request, |row| {
            let sender = sender.clone();
            scope.spawn(move |_| sender.send(row.contract.balance).unwrap());
        })
    });
    assert_eq!((read.unwrap().value.rows, receiver.try_iter().sum::<f64>()), (6, 1170.5));
}

#[test]
fn a_plan_names_only_the_columns_that_are_not_called_as_documented() {
    let source = file("type,ccy,balance\ncash,EUR,5\n");
    let read = Reader::new().positions(&source, &PositionRequest::new(TODAY), |_| {}).unwrap();
    let line = "file.csv: positions in 1 row, with \"ccy\" as currency, 2 columns as named";
    assert_eq!(read.plans[0].to_string(), line);
}
