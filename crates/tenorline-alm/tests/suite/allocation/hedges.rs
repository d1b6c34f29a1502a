//! Hedges of a liability, from cash and in a backtest.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use tenorline_alm::allocation::*;
use tenorline_alm::curves::Compounding::Continuous;
use tenorline_alm::curves::{
    Convention, Extrapolation, Interpolation, KeyRates, Month, Rate, SmithWilson, YieldCurve,
    YieldHistory,
};
use tenorline_alm::instruments::{CashFlow, CashFlows};
use tenorline_alm::liability::Liability;
use tenorline_alm::portfolio::{
    MinConcentration, MinSurplusVariance, Objective, SurplusMeanVariance,
};
use tenorline_alm::samples;
use tenorline_alm::term_structure::{DynamicModel, Factors, Forecaster, RandomWalkModel};

use super::Flat;

const MONTH: f64 = 1.0 / 12.0;

fn settings() -> OutlookSettings {
    OutlookSettings::new().window(60).draws(2000).anchored()
}

fn sample(months: usize) -> Universe {
    let history = samples::zero_yields().unwrap().window(0..months).unwrap();
    Universe::new(&history, 0.25).unwrap().with_swaps(SwapRates::par()).unwrap()
}

pub(super) fn sample_outlook(model: &dyn Forecaster) -> Outlook {
    let universe = sample(72);
    universe.outlook(universe.last_month(), model, &settings()).unwrap()
}

/// On a curve that has always been flat at 3%, and moves in parallel by 20 bp in a month.
pub(super) fn flat_outlook(bonds: &[f64], draws: usize) -> Outlook {
    let maturities = [&[0.25], bonds].concat();
    let month_end = |month| Month::new(2024, 9).unwrap().plus(month).last_day();
    let rows = (0..4).map(|month| (month_end(month), vec![Some(0.03); maturities.len()]));
    let history = YieldHistory::new(Convention::Zero(Continuous), &maturities, rows).unwrap();
    let universe =
        Universe::new(&history, 0.25).unwrap().with_swaps(SwapRates::par_at(&[30.0])).unwrap();
    universe
        .outlook(universe.last_month(), &Flat(0.03), &settings().window(4).draws(draws))
        .unwrap()
}

pub(super) fn owing(flows: &[(f64, f64)]) -> Mandate {
    let flows: Vec<CashFlow> =
        flows.iter().map(|&(time, amount)| CashFlow::new(time, amount)).collect();
    Mandate::for_liability(Liability::new(&flows).unwrap())
}

fn pensions() -> Liability {
    let flows: Vec<CashFlow> =
        (1..=60).map(|year| CashFlow::new(year.into(), 61.0 - f64::from(year))).collect();
    Liability::new(&flows).unwrap()
}

pub(super) fn hedge(
    outlook: &Outlook,
    objective: &dyn Objective,
    mandate: &Mandate,
) -> (Allocation, Hedge) {
    let allocation = outlook.allocate(objective, mandate).unwrap();
    let hedge = allocation.hedge.clone().unwrap();
    (allocation, hedge)
}

#[test]
fn a_liability_that_the_bonds_can_replicate_is_replicated() {
    let flows = [(2.0, 30.0), (10.0, 50.0), (30.0, 120.0)];
    for model in [&RandomWalkModel as &dyn Forecaster, &DynamicModel::dns(Factors::Independent)] {
        let (allocation, hedge) =
            hedge(&sample_outlook(model), &MinSurplusVariance, &owing(&flows));
        let faces: Vec<f64> = hedge.trades.iter().map(|trade| trade.face).collect();
        assert_abs_diff_eq!(&faces[..], &[30.0, 50.0, 120.0][..], epsilon = 1e-7);
        assert!(hedge.surplus_volatility < 1e-8, "{}", hedge.surplus_volatility);
        assert_abs_diff_eq!(allocation.duration, hedge.liability.duration, epsilon = 1e-8);
        for figure in
            [hedge.after.value_at_risk, hedge.after.charge.capital, hedge.after.expected_change]
        {
            assert_abs_diff_eq!(figure, 0.0, epsilon = 1e-8);
        }
    }
}

/// In a month the payment is lognormal, with a deviation of 20 bp times the years left.
#[test]
fn unhedged_figures_have_their_closed_forms() {
    let mandate = owing(&[(20.0, 100.0)]).funding_ratio(1.25);
    let (_, hedge) = hedge(&flat_outlook(&[2.0, 30.0], 200_000), &MinSurplusVariance, &mandate);
    let (value, deviation) = (100.0 * (-0.6_f64).exp(), 0.002 * (20.0 - MONTH));
    let (growth, convexity) = ((0.03 * MONTH).exp(), (0.5 * deviation * deviation).exp());

    assert_relative_eq!(hedge.liability.value, value, max_relative = 1e-14);
    assert_relative_eq!(hedge.liability.duration, 20.0 / 1.03, max_relative = 1e-14);
    assert_eq!(hedge.key_rates, [2.0, 5.0, 10.0, 20.0, 30.0]);
    assert_relative_eq!(hedge.liability.key_rate_dv01s[3], 20e-4 * value, max_relative = 1e-14);
    assert_relative_eq!(hedge.invested, 1.25 * value, max_relative = 1e-14);
    assert_relative_eq!(hedge.surplus, 0.25 * value, max_relative = 1e-13);

    let before = hedge.before;
    let expected = 1.25 * value * (growth - 1.0) - value * (growth * convexity - 1.0);
    assert_abs_diff_eq!(before.expected_change, expected, epsilon = 1e-7);
    let volatility = value * growth * convexity * (deviation * deviation).exp_m1().sqrt();
    assert_relative_eq!(before.volatility, volatility, max_relative = 1e-6);
    let at_risk =
        value * (growth * (2.575829 * deviation).exp() - 1.0) - 1.25 * value * (growth - 1.0);
    assert_relative_eq!(before.value_at_risk, at_risk, max_relative = 0.015);
    let shocked = 100.0 * (1.0 + 0.71 * 0.03_f64.exp_m1()).powi(-20);
    assert_relative_eq!(before.charge.capital, shocked - value, max_relative = 1e-12);
    assert_eq!((before.duration, &before.key_rate_dv01s[..]), (0.0, &[0.0; 5][..]));
}

/// With two bonds, the one free weight has the textbook formula on the lognormal moments.
#[test]
fn mean_against_variance_has_the_closed_form() {
    let deviation = |years: f64| 0.002 * (years - MONTH);
    let mean = |years: f64| (0.03 * MONTH + 0.5 * deviation(years).powi(2)).exp();
    let covariance = |a: f64, b: f64| mean(a) * mean(b) * (deviation(a) * deviation(b)).exp_m1();
    let variance = covariance(30.0, 30.0) - 2.0 * covariance(30.0, 2.0) + covariance(2.0, 2.0);
    let hedging = covariance(30.0, 12.0) - covariance(2.0, 12.0) - covariance(30.0, 2.0)
        + covariance(2.0, 2.0);

    let (outlook, mandate) =
        (flat_outlook(&[2.0, 30.0], 1000), owing(&[(12.0, 100.0)]).without_swaps());
    let long = |objective: &dyn Objective| {
        hedge(&outlook, objective, &mandate).0.weights.get("30Y").unwrap()
    };
    assert_abs_diff_eq!(long(&MinSurplusVariance), hedging / variance, epsilon = 2e-6);
    let speculation = (mean(30.0) - mean(2.0)) / 5.0;
    assert_abs_diff_eq!(
        long(&SurplusMeanVariance::new(5.0)),
        (hedging + speculation) / variance,
        epsilon = 2e-6
    );
}

#[test]
fn duration_is_matched_in_money() {
    let mandate = owing(&[(12.0, 100.0)]).funding_ratio(1.2);
    let (allocation, hedge) =
        hedge(&flat_outlook(&[2.0, 30.0], 1000), &MinConcentration, &mandate.without_swaps());
    assert_abs_diff_eq!(allocation.duration, 10.0 / 1.03, epsilon = 1e-10);
    assert_abs_diff_eq!(hedge.after.duration, 12.0 / 1.03, epsilon = 1e-10);
    assert_eq!((hedge.matching, hedge.is_matched), (Matching::Duration, Some(true)));
}

#[test]
fn key_rates_within_reach_are_matched_exactly() {
    let keys = KeyRates::new(&[5.0, 10.0, 30.0]).unwrap();
    let mandate = Mandate::for_liability(pensions()).matching(Matching::KeyRates).key_rates(keys);
    let outlook = sample_outlook(&RandomWalkModel);
    let (near, hedge) = hedge(&outlook, &MinConcentration, &mandate);
    assert_abs_diff_eq!(
        &hedge.after.key_rate_dv01s[..],
        &hedge.liability.key_rate_dv01s[..],
        epsilon = 1e-10
    );
    assert_eq!(hedge.is_matched, Some(true));
    let exact = outlook.allocate(&MinConcentration, &mandate.exactly()).unwrap();
    assert_abs_diff_eq!(&exact.weights.values()[..], &near.weights.values()[..], epsilon = 1e-9);
}

#[test]
fn too_few_instruments_give_the_nearest_match() {
    let outlook = flat_outlook(&[2.0, 30.0], 1000);
    let mandate = owing(&[(10.0, 100.0)]).matching(Matching::KeyRates).without_swaps();
    let (allocation, near) = hedge(&outlook, &MinConcentration, &mandate);
    assert_abs_diff_eq!(allocation.weights.get("30Y").unwrap(), 8.0 / 28.0, epsilon = 1e-10);
    assert!(
        near.is_matched == Some(false)
            && near.warnings[0]
                .to_string()
                .contains("the 10Y key-rate duration is 10.000 years below")
    );
    let error = outlook.allocate(&MinConcentration, &mandate.exactly()).unwrap_err();
    assert!(error.to_string().contains("key-rate duration"), "{error}");
    let error =
        outlook.allocate(&MinSurplusVariance, &owing(&[(10.0, 100.0)]).exactly()).unwrap_err();
    assert!(error.to_string().contains("the match is free"), "{error}");
}

#[test]
fn the_collateral_limit_holds_when_more_swaps_would_help() {
    let (outlook, mandate) =
        (flat_outlook(&[2.0, 10.0], 5000), owing(&[(50.0, 100.0)]).collateral_limit(0.02));
    for (objective, matching) in [
        (&MinSurplusVariance as &dyn Objective, Matching::Free),
        (&MinConcentration, Matching::Duration),
        (&MinConcentration, Matching::KeyRates),
    ] {
        let (allocation, hedge) = hedge(&outlook, objective, &mandate.clone().matching(matching));
        assert_abs_diff_eq!(allocation.collateral, 0.02, epsilon = 1e-12);
        assert_abs_diff_eq!(allocation.weights.get("10Y").unwrap(), 1.0, epsilon = 1e-10);
        assert_eq!(hedge.is_matched, (matching != Matching::Free).then_some(false));
    }
}

#[test]
fn a_three_factor_model_does_not_make_a_long_liability_look_riskless() {
    let mandate = Mandate::for_liability(pensions()).without_swaps();
    let volatility = |model: &dyn Forecaster| {
        hedge(&sample_outlook(model), &MinSurplusVariance, &mandate).1.surplus_volatility
    };
    let ratio = volatility(&DynamicModel::dns(Factors::Correlated)) / volatility(&RandomWalkModel);
    assert!((0.5..2.0).contains(&ratio), "{ratio}");
}

/// At this ultimate rate alpha is just at its floor, so today's slopes hold for small moves only.
/// The reference is a fit to each flat curve on a fine grid, and least squares with normal weights.
#[test]
fn a_smith_wilson_liability_is_hedged_across_the_floor_of_alpha() {
    let liability = pensions().discounted(SmithWilson::new(0.0312).last_liquid_point(20.0));
    let outlook = flat_outlook(&[2.0, 20.0], 50_000);
    let (allocation, hedge) = hedge(
        &outlook,
        &MinSurplusVariance,
        &Mandate::for_liability(liability.clone()).without_swaps(),
    );
    assert_eq!(hedge.liability.value, liability.value(outlook.curve()).unwrap());
    assert_eq!(hedge.liability.duration, liability.duration(outlook.curve()).unwrap());

    let aged: Vec<CashFlow> = liability
        .payments()
        .iter()
        .map(|flow| CashFlow::new(flow.time - MONTH, flow.amount))
        .collect();
    let aged = Liability::new(&aged).unwrap().discounted(liability.discounting().clone());
    let (mut weights, mut unhedged, mut traded) = (Vec::new(), Vec::new(), Vec::new());
    for size in (-100..=100).map(|step| f64::from(step) / 20.0) {
        let rate = 0.03 + 0.002 * size;
        let growth = |years: f64| (0.03 * years - rate * (years - MONTH)).exp();
        weights.push((-0.5 * size * size).exp());
        unhedged.push(
            growth(2.0)
                - aged.value(&Rate::new(rate, Continuous).unwrap()).unwrap() / hedge.invested,
        );
        traded.push(growth(20.0) - growth(2.0));
    }
    let mean = |values: &[f64]| {
        values.iter().zip(&weights).map(|(value, weight)| value * weight).sum::<f64>()
            / weights.iter().sum::<f64>()
    };
    let covariance = |a: &[f64], b: &[f64]| {
        mean(&Vec::from_iter(a.iter().zip(b).map(|(a, b)| a * b))) - mean(a) * mean(b)
    };
    let best = -covariance(&unhedged, &traded) / covariance(&traded, &traded);
    let least = (covariance(&unhedged, &unhedged) + best * covariance(&unhedged, &traded)).sqrt();
    let by_slopes = (hedge.liability.duration * 1.03 - 2.0) / 18.0;
    assert!((by_slopes - best).abs() > 0.015, "{by_slopes} {best}");
    assert_abs_diff_eq!(allocation.weights.get("20Y").unwrap(), best, epsilon = 0.003);
    assert_relative_eq!(hedge.surplus_volatility, least, max_relative = 0.05);
}

#[test]
fn a_target_duration_is_a_zero_coupon_liability() {
    let (allocation, hedge) = hedge(
        &flat_outlook(&[2.0, 10.0, 30.0], 1000),
        &MinSurplusVariance,
        &Mandate::new(10.0 / 1.03),
    );
    assert_abs_diff_eq!(allocation.weights.get("10Y").unwrap(), 1.0, epsilon = 1e-6);
    assert_abs_diff_eq!(hedge.liability.value, 1.0, epsilon = 1e-14);
}

#[test]
fn a_backtest_sets_each_months_gain_against_the_liabilitys() {
    let (universe, history) = (sample(64), samples::zero_yields().unwrap());
    let backtest = Backtest::new(&universe, &[&RandomWalkModel], &settings()).unwrap();
    let mandate = Mandate::for_liability(pensions()).funding_ratio(1.1).without_swaps();
    let run = backtest.compare(&[(&MinConcentration, Matching::KeyRates)], &mandate).unwrap();
    let [strategy] = &run.strategies[..] else { panic!("{:?}", run.strategies.len()) };
    assert_eq!(strategy.name.to_string(), "min-concentration matching key-rates, random walk");

    let bonds = history.select(&[0.5, 2.0, 5.0, 10.0, 20.0, 30.0]).unwrap();
    let curve = |t: usize| {
        let spline = bonds.curve(bonds.dates()[t], Interpolation::NotAKnotCubic).unwrap();
        spline.with_extrapolation(Extrapolation::FlatZero)
    };
    let mut breaches = 0;
    for (t, month) in (59..).zip(&strategy.months) {
        let (now, next) = (curve(t), curve(t + 1));
        let gain = |time: f64| next.discount(time - MONTH).unwrap() - now.discount(time).unwrap();
        let held = bonds.maturities().iter().zip(month.weights.values());
        let assets: f64 =
            held.map(|(&time, weight)| weight * gain(time) / now.discount(time).unwrap()).sum();
        let owed: f64 =
            pensions().payments().iter().map(|flow| flow.amount * gain(flow.time)).sum();
        let invested = 1.1 * pensions().payments().present_value(&now).unwrap();
        assert_abs_diff_eq!(month.surplus_return, assets - owed / invested, epsilon = 1e-13);

        let outlook =
            universe.outlook(month.month.plus(-1), &RandomWalkModel, &settings()).unwrap();
        let (_, alone) =
            hedge(&outlook, &MinConcentration, &mandate.clone().matching(Matching::KeyRates));
        assert_abs_diff_eq!(
            month.value_at_risk.unwrap(),
            alone.after.value_at_risk / invested,
            epsilon = 1e-12
        );
        assert_eq!(month.is_matched, alone.is_matched);
        breaches += usize::from(owed - assets * invested > alone.after.value_at_risk);
    }
    let counted = strategy.surplus_breaches.unwrap();
    assert_eq!((counted.count, counted.months), (breaches, 4));
}

#[test]
fn a_replicated_liability_leaves_no_realised_risk() {
    let backtest = Backtest::new(&sample(72), &[&RandomWalkModel], &settings()).unwrap();
    for strategy in backtest
        .run(&[&MinSurplusVariance], &owing(&[(5.0, 40.0), (20.0, 90.0)]))
        .unwrap()
        .strategies
    {
        assert!(strategy.months.iter().all(|month| month.surplus_return.abs() < 1e-9));
        assert_eq!(strategy.surplus_breaches.unwrap().count, 0);
    }
}

#[test]
fn costs_that_outweigh_any_risk_stop_a_backtests_trading() {
    let backtest = Backtest::new(&sample(72), &[&RandomWalkModel], &settings()).unwrap();
    let turnover = |cost| {
        let mandate = Mandate::for_liability(pensions()).without_swaps().transaction_cost(cost);
        backtest.run(&[&MinSurplusVariance], &mandate).unwrap().strategies[0].turnover
    };
    assert!(turnover(0.0) > 0.005);
    assert_eq!(turnover(0.1), 0.0);
}

#[test]
fn a_backtest_refuses_what_is_of_one_day() {
    let backtest = Backtest::new(&sample(62), &[&RandomWalkModel], &settings()).unwrap();
    let message =
        |mandate: Mandate| backtest.run(&[&MinSurplusVariance], &mandate).unwrap_err().to_string();
    assert!(message(Mandate::new(10.0).holdings([])).contains("one with holdings"));
    let curve = sample_outlook(&RandomWalkModel).curve().curve().clone();
    assert!(
        message(Mandate::for_liability(pensions().discounted(curve))).contains("one day's curve")
    );
    let sweep = backtest.sweep(
        Sweep::Duration,
        &[10.0],
        &[&MinConcentration],
        &Mandate::for_liability(pensions()),
    );
    assert!(sweep.unwrap_err().to_string().contains("a liability has its own"));
}

proptest! {
    #![proptest_config(crate::seeded(24))]

    #[test]
    fn no_match_beats_least_surplus_variance_in_any_unit(
        flows in prop::collection::vec((0.01..70.0, 1.0..100.0), 1..12),
        limit in 0.0..0.1,
    ) {
        let outlook = sample_outlook(&RandomWalkModel);
        let volatility = |objective: &dyn Objective, matching, flows: &[(f64, f64)]| {
            let (allocation, hedge) = hedge(&outlook, objective, &owing(flows).matching(matching).collateral_limit(limit));
            assert!(allocation.collateral <= limit + 1e-10);
            hedge.surplus_volatility
        };
        let least = volatility(&MinSurplusVariance, Matching::Free, &flows);
        for matching in [Matching::Duration, Matching::KeyRates] {
            let best_match = volatility(&MinSurplusVariance, matching, &flows);
            prop_assert!(least <= best_match + 1e-8);
            prop_assert!(best_match <= volatility(&MinConcentration, matching, &flows) + 1e-8);
        }
        let in_cents: Vec<(f64, f64)> = flows.iter().map(|&(time, amount)| (time, 1e9 * amount)).collect();
        prop_assert!((volatility(&MinSurplusVariance, Matching::Free, &in_cents) - least).abs() < 1e-8);
    }
}
