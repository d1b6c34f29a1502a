use std::io::Write;

use proptest::prelude::{Just, Strategy};
use tenorline_io::curves::date;
use tenorline_io::instruments::bank::{BalanceSheet, Bucket, Merger, Ownership, Position};
use tenorline_io::*;

use crate::{file, gzip, utf16};

fn sheets(sources: &[Source]) -> Result<Vec<BalanceSheet>> {
    Reader::new().balance_sheets(sources).map(|read| read.value.sheets)
}

/// An invented bank's items, by schedule.
fn schedules() -> [(&'static str, Vec<(String, &'static str)>); 6] {
    let run = |prefix: &str, numbers: std::ops::RangeInclusive<u32>, width: usize| {
        numbers.map(|number| (format!("RCON{prefix}{number:0width$}"), "10")).collect::<Vec<_>>()
    };
    let items = |items: &[(&str, &'static str)]| {
        items.iter().map(|&(code, value)| (code.to_owned(), value)).collect::<Vec<_>>()
    };
    [
        (
            "RC",
            items(&[
                ("RCFD2170", "900"),
                ("RCON2170", "800"),
                ("RCON2200", "140"),
                ("RCON3190", "40"),
            ]),
        ),
        ("RCB", [run("A", 549..=562, 3), items(&[("RCFDA549", "25")])].concat()),
        ("RCCI", run("A", 564..=575, 3)),
        (
            "RCE",
            [
                run("HK", 7..=11, 2),
                items(&[("RCON2215", "60"), ("RCON6810", "40"), ("RCON0352", "")]),
            ]
            .concat(),
        ),
        ("RCM", [run("F", 55..=59, 3), items(&[("RCON2651", "7")])].concat()),
        ("RCRI", items(&[("RCOA8274", "90"), ("RCOA2170", "1"), ("RCOAP859", "CONF")])),
    ]
}

pub(crate) fn bulk_files() -> Vec<(String, String)> {
    let schedule = |(name, items): (&str, Vec<(String, &str)>)| {
        let (codes, values): (Vec<String>, Vec<&str>) = items.into_iter().unzip();
        (
            format!("FFIEC CDR Call Schedule {name} 03312031(1 of 2).txt"),
            format!(
                "\"IDRSSD\"\t{}\t\r\n\t{}\t\r\n7\t{}\t\r\n",
                codes.join("\t"),
                codes.join("\t"),
                values.join("\t")
            ),
        )
    };
    let others = [
        ("Bulk POR", "\"IDRSSD\"\tFinancial Institution Name\r\n7\tTHE \"OAK\" BANK \r\n"),
        ("Schedule NARR", "\"IDRSSD\"\tTEXT\r\n7\tbroken\n\t\tlines\r\n"),
    ];
    schedules()
        .map(schedule)
        .into_iter()
        .chain(
            others.map(|(name, text)| (format!("FFIEC CDR Call {name} 03312031.txt"), text.into())),
        )
        .collect()
}

#[test]
fn a_bulk_download_and_an_extract_give_the_same_balance_sheet() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in bulk_files() {
        archive.start_file(&name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let read = Reader::new()
        .balance_sheets(&[file(archive.finish().unwrap().into_inner())])
        .unwrap()
        .value;
    let sheet = &read.sheets[0];
    assert_eq!(
        (&*sheet.id, &*sheet.name, sheet.date, sheet.assets, sheet.tier1),
        ("7", "THE \"OAK\" BANK", date(2031, 3, 31), 900e3, Some(90e3))
    );
    assert_eq!(
        Position::ALL.iter().map(|&position| sheet.total(position) / 1e3).collect::<Vec<_>>(),
        [75., 60., 20., 60., 60., 40., 40., 100.]
    );
    assert_eq!(
        read.identities
            .iter()
            .map(|identity| (identity.checked, identity.held))
            .collect::<Vec<_>>(),
        [(0, 0), (1, 1), (1, 1)]
    );

    let (codes, values): (Vec<String>, Vec<&str>) =
        schedules().into_iter().flat_map(|schedule| schedule.1).unzip();
    let extract = format!(
        "IDRSSD,REPDTE,NAME,{}\n7,20310331,\"THE \"\"OAK\"\" BANK\",{}\n",
        codes.join(","),
        values.join(",")
    );
    let resaved =
        format!("Extract\n{}", extract.replace(',', ";").replace("20310331", "31.03.2031"));
    for source in
        [Source::path(folder.path()), file(gzip(extract.as_bytes())), file(utf16(&resaved, true))]
    {
        assert_eq!(sheets(&[source, file(extract.clone())]).unwrap(), read.sheets);
    }
    assert!(
        sheets(&[file(extract.clone()), file(extract.replace(",900", ",901"))])
            .unwrap_err()
            .cause
            .contains("two different reports")
    );
    assert!(
        sheets(&[file(extract.replace(",900", ",CONF"))])
            .unwrap_err()
            .to_string()
            .contains("line 2, column 4")
    );
    assert!(sheets(&[file(extract.replace("A572", "X"))]).unwrap_err().cause.contains("A572"));
    let without_capital: Vec<Source> = bulk_files()
        .into_iter()
        .filter(|(name, _)| !name.contains("RCRI"))
        .map(|(name, text)| Source::bytes(name, text))
        .collect();
    assert!(sheets(&without_capital).unwrap_err().cause.contains("Tier 1"));
}

#[test]
fn a_plain_table_takes_any_buckets() {
    let clean = "bank,date,position,bucket,amount\nA,2024-12-31,loans,0-3M,1500\nA,2024-12-31,loans,3M-1Y,20\nA,2024-12-31,time-deposits,>5Y,30\n\
                 A,2024-12-31,overnight-deposits,,40\nA,2024-12-31,tier1,,90.5\n";
    let read = sheets(&[file(clean)]).unwrap();
    assert_eq!(
        (read[0].assets, read[0].tier1, read[0].holdings[2].bucket()),
        (1520.0, Some(90.5), Bucket::over(60).unwrap())
    );
    let respelled = "Meldung\nBetrag;Laufzeitband;Position;Stichtag;Institut\n90,5;;Tier 1;31.12.2024;A\n1.500;bis 3 Monate;Loans;31.12.2024;A\n\
                     20;3-12m;LOANS;31.12.2024;A\n30;5 years+;Time deposits;31.12.2024;A\n40;overnight;Demand deposits;31.12.2024;A\n";
    assert_eq!(sheets(&[file(respelled)]).unwrap(), read);
    for (old, new, cause) in [
        ("0-3M", "3M", "not a bucket"),
        ("time-deposits", "gold", "not one of the positions"),
        (",20\n", ",-20\n", "not negative"),
    ] {
        let error = sheets(&[file(clean.replace(old, new))]).unwrap_err();
        assert!(error.cause.contains(cause), "{error}");
    }
}

#[test]
fn mergers_and_holders() {
    let transformations = "#ID_RSSD_PREDECESSOR,ID_RSSD_SUCCESSOR,D_DT_TRANS,TRNSFM_CD,DT_TRANS\n1,2,\"02/01/2031 00:00:00\",50,20310201\n3,2,\"02/01/2031 00:00:00\",7,20310201\n";
    for text in [transformations, "acquired,acquirer,date\n1,2,2031-02-01\n"] {
        assert_eq!(
            Reader::new().mergers(&file(text)).unwrap().value,
            [Merger::new("1", "2", date(2031, 2, 1))]
        );
    }
    let holders = Reader::new().ownership(&file("IDRSSD,CERT,TOP_RSSD,FIRST_REPDTE,LAST_REPDTE\n1,5,9,20300331,20301231\n2,6,,20300331,20301231\n")).unwrap();
    assert_eq!(holders.value, [Ownership::new("1", "9", date(2030, 3, 31)..=date(2030, 12, 31))]);
}

#[test]
fn spellings_of_one_name_are_one_bank() {
    let rows = [
        "bank,date,position,bucket,amount\nMüller Bank,2024-12-31,loans,0-3M,1\n".as_bytes(),
        "MU\u{308}LLER\u{a0} BANK,2024-12-31,loans,3-12M,2\n".as_bytes(),
        b"M\xfcller Bank,2024-12-31,loans,1-5Y,4\n",
    ];
    let read = sheets(&[file(rows.concat())]).unwrap();
    assert_eq!((read.len(), read[0].id.as_str(), read[0].assets), (1, "Müller Bank", 7.0));
}

/// The invented bank as an extract, with further columns and without those that start as `dropped`.
fn extract(further: &[(&str, &'static str)], dropped: &[&str]) -> Source {
    let mut items: Vec<_> = schedules().into_iter().flat_map(|schedule| schedule.1).collect();
    items.retain(|(code, _)| !dropped.iter().any(|start| code.starts_with(start)));
    items.extend(further.iter().map(|&(code, value)| (code.to_owned(), value)));
    let (codes, values): (Vec<String>, Vec<&str>) = items.into_iter().unzip();
    file(format!("IDRSSD,REPDTE,{}\n7,20310331,{}\n", codes.join(","), values.join(",")))
}

fn derivatives(sources: &[Source]) -> Option<f64> {
    let sheet = sheets(sources).unwrap().remove(0);
    sheet.derivatives_known.then_some(sheet.derivatives)
}

#[test]
fn derivatives_without_a_column_are_unknown() {
    assert_eq!(derivatives(&[extract(&[], &[])]), None);
    assert_eq!(derivatives(&[extract(&[], &["RCFD"])]), None);
    assert_eq!(derivatives(&[extract(&[("RCFD8725", "5")], &[])]), Some(5e3));
}

#[test]
fn empty_derivatives_are_none_only_for_a_bank_that_could_file_the_short_form() {
    assert_eq!(derivatives(&[extract(&[("RCON8725", "")], &["RCFD"])]), Some(0.0));
    assert_eq!(derivatives(&[extract(&[("RCON8725", "")], &[])]), None);
    let large = [("RCON8725", ""), ("RCON2170", "90000000")];
    assert_eq!(derivatives(&[extract(&large, &["RCFD", "RCON2170"])]), None);
}

#[test]
fn a_plain_table_knows_the_totals_that_it_gives() {
    let table = "bank,date,position,bucket,amount\nA,2024-12-31,loans,0-3M,9\nA,2024-12-31,derivatives,,0\n\
                 A,2024-12-31,liabilities,,8\nA,2024-12-31,assets,,10\nB,2024-12-31,loans,0-3M,9\n";
    let read = Reader::new().balance_sheets(&[file(table)]).unwrap();
    let totals = |sheet: &BalanceSheet| (sheet.derivatives_known, sheet.liabilities, sheet.assets);
    assert_eq!(totals(&read.value.sheets[0]), (true, Some(8.0), 10.0));
    assert_eq!(totals(&read.value.sheets[1]), (false, None, 9.0));
    assert!(read.notices[0].contains("1 of 2 reports give no total of assets"));
}

#[test]
fn liabilities_are_assets_less_equity() {
    assert_eq!(sheets(&[extract(&[("RCFD3210", "95")], &[])]).unwrap()[0].liabilities, Some(805e3));
    assert_eq!(sheets(&[extract(&[], &[])]).unwrap()[0].liabilities, None);
}

#[test]
fn absent_items_that_the_totals_leave_no_room_for_get_a_notice() {
    // The other buckets of securities hold 135.
    let totals = [("RCON1754", "100"), ("RCON1773", "35")];
    let source = extract(&totals, &["RCONA561", "RCONA562"]);
    let read = Reader::new().balance_sheets(&[source]).unwrap();
    let notices = read.notices.concat();
    let lacking = ["other MBS", "time deposits (", "overnight deposits", "borrowing ("];
    assert!(lacking.iter().all(|part| notices.contains(part)), "{notices}");
    assert_eq!(notices.matches("counts as zero").count(), lacking.len(), "{notices}");
}

#[test]
fn the_order_of_two_copies_does_not_matter() {
    let with = |notional| extract(&[("RCFD8725", notional)], &[]);
    assert_eq!(derivatives(&[with("5"), extract(&[], &[])]), Some(5e3));
    assert_eq!(derivatives(&[extract(&[], &[]), with("5")]), Some(5e3));
    assert!(sheets(&[with("5"), with("6")]).unwrap_err().cause.contains("two different reports"));
}

#[test]
fn two_copies_of_a_schedule_must_agree() {
    let download = |assets: &str| -> Vec<Source> {
        let source =
            |(name, text): (String, String)| Source::bytes(name, text.replace("900", assets));
        bulk_files().into_iter().map(source).collect()
    };
    assert_eq!(sheets(&[download("900"), download("900")].concat()).unwrap()[0].assets, 900e3);
    let error = sheets(&[download("900"), download("901")].concat()).unwrap_err();
    assert!(error.cause.contains("another copy"), "{error}");
}

/// The blocks of buckets of a bank whose every bucket holds 1000.
const BLOCKS: [&str; 8] = [
    "A549 A550 A551 A552 A553 A554",
    "A555 A556 A557 A558 A559 A560",
    "A561 A562",
    "A564 A565 A566 A567 A568 A569",
    "A570 A571 A572 A573 A574 A575",
    "HK07 HK08 HK09 HK10 HK12 HK13 HK14 HK15",
    "2215 6810 0352",
    "F055 F056 F057 F058 F060 F061 F062 F063",
];
/// Its totals, added up by hand.
const TOTALS: [(&str, &str); 8] = [
    ("2170", "30000"),
    ("8274", "3000"),
    ("3210", "3000"),
    ("1754", "4000"),
    ("1773", "10000"),
    ("2122", "12000"),
    ("2200", "11000"),
    ("3190", "8000"),
];

/// Banks 1, 2 and so on, as an extract and as a bulk download. Each has `text` in the `items` of
/// its entry in `edits`. The `dropped` items have no column.
fn both_forms(edits: &[(&str, &str)], dropped: &str) -> [Source; 2] {
    let buckets = BLOCKS.iter().flat_map(|block| block.split(' ')).map(|item| (item, "1000"));
    let columns: Vec<_> = buckets.chain(TOTALS).filter(|item| !dropped.contains(item.0)).collect();
    let codes: Vec<String> = columns.iter().map(|(item, _)| format!("RCON{item}")).collect();
    let mut extract = format!("IDRSSD,REPDTE,{}\n", codes.join(","));
    let mut bulk = format!("IDRSSD\t{}\n", codes.join("\t"));
    for (id, &(items, text)) in (1..).zip(edits) {
        let edited = |&(item, amount)| if items.contains(item) { text } else { amount };
        let cells: Vec<&str> = columns.iter().map(edited).collect();
        extract += &format!("{id},20221231,{}\n", cells.join(","));
        bulk += &format!("{id}\t{}\n", cells.join("\t"));
    }
    [file(extract), Source::bytes("FFIEC CDR Call Schedule RC 12312022.txt", bulk)]
}

const SOUND: (&str, &str) = ("", "");

fn ids(read: &Read<BalanceSheets>) -> Vec<&str> {
    read.value.sheets.iter().map(|sheet| sheet.id.as_str()).collect()
}

#[test]
fn a_file_without_the_columns_of_any_block_is_an_error() {
    for block in BLOCKS {
        for source in both_forms(&[SOUND, SOUND], block) {
            let error = sheets(&[source]).unwrap_err();
            assert!(block.split(' ').any(|item| error.cause.contains(item)), "{block}: {error}");
        }
    }
    // One bank that needs the columns is enough.
    let [extract, _] = both_forms(&[("2122", "6000"), SOUND], BLOCKS[3]);
    let cause = sheets(&[extract]).unwrap_err().cause;
    assert!(cause.contains("bank 2 on 2022-12-31: there is no amount for A564 to A569"), "{cause}");
    assert!(cause.contains("$6000k of $12000k in loans (2122)"), "{cause}");
}

#[test]
fn a_bank_with_any_block_empty_is_left_out_with_or_without_the_finer_totals() {
    for (block, dropped) in BLOCKS.into_iter().flat_map(|b| [(b, ""), (b, "1754 2122 2200 3190")]) {
        for source in both_forms(&[SOUND, (block, "")], dropped) {
            let read = Reader::new().balance_sheets(&[source]).unwrap();
            assert_eq!(ids(&read), ["1"], "{block}");
            let [notice] = &read.notices[..] else { panic!("{:?}", read.notices) };
            assert!(notice.contains("bank 2 on 2022-12-31 is left out"), "{notice}");
            assert!(notice.contains(&format!("no amount for {}", &block[..4])), "{notice}");
        }
    }
}

#[test]
fn absent_items_count_as_zero_up_to_half_a_percent_of_the_assets() {
    // Without the mortgages the buckets hold 6000 of loans, and 0.5% of the assets is 150.
    for (loans, is_read) in [("6150", true), ("6151", false), ("5000", false)] {
        for source in both_forms(&[("2122", loans)], BLOCKS[3]) {
            assert_eq!(sheets(&[source]).is_ok(), is_read, "{loans}");
        }
    }
    // Total assets serve where there is no total of loans.
    for source in both_forms(&[("2170", "20050")], &format!("{} 2122", BLOCKS[3])) {
        assert_eq!(sheets(&[source]).unwrap()[0].total(Position::Mortgages), 0.0);
    }
}

#[test]
fn zeros_in_place_of_most_securities_get_a_notice() {
    for source in both_forms(&[SOUND, (BLOCKS[1], "0")], "") {
        let notices = Reader::new().balance_sheets(&[source]).unwrap().notices;
        assert!(notices[0].starts_with("in 1 of the reports the buckets hold far less"));
    }
}

#[test]
fn a_withheld_or_negative_cell_leaves_out_only_its_bank() {
    let edits = [("A550", "CONF"), ("8274 3210", "-5"), ("2170", "-1"), ("2122", "CONF")];
    for source in both_forms(&edits, "") {
        let name = source.to_string();
        let read = Reader::new().balance_sheets(&[source]).unwrap();
        assert_eq!(ids(&read), ["2", "4"]);
        assert!(read.notices[0].starts_with(&format!("{name}, line 2, column")));
        let withheld =
            "bank 1 on 2022-12-31 is left out: \"CONF\" in the item A550 is not a number";
        assert!(read.notices[0].ends_with(withheld), "{:?}", read.notices);
        let negative = &read.value.left_out("3")[&date(2022, 12, 31)];
        assert_eq!(negative.cause, "\"-1\" in the item 2170 is negative");
        assert_eq!(negative.line, Some(4));
        assert!(read.value.left_out("2").is_empty());
    }
}

#[test]
fn a_bad_cell_that_a_higher_prefix_overrides_does_no_harm() {
    let source = extract(&[("RCON8725", "CONF"), ("RCFD8725", "5")], &[]);
    assert_eq!(derivatives(&[source]), Some(5e3));
    assert!(sheets(&[extract(&[("RCFD8725", "CONF"), ("RCON8725", "5")], &[])]).is_err());
}

#[test]
fn a_bad_cell_counts_though_an_earlier_one_is_overridden() {
    let cells = [("RCON8725", "CONF"), ("RCFDA550", "CONF"), ("RCFD8725", "5")];
    let cause = sheets(&[extract(&cells, &[])]).unwrap_err().cause;
    assert!(cause.ends_with("the item A550 is negative or not a number"), "{cause}");
}

#[test]
fn many_reports_left_out_are_summarised_and_all_are_an_error() {
    let mut edits = vec![("A570", "-3"); 20];
    for source in both_forms(&edits, "") {
        let cause = sheets(&[source]).unwrap_err().cause;
        assert!(cause.starts_with("none of the 20 reports can be used; the first is bank 1 "));
    }
    edits.push(SOUND);
    for source in both_forms(&edits, "") {
        let notices = Reader::new().balance_sheets(&[source]).unwrap().notices;
        assert_eq!(notices.len(), 6);
        assert!(notices[5].starts_with("in all, 20 reports are left out"));
    }
}

const ROWS: [&str; 8] = [
    "Oak,2024-12-31,loans,0-3M,0.1",
    "OAK,2024-12-31,loans,0-3M,0.2",
    "oak,2024-12-31,loans,0-3M,0.3",
    "Oak,2024-12-31,tier1,,1",
    "OAK,2024-09-30,mbs,>5Y,7",
    "Elm,2024-12-31,overnight-deposits,,0.7",
    "Elm,2024-12-31,derivatives,,3",
    "Elm,2024-12-31,securities,1-5Y,2",
];

proptest::proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn the_order_of_rows_does_not_matter(rows in Just(ROWS.to_vec()).prop_shuffle()) {
        let read = |rows: &[&str]| {
            sheets(&[file(format!("bank,date,position,bucket,amount\n{}\n", rows.join("\n")))]).unwrap()
        };
        assert_eq!(read(&rows), read(&ROWS));
    }
}

#[test]
fn an_extract_has_one_decimal_mark() {
    let tier1 = |reader: Reader, equity: &'static str| {
        let source = extract(&[("RCFA8274", "1.250"), ("RCFD3210", equity)], &[]);
        reader.balance_sheets(&[source]).map(|read| read.value.sheets[0].tier1)
    };
    assert_eq!(tier1(Reader::new(), "95"), Ok(Some(1250e3)));
    assert_eq!(tier1(Reader::new(), "95.5"), Ok(Some(1250.0)));
    assert_eq!(tier1(Reader::new().decimal_mark(DecimalMark::Point), "95"), Ok(Some(1250.0)));
    assert_eq!(tier1(Reader::new(), "\"1,500\"").unwrap_err().setting, Some(Setting::DecimalMark));
}

#[test]
fn a_plain_table_heeds_currencies_units_and_sides() {
    let table = |column: &str, [first, second]: [&str; 2]| {
        let rows = format!("A,2024-12-31,loans,0-3M,5,{first}\nA,2024-12-31,loans,1-5Y,2,{second}");
        sheets(&[file(format!("bank,date,position,bucket,amount,{column}\n{rows}\n"))])
    };
    assert_eq!(table("unit", ["thousands", "millions"]).unwrap()[0].assets, 2_005_000.0);
    assert_eq!(
        table("currency", ["EUR", "USD"]).unwrap_err().choices,
        ["currency=EUR", "currency=USD"]
    );
    assert!(
        table("side", ["asset", "liability"]).unwrap_err().cause.contains("not the side of loans")
    );
}

#[test]
fn plain_tables_share_one_unit_and_one_currency() {
    let table = |bank: &str, unit: &str| {
        file(format!(
            "bank,date,position,bucket,amount,unit\n{bank},2024-12-31,loans,0-3M,5,{unit}\n"
        ))
    };
    let read = Reader::new()
        .balance_sheets(&[table("A", "EUR thousands"), table("B", "millions")])
        .unwrap()
        .value;
    assert_eq!(
        (read.sheets[0].assets, read.sheets[1].assets, read.currency.as_deref()),
        (5e3, 5e6, Some("EUR"))
    );
    assert!(
        sheets(&[table("A", "EUR"), table("B", "JPY")]).unwrap_err().cause.contains("one currency")
    );
}

#[test]
fn a_holders_dates_are_never_left_out_unasked() {
    let holders = |header: &str| {
        Reader::new()
            .ownership(&file(format!("bank,holder,{header}\n1,242.0,2020-03-31,2020-12-31\n")))
    };
    let spell = Ownership::new("1", "242", date(2020, 3, 31)..=date(2020, 12, 31));
    assert_eq!(holders("valid_from,valid_until").unwrap().value, [spell]);
    assert_eq!(holders("valid_from,expiry").unwrap_err().setting, Some(Setting::Role(Role::To)));
}
