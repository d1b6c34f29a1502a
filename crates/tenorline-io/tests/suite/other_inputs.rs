use tenorline_io::curves::{Month, date};
use tenorline_io::instruments::CashFlow;
use tenorline_io::*;

use crate::{file, utf16};

fn flows(reader: Reader, content: impl Into<Vec<u8>>) -> Result<Vec<CashFlow>> {
    reader.cash_flows(&file(content), date(2024, 12, 31)).map(|read| read.value)
}

#[test]
fn cash_flows_read_in_every_spelling() {
    let clean = vec![CashFlow::new(1.0, -1250.0), CashFlow::new(3.0, 1_000_000.5)];
    let texts = [
        "time,amount\n1,-1250\n3,1000000.5\n",
        "1,-1250\n3,1000000.5\n",
        "Our book\nAmount (EUR),Note,Payment date\n\"(1,250)\",a,12/31/2025\n\"€1,000,000.50\",b,12/31/2027\n\"998,750.50\",,Total\n",
        "Datum;Betrag\n31.12.25;−1.250\n31.12.27;1.000.000,50 EUR\n",
        "tenor\tcash flow\n12M\t1 250-\n3Y\t1'000'000.5\n",
        "months,amount\n12,-1250\n36,1.0000005e6\n",
        "date,amount\n46022,-1250\n46752,1000000.5\n",
    ];
    for text in texts {
        assert_eq!(flows(Reader::new(), text).as_ref(), Ok(&clean), "{text}");
        assert_eq!(flows(Reader::new(), utf16(text, true)).as_ref(), Ok(&clean), "{text}");
    }
}

#[test]
fn unclear_cash_flows_are_errors() {
    let unclear = "time;amount\n1;1.250\n";
    assert_eq!(flows(Reader::new(), unclear).unwrap_err().setting, Some(Setting::DecimalMark));
    assert_eq!(
        flows(Reader::new().decimal_mark(DecimalMark::Comma), unclear).unwrap()[0].amount,
        1250.0
    );
    assert_eq!(
        flows(Reader::new(), "date,assets,liabilities\n2030-01-01,1,2\n").unwrap_err().setting,
        Some(Setting::ValueColumn)
    );
    for (text, cause) in [
        ("date,amount\n2020-01-01,5\n", "before the valuation date"),
        ("time,amount\n1,\n2,3\n", "no amount"),
        ("time,amount\n1,5%\n", "not an amount"),
    ] {
        assert!(flows(Reader::new(), text).unwrap_err().cause.contains(cause), "{text}");
    }
}

#[test]
fn indices_read_long_and_wide() {
    let read = |text: &str| Reader::new().bond_indices(&file(text)).map(|read| read.value);
    let long = read(
        "month,index,return,duration\n2024-01,AA,0.5,4.9\n2024-01,A,-1.2,5\n2024-02,AA,0.1,4.8\n",
    )
    .unwrap();
    assert_eq!(
        (long[0].name(), long[0].total_return(Month::new(2024, 1).unwrap())),
        ("A", Ok(-0.012))
    );
    assert_eq!(read("Date;AA return (%);duration_AA;A;A mod. duration\n31.01.2024;0,5;4,9;-1,2;5\n29.02.2024;0,1;4,8;;\n").unwrap(), long);
    let in_other_units = read("month,return (bp),duration (months)\n2024-01,50,54\n").unwrap();
    let january = Month::new(2024, 1).unwrap();
    assert_eq!(
        (in_other_units[0].total_return(january), in_other_units[0].duration(january)),
        (Ok(0.005), Ok(4.5))
    );
    assert_eq!(
        read("month,index,return,duration\n2024-01,AA,0.005,4.9\n").unwrap_err().setting,
        Some(Setting::Unit)
    );
    assert!(
        read("month,AA return,AA duration,A return\n2024-01,1,5,1\n")
            .unwrap_err()
            .cause
            .contains("no column of durations")
    );
    assert!(
        read("date,index,return,duration\n2024-01-02,AA,1,5\n2024-01-03,AA,2,5\n")
            .unwrap_err()
            .cause
            .contains("monthly")
    );
    assert_eq!(
        Reader::new().shares(&file("quarter,share\n2003Q2,12.5\n")).unwrap().value,
        [(date(2003, 6, 30), 0.125)]
    );
}

#[test]
fn a_file_is_written_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    write_whole(&path, b"old").and_then(|()| write_whole(&path, b"new")).unwrap();
    assert!(
        write_whole(path.join("below"), b"x").is_err() && write_whole(folder.path(), b"x").is_err()
    );
    assert_eq!(
        (std::fs::read(&path).unwrap(), folder.path().read_dir().unwrap().count()),
        (b"new".to_vec(), 1)
    );
    assert_eq!(["=1+1", "-x", " @a", "plain"].map(csv_text), ["'=1+1", "'-x", "' @a", "plain"]);
}
