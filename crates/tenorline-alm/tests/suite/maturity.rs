use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use tenorline_alm::curves::{Compounding, Convention, Frequency, Month, YieldHistory};
use tenorline_alm::econometrics::ArErrors;
use tenorline_alm::maturity::*;
use tenorline_alm::samples;

fn history(
    months: impl Iterator<Item = i32>,
    maturities: &[f64],
    rate: impl Fn(i32, f64) -> f64,
) -> YieldHistory {
    let row = |t: i32| {
        (
            Month::new(2000, 1).unwrap().plus(t).last_day(),
            maturities.iter().map(|&years| Some(rate(t, years))).collect(),
        )
    };
    YieldHistory::new(Convention::Par(Frequency::Annual), maturities, months.map(row)).unwrap()
}

/// Flat curves at 2%, 4%, 6%, 3% and 3% in successive years, and a two-year ladder funded for one year.
#[test]
fn a_small_study_matches_a_hand_calculation() {
    let yields =
        history(0..49, &[1.0, 2.0], |t, _| [0.02, 0.04, 0.06, 0.03, 0.03][t as usize / 12]);
    let results = MaturityStudy::new().asset_ladder(2).risk_window(2).run(&yields).unwrap();
    let at = |t: usize| results.observations()[t];
    assert_eq!(
        (at(11).earnings.net_return, at(48).market_value.net_return, at(35).earnings.risk),
        (None, None, None)
    );
    assert_abs_diff_eq!(at(12).earnings.net_return.unwrap(), 0.03 - 0.04, epsilon = 1e-15);
    // The ladder pays 0.53 and then 0.52.
    assert_abs_diff_eq!(
        at(12).market_value.net_return.unwrap(),
        (0.53 + 0.52 / 1.06) / (0.53 / 1.04 + 0.52 / 1.04 / 1.04) - 1.04,
        epsilon = 1e-14
    );
    // The earnings of the two years before were 1.5% and -1%.
    assert_abs_diff_eq!(at(48).earnings.risk.unwrap(), 0.0125, epsilon = 1e-15);
    assert_eq!(at(36).earnings.risk_adjusted, None);
}

#[test]
fn an_unsuitable_history_says_what_is_needed() {
    let all: Vec<f64> = (1..=10).map(f64::from).collect();
    let message = |yields: YieldHistory| MaturityStudy::new().run(&yields).unwrap_err().to_string();
    assert!(message(history(0..100, &all, |_, _| 0.03)).contains("at least 109 months"));
    assert!(
        message(history((0..200).filter(|t| *t != 14), &all, |_, _| 0.03))
            .contains("missing the months 2001-03")
    );
    let sparse = history(0..200, &[1.0, 2.0, 3.0, 5.0, 7.0, 10.0], |_, _| 0.03);
    assert!(MaturityStudy::new().interpolate().run(&sparse).is_ok());
    assert!(message(sparse).contains("lack the maturities 4Y, 6Y, 8Y, 9Y"));
    assert!(
        MaturityStudy::new().liability_ladders(&[10]).run(&samples::par_yields().unwrap()).is_err()
    );
    assert!(
        paper::PaperTables::new(&samples::par_yields().unwrap())
            .unwrap_err()
            .to_string()
            .contains("1972-09")
    );
}

#[test]
fn zero_yields_give_the_study_of_their_par_yields() {
    let par = samples::par_yields().unwrap();
    let [direct, converted] =
        [par.clone(), par.convert(Convention::Zero(Compounding::Continuous)).unwrap()]
            .map(|yields| MaturityStudy::new().run(&yields).unwrap());
    assert_abs_diff_eq!(
        direct.observations()[3000].market_value.net_return.unwrap(),
        converted.observations()[3000].market_value.net_return.unwrap(),
        epsilon = 1e-12
    );
}

#[test]
fn a_gaps_coefficient_is_its_mean_return_over_the_first_gaps() {
    let results = MaturityStudy::new()
        .liability_ladders(&[1, 5, 8])
        .run(&samples::par_yields().unwrap())
        .unwrap();
    let months = Month::new(2005, 1).unwrap()..=Month::new(2020, 12).unwrap();
    let gaps = results.summary(months.clone(), Perspective::MarketValue).unwrap().gaps;
    let regression = Regression::new(Measure::Return, Perspective::MarketValue).months(months);
    assert_abs_diff_eq!(
        results.regress(&regression).unwrap().term("gap9").unwrap().estimate,
        100.0 * (gaps[2].returns.mean - gaps[0].returns.mean),
        epsilon = 1e-10
    );
    let rows = |regression: Regression| {
        results
            .regress(&regression.errors(Errors::Autoregressive(ArErrors::order(2))))
            .unwrap()
            .statistics()
            .rows
    };
    assert_eq!(
        rows(regression.clone().after(Trend::Up)) + rows(regression.after(Trend::Down)),
        3 * 192
    );
}

/// A four-year ladder under a level that moves by `drift` a year, and a curve of this shape.
fn study(drift: f64, shape: [f64; 4], risk_window: usize) -> MaturityResults {
    let yields = history(0..160, &[1., 2., 3., 4.], |t, years| {
        let wobble = 0.0005 * (f64::from(t * t) * years).sin();
        0.05 + drift * f64::from(t) / 12.0 + shape[years as usize - 1] + wobble
    });
    MaturityStudy::new().asset_ladder(4).risk_window(risk_window).run(&yields).unwrap()
}

/// Each year of gap loses half the yearly rise in rates. The widest loses least for its risk.
#[test]
fn where_all_gaps_lose_the_best_is_the_smallest_loss() {
    let summary = study(0.004, [0.0; 4], 3).summary(.., Perspective::Earnings).unwrap();
    assert_abs_diff_eq!(summary.gaps[2].returns.mean, -0.006, epsilon = 1e-4);
    assert!(summary.all_lost);
    assert_eq!((summary.best_gap, summary.ranking), (Some(1), Some(Ranking::SmallestLoss)));

    // Here the smallest loss is the steadiest, so it has the worst ratio.
    let steady = history(0..160, &[1., 2., 3.], |t, years| match years as usize {
        1 => 0.05 + 0.02 * f64::from(t * t).sin(),
        2 => 0.041 + 0.0001 * f64::from(t * t).cos(),
        _ => 0.04,
    });
    let results = MaturityStudy::new().asset_ladder(3).risk_window(5).run(&steady).unwrap();
    let summary = results.summary(.., Perspective::Earnings).unwrap();
    let ratio = |i: usize| summary.gaps[i].risk_adjusted.unwrap().mean;
    assert!(ratio(0) < ratio(1));
    assert_eq!(summary.best_gap, Some(1));
}

#[test]
fn a_gap_that_gains_beats_those_that_lose() {
    for (window, rule) in [(3, Ranking::RiskAdjusted), (20, Ranking::MeanOverVolatility)] {
        let results = study(0.0, [0.002, -0.001, 0.002, 0.0], window);
        let summary = results.summary(.., Perspective::Earnings).unwrap();
        assert_eq!((summary.best_gap, summary.ranking), (Some(2), Some(rule)));
        assert!(!summary.all_lost);
    }
}

#[test]
fn a_flat_curve_neither_gains_nor_loses() {
    let flat = history(0..80, &[1., 2., 3.], |_, _| 0.03);
    let results = MaturityStudy::new().asset_ladder(3).run(&flat).unwrap();
    let summary = results.summary(.., Perspective::MarketValue).unwrap();
    assert_eq!((summary.all_lost, summary.best_gap), (false, None));
}

fn verdict(shape: [f64; 4], measure: Measure) -> Verdict {
    let regression = Regression::new(measure, Perspective::Earnings);
    study(0.0, shape, 5).examine(&regression).unwrap().verdict.unwrap()
}

#[test]
fn a_rising_curve_supports_h1() {
    let verdict = verdict([0.0, 0.002, 0.004, 0.006], Measure::Return);
    assert_eq!((verdict.hypothesis, verdict.decision), (Hypothesis::H1, Decision::Supported));
    assert_eq!((verdict.narrower_gap, verdict.wider_gap), (1, 3));
    assert_abs_diff_eq!(verdict.difference, 0.4, epsilon = 0.01);
}

#[test]
fn a_hump_rejects_h1_though_every_gap_beats_the_narrowest() {
    let verdict = verdict([0.002, 0.0, 0.005, 0.006], Measure::Return);
    assert_eq!(verdict.decision, Decision::Rejected);
    assert_eq!((verdict.narrower_gap, verdict.wider_gap), (2, 3));
    assert_abs_diff_eq!(verdict.difference, -0.2, epsilon = 0.01);
}

#[test]
fn a_flat_curve_decides_neither_h1_nor_h3() {
    for measure in [Measure::Return, Measure::RiskAdjusted] {
        assert_eq!(verdict([0.0; 4], measure).decision, Decision::NotRejected);
    }
}

#[test]
fn one_gap_that_earns_more_for_the_same_risk_rejects_h3() {
    let verdict = verdict([0.0, -0.003, 0.0, 0.0], Measure::RiskAdjusted);
    assert_eq!((verdict.decision, verdict.wider_gap), (Decision::Rejected, 2));
}

#[test]
fn a_single_gap_has_no_verdict() {
    let study = MaturityStudy::new().liability_ladders(&[1]);
    let results = study.run(&samples::par_yields().unwrap()).unwrap();
    let regression = Regression::new(Measure::Return, Perspective::Earnings);
    assert_eq!(results.examine(&regression).unwrap().verdict, None);
}

#[test]
fn the_split_by_the_following_year_leaves_out_the_last() {
    let results = study(0.004, [0.0; 4], 3);
    let regression = Regression::new(Measure::Return, Perspective::Earnings);
    let rising = results.regress(&regression.clone().before(Trend::Up)).unwrap();
    assert_eq!(rising.statistics().rows, 3 * (160 - 36 - 12));
    let falling = results.regress(&regression.before(Trend::Down)).unwrap_err();
    assert!(falling.to_string().contains("under that trend"));
}

#[test]
fn under_thirty_months_give_no_verdict() {
    let (results, from) = (study(0.0, [0.0, 0.002, 0.004, 0.006], 5), Month::new(2005, 1).unwrap());
    for (months, few) in [(29, true), (30, false)] {
        let regression = Regression::new(Measure::Return, Perspective::Earnings);
        let findings = results.examine(&regression.months(from..from.plus(months))).unwrap();
        assert_eq!((findings.months, findings.few_months), (months as usize, few));
        assert_eq!(findings.verdict.is_none(), few);
    }
}

/// The history runs from 2000-01 to 2013-04, and its ladder takes three years to build.
#[test]
fn a_period_without_rows_is_told_which_way_to_move() {
    let (results, month) = (study(0.004, [0.0; 4], 3), |year| Month::new(year, 1).unwrap());
    let returns = |perspective| Regression::new(Measure::Return, perspective);
    for (regression, words) in [
        (returns(Perspective::Earnings).months(..month(2002)), "later: the first is in 2003-01"),
        (
            returns(Perspective::MarketValue).months(month(2013)..),
            "earlier: the last is in 2012-04",
        ),
        (
            returns(Perspective::Earnings).months(month(2013)..).before(Trend::Up),
            "following year is known, but must be earlier: the last is in 2012-04",
        ),
    ] {
        let message = results.regress(&regression).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(16))]

    #[test]
    fn on_a_curve_that_never_moves_a_gap_earns_its_slope_without_risk(level in -0.01..0.08, slope in -0.002..0.004_f64) {
        let results = MaturityStudy::new().asset_ladder(4).risk_window(2).run(&history(0..80, &[1., 2., 3., 4.], |_, years| level + slope * years)).unwrap();
        for own in &results.observations()[3 * 60..] {
            prop_assert!((own.earnings.net_return.unwrap() - slope * own.gap as f64).abs() < 1e-15 && own.earnings.risk.unwrap() < 1e-15);
        }
        prop_assert_eq!(results.summary(.., Perspective::Earnings).unwrap().best_gap, None);
    }
}
