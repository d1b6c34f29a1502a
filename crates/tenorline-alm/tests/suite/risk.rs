//! Value at risk and expected shortfall, and the liabilities that they measure.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use statrs::distribution::{Continuous as _, ContinuousCDF, Normal};
use tenorline_alm::book::{BookTest, Rules};
use tenorline_alm::curves::Compounding::{Annual, Continuous};
use tenorline_alm::curves::{
    self, Convention, CurveForecast, Date, DatedCurve, Frequency, InterpolatedCurve, Interpolation,
    KeyRates, Month, Rate, SmithWilson, UltimateForward, Warning, YieldCurve, YieldDistribution,
    YieldHistory, date,
};
use tenorline_alm::instruments::contract::{Contract, Repayment};
use tenorline_alm::instruments::{CashFlow, CashFlows};
use tenorline_alm::liability::{Discounting, Liability};
use tenorline_alm::risk::FutureCurves;
use tenorline_alm::solvency::{Direction, ShockRow, ShockTable};

const MONTH: f64 = 1.0 / 12.0;

fn flat(rate: f64) -> Rate {
    Rate::new(rate, Continuous).unwrap()
}

/// A flat curve at this rate that moves in parallel, by 80 bp a year.
struct Parallel(f64);

impl CurveForecast for Parallel {
    fn distribution(&self, horizon: f64, maturities: &[f64]) -> curves::Result<YieldDistribution> {
        let count = maturities.len();
        YieldDistribution::from_shocks(
            vec![self.0; count],
            vec![vec![0.008 * horizon.sqrt(); count]],
        )
    }
}

fn history(dates: Vec<Date>, levels: &[f64]) -> YieldHistory {
    let rows = dates.into_iter().zip(levels).map(|(day, &level)| (day, vec![Some(level); 2]));
    YieldHistory::new(Convention::Zero(Continuous), &[1.0, 60.0], rows).unwrap()
}

/// Flat curves at these `levels`, month by month.
fn monthly(levels: &[f64]) -> YieldHistory {
    let month_end = |months: usize| Month::new(2020, 1).unwrap().plus(months as i32).last_day();
    history((0..levels.len()).map(month_end).collect(), levels)
}

/// The payment's value in a year is lognormal. The bounds are three standard errors of the simulation.
#[test]
fn one_payment_has_the_closed_form() {
    let (draws, level, normal) = (1_000_000, 0.995, Normal::standard());
    let curves = FutureCurves::simulated(flat(0.03), &Parallel(0.03), 1.0, draws, 7).unwrap();
    let values = curves.of_payments(&CashFlow::new(21.0, 100.0)).unwrap();

    let (today, median, deviation) =
        (100.0 * (-0.63_f64).exp(), 100.0 * (-0.6_f64).exp(), 20.0 * 0.008);
    let z = normal.inverse_cdf(level);
    let quantile = median * (-deviation * z).exp();
    let mean = median * (0.5 * deviation * deviation).exp();
    let tail_mean = mean * normal.cdf(-z - deviation) / (1.0 - level);
    let error =
        quantile * deviation * (level * (1.0 - level) / draws as f64).sqrt() / normal.pdf(z);

    println!("{} for {}, ± {error}", values.value_at_risk(level).unwrap(), today - quantile);
    assert_abs_diff_eq!(values.value_today(), today, epsilon = 1e-12);
    assert_abs_diff_eq!(
        values.value_at_risk(level).unwrap(),
        today - quantile,
        epsilon = 3.0 * error
    );
    assert_abs_diff_eq!(
        values.expected_shortfall(level).unwrap(),
        today - tail_mean,
        epsilon = 3.6 * error
    );
    assert_abs_diff_eq!(values.statistics().mean, mean, epsilon = 3.0 * mean * deviation / 1e3);
    assert_eq!(values.warnings(level), []);
}

#[test]
fn historical_changes_are_added_to_todays_curve() {
    let past = monthly(&[0.010, 0.013, 0.012, 0.017, 0.015, 0.016]);
    let curves = FutureCurves::historical(flat(0.03), &past, MONTH).unwrap();
    let values = curves.of_payments(&CashFlow::new(10.0 + MONTH, 100.0)).unwrap();
    let loss = |change: f64| values.value_today() - 100.0 * (-10.0 * (0.03 + change)).exp();

    assert_eq!(values.values().len(), 5);
    assert_abs_diff_eq!(values.value_at_risk(0.8).unwrap(), loss(0.003), epsilon = 1e-12);
    assert_abs_diff_eq!(values.value_at_risk(0.81).unwrap(), loss(0.005), epsilon = 1e-12);
    let worst_30_percent = (loss(0.005) + 0.5 * loss(0.003)) / 1.5;
    assert_abs_diff_eq!(values.expected_shortfall(0.7).unwrap(), worst_30_percent, epsilon = 1e-12);
}

#[test]
fn overlapping_periods_count_as_fewer() {
    let curves = FutureCurves::historical(flat(0.03), &monthly(&[0.02; 37]), 1.0).unwrap();
    let values = curves.of_payments(&CashFlow::new(70.0, 1.0)).unwrap();
    assert_eq!(values.values().len(), 25);
    let warnings = values.warnings(0.9);
    assert_eq!(warnings[0], Warning::extrapolation(69.0, 60.0));
    assert!(warnings[1].to_string().starts_with("3 independent outcomes are too few"));
}

#[test]
fn a_day_spans_a_weekend_but_no_gap() {
    let days = [6, 7, 10, 11, 24, 25].map(|day| date(2025, 3, day)).to_vec();
    let curves =
        FutureCurves::historical(flat(0.03), &history(days, &[0.02; 6]), 1.0 / 365.0).unwrap();
    let values = curves.of_payments(&CashFlow::new(5.0, 1.0)).unwrap();
    assert_eq!(values.values().len(), 4);
    assert!(values.warnings(0.5)[0].to_string().starts_with("1 of the history's dates"));
}

#[test]
fn periods_without_the_long_rates_are_left_out() {
    let month_end = |months| Month::new(2020, 1).unwrap().plus(months).last_day();
    let rows = [
        [Some(0.01), None],
        [Some(0.02), Some(0.02)],
        [Some(0.02), Some(0.025)],
        [None, Some(0.025)],
    ];
    let past = YieldHistory::new(
        Convention::Zero(Continuous),
        &[1.0, 30.0],
        (0..).map(month_end).zip(rows.map(Vec::from)),
    );
    let curves = FutureCurves::historical(flat(0.03), &past.unwrap(), MONTH).unwrap();
    let long = curves.of(|curve| Ok(curve.discount(30.0)?)).unwrap();
    assert_abs_diff_eq!(long.values(), &[(-1.05_f64).exp(), (-0.9_f64).exp()][..], epsilon = 1e-14);
    let warnings = long.warnings(0.5);
    assert!(warnings[0].to_string().starts_with("1 of the history's periods lack the long rates"));
    assert!(
        warnings[1].to_string().starts_with("1 of the history's periods lack a shorter maturity")
    );
    assert_eq!(curves.of_payments(&CashFlow::new(0.5, 1.0)).unwrap().values().len(), 3);
}

#[test]
fn what_is_paid_before_the_horizon_earns_the_forward_rate() {
    let curves = FutureCurves::simulated(flat(0.03), &Parallel(0.03), 1.0, 10, 1).unwrap();
    let values = curves.of_payments(&CashFlow::new(0.25, 100.0)).unwrap();
    assert_abs_diff_eq!(values.values(), &[100.0 * 0.0225_f64.exp(); 10][..], epsilon = 1e-12);
}

#[test]
fn many_dates_go_through_a_grid() {
    let daily: Vec<CashFlow> =
        (400..4000).map(|day| CashFlow::new(f64::from(day) / 365.0, 1.0)).collect();
    let curves = FutureCurves::historical(flat(0.03), &monthly(&[0.01, 0.02]), MONTH).unwrap();
    let expected: f64 = daily.iter().map(|flow| (-0.04 * (flow.time - MONTH)).exp()).sum();
    assert_relative_eq!(
        curves.of_payments(&daily).unwrap().values()[0],
        expected,
        max_relative = 1e-12
    );
}

#[test]
fn a_banks_book_is_valued_on_each_curve() {
    let today = date(2025, 1, 15);
    let loan = Contract::loan("EUR", 100.0, date(2026, 1, 15))
        .at(0.04)
        .paying(Frequency::Annual, Repayment::Bullet);
    let curves =
        FutureCurves::historical(flat(0.03), &monthly(&[0.01, 0.02, 0.015]), MONTH).unwrap();
    let values = curves.of(|curve| {
        let test = BookTest::new(Rules::Basel, "EUR", DatedCurve::new(today, curve.clone()), 10.0);
        Ok(test.run([&loan])?.eve.base["EUR"])
    });
    let (values, worth) = (values.unwrap(), |rate: f64| 104.0 * (-rate).exp());
    assert_abs_diff_eq!(values.value_today(), worth(0.03), epsilon = 1e-10);
    assert_abs_diff_eq!(values.values(), &[worth(0.04), worth(0.025)][..], epsilon = 1e-10);
}

#[test]
fn an_unanchored_forecast_gets_a_warning() {
    let curves = FutureCurves::simulated(flat(0.03), &Parallel(0.032), MONTH, 1000, 1).unwrap();
    let values = curves.of_payments(&CashFlow::new(10.0, 1.0)).unwrap();
    assert!(matches!(values.warnings(0.99)[..], [Warning::NotAnchored { .. }]));
}

#[test]
fn bad_horizons_levels_and_values_are_named() {
    let message = |error: tenorline_alm::Error| error.to_string();
    let simulated =
        |horizon, draws| FutureCurves::simulated(flat(0.03), &Parallel(0.03), horizon, draws, 1);
    assert!(message(simulated(0.0, 10).unwrap_err()).contains("the horizon is 0"));
    assert!(message(simulated(1.0, 0).unwrap_err()).contains("the number of draws is 0"));
    let weekly = FutureCurves::historical(flat(0.03), &monthly(&[0.02; 9]), 7.0 / 365.25);
    assert!(message(weekly.unwrap_err()).contains("the horizon is 7.0 days"));

    let curves = simulated(1.0, 10).unwrap();
    assert!(
        message(curves.of_payments(&CashFlow::new(-1.0, 1.0)).unwrap_err())
            .contains("the time of a payment")
    );
    assert!(
        message(curves.of(|curve| Ok(f64::NAN * curve.discount(1.0)?)).unwrap_err())
            .contains("a finite number")
    );
    let values = curves.of_payments(&CashFlow::new(5.0, 1.0)).unwrap();
    for level in [99.5, 0.005, 1.0, f64::NAN] {
        assert!(message(values.value_at_risk(level).unwrap_err()).contains("such as 0.995"));
    }
}

fn pensions() -> Vec<CashFlow> {
    (1..=60).map(|year| CashFlow::new(year.into(), 10.0)).collect()
}

fn smith_wilson() -> SmithWilson {
    SmithWilson::new(0.033).last_liquid_point(20.0).volatility_adjustment(0.002)
}

fn method_of_2027() -> UltimateForward {
    UltimateForward::new(0.033, 20.0).weights(&[(20.0, 0.4), (30.0, 0.6)])
}

#[test]
fn a_surplus_has_the_liabilitys_curve_fitted_anew() {
    let curves = FutureCurves::historical(flat(0.02), &monthly(&[0.03, 0.02]), MONTH).unwrap();
    let aged: Vec<CashFlow> =
        pensions().iter().map(|flow| CashFlow::new(flow.time - MONTH, flow.amount)).collect();
    for discounting in [Discounting::Market, smith_wilson().into(), method_of_2027().into()] {
        let owed =
            |flows: &Vec<CashFlow>| Liability::new(flows).unwrap().discounted(discounting.clone());
        let values = curves.of_surplus(&CashFlow::new(MONTH, 400.0), &owed(&pensions())).unwrap();
        // Only the fit rounds its alpha.
        assert_abs_diff_eq!(
            values.values()[0],
            400.0 - owed(&aged).value(&flat(0.01)).unwrap(),
            epsilon = 1e-3
        );
    }
}

#[test]
fn a_given_curve_keeps_its_spread() {
    let own = InterpolatedCurve::from_zero_rates(
        &[30.0],
        &[0.025],
        Continuous,
        Interpolation::LinearZero,
    )
    .unwrap();
    let liability = Liability::new(&CashFlow::new(10.0 + MONTH, 100.0)).unwrap().discounted(own);
    let curves = FutureCurves::historical(flat(0.02), &monthly(&[0.03, 0.02]), MONTH).unwrap();
    let values = curves.of_surplus(&Vec::<CashFlow>::new(), &liability).unwrap();
    assert_abs_diff_eq!(
        values.value_today(),
        -100.0 * (-0.025 * (10.0 + MONTH)).exp(),
        epsilon = 1e-12
    );
    assert_abs_diff_eq!(values.values()[0], -100.0 * (-0.15_f64).exp(), epsilon = 1e-12);

    let at_once = curves.of(|curve| liability.value_after(&flat(0.02), curve)).unwrap();
    assert_abs_diff_eq!(
        at_once.values()[0],
        100.0 * (-0.015 * (10.0 + MONTH)).exp(),
        epsilon = 1e-12
    );
    assert!(
        curves
            .of(|curve| liability.value(curve))
            .unwrap_err()
            .to_string()
            .contains("`value_after`")
    );
}

/// Beyond the first smoothing point `F` the log of the discount factor falls by `F y(F)`, and by
/// `B = (1 − exp(−αh)) / α` times the forward rate from 15 years to `F`.
#[test]
fn an_extrapolated_payment_has_its_risk_at_the_last_liquid_points() {
    let liability = Liability::new(&CashFlow::new(50.0, 100.0))
        .unwrap()
        .discounted(UltimateForward::new(0.033, 20.0));
    let keys = KeyRates::new(&[10.0, 15.0, 20.0, 50.0]).unwrap();
    let durations = liability.key_rate_risk(&flat(0.02), &keys).unwrap().durations().unwrap();
    let lingering = (1.0 - (-3.3_f64).exp()) / 0.11;
    assert_abs_diff_eq!(
        &durations[..],
        &[0.0, -3.0 * lingering, 20.0 + 4.0 * lingering, 0.0][..],
        epsilon = 1e-6
    );
}

#[test]
fn the_amended_shocks_need_the_curve_of_2027() {
    let row = ShockRow { maturity: 50.0, s_up: 0.5, b_up: 0.01, s_down: 0.5, b_down: 0.01 };
    let liability =
        Liability::new(&pensions()).unwrap().amended_shocks(ShockTable::new(&[row]).unwrap());
    let market = Rate::new(0.02, Annual).unwrap();
    assert!(liability.stress(market).unwrap_err().to_string().contains("not that of 2027"));
    let stress = liability.discounted(method_of_2027()).stress(market).unwrap();
    assert_abs_diff_eq!(
        stress.shocked(Direction::Up).zero_rate(9.0, Annual).unwrap(),
        0.04,
        epsilon = 1e-11
    );
}

#[test]
fn a_liability_must_owe_something() {
    let error = Liability::new(&pensions().scaled(-1.0)).unwrap_err();
    assert!(error.to_string().contains("give what is paid out as positive"));
    assert!(Liability::new(&CashFlow::new(1.0, f64::NAN)).is_err());
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn key_rates_add_up_to_a_parallel_move_of_the_market(level in 0.0..0.025) {
        let liability = Liability::new(&pensions()).unwrap().discounted(smith_wilson());
        let risk = liability.key_rate_risk(&flat(level), &KeyRates::new(&[5.0, 20.0]).unwrap()).unwrap();
        let fall = liability.value(&flat(level - 2e-4)).unwrap() - liability.value(&flat(level + 2e-4)).unwrap();
        prop_assert!((risk.dv01s.iter().sum::<f64>() / (fall / 4.0) - 1.0).abs() < 2e-4);
    }

    #[test]
    fn shortfall_is_subadditive_and_beyond_value_at_risk(long in -50.0..50.0, level in 0.5..0.999, seed in 0..99_u64) {
        let curves = FutureCurves::simulated(flat(0.03), &Parallel(0.03), 1.0, 300, seed).unwrap();
        let flows = [CashFlow::new(5.0, 100.0), CashFlow::new(30.0, long)];
        let shortfall = |flows: &[CashFlow]| curves.of_payments(flows).unwrap().expected_shortfall(level).unwrap();
        prop_assert!(shortfall(&flows) <= shortfall(&flows[..1]) + shortfall(&flows[1..]) + 1e-10);
        prop_assert!(shortfall(&flows) >= curves.of_payments(&flows).unwrap().value_at_risk(level).unwrap());
    }
}
