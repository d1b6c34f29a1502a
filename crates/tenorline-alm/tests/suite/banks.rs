use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use tenorline_alm::banks::*;
use tenorline_alm::curves::{
    Compounding, Convention, Date, Month, ParallelShift, Rate, Svensson, Warning, YieldCurve,
    YieldHistory, date,
};
use tenorline_alm::instruments::CashFlows;
use tenorline_alm::instruments::bank::*;
use tenorline_alm::samples;

fn quarter(index: i32) -> Date {
    Month::new(2020, 3).unwrap().plus(3 * index).last_day()
}

fn flat(rate: f64) -> Rate {
    Rate::new(rate, Compounding::Annual).unwrap()
}

fn study() -> BankStudy {
    BankStudy::new(DatedCurves::from_curves((0..6).map(|index| (quarter(index), flat(0.04)))))
}

/// A bill of six months, funded overnight.
fn sheet(id: &str, index: i32, assets: f64, tier1: f64) -> BalanceSheet {
    let holdings = vec![
        Holding::new(Position::Securities, Bucket::months(5, 6).unwrap(), assets).unwrap(),
        Holding::new(Position::OvernightDeposits, Bucket::ANY, assets).unwrap(),
    ];
    BalanceSheet::new(id, quarter(index), Some(tier1), holdings)
}

#[test]
fn the_change_is_equation_two_and_averages_weigh_assets() {
    let mut sheets = [sheet("small", 0, 1e9, 1e8), sheet("large", 0, 99e9, 99e7)];
    sheets[1].derivatives = 30e9;
    let results = study().run(&sheets).unwrap();
    let unit = (1.04_f64 / 1.05).powf(0.5) - (1.04_f64 / 1.05).powf(0.25);
    assert_relative_eq!(results.banks[1].change, 1e9 * unit, max_relative = 1e-10);
    assert!(results.banks[1].positions[Position::OvernightDeposits] > 0.0);
    let summary = &results.summary[0];
    assert_relative_eq!(
        summary.all.weighted_change_over_tier1,
        unit * (0.01 * 10.0 + 0.99 * 100.0),
        max_relative = 1e-10
    );
    assert_eq!(summary.share_losing_over_20_percent, 0.5);
    assert_eq!(
        [summary.by_size, summary.by_derivatives]
            .map(|classes| classes.map(|class| class.map(|class| class.banks))),
        [[Some(1), None, Some(1)]; 2]
    );
}

#[test]
fn every_report_is_used_or_explained() {
    let sheets = [
        sheet("steady", 0, 9.0, 1.0),
        sheet("steady", 1, 9.0, -1.0),
        sheet("steady", 2, 9.0, 1.0),
        sheet("steady", 9, 9.0, 1.0),
        sheet("gap", 0, 9.0, 1.0),
        sheet("gap", 2, 9.0, 1.0),
        sheet("tiny", 0, 1.0, 1.0),
    ];
    let reasons = |study: BankStudy| {
        study
            .min_assets(2.0)
            .run(&sheets)
            .unwrap()
            .excluded
            .into_iter()
            .map(|exclusion| exclusion.reason)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        reasons(study()),
        [Reason::MissingQuarter, Reason::TooSmall, Reason::NoPositiveTier1, Reason::NoCurve]
    );
    assert_eq!(reasons(study().restart_after_gap()).len(), 3);
    // A quarter that nobody reports is a new start, not a gap.
    assert_eq!(study().run(&sheets[4..6]).unwrap().starts, [quarter(0), quarter(2)]);
    assert!(study().run(&sheets[3..4]).unwrap_err().to_string().contains("no curve"));
    assert!(study().run(&[sheets[0].clone(), sheets[0].clone()]).is_err());
}

#[test]
fn mergers_reach_back_and_holders_add_up() {
    let sheets = || {
        vec![
            sheet("1", 0, 1.0, 1.0),
            sheet("2", 0, 2.0, 1.0),
            sheet("2", 1, 3.0, 1.0),
            sheet("3", 0, 4.0, 1.0),
            sheet("3", 1, 4.0, 1.0),
            sheet("3", 2, 7.0, 1.0),
        ]
    };
    let assets = |sheets: Vec<BalanceSheet>| totals(&sheets);
    let mergers = [
        Merger::new("1", "2", date(2020, 5, 1)),
        Merger::new("2", "3", date(2020, 8, 1)),
        Merger::new("3", "4", date(2030, 1, 1)),
    ];
    assert_eq!(assets(consolidate(sheets(), &mergers, &[])), "3:7 3:7 3:7");
    let ownership = [
        Ownership::new("2", "H", quarter(0)..=quarter(9)),
        Ownership::new("3", "H", quarter(1)..=quarter(9)),
    ];
    assert_eq!(assets(consolidate(sheets(), &[], &ownership)), "1:1 3:4 H:2 H:7 H:7");
    assert_eq!(assets(consolidate(sheets(), &mergers, &ownership)), "H:7 H:7 H:7");
    let circle = [Merger::new("1", "9", date(2020, 5, 1)), Merger::new("9", "1", date(2020, 5, 1))];
    assert_eq!(consolidate(sheets(), &circle, &[]).len(), 6);
}

#[test]
fn the_study_agrees_with_discounting_the_payments() {
    let (sheets, curves) = (
        samples::balance_sheets().unwrap(),
        DatedCurves::from_rates(samples::par_yields().unwrap()),
    );
    let settings = StreamSettings::new().prepayment(0.06).deposit_life(2.0);
    let run =
        |study: BankStudy| study.streams(settings).run(&sheets[..12]).unwrap().banks[11].change;
    let curve = curves.smooth_on(sheets[11].date).unwrap().unwrap();
    let direct = net_cash_flows(&sheets[11], &curve, &settings)
        .unwrap()
        .value_change(&curve, &ParallelShift(0.01), Compounding::Annual)
        .unwrap();
    let study = BankStudy::new(curves);
    assert_relative_eq!(run(study.clone().without_recursion()), direct, max_relative = 1e-9);
    assert!(
        (run(study.clone()) / direct - 1.0).abs() > 1e-4
            && run(study.clone().refinancing(0.1)) != run(study.clone())
    );
    assert!(
        study.refinancing_by_date(&[]).run(&sheets).unwrap_err().to_string().contains("refinanced")
    );
}

#[test]
fn ageing_on_an_unchanged_flat_curve_is_no_gain() {
    let sheets = &samples::balance_sheets().unwrap()[..1];
    let gain = |revaluation: Revaluation, later: f64| {
        revaluation.gains(sheets, &flat(0.02), &flat(later)).unwrap()[0] / sheets[0].assets
    };
    assert_abs_diff_eq!(gain(Revaluation::new().aged(12), 0.02), 0.0, epsilon = 1e-12);
    assert!(
        gain(Revaluation::new(), 0.04) < gain(Revaluation::new().aged(12), 0.04)
            && gain(Revaluation::new().aged(12), 0.04) < 0.0
    );
}

fn totals(sheets: &[BalanceSheet]) -> String {
    sheets
        .iter()
        .map(|sheet| format!("{}:{}", sheet.id, sheet.assets))
        .collect::<Vec<_>>()
        .join(" ")
}

/// A bank of 1 that ends in the second quarter, and two that go on.
fn three_banks() -> Vec<BalanceSheet> {
    let mut sheets = vec![sheet("X", 0, 1.0, 1.0)];
    for index in 0..2 {
        sheets.extend([sheet("A", index, 10.0, 1.0), sheet("B", index, 20.0, 1.0)]);
    }
    sheets
}

#[test]
fn a_successor_that_reports_is_preferred() {
    for receivers_day in [date(2020, 5, 1), date(2020, 6, 1)] {
        let mergers =
            [Merger::new("X", "0", receivers_day), Merger::new("X", "A", date(2020, 5, 1))];
        let grouping = group(three_banks(), &mergers, &[]);
        assert_eq!(totals(&grouping.sheets), "A:11 A:10 B:20 B:20");
        assert_eq!(grouping.ambiguities, []);
    }
}

#[test]
fn a_successor_that_leads_to_one_that_reports_is_preferred() {
    let day = date(2020, 5, 1);
    let mergers = [
        Merger::new("X", "0", day),
        Merger::new("X", "bridge", day),
        Merger::new("bridge", "A", day),
    ];
    assert_eq!(totals(&consolidate(three_banks(), &mergers, &[])), "A:11 A:10 B:20 B:20");
}

#[test]
fn of_two_successors_that_report_the_larger_is_taken_and_named() {
    let mergers = ["A", "B"].map(|acquirer| Merger::new("X", acquirer, date(2020, 5, 1)));
    let grouping = group(three_banks(), &mergers, &[]);
    assert_eq!(totals(&grouping.sheets), "A:10 A:10 B:21 B:20");
    assert_eq!(grouping.ambiguities[0].to_string(), "X counts under B, not A");
}

#[test]
fn of_overlapping_spells_the_later_counts_and_is_named() {
    let spells = [
        Ownership::new("A", "G", quarter(0)..=Date::MAX),
        Ownership::new("A", "H", quarter(1)..=Date::MAX),
    ];
    let grouping = group(three_banks(), &[], &spells);
    assert_eq!(totals(&grouping.sheets), "B:20 B:20 G:10 H:10 X:1");
    assert_eq!(grouping.ambiguities[0].to_string(), "A counts under H, not G");
}

#[test]
fn a_member_is_missing_until_its_merger() {
    let mut sheets = vec![sheet("X", 0, 1.0, 1.0)];
    sheets.extend((0..3).map(|index| sheet("A", index, 10.0, 1.0)));
    let missing = |day: Date| {
        let grouping = group(sheets.clone(), &[Merger::new("X", "A", day)], &[]);
        grouping.missing.iter().map(MissingMember::to_string).collect::<Vec<_>>()
    };
    assert_eq!(missing(date(2020, 8, 1)), ["group A lacks bank X on 2020-06-30"]);
    assert!(missing(quarter(1)).is_empty());
}

#[test]
fn a_chosen_bank_misses_the_quarters_that_it_misses_in_the_full_run() {
    let mut sheets =
        vec![sheet("A", 0, 9.0, 1.0), sheet("A", 2, 9.0, 1.0), sheet("A", 3, 9.0, 1.0)];
    sheets.extend((0..4).map(|index| sheet("B", index, 9.0, 1.0)));
    let (full, chosen) = (study().run(&sheets).unwrap(), study().only(["A"]).run(&sheets).unwrap());
    assert_eq!(chosen.banks, full.banks[..1]);
    assert_eq!((chosen.excluded.len(), &chosen.excluded), (2, &full.excluded));
    assert!(study().only(["C"]).run(&sheets).unwrap_err().to_string().contains("the bank is C"));
}

#[test]
fn expected_inflation_is_added_to_annual_rates() {
    let results = study().expected_inflation(0.03).run(&[sheet("A", 0, 1.0, 1.0)]).unwrap();
    let expected = (1.04_f64 / 1.07).powf(0.5) - (1.04_f64 / 1.07).powf(0.25);
    assert_relative_eq!(results.banks[0].change, expected, max_relative = 1e-10);
}

#[test]
fn each_class_has_its_own_change_by_position() {
    let mut sheets = [sheet("small", 0, 1e9, 1e8), sheet("large", 0, 60e9, 3e9)];
    sheets[1].derivatives = 6e9;
    let summary = study().run(&sheets).unwrap().summary.remove(0);
    let classes = [
        summary.by_size[0],
        summary.by_derivatives[0],
        summary.by_size[2],
        summary.by_derivatives[1],
    ];
    for (class, leverage) in classes.into_iter().zip([10.0, 10.0, 20.0, 20.0]) {
        let change = |years: f64| leverage * ((1.04_f64 / 1.05).powf(years) - 1.0);
        let positions = class.unwrap().positions;
        assert_relative_eq!(positions[Position::Securities], change(0.5), max_relative = 1e-10);
        assert_relative_eq!(
            positions[Position::OvernightDeposits],
            -change(0.25),
            max_relative = 1e-10
        );
    }
}

#[test]
fn unknown_derivatives_are_a_class_of_their_own() {
    let mut sheets = [sheet("A", 0, 1.0, 1.0), sheet("B", 0, 1.0, 1.0)];
    sheets[0].derivatives_known = false;
    let results = study().run(&sheets).unwrap();
    let summary = &results.summary[0];
    assert_eq!(results.banks[0].known_derivatives_over_assets, None);
    assert_eq!(results.banks[1].known_derivatives_over_assets, Some(0.0));
    let classes = [summary.by_derivatives[0], summary.unknown_derivatives];
    assert_eq!(classes.map(|class| class.unwrap().banks), [1, 1]);
}

#[test]
fn a_group_knows_its_derivatives_only_if_every_member_does() {
    let (mut sum, mut other) = (sheet("A", 0, 1.0, 1.0), sheet("B", 0, 1.0, 1.0));
    other.derivatives_known = false;
    sum.absorb(&other);
    assert!(!sum.derivatives_known);
}

/// Two of three known banks hold 10% and 50% of assets of 100 and 300: (10 + 150) / 400.
#[test]
fn derivatives_are_averaged_over_those_who_hold_them() {
    let mut sheets = [("A", 100.0), ("B", 300.0), ("C", 900.0), ("D", 900.0)]
        .map(|(id, assets)| sheet(id, 0, assets, 1.0));
    (sheets[0].derivatives, sheets[1].derivatives, sheets[3].derivatives_known) =
        (10.0, 150.0, false);
    let held = study().run(&sheets).unwrap().summary[0].derivatives.unwrap();
    assert_eq!(
        (held.banks, held.share_holding, held.notional_over_assets),
        (3, 2.0 / 3.0, Some(0.4))
    );
}

/// Assets of 100, 300 and 400 are covered by 80%, 50% and 100%; the liabilities of the first two
/// by 80/90 and 150/200, and those of the third are unknown.
#[test]
fn coverage_is_each_banks_share_weighted_by_its_assets() {
    let mut sheets =
        [("A", 80.0), ("B", 150.0), ("C", 400.0)].map(|(id, held)| sheet(id, 0, held, 1.0));
    (sheets[0].assets, sheets[0].liabilities) = (100.0, Some(90.0));
    (sheets[1].assets, sheets[1].liabilities) = (300.0, Some(200.0));
    let coverage = study().run(&sheets).unwrap().summary[0].coverage;
    assert_relative_eq!(coverage.assets, 630.0 / 800.0);
    assert_relative_eq!(coverage.liabilities.unwrap(), 0.25 * 80.0 / 90.0 + 0.75 * 0.75);
    assert_eq!(coverage.positions[Position::Securities], Some(coverage.assets));
    assert_eq!(coverage.positions[Position::Loans], Some(0.0));
    assert_eq!(study().run(&sheets[2..]).unwrap().summary[0].coverage.liabilities, None);
}

#[test]
fn the_streams_of_the_largest_banks_are_kept() {
    let sheets = [sheet("gone", 0, 900.0, 1.0), sheet("A", 1, 1.0, 1.0), sheet("B", 1, 100.0, 1.0)];
    let streams = study().keep_streams(2).run(&sheets).unwrap().streams;
    assert_eq!(streams.iter().map(|bank| &bank.id).collect::<Vec<_>>(), ["B", "A"]);
    let largest = &streams[0];
    assert_eq!((largest.months(), largest.received(1..=5), largest.paid(4..=240)), (240, 0.0, 0.0));
    assert_relative_eq!(largest.received(6..=6), 100.0 * 1.04_f64.powf(0.5), max_relative = 1e-12);
    assert_relative_eq!(largest.paid(1..=3), -100.0 * 1.04_f64.powf(0.25), max_relative = 1e-12);
}

#[test]
fn kept_streams_are_those_that_the_recursion_valued() {
    let sheets = &samples::balance_sheets().unwrap()[..12];
    let curves = DatedCurves::from_rates(samples::par_yields().unwrap());
    let curve = curves.smooth_on(sheets[11].date).unwrap().unwrap();
    let study =
        BankStudy::new(curves).refinancing(0.1).streams(StreamSettings::new().prepayment(0.06));
    let results = study.keep_streams(1).run(sheets).unwrap();
    let change = results.streams[0].value_change(&curve, &ParallelShift(0.01), Compounding::Annual);
    assert_relative_eq!(change.unwrap(), results.banks[11].change, max_relative = 1e-9);
}

/// Continuous zero rates in percent on the last two days of the first quarter.
fn two_days(maturities: &[f64], earlier: &[Option<f64>], later: &[Option<f64>]) -> DatedCurves {
    let decimals =
        |rates: &[Option<f64>]| rates.iter().map(|rate| Some((*rate)? / 100.0)).collect();
    let rows = [(date(2020, 3, 30), decimals(earlier)), (quarter(0), decimals(later))];
    let zero = Convention::Zero(Compounding::Continuous);
    DatedCurves::from_rates(YieldHistory::new(zero, maturities, rows).unwrap())
}

#[test]
fn the_latest_day_whose_quotes_span_the_payments_serves() {
    let maturities = [0.25, 10.0, 30.0];
    let (full, short, long) =
        ([Some(1.0); 3], [Some(2.0), Some(2.0), None], [None, Some(2.0), Some(2.0)]);
    for (later, needed, day) in [
        (short, 1.0..=30.0, 30),
        (short, 1.0..=10.01, 31),
        (long, 1.0..=30.0, 30),
        (long, 10.0..=30.0, 31),
    ] {
        let curves = two_days(&maturities, &full, &later);
        let chosen = curves.exact_spanning(quarter(0), needed.clone()).unwrap().unwrap();
        assert_eq!((chosen.day.day(), chosen.passed_over.is_some()), (day, day == 30));
        assert_eq!(chosen.warnings(needed), []);
    }
    let curve = two_days(&maturities, &full, &short).exact_on(quarter(0)).unwrap().unwrap();
    assert_relative_eq!(curve.discount(30.0).unwrap(), (-0.3_f64).exp());
}

#[test]
fn no_later_day_serves_however_full() {
    let curves = two_days(&[0.25, 30.0], &[Some(1.0), None], &[Some(2.0); 2]);
    let chosen = curves.exact_spanning(date(2020, 3, 30), 0.25..=30.0).unwrap().unwrap();
    assert_eq!(chosen.warnings(0.25..=30.0), [Warning::extrapolation(30.0, 0.25)]);
}

#[test]
fn extrapolation_is_a_warning_at_either_end() {
    let curves = two_days(&[3.0, 5.0], &[Some(1.0); 2], &[Some(1.0); 2]);
    let chosen = curves.exact_spanning(quarter(0), 0.5..=10.0).unwrap().unwrap();
    let expected = [Warning::extrapolation(0.5, 3.0), Warning::extrapolation(10.0, 5.0)];
    assert_eq!((chosen.day, chosen.warnings(0.5..=10.0)), (quarter(0), expected.into()));
}

#[test]
fn a_day_without_most_quotes_is_a_warning() {
    let curves =
        two_days(&[0.25, 2.0, 10.0, 30.0], &[Some(1.0); 4], &[Some(1.0), None, None, Some(1.0)]);
    let chosen = curves.exact_spanning(quarter(0), 1.0..=30.0).unwrap().unwrap();
    assert!(chosen.warnings(1.0..=30.0)[0].to_string().contains("2 of the 4 maturities"));
}

#[test]
fn a_fit_that_misses_a_quote_by_far_is_a_warning() {
    let maturities = [0.25, 0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 10.0, 20.0, 30.0];
    let rates = maturities.map(|maturity| Some(if maturity == 5.0 { 6.0 } else { 3.0 }));
    let curves = two_days(&maturities, &rates, &rates);
    let chosen = curves.smooth_spanning(quarter(0), 1.0..=20.0).unwrap().unwrap();
    let miss = 0.06 - chosen.curve.zero_rate(5.0, Compounding::Continuous).unwrap();
    let [Warning::PoorFit { maturity, rmse, .. }] = chosen.warnings(1.0..=20.0)[..] else {
        panic!("{:?}", chosen.warnings(1.0..=20.0))
    };
    assert_abs_diff_eq!(&[maturity, rmse][..], &[5.0, miss][..], epsilon = 1e-10);
}

/// The quotes lie on a Svensson curve whose humps of 300% and -320% nearly cancel.
#[test]
fn offsetting_betas_are_a_warning_only_beyond_the_quotes() {
    let curve =
        Svensson::new([0.05, -0.03, 3.0, -3.2], [12.0, 13.5], Compounding::Continuous).unwrap();
    let maturities = [0.25, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 15.0, 20.0];
    let rates = maturities
        .map(|time| Some(100.0 * curve.zero_rate(time, Compounding::Continuous).unwrap()));
    let curves = two_days(&maturities, &rates, &rates);
    let chosen = curves.smooth_spanning(quarter(0), 1.0..=20.0).unwrap().unwrap();
    assert_eq!(chosen.warnings(1.0..=20.0), []);
    let beyond = chosen.warnings(1.0..=30.0);
    assert!(
        matches!(beyond[..], [Warning::Extrapolation { .. }, Warning::OffsettingBetas { .. }]),
        "{beyond:?}"
    );
}

#[test]
fn the_study_passes_over_a_day_with_only_a_short_quote() {
    let curves = two_days(&[0.25, 30.0], &[Some(4.0); 2], &[Some(0.1), None]);
    let results = BankStudy::new(curves).run(&[sheet("A", 0, 1.0, 1.0)]).unwrap();
    let source = &results.curves[0].government;
    assert_eq!((source.day, source.passed_over), (date(2020, 3, 30), Some(quarter(0))));
    let ratio = 0.04_f64.exp() / (0.04_f64.exp() + 0.01);
    assert_relative_eq!(
        results.banks[0].change,
        ratio.powf(0.5) - ratio.powf(0.25),
        max_relative = 1e-10
    );
}

#[test]
fn the_study_warns_of_extrapolation_only_as_far_as_banks_hold() {
    let study = BankStudy::new(two_days(&[0.25, 2.0], &[Some(4.0); 2], &[Some(4.0); 2]));
    let warnings = |sheet: &BalanceSheet| {
        study.run(std::slice::from_ref(sheet)).unwrap().curves.remove(0).government.warnings
    };
    let mut bank = sheet("A", 0, 1.0, 1.0);
    assert_eq!(warnings(&bank), []);
    bank.holdings
        .push(Holding::new(Position::Loans, Bucket::months(12, 60).unwrap(), 1.0).unwrap());
    assert_eq!(warnings(&bank), [Warning::extrapolation(5.0, 2.0)]);
}

#[test]
fn two_different_curves_for_one_day_are_an_error() {
    let curves =
        |rate: f64| DatedCurves::from_curves([(quarter(0), flat(0.04)), (quarter(0), flat(rate))]);
    assert!(curves(0.04).exact_on(quarter(0)).is_ok());
    assert!(curves(0.05).exact_on(quarter(0)).err().unwrap().to_string().contains("given twice"));
}

/// A list, and the same in another order.
fn shuffled<T: Clone + std::fmt::Debug>(
    lists: impl Strategy<Value = Vec<T>>,
) -> impl Strategy<Value = (Vec<T>, Vec<T>)> {
    lists.prop_flat_map(|list| (Just(list.clone()), Just(list).prop_shuffle()))
}

/// Six banks that each report from the first quarter to some last one. Many are equally large.
fn panels() -> impl Strategy<Value = Vec<BalanceSheet>> {
    prop::collection::vec((1..=4, 1..=3, 0.1..1.0), 6).prop_map(|banks| {
        let mut sheets = Vec::new();
        for (id, (quarters, size, tier1)) in banks.into_iter().enumerate() {
            for index in 0..quarters {
                let mut report = sheet(&id.to_string(), index, 0.7 * f64::from(size), tier1);
                report.name = format!("Bank {id}");
                sheets.push(report);
            }
        }
        sheets
    })
}

fn mergers() -> impl Strategy<Value = Vec<Merger>> {
    let merger = |(acquired, acquirer, index): (u8, u8, i32)| {
        Merger::new(acquired.to_string(), acquirer.to_string(), quarter(index))
    };
    prop::collection::vec((0..8_u8, 0..8_u8, 0..4).prop_map(merger), 0..14)
}

fn spells() -> impl Strategy<Value = Vec<Ownership>> {
    let spell = |(bank, holder, first): (u8, u8, i32)| {
        Ownership::new(bank.to_string(), format!("H{holder}"), quarter(first)..=quarter(first + 2))
    };
    prop::collection::vec((0..6_u8, 0..3_u8, 0..3).prop_map(spell), 0..10)
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn the_order_of_reports_mergers_and_holders_does_not_matter(
        sheets in shuffled(panels()), mergers in shuffled(mergers()), spells in shuffled(spells()),
    ) {
        prop_assume!(!mergers.0.is_empty() || !spells.0.is_empty());
        let assets = |sheets: &[BalanceSheet]| sheets.iter().map(|sheet| sheet.assets).sum::<f64>();
        let before = assets(&sheets.0);
        let grouping = group(sheets.0, &mergers.0, &spells.0);
        assert_relative_eq!(assets(&grouping.sheets), before, max_relative = 1e-12);
        prop_assert_eq!(grouping, group(sheets.1, &mergers.1, &spells.1));
    }
}

proptest! {
    #![proptest_config(crate::seeded(8))]

    #[test]
    fn the_order_of_reports_does_not_matter_to_the_study(sheets in shuffled(panels())) {
        let study = study().streams(StreamSettings::new().horizon(2)).keep_streams(3);
        prop_assert_eq!(study.run(&sheets.0).unwrap(), study.run(&sheets.1).unwrap());
    }
}

#[test]
fn the_scale_of_amounts_does_not_matter() {
    let sheets = &samples::balance_sheets().unwrap()[..3];
    let curves = (0..3).map(|i| (sheets[i].date, flat(0.02 + 0.01 * i as f64)));
    let study = BankStudy::new(DatedCurves::from_curves(curves)).refinancing(0.1);
    let ratios = |unit: f64| {
        let scale = |sheet: &BalanceSheet| {
            let holdings = (sheet.holdings.iter()).map(|held| {
                Holding::new(held.position(), held.bucket(), unit * held.amount()).unwrap()
            });
            BalanceSheet::new(
                "A",
                sheet.date,
                Some(unit * sheet.tier1.unwrap()),
                holdings.collect(),
            )
        };
        let results = study.run(&sheets.iter().map(scale).collect::<Vec<_>>()).unwrap();
        results.banks.iter().map(|bank| bank.change_over_tier1).collect::<Vec<_>>()
    };
    let plain = ratios(1.0);
    for unit in [1e-21, 1e-12, 1e-5, 1e5, 1e12] {
        assert_relative_eq!(&ratios(unit)[..], &plain[..], max_relative = 1e-11);
    }
}

#[test]
fn a_shock_that_cannot_be_meant_is_refused() {
    let curves = DatedCurves::from_rates(tenorline_alm::samples::par_yields().unwrap());
    let sheets = tenorline_alm::samples::balance_sheets().unwrap();
    for rise in [2.0, -1.1, f64::NAN] {
        let study = BankStudy::new(curves.clone()).expected_inflation(rise);
        let message = study.run(&sheets).unwrap_err().to_string();
        assert!(message.contains("from -10000 to 10000 bp"), "{message}");
    }
}
