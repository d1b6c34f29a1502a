//! What one month's view expects, and what it warns of.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use tenorline_alm::allocation::*;
use tenorline_alm::curves::{
    Compounding, Convention, Date, Frequency, Interpolation, Month, Warning, YieldCurve,
    YieldHistory, date,
};
use tenorline_alm::portfolio::{MeanVariance, MinConcentration, MinVariance};
use tenorline_alm::samples;
use tenorline_alm::term_structure::{DieboldLi, Forecaster, RandomWalkModel};

use super::{Flat, settings};

/// Sixty months of `curve`, which wobbles by 10 bp and ends where it began.
fn history(maturities: &[f64], curve: impl Fn(f64) -> f64) -> YieldHistory {
    let row = |t: i32| {
        let wobble = 0.001 * f64::from((59 - t) % 2);
        let rates = maturities.iter().map(|&maturity| Some(curve(maturity) + wobble)).collect();
        (Month::new(2000, 1).unwrap().plus(t).last_day(), rates)
    };
    YieldHistory::new(Convention::Zero(Compounding::Continuous), maturities, (0..60).map(row))
        .unwrap()
}

fn outlook(universe: &Universe, model: &dyn Forecaster, settings: OutlookSettings) -> Outlook {
    universe.outlook(universe.last_month(), model, &settings).unwrap()
}

/// A 30-year swap at 5% on a flat curve of 1%, and a bond of one year.
fn off_market() -> Universe {
    let yields = history(&[0.25, 1.0], |_| 0.01);
    let rates = yields.dates().iter().map(|&date| (date, vec![Some(0.05)]));
    let swaps = YieldHistory::new(Convention::Par(Frequency::Annual), &[30.0], rates).unwrap();
    Universe::new(&yields, 0.25).unwrap().with_swaps(SwapRates::market(&swaps)).unwrap()
}

#[test]
fn a_random_walk_earns_carry_and_roll_down_however_sparse_the_maturities() {
    let yields =
        history(&[0.25, 1.0, 5.0, 10.0, 30.0], |maturity| 0.034 - 0.016 * (-maturity / 8.0).exp());
    let universe =
        Universe::new(&yields, 0.25).unwrap().with_swaps(SwapRates::par_at(&[20.0])).unwrap();
    let bonds = yields.select(&[1.0, 5.0, 10.0, 30.0]).unwrap();
    let curve = bonds.curve(bonds.last_date(), Interpolation::NotAKnotCubic).unwrap();
    let price = |time: f64| curve.discount(time).unwrap();
    let carry = |time: f64| (price(time - 1.0 / 12.0) / price(time)).ln();
    let coupon = curve.par_rate(20.0, Frequency::Annual).unwrap();
    let coupons: f64 = (1..=20).map(f64::from).map(|time| coupon * price(time) * carry(time)).sum();
    let swap = coupons + price(20.0) * carry(20.0) - carry(0.5);

    let mandate = Mandate::new(13.4).cap("5Y", 0.0).cap("10Y", 0.0).cap("30Y", 0.0);
    for settings in [settings(), settings().anchored(), settings().thesis_swaps()] {
        let held = outlook(&universe, &RandomWalkModel, settings)
            .allocate(&MinVariance, &mandate)
            .unwrap();
        let cash = yields.series(0.25).unwrap()[59] / 12.0;
        let expected = carry(1.0) - cash + held.notionals.get("20Y").unwrap() * swap;
        assert_abs_diff_eq!(held.expected_excess_return, expected, epsilon = 1e-10);
    }
}

#[test]
fn a_models_gap_to_todays_curve_is_a_return_unless_it_is_anchored() {
    let universe = Universe::new(&history(&[0.25, 30.0], |_| 0.03), 0.25).unwrap();
    let expected = |outlook: &Outlook| {
        outlook.allocate(&MinVariance, &Mandate::new(30.0 / 1.03)).unwrap().expected_excess_return
    };
    let thesis = outlook(&universe, &Flat(0.028), settings());
    assert_abs_diff_eq!(expected(&thesis), 0.002 * (30.0 - 1.0 / 12.0), epsilon = 1e-12);
    let [Warning::NotAnchored { maturity: 30.0, gap, .. }] = *thesis.warnings() else {
        panic!("{thesis:?}")
    };
    assert_abs_diff_eq!(gap, -0.002, epsilon = 1e-15);

    let anchored = outlook(&universe, &Flat(0.028), settings().anchored());
    assert_abs_diff_eq!(expected(&anchored), 0.0, epsilon = 1e-12);
    assert_eq!(anchored.warnings(), []);
}

#[test]
fn a_swap_off_the_curve_counts_with_its_whole_sensitivity() {
    let flows = || (1..=30).map(f64::from).map(|time| (time, 0.05 + f64::from(time == 30.0)));
    let value = |rate: f64, age: f64| {
        flows().map(|(time, amount)| amount * (-rate * (time - age)).exp()).sum::<f64>()
    };
    let slope = (value(0.01 - 1e-6, 0.0) - value(0.01 + 1e-6, 0.0)) / 2e-6;
    let sensitivity = slope / 1.01 - 0.5 / 1.005;
    // `Flat` moves by 20 bp, of which the 99.5th percentile is 2.5758.
    let stressed = 0.01 + 2.5758 * 0.002;
    let floater = (0.005 - stressed * 5.0 / 12.0_f64).exp();
    let loss = value(0.01, 0.0) - 1.0 - (value(stressed, 1.0 / 12.0) - floater);

    let mandate = Mandate::new(13.4).collateral_limit(1.0);
    let settings = settings().draws(200_000);
    let held = outlook(&off_market(), &Flat(0.01), settings)
        .allocate(&MinConcentration, &mandate)
        .unwrap();
    let notional = held.notionals.get("30Y").unwrap();
    assert_relative_eq!(notional, (13.4 - 1.0 / 1.01) / sensitivity, max_relative = 1e-8);
    assert_abs_diff_eq!(held.sensitivity, 13.4, epsilon = 1e-9);
    assert_relative_eq!(held.collateral, notional * loss, max_relative = 0.02);

    let thesis = outlook(&off_market(), &Flat(0.01), settings.thesis_swaps());
    let held = thesis.allocate(&MinConcentration, &mandate).unwrap();
    let notional = held.notionals.get("30Y").unwrap();
    assert_abs_diff_eq!(held.duration, 13.4, epsilon = 1e-9);
    assert_relative_eq!(held.sensitivity, 1.0 / 1.01 + notional * sensitivity, max_relative = 1e-8);
    assert_relative_eq!(
        held.collateral,
        notional * (loss + 1.0 - value(0.01, 0.0)),
        max_relative = 0.01
    );
    assert!(thesis.warnings()[0].to_string().contains("the 30Y swap is struck off the curve"));
}

#[test]
fn a_universe_warns_of_long_swaps_and_of_wide_gaps() {
    assert_eq!(off_market().warnings(), [Warning::extrapolation(30.0, 1.0)]);
    let warnings = |maturities: &[f64]| {
        let yields = history(maturities, |maturity| 0.04 - 0.035 * (-maturity / 3.0).exp());
        Universe::new(&yields, 0.25).unwrap().warnings()
    };
    assert_eq!(warnings(&[0.25, 0.5, 2.0, 5.0, 10.0, 20.0, 30.0]), []);
    assert!(warnings(&[0.25, 1.0, 5.0, 10.0, 30.0])[0].to_string().contains("between 10Y and 30Y"));
}

#[test]
fn too_few_draws_and_the_wrong_tail_are_warnings() {
    let warnings =
        |settings| outlook(&off_market(), &RandomWalkModel, settings).warnings().to_vec();
    assert_eq!(warnings(settings().draws(1000)), []);
    assert!(warnings(settings().draws(999))[0].to_string().ends_with("take at least 1000"));
    assert!(warnings(settings().quantile(0.005))[0].to_string().contains("give 0.995"));
}

#[test]
fn an_expanding_window_reaches_back_to_the_first_month() {
    let universe = super::universe(80);
    let model = DieboldLi::new();
    assert_eq!(
        outlook(&universe, &model, settings().expanding()),
        outlook(&universe, &model, settings().window(80))
    );
}

#[test]
fn a_backtest_leaves_a_part_month_out() {
    let whole = samples::zero_yields().unwrap().window(0..70).unwrap();
    let with_last_date = |last: Date| {
        let dates = whole.dates()[..69].iter().copied().chain([last]);
        let history = YieldHistory::new(
            whole.convention(),
            whole.maturities(),
            dates.zip(whole.rates().to_vec()),
        );
        Universe::new(&history.unwrap(), 0.25).unwrap()
    };
    let run = |universe: &Universe| {
        let backtest = Backtest::new(universe, &[&RandomWalkModel], &settings()).unwrap();
        (backtest.run(&[&MinConcentration], &Mandate::new(13.4)).unwrap(), universe.statistics())
    };
    let early = with_last_date(date(2018, 10, 2));
    assert_eq!(early.part_month(), Some(date(2018, 10, 2)));
    assert_eq!(run(&early), run(&Universe::new(&whole.window(0..69).unwrap(), 0.25).unwrap()));
    // Two weekdays may be holidays.
    assert_eq!(run(&with_last_date(date(2018, 10, 29))), run(&with_last_date(date(2018, 10, 31))));
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn a_bond_on_the_curve_that_is_not_held_changes_nothing(extra in 5.5..9.5_f64, slope in 0.0..6e-4) {
        let curve = |maturity: f64| 0.02 + slope * maturity - 1e-5 * maturity * maturity;
        let allocate = |maturities: &[f64], mandate: Mandate| {
            let universe = Universe::new(&history(maturities, curve), 0.25).unwrap().with_swaps(SwapRates::par()).unwrap();
            outlook(&universe, &Flat(0.05), settings().anchored()).allocate(&MinConcentration, &mandate).unwrap()
        };
        let plain = allocate(&[0.25, 1.0, 5.0, 10.0, 30.0], Mandate::new(20.0));
        let unheld = Mandate::new(20.0).cap(tenorline_alm::curves::maturity_label(extra), 0.0);
        let more = allocate(&[0.25, 1.0, 5.0, extra, 10.0, 30.0], unheld);
        let figures = |held: &Allocation| [held.expected_excess_return, held.volatility, held.collateral];
        assert_abs_diff_eq!(&figures(&plain)[..], &figures(&more)[..], epsilon = 1e-9);
    }

    #[test]
    fn a_cap_that_does_not_bind_changes_nothing(power in 0.0..15.0_f64, months in 60..100_usize) {
        let outlook = outlook(&super::universe(months), &RandomWalkModel, settings());
        let weights = |mandate: Mandate| outlook.allocate(&MeanVariance::new(1.0), &mandate).unwrap().weights.values();
        let capped = Mandate::new(13.4).cap("10Y", 10_f64.powf(power));
        assert_abs_diff_eq!(&weights(capped)[..], &weights(Mandate::new(13.4))[..], epsilon = 1e-8);
    }
}
