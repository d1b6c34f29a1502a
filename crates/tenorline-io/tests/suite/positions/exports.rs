//! What a bank's systems add to a book: their own headers, fillers, subtotals and dates.

use tenorline_io::curves::date;
use tenorline_io::instruments::contract::Repayment;
use tenorline_io::{Kind, PositionRequest, Reader, Role};

use super::{Book, TODAY, read, read_with, try_read};
use crate::file;

const FLOATER: &str = "type,balance,frequency,maturity,index,spread,fixing,floor,cap
loan,5,3M,2030-01-15,3M,1.5,2,0,7
";

const GERMAN: &str = "\
Kontonummer;Art;Saldo;Tilgungsart;Zinssatz;Zahlungsrhythmus;Fälligkeit;Zinsbindungsende;Referenzzins;Marge;Fixing;Zinsuntergrenze
7;Darlehen;5;Ratentilgung;2,5;monatlich;15.01.2030;15.01.2027;3M;1,5;2;0,5
";

impl Book {
    #[track_caller]
    fn assert_no_notice(&self, words: &str) {
        assert!(!self.notices.iter().any(|notice| notice.contains(words)), "{:?}", self.notices);
    }
}

#[test]
fn usual_german_and_american_headers_are_known() {
    let row = "7,loan,5,linear,2.5,1M,2030-01-15,2027-01-15,3M,1.5,2,0.5";
    let documented = read(format!(
        "id,type,balance,repayment,rate,frequency,maturity,fixed_until,index,spread,fixing,floor\n{row}"
    ));
    let american = read(format!(
        "Loan Number,Type,Balance,Amortization,Rate,Frequency,Maturity,Next Reprice Date,Index,\
         Margin,Current Index,Rate Floor\n{row}"
    ));
    assert_eq!(documented.contracts[0].repayment, Repayment::Linear);
    documented.assert_no_notice("before the spread");
    for book in [american, read(GERMAN)] {
        assert_eq!(book.contracts, documented.contracts);
        book.assert_no_notice("left out");
        book.assert_notice("index, before the spread is added");
    }
}

#[test]
fn a_column_that_is_not_recognised_is_called_so() {
    let content = "type,balance,principal,desk,NextResetDate,Life Cap,capital\ncash,5,6,A,x,9,1\n";
    let book = read(content);
    book.assert_notice("left out \"principal\": \"balance\" is taken as the balance");
    book.assert_notice("left out \"desk\", \"capital\": not recognised; state a role");
    book.assert_notice("\"NextResetDate\": not recognised, but the name speaks of repricing");
    book.assert_notice("\"Life Cap\": not recognised, but the name speaks of a cap");

    let stated = try_read(Reader::new().role("Life Cap", Role::Ignore), content).unwrap();
    stated.assert_no_notice("speaks of a cap");
    let products = Reader::new().assumptions(&file("product,stable,prepay speed\na,90,5\n"));
    assert!(products.unwrap().notices[0].contains("speaks of prepayment"));
}

#[test]
fn fillers_give_the_contracts_that_empty_cells_do() {
    let header = "type,balance,rate,frequency,maturity,fixed_until,index,spread,fixing,floor,cap,\
                  stable,pass_through,runoff,prepayment,new_term";
    let filled = read(format!(
        "{header}\nloan,5,3,1M,2030-01-15,00.00.0000,,0,0,0,0,0,0,0,4,2Y\n\
         loan,5,0,3M,2030-01-15,0000-00-00,3M,1.5,2,0,,0,0,0,4,2Y\n\
         sight-deposit,5,1,,31.12.9999,0,,0,0,0,0,90,0,5Y,0,0\n\
         cash,5,,,2999-12-31,9999-12-31,,0,0.00,,0,0,0,0M,0,0\n"
    ));
    let empty = read(format!(
        "{header}\nloan,5,3,1M,2030-01-15,,,,,,,,,,4,2Y\n\
         loan,5,,3M,2030-01-15,,3M,1.5,2,0,,,,,4,2Y\n\
         sight-deposit,5,1,,,,,,,0,,90,0,5Y,,\ncash,5,,,,,,,,,,,,,,\n"
    ));
    assert_eq!(filled.summary.bad, []);
    assert_eq!((filled.contracts.len(), &filled.contracts), (4, &empty.contracts));
    filled.assert_notice("are taken as empty cells: fixed_until in 4 rows (first on line 2)");
    filled.assert_notice("maturity in 2 rows (first on line 4)");
    empty.assert_no_notice("fillers");
}

#[test]
fn a_filler_does_not_stand_in_for_a_term_that_is_needed() {
    for maturity in ["00.00.0000", "9999-12-31"] {
        let book = read(FLOATER.replace("2030-01-15", maturity));
        assert!(book.summary.bad[0].cause.contains("the maturity"), "{book:?}");
    }
}

#[test]
fn a_cap_of_zero_on_a_floater_is_a_bad_row_whose_remedy_works() {
    let book = read(FLOATER.replace(",7", ",0"));
    assert!(book.summary.bad[0].cause.contains("for a true cap at zero write 0.01bp"));
    let german = FLOATER.replace(',', ";").replace('.', ",");
    for content in [FLOATER.replace(",7", ",0.01bp"), german.replace(";7", ";0.01bp")] {
        assert_eq!(read(content).contracts[0].cap, Some(1e-6));
    }
}

#[test]
fn a_spread_that_may_be_in_basis_points_gets_a_notice_whose_remedy_works() {
    let content = FLOATER.replace("1.5", "85");
    read(&*content)
        .assert_notice("line 2 is 85%; if it holds basis points, head it \"spread (bp)\"");
    assert_eq!(read(content.replace("spread", "spread (bp)")).contracts[0].spread, 0.0085);
    read(content.replace("spread", "spread (%)")).assert_no_notice("basis points");
    assert!(read(FLOATER.replace("1.5", "150")).summary.bad[0].cause.contains("\"spread (bp)\""));

    read(FLOATER.replace("1.5", "15")).assert_no_notice("basis points");
    read("type,balance,rate,maturity\nloan,5,25,2025-06-30\n").assert_no_notice("basis points");
    let products = Reader::new().assumptions(&file("product,new_margin\nhome,90\n")).unwrap();
    assert!(products.notices[0].contains("\"new_margin (bp)\""));
}

#[test]
fn a_row_that_may_be_a_total_or_a_contract_is_bad() {
    let start = "id,product,type,side,balance,rate,frequency,maturity\n1,c,cash,A,100,,,";
    let rows = [
        ",c Total,cash,A,300,,,",
        ",c Ergebnis,cash,A,300,,,",
        ",Summe s,sight-deposit,L,300,0,,",
        ",m Total,loan,A,300,3,12M,2030-01-15",
        "4711 Total,c,cash,A,300,,,",
        "Total SE,,bond,A,300,3,12M,",
        "Total SE,,bond,A,300,,,",
        "Total SE,,,A,300,3,12M,",
        "5,x,Total return swap,A,300,,,",
    ];
    for row in rows {
        let summary = read(format!("{start}\n{row}\n")).summary;
        assert_eq!((summary.rows, summary.bad_count), (2, 1), "{row}");
    }
    for row in ["Total SE,,bond,A,300,3,12M,2030-01-15", "5,Total Flex,cash,A,300,,,"] {
        assert_eq!(read(format!("{start}\n{row}\n")).contracts.len(), 2, "{row}");
    }
    let without_ids = read("product,type,balance\nc,cash,5\nc Total,cash,5\n");
    assert!(without_ids.summary.bad[0].cause.contains("may be a total"));
}

#[test]
fn a_file_of_another_day_gets_a_notice() {
    let titled = |title: &str| format!("{title}\ntype,balance,rate\ncash,5,1\n");
    for title in ["Bestand per 31.12.2024", "Loans as of 31 December 2024 (final)"] {
        read(titled(title))
            .assert_notice("line 1 dates the file, but the day of valuation is 2025");
    }
    for title in ["Bestand per 15.01.2025", "Run 2025-01-17 for 01/15/2025", "Plan 2024"] {
        read(titled(title)).assert_no_notice("dates the file");
    }
    let content = "type,balance,as_of\ncash,5,2025-01-15\ncash,5,2024-12-31\n";
    read(content).assert_notice("\"2024-12-31\" on line 3 dates the file");
    read(content.replace("2024-12-31", "20250115")).assert_no_notice("dates the file");

    let undated = PositionRequest::new(TODAY).currency("EUR").or_earlier();
    read_with(Reader::new(), &undated, &file(content)).unwrap().assert_no_notice("dates the file");
}

#[test]
fn a_date_that_does_not_exist_shows_no_order() {
    let content = "type,balance,rate,maturity\nloan,5,2,31/02/2025\nloan,5,2,03/04/2025\n\
                   loan,5,2,04/30/2025\n";
    let book = read(content);
    assert!(book.summary.bad[0].cause.contains("not a day of the calendar"));
    assert_eq!(book.contracts[0].maturity, Some(date(2025, 3, 4)));
}

#[test]
fn positions_are_known_whatever_their_column_of_types_is_called() {
    for content in [GERMAN.to_owned(), GERMAN.replace(";Art;", ";Gattung;")] {
        assert_eq!(Reader::new().kind(&file(content)), Ok(Kind::Positions));
    }
}

#[test]
fn positions_that_are_read_as_payments_get_a_notice() {
    let points_to_book = |content: &str| {
        let read = Reader::new().cash_flows(&file(content), TODAY).unwrap();
        read.notices.iter().any(|notice| notice.contains("tenorline book"))
    };
    assert!(points_to_book("type,side,balance,rate,maturity\nloan,asset,5,3,2030-01-15\n"));
    assert!(!points_to_book("date,type,amount\n2030-01-15,loan,5\n"));
}
