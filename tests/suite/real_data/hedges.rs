//! A 60-year liability on German yields, hedged by duration, by key rates and by least surplus variance.

use approx::assert_abs_diff_eq;
use tenorline::alm::allocation::{
    Backtest, Mandate, Matching, OutlookSettings, Strategy, SwapRates, Universe,
};
use tenorline::alm::liability::{Discounting, Liability};
use tenorline::prelude::*;
use tenorline_tests::{ZERO, rates};

/// The three hedges without swaps, then with them. The payments fall evenly from 60 to 1.
fn hedges(model: &dyn Forecaster, discounting: Discounting) -> Vec<Strategy> {
    let payments: Vec<CashFlow> =
        (1..=60).map(|year| CashFlow::new(year.into(), f64::from(61 - year))).collect();
    let mandate =
        Mandate::for_liability(Liability::new(&payments).unwrap().discounted(discounting));
    let universe = Universe::new(&rates("bundesbank/zero-yields-monthly.csv", ZERO), 0.25).unwrap();
    let universe = universe.with_swaps(SwapRates::par()).unwrap();
    let backtest = Backtest::new(&universe, &[model], &OutlookSettings::new().anchored()).unwrap();
    let hedges: [(&dyn Objective, Matching); 3] = [
        (&MinConcentration, Matching::Duration),
        (&MinConcentration, Matching::KeyRates),
        (&MinSurplusVariance, Matching::Free),
    ];
    let run = backtest.compare(&hedges, &mandate).unwrap();
    for strategy in &run.strategies {
        println!(
            "{}: {:.2}% a year, {} breaches",
            strategy.name,
            volatility(strategy),
            breaches(strategy)
        );
        assert_eq!(strategy.months.len(), 209);
        assert!(strategy.months.iter().all(|month| month.collateral < 0.05 + 1e-10));
    }
    run.strategies
}

/// In percent a year.
fn volatility(strategy: &Strategy) -> f64 {
    100.0 * strategy.surplus.volatility.unwrap()
}

fn breaches(strategy: &Strategy) -> usize {
    strategy.surplus_breaches.unwrap().count
}

fn assert_figures(strategies: &[Strategy], volatilities: [f64; 6], counts: [usize; 6]) {
    let found: Vec<f64> = strategies.iter().map(volatility).collect();
    assert_abs_diff_eq!(&found[..], &volatilities[..], epsilon = 0.005);
    assert_eq!(strategies.iter().map(breaches).collect::<Vec<_>>(), counts);
}

/// The reference for the bonds alone is `tests/pandas/hedges.py`. It has the exact lognormal
/// covariance where ours is of second order, and draws of its own.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_random_walks_hedges_are_those_of_scipy_and_cvxpy() {
    let strategies = hedges(&RandomWalkModel, Discounting::Market);
    let expected = [(0.51894, 0.3750), (0.20223, 0.1482), (0.10740, 0.1132)];
    for (strategy, (realised, at_risk)) in strategies.iter().zip(expected) {
        assert_abs_diff_eq!(volatility(strategy), realised, epsilon = 5e-6);
        let sum: f64 = strategy.months.iter().map(|month| month.value_at_risk.unwrap()).sum();
        assert_abs_diff_eq!(100.0 * sum / 209.0, at_risk, epsilon = 0.01 * at_risk);
    }
    assert_figures(&strategies, [0.52, 0.20, 0.11, 1.19, 0.19, 0.02], [3, 5, 6, 8, 3, 3]);
}

/// These are our own figures, as docs/validation.md has them.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_hedges_rank_alike_on_a_model_and_on_smith_wilson() {
    let on_model = hedges(&DynamicModel::dns(Factors::Correlated), Discounting::Market);
    assert_figures(&on_model, [0.52, 0.20, 0.12, 1.16, 0.19, 0.02], [4, 6, 10, 5, 5, 1]);
    let extrapolated =
        hedges(&RandomWalkModel, SmithWilson::new(0.033).last_liquid_point(20.0).into());
    assert_figures(&extrapolated, [1.37, 0.38, 0.26, 1.33, 0.39, 0.26], [6, 4, 8, 5, 4, 8]);
}
