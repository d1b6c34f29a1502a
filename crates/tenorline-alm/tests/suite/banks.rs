use approx::{assert_abs_diff_eq, assert_relative_eq};
use tenorline_alm::banks::*;
use tenorline_alm::curves::{Compounding, Date, Month, ParallelShift, Rate, date};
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
    let assets = |sheets: Vec<BalanceSheet>| {
        sheets
            .iter()
            .map(|sheet| format!("{}:{}", sheet.id, sheet.assets))
            .collect::<Vec<_>>()
            .join(" ")
    };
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
