use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use tenorline_io::curves::YieldHistory;
use tenorline_io::*;

use crate::{ZERO, file, gzip, rates_with, utf16};

const CLEAN: &str =
    "date,3M,2Y,10Y\n2024-01-31,-0.25,1.5,2.125\n2024-02-29,0.1,,2.3\n2024-03-31,0.35,1.75,2.4\n";

fn history(content: impl Into<Vec<u8>>) -> Result<YieldHistory> {
    rates_with(Reader::new(), content).map(|read| read.value.history)
}

#[test]
fn every_spelling_gives_the_clean_files_rates() {
    let clean = history(CLEAN).unwrap();
    assert_eq!(
        clean.rates()[..2],
        [vec![Some(-0.0025), Some(0.015), Some(0.02125)], vec![Some(0.001), None, Some(0.023)]]
    );
    let header = |new: &str| CLEAN.replace("date,3M,2Y,10Y", new);
    let dates = |new: [&str; 3]| {
        ["2024-01-31", "2024-02-29", "2024-03-31"]
            .iter()
            .zip(new)
            .fold(CLEAN.to_owned(), |text, (old, new)| text.replace(old, new))
    };
    let german = CLEAN.replace(',', ";").replace('.', ",");
    let mut texts = vec![
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " | "),
        CLEAN.replace(",,", ",NA,").replace(',', "   "),
        CLEAN.replace('-', "−").replace("2024−01−", "2024-01-").replace("2024−02−", "2024-02-").replace("2024−03−", "2024-03-"),
        format!(",{}", CLEAN.replace(",", ",,").replace('\n', ",\n\n,,,\n,")),
        german.clone(),
        format!("sep=;\n{german}"),
        format!("Zinsen, Stand 31.03.2024\nQuelle: intern;;;\n\n{german};;;\nMittelwert;0,07;1,6;2,3\nErstellt am 01.04.2024\n"),
        format!("As of,2024-04-02\n{CLEAN}Source: our own desk\n"),
        "date,3M,2Y,10Y\n2024-01-31,\"-0,25\",\"1,5\",\"2,125\"\n2024-02-29,\"0,1\",,\"2,3\"\n2024-03-31,\"0,35\",\"1,75\",\"2,4\"".into(),
        "date,3M,2Y,10Y\n2024-01-31,(0.25%),1.5 %,+2.125%\n2024-02-29,0.1%,#N/A,2.3%\n2024-03-31,35bp,1.75%,2.4E0%\n".into(),
        "date,3M,2Y,10Y\nunit,bp,bp,bp\n2024-01-31,-25,150,212.5\n2024-02-29,10,.,230\n2024-03-31,35,175,240\n".into(),
        "10y,Comment,DATE,3m,2y\n2.4,,2024-03-31,0.35,1.75\n2.125,new year,2024-01-31,-0.25,1.5\n2.3,,2024-02-29,0.1,-999\n".into(),
        ",date,3M,2Y,10Y\n0,2024-01-31,-0.25,1.5,2.125\n1,2024-02-29,0.1,,2.3\n2,2024-03-31,0.35,1.75,2.4\n".into(),
        "maturity,2024-01-31,2024-02-29,2024-03-31\n3M,-0.25,0.1,0.35\n2Y,1.5,,1.75\n10Y,2.125,2.3,2.4\n".into(),
        format!("{CLEAN}{CLEAN}"),
    ];
    for (name, [short, middle, long]) in [
        ("tenor", ["3M", "2Y", "10Y"]),
        ("maturity", ["0.25", "2", "10"]),
        ("Laufzeit in Monaten", ["3", "24", "120"]),
    ] {
        let rows = [
            ("01-31", short, "-0.25"),
            ("01-31", middle, "1.5"),
            ("01-31", long, "2.125"),
            ("02-29", short, "0.1"),
            ("02-29", long, "2.3"),
        ];
        let rows = rows.into_iter().chain([
            ("03-31", short, "0.35"),
            ("03-31", middle, "1.75"),
            ("03-31", long, "2.4"),
        ]);
        texts.push(rows.fold(format!("rate,date,{name}\n"), |text, (day, maturity, rate)| {
            format!("{text}{rate},2024-{day},{maturity}\n")
        }));
    }
    texts.extend(
        [
            "Date,3 Mo,2 Yr,10 Yr",
            ",0.25,2,10",
            "Datum,3 Monate,2 Jahre,10 Jahre",
            "month,3,24,120",
            "Date,3-month (%),yield_2y,10 years",
            "d,M3,Y2,Y10",
        ]
        .map(header),
    );
    texts.extend(
        [
            ["31.01.2024", "29.02.2024", "31.03.2024"],
            ["1/31/2024", "2/29/2024", "3/31/2024"],
            ["31/01/24", "29/02/24", "31/03/24"],
            ["20240131", "20240229", "20240331"],
            ["2024-01", "2024/02", "2024M03"],
            ["202401", "202402", "202403"],
            ["01.2024", "02.2024", "03.2024"],
            ["45322", "45351", "45382"],
            ["Jan-24", "Februar 2024", "2024Q1"],
            ["31-Jan-2024", "\"February 29th, 2024\"", "31. März 2024"],
            ["2024-01-31 00:00:00", "2024-02-29T17:30:00+01:00", "\"Sunday, 31 March 2024\""],
        ]
        .map(dates),
    );
    for text in &texts {
        assert_eq!(history(text.clone()).as_ref(), Ok(&clean), "{text}");
    }
    let big_endian: Vec<u8> =
        utf16(CLEAN, true).chunks(2).flat_map(|pair| [pair[1], pair[0]]).collect();
    let windows = encoding_rs::WINDOWS_1252
        .encode(&format!("Prüfung\n{}", german.replace(";-0", ";–0")))
        .0
        .into_owned();
    for bytes in
        [utf16(CLEAN, true), utf16(&german, false), big_endian, gzip(CLEAN.as_bytes()), windows]
    {
        assert_eq!(history(bytes).as_ref(), Ok(&clean));
    }
}

#[test]
fn a_workbook_reads_with_its_dates_and_percent_formats() {
    let clean = history(CLEAN).unwrap();
    let build = |sheets: &[&str]| {
        let mut workbook = Workbook::new();
        workbook.add_worksheet().write(0, 0, "Notes").unwrap();
        for name in sheets {
            let sheet = workbook.add_worksheet().set_name(*name).unwrap();
            sheet
                .write(0, 1, "Our rates")
                .unwrap()
                .write_row(2, 1, ["Date", "3M", "2Y", "10Y"])
                .unwrap();
            for (row, (day, rates)) in (3..).zip(clean.dates().iter().zip(clean.rates())) {
                sheet
                    .write_with_format(
                        row,
                        1,
                        ExcelDateTime::parse_from_str(&day.to_string()).unwrap(),
                        &Format::new().set_num_format("dd/mm/yy"),
                    )
                    .unwrap();
                for (column, rate) in (2..).zip(rates) {
                    if let Some(rate) = *rate {
                        sheet
                            .write_with_format(
                                row,
                                column,
                                rate,
                                &Format::new().set_num_format("0.00%"),
                            )
                            .unwrap();
                    }
                }
            }
        }
        workbook.save_to_buffer().unwrap()
    };
    assert_eq!(history(build(&["EUR"])).unwrap(), clean);
    assert_eq!(history(build(&["EUR", "USD"])).unwrap_err().setting, Some(Setting::Sheet));
    assert_eq!(
        rates_with(Reader::new().sheet("usd"), build(&["EUR", "USD"])).unwrap().value.history,
        clean
    );
}

#[test]
fn an_ambiguous_file_names_the_place_and_the_setting_that_settles_it() {
    let reader = Reader::new;
    let cases = [
        (
            "date,1Y\n03/04/2024,2\n05/04/2024,3\n",
            (2, 1),
            Setting::DateOrder,
            reader().date_order(DateOrder::DayFirst),
        ),
        (
            "date,3,6,12\n2024-04-03,2,2,2\n",
            (1, 2),
            Setting::MaturityUnit,
            reader().maturity_unit(MaturityUnit::Months),
        ),
        (
            "date,1Y,2Y\n2024-04-03,0.02,0.021\n",
            (2, 3),
            Setting::Unit,
            reader().unit(Unit::Decimal),
        ),
        ("date,1Y\n\n2024-04-03,200\n", (3, 2), Setting::Unit, reader().unit(Unit::BasisPoints)),
        (
            "date,1Y\n2024-04-03,9\n2024-04-03,2\n",
            (3, 2),
            Setting::Duplicates,
            reader().duplicates(Duplicates::Last),
        ),
        (
            "date,tenor,bid,ask\n2024-04-03,1Y,1.9,2\n",
            (1, 3),
            Setting::ValueColumn,
            reader().value_column("Ask"),
        ),
    ];
    for (text, (line, column), setting, settled) in cases {
        let error = history(text).unwrap_err();
        assert_eq!(
            (error.file.as_str(), error.line, error.column, error.setting),
            ("file.csv", Some(line), Some(column), Some(setting)),
            "{error}"
        );
        let read = rates_with(settled, text).unwrap().value.history;
        assert_eq!((read.first_date(), read.rates()[0][0]), (curves::date(2024, 4, 3), Some(0.02)));
    }
}

#[test]
fn monthly_firsts_show_their_order_across_years() {
    for text in [
        "date,1Y\n11/01/2023,2\n12/01/2023,2\n01/01/2024,2\n",
        "date,1Y\n01/11/2023,2\n01/12/2023,2\n01/01/2024,2\n",
    ] {
        assert_eq!(history(text).unwrap().first_date(), curves::date(2023, 11, 1));
    }
}

#[test]
fn a_damaged_file_is_never_read_in_part() {
    let cases = [
        (CLEAN.replace("1.75", "1.7.5"), "line 4, column 3: \"1.7.5\" is not a number"),
        (
            CLEAN.replace("02-29", "02-30"),
            "line 3, column 1: \"2024-02-30\" is not a day of the calendar",
        ),
        (CLEAN.replace("2024-02-29", ""), "line 3, column 1: this row has numbers"),
        (CLEAN.replace("2024-03-31", "2024-13-31"), "line 4, column 1: this row has numbers"),
        (CLEAN.replace("2024-01-31", "2O24-01-31"), "line 2, column 1: this row has numbers"),
        (CLEAN.replace("0.35", "0,35"), "line 4, column 5: this row has more values"),
        (CLEAN.replace("2024-02-29", "\"2024-02-29"), "line 3, column 1: a quotation mark"),
        (CLEAN.replace("2.3", "inf"), "not a number"),
        (format!("{CLEAN}date,1Y,3Y,5Y\n2024-04-30,1,2,3\n"), "line 5, column 1: a second table"),
        ("date,1Y\n13/01/2024,2\n01/14/2024,2\n".into(), "the other order"),
        ("date 1Y 2Y\n20240131 2 3\n20240229 2\n".into(), "fewer values"),
        (CLEAN.replace("date,3M,2Y,10Y\n", ""), "no header"),
        ("date,rate\n2024-01-31,2\n".into(), "no rates"),
        ("date,1Y\n".into(), "dates"),
        (String::new(), "empty"),
    ];
    for (text, expected) in cases {
        let message = history(text.clone()).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}\n{text}");
    }
    assert!(
        history(&gzip(CLEAN.as_bytes())[..40]).is_err()
            && history(b"PK\x03\x04 broken".to_vec()).is_err()
    );
}

#[test]
fn files_merge_by_date_and_maturity() {
    let parts = [
        file("date,10Y,10Y spread\n2024-01-31,2,0.3\n"),
        file("date,1Y,10Y\n2024-02-29,1,3\n2024-01-31,,2.0\n"),
    ];
    let read = Reader::new().rates(&parts, &RateRequest::new(ZERO)).unwrap();
    assert_eq!(rates_to_csv(&read.value.history), "date,1Y,10Y\n2024-01-31,,2\n2024-02-29,1,3\n");
    assert!(read.notices[0].contains("left out \"10Y spread\""));
}

#[test]
fn limits_are_refused_by_name() {
    assert!(
        history(format!("date{}\n", ",1".repeat(limits::COLUMNS)))
            .unwrap_err()
            .cause
            .contains("50000 columns")
    );
    let large = tempfile::NamedTempFile::new().unwrap();
    large.as_file().set_len(limits::FILE_BYTES + 1).unwrap();
    assert!(
        Reader::new()
            .rates(&[Source::path(large.path())], &RateRequest::new(ZERO))
            .unwrap_err()
            .cause
            .contains("4 GiB")
    );
    let bomb = gzip(&vec![b'\n'; 1 << 20]).repeat(5000);
    assert!(history(bomb).unwrap_err().cause.contains("20000000 rows"));
    let endless_row = gzip(&vec![b'1'; 1 << 20]).repeat(5000);
    assert!(history(endless_row).unwrap_err().cause.contains("4 MiB"));
}
