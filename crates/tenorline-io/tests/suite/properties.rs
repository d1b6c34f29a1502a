use proptest::prelude::*;
use tenorline_io::curves::{Month, YieldHistory, date};
use tenorline_io::*;

use crate::{ZERO, file, rates_with};

/// The number of errors that give no cause. A panic or a hang never returns.
fn read_in_every_way(bytes: Vec<u8>) -> usize {
    let (reader, source) = (Reader::new(), file(bytes));
    let sources = std::slice::from_ref(&source);
    let errors = [
        reader.rates(sources, &RateRequest::new(ZERO)).err(),
        reader.cash_flows(&source, date(2000, 1, 1)).err(),
        reader.bond_indices(&source).err(),
        reader.shares(&source).err(),
        reader.balance_sheets(sources).err(),
        reader.mergers(&source).err(),
        reader.ownership(&source).err(),
    ];
    errors.iter().flatten().filter(|error| error.cause.is_empty()).count()
}

const PIECES: &[&str] = &[
    "date",
    "time",
    "amount",
    "bank",
    "position",
    "bucket",
    "duration",
    "return",
    "index",
    "share",
    "holder",
    "acquired",
    "acquirer",
    "IDRSSD",
    "RCON2170",
    "tenor",
    "beta0",
    "tau1",
    "DGS10",
    "BBSIS.",
    "YC.",
    "loans",
    "3M",
    "10Y",
    "0-3M",
    ">9999Y",
    "2024-01-31",
    "20240229",
    "1/2/03",
    "Q4",
    "9999",
    "45000",
    "1.5",
    "1,250",
    "-",
    "1e999",
    "0",
    "%",
    "\"",
    "ä",
    "€",
    ":",
    " ",
    "",
];

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn what_is_written_reads_back_equal(
        maturities in prop::collection::btree_set(1..1200_u32, 1..6),
        rates in prop::collection::vec(prop::array::uniform5(prop_oneof![-0.999..0.999, -1e-9..1e-9, Just(0.07)]), 1..20),
        start in 1900..2100_i16,
    ) {
        let mut maturities: Vec<f64> = maturities.into_iter().map(|count| f64::from(count) / if count % 5 == 0 { 100.0 } else { 12.0 }).collect();
        maturities.sort_by(f64::total_cmp);
        maturities.dedup();
        let row = |(rates, i): (&[f64; 5], i32)| {
            (Month::new(start, 1).unwrap().plus(i).last_day(), (0..maturities.len()).map(|j| (i % 3 != 1 || j != 1).then_some(rates[j])).collect())
        };
        let history = YieldHistory::new(ZERO, &maturities, rates.iter().zip(0..).map(row)).unwrap();
        prop_assert_eq!(rates_with(Reader::new().unit(Unit::Percent), rates_to_csv(&history)).unwrap().value.history, history);
    }

    #[test]
    fn a_name_stays_text_and_reads_back(name in "[=+@a-zä-][a-z ,;\"=]{0,8}[a-z]") {
        let text = format!("bank,date,position,bucket,amount\n{},2024-12-31,loans,0-3M,5\n", csv_text(&name));
        prop_assert!(!csv_text(&name).trim_start_matches('"').starts_with(['=', '+', '-', '@']));
        prop_assert_eq!(&Reader::new().balance_sheets(&[file(text)]).unwrap().value.sheets[0].id, &name);
    }

    #[test]
    fn arbitrary_bytes_never_panic(mark in prop::sample::select(vec![&b""[..], b"PK\x03\x04", b"\x1f\x8b", b"\xff\xfe"]), bytes in prop::collection::vec(any::<u8>(), 0..300)) {
        prop_assert_eq!(read_in_every_way([mark, &bytes].concat()), 0);
    }

    #[test]
    fn plausible_nonsense_never_panics(
        header in prop::sample::select(vec!["", "date,3M,10Y", "date,tenor,rate", "time,amount", "bank,date,position,bucket,amount", "month,index,return,duration"]),
        rows in prop::collection::vec(prop::collection::vec(prop::collection::vec(prop::sample::select(PIECES), 1..3), 1..6), 0..6),
    ) {
        let lines = rows.iter().map(|cells| cells.iter().map(|pieces| pieces.concat()).collect::<Vec<_>>().join(","));
        prop_assert_eq!(read_in_every_way(lines.fold(header.to_owned(), |text, line| text + "\n" + &line).into()), 0);
    }
}
