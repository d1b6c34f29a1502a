//! Call Reports, against an independent calculation and the forms' own identities.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use tenorline::alm::banks::*;
use tenorline::instruments::bank::{Merger, Position, Position::*, StreamSettings};
use tenorline::io::BalanceSheets;
use tenorline::prelude::*;
use tenorline_tests::{ZERO, data, rates, unrealised_losses};

fn read(paths: &[&str]) -> BalanceSheets {
    Reader::new()
        .balance_sheets(
            &paths
                .iter()
                .map(|path| Source::path(data(&format!("call-reports/{path}"))))
                .collect::<Vec<_>>(),
        )
        .unwrap()
        .value
}

fn study() -> BankStudy {
    BankStudy::new(DatedCurves::from_rates(rates("us-treasury", ZERO)))
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_bulk_downloads_give_the_reference_table_and_equal_the_extracts() {
    let bulk = read(&["bulk"]).sheets;
    assert_eq!(
        bulk,
        read(&[
            "panel/call_20111231.csv.gz",
            "panel/call_20211231.csv.gz",
            "panel/call_20221231.csv.gz"
        ])
        .sheets
    );
    let results = study().min_assets(500e6).run(&bulk).unwrap();
    let expected = [
        (1202, [-4.59, -7.37, -11.11, 2.29, 1.30, 1.55, -17.92, -30.7]),
        (1740, [-7.79, -11.52, -11.63, 0.80, 0.59, 2.18, -27.37, -54.4]),
        (1757, [-5.97, -9.17, -11.40, 0.88, 0.56, 1.88, -23.23, -39.3]),
    ];
    assert_eq!(results.summary.len(), 3);
    for (summary, (banks, expected)) in results.summary.iter().zip(expected) {
        let groups: [&[Position]; 7] = [
            &[Securities],
            &[Mbs, StructuredMbs],
            &[Mortgages, Loans],
            &[TimeDeposits],
            &[Borrowing],
            &[OvernightDeposits],
            Position::ALL,
        ];
        let silicon_valley = results
            .banks
            .iter()
            .find(|bank| bank.id == "802866" && bank.date == summary.date)
            .unwrap()
            .change_over_tier1;
        let found: Vec<f64> = groups
            .iter()
            .map(|group| group.iter().map(|&position| summary.all.positions[position]).sum())
            .chain([silicon_valley])
            .map(|share| 100.0 * share)
            .collect();
        println!("{}: {found:.2?}", summary.date);
        assert_eq!(summary.all.banks, banks);
        assert_relative_eq!(&found[..], &expected[..], max_relative = 0.03);
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_whole_panel_adds_up_and_every_report_is_accounted_for() {
    let panel = Reader::new().balance_sheets(&[Source::path(data("call-reports/panel"))]).unwrap();
    assert_eq!((panel.value.sheets.len(), panel.notices.len()), (280_266, 1));
    assert!(
        panel.notices[0]
            .ends_with("46 more: left out the columns that hold none of the items needed")
    );
    let BalanceSheets { sheets, identities, .. } = panel.value;
    println!("{identities:?}");
    assert!(
        identities
            .iter()
            .all(|identity| identity.checked == sheets.len() && identity.held == identity.checked)
    );
    let single = study().run(&sheets).unwrap();
    println!("{:?}", single.exclusion_counts());
    assert_eq!(
        (single.banks.len() + single.excluded.len(), single.summary.len(), single.starts.len()),
        (sheets.len(), 47, 1)
    );
    assert!(single.banks.iter().all(|bank| bank.change_over_tier1.is_finite()));

    let reader = Reader::new();
    let ownership =
        reader.ownership(&Source::path(data("call-reports/top-holders.csv"))).unwrap().value;
    let assets = |sheets: &[tenorline::instruments::bank::BalanceSheet]| {
        sheets.iter().map(|sheet| sheet.assets).sum::<f64>()
    };
    let before = assets(&sheets);
    let grouped = consolidate(sheets, &mergers(), &ownership);
    assert_relative_eq!(assets(&grouped), before, max_relative = 1e-12);
    let swaps = DatedCurves::from_rates(rates("usd-swaps/frb_h15.csv", ZERO));
    let paper = study()
        .swaps(swaps)
        .min_assets(500e6)
        .size_at_end()
        .refinancing(0.1)
        .run(&grouped)
        .unwrap();
    for summary in paper.summary.iter().filter(|summary| summary.date.month() == 12) {
        println!(
            "{}: {} holders, {:.1}%",
            summary.date,
            summary.all.banks,
            100.0 * summary.all.weighted_change_over_tier1
        );
        assert!((-0.35..-0.10).contains(&summary.all.weighted_change_over_tier1));
    }
    assert_eq!(paper.dates_without_swaps.len(), 44);
}

/// The totals are those of the bank's own report.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn silicon_valley_without_its_mortgages_is_an_error() {
    let file = std::fs::File::open(data("call-reports/panel/call_20221231.csv.gz")).unwrap();
    let text = std::io::read_to_string(flate2::read::GzDecoder::new(file)).unwrap();
    let header = text.lines().next().unwrap();
    let row = text.lines().find(|line| line.starts_with("802866,")).unwrap();
    let is_mortgage = |code: &str| ("A555"..="A569").contains(&code.get(4..).unwrap_or(""));
    let cells = || header.split(',').zip(row.split(','));
    let absent: Vec<_> = cells().filter(|(code, _)| !is_mortgage(code)).collect();
    let empty = cells().map(|(code, cell)| (code, if is_mortgage(code) { "" } else { cell }));
    for columns in [absent, empty.collect()] {
        let (codes, cells): (Vec<&str>, Vec<&str>) = columns.into_iter().unzip();
        let source =
            Source::bytes("svb.csv", format!("{}\n{}\n", codes.join(","), cells.join(",")));
        let cause = Reader::new().balance_sheets(&[source]).unwrap_err().cause;
        let expected = [
            "bank 802866 on 2022-12-31",
            "A555 to A560, A561, A562, A564 to A569",
            "$25843000k of $117303000k in securities",
            "$65217000k of $74249000k in loans",
        ];
        assert!(expected.iter().all(|words| cause.contains(words)), "{cause}");
    }
}

/// The two identities that hold only roughly, against the totals as the file has them.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn securities_and_loans_cover_their_totals() {
    let sheets = read(&["panel/call_20221231.csv.gz"]).sheets;
    let mut text = String::new();
    std::io::Read::read_to_string(
        &mut flate2::read::GzDecoder::new(
            std::fs::File::open(data("call-reports/panel/call_20221231.csv.gz")).unwrap(),
        ),
        &mut text,
    )
    .unwrap();
    // Names hold commas, so cells are counted from the end.
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.rsplit(',').collect()).collect();
    let cell = |row: &[&str], code: String| {
        row[rows[0].iter().position(|own| *own == code)?].parse::<f64>().ok()
    };
    let reported = |item: &str| {
        1000.0
            * rows[1..]
                .iter()
                .filter_map(|row| {
                    cell(row, format!("RCFD{item}")).or(cell(row, format!("RCON{item}")))
                })
                .sum::<f64>()
    };
    let bucketed = |positions: &[Position]| {
        sheets
            .iter()
            .flat_map(|sheet| positions.iter().map(|&position| sheet.total(position)))
            .sum::<f64>()
    };
    assert_relative_eq!(
        bucketed(&[Securities, Mbs, StructuredMbs]),
        reported("1754") + reported("1773"),
        max_relative = 0.002
    );
    assert_relative_eq!(bucketed(&[Mortgages, Loans]), reported("2122"), max_relative = 0.01);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_losses_of_2022_as_in_the_independent_calculation() {
    let predict = unrealised_losses();
    let plain = predict(Revaluation::new());
    assert_relative_eq!(
        &[plain.predicted, plain.reported, plain.silicon_valley.0, plain.silicon_valley.1][..],
        &[-838e9, -611e9, -18.6e9, -16.6e9][..],
        max_relative = 0.03
    );
    assert!((plain.rank_correlation - 0.62).abs() < 0.01 && plain.banks == 2602, "{plain:?}");
    let refined =
        predict(Revaluation::new().aged(12).streams(StreamSettings::new().prepayment(0.06)));
    assert!((refined.predicted - plain.reported).abs() < (plain.predicted - plain.reported).abs());
}

fn mergers() -> Vec<Merger> {
    Reader::new()
        .mergers(&Source::path(data("call-reports/CSV_TRANSFORMATIONS.CSV")))
        .unwrap()
        .value
}

/// Bank 686271 failed in July 2011. Its successors are Northbrook and one that files no report.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn a_failed_bank_goes_to_the_successor_that_reports() {
    let sheets = read(&["panel/call_20110630.csv.gz", "panel/call_20110930.csv.gz"]).sheets;
    let mut mergers = mergers();
    let grouped = consolidate(sheets.clone(), &mergers, &[]);
    let northbrook = study().only(["2938198"]).run(&grouped).unwrap().banks.remove(0);
    assert_abs_diff_eq!(northbrook.assets, 2141e6, epsilon = 0.5e6);
    assert_abs_diff_eq!(northbrook.change_over_tier1, -0.148, epsilon = 0.0005);
    mergers.reverse();
    assert!(grouped == consolidate(sheets, &mergers, &[]));
}

/// The reference is a calculation in pandas on the extract's own columns, for single banks with
/// $500m or more and positive Tier 1.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn coverage_and_derivatives_as_in_a_separate_calculation() {
    let sheets = read(&["panel/call_20110630.csv.gz", "panel/call_20221231.csv.gz"]).sheets;
    let results = study().min_assets(500e6).run(&sheets).unwrap();
    let expected = [
        [0.702770665, 0.734543111, 0.444915254, 0.38376127],
        [0.761888436, 0.869928793, 0.454752419, 0.202453651],
    ];
    for (summary, expected) in results.summary.iter().zip(expected) {
        let (coverage, held) = (summary.coverage, summary.derivatives.unwrap());
        let found = [
            coverage.assets,
            coverage.liabilities.unwrap(),
            held.share_holding,
            held.notional_over_assets.unwrap(),
        ];
        assert_abs_diff_eq!(&found[..], &expected[..], epsilon = 1e-8);
        assert_eq!(held.banks, summary.all.banks);
    }
}

/// The paper's sample ends in 2009, with 1,079 companies, a net change of -10% to -15%, about -10%
/// from loans, +5% from liabilities, and 23.3% of companies losing over 20%.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_panels_first_quarter_comes_near_the_paper() {
    let reader = Reader::new();
    let request = RateRequest::new(ZERO).prefer_curves();
    let treasury = reader.rates(&[Source::path(data("gsw/svensson-daily.csv"))], &request).unwrap();
    let swaps = DatedCurves::from_rates(rates("usd-swaps/frb_h15.csv", ZERO));
    let holders = reader.ownership(&Source::path(data("call-reports/top-holders.csv"))).unwrap();
    let sheets =
        consolidate(read(&["panel/call_20110630.csv.gz"]).sheets, &mergers(), &holders.value);
    let study = BankStudy::new(DatedCurves::from_curves(treasury.value.curves.unwrap()));
    let summary =
        study.swaps(swaps).min_assets(500e6).size_at_end().run(&sheets).unwrap().summary.remove(0);

    let groups: [&[Position]; 5] = [
        Position::ALL,
        &[Mortgages, Loans],
        &[Mbs, StructuredMbs],
        &[Securities],
        &[TimeDeposits, Borrowing, OvernightDeposits],
    ];
    let mut found = groups
        .map(|group| {
            100.0 * group.iter().map(|&position| summary.all.positions[position]).sum::<f64>()
        })
        .to_vec();
    found.push(100.0 * summary.share_losing_over_20_percent);
    println!(
        "{} companies: {found:.2?}; {:?}; {:?}",
        summary.all.banks, summary.coverage, summary.derivatives
    );
    assert_eq!(summary.all.banks, 1122);
    assert_abs_diff_eq!(&found[..], &[-15.4, -10.1, -6.6, -3.7, 5.0, 26.6][..], epsilon = 0.05);
}
